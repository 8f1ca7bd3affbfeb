"""Asks SUMO where POIs stand, so that lanes, offsets and every projection mean what they mean to it."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from sumo_v2x.base.errors import InputError, RunError
from sumo_v2x.network.roads import Point

_PLACING = ("x", "y", "lon", "lat", "lane", "pos", "posLat", "friendlyPos")
# In a process of its own, as libsumo holds one simulation, and this process may have a host's.
_ASK = """
import json, libsumo, pathlib, sys
libsumo.start(["sumo", "-n", sys.argv[1], "-a", "pois.xml", "-X", "never", "--xml-validation.net", "never", "-W"])
places = {name: libsumo.poi.getPosition(name) for name in libsumo.poi.getIDList()}
pathlib.Path("places.json").write_text(json.dumps(places), "utf-8")
"""


def locate(net_file: Path, pois: Mapping[str, Mapping[str, str]]) -> dict[str, Point]:
    """`pois` holds the XML attributes of each, by its id."""
    root = Element("additional")
    for name, poi in pois.items():
        SubElement(root, "poi", {key: poi[key] for key in _PLACING if key in poi}, id=name)
    with tempfile.TemporaryDirectory() as scratch:
        ElementTree(root).write(Path(scratch, "pois.xml"), encoding="utf-8")
        command = [sys.executable, "-c", _ASK, str(net_file)]
        done = subprocess.run(command, cwd=scratch, capture_output=True, encoding="utf-8", errors="replace")
        _check(done.stderr.splitlines(), done.returncode)
        places = json.loads(Path(scratch, "places.json").read_bytes())
    for name in pois.keys() - places.keys():
        raise InputError(f"SUMO cannot place the POI {name!r}. Check its coordinates.")
    return {name: (x, y) for name, (x, y) in places.items()}


def _check(messages: Sequence[str], status: int) -> None:
    for message in messages:
        if "no geo-conversion" in message:
            raise InputError("This network has no geographic projection. Give RSUs as x and y, or as junction ids.")
        if message.startswith("Error: "):
            raise InputError(f"SUMO says: {message.removeprefix('Error: ')} Check that the file is for this network.")
    if status:
        raise RunError(f"SUMO could not be asked where the RSUs stand ({' '.join(messages[-1:])}). Give junction ids.")
