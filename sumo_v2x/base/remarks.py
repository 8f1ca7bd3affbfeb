"""What a run tells its user besides the figures."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Remark:
    """Code goes by `kind` and `policies`. It never reads `text`."""

    kind: str
    text: str
    policies: tuple[str, ...] = ()  # those whose figures it bears on; empty for all
