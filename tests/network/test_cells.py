import codecs

import pytest

from sumo_v2x import InputError
from sumo_v2x.engine.rsu_setting import choose_rsus
from sumo_v2x.network import rsus
from sumo_v2x.network.backhaul import with_backhaul
from sumo_v2x.network.cells import Rsu, cell_graph
from sumo_v2x.network.itinerary import CellLayout
from sumo_v2x.network.placement import RouteSample, choose_route, place_rsus
from sumo_v2x.network.roads import RoadNet
from tests.support.cities import cli, make_city, sumo_tool


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    return RoadNet(make_city(tmp_path_factory.mktemp("grid"), "", "--no-internal-links").parent / "city.net.xml")


def test_the_grid_has_24_links_and_one_to_three_exits(net):
    cells = cell_graph(net, rsus.from_ids(net, list(net.junctions)))
    assert len(cells.paths) == 24 and {way.length_m for way in cells.paths.values()} == {250}
    assert [cells.exits[name] for name in ("A0", "A1", "B1")] == [1, 2, 3]


def test_no_link_leads_past_another_rsu(net):
    ways = cell_graph(net, rsus.from_ids(net, ["A0", "B0", "C0", "B2"])).paths
    assert ("A0", "C0") not in ways
    assert ways["B0", "B2"].roads == ("B0B1", "B1B2")


def test_junctions_of_one_rsu_make_one_cell(net):
    way = CellLayout(net, [rsus.at_junctions(net, "wide", ["B0", "B1"])]).itinerary(("A0B0", "B0B1", "B1C1"))
    assert (way.cells, list(way.bounds_m)) == (["wide"], [125, 625])


@pytest.mark.parametrize(
    "content",
    [
        b"rsu,junction\n007,A0\nMain St,B1\n",
        codecs.BOM_UTF16_LE + "RSUs\r\n\r\nID;X;Y\r\n007;3,5;0\r\nMain St;240,5;260\r\n".encode("utf-16-le"),
        b'<additional><poi id="007" x="1" y="2"/><poi id="Main St" lane="A1B1_0" pos="230"/></additional>',
    ],
)
def test_rsus_come_from_a_table_or_a_poi_file(net, tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    assert from_file(net, tmp_path / "file") == [Rsu("007", ("A0",), (0, 0)), Rsu("Main St", ("B1",), (250, 250))]


@pytest.mark.slow
def test_rsus_by_longitude_and_latitude(tmp_path):
    nodes = "".join(f'<node id="{name}" x="13.4{place}" y="52.5"/>' for place, name in enumerate("wme"))
    (tmp_path / "n.xml").write_text(f"<nodes>{nodes}</nodes>")
    (tmp_path / "e.xml").write_text('<edges><edge id="1" from="w" to="m"/><edge id="2" from="m" to="e"/></edges>')
    sumo_tool(
        "netconvert", "-n", tmp_path / "n.xml", "-e", tmp_path / "e.xml", "--proj.utm", "-o", tmp_path / "net.xml"
    )
    (tmp_path / "rsus.csv").write_text("Latitude,Longitude\n52.5001,13.4199\n52.5,13.4101\n")
    assert [rsu.name for rsu in from_file(RoadNet(tmp_path / "net.xml"), tmp_path / "rsus.csv")] == ["e", "m"]
    (tmp_path / "counts.csv").write_text("begin,end,edge,count\n0,600,2,60\n")
    done = cli("calibrate", "--net=net.xml", "--rsus=rsus.csv", "--counts=counts.csv", "--no-report", cwd=tmp_path)
    assert "m → e" in done.stdout  # the command loads the projection library in a way of its own


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("rsu\nA0\nb1\n", "row 3.*Did you mean 'B1'"),
        ("x,y\n0,0\n5000,0\n", "row 3.*4500 m away"),
        ("x,y\n0,0\n5,\n", "row 3.*no place"),
        ("rsu,junction\na,A0\nb,A0\n", "same crossing"),
        ("lon,lat\n13,52\n14,52\n", "no geographic projection"),
        ("rsu\nA0\n", "between 2 and"),
    ],
)
def test_a_bad_rsu_file_is_explained(net, tmp_path, content, message):
    (tmp_path / "rsus.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        from_file(net, tmp_path / "rsus.csv")


def from_file(net, path):
    return choose_rsus(str(path), net, None, 125)[0]


@pytest.mark.parametrize("given", ["A0,C2,auto:1", "A0; AUTO:1 C2", ("A0", "C2", "auto:1"), "{file},auto:1"])
def test_auto_adds_to_the_named_rsus(net, tmp_path, given):
    (tmp_path / "auto 1.csv").write_text("rsu\nA0\nC2")
    given = given.format(file=tmp_path / "auto 1.csv") if isinstance(given, str) else given
    # The busiest crossing, A2, shares no vehicle with the named ones.
    sample = RouteSample({("A0A1", "A1B1"): 5, ("B0B1", "B1C1", "C1C2"): 5, ("A2B2",): 50}, 600)
    chosen, stored = choose_rsus(given, net, lambda: sample, 125)
    assert [rsu.name for rsu in chosen] == ["A0", "C2", "B1"]
    assert choose_rsus(stored, net, lambda: sample, 125) == (chosen, stored)


@pytest.mark.parametrize("given", ["A0,auto:0", "auto:1", "A0,auto:x", "auto:2,auto:3"])
def test_a_bad_auto_is_explained(net, given):
    with pytest.raises(InputError, match=r"needs a number|twice"):
        choose_rsus(given, net, None, 125)


def test_backhaul_pairs_work_both_ways(net, tmp_path):
    cells, path = cell_graph(net, rsus.from_ids(net, ["A0", "C2"])), tmp_path / "pairs.csv"
    path.write_text("From;To\nA0;C2\n")
    assert with_backhaul(cells, str(path)).backhaul == {("A0", "C2"), ("C2", "A0")}
    path.write_text("rsu,next_rsu\nA0,C1\n")
    with pytest.raises(InputError, match=r"row 2.*Did you mean 'C2'"):
        with_backhaul(cells, str(path))


def test_rsus_go_where_the_traffic_is_and_the_ends_follow_it(net):
    sample = RouteSample({("A1B1", "B1C1", "C1C2"): 100, ("A0B0",): 99, ("B2B1",): 2}, 600)
    placed = place_rsus(net, sample, 4)
    assert {rsu.name for rsu in placed} == {"A1", "B1", "C1", "C2"}  # A0 and B0 are busy, but cut off
    assert choose_route(CellLayout(net, placed), sample, 300, None, None) == ("A1", "B1", "C1", "C2")
    assert choose_route(CellLayout(net, placed), sample, 300, "B1", None) == ("B1", "C1", "C2")
