"""One point of a sweep, ready for a worker."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from sumo_v2x.engine.settings import Settings
from sumo_v2x.studies.sweep.grid import Label

TRAFFIC = ("scenario", "duration", "sumo_args", "backend")  # with the seed, these fix every vehicle's path


@dataclass(frozen=True)
class Point:
    number: int
    values: dict[str, Label]
    given: Settings  # before the traffic chose anything
    net_file: Path
    settings: dict[str, Any]  # as a worker gets them: no seed, no defaults, and files by their shipped names
    sources: list[str]  # digests of the policies that are not shipped
    bundles: int  # over all policies

    @cached_property
    def digest(self) -> str:
        """Of all that the results depend on, but for the seed."""
        return hashlib.sha256(json.dumps([self.settings, self.sources], sort_keys=True).encode()).hexdigest()[:16]

    @property
    def traffic(self) -> str:
        return json.dumps([self.settings.get(name) for name in TRAFFIC])

    def with_settings(self, settings: Mapping[str, Any]) -> "Point":
        return replace(self, settings={**self.settings, **settings})
