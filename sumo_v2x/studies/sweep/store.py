"""A sweep's folder: its manifest, sweep.json, and one small file for each finished point and seed."""

import json
import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.files.write import discard, write_atomic
from sumo_v2x.base.formats import FORMAT, migrated
from sumo_v2x.base.version import __version__
from sumo_v2x.studies.sweep.parcel import DIGEST_PREFIX
from sumo_v2x.studies.sweep.preparation import PreparedSweep
from sumo_v2x.studies.sweep.worker import Record, software

MANIFEST = "sweep.json"
TABLES = ("results", "intervals", "differences", "failures", "caveats")
_RECORD_NAME = re.compile(r"[0-9a-f]{16}-\d+(-[0-9a-f]{12})?\.json")
_log = logging.getLogger("sumo_v2x")


class Store:
    """Results are stored by their point's digest and their seed. Only `force` ever removes one."""

    def __init__(self, folder: Path, force: bool) -> None:
        self.folder, self._force, self.software = folder, force, software()
        self.earlier = None if force else self._manifest()  # of the sweep that this one resumes
        # Up to release 0.2.0, `80211p` was a disc. A sweep that began with that one goes on with it.
        earlier = self.earlier or {}
        self.keeps_disc = bool(earlier.get("keeps_disc")) or earlier.get("version") in ("0.1.0", "0.2.0")
        self.outdated = 0  # results that were passed over because the code has been edited

    def _manifest(self) -> dict[str, Any] | None:
        path = self.folder / MANIFEST
        if not path.exists():
            others = [other.name for other in self.folder.glob("[!.]*")]
            if others:
                raise InputError(
                    f"{self.folder} holds something other than a sweep ({others[0]}). "
                    "Choose another --out, or add --force."
                )
            return None
        manifest = _read(path)
        manifest = migrated("sweep", manifest, self.folder) if manifest.get("kind") == "sweep" else {}
        if isinstance(manifest.get("points"), list):
            return manifest
        if not self._record_files():
            raise InputError(f"{path} is not a sweep's. Choose another --out, or add --force.")
        _log.warning("%s is damaged, and will be written again.", path)
        return {"points": []}

    def earlier_digests(self) -> set[str]:
        """Those of the earlier start's points, or of the results themselves where its manifest was damaged."""
        if self.earlier is None:
            return set()
        return {point["digest"] for point in self.earlier["points"]} or {p.name[:16] for p in self._record_files()}

    def _record_files(self) -> list[Path]:
        return [path for path in self.folder.glob("points/*") if _RECORD_NAME.fullmatch(path.name)]

    def _path(self, digest: str, seed: int, code: str = "") -> Path:
        """With `code`, where a result is set aside when that of other code takes its place."""
        return self.folder / "points" / (f"{digest}-{seed}-{code}.json" if code else f"{digest}-{seed}.json")

    def finished(self, digest: str, seed: int) -> Record | None:
        """The stored result, if there is one that still counts.

        One from another release counts, so that an upgrade loses nothing. One from this release before or after an
        edit of its code does not.
        """
        path = self._path(digest, seed, self.software["code"])
        if not path.exists():
            path = self._path(digest, seed)
        if self._force or not path.exists():
            return None
        record = _read(path)
        if not record.keys() >= {"releases", "policies"}:
            _log.warning("%s is damaged, so its point runs again.", path)
            return None
        this_release = "code" in record and record["releases"].startswith(f"sumo-v2x {__version__} ")
        if this_release and record["code"] != self.software["code"]:
            self.outdated += 1
            return None
        return migrated("point", record, path)

    def keep(self, digest: str, seed: int, record: Record) -> None:
        path = self._path(digest, seed)
        aside = self._path(digest, seed, str(_read(path).get("code", "")))
        if aside != path and _RECORD_NAME.fullmatch(aside.name):
            self.write(f"points/{aside.name}", path.read_bytes())
        self._path(digest, seed, self.software["code"]).unlink(missing_ok=True)  # a damaged one
        content = {"format": FORMAT, **self.software, **record}
        self.write(f"points/{path.name}", json.dumps(content, ensure_ascii=False) + "\n")

    def begin(self, study: PreparedSweep) -> None:
        """Takes away the tables and plots of an earlier start, which no longer tell the whole story."""
        stale = [self.folder / "plots" / Path(name).name for name in _read(self.folder / MANIFEST).get("plots", ())]
        stale += [self.folder / f"{table}.csv" for table in TABLES]
        self.write_manifest(study)
        for folder in (".", "points", "plots"):
            stale += self.folder.glob(f"{folder}/.*.{'?' * 12}.tmp")  # half written
        for path in stale + (self._record_files() if self._force else []):
            discard(path)

    def write_manifest(
        self, study: PreparedSweep, complete: bool = False, plots: Sequence[str] = (), caveats: Sequence[str] = ()
    ) -> dict[str, Any]:
        manifest = {"format": FORMAT, "kind": "sweep", "version": __version__, **self.software, "complete": complete}
        manifest |= {"grid": study.axes, "seeds": study.seeds, "policies": study.policies}
        manifest["recordings"] = {str(seed): name for seed, name in study.recordings.items()}
        manifest |= {"plots": list(plots), "caveats": list(caveats), "keeps_disc": self.keeps_disc}
        manifest["points"] = [
            {"point": point.number, "values": point.values, "digest": point.digest, "settings": point.settings}
            for point in study.points
        ]
        self.write(MANIFEST, json.dumps(manifest, indent=2, ensure_ascii=False) + "\n")
        return manifest

    def write(self, name: str, content: str | bytes) -> None:
        path = self.folder / name
        try:
            path.parent.mkdir(exist_ok=True)
        except OSError as error:
            raise RunError(f"Cannot make {path.parent} ({error.strerror}). Mend that, or write elsewhere.") from None
        write_atomic(path, content)


def changes(earlier: Mapping[str, Any], study: PreparedSweep) -> list[str]:
    """What differs from an earlier manifest, in words, at the points that it had too."""
    before = {frozenset(point["values"].items()): point for point in earlier["points"]}
    earlier_recordings = earlier.get("recordings", {})
    replaced = [name for seed, name in study.recordings.items() if earlier_recordings.get(str(seed), name) != name]
    found = [f"the recording {DIGEST_PREFIX.sub('', name)}" for name in replaced]
    for point in study.points:
        old = before.get(frozenset(point.values.items()))
        if old is None or old["digest"] == point.digest:
            continue
        if old["settings"] == point.settings:
            found.append("the code of a policy")
        for name in old["settings"] | point.settings:
            was, now = old["settings"].get(name), point.settings.get(name)
            if was != now:
                same_names = DIGEST_PREFIX.sub("", str(was)) == DIGEST_PREFIX.sub("", str(now))
                found.append(f"the files of {name}" if same_names else name)
    return list(dict.fromkeys(found))


def _read(path: Path) -> dict[str, Any]:
    """Empty if the file is missing or damaged."""
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}
