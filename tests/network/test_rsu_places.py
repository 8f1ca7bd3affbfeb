"""RSUs given by a place rather than by a junction's id."""

from itertools import pairwise

import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.network import rsus
from sumo_v2x.network.cells import cell_graph
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.traffic.sumo.pois import locate
from tests.support.straight_road import make_net, straight_road

pytestmark = pytest.mark.slow


def junctions(net_file, text):
    (net_file.parent / "rsus").write_text(text)
    return [" ".join(rsu.junctions) for rsu in rsus.from_file(RoadNet(net_file), net_file.parent / "rsus", locate)]


def pois(*places):
    listed = "".join(f'<poi id="RSU {number}" {place}/>' for number, place in enumerate(places))
    return f"<additional>{listed}</additional>"


def test_a_poi_on_a_lane_stands_where_sumo_puts_it(tmp_path):
    nodes = {"A": (0, 0), "B": (500, 0), "C": (1000, 0), "D": (1500, 0), "N": (1000, 300)}
    net = make_net(tmp_path, nodes, {"AB": 'length="50"', "BC": "", "CD": "", "CN": ""})
    places = ('lane="AB_0" pos="48"', 'lane="BC_0" pos="-10"', 'lane="CD_0" pos="5" posLat="290"')
    assert junctions(net, pois(*places, 'lane="CD_0" pos="9000" friendlyPos="true"')) == ["B", "C", "N", "D"]


@pytest.mark.parametrize("projection", ["--simple-projection", "--proj.utm"])
def test_degrees_are_projected_as_sumo_does(tmp_path, projection):
    nodes = {"A": (13.40, 52.5), "B": (13.41, 52.5), "C": (13.42, 52.5)}
    net = make_net(tmp_path, nodes, {"AB": "", "BC": ""}, projection)
    assert junctions(net, "lon,lat\n13.42,52.5\n13.41,52.5001") == ["C", "B"]
    assert junctions(net, pois('lon="13.42" lat="52.5"', 'lon="13.4" lat="52.5"')) == ["C", "A"]
    with pytest.raises(InputError, match="lon and lat"):  # SUMO takes x and y as metres, whatever `geo` says
        junctions(net, pois('x="13.42" y="52.5" geo="true"', 'x="13.4" y="52.5" geo="true"'))


@pytest.mark.parametrize(("place", "message"), [('lane="zz_0" pos="1"', "'zz_0'.*not known"), ("", "must be specif")])
def test_a_poi_that_sumo_cannot_place_is_explained(tmp_path, place, message):
    with pytest.raises(InputError, match=message):
        junctions(straight_road(tmp_path), pois('x="0" y="0"', place))


def highway(folder, median_m=25, stagger_m=0):
    nodes = {f"s{i}": (1000 * i, 0) for i in range(5)} | {f"n{i}": (1000 * i + stagger_m, median_m) for i in range(5)}
    roads = [*pairwise(f"s{i}" for i in range(5)), *pairwise(f"n{i}" for i in range(4, -1, -1))]
    return make_net(folder, nodes, dict.fromkeys(roads, ""))


@pytest.mark.parametrize(("first_m", "radius_m"), [(1000, 125), (1500, 125), (1500, 300)])
def test_rsus_in_the_median_hear_both_carriageways(tmp_path, monkeypatch, first_m, radius_m):
    monkeypatch.setattr("sumo_v2x.api.calibrating._draw", lambda *_: None)
    ends = (("s0s1", "s3s4"), ("n4n3", "n1n0"))
    flows = "".join(f'<flow id="{a}" from="{a}" to="{b}" end="900" period="10"/>' for a, b in ends)
    (tmp_path / "rou.xml").write_text(f'<routes><vType id="DEFAULT_VEHTYPE" sigma="0" speedDev="0"/>{flows}</routes>')
    config, table = tmp_path / "road.sumocfg", tmp_path / "rsus.csv"
    config.write_text(f'<c><net-file value="{highway(tmp_path)}"/><route-files value="rou.xml"/></c>')
    table.write_text("rsu,x,y\n" + "".join(f"r{n},{first_m + 1000 * n},10\n" for n in range(3)))
    options = {"duration": 900, "cell_radius": radius_m, "report": False}
    rates = sumo_v2x.calibrate(config, rsus=str(table), out=tmp_path / "out", **options).rates
    assert list(rates.rate_per_s) == pytest.approx([0.1] * 4, rel=0.02)
    assert set(rates.exits) == {1}  # nobody can turn off across the median
    assert list(rates.dwell_s / (rates.dwell_s + rates.gap_s)) == pytest.approx([2 * radius_m / 1000] * 4, rel=0.02)
    net = RoadNet(tmp_path / highway(tmp_path))
    assert rsus.from_file(net, tmp_path / "out" / "rsus.csv", locate) == rsus.from_file(net, table, locate)


