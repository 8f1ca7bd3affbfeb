"""What plain SUMO reads, a run reads too. On the straight road, one car every 10 s gives each link λ = 0.1."""

import gzip
import logging
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import sumo_v2x
from sumo_v2x.studies.sweep.grid import read_grid
from sumo_v2x.studies.sweep.preparation import check_sumo_starts, prepare
from sumo_v2x.traffic.equipment import OLD_CLASSES, Equipment
from sumo_v2x.traffic.sumo.command import has_endless_flows
from sumo_v2x.traffic.sumo.config import SumoConfig
from sumo_v2x.traffic.sumo.pilot import sample_routes
from tests.support.cities import cli, contents, make_city, sumo_tool

pytestmark = pytest.mark.slow

STEADY = '<flow id="f" route="r" departSpeed="max" end="3600" period="10"/>'
ENDLESS = '<flow id="f" route="r" departSpeed="max" number="90"/>'
SIGN = (
    '<additional><variableSpeedSign id="{0}" lanes="{0}_0"><step time="0" speed="5"/></variableSpeedSign></additional>'
)
ENDS = {"rsus": "A,B,C", "source": "A", "destination": "C"}


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    folder = tmp_path_factory.mktemp("line")
    nodes = "".join(f'<node id="{name}" x="{500 * number}" y="0"/>' for number, name in enumerate("SABCT"))
    edges = "".join(f'<edge id="{a}{b}" from="{a}" to="{b}" speed="10"/>' for a, b in ("SA", "AB", "BC", "CT"))
    (folder / "n.xml").write_text(f"<nodes>{nodes}</nodes>")
    (folder / "e.xml").write_text(f"<edges>{edges}</edges>")
    sumo_tool("netconvert", "-n", folder / "n.xml", "-e", folder / "e.xml", "-o", folder / "line.net.xml")
    return folder / "line.net.xml"


@pytest.fixture
def road(net, tmp_path):
    """Writes the road's configuration with these options. One that is None is left out."""
    folder = tmp_path / "my road"
    folder.mkdir()
    shutil.copy(net, folder)

    def write(options=None, demand=STEADY, vehicle_class="passenger"):
        car = f'<vType id="DEFAULT_VEHTYPE" vClass="{vehicle_class}" sigma="0" speedDev="0"/>'
        (folder / "line.rou.xml").write_text(f'<routes>{car}<route id="r" edges="SA AB BC CT"/>{demand}</routes>')
        options = {"n": "line.net.xml", "r": "line.rou.xml", "end": 400} | (options or {})
        lines = "".join(f'<{name} value="{value}"/>' for name, value in options.items() if value is not None)
        (folder / "line.sumocfg").write_text(f"<configuration>{lines}</configuration>")
        return folder / "line.sumocfg"

    write.folder = folder
    return write


@pytest.fixture
def run(tmp_path):
    def run(config, **options):
        usual = {"out": tmp_path / "out", "force": True, "report": False, "policy": "spr", "warmup": 200}
        return sumo_v2x.run(config, **usual | ENDS | options)

    return run


def rates(results):
    return list(results.rates.rate_per_s)


def replayed_until_s(results, tmp_path):
    subprocess.run([*results.summary["sumo"]["command"], "--summary", tmp_path / "steps.xml"], check=True)
    return float(ElementTree.parse(tmp_path / "steps.xml").getroot()[-1].get("time")) + 1


@pytest.mark.parametrize(
    "options",
    [
        {"remote-port": 47813, "num-clients": 2},
        {"output-prefix": "results/", "tripinfo": "trips.xml"},
        {"output-prefix": "../../TIME", "output-suffix": "TIME"},
        {"output.format": "parquet", "summary": "steps.xml"},
        {"end": "${END_S}"},
        {"n": "${ROAD}/line.net.xml", "r": "~/line.rou.xml"},
        {"n": "${HERE}/line.net.xml${NOT_SET}"},
        {"end": None, "e": "0:06:40", "print-options": "true", "v": "true"},
    ],
    ids=str,
)
def test_these_options_run_and_write_only_to_the_run_s_folder(road, run, tmp_path, monkeypatch, options):
    for name, value in {"END_S": 400, "ROAD": road.folder, "HOME": road.folder, "HERE": "."}.items():
        monkeypatch.setenv(name, str(value))
    config = road(options)
    before = contents(tmp_path)
    results = run(config)
    assert rates(results) == [0.1, 0.1] and results.summary["end_s"] == 400
    assert {path: data for path, data in contents(tmp_path).items() if results.folder not in path.parents} == before


