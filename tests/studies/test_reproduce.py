"""`sumo-v2x reproduce`, from flags to files."""

import re
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import sumo_v2x
from sumo_v2x.base.errors import InputError
from sumo_v2x.cli.app import app
from sumo_v2x.studies.paper import chart, figures, formulas, realized, study

pytestmark = pytest.mark.slow
DOCS = Path(__file__).parents[2] / "docs"
FEW = ("--snapshots", "10")
SHORT_S = 700


def reproduce(out, *flags, sumo_args=()):
    arguments = ["reproduce", "--out", str(out), *flags]
    return CliRunner().invoke(app, arguments, obj={"sumo_args": list(sumo_args)}, catch_exceptions=False)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    result = reproduce(folder, *FEW, "--runs", "2", "--duration", str(SHORT_S))
    assert result.exit_code == 0
    return folder, result.stdout


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr(chart, "pictures", lambda _: {})


def test_it_writes_every_file_and_ends_with_the_claims(whole):
    folder, printed = whole
    assert set(contents(folder)) == set(study.FILES)
    claims, markdown = pd.read_csv(folder / "claims.csv"), (folder / "claims.md").read_text(encoding="utf-8")
    assert claims.why.notna().equals(claims.verdict != "holds")
    assert printed.count("DOES NOT HOLD") == (claims.verdict == "does not hold").sum() > 0
    assert all(measured in markdown for measured in claims.measured)
    assert not re.search(r"\bnan\b", markdown)
    for name in figures.FORMULA_FIGURES + figures.SUMO_FIGURES:
        table = pd.read_csv(folder / f"{name}.csv")
        assert table["mean"].between(table.ci95_low, table.ci95_high).all()


def test_realized_points_are_those_of_plain_runs(whole, tmp_path):
    setting = {"policy": "spr", "model": "paper", "discovery": 3, "backhaul": "all", "interval": realized.INTERVAL_S}
    runs = [
        sumo_v2x.run(out=tmp_path / str(seed), report=False, duration=SHORT_S, seed=seed, **setting)
        for seed in realized.run_seeds(1, 2)
    ]
    table = pd.read_csv(whole[0] / "sumo-full-backhaul.csv").set_index(["panel", "series", "x"])["mean"]
    for panel, series, column in (
        ("a", "SUMO", "transit_s"),
        ("a", "paper (22)", "paper_transit_s"),
        ("a", "calibrated", "calibrated_transit_s"),
        ("c", "SUMO", "rate_gbps"),
    ):
        means = [run.bundles.query("status == 'delivered'")[column].mean() for run in runs]
        assert table[panel, series, 3] == pytest.approx(sum(means) / 2, abs=1e-5)


def test_a_minimum_of_means_is_above_the_mean_of_minima(whole):
    table = pd.read_csv(whole[0] / "sumo-no-backhaul.csv").query("series == 'SUMO'").set_index(["panel", "x"])["mean"]
    assert (table["b"] > table["c"]).all()


def test_the_same_seed_gives_the_same_files(whole, tmp_path, monkeypatch):
    drawn = chart.pictures(figures.formula_figures(formulas.evaluate(10, seed=1))["figure7"])
    assert drawn == {kind: (whole[0] / f"figure7.{kind}").read_bytes() for kind in drawn}
    monkeypatch.setattr(chart, "pictures", lambda _: {})
    for seed in "12":
        reproduce(tmp_path / seed, *FEW, "--no-sumo", "--seed", seed)
    for name in ("table2.csv", *(f"{figure}.csv" for figure in figures.FORMULA_FIGURES)):
        assert contents(whole[0])[name] == contents(tmp_path / "1")[name] != contents(tmp_path / "2")[name]


@pytest.mark.usefixtures("no_pictures")
def test_only_force_replaces_results_and_then_leaves_no_old_one(tmp_path):
    for name in ("sumo-no-backhaul.png", "notes.txt"):
        (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match="--force"):
        reproduce(tmp_path, *FEW, "--no-sumo")
    assert len(contents(tmp_path)) == 2
    assert "no SUMO runs" in reproduce(tmp_path, *FEW, "--no-sumo", "--force").stdout
    assert not list(tmp_path.glob("sumo-*"))
    assert (tmp_path / "notes.txt").read_text() == "old"


def test_an_interrupt_in_sumo_keeps_the_earlier_results(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    (tmp_path / "claims.csv").write_text("old")
    monkeypatch.setattr(realized.Simulation, "run", interrupt)
    result = reproduce(tmp_path, *FEW, "--force")
    assert result.exit_code == 130
    assert "Interrupted. No results were written." in result.stderr
    assert contents(tmp_path) == {"claims.csv": b"old"}


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (("--snapshots", "1"), "snapshots"),
        (("--snapshots", "1000000"), "snapshots"),
        (("--seed", "-1"), "seed"),
        (("--runs", "1"), "runs"),
        (("--duration", "300"), "duration"),
        (("--duration", "nan"), "duration"),
        (("--no-sumo", "--duration", "900"), "--no-sumo"),
    ],
)
def test_bad_flags_are_refused_before_anything_is_made(tmp_path, flags, named):
    with pytest.raises(InputError, match=named):
        reproduce(tmp_path / "out", *flags)
    assert not contents(tmp_path)


def test_options_for_sumo_are_refused(tmp_path):
    with pytest.raises(InputError, match="Drop what follows"):
        reproduce(tmp_path, sumo_args=["--scale", "2"])


def test_the_docs_show_every_figure_and_claim(whole):
    page = (DOCS / "findings" / "paper.md").read_text(encoding="utf-8")
    pictures = {name for name in study.FILES if name.endswith(".png")}
    assert set(re.findall(r"images/paper/([\w-]+\.png)", page)) == pictures
    assert {path.name for path in (DOCS / "images" / "paper").iterdir()} == pictures
    for claim in pd.read_csv(whole[0] / "claims.csv").itertuples():
        assert f"| {claim.paper_says} ({claim.source}) | {claim.holds_if} |" in page
