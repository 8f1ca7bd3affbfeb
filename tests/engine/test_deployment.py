"""Where RSUs stand, what they see, and what is chosen for the user."""

import subprocess
import sys
from itertools import pairwise

import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.engine.deployment import deploy
from sumo_v2x.engine.scenario import prepare
from sumo_v2x.engine.settings import load
from sumo_v2x.network.placement import RouteSample
from sumo_v2x.network.roads import RoadNet
from tests.support.straight_road import cars, make_net, scenario, straight_road

ONE_CAR = '<vehicle id="v" type="car" route="r" depart="10" departSpeed="max"/>'
WITH_SIGHT = {"range": "320,170"}


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    return straight_road(tmp_path_factory.mktemp("road"))


def table(folder, text):
    (folder / "given.csv").write_text(text)
    return str(folder / "given.csv")


def house(west, south, east, north, kind="building"):
    shape = f"{west},{south} {east},{south} {east},{north} {west},{north}"
    return f'<poly id="{kind}{west}/{south}" type="{kind}" shape="{shape}"/>'


def deployed(net_file, routes=None, **settings):
    """Without routes to choose by, it has no ends."""
    sample = RouteSample({tuple(route.split()): 60 for route in routes or ()}, 600)
    return deploy(load(scenario=net_file, **settings), RoadNet(net_file), lambda: sample, with_flows=bool(routes))


def kinds(deployment):
    return [remark.kind for remark in deployment.caveats]


@pytest.mark.slow
def test_in_range_a_point_stays_where_it_is_also_in_the_runs_own_table(road, tmp_path):
    config, rsus = scenario(tmp_path, road, ONE_CAR, end_s=250), table(tmp_path, "rsu,x,y\nw,400,-5\ne,1620,-5")
    options = {"source": "w", "destination": "e", "range": 50, "warmup": 0, "interval": 1000, "size": 1}
    for out in (tmp_path / "first", tmp_path / "again"):
        results = sumo_v2x.run(config, rsus=rsus, policy="epidemic", out=out, report=False, **options)
        # The car's front is at 5 m after 11 s, and within range of e from 1,570 m.
        assert list(results.bundles.latency_s) == pytest.approx([11 + 1565 / 10], abs=0.2)
        rsus = str(out / "rsus.csv")


@pytest.mark.parametrize(("settings", "expected"), [({}, (500, 0)), ({"range": 50}, (400, -5))])
@pytest.mark.parametrize("text", ["rsu,x,y\nw,400,-5\ne,1620,-5", "rsu,junctions,x,y\nw,A,400,-5\ne,C,,"])
def test_a_point_has_the_same_cell_with_any_radio(road, tmp_path, text, settings, expected):
    _, west = deployed(road, rsus=table(tmp_path, text), **settings).cells.rsus
    assert (west.junctions, west.position) == (("A",), expected)


def test_in_range_several_points_may_be_near_one_junction(road, tmp_path):
    rsus = table(tmp_path, "rsu,x,y\na,400,-5\nb,520,-5\nc,600,-5")
    found = [(rsu.junctions, rsu.position[0]) for rsu in deployed(road, rsus=rsus, range=50).cells.rsus]
    assert found == [((), 400), (("A",), 520), ((), 600)]
    with pytest.raises(InputError, match="same crossing"):
        deployed(road, rsus=rsus)


def test_a_point_far_from_its_named_junction_is_not_believed(road, tmp_path, caplog):
    rsus = table(tmp_path, "rsu,junctions,x,y\na,A,13.4,52.5\nc,C,,")
    assert deployed(road, rsus=rsus, range=50).cells.rsus[0].position == (500, 0)
    assert "far from its junctions" in caplog.text


@pytest.mark.parametrize(("x", "radius_m", "said"), [(1440, 125, True), (1440, 30, False), (1260, 125, False)])
def test_an_rsu_that_cuts_anothers_cell_is_named(road, tmp_path, x, radius_m, said):
    rsus = table(tmp_path, f"rsu,junctions,x,y\nA,A,,\nC,C,,\nX,none,{x},0")
    remarks = deployed(road, rsus=rsus, cell_radius=radius_m).caveats
    assert [(each.kind, "C and X (60 m apart)" in each.text) for each in remarks] == [("cut_cell", True)] * said


