"""Why bundles did not arrive, and what to try."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sumo_v2x.engine.settings import Settings
from sumo_v2x.output.closing import REASONS, saturation_note, traffic_end_note
from sumo_v2x.output.report.journeys import Journeys
from sumo_v2x.output.report.names import Names
from sumo_v2x.output.report.traffic import Traffic
from sumo_v2x.output.report.words import Finding, counted, listed, percent, seconds

MANY = 0.25  # undelivered, as a share of a policy's bundles
_LONGER = "Raise --duration, so that bundles under way have time to arrive."
_SPARSE = "Choose a --source and --destination on busier streets, or bridge thin traffic with --backhaul all."
_REMEDIES = {
    "waiting_for_pickup": _SPARSE,
    "carried": _LONGER,
    "searching": _LONGER,
    "in_transfer": "Lower --size or raise --interval, so that the radios keep up.",
    "stored_at_rsu": _SPARSE,
    "no_route": _SPARSE,
    "ttl": "Raise --ttl, or leave it out.",
    "trip_ended": "Lower --size, or place the RSUs away from where trips end.",
    "vehicle_removed": "Look for collisions and removals in SUMO's warnings.",
    "simulation_reloaded": "Let bundles arrive before the simulation is reloaded.",
}


def reason_counts(policies: Sequence[Journeys]) -> Counter[str]:
    return sum((Counter(policy.figures["reasons"]) for policy in policies), Counter())


def reason_text(reason: str | None) -> str:
    return REASONS.get(reason or "", reason or "")


def setbacks(
    summary: Mapping[str, Any], settings: Settings, policies: Sequence[Journeys], traffic: Traffic, names: Names
) -> Iterator[Finding]:
    poor = [policy for policy in policies if policy.undelivered > MANY * policy.created]
    notes = [note for note in (traffic_end_note(summary), saturation_note(summary)) if note]
    if not any(policy.created for policy in policies):
        yield _no_bundles(summary, settings)
    elif poor:
        reasons = reason_counts(poor).most_common(2)
        total = sum(policy.undelivered for policy in poor)
        why = "; ".join(f"{percent(count / total)} were {reason_text(reason)}" for reason, count in reasons)
        remedies = list(_causes(settings, poor, traffic, names))
        if not remedies and notes:
            remedies = ["The next finding gives the cause."]
        if not remedies and traffic.quiet_from_s() is not None:
            remedies = ["The traffic ended before the run did. Shorten --duration, or give the scenario more demand."]
        remedies = remedies or [*dict.fromkeys(_REMEDIES[reason] for reason, _ in reasons if reason in _REMEDIES)]
        sentences = [f"Of those not delivered, {why}."]
        if any(policy.delivered for policy in poor):
            sentences.append("The mean latencies leave them out, and so are probably too low.")
        yield Finding(_shortfall(poor, policies), " ".join([*sentences, *remedies]), "undelivered")
    for note in notes:
        claim, evidence = note.split(". ", 1)
        yield Finding(f"{claim}.", evidence, "figures")


def _shortfall(poor: Sequence[Journeys], policies: Sequence[Journeys]) -> str:
    if not any(policy.delivered for policy in policies):
        return "No bundle was delivered."
    who = "" if len(poor) == len(policies) else f" under {listed([policy.name for policy in poor])}"
    share = sum(policy.undelivered for policy in poor) / sum(policy.created for policy in poor)
    return f"{percent(share)} of the bundles were not delivered{who}."


def _no_bundles(summary: Mapping[str, Any], settings: Settings) -> Finding:
    ran_s = summary["end_s"] - summary["begin_s"]
    if not (settings.flows or settings.source or settings.destination):
        why = "No flow was set up, and nothing was sent. Give attach() a source and a destination, or call send()."
    elif ran_s <= settings.warmup_s:
        why = (
            f"The run ended after {ran_s:,.0f} s, within the warm-up of {settings.warmup_s:,.0f} s, "
            "in which traffic is only observed. Let it run for longer, or lower --warmup."
        )
    else:
        why = "The run ended before the first one was due. Let it run for longer."
    return Finding("No bundle was made.", why)


def _causes(settings: Settings, poor: Sequence[Journeys], traffic: Traffic, names: Names) -> Iterator[str]:
    """What the settings and the measured traffic show to be in the way."""
    stuck = [bundle for bundle in poor[0].bundles if bundle.latency_s is None]
    size_mb, rate_gbps = max(bundle.size_mb for bundle in stuck), settings.radio().v2i_gbps
    dwell_s = max((link.dwell_s for link in traffic.used if link.dwell_s > 0), default=None)
    transfer_s = size_mb * 8 / 1000 / rate_gbps
    if dwell_s and transfer_s > dwell_s:
        yield (
            f"A bundle of {size_mb:,.0f} MB takes {seconds(transfer_s)} to pass between an RSU and a vehicle, but on "
            f"no link do vehicles stay in the cell for more than {seconds(dwell_s)} on average. Lower --size."
        )
    if settings.backhaul == "none" and traffic.links:
        flows = dict.fromkeys((bundle.source, bundle.destination) for bundle in stuck)
        reached = {source: traffic.reachable(source) for source in {source for source, _ in flows}}
        if cut := [names.route(ends) for ends in flows if ends[1] not in reached[ends[0]]]:
            yield (
                f"No chain of links with traffic joins the ends of {counted(len(cut), 'flow')}: {listed(cut, 3)}. "
                f"{_SPARSE}"
            )
