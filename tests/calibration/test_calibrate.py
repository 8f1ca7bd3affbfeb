"""`calibrate` as a whole: the folder, the text, and what `run` and `plan` make of them."""

import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.calibration.diagnostics import untested
from sumo_v2x.output.arrivals_plot import draw_headways

SHORT = {"duration": 300, "warmup": 60, "seed": 3, "penetration": 0.6, "report": False}


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "sumo_v2x", *map(str, arguments)], capture_output=True, text=True)


@pytest.mark.slow
def test_a_live_calibration_has_the_rates_of_a_run(tmp_path):
    results = sumo_v2x.calibrate("paper", out=tmp_path / "calibration", **SHORT)
    sumo_v2x.run("paper", out=tmp_path / "run", policy="spr", **SHORT)
    assert (tmp_path / "calibration" / "rates.csv").read_text() == (tmp_path / "run" / "rates.csv").read_text()
    assert results.summary["input"] == {"kind": "live", "file": None}
    assert len(results.diagnostics) == 24
    assert str(sumo_v2x.load(results.folder)) == str(results)
    assert Image.open(results.folder / "arrivals.png").width > 1000


@pytest.mark.slow
def test_the_printed_command_starts_a_run_from_partial_counts(tmp_path):
    rows = [f"{road},07:00,08:00,720" for road in ("A2B2", "B2C2", "C2C1", "C1C0")]
    (tmp_path / "counts.csv").write_text("\n".join(["edge,begin,end,count", *rows]))
    done = command("calibrate", "--counts", tmp_path / "counts.csv", "--out", tmp_path / "my counts", "--no-report")
    assert done.returncode == 0, done.stderr
    assert "do not determine 18 of 24 links" in done.stdout  # at a corner, one road's count is the next one's
    assert "no count on its road: A0 → A1" in done.stdout
    assert (tmp_path / "my counts" / "arrivals.png").is_file()
    plan = sumo_v2x.plan(tmp_path / "my counts" / "rates.csv", source="A2", destination="C0")
    assert list(plan.route) == ["A2", "B2", "C2", "C1", "C0"]

    advice = shlex.split(done.stdout.partition("sumo-v2x ")[2].splitlines()[0])
    done = command(*advice, "--duration", 200, "--policy", "global", "--out", tmp_path / "run", "--no-report")
    assert done.returncode == 0, done.stderr
    assert pd.read_csv(tmp_path / "run" / "bundles.csv").created_s.min() == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counts": "a.csv", "vehroutes": "b.xml"}, "not both"),
        ({"net": "a.net.xml"}, "--net goes with"),
        ({"counts": "absent.csv"}, "absent.csv: no such file"),
        ({"vehroutes": "absent.xml"}, "absent.xml: no such file"),
    ],
)
def test_bad_input_leaves_earlier_results_alone(tmp_path, options, message):
    (tmp_path / "rates.csv").write_text("earlier")
    with pytest.raises(InputError, match=message):
        sumo_v2x.calibrate(out=tmp_path, force=True, **options)
    assert (tmp_path / "rates.csv").read_text() == "earlier"


def test_results_never_replace_their_own_input(tmp_path):
    path = tmp_path / "rates_over_time.csv"
    path.write_text("rsu,next_rsu,begin_s,end_s,count\nA0,A1,0,60,5\n")
    with pytest.raises(InputError, match="would replace"):
        sumo_v2x.calibrate(counts=path, out=tmp_path, force=True)


@pytest.mark.slow
def test_the_plot_of_400_links_still_fits_a_page(tmp_path):
    draw = np.random.default_rng(1)
    arrivals_s = {(f"r{index}", "s"): np.sort(draw.uniform(0, 3000, index)) for index in range(400)}
    draw_headways(arrivals_s, [untested(link, "") for link in arrivals_s], tmp_path / "arrivals.png")
    assert max(Image.open(tmp_path / "arrivals.png").size) <= 2500
