"""How the broadcast scheme sets the trial time Δt. The model is ours: see docs/concepts/radio.md."""

from enum import StrEnum
from math import log
from typing import NamedTuple

from sumo_v2x.base.errors import InputError

SECTORS = 16  # N
SINGLE_BEAM_TRIAL_S = 0.02
BEACON_SNR = 1.0  # g, linear: one beam with all the power and band, heard at the cell's edge


class Scheme(StrEnum):
    """What separates simultaneous beams."""

    TD = "td"  # time alone: one beam
    FD = "fd"  # frequency
    CD = "cd"  # code
    SD = "sd"  # space


class Discovery(NamedTuple):
    trial_s: float  # Δt


def discovery(scheme: Scheme, beams: int) -> Discovery:
    """The trial time of a scheme that covers `beams` sectors at once."""
    if not 1 <= beams <= SECTORS:
        raise InputError(f"--beams must be from 1 to {SECTORS}, not {beams}.")
    if scheme == Scheme.TD and beams != 1:
        raise InputError(f"The td scheme scans with one beam, not {beams}. Drop --beams, or use --broadcast fd|cd|sd.")
    # FD and CD share out the band; SD keeps it and shares out only the power.
    slot_stretch = log(1 + BEACON_SNR) / log(1 + BEACON_SNR / beams) if scheme == Scheme.SD else beams
    return Discovery(slot_stretch * SINGLE_BEAM_TRIAL_S)
