"""The files that travel to the workers, all in one folder.

A file's name there starts with a digest of its content, and its references to other files are rewritten to such
names. So a scenario's name changes when any of its files does, and stays when its folder is moved.
"""

import hashlib
import math
import re
import sys
import zlib
from bisect import bisect_left
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import file_error
from sumo_v2x.base.files.xml import iter_elements, read_xml
from sumo_v2x.traffic.recording.format import CHANGES, MANIFEST_FILE, MOVEMENT, Manifest, Recording, piece_file
from sumo_v2x.traffic.sumo.config import SumoConfig, resolve, with_variables
from sumo_v2x.traffic.sumo.outputs import is_output
from sumo_v2x.traffic.sumo.program import full_names

MAX_SHIPPED_BYTES = 500_000_000
DIGEST_PREFIX = re.compile(r"\b[0-9a-f]{16}-")
_INPUT_OPTION = re.compile(
    r"(net|route|additional|weight)-files?|load-state|astar\.(all|landmark)-distances"
    r"|device\.fcd-replay\.files?|.*\.input-file"
)
_MAY_REFER = ("route-files", "additional-files")
_REFERENCES = {
    "include": "href",
    **dict.fromkeys(("variableSpeedSign", "rerouter", "calibrator"), "file"),
    **dict.fromkeys(("edgeData", "laneData"), "edgesFile"),
}
_GUI_FILES = ("gui-settings-file", "edgedata-files", "alternative-net-file", "selection-file")
_UNPICKLING = """
import pickle

import sumo_v2x


class Shipped(sumo_v2x.Router):
    def __new__(cls):
        policy = pickle.loads({pickled!r})
        return policy() if isinstance(policy, type) else policy
"""


class Parcel:
    """Each method takes a file in, with those it refers to, and returns what it is called on a worker."""

    def __init__(self) -> None:
        self.compressed: dict[str, bytes] = {}
        self._refers_to: dict[str, list[str]] = {}
        self._names: dict[Path, str] = {}
        self._open: set[Path] = set()
        self._played_s: dict[str, float] = {}
        self._size_bytes = 0

    def needed_by(self, texts: Iterable[str]) -> dict[str, bytes]:
        """The files whose names occur in these settings, and those that they refer to."""
        text = "\n".join(texts)
        names = [name for name in self._refers_to if name in text]
        for name in names:
            names += [other for other in self._refers_to.get(name, ()) if other not in names]
        return {name: self.compressed[name] for name in names if name in self.compressed}

    def content(self, name: str, data: bytes, refers_to: Iterable[str] = ()) -> str:
        shipped = _shipped_name(name, data)
        if shipped not in self.compressed:
            self.compressed[shipped], self._refers_to[shipped] = zlib.compress(data, 1), list(refers_to)
        return shipped

    def file(self, path: Path) -> str:
        if path not in self._names:
            self._names[path] = self.content(path.name, self._read(path))
        return self._names[path]

    def recording(self, recording: Recording, played_s: float = math.inf) -> str:
        """A recording stays a folder, with only the pieces that the longest `played_s` so far reaches.

        It is named for all its content, so that a longer point in the grid leaves the others' stored results valid.
        """
        if recording.path not in self._names:
            digests = b"".join(hashlib.sha256(_bytes_of(path)).digest() for path in recording.files)
            self._names[recording.path] = _shipped_name(recording.path.name, digests)
        folder = self._names[recording.path]
        if played_s > self._played_s.get(folder, -1.0):
            self._played_s[folder] = played_s
            manifest, files = _first_part(recording, played_s)
            shipped = {f"{folder}/{path.relative_to(recording.path).as_posix()}": path for path in files}
            for name, path in shipped.items():
                if name not in self.compressed:
                    self.compressed[name] = zlib.compress(self._read(path), 0)  # packed already
            self.compressed[f"{folder}/{MANIFEST_FILE}"] = zlib.compress(manifest.model_dump_json().encode())
            self._refers_to[folder] = list(shipped)
        return folder

    def configuration(self, config: SumoConfig) -> str:
        root, inputs = ElementTree.Element("configuration"), []
        # In the file's order, which the digests of stored sweeps depend on.
        for written in config.as_written:
            option = written if written in config.in_file else full_names().get(written, written)
            value = config.in_file.get(option, config.as_written[written])
            if _INPUT_OPTION.fullmatch(option):
                names = self._inputs(option, config.files_in_file(option))
                if not names:
                    continue
                inputs += names
                value = ",".join(names)
            if option not in _GUI_FILES:
                ElementTree.SubElement(root, option, value=value)
        return self.content(config.path.name, ElementTree.tostring(root, encoding="utf-8"), inputs)

    def arguments(self, config: SumoConfig) -> tuple[str, ...]:
        shipped = {}
        for option, value in config.overrides.items():
            if is_output(option, value) or option in ("save-state.times", "save-state.period"):
                raise InputError(f"A sweep keeps no output of SUMO's. Remove --{option} from sumo_args, or use `run`.")
            if _INPUT_OPTION.fullmatch(option):
                shipped[value] = ",".join(self._inputs(option, config.files_in_arguments(option)))

        def on_a_worker(argument: str) -> str:
            if argument in shipped:
                return shipped[argument]
            option, equals, value = argument.partition("=")
            return option + equals + shipped.get(value, value)

        return tuple(on_a_worker(with_variables(argument)) for argument in config.arguments)

    def policy(self, policy: object) -> str:
        """A policy that has been loaded. One in a package must be installed on the workers."""
        given = import_name(policy)
        if given is None:
            return f"{self.content('policy.py', _unpickling_source(policy).encode())}:Shipped"
        where, _, kind = given.rpartition(":")
        file = where if where.endswith(".py") else module_file(given)
        lone = where.endswith(".py") or ("." not in where and Path(file or "").name == f"{where}.py")
        return f"{self.file(Path(file))}:{kind}" if file and lone else given

    def _inputs(self, option: str, paths: Iterable[Path]) -> list[str]:
        return [self._referring(path) if option in _MAY_REFER else self.file(path) for path in paths]

    def _referring(self, path: Path) -> str:
        if path in self._names:
            return self._names[path]
        if path.resolve() in self._open:
            raise file_error(path, "the file includes itself. Remove that <include>.")
        data = self._read(path)
        if not any(element.get(_REFERENCES[element.tag]) for element in iter_elements(path, _REFERENCES)):
            return self._names.setdefault(path, self.content(path.name, data))
        self._open.add(path.resolve())
        root, inputs = read_xml(path), []
        for element in root.iter():
            attribute = _REFERENCES.get(element.tag, "")
            if element.get(attribute):
                take = self._referring if element.tag == "include" else self.file
                inputs.append(take(resolve(path.parent, element.attrib[attribute])))
                element.set(attribute, inputs[-1])
        self._open.remove(path.resolve())
        rewritten = ElementTree.tostring(root, encoding="utf-8")
        return self._names.setdefault(path, self.content(path.name.removesuffix(".gz"), rewritten, inputs))

    def _read(self, path: Path) -> bytes:
        """Also counts the file toward the limit."""
        if not path.is_file():
            raise file_error(path, "no such file. Check the name and the folder.")
        self._size_bytes += path.stat().st_size
        if self._size_bytes > MAX_SHIPPED_BYTES:
            raise InputError(
                f"With {path}, the files to send to the workers pass the limit of {MAX_SHIPPED_BYTES / 1e6:g} MB. "
                "Compress XML with gzip, cut the scenario, play a shorter duration, or use fewer recordings."
            )
        return _bytes_of(path)


