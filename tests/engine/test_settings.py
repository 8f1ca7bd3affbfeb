import subprocess
import sys
from typing import get_type_hints

import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.api import keywords
from sumo_v2x.engine.declarations import ABOUT, Declared, default_text, describe, taken_by
from sumo_v2x.engine.settings import Resolved, beside, load
from sumo_v2x.model.parameters import RadioParameters
from sumo_v2x.routing.registry import BUILT_IN
from sumo_v2x.traffic.scenarios import NAMES
from tests.support.cities import ROOT
from tools import derive_settings


def test_a_setting_without_a_group_is_refused():
    class Forgetful(Declared):
        novelty: float = 1.0

    with pytest.raises(TypeError, match="novelty has no group"):
        describe(Forgetful)


def test_the_derived_files_are_current():
    assert derive_settings.KEYWORDS.read_text("utf-8") == derive_settings.keywords(), "Run tools/derive_settings.py"
    assert derive_settings.PAGE.read_text("utf-8") == derive_settings.page(), "Run tools/derive_settings.py"


@pytest.mark.parametrize("verb", ["run", "calibrate", "attach", "plan"])
def test_each_function_has_the_typed_keywords_of_its_settings(verb):
    typed = get_type_hints(getattr(keywords, f"{verb.title()}Keywords"))
    assert set(typed) == set(taken_by(verb)) - {"scenario"}


def test_the_declarations_agree_with_the_code_that_they_cannot_import():
    radio = load().radio_parameters()
    assert radio == RadioParameters()
    for link in ("v2v", "v2i", "cellular"):
        assert float(default_text(f"{link}_rate")) == getattr(radio, f"{link}_gbps")
    assert all(f"`{name}`" in ABOUT["policy"].meaning for name in BUILT_IN)
    assert all(f"`{name}`" in ABOUT["scenario"].meaning for name in NAMES)


def test_copies_are_checked_like_the_first():
    with pytest.raises(InputError, match="between 0 and 1"):
        load().changed(alpha=2)
    with pytest.raises(InputError, match="Did you mean 'duration'"):
        load().resolved(duraton=600)
    with pytest.raises(InputError, match="at least one policy"):
        load(policy=())


def test_resolving_fixes_the_period_and_leaves_what_was_given():
    given = load(rates="rates.csv")
    resolved = given.resolved(duration=365 * 86400)  # as a year of counts does
    assert isinstance(resolved, Resolved) and (resolved.warmup, resolved.duration_s) == (0, 365 * 86400)
    assert (given.warmup, given.duration) == (None, None)


def test_paths_count_from_the_file_and_names_stay_names(tmp_path):
    (tmp_path / "sites.csv").touch()
    values = beside(tmp_path, {"rsus": "sites.csv", "backhaul": "all", "Out": "new", "source": "sites.csv"})
    assert values == {
        "rsus": f"{tmp_path}/sites.csv",
        "backhaul": "all",
        "out": f"{tmp_path}/new",
        "source": "sites.csv",
    }


@pytest.mark.slow
def test_mypy_catches_a_misspelt_keyword(tmp_path):
    lines = [
        "import sumo_v2x",
        "sumo_v2x.run('paper', duration=600, policy=['spr', 'joint'], rsus='auto:4', budget={'carrier_ghz': 60})",
        "sumo_v2x.run('paper', duraton=600)",
        "sumo_v2x.calibrate(counts='c.csv', seed='one')",
        "sumo_v2x.plan('r.csv', 'A', 'B', ttl=3)",
        "sumo_v2x.pareto('r.csv', 'A', 'B', alfa=3)",
        "sumo_v2x.attach(None, out='here')",
    ]
    (tmp_path / "user.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "user.py"]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert [line.split(":")[1] for line in said.splitlines() if ": error:" in line] == ["3", "4", "5", "6", "7"], said


@pytest.mark.slow
def test_the_broadcast_scheme_and_the_link_budget_change_a_run(tmp_path):
    def run(name, **options):
        options["report"] = False
        return sumo_v2x.run(duration=900, interval=3, policy="spr", discovery=0.3, out=tmp_path / name, **options)

    usual = run("usual")
    # With 16 beams a trial takes 0.32 s, so none fits into the discovery time.
    assert "candidate" in set(usual.hops.outcome)
    assert "candidate" not in set(run("scheme", broadcast="fd", beams=16).hops.outcome)
    assert run("budget", budget={"bandwidth_ghz": 0.05}).bundles.latency_s.mean() > usual.bundles.latency_s.mean() + 1
