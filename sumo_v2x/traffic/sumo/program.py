"""Where SUMO's programs are, and what SUMO itself says of a set of options."""

import importlib.util
import locale
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from xml.etree import ElementTree

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.base.files.opening import NOT_IN_LOCALE

SYSTEM_LIBRARIES = "libx11-6 libxext6 libxrender1 libgl1 libatomic1 libexpat1"
NO_SIMULATION = (
    "SUMO only prints or saves something with these options, and simulates nothing. "
    "Remove help, version, save-configuration, save-template or save-schema from them."
)
_COPY = "copy.sumocfg"
_NO_LIBRARY = ("error while loading shared libraries", "Library not loaded")  # as Linux and macOS say it
_NO_DLL_STATUS = 0xC0000135  # Windows says nothing
_INSTALL_LIBRARIES = {
    "linux": f"On Debian and Ubuntu, run: sudo apt-get install {SYSTEM_LIBRARIES}",
    "darwin": "Install XQuartz, as with: brew install --cask xquartz",
    "win32": "Install Microsoft's Visual C++ Redistributable.",
}


def sumo_home() -> Path:
    """The SUMO that pip installed, whatever SUMO_HOME says: it matches libsumo's version."""
    package = importlib.util.find_spec("sumo")
    if package is None or package.origin is None:
        raise RunError("SUMO is not installed. Run: pip install eclipse-sumo")
    return Path(package.origin).parent


def environment() -> dict[str, str]:
    projections = str(sumo_home() / "data" / "proj")
    return {"SUMO_HOME": str(sumo_home()), "PROJ_LIB": projections, "PROJ_DATA": projections}


@lru_cache(maxsize=64)
def resolved_options(in_file: tuple[tuple[str, str], ...], arguments: tuple[str, ...]) -> Mapping[str, str]:
    """The options that a configuration's names and values and then the arguments set, each by its full name.

    Values stay as they were written, with their relative paths and variables.
    """
    configuration = ElementTree.Element("configuration")
    for name, value in in_file:
        ElementTree.SubElement(configuration, name, value=value)
    with tempfile.TemporaryDirectory() as folder:  # SUMO leaves paths alone if the file is in its working folder
        Path(folder, _COPY).write_bytes(ElementTree.tostring(configuration, encoding="utf-8"))
        reading = ["-c", _COPY] if in_file else []
        printed = _ask([*reading, *arguments, "--save-configuration", "stdout"], folder)
    start = printed.find(b"<?xml")
    if start < 0:
        raise InputError(NO_SIMULATION)
    root = ElementTree.fromstring(printed[start:].decode(errors="replace"))  # UTF-8 in every locale
    return {element.tag: element.attrib["value"] for element in root.iter() if "value" in element.attrib}


@cache
def full_names() -> dict[str, str]:
    """The full name of each option that has others, by those."""
    template = ElementTree.fromstring(_ask(["--save-template", "stdout"]))
    return {name: option.tag for option in template.iter() for name in option.get("synonymes", "").split()}


def _ask(arguments: Sequence[str], folder: str | None = None) -> bytes:
    done = subprocess.run(
        [sumo_home() / "bin" / "sumo", *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        cwd=folder,
        env=os.environ | environment(),
    )
    if done.returncode == _NO_DLL_STATUS:
        raise missing_libraries("a DLL was not found")
    if done.returncode:
        said = error_message(done.stderr, f"exit status {done.returncode}")
        if "'save-configuration' was already set" in said:
            raise InputError(NO_SIMULATION)
        raise InputError(f"SUMO refused to start: {said.replace(repr(_COPY), 'file')}")
    return done.stdout


def error_message(console: bytes, otherwise: object) -> str:
    """SUMO's own error message, on one line."""
    text = console.decode(errors="replace")
    if any(sign in text for sign in _NO_LIBRARY):
        raise missing_libraries(text)
    start = text.find("Error:")
    message = text[start:] if start >= 0 else f"{text[-300:]} {otherwise}"
    message = " ".join(message.replace("Quitting (on error).", "").replace("Error:", "").split())[:600]
    return f"{message} Perhaps {NOT_IN_LOCALE}" if _names_file_beyond_locale(message) else message


def _names_file_beyond_locale(message: str) -> bool:
    """SUMO spells names in the locale's encoding even where Python uses UTF-8, and then finds no such file."""
    about_a_file = "not accessible" in message or "Could not" in message
    return about_a_file and b"?" in message.replace("?", "").encode(locale.getencoding(), "replace")


def missing_libraries(detail: object) -> RunError:
    said = " ".join(str(detail).split())
    advice = _INSTALL_LIBRARIES.get(sys.platform, "Install it.")
    return RunError(f"SUMO lacks a system library ({said}). {advice}")
