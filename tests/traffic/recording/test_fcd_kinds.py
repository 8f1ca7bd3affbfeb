"""FCD of the less usual ways of running SUMO, on a straight road with a car every 10 s at 10 m/s."""

import pandas as pd
import pytest

import sumo_v2x
from sumo_v2x.base.errors import InputError
from sumo_v2x.traffic.recording.format import Recording
from tests.support.cities import CAR, sumo_tool

pytestmark = pytest.mark.slow
EAST = ["SA", "AB", "BC", "CT"]
FLOW = '<flow id="f" route="r" begin="0" end="400" period="10" departSpeed="max"/>'
NO_LANES = ("--fcd-output.attributes", "x,y,z,angle,speed")


def make_net(folder, nodes, edges, *options):
    (folder / "n.nod.xml").write_text(f"<nodes>{nodes}</nodes>")
    (folder / "n.edg.xml").write_text(f"<edges>{edges}</edges>")
    files = ("-n", folder / "n.nod.xml", "-e", folder / "n.edg.xml", "-o", folder / "n.net.xml")
    sumo_tool("netconvert", *files, "--default.speed", 10, *options)


def make_line(folder, *options, x=0, dx=500, y=0):
    nodes = "".join(f'<node id="{name}" x="{x + place * dx}" y="{y}"/>' for place, name in enumerate("SABCT"))
    roads = [*EAST, *(road[::-1] for road in EAST)]
    make_net(folder, nodes, "".join(f'<edge id="{a}{b}" from="{a}" to="{b}"/>' for a, b in roads), *options)


def simulate(folder, *options, demand=FLOW, route=EAST, name="fcd.xml", end=700):
    (folder / "n.rou.xml").write_text(f'<routes>{CAR}<route id="r" edges="{" ".join(route)}"/>{demand}</routes>')
    files = ("-n", folder / "n.net.xml", "-r", folder / "n.rou.xml", "--fcd-output", folder / name)
    sumo_tool("sumo", *files, "--end", end, *options)
    return folder / name


def imported(path):
    return Recording(sumo_v2x.record(fcd=path, net=path.with_name("n.net.xml"), out=path.with_name("kept"), force=True))


def changes_of(recording):
    return pd.read_parquet(recording.path / "changes")


def assert_true_rates(recording):
    options = {"rsus": "A,B,C", "warmup": 200, "duration": 400, "report": False}
    rates = sumo_v2x.calibrate(recording.path, out=recording.path.with_name("rates"), **options).rates
    used = rates[rates["count"] > 0]
    assert list(zip(used.rsu, used.next_rsu, strict=True)) == [("A", "B"), ("B", "C")]
    assert used.rate_per_s.tolist() == pytest.approx([0.1, 0.1])
    assert [*used.dwell_s, *used.gap_s] == pytest.approx([25] * 4, abs=0.3)


def reuse_ids(path, ids):
    rows = pd.read_csv(path, sep=";", dtype=str)
    rows["vehicle_id"] = rows.vehicle_id.map(lambda name: f"v{int(name[2:]) % ids}", na_action="ignore")
    rows.to_csv(path, sep=";", index=False)
    return path


@pytest.mark.parametrize("options", [(), NO_LANES, ("--device.fcd.period", 5)])
@pytest.mark.parametrize("ids", [20, 21, 25, 39])  # a trip takes 200 s, so 20 are used again at once
def test_an_id_that_is_used_again_begins_a_new_trip(tmp_path, options, ids):
    make_line(tmp_path)
    recording = imported(reuse_ids(simulate(tmp_path, *options, name="fcd.csv"), ids))
    changes = changes_of(recording)
    assert set(changes.kind) == {"departed", "arrived"}
    assert list(map(list, changes.route.dropna())) == [EAST] * 40
    assert_true_rates(recording)


def test_a_bus_that_ends_at_a_stop_and_sets_off_anew_was_not_teleported(tmp_path):
    make_line(tmp_path)
    stop = '<stop edge="CT" duration="30"/>'
    demand = f'<flow id="f" route="r" begin="0" end="600" period="300" departSpeed="max">{stop}</flow>'
    changes = changes_of(imported(reuse_ids(simulate(tmp_path, demand=demand, name="fcd.csv"), 1)))
    assert changes.kind.tolist() == ["departed", "arrived"] * 2


