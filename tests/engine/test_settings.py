import logging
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
from sumo_v2x.network.cells import CELL_RADIUS_M
from sumo_v2x.routing.registry import BASELINES, BUILT_IN
from sumo_v2x.studies.sweep.grid import read_grid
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
    assert radio == RadioParameters() and load().cell_radius == CELL_RADIUS_M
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


def test_the_sets_of_policies():
    assert load(policy="All").policy == ("global", "distributed", "joint", "spr", "gpsr", "opportunistic")
    assert load(policy="spr,baselines").policy == ("spr", *BASELINES)


def test_the_80211p_preset_and_what_overrides_it():
    preset = load(radio="80211p", range="320,170")
    radio = preset.radio_parameters()
    assert (preset.link, preset.range, preset.interference) == ("range", (320, 170), True)
    assert (radio.v2v_s, radio.v2i_s) == pytest.approx((1.6, 1.6))  # 1 MB at 5 Mbit/s
    own = load(radio="80211p", range="200", interference=False, size=100, v2v_rate=1)
    assert (own.range, own.interference, own.size, own.v2v_rate, own.v2i_rate) == ((200,), False, 100, 1, 0.005)


@pytest.mark.parametrize(
    "own", [{}, {"size": 100}, {"interference": False}, {"link": "mean"}, {"budget": {"carrier_ghz": 5.9}}]
)
def test_the_preset_survives_storing_and_shipping(own):
    settings = load(radio="80211p", **own)
    assert settings.stored().items() >= own.items()
    for values in (settings.stored(), settings.without_defaults()):
        assert load(**values).stored() == settings.stored()


def test_a_range_implies_its_link_model_and_is_the_cell_radius_by_default():
    assert (load(range=90).link, load(range="90,40").range) == ("range", (90, 40))
    assert load(link="range", cell_radius=200).resolved_radio().reach.by_rsus_m == ((200, 200),) * 3


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"range": "170,320"}, "as in --range 320,170"),
        ({"range": "3,2,1"}, "as in --range 320,170"),
        ({"range": ""}, "as in --range 320,170"),
        ({"range": "far"}, "range 1 is 'far'"),
        ({"range": 0}, "greater than or equal to 1"),
        ({"range": 100, "link": "mean"}, "--range has no effect"),
        ({"interference": True}, "Use --link range"),
        ({"radio": "5g"}, "should be '80211p'"),
        ({"copies": 0}, "copies is 0"),
        ({"buffer": 50}, "100 MB does not fit"),
        ({"buffer": 150, "flows": [{"source": "a", "destination": "b", "size": 200}]}, "200 MB does not fit"),
        ({"cell_radius": 5}, "cell_radius is 5"),
    ],
)
def test_bad_contact_settings(given, message):
    with pytest.raises(InputError, match=message):
        load(**given)


@pytest.mark.slow
def test_smaller_cells_are_crossed_sooner_and_their_rates_are_flagged_elsewhere(tmp_path, caplog):
    def dwell_s(radius_m):
        results = sumo_v2x.calibrate(duration=600, cell_radius=radius_m, report=False, out=tmp_path / str(radius_m))
        return results.rates.dwell_s.mean()

    assert dwell_s(50) / dwell_s(100) == pytest.approx(0.5, abs=0.1)
    sumo_v2x.run(rates=tmp_path / "50" / "rates.csv", duration=30, report=False, out=tmp_path / "run")
    assert "measured at cell_radius 50.0, and this run has 125" in caplog.text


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


def test_a_rate_that_looks_like_mbit_is_warned_of_once(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("sumo_v2x"), "propagate", True)
    load(v2v_rate=6)
    load(radio="80211p", budget={"rsu_power_dbm": 24})
    assert load(radio="80211p", v2v_rate=6, v2i_rate=0.49).v2v_rate == 6
    (tmp_path / "sweep.toml").write_text("radio = '80211p'\nv2i_rate = 0.5\n[grid]\nalpha = [0, 1]")
    read_grid(tmp_path / "sweep.toml")
    assert caplog.messages == [
        "v2v_rate is 6 Gbit/s, far above 802.11p. For 6 Mbit/s, write 0.006.",
        "v2i_rate is 0.5 Gbit/s, far above 802.11p. For 0.5 Mbit/s, write 0.0005.",
    ]


@pytest.mark.parametrize("given_as", ["scenario", "config"])
@pytest.mark.parametrize("text", ["seeds = 5", "[grid]\nalpha = [0, 1]"])
def test_run_points_a_sweeps_file_to_sweep(tmp_path, given_as, text):
    (tmp_path / "versus.toml").write_text(text)
    with pytest.raises(InputError, match=r"sumo-v2x sweep .*versus.toml"):
        sumo_v2x.run(out=tmp_path / "out", **{given_as: tmp_path / "versus.toml"})


def test_a_value_in_another_unit_is_told_the_right_one():
    with pytest.raises(InputError, match="Give it in seconds"):
        load(deadline="5min")
    with pytest.raises(InputError, match=r"For 90 %, write 0\.9\.$"):
        sumo_v2x.place(target=90)
