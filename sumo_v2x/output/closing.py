"""The closing table, as text."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

from sumo_v2x.delivery.hops import Outcome
from sumo_v2x.output.figures import Figures, comparable

NOTHING = "–"
RATE_NOTE = "Rate is that of a bundle's slowest hop, and includes the RSUs' cellular traffic."
_RATE_UNITS = (("Gbit/s", 1.0), ("Mbit/s", 1e3), ("kbit/s", 1e6), ("bit/s", 1e9))
REASONS = {
    "waiting_for_pickup": "waiting for a vehicle to take them (none entered the cell, or none stayed for a transfer)",
    "carried": "being carried",
    "searching": "with a courier that was searching",
    "in_transfer": "in a transfer",
    "stored_at_rsu": "stored at an RSU, waiting for a vehicle bound their way",
    "no_route": "at an RSU from which no traffic leads to the destination",
    "ttl": "past their time to live",
    "trip_ended": "lost with a vehicle whose trip ended before it could upload",
    "vehicle_removed": "lost with a vehicle that was removed",
    "simulation_reloaded": "lost with a vehicle when the simulation was reloaded",
}


def number(value: float | None, digits: int = 1, scale: float = 1.0) -> str:
    return NOTHING if value is None else f"{scale * value:.{digits}f}"


def with_interval(spread: Figures, digits: int = 1, scale: float = 1.0, lowest: float = 0.0) -> str:
    """As in "90 ± 4", or "733 (0 to 1570)" where the interval is lopsided or reaches the lowest possible value."""
    mean = number(spread["mean"], digits, scale)
    if not spread["ci95"]:
        return mean
    low, high = max(lowest, spread["ci95"][0]), spread["ci95"][1]
    if math.isclose(spread["mean"] - low, high - spread["mean"], rel_tol=1e-6, abs_tol=1e-12):
        return f"{mean} ± {number((high - low) / 2, digits, scale)}"
    return f"{mean} ({number(low, digits, scale)} to {number(high, digits, scale)})"


def rate_unit(rates_gbps: Iterable[float | None]) -> tuple[str, float]:
    """The unit that suits the highest of the rates, and how many of it make a Gbit/s."""
    highest = max(filter(None, rates_gbps), default=1e-3)
    return next((unit for unit in _RATE_UNITS if highest * unit[1] >= 1), _RATE_UNITS[-1])


def decimals(values: Iterable[float | None], scale: float = 1.0) -> int:
    """As many as give the highest value three significant digits."""
    highest = scale * max(filter(None, values), default=1 / scale)
    return max(0, 2 - math.floor(math.log10(highest)))


def rate_text(rate_gbps: float) -> str:
    if not rate_gbps:
        return "nothing"
    unit, scale = rate_unit([rate_gbps])
    return f"{number(rate_gbps, decimals([rate_gbps], scale), scale)} {unit}"


def shortened(label: object, most: int, is_path: bool = False) -> str:
    """Cut to that many characters. A path keeps its end, where paths differ, and other text both ends."""
    text = str(label)
    if len(text) <= most:
        return text
    head = 0 if is_path else (most - 1) // 2
    return f"{text[:head]}…{text[head + 1 - most :]}"


def table_rows(summary: Figures) -> dict[str, list[str]]:
    """Each label's cells, one for each policy. Figures that an earlier release did not store have no row."""
    policies = list(summary["policies"].values())

    def each(key: str) -> list[Any]:
        return [figures[key] for figures in policies]

    def stored(key: str) -> bool:
        return all(key in figures for figures in policies)

    rows = {
        "Delivered": [f"{figures['delivered']} of {figures['created']}" for figures in policies],
        "  still under way": [str(count) for count in each("in_flight")],
        "  lost, expired": [f"{figures['lost']}, {figures['expired']}" for figures in policies],
    }
    deadline_s = summary["settings"].get("deadline")
    if deadline_s:
        rows[f"On time ({deadline_s:g} s), %"] = [with_interval(spread, 1, 100) for spread in each("on_time")]
    rows["Latency, s"] = [with_interval(spread) for spread in each("latency_s")]
    rows["  times the oracle's"] = [number(ratio, 2) for ratio in each("oracle_ratio")]
    if stored("latency_all_s"):
        rows["  median, all bundles"] = [number(times_s["p50"]) for times_s in each("latency_all_s")]
        rows["  95th percentile, all"] = [number(times_s["p95"]) for times_s in each("latency_all_s")]
    rows["Transit, s"] = [with_interval(spread) for spread in each("transit_s")]
    rows["  predicted, calibrated"] = [number(time_s) for time_s in each("calibrated_transit_s")]
    rows["  predicted, paper"] = [number(time_s) for time_s in each("paper_transit_s")]
    if stored("offered_gbps"):
        unit, scale = rate_unit(each("offered_gbps"))
        digits = decimals(each("offered_gbps"), scale)
        for label, key in (("Offered load", "offered_gbps"), ("Throughput", "throughput_gbps")):
            rows[f"{label}, {unit}"] = [number(rate, digits, scale) for rate in each(key)]
    for label, key in (("Rate", "rate_gbps"), ("Goodput", "goodput_gbps")):
        means = [spread["mean"] for spread in each(key)]
        unit, scale = rate_unit(means)
        rows[f"{label}, {unit}"] = [with_interval(spread, decimals(means, scale), scale) for spread in each(key)]
    for name, outcome in zip(("courier", "candidate", "RSU", "backhaul"), Outcome, strict=True):
        shares = [outcomes[outcome] for outcomes in each("outcomes")]
        rows[f"Hops by {name}"] = [NOTHING if share is None else f"{100 * share:.0f} %" for share in shares]
    rows["Transfers a bundle"] = [number(count) for count in each("transfers")]
    digits = max(2, decimals(each("rsu_airtime_s")) - 1)
    rows["RSU airtime a bundle, s"] = [number(time_s, digits) for time_s in each("rsu_airtime_s")]
    return rows


