"""The field's routers against The ONE (c973bfb), which was given the positions of the vehicles in `the_one/`.

`latencies.csv` has each bundle's latency there with endless buffers. `buffers.csv` has two runs for each small buffer.
"""

from pathlib import Path

import pandas as pd
import pytest

import sumo_v2x

pytestmark = pytest.mark.slow

THE_ONE = Path(__file__).with_name("the_one")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    recording = tmp_path_factory.mktemp("the_one") / "recording"
    sumo_v2x.record(THE_ONE / "run.sumocfg", seed=1, out=recording)
    return lambda **options: sumo_v2x.run(recording, config=THE_ONE / "run.toml", report=False, **options)


def test_with_endless_buffers_deliveries_and_latency_agree(run):
    theirs = pd.read_csv(THE_ONE / "latencies.csv").drop(columns=["created_s", "source", "destination"])
    ours = run(policy=list(theirs)).bundles.groupby("policy").latency_s
    assert ours.count().to_dict() == pytest.approx(theirs.count().to_dict(), rel=0.03)
    assert ours.mean().to_dict() == pytest.approx(theirs.mean().to_dict(), rel=0.03)


def test_with_small_buffers_deliveries_agree(run):
    table = pd.read_csv(THE_ONE / "buffers.csv")
    theirs = ((table.delivered_a + table.delivered_b) / 2).groupby(table.policy).sum().to_dict()
    runs = [run(policy=list(theirs), size=1, buffer=buffer_mb) for buffer_mb in (3, 5, 10)]
    ours = {name: sum(one.summary["policies"][name]["delivered"] for one in runs) for name in theirs}
    assert len(ours) == 5 and ours == pytest.approx(theirs, rel=0.15)
