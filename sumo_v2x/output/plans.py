"""A plan, or a frontier of plans, as text and as files."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from sumo_v2x.base.files.write import csv_text, write_atomic
from sumo_v2x.output import style
from sumo_v2x.output.folder import claimed
from sumo_v2x.output.records import route_text
from sumo_v2x.output.text import aligned
from sumo_v2x.routing.planners.problem import Plan

FILES = TABLE, PLOT = "pareto.csv", "pareto.png"
MAX_LEGEND = 8
SHOWN = 15


def plan_text(plan: Plan) -> str:
    hops = [(*link, f"{time_s:.2f}") for link, time_s in zip(pairwise(plan.route), plan.discovery_s, strict=True)]
    totals = f"Latency {plan.latency_s:.2f} s, rate {plan.rate_gbps:.3f} Gbit/s, score {plan.score:.4f}"
    return aligned([("From", "To", "Discovery, s"), *hops], text_columns=2) + "\n" + totals


def _times(plan: Plan) -> str:
    return " ".join(f"{time_s:.2f}" for time_s in plan.discovery_s)


def frontier_text(plans: Sequence[Plan]) -> str:
    """Both ends, each change of route, and evenly spaced plans between."""
    step = math.ceil(len(plans) / SHOWN)
    shown = [
        plan
        for index, plan in enumerate(plans)
        if index % step == 0 or plan is plans[-1] or plan.route != plans[index - 1].route
    ]
    rows = [(route_text(plan.route), _times(plan), f"{plan.latency_s:.2f}", f"{plan.rate_gbps:.3f}") for plan in shown]
    table = aligned([("Route", "Discovery, s", "Latency, s", "Rate, Gbit/s"), *rows], text_columns=2)
    if len(shown) < len(plans):
        table += f"\nThese are {len(shown)} of the {len(plans)} plans in {TABLE}."
    return table


def save_frontier(plans: Sequence[Plan], out: str | None, force: bool) -> Path:
    rows = [(plan.latency_s, plan.rate_gbps, plan.score, route_text(plan.route), _times(plan)) for plan in plans]
    with claimed(out, force, "pareto", FILES) as folder:
        write_atomic(folder / TABLE, csv_text(("latency_s", "rate_gbps", "score", "route", "discovery_s"), rows))
        _plot(plans, folder / PLOT)
    return folder


def _plot(plans: Sequence[Plan], path: Path) -> None:
    routes = list(dict.fromkeys(plan.route for plan in plans))
    with style.figure(6, 4) as figure:
        axes = figure.subplots()
        axes.step([p.latency_s for p in plans], [p.rate_gbps for p in plans], where="post", color="#bbbbbb", zorder=1)
        for route in routes:
            own = [plan for plan in plans if plan.route == route]
            label = " → ".join(route) if len(routes) <= MAX_LEGEND and len(" → ".join(route)) < 70 else None
            axes.scatter([plan.latency_s for plan in own], [plan.rate_gbps for plan in own], s=12, label=label)
        best = max(plans, key=lambda plan: plan.score)
        axes.scatter(best.latency_s, best.rate_gbps, s=110, facecolors="none", edgecolors="black", label="Best score")
        axes.set(xlabel="Expected latency (s)", ylabel="Expected rate (Gbit/s)", title="Latency–rate frontier")
        axes.legend(loc="lower right")
        style.save(figure, path)
