"""What the setting `buildings` means: a polygon file, `streets`, `none`, or by default the scenario's own."""

import logging
from collections.abc import Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from sumo_v2x.base.files.xml import is_xml, root_tag
from sumo_v2x.base.remarks import Remark
from sumo_v2x.engine.settings import Settings
from sumo_v2x.network.buildings import BUILDINGS_FILE, named_buildings, scenario_buildings
from sumo_v2x.network.cells import Rsu
from sumo_v2x.network.city_sight import among_buildings, guessed_from_streets
from sumo_v2x.network.roads import Floats, RoadNet
from sumo_v2x.network.sight_grid import SightGrid
from sumo_v2x.traffic.recording.format import is_recording
from sumo_v2x.traffic.scenarios import NAMES
from sumo_v2x.traffic.sumo.config import SumoConfig

STREETS, OPEN_GROUND = "streets", "none"
_log = logging.getLogger("sumo_v2x")
# A picture takes up to 100 MB, so the points of a sweep share it.
_in_use: WeakValueDictionary[object, SightGrid] = WeakValueDictionary()


class Scenery:
    """What blocks sight in one deployment. Nothing is read or drawn until it is asked for."""

    def __init__(
        self, settings: Settings, net: RoadNet, rsus: Sequence[Rsu], additional_files: Sequence[Path] | None = None
    ) -> None:
        self._settings, self._net, self._rsus, self._additional_files = settings, net, tuple(rsus), additional_files
        self._given = settings.buildings

    @cached_property
    def sight(self) -> SightGrid:
        key = self._net, self._rsus, self._given, self._files
        sight = _in_use.get(key)
        if sight is None:
            if self.buildings is None:
                sight = guessed_from_streets(self._net, self._rsus)
            else:
                sight = among_buildings(self._net, self._rsus, self.buildings)
            _in_use[key] = sight
        return sight

    def facts(self) -> dict[str, Any]:
        """Which kind of sight this is, for summary.json."""
        if self.buildings is None:
            return {"kind": STREETS, "buildings": 0}
        return {"kind": "buildings" if self.buildings else OPEN_GROUND, "buildings": len(self.buildings)}

    def check(self) -> list[Remark]:
        """Reads a file that the user named, so that a wrong one is refused before any traffic runs."""
        if self._given in (None, STREETS, OPEN_GROUND) or self.buildings:
            return []
        said = f"No polygon in {Path(self._given or '').name} is a building, so nothing blocks sight."
        return [Remark("no_buildings", f'{said} Give those that should block type="building".')]

    @cached_property
    def buildings(self) -> list[Floats] | None:
        """Their outlines, or None where they are guessed from the streets."""
        return _read(self._net, self._given, self._files)

    @cached_property
    def _files(self) -> tuple[Path, ...]:
        """Those in which the scenario may have buildings of its own."""
        path = Path(self._settings.scenario)
        if self._given or self._settings.scenario in NAMES:
            return ()
        if self._additional_files is not None:
            return tuple(self._additional_files)
        if is_recording(path):
            return (path / BUILDINGS_FILE,)
        if path.is_file() and is_xml(path) and root_tag(path) != "net":  # a host's SUMO may have no configuration
            return tuple(SumoConfig(path, self._settings.sumo_args).files("additional-files"))
        return ()


@lru_cache(maxsize=1)  # `place` makes many deployments on one network
def _read(net: RoadNet, given: str | None, files: tuple[Path, ...]) -> list[Floats] | None:
    """The buildings' outlines, or None where they are to be guessed from the streets."""
    if given == OPEN_GROUND:
        _log.info("Sight: open ground, where nothing blocks.")
        return []
    if given and given != STREETS:
        buildings = named_buildings(Path(given), net)
        _log.info("Sight: %s buildings from %s.", f"{len(buildings):,}", Path(given).name)
        return buildings
    if buildings := scenario_buildings(files, net):
        _log.info("Sight: the scenario's %s buildings.", f"{len(buildings):,}")
        return buildings
    _log.info("Sight: guessed from the streets%s.", "" if given else ", as the scenario has no buildings")
    return None
