"""All the remarks on a run: those that its parts made, and those that follow from the figures of its summary."""

import itertools
import math
from collections.abc import Callable, Iterator

from sumo_v2x.base.remarks import Remark, from_json
from sumo_v2x.engine.declarations import DEFAULT_WARMUP_S
from sumo_v2x.engine.ends import VEHICLE
from sumo_v2x.output.metrics import Metrics, comparable
from sumo_v2x.output.text import rate_text

REASONS = {
    "waiting_for_pickup": "at their source, waiting for a vehicle or a free radio",
    "carried": "being carried",
    "searching": "with a courier that was searching",
    "in_transfer": "in a transfer",
    "stored_at_rsu": "stored at an RSU, waiting to be sent on",
    "no_route": "at an RSU from which no traffic leads to the destination",
    "ttl": "past their time to live",
    "trip_ended": "lost with a vehicle whose trip ended before it could pass them on",
    "vehicle_removed": "lost with a vehicle that was removed",
    "destination_left": "lost because their destination left the simulation first",
    "buffer_full": "dropped from a full buffer",
    "dropped": "dropped by the router",
    "simulation_reloaded": "lost with a vehicle when the simulation was reloaded",
}
MANY = 0.25  # undelivered, as a share of a policy's bundles
FLOOD = 5  # transfers of all copies for each one on the path of the first to arrive
CROWDABLE = 0.05  # a radio load below which copies find the radios free


def remarks(summary: Metrics) -> list[Remark]:
    """What a reader must know before trusting the figures, the weightiest first."""
    said = []
    if not summary["complete"]:
        ran_s = summary["end_s"] - summary["begin_s"]
        said.append(Remark("incomplete", f"Incomplete, after {ran_s:.0f} simulated seconds: {summary['stopped']}"))
    return [*said, *from_json(summary), *on_load(summary), *_on_undelivered(summary), *on_measures(summary)]


def _policies(summary: Metrics, test: Callable[[Metrics], object]) -> tuple[str, ...]:
    return tuple(name for name, metrics in summary["policies"].items() if test(metrics))


def left_many(metrics: Metrics) -> bool:
    return bool(metrics["created"] - metrics["delivered"] > MANY * metrics["created"])


def makes_copies(metrics: Metrics, at_least: float = 1.001) -> bool:
    """Whether a delivered bundle took that many times the transfers by which it arrived."""
    return bool(metrics.get("path_transfers") and metrics["transfers"] >= at_least * metrics["path_transfers"])


def goes_by_cells(summary: Metrics, metrics: Metrics) -> bool:
    """Whether cells limit a policy's transfers. For a summary that does not say, its link and its hops tell."""
    had_hops = any(metrics["outcomes"].values())
    return bool(metrics.get("in_cells", summary["settings"]["link"] != "range" or had_hops))


def on_load(summary: Metrics) -> list[Remark]:
    """Where the traffic or the radios fell short of what the bundles needed."""
    return [*_traffic_end(summary), *_saturation(summary), *_copies(summary)]


def busy_duration_s(summary: Metrics) -> int | None:
    """The --duration that ends with the traffic, if the run went on for longer and bundles suffered from that."""
    return math.ceil(summary["traffic_end_s"] - summary["begin_s"]) if _stranded(summary) else None


def _stranded(summary: Metrics) -> tuple[str, ...]:
    """The policies that needed the traffic after it had ended. Backhaul or a parked car may have served the others."""
    quiet_s, end_s = summary.get("traffic_end_s"), summary.get("end_s")
    if quiet_s is None:
        return ()
    quiet_share = (end_s - quiet_s) / (end_s - summary["begin_s"]) if end_s else 0.0
    return _policies(summary, lambda one: one["created"] - one["delivered"] > quiet_share / 2 * one["created"])


def _traffic_end(summary: Metrics) -> Iterator[Remark]:
    if names := _stranded(summary):
        who = "every policy" if len(names) == len(summary["policies"]) else ", ".join(names)
        text = (
            "The traffic ended before the run did. Few or no equipped vehicles entered a cell in the last "
            f"{summary['end_s'] - summary['traffic_end_s']:.0f} s, which count against {who}. "
            f"Use --duration {busy_duration_s(summary)} to avoid that."
        )
        yield Remark("traffic_end", text, names)


def _saturation(summary: Metrics) -> Iterator[Remark]:
    names = _policies(summary, lambda one: one.get("saturated"))
    if not names:
        return
    policies = [summary["policies"][name] for name in names]
    carried = ", ".join(f"{name} {rate_text(summary['policies'][name]['throughput_gbps'])}" for name in names)
    under = "" if len(names) == len(summary["policies"]) else f" under {', '.join(names)}"
    effect = "Queues grow while the load lasts, so these latencies depend on --duration"
    remedy = "Raise --interval or lower --size"
    if any("buffer_full" in one["reasons"] for one in policies):
        effect, remedy = "Full buffers drop bundles", "Raise --buffer or --interval, or lower --size"
    elif any("ttl" in one["reasons"] for one in policies):
        effect = "Bundles expire in the queues"
    offered = rate_text(policies[0]["offered_gbps"])
    text = f"The network is saturated{under}. Of the {offered} offered, less arrived ({carried}). {effect}. {remedy}."
    yield Remark("saturated", text, names)