def _bytes_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise file_error(path, f"cannot be read ({error.strerror}). Check the path and its permissions.") from None


def _first_part(recording: Recording, played_s: float) -> tuple[Manifest, list[Path]]:
    """The manifest and the files of a recording that ends with the piece in which `played_s` does."""
    manifest = recording.manifest
    ends_s = [manifest.time_s(step) for step in manifest.last_steps]
    pieces = min(len(ends_s), bisect_left(ends_s, manifest.begin_s + played_s) + 1)
    later = range(pieces, len(ends_s))
    unplayed = {piece_file(recording.path, table, number) for table in (MOVEMENT, CHANGES) for number in later}
    shortened = manifest.model_copy(update={"last_steps": manifest.last_steps[:pieces]})
    return shortened, [path for path in recording.files if path not in unplayed]


def class_name(policy: object) -> str:
    return (policy if isinstance(policy, type) else type(policy)).__name__


def import_name(policy: object) -> str | None:
    """The name by which another process finds a policy. An instance has none, and nor has a notebook's class."""
    if isinstance(policy, str):
        return policy
    if not isinstance(policy, type) or policy.__module__ == "__main__":
        return None
    name = f"{policy.__module__}:{policy.__name__}"
    found = module_file(name) and getattr(sys.modules[policy.__module__], policy.__name__, None)
    return name if found is policy else None


def _unpickling_source(policy: object) -> str:
    """A policy's file, whose class `Shipped` gives each run a new copy of the policy, with all that it refers to."""
    import cloudpickle

    try:
        pickled = cloudpickle.dumps(policy)
    except Exception as error:
        raise InputError(
            f"The policy {class_name(policy)} cannot be sent to the workers ({error}). "
            "Let it refer to no open file or connection, or put its class in a file and give file.py:Class."
        ) from None
    return _UNPICKLING.format(pickled=pickled)


def module_file(policy: str) -> str | None:
    """The source of a loaded `module:Class`."""
    return getattr(sys.modules.get(policy.rpartition(":")[0]), "__file__", None)


def _shipped_name(name: str, content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()[:16]}-{re.sub(r'[^A-Za-z0-9_.-]', '_', name)[-80:]}"
