"""How the broadcast scheme sets the trial time Δt and the overhead. The model is ours: see docs/radio.md."""

from dataclasses import dataclass
from enum import StrEnum
from math import ceil, log

from sumo_v2x.base.errors import InputError

SECTORS = 16  # N
FRAME_SLOTS = 160  # F; a frame holds one trial
SINGLE_BEAM_TRIAL_S = 0.02
BEACON_SNR = 1.0  # g, linear: one beam with all the power and band, heard at the cell's edge


class Scheme(StrEnum):
    """What separates simultaneous beams."""

    TD = "td"  # time alone: one beam
    FD = "fd"  # frequency
    CD = "cd"  # code
    SD = "sd"  # space


@dataclass(frozen=True)
class Discovery:
    trial_s: float  # Δt
    overhead: float  # the share of a frame's slots that beacons and feedback take

    @property
    def data_share(self) -> float:
        """The slots left for data, relative to TD."""
        return (1 - self.overhead) / (1 - _overhead(beams=1))


def discovery(scheme: Scheme, beams: int) -> Discovery:
    """The trial time and overhead of a scheme that covers `beams` sectors at once."""
    if not 1 <= beams <= SECTORS:
        raise InputError(f"--beams must be from 1 to {SECTORS}, not {beams}.")
    if scheme == Scheme.TD and beams != 1:
        raise InputError(f"The td scheme scans with one beam, not {beams}. Drop --beams, or use --broadcast fd|cd|sd.")
    # FD and CD share out the band; SD keeps it and shares out only the power.
    slot_stretch = log(1 + BEACON_SNR) / log(1 + BEACON_SNR / beams) if scheme == Scheme.SD else beams
    return Discovery(trial_s=slot_stretch * SINGLE_BEAM_TRIAL_S, overhead=_overhead(beams))


def _overhead(beams: int) -> float:
    return 2 * ceil(SECTORS / beams) / FRAME_SLOTS