def test_automatic_rsus_hear_both_carriageways_or_stand_elsewhere(tmp_path):
    """The other carriageway has a junction opposite s0, s2 and s4 only."""
    nodes = {f"s{n}": (1000 * n, 0) for n in range(5)} | {"n0": (0, 40), "n2": (2060, 40), "n4": (4000, 40)}
    roads = [*pairwise(f"s{n}" for n in range(5)), ("n4", "n2"), ("n2", "n0")]
    net, routes = make_net(tmp_path, nodes, dict.fromkeys(roads, "")), ["s0s1 s1s2 s2s3 s3s4", "s1s2 s2s3", "n4n2 n2n0"]
    three = deployed(net, routes, rsus="auto:3")
    assert sorted(rsu.junctions for rsu in three.cells.rsus) == [("n0", "s0"), ("n2", "s2"), ("n4", "s4")]
    assert kinds(three) == []
    assert kinds(deployed(net, routes, rsus="auto:4")) == ["one_carriageway"]  # there is no fourth such place
    assert deployed(net, routes).cells == three.cells


def test_a_small_city_gets_only_as_many_rsus_as_fit_and_its_stored_setting_repeats_them(tmp_path):
    net = make_net(
        tmp_path, {name: (100 * n, 0) for n, name in enumerate("abcdefg")}, dict.fromkeys(pairwise("abcdefg"), "")
    )
    usual = deployed(net, ["ab bc cd de ef fg"])
    assert (usual.cells.names, kinds(usual)) == (("a", "d", "g"), [])
    assert deployed(net, ["ab bc cd de ef fg"], rsus=usual.settings.rsus).cells == usual.cells


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, "ad"),
        ({"range": 100}, "ad"),
        ({"range": 260}, "ae"),
        ({"radio": "80211p"}, "ae"),
        ({"range": "500,260"}, "ae"),  # e is round a corner
        ({"range": "500,260", "buildings": "none"}, "ad"),  # no pair needs a vehicle
    ],
)
def test_automatic_ends_need_a_vehicle_where_any_do(tmp_path, settings, expected):
    nodes = {"a": (0, 0), "b": (250, 0), "c": (500, 0), "d": (750, 0), "x": (0, 200), "e": (-400, 200)}
    net = make_net(tmp_path, nodes, dict.fromkeys(("ab", "bc", "cd", "ax", "xe"), ""))
    chosen = deployed(net, ["ab bc cd", "ax xe"], rsus="a,b,c,d,e", **settings).settings
    assert chosen.source + chosen.destination == expected


def test_automatic_ends_do_not_count_on_vehicles_passing_the_start_of_a_long_first_road(road):
    assert deployed(road, ["SA AB BC"], rsus="S,A,B,C").settings.source == "A"


@pytest.mark.parametrize("x", [250, 420])  # beside the road, and with its cell at a junction
@pytest.mark.parametrize("back_m", [12, 15, 40, 90])
def test_an_rsu_beside_a_road_sees_that_road(road, tmp_path, x, back_m):
    sight = deployed(road, rsus=table(tmp_path, f"x,y\n{x},-{back_m}\n1750,0"), **WITH_SIGHT).sight
    assert all(sight.sees((x, -back_m), (along, -1.6)) for along in range(0, 900, 7))
    assert not sight.sees((x, -back_m), (x, -back_m - 150)) and not sight.sees((1200, -1.6), (1300, -30))


@pytest.mark.parametrize("y", [-14.5, -15, -15.5, -22])  # before a wall, on it, just inside, and on the roof
def test_an_rsu_on_a_terrace_sees_its_road_but_not_through_other_houses(road, tmp_path, y):
    terrace = "".join(house(west, -30, west + 20, -15) for west in range(0, 700, 20))
    config = scenario(tmp_path, road, "", terrace + house(230, 10, 270, 30))
    rsus = table(tmp_path, f"rsu,x,y\nw,250,{y}\ne,1750,0")
    sight = prepare(load(scenario=config, rsus=rsus, source="w", destination="e", **WITH_SIGHT)).sight
    assert all(sight.sees((250, y), (along, -1.6)) for along in range(0, 900, 7))
    assert not sight.sees((250, y), (250, 100)) and not sight.sees((250, y), (400, -60))


@pytest.mark.parametrize(
    ("polygons", "buildings", "kind", "sees"),
    [
        (house(600, -60, 650, -30), None, "buildings", [False, True]),
        (house(600, -60, 650, -30), "streets", "streets", [False, False]),
        (house(600, -60, 650, -30), "none", "none", [True, True]),
        (house(600, -60, 650, -30, "water"), None, "streets", [False, False]),
        (house(600, -60, 650, -30, "water"), "add.xml", "none", [True, True]),
        (house(600, -60, 650, -30, ""), "add.xml", "buildings", [False, True]),
    ],
)
def test_what_blocks_sight_and_the_run_says_which(road, tmp_path, monkeypatch, polygons, buildings, kind, sees):
    monkeypatch.chdir(tmp_path)
    ends = {"rsus": "A,C", "source": "A", "destination": "C"}
    made = prepare(load(scenario=scenario(tmp_path, road, "", polygons), buildings=buildings, **ends, **WITH_SIGHT))
    assert [made.sight.sees((500, 0), (750, y)) for y in (-90, 90)] == sees
    assert made.sight_facts() == {"kind": kind, "buildings": int(kind == "buildings")}
    assert kinds(made) == ["no_buildings"] * (buildings == "add.xml" and kind == "none")
    assert made.settings.buildings == (str(tmp_path / buildings) if buildings == "add.xml" else buildings)


