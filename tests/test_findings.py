"""tools/findings.py makes its tables from a sweep, and writes them between the markers."""

import pytest

import sumo_v2x
from tools import findings


@pytest.mark.slow
def test_the_tables_of_a_tiny_sweep(tmp_path):
    grid = findings.experiment("grids")["grid"] | {"scenario": ["paper"]}
    tiny = {"duration": 500, "warmup": 100, "seeds": 2, "policy": ["global", "spr", "opportunistic"], "grid": grid}
    swept = findings.Lab(tmp_path, tmp_path, workers=1).sweep("grids", **tiny)
    tables = findings.policy_tables(swept.results)
    cells = {name: table.splitlines()[2].strip("| ").split(" | ") for name, table in tables.items()}

    means = swept.intervals.set_index(["policy", "alpha", "penetration"])
    latency_s = means.latency_at_least_s
    assert cells["latencies"] == [
        "paper",
        *(f"{latency_s[policy, 0, 1]:.0f}" for policy in tiny["policy"]),
        f"{latency_s['opportunistic', 0, 0.1]:.0f}/{latency_s['global', 0, 0.1]:.0f}",
    ]
    gains = [float(cell.replace("−", "-").split()[0]) for cell in cells["gains"][1:]]
    ratios = [latency_s["global", alpha, 1] / latency_s["spr", alpha, 1] for alpha in (0, 0.5)]
    ratios.append(means.rate_gbps["global", 0.5, 1] / means.rate_gbps["spr", 0.5, 1])
    assert gains == pytest.approx([100 * (ratio - 1) for ratio in ratios], abs=0.051)
    own = swept.results.query("policy == 'global' and alpha == 0 and penetration == 1")
    error = 100 * (own.paper_transit_s.sum() / own.transit_s.sum() - 1)
    assert float(cells["errors"][2].replace("−", "-")) == pytest.approx(error, abs=0.051)


def test_only_what_is_between_the_markers_is_rewritten(tmp_path, monkeypatch):
    monkeypatch.setattr(findings, "PAGES", tmp_path)
    page = "Before\n<!-- a begins -->\n{}\n<!-- a ends -->\n<!-- b begins -->\nkept\n<!-- b ends -->\n"
    (tmp_path / "page.md").write_text(page.format("old\nrows"), "utf-8")
    findings.rewrite("page.md", "a", "| α \\1 |")
    assert (tmp_path / "page.md").read_text("utf-8") == page.format("| α \\1 |")
    with pytest.raises(sumo_v2x.InputError, match="c begins"):
        findings.rewrite("page.md", "c", "")
