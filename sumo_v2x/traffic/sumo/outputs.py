"""Sends the files that a scenario writes to the run's folder, so that the user's folder stays as it was.

SUMO's own --output-prefix would also move the outputs that the user asks for by name on the command line.
"""

import contextlib
import re
from pathlib import Path, PureWindowsPath
from xml.etree import ElementTree

from sumo_v2x.base.files.write import write_atomic
from sumo_v2x.base.files.xml import read_xml
from sumo_v2x.traffic.sumo.config import SumoConfig, is_true, resolve

_OUTPUT_OPTION = re.compile(
    r"(.*[.-])?(output|log|dump)|save-state\.(prefix|files)|device\.(ssm|toc)\.file|pedestrian\.jupedsim\.(wkt|py)"
)
_FALSE = ("false", "0", "no", "off")
_DETECTORS = ("e1Detector", "inductionLoop", "instantInductionLoop", "e2Detector", "laneAreaDetector", "e3Detector")
_OUTPUT_ATTRIBUTE = {
    **dict.fromkeys((*_DETECTORS, "entryExitDetector", "edgeData", "laneData", "routeProbe", "vTypeProbe"), "file"),
    "calibrator": "output",
    "timedEvent": "dest",
}
_OUTPUT_PARAMS = ("file", "device.ssm.file", "device.toc.file")
_INPUT_ATTRIBUTES = ("file", "href", "imgFile", "edgesFile")
_SOCKET = re.compile(r"[\w.-]{2,}:\d+")
_NOT_A_FILE = re.compile(rf"nul|/dev/null|stdout|stderr|-|{_SOCKET.pattern}", re.IGNORECASE)


def is_output(option: str, value: str) -> bool:
    """Whether the option names a file that SUMO writes. Some switches have such names too."""
    return bool(_OUTPUT_OPTION.fullmatch(option)) and not is_true(value) and value.lower() not in _FALSE


def sockets(config: SumoConfig) -> list[str]:
    """The addresses that the options send outputs to."""
    options = config.in_file | config.overrides
    return [value for name, value in options.items() if is_output(name, value) and _SOCKET.fullmatch(value)]


def redirected_options(config: SumoConfig, folder: Path) -> dict[str, str]:
    """The options that move the configuration's outputs into `folder`. Additional files that write are copied there."""
    mover = _Mover(folder)
    options = {
        name: ",".join(mover.output(config.path.parent, part) for part in value.split(","))
        for name, value in config.in_file.items()
        if is_output(name, value)
    }
    if config.get("save-state.times") or config.get("save-state.period"):
        options.setdefault("save-state.prefix", str(folder / "state"))
    originals = config.files_in_file("additional-files")
    copies = [mover.additional(path) for path in originals]
    if copies != originals:
        options["additional-files"] = ",".join(map(str, copies))
    # SUMO puts the prefix before the name of every output, ours too, and makes no folder for it.
    prefix = config.get("output-prefix") or ""
    *subfolders, start_of_name = re.split(r"[/\\]", prefix)
    if subfolders and "output-prefix" in config.overrides:
        with contextlib.suppress(OSError):  # SUMO then says what it cannot write
            folder.joinpath(*subfolders).mkdir(parents=True, exist_ok=True)
    elif subfolders:
        options["output-prefix"] = start_of_name
    return options


class _Mover:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._moved: dict[Path, Path] = {}

    def _place(self, original: Path, name: str) -> Path:
        if original not in self._moved:
            # To Windows and macOS, names that differ only by case are one.
            taken = name.casefold() in (path.name.casefold() for path in self._moved.values())
            self._moved[original] = self._folder / (f"{len(self._moved)}-{name}" if taken else name)
        return self._moved[original]

    def output(self, folder: Path, name: str) -> str:
        if _NOT_A_FILE.fullmatch(name):
            return name
        return str(self._place(folder / name, PureWindowsPath(name).name))

    def additional(self, path: Path) -> Path:
        """The file itself if it names no output, else a copy whose outputs and inputs have absolute paths."""
        if path in self._moved:
            return self._moved[path]
        root = read_xml(path)
        writes = False
        for element in root.iter():
            output = _OUTPUT_ATTRIBUTE.get(element.tag)
            if element.tag == "param" and element.get("key") in _OUTPUT_PARAMS:
                output = "value"
            for attribute, value in element.items():
                if value and attribute == output:
                    element.set(attribute, self.output(path.parent, value))
                    writes = True
                elif value and attribute in _INPUT_ATTRIBUTES:
                    given = resolve(path.parent, value)
                    used = self.additional(given) if element.tag == "include" else given
                    element.set(attribute, str(used))
                    writes |= used != given
        if not writes:
            return path
        copy = self._place(path, "input-" + path.name.removesuffix(".gz"))
        write_atomic(copy, ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))
        return copy