def test_a_wrong_file_of_buildings_is_refused_before_the_traffic_runs(road):
    with pytest.raises(InputError, match="this is a network"):
        deployed(road, rsus="A,C", buildings=road, **WITH_SIGHT)


def test_deployments_that_differ_only_in_their_radio_share_one_picture(road):
    net = RoadNet(road)
    made = [deploy(load(scenario=road, rsus="A,C", range=(m, 100)), net, list, False) for m in (200, 300, 100)]
    assert made[0].sight is made[1].sight is not None and made[2].sight is None


@pytest.mark.slow
def test_a_run_with_mean_links_reads_no_buildings(road, tmp_path):
    config = scenario(tmp_path, road, cars(100), house(600, -60, 650, -30), end_s=50)
    options = f"rsus='A,C', source='A', destination='C', warmup=0, report=False, out={str(tmp_path / 'out')!r}"
    program = f"import sumo_v2x, sys; sumo_v2x.run({str(config)!r}, {options}); print('shapely' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.split()[-1] == "False" and "Sight" not in done.stderr


@pytest.mark.parametrize(
    ("north_m", "z", "settings", "said"),
    [(0, -80, {"range": 50}, True), (0, -80, {}, False), (0, 6, {"range": 50}, False), (300, 80, {"range": 50}, False)],
)
def test_roads_far_above_one_another_get_a_remark_where_distance_counts(tmp_path, north_m, z, settings, said):
    nodes = {"a": (0, 0), "b": (600, 0), "c": (0, north_m), "d": (600, f'{north_m}" z="{z}')}
    net = make_net(tmp_path, nodes | {"c": (0, f'{north_m}" z="{z}')}, {"ab": "", "cd": ""})
    assert kinds(deployed(net, rsus="a,b", **settings)) == ["height"] * said


def test_a_stray_height_is_no_bridge(tmp_path):
    nodes = {"a": (0, 0), "b": (600, 0), "c": (0, 5), "d": (600, 5)}
    net = make_net(tmp_path, nodes, {"ab": "", "cd": 'shape="0,5,0 280,5,0 300,5,218 320,5,0 600,5,0"'})
    assert kinds(deployed(net, rsus="a,b", range=50)) == []


@pytest.mark.slow
def test_a_building_delays_delivery_alike_in_a_run_its_recording_and_a_sweep(road, tmp_path):
    """A house hides the road from e. The car is within 170 m of e from x = 1,591, and within 320 m from 1,436."""
    config = scenario(tmp_path, road, ONE_CAR, house(1400, -50, 1700, -4), end_s=250)
    options = {"rsus": table(tmp_path, "rsu,x,y\nw,250,0\ne,1750,-60"), "source": "w", "destination": "e"}
    options |= {"warmup": 0, "interval": 1000, "size": 1, "policy": "epidemic", **WITH_SIGHT}
    hidden_s, open_s = (11 + (x - 5) / 10 for x in (1591, 1436))
    sumo_v2x.record(config, out=tmp_path / "kept")
    for source in (config, tmp_path / "kept"):
        results = sumo_v2x.run(source, out=tmp_path / "out", force=True, report=False, **options)
        assert list(results.bundles.latency_s) == pytest.approx([hidden_s], abs=0.2)
        assert results.summary["sight"] == {"kind": "buildings", "buildings": 1}
    (tmp_path / "far.xml").write_text(f"<additional>{house(0, 50, 20, 70)}</additional>")
    lines = [f"{name} = {value!r}" for name, value in ({"scenario": "kept", "seeds": 1} | options).items()]
    (tmp_path / "sweep.toml").write_text("\n".join([*lines, "[grid]", "buildings = ['default', 'far.xml', 'none']"]))
    swept = sumo_v2x.sweep(tmp_path / "sweep.toml", out=tmp_path / "swept", workers=1)
    assert list(swept.results.latency_s) == pytest.approx([hidden_s, open_s, open_s], abs=0.2)
