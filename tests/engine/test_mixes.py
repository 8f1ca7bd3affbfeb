"""Any mix of settings is refused in one line, or gives results that hold together.

To run the mixes 500 to 2499 in place of the quick sample: MIXES=500:2500 pytest tests/engine/test_mixes.py
A mix that fails is printed, and MIXES=N repeats it.
"""

import contextlib
import math
import os
import re
import zlib
from dataclasses import replace

import pytest

import sumo_v2x
from sumo_v2x.engine.declarations import ABOUT
from sumo_v2x.engine.radio import Disc, FadingRate, RateByDistance
from sumo_v2x.engine.settings import POLICY_SETS, load
from sumo_v2x.engine.unused import unused
from sumo_v2x.model.radio import ieee80211p
from sumo_v2x.output.folder import settings_toml
from sumo_v2x.studies.sweep import worker
from sumo_v2x.studies.sweep.grid import read_grid
from sumo_v2x.studies.sweep.preparation import prepare
from tests.support.invariants import check_books
from tests.support.mixes import draw_mix, listed_values, values_of
from tests.support.town import make_town

FIRST, _, END = os.environ.get("MIXES", "").partition(":")
FOUND_FAULTS = [2337]  # a transfer began before any beacon was heard
NUMBERS = range(int(FIRST), int(END or int(FIRST) + 1)) if FIRST else [*range(12), *FOUND_FAULTS]
STATUSES = ("delivered", "lost", "expired", "in_flight")
SLACK_S = 1e-6


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return make_town(tmp_path_factory.mktemp("town"))


def test_every_setting_can_be_drawn(town):
    listed = listed_values(town)
    assert all(values_of(name, listed) for name in ABOUT) and listed.keys() <= ABOUT.keys()
    drawn = {name for number in range(400) for name in draw_mix(number, town)}
    assert ABOUT.keys() - drawn == {"out", "report"}


