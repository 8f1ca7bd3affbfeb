"""Each setting changes a result where it applies. Where it cannot apply, the run says so or refuses it."""

import inspect
import logging

import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.engine.declarations import ABOUT, WINDOW, flag, in_groups
from sumo_v2x.engine.settings import load
from sumo_v2x.engine.unused import unused, unused_settings
from sumo_v2x.output.folder import settings_toml
from tests.output.gui import test_window_settings
from tests.support.town import RSUS, make_town

USUAL = {"scenario": "{recorded}", "rsus": RSUS, "source": "A2", "destination": "C0", "policy": "global"}
USUAL |= {"warmup": 70, "duration": 230, "interval": 7, "report": False}
LIVE, CLASSIC, SEARCHING = {"scenario": "{live}"}, {"policy": "epidemic"}, {"discovery": 8}
FLOWS = {
    "source": None,
    "destination": None,
    "flows": [{"source": "A2", "destination": "C0", "interval": 9, "size": 2}],
}

# For each setting: a value, and the other settings under which that changes the bundles or their hops.
EFFECTS = {
    "scenario": ("off-peak", {}),
    "duration": (150, {}),
    "warmup": (30, {}),
    "seed": (5, LIVE),
    "sumo_args": ("--scale 2", LIVE),
    "rsus": ("A2,B1,C0", {}),
    "cell_radius": (60, {}),
    "backhaul": ("all", {}),
    "buildings": ("none", CLASSIC | {"range": "300,20"}),
    "penetration": (0.5, {}),
    "vehicle_classes": ("bus", {}),
    "rates": ("{rates}", {}),
    "memory": (60, {}),
    "source": ("B2", {}),
    "destination": ("C1", {}),
    "flows": (FLOWS["flows"], {"source": None, "destination": None, "interval": None}),
    "bundles": ("{sent}", {"source": None, "destination": None, "interval": None}),
    "interval": (11, {}),
    "arrivals": ("poisson", {}),
    "fragment": (40, {}),
    "size": (900, {}),
    "ttl": (20, {}),
    "buffer": (100, CLASSIC),
    "policy": ("spr", {}),
    "copies": (1, {"policy": "spray-and-wait"}),
    "alpha": (1, {}),
    "discovery": (3, {}),
    "model": ("paper", {}),
    "rate_model": ("printed", {}),
    "radio": ("80211p", CLASSIC),
    "fading": (0.5, CLASSIC | {"radio": "80211p"}),
    "rsu_range": (30, CLASSIC | {"range": 100}),
    "link": ("geometric", CLASSIC),
    "range": (60, CLASSIC),
    "interference": (True, CLASSIC | {"range": 200, "size": 2000}),
    "broadcast": ("sd", SEARCHING | {"broadcast": "fd", "beams": 8}),
    "beams": (8, SEARCHING | {"broadcast": "fd"}),
    "trial": (2, SEARCHING),
    "decode_error": (0.9, SEARCHING),
    "v2v_rate": (0.5, CLASSIC),
    "v2i_rate": (0.5, CLASSIC),
    "cellular_rate": (0.5, {}),
    "backhaul_rate": (0.5, CLASSIC | {"backhaul": "all"}),
    "budget": ({"bandwidth_ghz": 0.1}, CLASSIC),
}
TESTED_BELOW = {"deadline", "contacts", "backend", "out", "force", "report", "details"}

