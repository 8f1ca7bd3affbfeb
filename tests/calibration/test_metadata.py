"""With --write-metadata, SUMO lists its options in an element, and not in a comment."""

import pytest

import sumo_v2x
from sumo_v2x.base.files.xml import run_options
from tests.support.cities import sumo_tool
from tests.support.straight_road import cars, scenario, straight_road

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=[(), ("--write-metadata",)], ids=["comment", "element"])
def folder(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs")
    road = scenario(folder, straight_road(folder), cars(1800))
    outputs = [
        part for kind in ("vehroute", "fcd", "edgedata") for part in (f"--{kind}-output", folder / f"{kind}.xml")
    ]
    details = ("--vehroute-output.exit-times", "--vehroute-output.write-unfinished")
    sumo_tool("sumo", "-c", road, "-b", 600, "-e", 1800, *request.param, *outputs, *details)
    return folder


@pytest.mark.parametrize("kind", ["vehroute", "fcd", "edgedata"])
def test_the_options_are_read(folder, kind):
    options = run_options(folder / f"{kind}.xml")
    assert (options["begin"], options["end"]) == ("600", "1800")


def test_a_car_every_ten_seconds_gives_a_tenth(folder):
    given = {"rsus": "A,B,C", "vehroutes": folder / "vehroute.xml", "out": folder / "out", "report": False}
    rates = sumo_v2x.calibrate(folder / "road.sumocfg", **given).rates
    assert list(rates.rate_per_s) == pytest.approx([0.1, 0.1])
