"""802.11p and the disc on cars that stand or drive along a straight road, against arithmetic."""

import math

import pytest
from scipy.stats import gamma

import sumo_v2x
from tests.support.cities import ROOT, flows, make_city
from tools.ns3 import cases, ours
from tools.ns3.ours import CLEAR_M, RSU

pytestmark = pytest.mark.slow
FULL_MBPS = 5.06
OF_TWO_MBPS = FULL_MBPS * (1 - 0.055) / 2
ONCE = {"interval": 1000}
FROM_RSU = {"source": "rsu", "destination": "vehicle:0"}


class Sender(sumo_v2x.Router):
    """Asks for a transfer as soon as it has a bundle, and so queues it."""

    def on_bundle(self, copy):
        self.send(copy, copy.bundle.destination)


def watcher():
    """A router that only notes when contacts begin, and its notes."""
    begun = []

    class Watcher(sumo_v2x.Router):
        name = "watcher"

        def on_contact(self, one, other):
            begun.append((self.now_s, *sorted((one.name, other.name))))

    return Watcher, begun


def snr_db(distance_m):
    return 124 - 20.06 - 40 * math.log10(distance_m)


def latencies_s(folder, places, sizes_mb, **options):
    """One bundle for each standing pair, all made at once."""
    recording = ours.record_cars(folder, [CLEAR_M + place for place in places], 20)
    pairs = [flow | {"size": size} for flow, size in zip(ours.between_pairs(len(places)), sizes_mb, strict=True)]
    bundles = ours.run(recording, flows=pairs, duration=20, fading="none", **ONCE | options).bundles
    return bundles.sort_values("destination").latency_s.tolist()


def test_a_transfer_speeds_up_when_another_ends(tmp_path):
    shared_s = 8 * 0.5 / OF_TWO_MBPS
    expected_s = [shared_s, shared_s + 8 * 1.5 / FULL_MBPS]
    assert latencies_s(tmp_path, [0, 50, 100, 150], [0.5, 2]) == pytest.approx(expected_s, abs=0.002)


def test_a_transfer_slows_down_each_time_another_runs(tmp_path):
    recording = ours.record_cars(tmp_path, [CLEAR_M + x for x in (0, 50, 100, 150)], 12)
    long, short = ours.between_pairs(4)
    pairs = [long | {"size": 2} | ONCE, short | {"size": 0.1, "interval": 1}]
    bundles = ours.run(recording, flows=pairs, duration=12, fading="none").bundles
    # Four short ones begin while it runs. During each it sends as much as that does.
    expected_s = 4 * 8 * 0.1 / OF_TWO_MBPS + 8 * (2 - 4 * 0.1) / FULL_MBPS
    assert 3 < expected_s < 4
    assert bundles.query("destination == 'vehicle:1'").latency_s.item() == pytest.approx(expected_s, abs=0.002)


@pytest.mark.parametrize(
    ("gap_m", "interference", "mbps"), [(250, True, OF_TWO_MBPS), (450, True, FULL_MBPS), (250, False, FULL_MBPS)]
)
def test_only_senders_that_sense_each_other_share(tmp_path, gap_m, interference, mbps):
    found_s = latencies_s(tmp_path, [0, 50, gap_m, gap_m + 50], [1, 1], interference=interference)
    assert found_s == pytest.approx([8 / mbps] * 2, abs=0.002)


def test_a_neighbour_is_found_by_the_next_beacon(tmp_path):
    Watcher, begun = watcher()
    places = [CLEAR_M * (1 + pair) + x for pair in range(30) for x in (0, 50)]
    recording, ends = ours.record_cars(tmp_path, places, 8), {"flows": ours.between_pairs(2), "duration": 8}
    ours.run(recording, policy=[Watcher], range=320, **ends)
    [in_range_s] = {time_s for time_s, _, _ in begun}
    begun.clear()
    ours.run(recording, policy=[Watcher], fading="none", **ends)
    waits_s = [time_s - in_range_s for time_s, _, _ in begun]
    assert len(set(waits_s)) == 30 and min(waits_s) > 0 and max(waits_s) <= 1
    assert sum(waits_s) / 30 == pytest.approx(0.5, abs=0.16)  # three standard errors


def test_a_neighbour_is_forgotten_after_three_lost_beacons(tmp_path):
    Watcher, begun = watcher()
    pairs, seconds = 20, 200
    recording = ours.record_cars(
        tmp_path, [CLEAR_M * (1 + pair) + x for pair in range(pairs) for x in (0, 340)], seconds
    )
    ours.run(recording, policy=[Watcher], fading=1, flows=ours.between_pairs(2), duration=seconds, **ONCE)
    heard = math.exp(-(10 ** ((2 - snr_db(340)) / 10)))  # Rayleigh
    assert len(begun) == pytest.approx(pairs * seconds * heard * (1 - heard) ** 3, rel=0.15)


def test_beacons_are_the_same_for_any_routers_live_and_recorded(tmp_path):
    city = make_city(tmp_path, flows(("A0B0", "B0C0"), ("C2B2", "B1B0"), ("A1B1", "B2C2")))
    recording = sumo_v2x.record(city, out=tmp_path / "recording", duration=90)
    options = {"rsus": ["A0", "C2"], "source": "A0", "destination": "C2", "duration": 90, "warmup": 10, "fading": 1}
    options |= {"radio": "80211p", "out": tmp_path / "out", "force": True, "report": False}

    def contacts(scenario, others=(), **more):
        Watcher, begun = watcher()
        sumo_v2x.run(scenario, policy=[*others, Watcher], **options | more)
        return begun

    live = contacts(city)
    assert len(live) > 50
    assert contacts(recording, ["epidemic", "geopps"]) == live


