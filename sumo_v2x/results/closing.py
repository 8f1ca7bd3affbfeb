"""The closing table, as text."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sumo_v2x.delivery.records import Outcome

Figures = Mapping[str, Any]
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


def number(value: float | None, digits: int = 1) -> str:
    return "–" if value is None else f"{value:.{digits}f}"


def with_interval(spread: Figures, digits: int = 1) -> str:
    half_width = f" ± {(spread['ci95'][1] - spread['ci95'][0]) / 2:.{digits}f}" if spread["ci95"] else ""
    return number(spread["mean"], digits) + half_width


def _share(outcome: Outcome) -> Callable[[Figures], str]:
    return lambda figures: "–" if (share := figures["outcomes"][outcome]) is None else f"{100 * share:.0f} %"


ROWS: dict[str, Callable[[Figures], str]] = {
    "Delivered": lambda figures: f"{figures['delivered']} of {figures['created']}",
    "  still under way": lambda figures: str(figures["in_flight"]),
    "  lost, expired": lambda figures: f"{figures['lost']}, {figures['expired']}",
    "Latency, s": lambda figures: with_interval(figures["latency_s"]),
    "  times the oracle's": lambda figures: number(figures["oracle_ratio"], 2),
    "Transit, s": lambda figures: with_interval(figures["transit_s"]),
    "  predicted, calibrated": lambda figures: number(figures["calibrated_transit_s"]),
    "  predicted, paper": lambda figures: number(figures["paper_transit_s"]),
    "Rate, Gbit/s": lambda figures: with_interval(figures["rate_gbps"], 2),
    "Goodput, Mbit/s": lambda figures: number((gbps := figures["goodput_gbps"]["mean"]) and 1000 * gbps, 2),
    **{
        f"Hops by {name}": _share(outcome)
        for name, outcome in zip(("courier", "candidate", "RSU", "backhaul"), Outcome, strict=True)
    },
    "Transfers a bundle": lambda figures: number(figures["transfers"]),
    "RSU airtime a bundle, s": lambda figures: number(figures["rsu_airtime_s"], 2),
}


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
    said = list(summary.get("caveats", ()))
    if not summary["complete"]:
        said.append(
            f"Incomplete, after {summary['end_s'] - summary['begin_s']:.0f} simulated seconds: {summary['stopped']}"
        )
    if summary.get("cell_entries") == 0 and summary["end_s"] > summary["begin_s"] + summary["settings"]["warmup"]:
        said.append("No equipped vehicle entered a cell after the warm-up. Check the scenario's begin time and demand.")
    for name, figures in summary["policies"].items():
        why = "; ".join(f"{count} {REASONS.get(reason, reason)}" for reason, count in figures["reasons"].items())
        if not figures["created"]:
            said.append("No bundle was made: the run ended within the warm-up, or none was sent.")
            break
        if not figures["delivered"]:
            said.append(f"{name} delivered nothing: {why}.")
        elif figures["delivered"] < 0.75 * figures["created"]:
            said.append(f"{name}'s means leave out many bundles, and so probably flatter it: {why}.")
    if teleports := summary["sumo"].get("teleports"):
        said.append(f"SUMO teleported vehicles {teleports} times. A carrier keeps its bundles through a teleport.")
    if summary["policies"] and summary["settings"]["link"] == "geometric":
        said.append("The oracle uses the mean link rates, so with geometric links it is a guide and not a bound.")
    return said


def closing_text(summary: Figures) -> str:
    policies = summary["policies"]
    table = aligned([("", *policies), *((label, *map(cell, policies.values())) for label, cell in ROWS.items())])
    return "\n".join([table, "Means are over delivered bundles; ± is a 95 % interval.", *remarks(summary)])
