"""A sweep's folder: its manifest, and one small file for each finished point and seed."""

import json
import logging
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.studies.sweep.shared_run import Record

FORMAT = 1
MANIFEST = "sweep.json"
TABLES = ("results", "intervals", "differences", "failures", "caveats")
POINTS, PLOTS, RSUS = "points", "plots", "rsus"
_RECORD_NAME = re.compile(r"[0-9a-f]{16}-\d+\.json")
_log = logging.getLogger("sumo_v2x")


class Store:
    def __init__(self, folder: Path, force: bool) -> None:
        self.folder, self._force = folder, force
        self.earlier = None if force else self._manifest()  # of the sweep that this one resumes

    def _manifest(self) -> dict[str, Any] | None:
        if not (self.folder / MANIFEST).exists():
            if other := next((path for path in self.folder.iterdir() if not path.name.startswith(".")), None):
                raise InputError(
                    f"{self.folder} holds something other than a sweep ({other.name}). "
                    "Choose another --out, or add --force."
                )
            return None
        manifest = _read(self.folder / MANIFEST)
        if manifest.get("kind") == "sweep" and manifest.get("format") != FORMAT:
            raise InputError(
                f"{self.folder} has format {manifest.get('format')}, and this release reads {FORMAT}. Upgrade sumo-v2x."
            )
        if manifest.get("kind") == "sweep" and isinstance(manifest.get("points"), list):
            return manifest
        if not any(self._record_files()):
            raise InputError(f"{self.folder / MANIFEST} is not a sweep's. Choose another --out, or add --force.")
        _log.warning("%s is damaged, and will be written again.", self.folder / MANIFEST)
        return {"points": []}

    def earlier_digests(self) -> set[str]:
        """Those of the earlier start's points, or of the results themselves where its manifest was damaged."""
        if self.earlier is None:
            return set()
        return {point["digest"] for point in self.earlier["points"]} or {p.name[:16] for p in self._record_files()}

    def _record_files(self) -> list[Path]:
        return [path for path in self.folder.glob(f"{POINTS}/*") if _RECORD_NAME.fullmatch(path.name)]

    def _path(self, digest: str, seed: int) -> Path:
        return self.folder / POINTS / f"{digest}-{seed}.json"

    def finished(self, digest: str, seed: int) -> Record | None:
        if self._force or not (path := self._path(digest, seed)).exists():
            return None
        if (record := _read(path)).keys() >= {"releases", "policies"}:
            return record
        _log.warning("%s is damaged, so its point runs again.", path)
        return None

    def keep(self, digest: str, seed: int, record: Record) -> None:
        self.write(self._path(digest, seed), json.dumps(record, ensure_ascii=False) + "\n")

    def begin(self, manifest: Mapping[str, Any]) -> None:
        """Takes away the tables and plots of an earlier start, which no longer tell the whole story."""
        plots = [self.folder / PLOTS / Path(name).name for name in _read(self.folder / MANIFEST).get("plots", ())]
        self.write_manifest(manifest)
        stale = [*plots, *(self.folder / f"{table}.csv" for table in TABLES)]
        unfinished = [
            path for folder in (".", POINTS, PLOTS) for path in self.folder.glob(f"{folder}/.*.{'?' * 12}.tmp")
        ]
        for path in (*stale, *unfinished, *(self._record_files() if self._force else ())):
            path.unlink(missing_ok=True)

    def write_manifest(self, manifest: Mapping[str, Any]) -> None:
        self.write(self.folder / MANIFEST, json.dumps(manifest, indent=2, ensure_ascii=False) + "\n")

    @staticmethod
    def write(path: Path, content: str | bytes) -> None:
        try:
            path.parent.mkdir(exist_ok=True)
        except OSError as error:
            raise RunError(f"Cannot make {path.parent} ({error.strerror}). Mend that, or write elsewhere.") from None
        write_atomic(path, content)


def _read(path: Path) -> dict[str, Any]:
    """Empty if the file is missing or damaged."""
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}
