"""The settings of `reproduce`."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from sumo_v2x.base.errors import InputError
from sumo_v2x.engine.declarations import DEFAULT_DURATION_S, DEFAULT_WARMUP_S, Text
from sumo_v2x.engine.settings import validated


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    out: Text | None = None
    force: bool = False
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 1
    snapshots: Annotated[int, Field(ge=10, le=10_000)] = 1000
    sumo: bool = True
    runs: Annotated[int, Field(ge=2, le=100)] = 8
    # After the warm-up, bundles need some minutes to cross the signalised grid.
    duration: Annotated[float, Field(ge=DEFAULT_WARMUP_S + 400, le=86400)] = DEFAULT_DURATION_S


def load(**given: Any) -> Options:
    if "sumo_args" in given:
        raise InputError("`reproduce` runs fixed scenarios and passes nothing to SUMO. Drop what follows --.")
    options = validated(Options, given)
    unused = sorted(given.keys() & {"runs", "duration"})
    if unused and not options.sumo:
        raise InputError(f"--{unused[0]} is for the SUMO runs. Drop it, or drop --no-sumo.")
    return options
