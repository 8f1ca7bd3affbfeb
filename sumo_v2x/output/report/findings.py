"""What a run shows besides who won, in sentences."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sumo_v2x.engine.settings import Settings
from sumo_v2x.network.cells import reachable_over
from sumo_v2x.output.remarks import REASONS, goes_by_cells, left_many, on_load, why_no_bundles
from sumo_v2x.output.report.latency import MODELS, Prediction
from sumo_v2x.output.report.policies import Part, PolicyRun, Verdict
from sumo_v2x.output.report.traffic import Traffic
from sumo_v2x.output.report.words import Finding, Names
from sumo_v2x.output.text import counted, figure, listed, percent, seconds, span

_SPENT = {
    Part.PICKUP: "waiting for pickup",
    Part.CARRIED: "being carried",
    Part.LAG: "handover lag",
    Part.STORED: "storage at RSUs",
    Part.UPLOAD: "the final upload",
    Part.TRANSFER: "transfers",
}
_LONGER = "Raise --duration, so that bundles under way have time to arrive."
_BUSIER = "Choose a --source and --destination on busier streets."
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
    "destination_left": "Choose a --destination that stays for longer, or an RSU.",
    "buffer_full": "Raise --buffer, or leave it out.",
    "simulation_reloaded": "Let bundles arrive before the simulation is reloaded.",
}


def run_findings(policies: Sequence[PolicyRun], found: Sequence[Prediction]) -> Iterator[Finding]:
    """The policies come with the best first."""
    ranked = [policy for policy in policies if policy.delivered]
    if not ranked:
        return
    # A ratio of means compares only for the policies that delivered what the one with the most deliveries did.
    fullest = max(ranked, key=lambda policy: policy.delivered)
    yield from _oracle([policy for policy in ranked if policy.alike(fullest)])
    yield _time_spent(ranked)
    if len(ranked) > 1:
        yield _price(ranked)
    if found:
        yield _models(found)


def _names(policies: Sequence[PolicyRun]) -> str:
    return listed([policy.name for policy in policies])


def _oracle(ranked: Sequence[PolicyRun]) -> Iterator[Finding]:
    ratios = sorted((one.metrics["oracle_ratio"], one.name) for one in ranked if one.metrics["oracle_ratio"])
    if ratios:
        (best, name), *rest = ratios
        evidence = "The oracle knows all future traffic, and gives each bundle's earliest possible delivery."
        if rest:
            who = listed([other for _, other in rest])
            evidence += f" {who} took {span((r for r, _ in rest), '{:.2f}'.format)} times as long as it."
        evidence += " Each ratio is over the bundles that the policy delivered."
        yield Finding(f"{name} took {best:.2f} times as long as the oracle.", evidence, "figures")


def _time_spent(ranked: Sequence[PolicyRun]) -> Finding:
    shares: dict[Part, list[float]] = {part: [] for part in Part}
    for policy in ranked:
        for part, time_s in policy.parts_s.items():
            shares[part].append(time_s / (policy.mean_latency_s or 1))
    largest = {policy.name: max(policy.parts_s, key=policy.parts_s.__getitem__) for policy in ranked}
    usual = Counter(largest.values()).most_common(1)[0][0]
    exceptions = listed([name for name, part in largest.items() if part is not usual])
    claim = f"{_SPENT[usual][0].upper()}{_SPENT[usual][1:]} took the most time"
    claim += f", except under {exceptions}." if exceptions else "."
    parts = sorted((part for part in Part if max(shares[part], default=0) >= 0.01), key=lambda part: -sum(shares[part]))
    evidence = "; ".join(f"{_SPENT[part]}, {span(shares[part], percent)}" for part in parts)
    return Finding(claim, f"Shares of {'each' if ranked[1:] else 'the'} mean latency: {evidence}.", "time")


def _price(ranked: Sequence[PolicyRun]) -> Finding:
    def cost(group: Sequence[PolicyRun]) -> str:
        transfers = span((policy.metrics["transfers"] for policy in group), "{:.1f}".format)
        return f"{transfers} transfers and {span(p.metrics['rsu_airtime_s'] for p in group)} s of RSU airtime"

    leader, *others = ranked
    evidence = f"{_names(others)} used {cost(others)}. These are means over delivered bundles."
    dearest = max(ranked, key=lambda policy: policy.metrics.get("overhead_ratio") or 0)
    if not dearest.hops and dearest.metrics.get("overhead_ratio"):
        extra = figure(dearest.metrics["overhead_ratio"])
        evidence += f" In all, {dearest.name} made {extra} further transfers for each bundle it delivered."
    return Finding(f"{leader.name} used {cost([leader])} a bundle.", evidence, "figures")


def _models(found: Sequence[Prediction]) -> Finding:
    def off(model: str) -> str:
        errors = [one.relative_error(model) for one in found]
        sizes = span(map(abs, errors), lambda share: f"{100 * share:.1f} %")
        if max(errors) < 0 or min(errors) > 0:
            return f"{sizes} {'below' if errors[0] < 0 else 'above'}"
        return f"within {100 * max(map(abs, errors)):.1f} % of"

    def clear(model: str) -> str:
        verdicts = [one.errors[model].verdict for one in found]
        count = sum(verdict in (Verdict.LOWER, Verdict.HIGHER) for verdict in verdicts)
        if set(verdicts) == {Verdict.TOO_FEW}:
            return "cannot be told from chance in so short a run"
        if count in (0, len(found)):
            return "is more than chance explains" if count else "is not clearly more than chance"
        return f"is more than chance explains for {count} of {len(found)} policies"

    calibrated, paper = MODELS
    return Finding(
        f"The calibrated model's predictions averaged {off(calibrated)} the realized transit.",
        f"That gap {clear(calibrated)}. The paper model's averaged {off(paper)} it, which {clear(paper)}.",
        "predictions",
    )


def reason_counts(policies: Sequence[PolicyRun]) -> Counter[str]:
    return sum((Counter(policy.metrics["reasons"]) for policy in policies), Counter())


def reason_text(reason: str | None) -> str:
    return REASONS.get(reason or "", reason or "")


def setbacks(
    summary: Mapping[str, Any], settings: Settings, policies: Sequence[PolicyRun], traffic: Traffic, names: Names
) -> Iterator[Finding]:
    """Why bundles did not arrive, and what to try."""
    poor = [policy for policy in policies if left_many(policy.metrics)]
    remarks = on_load(summary)
    if not any(policy.created for policy in policies):
        yield Finding("No bundle was made.", why_no_bundles(summary))
    elif poor:
        reasons = reason_counts(poor).most_common(2)
        total = sum(policy.undelivered for policy in poor)
        why = "; ".join(f"{percent(count / total)} were {reason_text(reason)}" for reason, count in reasons)
        remedies = list(_causes(summary, settings, poor, traffic, names))
        explained = {name for remark in remarks for name in remark.policies}
        if not remedies and all(policy.name in explained for policy in poor):
            remedies = ["The next findings point to the cause."]
        sentences = [f"Of those not delivered, {why}."]
        if any(policy.delivered for policy in poor):
            sentences.append("The mean latencies leave them out, and so are probably too low.")
        sentences += remedies or _remedies([reason for reason, _ in reasons], settings)
        yield Finding(_shortfall(poor, policies), " ".join(sentences), "undelivered")
    for remark in remarks:
        first_sentence, rest = remark.text.split(". ", 1)
        yield Finding(f"{first_sentence}.", rest, "figures")


def _remedies(reasons: Sequence[str], settings: Settings) -> list[str]:
    remedies = dict.fromkeys(_REMEDIES[reason] for reason in reasons if reason in _REMEDIES)
    return [_BUSIER if remedy == _SPARSE and settings.backhaul == "all" else remedy for remedy in remedies]


def _shortfall(poor: Sequence[PolicyRun], policies: Sequence[PolicyRun]) -> str:
    if not any(policy.delivered for policy in policies):
        return "No bundle was delivered."
    who = "" if len(poor) == len(policies) else f" under {_names(poor)}"
    shares = span((policy.undelivered / policy.created for policy in poor), percent)
    return f"{shares} of the bundles were not delivered{who}."


def _causes(
    summary: Mapping[str, Any], settings: Settings, poor: Sequence[PolicyRun], traffic: Traffic, names: Names
) -> Iterator[str]:
    """What the settings and the measured traffic show to be in the way."""
    if poor[0].has_vehicle_ends or not all(goes_by_cells(summary, policy.metrics) for policy in poor):
        return  # neither cells nor links limit such bundles
    stuck = [bundle for bundle in poor[0].bundles if bundle.latency_s is None]
    size_mb, rate_gbps = max(bundle.size_mb for bundle in stuck), settings.resolved_radio().fastest.v2i_gbps
    dwell_s = max((link.dwell_s for link in traffic.used if link.dwell_s > 0), default=None)
    transfer_s = size_mb * 8 / 1000 / rate_gbps
    if dwell_s and transfer_s > dwell_s:
        yield (
            f"A bundle of {size_mb:,.0f} MB takes {seconds(transfer_s)} to pass between an RSU and a vehicle, but on "
            f"no link do vehicles stay in the cell for more than {seconds(dwell_s)} on average. Lower --size."
        )
    if settings.backhaul == "none" and traffic.links:
        flows = dict.fromkeys((bundle.source, bundle.destination) for bundle in stuck)
        used = [link.ends for link in traffic.used]
        reached = {source: reachable_over(used, source) for source in {source for source, _ in flows}}
        cut = [names.route(ends) for ends in flows if ends[1] not in reached[ends[0]]]
        if cut:
            which = f"{counted(len(cut), 'flow')}: {listed(cut, 3)}"
            yield f"No chain of links with traffic joins the ends of {which}. {_SPARSE}"
