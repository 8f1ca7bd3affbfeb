"""Calibration from vehroute output, against a live run and against hand-made trips."""

import gzip

import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.traffic.scenarios import write

EXIT_TIMES = ["--vehroute-output.exit-times", "--vehroute-output.write-unfinished"]
REROUTING = ["--device.rerouting.probability", "1", "--device.rerouting.period", "60", "--weights.random-factor", "3"]


@pytest.fixture(autouse=True)
def no_plot(monkeypatch):
    monkeypatch.setattr("sumo_v2x.api.calibrating._draw", lambda *_: None)


@pytest.fixture
def calibrate(tmp_path):
    """On the closed grid, whose roads are 250 m long."""

    def from_trips(trips, head="", scenario="paper", **options):
        (tmp_path / "routes.xml.gz").write_bytes(gzip.compress(f"{head}<routes>{trips}</routes>".encode()))
        options = {"warmup": 0, "out": tmp_path / "out", "force": True, "report": False, **options}
        return sumo_v2x.calibrate(scenario, vehroutes=tmp_path / "routes.xml.gz", **options)

    return from_trips


def trip(name="car", depart_s=0, exits_s=(20, 40, 60), attributes="", edges="A0B0 B0C0 C0C1"):
    times = " ".join(str(time_s if time_s < 0 else depart_s + time_s) for time_s in exits_s)
    arrival = f'arrival="{depart_s + exits_s[-1]}"' if exits_s[-1] >= 0 else ""
    route = f'<route edges="{edges}" exitTimes="{times}"/>'
    return f'<vehicle id="{name}" depart="{depart_s}" {arrival} {attributes}>{route}</vehicle>'


def run_header(end_s, unfinished=True):
    return f'<!-- <end value="{end_s}"/> <vehroute-output.write-unfinished value="{unfinished}"/> -->'


def counts(results):
    return {row.rsu + row.next_rsu: row.count for row in results.rates.itertuples() if row.count}


@pytest.mark.parametrize(
    ("scenario", "extra", "tolerance_s"),
    [
        ("paper", ["--step-length", "0.5"], 0.3),
        ("off-peak", [*REROUTING, "--human-readable-time"], 2.5),
    ],
)
@pytest.mark.slow
def test_a_runs_own_output_gives_its_rates_again(tmp_path, scenario, extra, tolerance_s):
    options, routes = {"warmup": 100, "report": False}, tmp_path / "routes.xml.gz"
    arguments = ["--vehroute-output", str(routes), *EXIT_TIMES, *extra]
    live = sumo_v2x.calibrate(scenario, duration=500, out=tmp_path / "live", sumo_args=arguments, **options)
    read = sumo_v2x.calibrate(scenario, vehroutes=routes, out=tmp_path / "read", **options)
    assert (read.summary["begin_s"], read.summary["end_s"]) == (0, 500)
    assert live.rates["count"].sum() > 500
    assert (read.rates["count"] - live.rates["count"]).abs().max() <= 2
    assert (read.rates.dwell_s - live.rates.dwell_s).abs().mean() < tolerance_s


def test_a_wait_at_the_stop_line_belongs_to_the_cell_of_that_junction(calibrate):
    free = "".join(trip(f"free{index}", 100 * index, edges="A0B0 B0B1 B1B2") for index in range(1, 5))
    rates = calibrate(free + trip(exits_s=(60, 80, 100)), run_header(600)).rates.set_index(["rsu", "next_rsu"])
    assert rates.dwell_s["B0", "C0"] == pytest.approx(60, abs=1)
    assert rates.dwell_s["B0", "B1"] == pytest.approx(20, abs=1)


def test_a_queue_longer_than_the_cell_keeps_vehicles_outside(calibrate):
    """Seventeen cars fill 125 m. The 25th waits outside until the 8th has left and the queue has moved up."""
    ahead = [trip(f"{n}", 2 * n, (200, 220, 240), edges="A0B0 B0B1 B1B2") for n in range(24)]
    rates = calibrate("".join([*ahead, trip("last", 48, (200, 220, 240))]), run_header(600)).rates
    (dwell_s,) = rates[(rates.rsu == "B0") & (rates.next_rsu == "C0")].dwell_s
    assert dwell_s == pytest.approx((248 + 10) - (214 + 17), abs=2)