def _copies(summary: Metrics) -> Iterator[Remark]:
    """The oracle floods too, but never waits for a radio."""

    def is_crowded(one: Metrics) -> bool:
        slow = makes_copies(one, FLOOD) and (one["oracle_ratio"] or 0) > 2
        return slow and one.get("radio_load", 1) > CROWDABLE

    if names := _policies(summary, is_crowded):
        text = (
            f"Copies may be crowding the radios under {' and '.join(names)}. They may outlive the delivery, and "
            "bundles took over twice as long as the oracle's. To tell, set a --ttl, raise --interval or lower --size."
        )
        yield Remark("copies", text, names)


def why_no_bundles(summary: Metrics) -> str:
    """The cause and the remedy, for a run that made none."""
    settings, ran_s = summary["settings"], summary["end_s"] - summary["begin_s"]
    warmup_s = DEFAULT_WARMUP_S if settings["warmup"] is None else settings["warmup"]
    if settings.get("bundles"):
        return "No row of --bundles was due with its vehicles on the road. Check the times, or let it run for longer."
    if not (settings.get("flows") or settings["source"] or settings["destination"]):
        return "No flow was set up, and nothing was sent. Give attach() a source and a destination, or call send()."
    if ran_s <= warmup_s:
        return (
            f"The run ended after {ran_s:,.0f} s, within the warm-up of {warmup_s:,.0f} s, "
            "in which traffic is only observed. Let it run for longer, or lower --warmup."
        )
    if _has_vehicle_ends(settings):
        return "No vehicle for an end was on the road when one was due. Choose other ends, or let it run for longer."
    return "The run ended before the first one was due. Let it run for longer."


def _has_vehicle_ends(settings: Metrics) -> bool:
    flows = [settings, *(settings.get("flows") or ())]
    return any((flow.get(end) or "").startswith(VEHICLE) for flow in flows for end in ("source", "destination"))


def _on_undelivered(summary: Metrics) -> Iterator[Remark]:
    policies = summary["policies"]
    if policies and not _policies(summary, lambda one: one["created"]):
        yield Remark("no_bundles", f"No bundle was made. {why_no_bundles(summary)}")
    for name in _policies(summary, left_many):
        why = "; ".join(f"{count} {REASONS.get(reason, reason)}" for reason, count in policies[name]["reasons"].items())
        if policies[name]["delivered"]:
            text = f"{name}'s means leave out many bundles, and so probably flatter it: {why}."
        else:
            text = f"{name} delivered nothing: {why}."
        yield Remark("undelivered", text, (name,))
    with_means = _policies(summary, lambda one: one["delivered"])
    unlike = [pair for pair in itertools.combinations(with_means, 2) if not comparable(policies, *pair)]
    if unlike:
        who = " and ".join(unlike[0]) if len(unlike) == 1 else "Some policies"
        on_time = "the share on time" + ("" if summary["settings"].get("deadline") else " with --deadline")
        text = f"{who} left different bundles behind, so do not rank them by their means. "
        text += f"Compare the median, or {on_time}."
        yield Remark("unlike", text, tuple(name for name in with_means if any(name in pair for pair in unlike)))


def short_of_traffic(summary: Metrics) -> tuple[str, ...]:
    """The policies for which empty cells would explain the result."""
    return _policies(summary, lambda one: goes_by_cells(summary, one) and left_many(one))


def rate_is_cellular(summary: Metrics) -> bool:
    """Whether the radios are so slow that the paper's rate, which counts the RSUs' cellular users, is all theirs."""
    rates_gbps = summary.get("link_rates_gbps")
    return bool(rates_gbps and rates_gbps["cellular"] > 10 * rates_gbps["v2i"])


def on_measures(summary: Metrics) -> Iterator[Remark]:
    """Why a measure is missing, or does not mean what it usually does."""
    settings, made = summary["settings"], _policies(summary, lambda one: one["created"])
    if summary.get("cell_entries") == 0 and summary["end_s"] > summary["begin_s"] + settings["warmup"]:
        names = short_of_traffic(summary)
        if names or not made:
            text = "No equipped vehicle entered a cell after the warm-up. "
            yield Remark("empty_cells", text + "Check the RSUs' places, and the scenario's begin and demand.", names)
    if settings.get("deadline") and made and not _policies(summary, lambda one: one["on_time"]["bundles"]):
        text = f"No bundle was made {settings['deadline']:g} s or more before the end, so the share on time is unknown."
        yield Remark("deadline", f"{text} Raise --duration or lower --deadline.")
    if _has_vehicle_ends(settings) and (names := _policies(summary, lambda one: one["transit_s"]["mean"])):
        text = "With a vehicle at one end a bundle may arrive without a hop. Transit and rate leave those out."
        yield Remark("transit", f"{text} Read latency and goodput.", names)
    names = _policies(summary, lambda one: one["rate_gbps"]["mean"])
    if names and rate_is_cellular(summary):
        text = "With radios this slow, Rate is nearly all cellular traffic. Read goodput, or set --cellular-rate."
        yield Remark("cellular_rate", text, names)
    if made and (teleports := summary["sumo"].get("teleports")):
        text = f"SUMO teleported vehicles {teleports} times. A carrier keeps its bundles through a teleport."
        yield Remark("teleports", f"{text} If that is often, mend the scenario's jams.")
    if made and settings["link"] == "geometric" and summary["version"] == "0.1.0":
        text = "This run's oracle used the mean link rates, so with geometric links it is a guide, not a bound."
        yield Remark("old_oracle", f"{text} Run it again for the bound.")