# Values, and the other settings under which they cannot apply.
REMARKED = [
    ({"copies": 3, "fading": 1}, {}),
    ({"fading": "none"}, CLASSIC | {"radio": "80211p", "range": 200}),
    ({"budget": {"shannon_share": 0.1}}, CLASSIC | {"radio": "80211p"}),
    ({"alpha": 1, "discovery": 3, "model": "paper", "rate_model": "printed"}, {"policy": "baselines,opportunistic"}),
    ({"broadcast": "fd", "beams": 4, "decode_error": 0.5}, {"policy": "opportunistic"}),
    ({"trial": 2, "cellular_rate": 1, "memory": 60, "rates": "{rates}"}, CLASSIC),
    ({"cellular_rate": 1, "memory": 60}, {"policy": "opportunistic", "range": 100}),
    ({"alpha": 1}, SEARCHING | {"policy": "spr,gpsr", "destination": "A1"}),
    ({"rate_model": "printed"}, {"policy": "distributed"}),
    ({"broadcast": "fd"}, {}),
    ({"broadcast": "fd", "beams": 4}, {"trial": 1}),
    ({"backhaul_rate": 1, "speed": 50, "ttl": 1000, "buildings": "none"}, {}),
    ({"buildings": "none"}, {"range": 100}),
    ({"budget": {"rsu_power_dbm": 24}}, CLASSIC),
    ({"budget": {"vehicle_power_dbm": 10}}, CLASSIC | {"radio": "80211p", "range": "320,170"}),
    (
        {"interval": 30, "arrivals": "poisson"},
        {"bundles": "{sent}", "source": None, "destination": None, "interval": None},
    ),
    ({"fragment": 100}, {}),
    ({"interval": 30, "size": 50}, CLASSIC | FLOWS | {"interval": None}),
]
REFUSED = [
    ({"sumo_args": "--scale 2"}, {}),
    ({"backend": "traci"}, {}),
    ({"gui": True}, {}),
    ({"range": 100}, {"link": "mean"}),
    ({"rsu_range": 100}, {"link": "mean"}),
    ({"rsu_range": 100}, {"radio": "80211p"}),
    ({"interference": True}, {}),
    ({"beams": 4}, {}),
    ({"radio": "80211p"}, {"link": "geometric"}),
    ({"v2v_rate": 1}, {"link": "geometric"}),
    ({"v2i_rate": 1}, {"link": "geometric"}),
    ({"bundles": "{sent}"}, {}),
    ({"source": "A2"}, FLOWS),
    ({"destination": "C0"}, FLOWS),
    *(({name: 1}, {}) for name in ("show", "follow", "screenshots", "gif")),
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    files = vars(make_town(tmp_path_factory.mktemp("town")))

    def filled(**options):
        options = {"out": tmp_path_factory.mktemp("run")} | USUAL | options
        return sumo_v2x.run(**{k: v.format(**files) if isinstance(v, str) else v for k, v in options.items()})

    return filled


def outcome(results):
    return results.records["bundles"], results.records["hops"]


def no_effect(results):
    return " ".join(remark["text"] for remark in results.summary["remarks"] if remark["kind"] == "no_effect")


def test_every_setting_has_a_case():
    assert {*EFFECTS, *TESTED_BELOW, *in_groups(WINDOW)} == set(ABOUT)
    assert [name for name in in_groups(WINDOW) if f"{name}=" not in inspect.getsource(test_window_settings)] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", EFFECTS)
def test_a_setting_changes_a_result_where_it_applies(run, name):
    value, others = EFFECTS[name]
    changed = run(**others | {name: value})
    assert outcome(changed) != outcome(run(**others))
    assert not no_effect(changed)


@pytest.mark.slow
def test_a_deadline_changes_the_figures_and_not_the_bundles(run):
    soon, late = run(deadline=1), run(deadline=110)
    assert soon.summary["policies"] != late.summary["policies"] and outcome(soon) == outcome(late)


@pytest.mark.slow
def test_contacts_add_a_table_and_change_no_bundle(run):
    logged, plain = run(contacts=True), run()
    assert len(logged.contacts) > len(plain.contacts) == 0 and outcome(logged) == outcome(plain)


@pytest.mark.slow
def test_the_backend_changes_how_sumo_runs_and_not_the_bundles(run, monkeypatch):
    in_process = run(**LIVE)
    monkeypatch.setattr("libsumo.start", None)
    monkeypatch.setattr("libsumo.simulationStep", None)
    assert outcome(run(backend="traci", **LIVE)) == outcome(in_process)


@pytest.mark.slow
def test_details_print_more_and_store_the_same(run):
    brief, full = run(), run(details=True)
    assert "Goodput" in str(full) and "Goodput" not in str(brief)
    assert brief.summary["policies"] == full.summary["policies"]


@pytest.mark.slow
def test_the_settings_of_the_folder(run, tmp_path, monkeypatch):
    assert run(out=tmp_path / "mine").folder == tmp_path / "mine" and not (tmp_path / "mine" / "report.html").exists()
    with pytest.raises(InputError, match="--force"):
        run(out=tmp_path / "mine")
    assert not no_effect(run(out=tmp_path / "mine", force=True, report=True))
    assert (tmp_path / "mine" / "report.html").exists()
    monkeypatch.chdir(tmp_path)
    assert no_effect(run(out=None, force=True)) == "--force has no effect without --out."


@pytest.mark.slow
@pytest.mark.parametrize(("idle", "others"), REMARKED, ids=lambda given: "+".join(given))
def test_a_run_says_which_settings_cannot_apply(run, idle, others):
    results, without = run(**others | idle), run(**others)
    said = no_effect(results)
    assert set(said.replace(",", "").split()) >= set(map(flag, idle)) and not no_effect(without)
    assert "no effect" in " ".join(str(results).split())
    assert results.records["transfers"] == without.records["transfers"] != []


@pytest.mark.parametrize(("given", "others"), REFUSED, ids=lambda given: "+".join(given))
def test_or_it_refuses_them(run, given, others):
    name = next(iter(given))
    with pytest.raises(InputError, match=flag(name).lstrip("-")):
        run(**others | given)


@pytest.mark.parametrize("given", [{}, CLASSIC, CLASSIC | {"radio": "80211p"} | FLOWS, {"link": "geometric"}])
def test_a_stored_file_that_spells_out_the_defaults_draws_no_remark(tmp_path, given):
    (tmp_path / "settings.toml").write_text(settings_toml(load(**given).resolved(duration=600).stored()))
    assert unused(load(tmp_path / "settings.toml")) == {}


def test_a_policy_of_ones_own_may_use_any_setting_of_the_protocol():
    assert unused(load(policy="epidemic,own.py:Own", alpha=1, memory=60, copies=2)).keys() == {"copies"}


def test_a_host_that_gives_no_ends_has_no_use_for_an_interval():
    assert unused(load(interval=5, arrivals="poisson").resolved()).keys() == {"interval", "arrivals"}
    assert unused(load(interval=5).resolved(source="A", destination="B")) == {}


def test_a_calibration_and_a_plan_say_so_too(tmp_path, caplog, monkeypatch):
    (remark,) = unused_settings(load(alpha=1, size=3, penetration=0.5, source="A2"), "calibrate")
    assert remark.text == "--size and --alpha have no effect on a calibration."
    monkeypatch.setattr(logging.getLogger("sumo_v2x"), "propagate", True)
    (tmp_path / "rates.csv").write_text("rsu,next_rsu,rate_per_s,exits\nA,B,0.1,2\n")
    sumo_v2x.plan(tmp_path / "rates.csv", "A", "B", policy="joint", rate_model="printed", backhaul_rate=1)
    assert [message.partition(" has no effect")[0] for message in caplog.messages] == [
        "--rate-model",
        "--backhaul-rate",
    ]
