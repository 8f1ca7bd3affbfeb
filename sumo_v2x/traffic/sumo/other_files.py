"""Files that people give in place of a SUMO configuration: what each is, and how to get from it to a scenario."""

from pathlib import Path

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.files.opening import read_chunks
from sumo_v2x.base.files.xml import MAX_XML_BYTES, is_xml, root_tag
from sumo_v2x.base.system import command_line
from sumo_v2x.traffic.sumo.program import sumo_home

_PBF_MARK = b"OSMHeader"
_PACKED_MAPS = (".osm.bz2", ".osm.xz", ".o5m")  # which netconvert cannot read either
_OTHER_PROGRAMS = ("netconvert", "netgenerate", "polyconvert", "duarouter", "jtrrouter", "od2trips")
# By their root elements. SUMO takes any root for a configuration's, so only known ones are refused.
_OTHERS = {
    "additional": "an additional file",
    "viewsettings": "a file of sumo-gui's view settings",
    **dict.fromkeys(("nodes", "edges", "connections", "types", "tlLogics"), "an input of netconvert"),
    **dict.fromkeys(("tripinfos", "meandata", "detector", "summary", "statistics", "snapshot"), "an output of SUMO"),
    **{f"{program}Configuration": f"a configuration of {program}" for program in _OTHER_PROGRAMS},
}
_NET, _TRIPS, _CONFIG = "city.net.xml", "city.trips.xml", "city.sumocfg"


def check_is_configuration(path: Path) -> None:
    """Reads only the start of the file, since a map may be huge."""
    head = next(read_chunks(path, MAX_XML_BYTES), b"")
    if _PBF_MARK in head[:32] or path.name.lower().endswith(_PACKED_MAPS):
        unpack: list[object] = ["osmium", "cat", path, "-o", "city.osm"]
        raise _with_recipe(path, "a packed OpenStreetMap map", unpack, _build("--osm-files", "city.osm"))
    if path.suffix.lower() in (".csv", ".parquet") and not is_xml(path):
        raise _not_one(path, "a table", f"If it holds vehicles' positions, {_record(path)}")
    tag = root_tag(path)
    if tag == "osm":
        raise _with_recipe(path, "an OpenStreetMap map", _build("--osm-files", path))
    if tag == "OpenDRIVE":
        raise _with_recipe(path, "an OpenDRIVE map", _build("--opendrive-files", path))
    if tag == "net":
        raise _with_recipe(path, "a road network", net=path)
    if tag in ("routes", "trips"):
        join = command_line(["sumo", "-n", "NETWORK", "-r", path, "--save-configuration", _CONFIG])
        raise _not_one(path, f"a file of {tag}", f"Give the .sumocfg file that names it, or make one with `{join}`.")
    if tag == "fcd-export":
        raise _not_one(path, "SUMO's FCD output", f"To use its traffic, {_record(path)}")
    if tag in _OTHERS:
        raise _not_one(path, _OTHERS[tag], "Give the scenario's .sumocfg file.")


def _build(option: str, path: Path | str) -> list[object]:
    return ["netconvert", option, path, "-o", _NET]


def _record(path: Path) -> str:
    return f"make a recording with `{command_line(['sumo-v2x', 'record', '--fcd', path, '--net', 'NETWORK'])}`."


def _with_recipe(path: Path, kind: str, *first: list[object], net: Path | str = _NET) -> InputError:
    demand: list[object] = ["python", sumo_home() / "tools" / "randomTrips.py", "-n", net, "-o", _TRIPS, "--validate"]
    join: list[object] = ["sumo", "-n", net, "-r", _TRIPS, "--save-configuration", _CONFIG]
    steps = ", then ".join(f"`{command_line(step)}`" for step in (*first, demand, join))
    advice = f"To make a scenario of it with random traffic, run {steps}, and give {_CONFIG}."
    if "OpenStreetMap" in kind:
        advice += ' "Run your city" in the manual also takes its buildings.'
    return _not_one(path, kind, advice)


def _not_one(path: Path, kind: str, advice: str) -> InputError:
    return InputError(f"{path} is {kind}, not a SUMO configuration. {advice}")