@pytest.mark.slow
@pytest.mark.parametrize("number", NUMBERS)
def test_a_mix(number, town, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mix = draw_mix(number, town)
    print(f"Mix {number}:\n{settings_toml(mix)}")
    results, mix = run_mended(mix, tmp_path / "first", report=number % 20 == 0)
    if results is None:
        return
    settings = load(tmp_path / "first" / "settings.toml")
    assert results.summary["complete"] and str(results)
    check_counts(results)
    if hops_between_rsus(results, settings):
        check_books(results)
    check_oracle(results, settings)
    check_transfers(results, settings)
    check_contacts(results, settings)
    check_repeat(results, settings)
    check_sweep(results, mix, tmp_path)
    check_more_is_not_later(results, settings, number)


def run_mended(mix, out, report):
    """Leaves out a setting that a refusal names and tries again, as a user would. So nearly every mix runs."""
    try:
        return sumo_v2x.run(out=out, report=report, **mix), mix
    except sumo_v2x.InputError as error:
        said = str(error)
    print("Refused:", said)
    assert "\n" not in said
    if said.startswith("No bundle was made"):  # only the run itself can show that
        return None, mix
    assert not out.exists(), "The refusal came after the run had started."
    words = re.findall(r"[\w:]+", said.replace("--", "").replace("-", "_"))
    named = [name for name, value in mix.items() if name in words or value in words or said.startswith(f"{value}, row")]
    assert named, "The refusal names no setting that was given."
    culprits = [name for name in named if name not in ("scenario", "duration", "rsus")]
    if not culprits:
        return None, mix
    return run_mended({name: value for name, value in mix.items() if name != culprits[-1]}, out, report)


def hops_between_rsus(results, settings):
    """Whether every bundle goes from cell to cell, so that its hops must join up."""
    vehicle_ends = any("vehicle:" in bundle.source + bundle.destination for bundle in results.records["bundles"])
    return set(settings.policy) <= set(POLICY_SETS["all"]) and settings.link != "range" and not vehicle_ends


def check_counts(results):
    made = set()
    for policy, figures in results.summary["policies"].items():
        own = [bundle for bundle in results.records["bundles"] if bundle.policy == policy]
        counts = [sum(bundle.status == status for bundle in own) for status in STATUSES]
        assert [figures[status] for status in STATUSES] == counts and figures["created"] == sum(counts) == len(own)
        assert all((bundle.status == "delivered") == (bundle.latency_s is not None) for bundle in own)
        made.add(tuple((bundle.source, bundle.destination, bundle.created_s, bundle.size_mb) for bundle in own))
    assert len(made) == 1, "The policies were given different bundles."


def check_oracle(results, settings):
    for bundle in results.records["bundles"]:
        if bundle.status != "delivered":
            continue
        assert bundle.latency_s <= (settings.ttl or math.inf) + SLACK_S
        assert bundle.latency_s >= bundle.oracle_latency_s - SLACK_S, bundle


def check_transfers(results, settings):
    """Each delivered bundle has an unbroken path, and no step of it is quicker than the summary's rates allow."""
    reported = dict(results.summary["link_rates_gbps"])
    if isinstance(settings.resolved_radio().rate, RateByDistance):
        reported["v2v"] = reported["v2i"] = results.summary["top_link_rate_gbps"]
    between_rsus_gbps = reported["v2i"] if settings.backhaul == "none" else max(reported["v2i"], reported["backhaul"])
    by_number_of_rsus = (reported["v2v"], reported["v2i"], between_rsus_gbps)
    paths = {}
    for transfer in results.records["transfers"]:
        paths.setdefault((transfer.policy, transfer.bundle), []).append(transfer)
    for bundle in results.records["bundles"]:
        path = paths.get((bundle.policy, bundle.bundle), [])
        assert bool(path) == (bundle.status == "delivered"), bundle
        ends = (bundle.source, bundle.destination)
        holder, last = (bundle.rsu if end == "rsu:any" else end.removeprefix("vehicle:") for end in ends)
        time_s = bundle.created_s
        least_mb = bundle.size_mb - (bundle.fragments - 1) * (settings.fragment or 0)  # the last fragment
        for transfer in path:
            gbps = by_number_of_rsus[(transfer.sender_kind, transfer.receiver_kind).count("rsu")]
            assert transfer.end_s - transfer.start_s >= least_mb * 8 / 1000 / gbps - SLACK_S, transfer
            assert transfer.sender == holder and transfer.start_s >= time_s - SLACK_S, transfer
            holder, time_s = transfer.receiver, transfer.end_s
        if path:
            assert (holder, time_s) == (last, bundle.delivered_s)


def check_contacts(results, settings):
    """Each transfer to or from a vehicle began within a contact of the table, and no two contacts of a pair overlap."""
    if not settings.contacts:
        return
    periods = {}
    for contact in results.contacts.itertuples():
        own = periods.setdefault(frozenset((contact.one, contact.other)), [])
        assert (own[-1][1] if own else -math.inf) <= contact.start_s <= contact.end_s, contact
        own.append((contact.start_s - SLACK_S, contact.end_s))
    for transfer in results.records["transfers"]:
        ends = ((transfer.sender, transfer.sender_kind), (transfer.receiver, transfer.receiver_kind))
        pair = frozenset(name if kind == "rsu" else f"vehicle:{name}" for name, kind in ends)
        if "vehicle" in (transfer.sender_kind, transfer.receiver_kind):
            assert any(start_s <= transfer.start_s <= end_s + SLACK_S for start_s, end_s in periods[pair]), transfer


def check_repeat(results, settings):
    again = sumo_v2x.run(config="first/settings.toml", out="again", report=False)
    assert again.summary["policies"] == results.summary["policies"]
    assert all(again.records[table] == results.records[table] for table in ("bundles", "hops", "transfers", "rsus"))
    assert on_figures(again) == on_figures(results)
    # These three change something besides, as their remarks say.
    idle = unused(settings).keys() - {"budget", "rates", "rate_model"}
    if idle:
        kept = {name: value for name, value in settings.stored().items() if name not in idle}
        without = sumo_v2x.run(**kept | {"out": "without", "report": False})
        assert without.records["bundles"] == results.records["bundles"], f"{idle} had an effect."


def on_figures(results):
    """The remarks, but for those on idle settings: settings.toml leaves out the window's and the folder's."""
    return [remark for remark in results.summary["remarks"] if remark["kind"] != "no_effect"]


def check_sweep(results, mix, folder):
    """All that a sweep does with a point, but for sending it to another process."""
    (folder / "sweep.toml").write_text(settings_toml(mix))
    study = prepare(read_grid(folder / "sweep.toml"))
    point = study.points[0].settings | {"seed": study.seeds[0]}
    for name, packed in study.parcel.needed_by([str(point)]).items():
        (folder / "worker" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "worker" / name).write_bytes(zlib.decompress(packed))
    (folder / "worker").mkdir(exist_ok=True)
    with contextlib.chdir(folder / "worker"):
        (record,) = worker.simulate([point])
    assert isinstance(record, dict), record
    assert record["policies"] == results.summary["policies"]
    assert record.get("contacts") == results.summary.get("contacts")


def check_more_is_not_later(results, settings, number):
    radio, budget = settings.resolved_radio(), settings.link_budget()
    if isinstance(radio.rate, FadingRate):
        budget = replace(budget, **ieee80211p.BUDGET | settings.budget)
    power = ("vehicle_power_dbm", "rsu_power_dbm")[number % 2]
    choices = [{"budget": settings.budget | {power: getattr(budget, power) + 6}}]
    if not isinstance(radio.rate, RateByDistance):
        choices += [{f"{link}_rate": 3 * getattr(radio.parameters, f"{link}_gbps")} for link in ("v2v", "v2i")]
    if settings.backhaul != "none":
        choices.append({"backhaul_rate": min(1e6, 3 * settings.backhaul_rate)})
    if type(radio.reach) is Disc:
        ranges_m = zip(("range", "rsu_range"), radio.reach.by_rsus_m, strict=False)
        choices += 3 * [{name: [1.5 * range_m for range_m in pair_m] for name, pair_m in ranges_m}]
    more = choices[number // 2 % len(choices)]
    print("More:", more)
    better = sumo_v2x.run(**settings.stored() | more | {"out": "more", "report": False, "policy": "first-contact"})
    if better.records["rsus"] != results.records["rsus"]:  # `auto` may choose for the radio
        return
    oracle_s = {bundle.bundle: bundle.oracle_latency_s for bundle in better.records["bundles"]}
    for bundle in results.records["bundles"]:
        if bundle.oracle_latency_s is not None:
            assert (oracle_s[bundle.bundle] or math.inf) <= bundle.oracle_latency_s + SLACK_S, bundle