def test_an_unfinished_vehicle_counts_as_far_as_it_got(calibrate):
    under_way = trip(exits_s=(20, -1, -1))
    assert counts(calibrate(under_way, run_header(25))) == {"A0B0": 1, "B0C0": 1}
    assert counts(calibrate(under_way, run_header(39))) == {"A0B0": 1, "B0C0": 1, "C0C1": 1}


def test_without_unfinished_vehicles_the_period_ends_a_trip_early(calibrate):
    steady = "".join(trip(f"{depart_s}", depart_s) for depart_s in range(0, 540, 10))
    results = calibrate(steady, run_header(600, unfinished=False))
    assert results.summary["end_s"] == 540
    assert results.rates.rate_per_s.max() == pytest.approx(0.1)
    assert "write-unfinished" in results.summary["caveats"][0]


def test_the_route_driven_counts_and_persons_do_not(calibrate):
    text = """<person id="p" depart="0" arrival="90"><walk edges="A0A1 A1A2" exitTimes="50 90"/></person>
      <vehicle id="v" depart="0" departEdge="1" arrivalEdge="2" arrival="40"><routeDistribution>
        <route replacedAtTime="3" edges="A0B0 B0B1 B1A1"/>
        <route edges="A0B0 B0B1 B1C1 C1C2" exitTimes="20 40 -1 -1"/>
      </routeDistribution></vehicle>"""
    assert counts(calibrate(text, run_header(100))) == {"B0B1": 1, "B1C1": 1}


@pytest.mark.parametrize("times", ["20 21 22 40 41 60", "20 22 40 41 60 -1"], ids=["as listed", "on another lane"])
def test_inner_edges_are_skipped(calibrate, times):
    route = f'<route edges="A0B0 :B0_1 :B0_5 B0C0 :C0_0 C0C1" exitTimes="{times}"/>'
    results = calibrate(f'<vehicle id="v" depart="0" arrival="60">{route}</vehicle>', run_header(100))
    assert counts(results) == {"A0B0": 1, "B0C0": 1, "C0C1": 1}


def test_vehicle_classes_come_from_the_file_and_the_scenario(calibrate, tmp_path):
    net = next(write("paper", tmp_path / "grid", 1, 100).parent.glob("*.net.xml"))
    (tmp_path / "types.xml").write_text('<routes><vType id="tandem" vClass="bicycle"/></routes>')
    config = tmp_path / "own.sumocfg"
    config.write_text(f'<configuration><net-file value="{net}"/><route-files value="types.xml"/></configuration>')
    kinds = ("DEFAULT_VEHTYPE", "DEFAULT_BIKETYPE", "racer", "tandem@3")
    text = '<vType id="racer" vClass="bicycle"/>' + "".join(trip(kind, attributes=f'type="{kind}"') for kind in kinds)

    def on_first_link(**options):
        return counts(calibrate(text, run_header(100), rsus="A0,B0", **options))["A0B0"]

    assert on_first_link(scenario=config) == 1
    assert on_first_link(scenario=config, vehicle_classes="bicycle") == 3
    assert on_first_link(scenario=None, net=net) == 2


def test_rsus_are_placed_on_the_routes_of_the_file(calibrate):
    results = calibrate(trip(), run_header(100), rsus="auto:4")
    assert set(results.rsus.rsu) == {"A0", "B0", "C0", "C1"}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ('<vehicle id="v" depart="0"><route edges="A0B0"/></vehicle>', {}, "--vehroute-output.exit-times"),
        ("", {}, "holds no vehicle"),
        (trip(edges="A0B0 x y"), {}, "vehicle 'car': the network has no edge 'x'"),
        (trip(), {"warmup": 300}, "must be longer than the warm-up"),
        (trip(), {"vehicle_classes": "bus"}, "none of its vehicles carries data"),
    ],
)
def test_a_bad_file_is_explained(calibrate, tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        calibrate(text, **options)
    assert not (tmp_path / "out").exists()
