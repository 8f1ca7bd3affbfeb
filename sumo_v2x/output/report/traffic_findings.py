"""What the measured traffic shows, in sentences."""

import math
from collections import Counter
from collections.abc import Iterator
from statistics import median

from sumo_v2x.calibration.diagnostics import LEVEL
from sumo_v2x.output.report.names import Names
from sumo_v2x.output.report.traffic import LinkRow, Traffic
from sumo_v2x.output.report.words import Finding, counted, figure, listed, percent, seconds, span

MAX_NAMED = 4


def traffic_findings(traffic: Traffic, names: Names, with_quiet: bool = True) -> Iterator[Finding]:
    """`with_quiet` is false where another finding already says that the traffic ended."""
    if traffic.used:
        yield _extremes(traffic, names)
    elif traffic.determined:
        yield Finding(
            "No vehicle was counted on any link.",
            "Check that the scenario has traffic after the warm-up, that --vehicle-classes and --penetration let its "
            "vehicles count, and that the RSUs stand on streets they use.",
        )
    quiet_s = traffic.quiet_from_s()
    if with_quiet and quiet_s is not None:
        yield Finding(
            f"No vehicle was counted on any link after {quiet_s:,.0f} s.",
            "The figures include the empty time from then on. To measure the busy period alone, shorten --duration.",
            "traffic",
        )


def calibration_findings(traffic: Traffic, names: Names) -> Iterator[Finding]:
    if not traffic.links:
        yield Finding(
            "No link was measured.",
            "The period ended within the warm-up, or no road joins the RSUs. Lower --warmup, or choose other --rsus.",
        )
    yield from traffic_findings(traffic, names)
    if traffic.used:
        yield _poisson(traffic)
    if undetermined := [link for link in traffic.links if not link.determined]:
        named = listed([names.route(link.ends) for link in undetermined], MAX_NAMED)
        yield Finding(
            f"The counts leave {len(undetermined):,} of {counted(len(traffic.links), 'link')} undetermined.",
            f"There is no λ for {named}. The table of links says why. "
            "Add counts on those streets, or calibrate from a simulation or from --vehroutes.",
            "links",
        )


def _rate(link: LinkRow, names: Names) -> str:
    interval = "" if math.isnan(link.rate_low) else f"95 % interval {span((link.rate_low, link.rate_high))}; "
    return f"{names.route(link.ends)} ({interval}a vehicle every {seconds(1 / link.rate_per_s)})"


def _extremes(traffic: Traffic, names: Names) -> Finding:
    busiest, emptiest = traffic.used[0], traffic.used[-1]
    empty = [names.route(link.ends) for link in traffic.determined if not link.rate_per_s]
    evidence = f"The busiest link was {_rate(busiest, names)}."
    if emptiest is not busiest:
        evidence += f" The emptiest{' in use' if empty else ''} was {_rate(emptiest, names)}."
        if emptiest.rate_high >= busiest.rate_low:
            evidence += " Their intervals overlap, so there is no clear difference."
    if empty:
        evidence += f" {counted(len(empty), 'link')} had no vehicle: {listed(empty, MAX_NAMED)}."
    rates = span(link.rate_per_s for link in traffic.used)
    return Finding(f"λ was {rates} vehicles a second on {counted(len(traffic.used), 'link')}.", evidence, "map")


def _poisson(traffic: Traffic) -> Finding:
    verdicts = Counter(link.poisson for link in traffic.links)
    tested = verdicts["yes"] + verdicts["no"]
    if not tested:
        return Finding(
            "Whether arrivals are Poisson could not be tested.",
            "The paper's formulas assume that they are. The table of links says what each one lacks.",
            "links",
        )
    if verdicts["no"]:
        evidence = (
            f"The paper's formulas assume Poisson arrivals, so on the other {verdicts['no']:,} they may misjudge how "
            "soon a candidate comes; the calibrated model replays observed arrivals instead. "
            f"Chance alone would fail about {percent(LEVEL)} of Poisson links."
        )
        spreads = [link.headway_cv for link in traffic.links if link.poisson == "no" and link.headway_cv >= 0]
        if spreads:
            evidence += (
                f" The median headway CV of those that failed is {figure(median(spreads))}: Poisson arrivals give 1, "
                "platoons more, and evenly spaced vehicles less."
            )
    else:
        evidence = "The tests found nothing against the Poisson arrivals that the paper's formulas assume."
    if untested := len(traffic.links) - tested:
        evidence += f" {counted(untested, 'link')} could not be tested."
    return Finding(
        f"Arrivals look Poisson on {verdicts['yes']:,} of {counted(tested, 'tested link')}.", evidence, "links"
    )
