"""What `place` says of made-up scores."""

from pathlib import Path

import numpy as np
import pytest

from sumo_v2x.engine.settings import load
from sumo_v2x.network.cells import Rsu
from sumo_v2x.studies.placement.results import Placement, Score, Stage

PLAIN = "policy global, link mean, cells of 125 m, backhaul none, bundles of 100 MB every 20 s"
HINT = "Try a longer --deadline, or --policy opportunistic, or --backhaul all."


def score(on_time, interval=(0, 0.1), latency_s=20.0):
    """Of 100 bundles, with a deadline of 60 s."""
    return Score(np.array([latency_s] * on_time + [500.0] * (100 - on_time)), 60, 2000, list(interval))


def placement(target, *scores, **settings):
    """For 0, 1, … added RSUs, the scores on the traffic that chose them and on the held-out."""
    stages = [
        Stage([Rsu(f"J{n}", (n, 0), ()) for n in range(count)], chosen_by, held_out, {"auto": held_out})
        for count, (chosen_by, held_out) in enumerate(scores)
    ]
    return Placement(Path(), load(source="A", destination="B", **settings), target, [], "", [], stages)


def test_latency_is_called_capped_and_left_out_when_nothing_is_on_time():
    half = placement(None, (score(50), score(50)))
    assert half.findings() == [
        "With 0 RSUs added, 50.0 % of bundles arrive within 60 s, and the mean latency, capped at that deadline, is "
        "40.0 s."
    ]
    assert half.table()[0][2] == "Capped latency s"
    none = placement(None, (score(0), score(0)), (score(0), score(0)))
    assert none.findings() == ["With 1 RSU added, 0.0 % of bundles arrive within 60 s.", HINT]


@pytest.mark.parametrize(
    ("on_time", "interval", "doubted"),
    [(100, (0.45, 1), True), (100, (0.92, 1), False), (80, (0.6, 0.95), True), (80, (0.7, 0.85), False)],
)
def test_a_verdict_is_doubted_when_the_interval_includes_the_target(on_time, interval, doubted):
    placed = placement(0.9, (score(on_time), score(on_time, interval)))
    assert placed.target_met == (on_time == 100)
    assert (
        f"{100 * interval[0]:.1f} to {100 * interval[1]:.1f} %, includes the target" in " ".join(str(placed).split())
    ) == doubted


def test_a_missed_target_recommends_no_rsu_that_brings_nothing():
    placed = placement(0.9, (score(40), score(51)), (score(48), score(51)))
    assert placed.answer.added == []
    assert placed.findings()[1:] == ["The target of 90 % is not met with up to 1 RSU added.", HINT]
    assert len(placement(0.9, (score(40), score(51)), (score(48), score(60))).answer.added) == 1


def test_a_target_that_only_the_held_out_traffic_meets_is_explained():
    placed = placement(0.9, (score(70), score(95)), policy="opportunistic", backhaul="all")
    assert placed.findings()[2:] == [
        "On the traffic that chose the RSUs, only 70.0 % were on time.",
        "Try a longer --deadline.",
    ]


def test_fewer_rsus_are_suggested_only_for_a_given_count():
    scores = (score(70), score(95)), (score(95), score(95))
    assert "Fewer may do: 0 added did as well as 1" in " ".join(str(placement(None, *scores)).split())
    assert placement(0.9, *scores).findings()[1:] == [
        "The target of 90 % is met.",
        "On the traffic that chose the RSUs, only 70.0 % were on time with 0 added.",
    ]


def test_the_table_shows_why_the_search_went_on_past_a_share_above_the_target():
    placed = placement(0.9, (score(87), score(98)), (score(93), score(97)))
    assert [(row[1][:4], row[-1]) for row in placed.table()] == [("On t", "Seen %"), ("98.0", "87.0"), ("97.0", "93.0")]


def test_only_a_difference_from_a_baseline_is_told():
    assert score(100).against(score(100, latency_s=20.05), "auto:1") == []
    assert score(100).against(score(100, latency_s=25), "auto:1") == ["Capped latency is 20 % lower than with auto:1."]


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({}, f"{PLAIN}, penetration 1, unlimited buffers, no ttl."),
        ({"penetration": 0.3, "buffer": 500, "ttl": 90}, f"{PLAIN}, penetration 0.3, buffers of 500 MB, ttl 90 s."),
        (
            {"vehicle_classes": "bus,taxi", "alpha": 1, "budget": {"rsu_power_dbm": 24}},
            f"{PLAIN}, penetration 1, unlimited buffers, no ttl, vehicle classes bus,taxi, "
            "alpha 1, budget rsu_power_dbm=24.",
        ),
        (
            {"radio": "80211p"},
            "policy global, radio 80211p, reach by its link budget, cells of 125 m, backhaul none, bundles",
        ),
    ],
)
def test_it_says_what_the_answer_holds_for(settings, said):
    assert f"This holds for A to B, with {said}" in " ".join(
        str(placement(None, (score(50), score(50)), **settings)).split()
    )
