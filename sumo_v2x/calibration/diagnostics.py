"""Whether the arrivals on each link look like a Poisson stream."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """A row of diagnostics.csv."""

    rsu: str
    next_rsu: str
    poisson: str  # yes, no or unknown
    dispersion: float | None
    dispersion_p: float | None
    headway_cv: float | None
    headway_p: float | None
    note: str | None