def read(net, text):
    (net.path.parent / "rsus").write_text(text)
    return rsus.from_file(net, net.path.parent / "rsus", locate)


@pytest.mark.parametrize(
    ("median_m", "y", "roads"), [(25, -20, ["n2n1", "s1s2"]), (140, 70, ["n2n1", "s1s2"]), (100, 0, ["s1s2"])]
)
def test_which_roads_a_roadside_rsu_hears(tmp_path, median_m, y, roads):
    net = RoadNet(highway(tmp_path, median_m))
    (rsu,) = read(net, f"x,y\n1300,{y}")
    assert dict(rsu.beside) == pytest.approx({road: 300 if road == "s1s2" else 700 for road in roads}, abs=1)
    assert bool(rsus.rsu_caveats(net, cell_graph(net, [rsu]))) == (y == 70)


def test_rsus_beside_one_road_are_linked_in_driving_order(tmp_path):
    net = RoadNet(highway(tmp_path, median_m=300))
    paths = cell_graph(net, read(net, "rsu,junctions,x,y\nc,,1700,0\nb,None,1050,0\na,s1,,\nd,,2500,0")).paths
    lengths_m = {link: path.length_m for link, path in paths.items()}
    assert lengths_m == pytest.approx({("a", "b"): 50, ("b", "c"): 650, ("c", "d"): 800}, abs=1)
    assert paths["b", "c"].roads == ("s1s2",) and paths["c", "d"].roads == ("s1s2", "s2s3")
    with pytest.raises(InputError, match="same point"):
        read(net, "rsu,x,y\na,1500,0\nb,1500,-9")


@pytest.mark.parametrize(
    ("median_m", "stagger_m", "points", "expected"),
    [
        (25, 80, "1000,-15\n2000,40", ["n1 s1", "n2 s2"]),
        (140, 0, "1000,60\n2000,80", ["n1 s1", "n2 s2"]),
        (100, 0, "1000,0\n2000,95", ["s1", "n2"]),  # two one-way streets
        (25, 0, "1000,0\n1000,25", ["s1", "n1"]),  # an RSU for each
        (25, 500, "1000,10\n2000,10", ["s1", "s2"]),
    ],
)
def test_which_carriageways_an_rsu_hears(tmp_path, median_m, stagger_m, points, expected):
    net_file = highway(tmp_path, median_m, stagger_m)
    assert junctions(net_file, f"x,y\n{points}") == expected
    net = RoadNet(net_file)
    assert bool(rsus.one_way_caveats(net, rsus.from_file(net, tmp_path / "rsus", locate))) == (stagger_m == 500)


def test_a_junction_id_means_that_junction_and_the_missed_direction_is_said(tmp_path):
    net = RoadNet(highway(tmp_path))
    (caveat,) = rsus.one_way_caveats(net, rsus.from_ids(net, ["s1", "s2", "n2"]))
    assert "one direction of a divided road: s1." in caveat.text


def test_a_crossing_of_two_divided_roads_is_one_rsu(tmp_path):
    nodes = {"a": (300, 300), "b": (330, 300), "c": (330, 330), "d": (300, 330), "w": (0, 300), "e": (600, 300)}
    nodes |= {"W": (0, 330), "E": (600, 330), "s": (330, 0), "n": (330, 600), "S": (300, 0), "N": (300, 600)}
    roads = [road for street in ("wabe", "EcdW", "sbcn", "NdaS") for road in pairwise(street)]
    assert junctions(make_net(tmp_path, nodes, dict.fromkeys(roads, "")), "x,y\n310,310\n0,310") == ["a b c d", "W w"]
