import os
import subprocess
import sys

import numpy as np
import pytest

from sumo_v2x.model.radio.budget import LinkBudget, mean_rates
from sumo_v2x.model.radio.channel import Channel, LinkKind

ENDS = ("car", "bus")
SECONDS = range(10_000)


def v2v_gbps(seed=1, ends=ENDS, distance_m=100.0, time_s=7.0):
    return Channel(LinkBudget(), seed).rate_gbps(LinkKind.V2V, ends, distance_m, True, time_s)


def losses_db(kind, distance_m, in_sight):
    """The losses behind the rates, read back through a plain Shannon bound."""
    budget = LinkBudget(shannon_share=1, min_snr_db=-100, max_snr_db=100)
    channel = Channel(budget, 1)
    rates_gbps = np.array([channel.rate_gbps(kind, ENDS, distance_m, in_sight, second) for second in SECONDS])
    return budget.lossless_snr_db(kind) - 10 * np.log10(2**rates_gbps - 1)


def test_the_draw_follows_the_seed_the_pair_and_the_second():
    assert v2v_gbps() == v2v_gbps(ends=ENDS[::-1]) == v2v_gbps(time_s=7.9) == v2v_gbps(time_s=7)
    others = [v2v_gbps(seed=2), v2v_gbps(time_s=8.0), v2v_gbps(ends=("car", "van")), v2v_gbps(ends=("busc", "ar"))]
    assert len({v2v_gbps(), *others}) == 5


def test_the_order_of_asking_does_not_matter():
    channel = Channel(LinkBudget(), 1)
    backwards = [channel.rate_gbps(LinkKind.V2V, ENDS, 100.0, True, second) for second in reversed(range(20))]
    assert backwards[::-1] == [v2v_gbps(time_s=second) for second in range(20)]


def test_another_process_meets_the_same_channel():
    code = (
        "from sumo_v2x.model.radio.budget import LinkBudget;"
        "from sumo_v2x.model.radio.channel import Channel, LinkKind;"
        f"print(Channel(LinkBudget(), 1).rate_gbps(LinkKind.V2V, {ENDS}, 100.0, True, 7.0))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "random", "PYTHONPATH": os.pathsep.join(sys.path)}
    assert float(subprocess.check_output([sys.executable, "-c", code], env=environment)) == v2v_gbps()


@pytest.mark.parametrize("kind", LinkKind)
def test_round_a_corner_the_loss_is_nlos_with_shadowing(kind):
    loss_db = losses_db(kind, 125, in_sight=False)
    assert (loss_db.mean(), loss_db.std()) == pytest.approx((127.1, 4), abs=0.15)


def test_along_a_street_vehicles_block_three_links_in_four():
    generator = np.random.default_rng(1)
    blockage_db = np.maximum(0, generator.normal(5, 4, 200_000)) * (generator.random(200_000) > 0.253)
    expected_db = generator.normal(100.13, 3, 200_000) + blockage_db
    shares = [0.1, 0.25, 0.5, 0.75, 0.9]
    loss_db = losses_db(LinkKind.V2V, 125, in_sight=True)
    assert np.quantile(loss_db, shares) == pytest.approx(np.quantile(expected_db, shares), abs=0.3)


@pytest.mark.slow
def test_the_channel_averages_to_the_budgets_mean_rate():
    distances_m = np.linspace(10, 125, len(SECONDS))
    sampled_gbps = np.mean([v2v_gbps(distance_m=distances_m[second], time_s=second) for second in SECONDS])
    assert sampled_gbps == pytest.approx(mean_rates(LinkBudget()).v2v_gbps, rel=0.01)


def test_far_behind_buildings_is_out_of_reach():
    channel = Channel(LinkBudget(), 1)
    assert {channel.rate_gbps(LinkKind.V2V, ENDS, 600, False, second) for second in range(200)} == {0.0}


def test_two_radios_in_one_place_have_a_rate():
    assert v2v_gbps(distance_m=0) == v2v_gbps(distance_m=10) > 0
