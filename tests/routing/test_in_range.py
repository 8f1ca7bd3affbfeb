"""Our own routers under `--link range`, in real SUMO."""

import pytest

import sumo_v2x
from tests.support.cities import make_city

pytestmark = pytest.mark.slow


def latencies_s(results):
    """An undelivered bundle counts as 900 s. The last ones have had no time."""
    bundles = results.bundles[results.bundles.created_s < results.summary["end_s"] - 200]
    return bundles.latency_s.fillna(900).groupby(bundles.policy).mean()


def test_opportunistic_beats_the_other_routers_with_few_copies(tmp_path):
    policies = "opportunistic,geopps,spray-and-wait"
    results = sumo_v2x.run("off-peak", duration=900, range=125, size=1, policy=policies, out=tmp_path, report=False)
    latency_s = latencies_s(results)
    assert latency_s["opportunistic"] < 0.8 * min(latency_s["geopps"], latency_s["spray-and-wait"])
    assert (results.bundles.latency_s >= results.bundles.oracle_latency_s - 1e-6)[results.bundles.latency_s > 0].all()


def test_opportunistic_jumps_along_a_line_of_cars_between_distant_rsus(tmp_path):
    """Cars 100 m apart drive the wrong way, so no cell is of any use, but each is in range of the next."""
    demand = '<flow id="f" from="E0D0" to="B0A0" begin="0" end="600" period="10" departSpeed="max"/>'
    demand += '<vehicle id="unused" depart="590"><route edges="A0B0"/></vehicle>'
    city = make_city(tmp_path / "city", demand, "--no-internal-links", size=5, length=400)
    options = {"rsus": "B0,D0", "source": "B0", "destination": "D0", "duration": 500, "size": 1, "report": False}
    results = sumo_v2x.run(city, range=125, policy="opportunistic", out=tmp_path / "out", **options)
    assert set(results.bundles.status) == {"delivered"} and results.bundles.latency_s.max() < 10


def test_opportunistic_is_not_held_up_by_a_slow_backhaul(tmp_path):
    options = {"range": 100, "size": 20, "interval": 5, "backhaul": "all", "backhaul_rate": 0.002}  # 80 s a hop
    results = sumo_v2x.run("off-peak", duration=700, policy="opportunistic", out=tmp_path, report=False, **options)
    assert latencies_s(results)["opportunistic"] < 80


def test_opportunistic_does_not_count_on_jumps_that_take_longer_than_a_contact(tmp_path):
    options = {"range": 100, "size": 2, "interval": 10, "v2v_rate": 0.006, "v2i_rate": 0.006}
    results = sumo_v2x.run("off-peak", duration=1500, policy="opportunistic", out=tmp_path, report=False, **options)
    assert (results.bundles.status == "lost").sum() <= 3


def test_the_protocol_picks_up_and_uploads_in_time_where_the_range_is_shorter_than_a_cell(tmp_path):
    results = sumo_v2x.run("paper", duration=900, range=60, size=1, policy="global", out=tmp_path, report=False)
    assert latencies_s(results)["global"] < 120
    assert (results.hops.next_rsu == results.hops.planned_rsu).all()


def test_a_courier_uploads_before_the_step_in_which_its_trip_ends(tmp_path):
    demand = '<flow id="ending" from="A0B0" to="B0C0" end="600" period="10" departSpeed="max"/>'
    demand += '<flow id="onward" from="C1C0" to="D0E0" end="600" period="70" departSpeed="max"/>'
    city = make_city(tmp_path / "city", demand, size=5, length=400)
    options = {"rsus": "B0,C0,D0", "source": "B0", "destination": "D0", "duration": 600, "size": 1, "report": False}
    results = sumo_v2x.run(city, range=50, policy="global", alpha=0, out=tmp_path / "out", **options)
    assert set(results.bundles.status) == {"delivered", "in_flight"}


@pytest.mark.parametrize(("range_m", "joined"), [(125, False), (260, True)])
def test_a_run_says_when_rsus_alone_join_the_ends(tmp_path, range_m, joined):
    results = sumo_v2x.run("paper", duration=30, warmup=10, range=range_m, policy="geopps", out=tmp_path)
    assert ("join A2 and C0, so bundles need no vehicle" in str(results)) == joined


def test_a_slow_radio_is_not_taken_to_have_the_rate_of_cellular_traffic(tmp_path):
    results = sumo_v2x.run("paper", duration=250, warmup=100, radio="80211p", policy="spr", out=tmp_path, report=False)
    assert "Gbit/s" not in str(results)
    results.details = True
    assert "Rate is nearly all cellular traffic" in str(results)


def test_a_router_that_overrides_nothing_is_refused(tmp_path):
    class Misspelt(sumo_v2x.Router):
        def chose(self, copy, neighbours):
            return neighbours[0]

    with pytest.raises(sumo_v2x.InputError, match="Give it a method `choose`"):
        sumo_v2x.run("paper", policy=Misspelt, out=tmp_path)
