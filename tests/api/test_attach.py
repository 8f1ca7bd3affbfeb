import random
import re

import pandas as pd
import pytest
import traci

import sumo_v2x
from sumo_v2x.traffic import scenarios
from sumo_v2x.traffic.sumo.command import sumo_home
from tests.support.awkward import SIGNALS, Awkward, meddle, trips
from tests.support.invariants import check_books

pytestmark = pytest.mark.slow

GRID = {"rsus": scenarios.RSUS, "source": "A2", "destination": "C0"}


@pytest.fixture(params=["traci", "libsumo"])
def sumo(request):
    api = traci if request.param == "traci" else pytest.importorskip("libsumo")
    yield api
    if api.isLoaded():
        api.close()


@pytest.fixture
def arguments(tmp_path):
    return ["-c", str(scenarios.write("off-peak", tmp_path, 1, 600)), "--no-step-log"]


@pytest.fixture
def started(sumo, arguments):
    sumo.start([str(sumo_home() / "bin" / "sumo"), *arguments])
    return sumo


def steps(sumo, count):
    for _ in range(count):
        sumo.simulationStep()


def carrier(v2x):
    return next(
        node.name for state in v2x._controller.routers[0].forwarding.states for node in state.copies if not node.is_rsu
    )


def test_it_gives_what_run_gives_and_leaves_the_traffic_alone(sumo, arguments, tmp_path):
    ran = sumo_v2x.run("off-peak", out=tmp_path / "run", duration=600, policy="all", report=False)
    driven = []
    for attached in (False, True):
        sumo.start([str(sumo_home() / "bin" / "sumo"), *arguments, "--tripinfo-output", str(tmp_path / "trips.xml")])
        v2x = sumo_v2x.attach(sumo, **GRID, policy="all") if attached else None
        steps(sumo, 600)
        sumo.close()
        driven.append(re.findall("<tripinfo .*", (tmp_path / "trips.xml").read_text()))
    v2x.detach()
    assert driven[0] == driven[1] and len(driven[0]) > 300
    for table in ("bundles", "hops", "rates"):
        pd.testing.assert_frame_equal(getattr(v2x.results(), table), getattr(ran, table))
    v2x.results().save(tmp_path / "saved")
    assert sumo_v2x.load(tmp_path / "saved").summary["policies"] == ran.summary["policies"]