@pytest.mark.parametrize("name", ["fcd.xml", "fcd.csv"])
def test_a_teleport_stays_one_trip(tmp_path, name):
    make_line(tmp_path)
    demand = '<vType id="long" length="490"/>'
    for number, road in enumerate(["AB", "BC"]):
        stop = f'<route edges="{road}"/><stop edge="{road}" duration="600"/>'
        demand += f'<vehicle id="block{number}" type="long" depart="0" departPos="stop">{stop}</vehicle>'
    demand += '<vehicle id="v" route="r" depart="0"/>'
    changes = changes_of(imported(simulate(tmp_path, "--time-to-teleport", 20, demand=demand, name=name)))
    assert changes[changes.vehicle == "v"].kind.tolist() == [
        "departed",
        "teleport_started",
        "teleport_ended",
        "arrived",
    ]


@pytest.mark.parametrize("name", ["fcd.xml", "fcd.csv"])
def test_mesoscopic_positions_are_interpolated_between_their_leaps(tmp_path, name):
    make_line(tmp_path)
    recording = imported(simulate(tmp_path, "--mesosim", name=name))
    assert_true_rates(recording)
    options = {"rsus": "A,C", "source": "A", "destination": "C", "range": 60, "size": 1, "policy": "epidemic"}
    bundles = sumo_v2x.run(
        recording.path, warmup=60, duration=400, report=False, out=tmp_path / "run", **options
    ).bundles
    assert bundles.latency_s.notna().sum() >= 10


@pytest.mark.parametrize("name", ["fcd.xml", "fcd.csv"])
@pytest.mark.parametrize("options", [("--device.fcd.period", 5), ("--fcd-output.attributes", "x,y")])
def test_mesoscopic_positions_whose_leaps_cannot_be_placed_are_refused(tmp_path, name, options):
    make_line(tmp_path)
    with pytest.raises(InputError, match="--meso-interpolate-pos"):
        imported(simulate(tmp_path, "--mesosim", *options, name=name))


@pytest.mark.parametrize(("name", "options"), [("fcd.xml", ()), ("fcd.csv", ()), ("fcd.csv", NO_LANES)])
def test_positions_in_utm_are_found(tmp_path, name, options):
    make_line(tmp_path, "--proj.utm", x=13.4, dx=0.007365, y=52.5)
    assert_true_rates(imported(simulate(tmp_path, "--fcd-output.utm", *options, name=name)))


@pytest.mark.parametrize("param", ['key="device.fcd.probability" value="0.3"', 'key="has.fcd.device" value="false"'])
def test_a_type_that_thins_the_file_is_named(tmp_path, param):
    make_line(tmp_path)
    demand = f'<vType id="shy"><param {param}/></vType>{FLOW}<flow id="g" type="shy" route="r" end="99" period="9"/>'
    path = simulate(tmp_path, demand=demand, end=100)
    [said] = [caveat for caveat in imported(path).caveats if "share" in caveat]
    assert "for the vType 'shy', so it holds a share of the traffic" in said
    (tmp_path / "n.rou.xml").unlink()
    [said] = [caveat for caveat in imported(path).caveats if "share" in caveat]
    assert "route files were not found" in said


@pytest.mark.parametrize("route", [["top1", "top2"], ["low1", "low2"]])
def test_height_tells_a_tunnel_from_the_road_above(tmp_path, route):
    levels = {"top": 0, "low": -8}
    nodes = [f'<node id="{level}{n}" x="{300 * n}" y="0" z="{z}"/>' for level, z in levels.items() for n in range(3)]
    edges = [f'<edge id="{level}{n}" from="{level}{n - 1}" to="{level}{n}"/>' for level in levels for n in (1, 2)]
    make_net(tmp_path, "".join(nodes), "".join(edges))
    routes = changes_of(imported(simulate(tmp_path, *NO_LANES, route=route))).route.dropna()
    assert list(map(list, routes)) == [route] * 40


def test_by_default_a_run_ends_with_the_traffic(tmp_path):
    make_line(tmp_path)
    demand = '<vehicle id="v" route="r" depart="15" departSpeed="max"/>'
    recording = imported(simulate(tmp_path, demand=demand, end=86400))
    assert len(recording.manifest.last_steps) == 1
    options = {"rsus": "A,B,C", "warmup": 0, "report": False}
    assert sumo_v2x.calibrate(recording.path, out=tmp_path / "a", **options).summary["settings"]["duration"] == 216
    assert (
        sumo_v2x.calibrate(recording.path, duration=500, out=tmp_path / "b", **options).rates.rate_per_s.max() == 0.002
    )
