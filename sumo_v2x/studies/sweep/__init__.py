"""A grid of settings × seeds, run on Dask workers.

grid → preparation → batches → dispatch → (on a worker: task → shared_run) → store → tables, plots and closing.
"""

from sumo_v2x.studies.sweep.results import SweepResults
from sumo_v2x.studies.sweep.sweeping import sweep

__all__ = ["SweepResults", "sweep"]
