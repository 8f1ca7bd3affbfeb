"""Prints the tables of docs/results.md: every policy on every scenario, and the models' errors.

python -m tools.compare [--city NAME=ARGUMENTS]
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from typing import Any

import sumo_v2x
from sumo_v2x.output.text import number, with_interval
from sumo_v2x.traffic.scenarios import NAMES

Policies = dict[str, dict[str, Any]]


def run(arguments: str) -> Policies:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "sumo_v2x", "run", "--no-report", "--out", folder, *shlex.split(arguments)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return dict(sumo_v2x.load(folder).summary["policies"])


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    rule = ["---", *["--:"] * (len(header) - 1)]
    print(f"\n{title}\n", *("| " + " | ".join(row) + " |" for row in (header, rule, *rows)), sep="\n")


def policy_row(name: str, figures: dict[str, Any]) -> list[str]:
    return [
        f"`{name}`",
        f"{figures['delivered']} / {figures['in_flight']} / {figures['lost']}",
        with_interval(figures["latency_s"], 0 if figures["latency_s"]["mean"] > 100 else 1),
        number(figures["oracle_ratio"], 2),
        with_interval(figures["rate_gbps"], 2),
        number(figures["transfers"]),
        number(figures["rsu_airtime_s"], 2),
    ]


def error_row(scenario: str, policies: Policies) -> list[str]:
    def errors(model: str) -> str:
        return ", ".join(f"{100 * (own[model] / own['transit_s']['mean'] - 1):+.1f} %" for own in both)

    both = [policies["global"], policies["distributed"]]
    realized = ", ".join(number(own["transit_s"]["mean"]) for own in both)
    return [scenario, realized, errors("calibrated_transit_s"), errors("paper_transit_s")]


def gain_row(scenario: str, policies: Policies) -> list[str]:
    planned, ours = policies.values()
    share = ours["latency_s"]["mean"] / planned["latency_s"]["mean"]
    delivered = f"{planned['delivered']}, {ours['delivered']}"
    latencies = [with_interval(own["latency_s"]) for own in (planned, ours)]
    return [scenario, *latencies, f"{share:.2f}", delivered, number(ours["oracle_ratio"], 2)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--city", action="append", default=[], metavar="NAME=ARGUMENTS", help="arguments of `run`")
    scenarios = {f"`{name}`": name for name in NAMES} | dict(city.split("=", 1) for city in parser.parse_args().city)
    usual = {name: run(f"{arguments} --policy all") for name, arguments in scenarios.items()}
    header = (
        "Policy",
        "Delivered / under way / lost",
        "Latency, s",
        "× oracle",
        "Rate, Gbit/s",
        "Transfers",
        "RSU airtime, s",
    )
    for name, policies in usual.items():
        show(f"### {name}", header, (policy_row(*item) for item in policies.items()))
    header_of_errors = ("Scenario", "Realized transit, s", "Calibrated model", "Paper model")
    show("Errors", header_of_errors, (error_row(*item) for item in usual.items()))
    header_of_gains = ("Scenario", "`global`, s", "`opportunistic`, s", "Share", "Delivered", "× oracle")
    for link in ("mean", "geometric"):
        flags = f"--alpha 0 --policy global,opportunistic --link {link}"
        show(flags, header_of_gains, (gain_row(name, run(f"{given} {flags}")) for name, given in scenarios.items()))


if __name__ == "__main__":
    main()