def test_the_socket_backend_takes_its_own_port_and_ignores_libsumo_as_traci(road, tmp_path):
    flags = ("--rsus", "A,B,C", "--backend", "traci", "--no-report", "--out", tmp_path / "out")
    done = cli("run", road({"remote-port": 47813, "num-clients": 2}), *flags, env={"LIBSUMO_AS_TRACI": "1"})
    assert done.returncode == 0, done.stderr
    assert rates(sumo_v2x.load(tmp_path / "out")) == [0.1, 0.1]


def test_a_prefix_in_the_arguments_keeps_its_folder(road, run):
    assert (run(road(), sumo_args=["--output-prefix", "new/x-"]).folder / "sumo/new/x-warnings.log").exists()


def test_a_shorter_run_changes_no_demand(road, run):
    results = run(road({"end": 900}, ENDLESS), duration=400)
    assert rates(results) == [0.1, 0.1] and results.summary["caveats"] == []


def test_a_longer_run_changes_no_demand_and_says_so(road, run):
    results = run(road({"end": 900}, ENDLESS), duration=1400, warmup=0)
    assert list(results.rates["count"]) == [90, 90]
    assert "after 900 s" in results.summary["caveats"][0] and "after 900 s" in " ".join(str(results).split())


def test_with_no_end_anywhere_a_flow_is_spread_over_a_day(road, run):
    assert rates(run(road({"end": None}, ENDLESS.replace("90", "8640")), duration=400)) == [0.1, 0.1]


def test_the_replay_ends_where_the_run_did_unless_that_would_change_the_demand(road, run, tmp_path):
    assert replayed_until_s(run(road({"end": None}), duration=300), tmp_path) == 300
    assert replayed_until_s(run(road({"end": 900}, ENDLESS), duration=300), tmp_path) == 900


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_endless_flow_is_found_in_an_included_and_compressed_file(road, encoding):
    (road.folder / "more.xml.gz").write_bytes(gzip.compress(f"<routes>{ENDLESS}</routes>".encode(encoding)))
    assert has_endless_flows(SumoConfig(road(demand='<include href="more.xml.gz"/>')))
    assert not has_endless_flows(SumoConfig(road()))


def save_state(road, *options):
    sumo_tool("sumo", "-c", road(), "--save-state.times", 300, "--save-state.files", road.folder / "s.xml", *options)


@pytest.mark.parametrize("options", [{}, {"load-state.offset": 100}, {"begin": 250}], ids=str)
def test_a_saved_state_runs_for_the_period_that_plain_sumo_does(road, run, tmp_path, options):
    save_state(road)
    config = road({"load-state": "s.xml", "end": 800, **options})
    sumo_tool("sumo", "-c", config, "--summary", tmp_path / "steps.xml")
    begin_s = float(ElementTree.parse(tmp_path / "steps.xml").getroot()[0].get("time"))
    results = run(config)
    assert (results.summary["begin_s"], results.summary["end_s"]) == (begin_s, 800)
    assert rates(results) == pytest.approx([0.1, 0.1], abs=0.002) and results.summary["caveats"] == []


def test_a_state_with_random_numbers_is_said_to_defeat_the_seed(road, run):
    save_state(road, "--save-state.rng")
    config = road({"load-state": "s.xml", "end": 800}, STEADY)
    assert "--seed" in run(config).summary["caveats"][0]