def aligned(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """Text to the left and figures to the right, with a rule under the first row."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if place < text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
    return "\n".join([lines[0], "─" * (sum(widths) + 2 * len(widths) - 2), *lines[1:]])


def remarks(summary: Figures) -> list[str]:
    """What a reader must know before trusting the figures."""
    said = []
    if not summary["complete"]:
        ran_s = summary["end_s"] - summary["begin_s"]
        said.append(f"Incomplete, after {ran_s:.0f} simulated seconds: {summary['stopped']}")
    said += summary.get("caveats", ())
    said += filter(None, [traffic_end_note(summary), saturation_note(summary)])
    said += _undelivered_notes(summary["policies"])
    return said + general_remarks(summary)


def general_remarks(summary: Figures) -> list[str]:
    """The remarks that the report does not turn into findings."""
    said, policies, settings = [], summary["policies"].values(), summary["settings"]
    if summary.get("cell_entries") == 0 and summary["end_s"] > summary["begin_s"] + settings["warmup"]:
        said.append("No equipped vehicle entered a cell after the warm-up. Check the scenario's begin time and demand.")
    if settings.get("deadline") and any(one["created"] and not one["on_time"]["bundles"] for one in policies):
        said.append(
            f"No bundle was made {settings['deadline']:g} s before the end, so the share on time is unknown. "
            "Raise --duration or lower --deadline."
        )
    if teleports := summary["sumo"].get("teleports"):
        said.append(f"SUMO teleported vehicles {teleports} times. A carrier keeps its bundles through a teleport.")
    if policies and settings["link"] == "geometric":
        said.append("The oracle uses the mean link rates, so with geometric links it is a guide and not a bound.")
    return said


def busy_duration_s(summary: Figures) -> int | None:
    """The --duration that ends with the traffic, if the run went on for longer."""
    end_s = summary.get("traffic_end_s")
    return None if end_s is None else math.ceil(end_s - summary["begin_s"])


def traffic_end_note(summary: Figures) -> str | None:
    duration_s = busy_duration_s(summary)
    if duration_s is None:
        return None
    return (
        f"The traffic ended before the run did. Few or no equipped vehicles entered a cell in the last "
        f"{summary['end_s'] - summary['traffic_end_s']:.0f} s, which count against every policy. "
        f"Use --duration {duration_s} to avoid that."
    )


def saturation_note(summary: Figures) -> str | None:
    saturated = {name: figures for name, figures in summary["policies"].items() if figures.get("saturated")}
    if not saturated:
        return None
    offered = rate_text(max(figures["offered_gbps"] for figures in saturated.values()))
    carried = ", ".join(f"{name} {rate_text(figures['throughput_gbps'])}" for name, figures in saturated.items())
    return (
        f"The network is saturated. Of the {offered} offered, less arrived ({carried}). Queues grow while the load "
        "lasts, so these latencies depend on --duration. Raise --interval or lower --size."
    )


def _undelivered_notes(policies: Figures) -> list[str]:
    said = []
    for name, figures in policies.items():
        why = "; ".join(f"{count} {REASONS.get(reason, reason)}" for reason, count in figures["reasons"].items())
        if not figures["created"]:
            return ["No bundle was made: the run ended within the warm-up, or none was sent."]
        if not figures["delivered"]:
            said.append(f"{name} delivered nothing: {why}.")
        elif figures["delivered"] < 0.75 * figures["created"]:
            said.append(f"{name}'s means leave out many bundles, and so probably flatter it: {why}.")
    with_means = [name for name, figures in policies.items() if figures["delivered"]]
    unlike = [pair for pair in itertools.combinations(with_means, 2) if not comparable(policies, *pair)]
    if unlike:
        who = " and ".join(unlike[0]) if len(unlike) == 1 else "Some policies"
        said.append(
            f"{who} left different bundles behind, so do not rank them by their means. "
            "Compare the median, or the share on time with --deadline."
        )
    return said


def closing_text(summary: Figures) -> str:
    rows = [(label, *cells) for label, cells in table_rows(summary).items()]
    lines = [aligned([("", *summary["policies"]), *rows])]
    lines.append("Means are over delivered bundles; ± and brackets give 95 % intervals.")
    if any(None in figures.get("latency_all_s", {}).values() for figures in summary["policies"].values()):
        lines.append(f"A percentile is {NOTHING} where too few bundles arrived to tell.")
    return "\n".join([*lines, RATE_NOTE, *remarks(summary)])
