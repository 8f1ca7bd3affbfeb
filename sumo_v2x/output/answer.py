"""A run at a glance, in sentences: what ran, and who won. The closing table and the report say the same."""

from collections.abc import Sequence
from pathlib import PurePath

from sumo_v2x.output.metrics import UNLIKE, Metrics
from sumo_v2x.output.ranking import Gap, Lead, Ranking
from sumo_v2x.output.text import counted, decimals, listed, rate_text, shortened

TOO_SHORT = "run too short"
ONE_SEED = "One run is one seed: confirm it with a sweep."
LONGEST_NAME = 24
_SIGHT = {"streets": "sight guessed from streets", "none": "open ground"}


def scenario_name(settings: Metrics) -> str:
    return shortened("/".join(PurePath(settings["scenario"]).parts[-2:]), 2 * LONGEST_NAME, is_path=True)


def what_ran(summary: Metrics) -> list[str]:
    """What ran on the scenario: the radio, the ends, the load and the seed."""
    settings = summary["settings"]
    fragments = [f"fragments of {settings['fragment']:g} MB"] if settings.get("fragment") else []
    return [radio_text(summary), *_flows(settings), *fragments, f"seed {settings['seed']}"]


def radio_text(summary: Metrics) -> str:
    """From the stored settings and rates, so that an earlier release's run is named as it ran."""
    settings, rates_gbps = summary["settings"], summary.get("link_rates_gbps")
    link, is_80211p = settings["link"], settings.get("radio")
    speed = f" at {rate_text(rates_gbps['v2v'])}" if rates_gbps else ""
    if link == "geometric":
        said = ["cells with rates by distance"]
    elif link == "mean":
        said = [f"{'802.11p in ' if is_80211p else ''}cells{speed}"]
    elif is_80211p and not settings["range"]:
        fading = settings["fading"]
        said = ["802.11p", "no fading" if fading == "none" else f"fading m = {fading:g}"]
    else:
        ranges = _ranges(settings["range"] or [settings["cell_radius"]])
        said = [f"{'802.11p as a ' if is_80211p else ''}disc of {ranges}{speed}"]
        said += [f"RSUs {_ranges(settings['rsu_range'])}"] if settings.get("rsu_range") else []
    if link == "range" and bool(settings["interference"]) != bool(is_80211p):
        said.append("interference" if settings["interference"] else "no interference")
    if sight := summary.get("sight"):
        said.append(_SIGHT.get(sight["kind"]) or f"sight among {counted(sight['buildings'], 'building')}")
    return ", ".join(said)


def _ranges(ranges_m: Sequence[float]) -> str:
    return "/".join(f"{range_m:g}" for range_m in dict.fromkeys(ranges_m)) + " m"


def _flows(settings: Metrics) -> list[str]:
    flows = settings.get("flows") or [settings]
    if settings.get("bundles"):
        return ["bundles from a file"]
    if not flows[0]["source"]:
        return ["bundles from the host program"]
    loads = [(flow["size"] or settings["size"], flow["interval"] or settings["interval"]) for flow in flows]
    if len(flows) > 1:
        offered_gbps = sum(size_mb * 8 / 1000 / interval_s for size_mb, interval_s in loads)
        return [f"{len(flows)} flows", f"{rate_text(offered_gbps)} in all"]
    ends = " → ".join(shortened(flows[0][end], LONGEST_NAME) for end in ("source", "destination"))
    at_random = " on average" if settings.get("arrivals") == "poisson" else ""
    return [ends, "{:g} MB every {:g} s".format(*loads[0]) + at_random]


def verdict(ranking: Ranking, summary: Metrics) -> list[str]:
    """Who won and how surely, then by how much, then what else bears on it. For two policies or more."""
    leaders = [ranking.best, *(gap.policy for gap in ranking.behind(Lead.NONE))]
    unsure, clear = ranking.behind(Lead.CHANCE, Lead.TOO_FEW), ranking.behind(Lead.CLEAR)
    if not unsure and not clear:
        return [f"It is a tie: {listed(leaders)} took equally long for every bundle."]
    who = f"{listed(leaders)} {'tie as' if leaders[1:] else 'is'}"
    margin = _margin(ranking, (unsure or clear)[0], summary["settings"].get("deadline"))
    if not unsure:
        said = [f"{who} best, by more than chance explains.", f"{margin}{', the next best' if clear[1:] else ''}."]
    else:
        said = [f"{who} {'first' if leaders[1:] else 'ahead'}, but that could be chance.", f"{margin}."]
        if unsure[0].lead is Lead.TOO_FEW:
            # Queues that grow tie each bundle to all before it, however long the run.
            saturated = summary["policies"][ranking.best].get("saturated")
            said.append(
                "One saturated run cannot tell." if saturated else "The run is too short to tell: raise --duration."
            )
        elif unsure[1:]:
            said.append(f"The lead over {listed([gap.policy for gap in unsure[1:]])} could be chance too.")
        if clear:
            said.append(f"Clearly behind: {listed([gap.policy for gap in clear])}.")
    return said + _drawbacks(ranking, summary["policies"])


def _margin(ranking: Ranking, gap: Gap, deadline_s: float) -> str:
    if gap.by_deadline:
        best, other = (f"{100 * ranking.on_time[name]:.1f} %" for name in (ranking.best, gap.policy))
        return f"{best} of bundles arrive within {deadline_s:g} s, against {other} under {gap.policy}"
    share = 100 * abs(gap.size) / ranking.latency_s[gap.policy]
    percent = "over 99" if share >= 99.5 else f"{share:.0f}" if share >= 1 else "under 1"
    side = "lower" if gap.size >= 0 else "higher"
    return f"Over all bundles, latency is {_seconds(abs(gap.size))} ({percent} %) {side} than under {gap.policy}"


def _seconds(time_s: float) -> str:
    return f"{time_s:,.1f} s" if abs(time_s) >= 1 else f"{time_s:.{decimals([abs(time_s)]) - 1}f} s"


def behind(gap: Gap | None, too_few: str) -> str:
    """A policy's standing, for a table's cell. The best has no gap."""
    if gap is None or gap.lead is Lead.NONE:
        return "the same" if gap else "best"
    if gap.by_deadline:
        return f"{100 * gap.size:.1f} points on time"
    doubt = {Lead.CLEAR: "", Lead.CHANCE: ", could be chance", Lead.TOO_FEW: f", {too_few}"}[gap.lead]
    return _seconds(gap.size) + doubt


def _drawbacks(ranking: Ranking, policies: Metrics) -> list[str]:
    """Where another policy beat the best."""
    said = []
    punctual = max(ranking.on_time, key=ranking.on_time.__getitem__, default=None)
    if punctual and ranking.on_time[punctual] > ranking.on_time[ranking.best]:
        said.append(f"{punctual} had more on time, which could be chance.")
    delivered = {name: metrics["delivered"] for name, metrics in policies.items()}
    fullest = max(delivered, key=delivered.__getitem__)
    if delivered[ranking.best] < (1 - UNLIKE) * delivered[fullest]:
        said.append(f"But {fullest} delivered more: {delivered[fullest]:,} against {delivered[ranking.best]:,}.")
    return said