@pytest.mark.parametrize("nakagami_m", [1, 3])
def test_a_transfer_breaks_where_it_stalls(tmp_path, nakagami_m):
    ended = []

    class Noting(ours.Direct):
        def on_transfer(self, transfer):
            ended.append((transfer.completed, self.now_s))

    recording = ours.record_cars(tmp_path, [RSU], 60, [10])
    ours.run(recording, policy=[Noting], fading=nakagami_m, size=100, duration=60, **FROM_RSU, **ONCE)
    # Less than one frame a second gets through.
    fade_db = 10 * math.log10(gamma.isf(8 * 1400 / (FULL_MBPS * 1e6), nakagami_m, scale=1 / nakagami_m))
    stalls_m = 10 ** ((snr_db(1) + fade_db - {1: 6.4, 3: 4.6}[nakagami_m]) / 40)
    assert ended == [(False, pytest.approx(stalls_m / 10, abs=1.3))]  # the first position is that of one step later


def test_a_weak_link_between_standing_radios_stalls_by_chance(tmp_path):
    lasted_s = []

    class Noting(ours.Direct):
        def on_transfer(self, transfer):
            lasted_s.append(transfer.end_s - transfer.start_s)

    pairs, apart_m = 20, 420
    places = [CLEAR_M * (1 + pair) + x for pair in range(pairs) for x in (0, apart_m)]
    recording, ends = ours.record_cars(tmp_path, places, 400), ours.between_pairs(2 * pairs)
    ours.run(recording, policy=[Noting], fading=1, flows=ends, size=100, duration=400, **ONCE)
    frames_per_s = math.exp(-(10 ** ((6.4 - snr_db(apart_m)) / 10))) * FULL_MBPS * 1e6 / (8 * 1400)
    assert 1 < frames_per_s < 3 and len(lasted_s) > 300
    # A frame is followed by a silent second with the chance exp(-frames_per_s).
    assert sum(lasted_s) / len(lasted_s) == pytest.approx(math.exp(frames_per_s) / frames_per_s, rel=0.15)


@pytest.mark.parametrize(
    ("budget", "gain_db"),
    [
        ({"rsu_power_dbm": 33}, 10),
        ({"rsu_height_m": 6}, 17.3),
        ({"rsu_elements": 20}, 10),
        ({"vehicle_power_dbm": 33}, 0),
    ],
)
def test_the_budget_moves_the_reach_of_an_rsu(tmp_path, budget, gain_db):
    """Each 40 dB make it ten times as far."""
    reach_m = 326 * 10 ** (gain_db / 40)  # where goodput halves
    recording = ours.record_cars(tmp_path, [RSU + 0.85 * reach_m, RSU + 1.15 * reach_m], 12)
    to_both = [{"source": "rsu", "destination": f"vehicle:{car}"} for car in (0, 1)]
    bundles = ours.run(recording, flows=to_both, budget=budget, fading="none", duration=12, **ONCE).bundles
    near_s, far_s = bundles.sort_values("destination").latency_s
    assert near_s == pytest.approx(8 / FULL_MBPS, abs=0.002) and math.isnan(far_s)


@pytest.mark.parametrize(
    ("rsu_range", "reached"), [(None, set()), (450, {"vehicle:0"}), (650, {"vehicle:0", "vehicle:1"})]
)
def test_the_rsu_range_is_for_rsus_alone(tmp_path, rsu_range, reached):
    recording = ours.record_cars(tmp_path, [RSU + 400, RSU + 600, RSU + 800], 12)
    ends = [("rsu", "vehicle:0"), ("rsu", "vehicle:1"), ("vehicle:1", "vehicle:2")]
    pairs = [{"source": source, "destination": destination} for source, destination in ends]
    bundles = ours.run(recording, flows=pairs, range=100, rsu_range=rsu_range, duration=12, **ONCE).bundles
    assert set(bundles.query("status == 'delivered'").destination) == reached


@pytest.mark.parametrize("options", [{"fading": 1}, {"budget": {"rsu_power_dbm": 30}, "buildings": "streets"}])
def test_no_router_beats_the_oracle(tmp_path, options):
    policies = ["baselines", "opportunistic", "global"]
    settings = ours.grid_settings("small", 3) | options
    bundles = ours.run(cases.grid_recording(tmp_path, 4), policy=policies, **settings).bundles
    delivered = bundles.query("status == 'delivered'")
    assert len(delivered) > 20
    assert (delivered.latency_s >= delivered.oracle_latency_s - 1e-6).all()


@pytest.mark.parametrize("router", [ours.Direct, Sender])
def test_the_discs_lock_is_fair(tmp_path, router):
    mbps = ours.pairs_mbps(tmp_path, cases.ring(16), 8, range=320, policy=[router])
    assert sum(mbps) == pytest.approx(5, rel=0.01)
    assert cases.jain(mbps) >= 0.95


def test_stored_settings_of_the_disc_still_run_as_the_disc(tmp_path):
    folder = ROOT / "tests" / "formats" / "run-1-0.2.0"
    again, stored = sumo_v2x.run(config=folder / "settings.toml", out=tmp_path), sumo_v2x.load(folder)
    assert (again.transfers.end_s - again.transfers.start_s).round(3).unique().tolist() == [1.6]
    assert again.bundles.oracle_latency_s.tolist() == pytest.approx(
        stored.bundles.oracle_latency_s.tolist(), nan_ok=True
    )
