"""A file that is no SUMO configuration is named for what it is, with a way on that works."""

import gzip
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import sumo_v2x
from tests.support.straight_road import straight_road

NODES = "".join(f'<node id="{i + 1}" lat="52.5" lon="{13.4 + i * 0.007}"/>' for i in range(4))
WAYS = "".join(
    f'<way id="{i}"><nd ref="{i}"/><nd ref="{i + 1}"/><tag k="highway" v="primary"/></way>' for i in (1, 2, 3)
)
MAP = f'<osm version="0.6">{NODES}{WAYS}</osm>'.encode()


def refusal(path):
    with pytest.raises(sumo_v2x.InputError) as error:
        sumo_v2x.run(path, out=path.parent / "out")
    assert not (path.parent / "out").exists()
    return str(error.value)


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("town.osm", MAP, "an OpenStreetMap map.*netconvert --osm-files"),
        ("map", MAP, "an OpenStreetMap map"),
        ("cut.osm.xml", MAP[:-20], "an OpenStreetMap map"),
        ("town.osm.gz", gzip.compress(MAP, mtime=0), "an OpenStreetMap map"),
        ("town.osm.pbf", b"\0\0\0\r\n\tOSMHeader\x18\x7c", "a packed OpenStreetMap map.*osmium cat"),
        ("town.osm.bz2", b"BZh91AY&SY\0\1", "a packed OpenStreetMap map"),
        ("town.xodr", b"<OpenDRIVE><header/></OpenDRIVE>", "an OpenDRIVE map.*--opendrive-files"),
        ("town.net.xml", b"<net/>", "a road network.*randomTrips"),
        ("town.rou.xml", b"<routes/>", "a file of routes.*--save-configuration"),
        ("town.add.xml", b"<additional/>", "an additional file"),
        ("town.netccfg", b"<netconvertConfiguration/>", "a configuration of netconvert"),
        ("trips.xml", b"<tripinfos/>", "an output of SUMO"),
        ("fcd.xml", b"<fcd-export/>", "FCD output.*record --fcd"),
        ("fcd.parquet", b"PAR1\0\0", "a table.*record --fcd"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_file_is_named_for_what_it_is(tmp_path, name, content, said):
    (tmp_path / name).write_bytes(content)
    assert re.search(said, refusal(tmp_path / name))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["map", "network"])
def test_the_advice_leads_to_a_scenario_that_runs(tmp_path, kind):
    given = tmp_path / "my town.osm.gz" if kind == "map" else straight_road(tmp_path)
    if kind == "map":
        given.write_bytes(gzip.compress(MAP))
    commands = re.findall("`(.*?)`", refusal(given))
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    environment.pop("SUMO_HOME", None)
    for command in commands:
        subprocess.run(command, shell=True, check=True, capture_output=True, cwd=tmp_path, env=environment)
    short = {"duration": 300, "warmup": 30, "policy": "epidemic", "rsus": "auto:2", "report": False}
    results = sumo_v2x.run(tmp_path / "city.sumocfg", out=tmp_path / "out", **short)
    assert (results.bundles.status == "delivered").any()
