"""Reading SUMO's polygon files."""

import gzip

import numpy as np
import pytest

from sumo_v2x import InputError
from sumo_v2x.network.buildings import named_buildings, save_buildings, scenario_buildings
from sumo_v2x.network.roads import RoadNet
from tests.support.cities import sumo_tool
from tests.support.straight_road import make_net, straight_road

HOUSE = "100,10 120,10 120,30 100,30"
CORNERS = [(13.405, 52.5002), (13.4053, 52.5002), (13.4053, 52.5004), (13.405, 52.5004)]
IN_DEGREES = " ".join(f"{lon},{lat}" for lon, lat in CORNERS)


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    return RoadNet(straight_road(tmp_path_factory.mktemp("road")))


@pytest.fixture(scope="module")
def globe(tmp_path_factory):
    nodes = {"a": (13.40, 52.5), "b": (13.41, 52.5)}
    return RoadNet(make_net(tmp_path_factory.mktemp("globe"), nodes, {"ab": ""}, "--proj.utm"))


def poly(kind="building", shape=HOUSE, more=""):
    return f'<poly id="p" type="{kind}" shape="{shape}" {more}/>'


def written(folder, *elements, name="city.poly.xml"):
    (folder / name).write_text(f"<additional>{''.join(elements)}</additional>")
    return folder / name


def from_osm(folder, net, *options):
    """A house, a park and a car park, made into polygons as OSM Web Wizard does."""
    nodes = "".join(f'<node id="{n}" lon="{lon}" lat="{lat}"/>' for n, (lon, lat) in enumerate(CORNERS, 1))
    ring = "".join(f'<nd ref="{n}"/>' for n in (1, 2, 3, 4, 1))
    tags = (("building", "house"), ("leisure", "park"), ("amenity", "parking"))
    ways = "".join(f'<way id="{n}">{ring}<tag k="{k}" v="{v}"/></way>' for n, (k, v) in enumerate(tags, 10))
    (folder / "map.osm").write_text(f"<osm>{nodes}{ways}</osm>")
    files = ("--osm-files", folder / "map.osm", "-n", net.path, "-o", folder / "osm.poly.xml.gz")
    sumo_tool("polyconvert", *files, "--osm.keep-full-type", *options)
    return folder / "osm.poly.xml.gz"


@pytest.mark.parametrize(
    ("kind", "in_scenario", "when_named"),
    [
        *((kind, 1, 1) for kind in ("building", "building.yes", "Building", "building:part")),
        *((kind, 0, 1) for kind in ("", "unknown")),
        *((kind, 0, 0) for kind in ("park", "water", "landuse.residential", "amenity.parking", "building.no")),
    ],
)
def test_which_types_block(net, tmp_path, kind, in_scenario, when_named):
    path = written(tmp_path, poly(kind), '<poi id="q" type="building" x="0" y="0"/>')
    assert (len(scenario_buildings([path], net)), len(named_buildings(path, net))) == (in_scenario, when_named)


def test_among_typed_buildings_an_unknown_area_is_none(net, tmp_path):
    assert len(named_buildings(written(tmp_path, poly(), poly("unknown")), net)) == 1


def test_degrees_give_the_outline_that_polyconvert_gives_in_metres(globe, tmp_path):
    (in_metres,) = scenario_buildings([from_osm(tmp_path, globe)], globe)
    assert np.ptp(in_metres, axis=0) == pytest.approx([21, 23], abs=1)
    (by_sumo,) = named_buildings(from_osm(tmp_path, globe, "--proj.plain-geo", "--precision.geo", 8), globe)
    assert by_sumo == pytest.approx(in_metres, abs=0.02)
    for more in ('geo="true"', ""):
        (by_hand,) = named_buildings(written(tmp_path, poly(shape=IN_DEGREES, more=more)), globe)
        assert by_hand == pytest.approx(in_metres[:4], abs=0.02)


def test_a_file_for_another_cut_of_the_map_is_moved_and_a_saved_copy_is_the_same(globe, tmp_path):
    larger = RoadNet(make_net(tmp_path, {"a": (13.397, 52.499), "b": (13.41, 52.5)}, {"ab": ""}, "--proj.utm"))
    files = [from_osm(tmp_path, larger), written(tmp_path, poly(shape=IN_DEGREES, more='geo="1"'), poly("water"))]
    moved, in_degrees = scenario_buildings(files, globe)
    assert moved[:4] == pytest.approx(in_degrees, abs=0.02)
    assert save_buildings(files, tmp_path / "kept.gz")
    kept = scenario_buildings([tmp_path / "kept.gz"], globe)
    assert [outline.tolist() for outline in kept] == [moved.tolist(), in_degrees.tolist()]


def test_nothing_is_saved_of_a_scenario_without_buildings(tmp_path):
    assert not save_buildings([written(tmp_path, poly("park"))], tmp_path / "kept.gz")
    assert not (tmp_path / "kept.gz").exists()


def test_heights_includes_packing_and_stray_lines(net, tmp_path):
    inner = written(
        tmp_path,
        poly(shape="0,9,5 9,9,5 9,20,5"),
        poly(shape="0,0 5,5"),
        '<include href="city.poly.xml"/>',
        name="inner",
    )
    inner.write_bytes(gzip.compress(inner.read_bytes()))
    (outline,) = named_buildings(written(tmp_path, '<include href="inner"/>'), net)
    assert outline.tolist() == [[0, 9], [9, 9], [9, 20]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "no such file"),
        ("x,y\n1,2", "not XML"),
        ("<osm/>", "polyconvert --osm-files"),
        ("<net/>", "this is a network"),
        ("<additional/>", "no <poly>"),
        (poly(shape="1;2 3;4"), "poly 'p': its shape"),
        (poly(shape="1,2 3,4 nan,5"), "poly 'p': its shape"),
        (poly(shape=IN_DEGREES), "no geographic projection"),
        (poly(shape="500000,5800000 500020,5800000 500020,5800020"), "off the map, the first at x 500000"),
    ],
)
def test_a_wrong_file_is_explained(net, tmp_path, content, message):
    if content:
        (tmp_path / "given").write_text(content)
    with pytest.raises(InputError, match=message):
        named_buildings(tmp_path / "given", net)


@pytest.mark.parametrize("shape", ["52.5,13.4 52.5,13.4003 52.5003,13.4", "13.4,152.5 13.4,152.5003 13.4003,152.5"])
def test_swapped_or_impossible_degrees_are_off_the_map(globe, tmp_path, shape):
    with pytest.raises(InputError, match="off the map"):
        named_buildings(written(tmp_path, poly(shape=shape, more='geo="1"')), globe)
