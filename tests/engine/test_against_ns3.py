"""802.11p against what ns-3 gave, in the tables of tools/ns3."""

from functools import cache
from itertools import permutations

import pytest

from tools.ns3 import cases, ours

pytestmark = pytest.mark.slow
FULL_MBPS = 5.06


def groups(table, *keys):
    named = cases.table(table).groupby(list(keys))
    return [pytest.param(*key, rows, id="-".join(map(str, key))) for key, rows in named]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("ns3")


@pytest.mark.parametrize(("nakagami_m", "theirs"), groups("distance", "nakagami_m"))
def test_goodput_by_distance(folder, nakagami_m, theirs):
    mbps = ours.distance_mbps(folder, theirs.distance_m, nakagami_m)
    assert mbps == pytest.approx(theirs.mbps.tolist(), abs=0.05 * FULL_MBPS)


@pytest.mark.parametrize(("nakagami_m", "theirs"), groups("pairs", "nakagami_m"))
def test_pairs_share_the_channel(folder, nakagami_m, theirs):
    for row in theirs.itertuples():
        mbps = ours.pairs_mbps(folder, cases.ring(row.pairs), cases.PAIRS_S, fading=ours.fading(nakagami_m))
        assert sum(mbps) == pytest.approx(row.total_mbps, rel=0.05)
        assert cases.jain(mbps) >= 0.95


@pytest.mark.parametrize(("nakagami_m", "theirs"), groups("drive_by", "nakagami_m"))
def test_a_drive_by(folder, nakagami_m, theirs):
    sent_mb = [ours.drive_by_mb(folder, speed_mps, nakagami_m) for speed_mps in theirs.speed_mps]
    assert sent_mb == pytest.approx(theirs.mb.tolist(), rel=0.05)


@pytest.fixture(scope="module")
def our_latencies_s(folder):
    return cache(lambda load, nakagami_m: cases.mean_latencies_s(ours.end_to_end(folder, load, nakagami_m)))


def with_known_miss(params, name, reason):
    """docs/concepts/radio.md owns up to these. The mark is strict, so it must go once the model is better."""
    miss = pytest.mark.xfail(reason=reason, strict=True, raises=AssertionError)
    return [pytest.param(*each.values, id=each.id, marks=[miss] if each.id == name else []) for each in params]


@pytest.mark.parametrize(
    ("load", "nakagami_m", "router", "theirs"),
    with_known_miss(groups("end_to_end", "load", "nakagami_m", "router"), "large-0-first-contact", "28 % quicker"),
)
def test_latency_end_to_end(our_latencies_s, load, nakagami_m, router, theirs):
    our_s, their_s = our_latencies_s(load, nakagami_m)[load, nakagami_m, router], cases.mean_latencies_s(theirs).item()
    assert our_s == pytest.approx(their_s, rel=0.25 if nakagami_m == cases.NO_FADING else 0.35)


@pytest.mark.parametrize(
    ("load", "nakagami_m", "theirs"),
    with_known_miss(groups("end_to_end", "load", "nakagami_m"), "busy-0", "First Contact passes Epidemic"),
)
def test_the_order_of_routers(our_latencies_s, load, nakagami_m, theirs):
    """ns-3 tells two routers apart if one is the quicker in each traffic."""
    our_s = our_latencies_s(load, nakagami_m)[load, nakagami_m]
    by_traffic = [cases.mean_latencies_s(rows)[load, nakagami_m] for _, rows in theirs.groupby("traffic")]
    apart = [(a, b) for a, b in permutations(cases.ROUTERS, 2) if all(means[a] < means[b] for means in by_traffic)]
    assert apart
    assert [(quick, slow) for quick, slow in apart if our_s[quick] >= our_s[slow]] == []