def test_plus_adds_to_the_configuration_s_files(road, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    writing = SIGN.format("AB").replace("</additional>", '<edgeData id="e" file="edges.xml"/></additional>')
    (road.folder / "first.xml").write_text(writing)
    (tmp_path / "second.xml").write_text(SIGN.format("BC"))
    config = road({"a": "first.xml", "end": 600})
    added = run(config, sumo_args=["+a", "second.xml"])
    assert list(added.rates.gap_s) == pytest.approx([50, 50], abs=2)
    assert (added.folder / "sumo/edges.xml").exists() and not (road.folder / "edges.xml").exists()
    assert list(run(config, sumo_args=["-a", "second.xml"]).rates.gap_s) == pytest.approx([25, 50], abs=2)


def test_the_same_seed_gives_the_same_run_whatever_the_configuration_asks_for(road, run):
    demand = STEADY.replace('"10"', '"exp(0.1)"')
    plain = run(road(demand=demand)).rates
    asking = {"abs-rand": "true", "srand": 9, "threads": 2, "routing-threads": 2}
    assert run(road(asking, demand)).rates.equals(plain)
    assert not run(road(asking, demand), seed=2).rates.equals(plain)
    assert "threads" in run(road(), sumo_args=["--threads", "2"]).summary["caveats"][0]


@pytest.mark.parametrize(
    ("options", "settings", "message"),
    [
        ({"version": "true"}, {}, "simulates nothing"),
        ({"save-template": "t.xml"}, {}, "simulates nothing"),
        ({"save-configuration": "c.xml"}, {"backend": "traci"}, "simulates nothing"),
        ({}, {"sumo_args": ["--help"]}, "simulates nothing"),
        ({}, {"sumo_args": ["-C", "c.xml"]}, "simulates nothing"),
        ({}, {"sumo_args": ["--num-clients", "2"]}, "would wait for other clients"),
        ({}, {"sumo_args": ["--abs-rand"]}, "own --seed"),
        ({"nonsense": 1}, {}, "No option with the name 'nonsense'"),
        ({"begin": 500}, {}, "ends before it begins"),
    ],
    ids=str,
)
def test_options_that_would_simulate_nothing_are_refused(road, run, tmp_path, options, settings, message):
    with pytest.raises(sumo_v2x.InputError, match=message):
        run(road(options), **settings)
    assert not (tmp_path / "out").exists()


def test_a_built_in_scenario_needs_no_extra_sumo(tmp_path, monkeypatch):
    monkeypatch.setattr("sumo_v2x.traffic.sumo.config.resolved_options", lambda *_: pytest.fail("SUMO was asked"))
    assert sumo_v2x.run(duration=20, warmup=0, policy="spr", report=False, out=tmp_path).summary["complete"]


@pytest.mark.parametrize("name", OLD_CLASSES)
def test_an_old_class_name_counts_as_sumo_reads_it(road, run, name):
    config = road(demand=STEADY.replace('"10"', '"40"'), vehicle_class=name)  # room for a train
    assert rates(run(config, vehicle_classes=name)) == [0.025, 0.025]


def sweep_point(road, more=""):
    (road.folder / "sweep.toml").write_text(
        f'scenario = "line.sumocfg"\nrsus = "A,B,C"\nsource = "A"\ndestination = "C"\nseeds = 1\n{more}'
    )
    study = prepare(read_grid(road.folder / "sweep.toml"))
    return study, study.points[0]


@pytest.mark.parametrize("routes", ["line.rou.xml", "{folder}/line.rou.xml", "${{ROAD}}/line.rou.xml"])
def test_a_sweep_ships_files_named_by_short_options_and_notices_changes(road, monkeypatch, routes):
    monkeypatch.setenv("ROAD", str(road.folder))
    options = {"r": routes.format(folder=road.folder), "step-length": "${STEP}"}
    monkeypatch.setenv("STEP", "1")
    road(options)
    study, first = sweep_point(road)
    road(options, STEADY.replace('"10"', '"20"'))
    second = sweep_point(road)[1]
    monkeypatch.setenv("STEP", "0.5")
    assert len({first.digest, second.digest, sweep_point(road)[1].digest}) == 3
    (road.folder / "line.rou.xml").unlink()
    check_sumo_starts(study, study.points)


def test_a_sweep_ships_both_sides_of_a_plus(road, monkeypatch):
    monkeypatch.chdir(road.folder)
    for name in ("AB", "BC"):
        (road.folder / f"{name}.xml").write_text(SIGN.format(name))
    road({"a": "AB.xml"})
    study, point = sweep_point(road, 'sumo_args = ["+a", "BC.xml"]')
    assert {name[17:] for name in study.parcel.needed_by([str(point.settings)])} >= {"AB.xml", "BC.xml"}
    check_sumo_starts(study, study.points)


def circling_city(folder):
    """Each car departs for two roads, and rerouters then keep it going round."""
    rerouters = "".join(
        f'<rerouter id="{at}" edges="{at}"><interval end="1e9"><destProbReroute id="{to}"/></interval></rerouter>'
        for at, to in (("A2B2", "C0B0"), ("C0B0", "A2B2"))
    )
    (folder / "circling.xml").write_text(f"<additional>{rerouters}</additional>")
    demand = '<flow id="f" from="A1A2" to="A2B2" end="200" period="8"/>'
    return make_city(folder, demand, "--no-turnarounds", length=400, options={"a": "circling.xml", "end": 700})


def test_rsus_are_placed_all_round_the_loop_that_is_driven(tmp_path, caplog):
    with caplog.at_level(logging.WARNING, "sumo_v2x"):
        results = sumo_v2x.calibrate(circling_city(tmp_path), rsus="auto:6", out=tmp_path / "out", report=False)
    driven = results.rates[results.rates["count"] > 0]
    assert len(set(driven.rsu)) == 6 and set(driven.rsu) == set(driven.next_rsu) and not caplog.text


def test_the_sample_holds_the_roads_that_sumo_says_were_driven(tmp_path):
    config = circling_city(tmp_path)
    (tmp_path / "city.rou.xml").write_text(
        '<routes><flow id="f" from="A1A2" to="A2B2" end="200" period="8"/>'
        '<vehicle id="part" depart="0" departEdge="1" arrivalEdge="2">'
        '<route edges="A0B0 B0C0 C0C1 C1C2 C2B2"/></vehicle></routes>'
    )
    output = ["--vehroute-output", tmp_path / "driven.xml", "--vehroute-output.exit-times"]
    arguments = [*map(str, output), "--vehroute-output.write-unfinished"]
    sample = sample_routes(SumoConfig(config, arguments), Equipment(), 500, "libsumo")
    driven = []
    for vehicle in ElementTree.parse(tmp_path / "driven.xml").getroot().findall("vehicle"):
        if vehicle.get("id") != "part":
            route = next(route for route in vehicle.iter("route") if "exitTimes" in route.attrib)
            left = sum(float(time) >= 0 for time in route.get("exitTimes").split())
            driven.append(tuple(route.get("edges").split()[: left + 1]))
    sampled = [route for route, count in sample.routes.items() for _ in range(round(count))]
    sampled.remove(("B0C0", "C0C1"))
    for route in sorted(driven, key=len):  # a car that ends within a junction is not yet on its next road
        sampled.remove(route[:-1] if route[:-1] in sampled else route)
    assert len(driven) == 25 and not sampled


def test_where_nobody_is_rerouted_whole_routes_count_so_that_stored_sweeps_keep_their_rsus(road):
    assert sample_routes(SumoConfig(road()), Equipment(), 300, "libsumo").routes == {("SA", "AB", "BC", "CT"): 30}


def test_a_network_s_old_class_names_open_its_roads(road, run):
    net = road.folder / "line.net.xml"
    net.write_text(net.read_text().replace("<lane ", '<lane allow="public_transport" '))
    assert rates(run(road(vehicle_class="bus"), vehicle_classes="bus")) == [0.1, 0.1]
