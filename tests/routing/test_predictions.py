"""The predicted transit where transfers are slow or bundles queue, on Poisson traffic along a line."""

import pytest

from tests.support.made_up import line, poisson_line, simulate, trip


def run(entries_per_s, duration_s, **options):
    trips = poisson_line("ABCD", entries_per_s, 0.5, duration_s, seed=2)
    return simulate(line("ABCD"), trips, duration_s, step_s=10, warmup=900, alpha=0, **options)


def transits_s(bundles):
    done = bundles.dropna(subset=["transit_s", "calibrated_transit_s"])
    return done.calibrated_transit_s.mean(), done.transit_s.mean()


@pytest.mark.slow
@pytest.mark.parametrize("model", ["calibrated", "paper"])
def test_each_flow_is_predicted_for_its_own_size(model):
    flows = [{"source": "A", "destination": "D", "size": size, "interval": 97} for size in (1, 6000)]
    bundles = run(0.4, 12_000, flows=flows, size=1, model=model).bundles
    (small_predicted_s, small_s), (large_predicted_s, large_s) = (
        transits_s(own) for _, own in bundles.groupby("size_mb")
    )
    assert large_s > 1.15 * small_s
    assert small_predicted_s == pytest.approx(small_s, rel=0.08)
    assert large_predicted_s == pytest.approx(large_s, rel=0.08)


def test_queues_are_predicted_and_long_ones_are_flagged():
    light, heavy = (
        run(0.1, 9000, source="A", destination="D", size=1500, interval=interval_s) for interval_s in (200, 8)
    )
    predicted_s, realized_s = transits_s(heavy.bundles)
    assert realized_s > 1.25 * transits_s(light.bundles)[1]
    assert predicted_s == pytest.approx(realized_s, rel=0.1)
    assert light.summary["caveats"] == []
    assert any("beyond what the predicted transit covers for global" in text for text in heavy.summary["caveats"])


def test_a_prediction_over_a_link_with_next_to_no_traffic_is_called_a_guess():
    trips = {f"v{n}": trip(10 * n, "AB") for n in range(90)} | {"lone": trip(200, "BC")}
    results = simulate(line("ABC"), trips, 900, step_s=10, source="A", destination="C", policy="spr")
    assert any("predicted transit is a guess" in text for text in results.summary["caveats"])
