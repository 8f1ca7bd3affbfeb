"""What a run shows, in sentences. A difference is named only where its 95 % interval leaves out zero."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sumo_v2x.output.closing import with_interval
from sumo_v2x.output.report.differences import Difference, Verdict, latency_difference
from sumo_v2x.output.report.journeys import Journeys, Part
from sumo_v2x.output.report.predictions import MODELS, Prediction
from sumo_v2x.output.report.words import Finding, counted, figure, listed, percent, seconds, span, tenths

NEARLY_ALL = 0.9
_COMPARED = {
    Verdict.LOWER: "was faster than {}",
    Verdict.HIGHER: "was slower than {}",
    Verdict.UNCLEAR: "showed no clear difference from {}",
    Verdict.SAME: "took exactly as long as {}",
    Verdict.TOO_FEW: "cannot be ranked against {} (too few bundles, or too short a run)",
    Verdict.UNLIKE: "cannot be ranked against {} (they left different bundles behind)",
}
_SPENT = {
    Part.PICKUP: "waiting for pickup",
    Part.CARRIED: "being carried",
    Part.LAG: "handover lag",
    Part.STORED: "storage at RSUs",
    Part.UPLOAD: "the final upload",
}


def run_findings(
    policies: Sequence[Journeys], found: Sequence[Prediction], deadline_s: float | None
) -> Iterator[Finding]:
    ranked = sorted((policy for policy in policies if policy.delivered), key=lambda policy: policy.mean_latency_s)
    if not ranked:
        return
    if deadline_s and policies[0].figures["on_time"]["bundles"]:
        yield _on_time(policies, deadline_s)
    # Means rank only the policies that delivered what the one with the most deliveries did.
    fullest = max(ranked, key=lambda policy: policy.delivered)
    comparable = [policy for policy in ranked if policy.alike(fullest)]
    if len(comparable) < len(ranked):
        yield _without_means(ranked)
        if len(comparable) > 1:
            among = f"Among {listed([policy.name for policy in comparable])}, which delivered the same bundles: "
            first = next(_ranking(comparable, policies))
            yield replace(first, claim=among + first.claim)
        ranked.sort(key=lambda policy: -policy.delivered)
    else:
        yield from _ranking(ranked, policies)
    yield from _oracle(comparable)
    yield _time_spent(ranked)
    if len(ranked) > 1:
        yield _price(ranked)
    if found:
        yield _models(found)


def _on_time(policies: Sequence[Journeys], deadline_s: float) -> Finding:
    spreads = {policy.name: policy.figures["on_time"] for policy in policies}
    shares = span((spread["mean"] for spread in spreads.values()), percent)
    each = ", ".join(f"{name} {with_interval(spread, 1, 100)}" for name, spread in spreads.items())
    due = counted(policies[0].figures["on_time"]["bundles"], "bundle")
    evidence = f"In per cent of the {due} that had that long: {each}."
    return Finding(f"{shares} of the bundles arrived within {deadline_s:g} s.", evidence, "figures")


def _without_means(policies: Sequence[Journeys]) -> Finding:
    clauses = []
    for policy in sorted(policies, key=lambda policy: -policy.delivered):
        median_s = policy.within_s(0.5)
        median = "too few for a median" if median_s is None else f"with a median of {seconds(median_s)}"
        clauses.append(f"{policy.name} delivered {policy.delivered:,} of {policy.created:,}, {median}")
    return Finding(
        "The policies left different bundles behind, so their means do not rank them.",
        f"{'; '.join(clauses)}. These medians count every bundle.",
        "latency",
    )


def _mean(policy: Journeys) -> str:
    latency = with_interval(policy.figures["latency_s"])
    if policy.undelivered:
        return f"{latency} s, with {policy.undelivered:,} of {counted(policy.created, 'bundle')} not delivered"
    return f"{latency} s, with {policy.created:,} of {counted(policy.created, 'bundle')} delivered"


def _ranking(ranked: Sequence[Journeys], policies: Sequence[Journeys]) -> Iterator[Finding]:
    leader, *others = ranked
    if not others:
        claim = f"{leader.name} took {figure(leader.mean_latency_s)} s on average to deliver a bundle."
        if len(policies) > 1:
            claim = f"Only {leader.name} delivered any bundles."
        yield Finding(claim, f"Its mean latency was {_mean(leader)}.", "latency")
        return
    verdicts, evidence = _against(leader, others)
    if verdicts == {Verdict.LOWER}:
        fewer = any(other.delivered > leader.delivered for other in others)
        yield Finding(f"{leader.name} was the fastest{', but delivered fewer' if fewer else ''}.", evidence, "latency")
        if len(others) > 1:
            verdicts, evidence = _against(others[0], others[1:])
            second = (
                f"{others[0].name} came second." if verdicts == {Verdict.LOWER} else "No policy was clearly second."
            )
            yield Finding(second, evidence, "latency")
    elif verdicts == {Verdict.SAME}:
        yield Finding("The policies were equally fast.", evidence, "latency")
    elif Verdict.LOWER in verdicts:
        yield Finding(f"{leader.name} had the lowest mean latency, but not every gap is clear.", evidence, "latency")
    else:
        yield Finding("No policy was clearly the fastest.", evidence, "latency")


def _against(leader: Journeys, others: Sequence[Journeys]) -> tuple[set[Verdict], str]:
    groups: dict[Verdict, list[tuple[str, Difference]]] = defaultdict(list)
    for other in others:
        difference = latency_difference(leader, other)
        groups[difference.verdict].append((other.name, difference))
    clauses = []
    for verdict, group in groups.items():
        clause = _COMPARED[verdict].format(listed([name for name, _ in group]))
        shares = [one.lower_share for _, one in group]
        if verdict in (Verdict.LOWER, Verdict.HIGHER):
            gaps = span((abs(one.mean_s) for _, one in group), tenths)
            clause += f" by {gaps} s" if group[1:] else f" by {group[0][1].text(signed=False)}"
        elif verdict is Verdict.UNCLEAR and min(shares) >= NEARLY_ALL:
            clause += f" in the mean, though it was ahead on {span(shares, percent)} of those bundles"
        clauses.append(clause)
    evidence = f"The mean latency of {leader.name} was {_mean(leader)}. "
    evidence += f"On the bundles that both delivered, it {'; it '.join(clauses)}."
    most = max(others, key=lambda other: other.delivered)
    if most.delivered > leader.delivered:
        evidence += f" {most.name} delivered {most.delivered - leader.delivered:,} more."
    return set(groups), evidence


def _oracle(ranked: Sequence[Journeys]) -> Iterator[Finding]:
    ratios = sorted((one.figures["oracle_ratio"], one.name) for one in ranked if one.figures["oracle_ratio"])
    if ratios:
        (best, name), *rest = ratios
        evidence = "The oracle knows all future traffic, and gives each bundle's earliest possible delivery."
        if rest:
            who = "The others" if rest[1:] else rest[0][1]
            evidence += f" {who} took {span((r for r, _ in rest), '{:.2f}'.format)} times as long as it."
        evidence += " Each ratio is over the bundles that the policy delivered."
        yield Finding(f"{name} took {best:.2f} times as long as the oracle.", evidence, "figures")


def _time_spent(ranked: Sequence[Journeys]) -> Finding:
    shares = {part: [policy.parts_s[part] / (policy.mean_latency_s or 1) for policy in ranked] for part in Part}
    largest = {policy.name: max(Part, key=policy.parts_s.__getitem__) for policy in ranked}
    usual = Counter(largest.values()).most_common(1)[0][0]
    exceptions = listed([name for name, part in largest.items() if part is not usual])
    claim = f"{_SPENT[usual][0].upper()}{_SPENT[usual][1:]} took the most time"
    claim += f", except under {exceptions}." if exceptions else "."
    parts = sorted((part for part in Part if max(shares[part]) >= 0.01), key=lambda part: -sum(shares[part]))
    evidence = "; ".join(f"{_SPENT[part]}, {span(shares[part], percent)}" for part in parts)
    return Finding(claim, f"Shares of {'each' if ranked[1:] else 'the'} mean latency: {evidence}.", "time")


def _price(ranked: Sequence[Journeys]) -> Finding:
    def cost(group: Sequence[Journeys]) -> str:
        transfers = span((policy.figures["transfers"] for policy in group), "{:.1f}".format)
        return f"{transfers} transfers and {span(p.figures['rsu_airtime_s'] for p in group)} s of RSU airtime"

    leader, *others = ranked
    who = "The others" if others[1:] else others[0].name
    evidence = f"{who} used {cost(others)}. These are means over delivered bundles."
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
