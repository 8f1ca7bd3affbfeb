"""The figures of `--contacts`, as the closing table, the report and sweeps show them."""

from collections.abc import Mapping
from typing import Any

from sumo_v2x.output.text import figure, number

PAIRS = {"v2v": "Two vehicles", "v2i": "Vehicle and RSU"}
TIMES = {"contact_s": "Contact time", "inter_contact_s": "Inter-contact time"}
COLUMNS = [f"{kind}_{key}" for kind in PAIRS for key in ("contacts", *TIMES)]  # of a sweep's results.csv


def contact_rows(figures: Mapping[str, Any]) -> list[list[str]]:
    """A header, and a row for each figure."""
    pairs = [figures[kind] for kind in PAIRS]
    rows = [["", *PAIRS.values()], ["Contacts begun", *(f"{pair['count']:,}" for pair in pairs)]]
    for key, name in TIMES.items():
        for label, part in ((f"{name}, s", "mean"), ("  median", "p50")):
            rows.append([label, *(figure(pair[key][part]) for pair in pairs)])
    again = [number(pair["inter_contact_s"]["ending_share"], 1, 100) for pair in pairs]
    return [*rows, ["  pairs that meet again, %", *again]]


def contact_line(figures: Mapping[str, Any]) -> str:
    """The means, in one sentence."""
    v2v, v2i = ([figure(figures[kind][key]["mean"]) for key in TIMES] for kind in PAIRS)
    return (
        f"Mean contact and inter-contact times: {v2v[0]} and {v2v[1]} s for two vehicles, "
        f"{v2i[0]} and {v2i[1]} s with an RSU."
    )


def contact_columns(figures: Mapping[str, Any]) -> dict[str, Any]:
    """The count and the two means, for each kind of pair."""
    columns: dict[str, Any] = {}
    for kind, pair in figures.items():
        columns |= {f"{kind}_contacts": pair["count"], **{f"{kind}_{key}": pair[key]["mean"] for key in TIMES}}
    return columns
