"""A grid of settings × seeds, run on Dask workers.

`sweeping` leads through the steps: `grid` reads the file, `preparation` checks each point and packs its files into
a `parcel`, `cluster` hands the points to a `worker`, `store` keeps what comes back, and `tables`, `plots` and
`results` show it.
"""

from sumo_v2x.studies.sweep.results import SweepResults
from sumo_v2x.studies.sweep.sweeping import sweep

__all__ = ["SweepResults", "sweep"]
