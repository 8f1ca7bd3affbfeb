"""Runs sumo_v2x on the cases of the stored tables, prints how far it is from ns-3, and draws docs/images/ns3.png.

python -m tools.ns3.compare
"""

import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

from sumo_v2x.model.radio.ieee80211p import FULL_GBPS
from sumo_v2x.output import style
from tools.ns3 import cases, ours

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "ns3.png"
DRAWN = {cases.NO_FADING: "no fading", 3: "m = 3", 1: "m = 1"}
COLOURS = dict(zip(DRAWN, style.COLOURS, strict=False))
MARKERS = dict(zip(cases.ROUTERS, "osD^", strict=True))


def curves(axes: Any, table: pd.DataFrame, x: str, theirs: str) -> None:
    for nakagami_m, label in DRAWN.items():
        rows = table[table.nakagami_m == nakagami_m]
        axes.plot(rows[x], rows.ours, color=COLOURS[nakagami_m], linewidth=1, label=label)
        axes.plot(rows[x], rows[theirs], "o", color=COLOURS[nakagami_m], markersize=3)
    axes.set_ylim(0, 5.4)


def distance(folder: Path, axes: Any) -> None:
    table = cases.table("distance")
    for nakagami_m, rows in table.groupby("nakagami_m"):
        table.loc[rows.index, "ours"] = ours.distance_mbps(folder, rows.distance_m, nakagami_m)
    print(f"By distance, at worst: {(table.ours - table.mbps).abs().max() / (1000 * FULL_GBPS):.1%} of the full rate")
    curves(axes, table, "distance_m", "mbps")
    axes.set(title="One link", xlabel="Distance, m", ylabel="Goodput, Mbit/s")
    axes.legend(loc="lower left")


def pairs(folder: Path, axes: Any) -> None:
    table = cases.table("pairs")
    shares = [
        ours.pairs_mbps(folder, cases.ring(row.pairs), cases.PAIRS_S, fading=ours.fading(row.nakagami_m))
        for row in table.itertuples()
    ]
    table["ours"] = [sum(mbps) for mbps in shares]
    worst, least_fair = (table.ours / table.total_mbps - 1).abs().max(), min(map(cases.jain, shares))
    print(f"Pairs, at worst: {worst:.1%}, and a Jain index of {least_fair:.3f}")
    curves(axes, table, "pairs", "total_mbps")
    axes.set(title="Pairs that share the channel", xlabel="Pairs", ylabel="Total, Mbit/s", xticks=cases.PAIRS)
    axes.text(0.04, 0.06, "Lines: sumo_v2x\nDots: ns-3", transform=axes.transAxes)


def drive_by(folder: Path) -> None:
    rows = cases.table("drive_by").itertuples()
    worst = max(abs(ours.drive_by_mb(folder, row.speed_mps, row.nakagami_m) / row.mb - 1) for row in rows)
    print(f"A drive-by, at worst: {worst:.1%}")


def end_to_end(folder: Path, axes: Any) -> None:
    stored = cases.table("end_to_end")
    runs = [ours.end_to_end(folder, *case) for case, _ in stored.groupby(["load", "nakagami_m"])]
    bundles = {"ns3": stored, "ours": pd.concat(runs, ignore_index=True)}
    table = pd.DataFrame({name: cases.mean_latencies_s(rows) for name, rows in bundles.items()})
    by_seed_s = pd.DataFrame({seed: cases.mean_latencies_s(rows) for seed, rows in bundles["ours"].groupby("seed")})
    more = {"ratio": table.ours / table.ns3, "our least": by_seed_s.min(axis=1), "our most": by_seed_s.max(axis=1)}
    for name, rows in bundles.items():
        more[f"{name} delivered"] = rows.latency_s.notna().groupby([rows[key] for key in table.index.names]).mean()
    print(
        "Mean latency in s, and the least and most of our seeds:", table.assign(**more).round(2).to_string(), sep="\n"
    )
    ends_s = pd.Series([4, 200])
    axes.fill_between(ends_s, 0.75 * ends_s, 1.25 * ends_s, color="#e6e6e6", label="within 25 %")
    for (_, nakagami_m, router), row in table.iterrows():
        axes.plot(row.ns3, row.ours, MARKERS[router], color=COLOURS[nakagami_m], markersize=4)
    for router, marker in MARKERS.items():
        axes.plot([], [], marker, color="#555555", markersize=4, label=router)
    axes.set(title="Mean latency, end to end", xlabel="ns-3, s", ylabel="sumo_v2x, s", xscale="log", yscale="log")
    ticks_s = [5, 10, 20, 50, 100, 200]
    axes.set(xticks=ticks_s, yticks=ticks_s, xticklabels=ticks_s, yticklabels=ticks_s, xlim=ends_s, ylim=ends_s)
    axes.legend(loc="upper left", fontsize=8)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, style.figure(9.6, 3.2) as figure:
        left, middle, right = figure.subplots(1, 3)
        distance(Path(scratch), left)
        pairs(Path(scratch), middle)
        drive_by(Path(scratch))
        end_to_end(Path(scratch), right)
        style.save(figure, PICTURE)


if __name__ == "__main__":
    main()