def test_the_saved_settings_open_from_elsewhere_and_do_not_pass_for_a_repeat(sumo, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    sumo.start([str(sumo_home() / "bin" / "sumo"), "-c", scenarios.write("off-peak", tmp_path, 1, 60).name])
    with sumo_v2x.attach(sumo, **GRID, warmup=0) as v2x:
        steps(sumo, 30)
    sumo.close()
    v2x.results().save("saved")
    monkeypatch.chdir("saved")
    sumo_v2x.run(config="settings.toml", out="again", report=False)
    sumo_v2x.run(config="again/settings.toml", out="repeated", report=False)
    assert caplog.text.count("is from attach") == 1


def test_it_names_the_settings_of_a_file_that_it_ignores(started, tmp_path, caplog):
    (tmp_path / "study.toml").write_text('scenario = "rush-hour"\nsumo_args = "--scale 2"\npenetration = 0.5')
    sumo_v2x.attach(started, config=tmp_path / "study.toml", **GRID).detach()
    assert "--scenario and sumo_args have no effect on `attach`" in caplog.text


def test_own_bundles_estimates_and_callbacks_mid_run(started):
    steps(started, 200)
    arrived = []
    with sumo_v2x.attach(started, rsus=scenarios.RSUS, policy="global", on_delivery=arrived.append) as v2x:
        steps(started, 150)
        assert v2x.estimates().rate_per_s.mean() == pytest.approx(0.1, rel=0.25)
        assert sumo_v2x.plan(v2x.estimates(), "A0", "B0").route == ("A0", "B0")
        number = v2x.send("A0", "B0", size=5)
        with pytest.raises(sumo_v2x.InputError, match="Did you mean"):
            v2x.send("A0", "b0")
        steps(started, 200)
    assert [(bundle.bundle, bundle.created_s, bundle.size_mb) for bundle in arrived] == [(number, 350, 5)]
    steps(started, 5)
    assert v2x.results().summary["end_s"] == 550


def test_the_host_s_subscriptions_and_exceptions_are_its_own(started):
    errors = traci.exceptions.TraCIException
    with sumo_v2x.attach(started, **GRID, warmup=0):
        steps(started, 60)
        vehicle = started.vehicle.getIDList()[-1]
        started.vehicle.subscribe(vehicle, [traci.constants.VAR_SPEED])
        steps(started, 5)
        assert {name: list(values) for name, values in started.vehicle.getAllSubscriptionResults().items()} == {
            vehicle: [64]
        }
        assert not started.simulation.getAllContextSubscriptionResults()
    assert traci.exceptions.TraCIException is errors
    steps(started, 1)
    assert not started.routeprobe.getAllSubscriptionResults()


def test_removed_vehicles_jumps_and_repeated_times(started, caplog):
    with sumo_v2x.attach(started, **GRID, warmup=60, policy="global") as v2x:
        steps(started, 150)
        started.vehicle.remove(carrier(v2x))
        for time_s in (*range(155, 600, 5), 595):
            started.simulationStep(time_s)
    results = v2x.results()
    check_books(results)
    assert "vehicle_removed" in set(results.bundles.reason) and caplog.text.count("jumped") == 1
    assert results.summary["policies"]["global"]["delivered"] > 10
    assert results.rates.rate_per_s.mean() == pytest.approx(0.1, rel=0.2)
    assert any("several steps at once 89 times" in caveat for caveat in results.summary["caveats"])
    assert not any("reloaded" in caveat for caveat in results.summary["caveats"])


@pytest.mark.parametrize("how", ["load", "state"])
def test_a_reload_loses_the_carried_bundles_and_goes_on(started, arguments, tmp_path, how):
    with sumo_v2x.attach(started, **GRID, warmup=60, policy="global") as v2x:
        steps(started, 100)
        started.simulation.saveState(str(tmp_path / "state.xml"))
        steps(started, 50)
        started.load(arguments) if how == "load" else started.simulation.loadState(str(tmp_path / "state.xml"))
        steps(started, 400)
    results = v2x.results()
    check_books(results)
    assert "simulation_reloaded" in set(results.bundles.reason) and results.summary["end_s"] == 550
    assert results.summary["policies"]["global"]["delivered"] > 5


def test_a_callback_may_detach(started):
    v2x = sumo_v2x.attach(started, **GRID, warmup=60, policy="opportunistic", on_delivery=lambda _: v2x.detach())
    steps(started, 400)
    assert v2x.results().summary["end_s"] == v2x.results().bundles.delivered_s.min() // 1 + 1


def test_it_does_not_follow_the_host_into_its_next_simulation(started, arguments):
    v2x = sumo_v2x.attach(started, **GRID)
    steps(started, 20)
    started.close()
    v2x.detach()
    started.start([str(sumo_home() / "bin" / "sumo"), *arguments])
    steps(started, 30)
    assert v2x.results().summary["end_s"] == 20


def test_attaching_before_the_start_is_explained(sumo):
    with pytest.raises(sumo_v2x.InputError, match="No simulation is running"):
        sumo_v2x.attach(sumo, **GRID)


def test_a_bundle_can_be_sent_just_after_vehicles_were_removed(started):
    with sumo_v2x.attach(started, rsus=scenarios.RSUS, policy="opportunistic") as v2x:
        steps(started, 200)
        for vehicle in started.vehicle.getIDList():
            started.vehicle.remove(vehicle)
        v2x.send("B1", "C0")
        steps(started, 300)
    assert list(v2x.results().bundles.status) == ["delivered"]


def test_a_network_that_cannot_be_found_from_here_is_given_by_hand(sumo, arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sumo.start([str(sumo_home() / "bin" / "sumo"), "-c", "off-peak.sumocfg", "--no-step-log"])
    monkeypatch.chdir(tmp_path.parent)
    with pytest.raises(sumo_v2x.InputError, match="net="):
        sumo_v2x.attach(sumo, **GRID)
    with sumo_v2x.attach(sumo, net=next(tmp_path.glob("*.net.xml")), **GRID) as v2x:
        assert len(v2x.estimates()) == 24


def test_two_plugins_do_not_take_each_other_for_a_reload(started):
    with sumo_v2x.attach(started, **GRID) as v2x:
        with sumo_v2x.attach(started, **GRID):
            steps(started, 5)
        steps(started, 5)
    assert not any("reloaded" in caveat for caveat in v2x.results().summary["caveats"])


@pytest.mark.parametrize(
    ("version", "old"), [("SUMO 1.18.0", True), ("SUMO v1_9_2+0042-abc", True), ("SUMO 2.0.0", False)]
)
def test_an_older_sumo_is_named(arguments, monkeypatch, caplog, version, old):
    libsumo = pytest.importorskip("libsumo")
    libsumo.start(["sumo", *arguments])
    monkeypatch.setattr(libsumo, "getVersion", lambda: (20, version))
    with sumo_v2x.attach(libsumo, **GRID) as v2x:
        steps(libsumo, 1)
    libsumo.close()
    assert ("is older than" in caplog.text) == ("is older than" in str(v2x.results().summary["caveats"])) == old


def test_the_books_hold_under_a_host_that_calls_setters_at_random(sumo, tmp_path):
    config, draw = Awkward(trips(count=100), SIGNALS).write(tmp_path), random.Random(1)
    sumo.start([str(sumo_home() / "bin" / "sumo"), "-c", str(config), "--no-step-log", "--no-warnings"])
    with sumo_v2x.attach(sumo, **GRID, warmup=30, interval=3, policy="global,opportunistic") as v2x:
        for _ in range(300):
            meddle(sumo, draw)
            sumo.simulationStep()
    results = v2x.results()
    check_books(results)
    assert "vehicle_removed" in set(results.bundles.reason)
    assert any("into or out of a cell" in caveat for caveat in results.summary["caveats"])
