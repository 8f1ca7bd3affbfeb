"""Settings come to one radio or are refused, and a flag beats a file."""

import json
import math

import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.engine.radio import Cells, ConstantRate, Disc, Lock, OneAtATime, RateByDistance
from sumo_v2x.engine.settings import load
from sumo_v2x.model.radio.budget import LinkBudget
from sumo_v2x.output.folder import settings_toml

SHORT = {"duration": 120, "warmup": 40, "rsus": "A2,B1,C0", "policy": "epidemic", "report": False}


@pytest.mark.parametrize(
    ("given", "parts"),
    [
        ({}, (Cells(), ConstantRate(), OneAtATime())),
        ({"link": "geometric"}, (Cells(), RateByDistance(LinkBudget()), OneAtATime())),
        ({"link": "range", "cell_radius": 90}, (Disc(((90, 90),) * 3), ConstantRate(), OneAtATime())),
        ({"range": "200,80", "interference": True}, (Disc(((200, 80),) * 3), ConstantRate(), Lock())),
        ({"radio": "80211p", "range": "320,170"}, (Disc(((320, 170),) * 3), ConstantRate(), Lock())),
        (
            {"range": 90, "rsu_range": "300,100"},
            (Disc(((90, 90), (300, 100), (300, 100))), ConstantRate(), OneAtATime()),
        ),
        ({"radio": "80211p", "link": "mean"}, (Cells(), ConstantRate(), OneAtATime())),
    ],
)
def test_reach_rate_and_access(given, parts):
    radio = load(**given).resolved_radio()
    assert (radio.reach, radio.rate, radio.access) == parts


def test_the_top_rate_is_shannons_at_the_highest_snr():
    assert load(link="geometric").resolved_radio().fastest.v2i_gbps == pytest.approx(0.6 * 9.967, abs=0.001)
    assert load(v2i_rate=2).resolved_radio().fastest.v2i_gbps == 2


def test_a_budget_leaves_the_rates_that_it_does_not_touch():
    usual, weak = load().radio_parameters(), load(budget={"rsu_power_dbm": 10}).radio_parameters()
    assert (weak.v2v_gbps, weak.v2i_gbps) == (usual.v2v_gbps, usual.v2i_gbps)
    assert weak.cellular_gbps < usual.cellular_gbps


def test_less_power_does_not_speed_up_80211p(tmp_path):
    usual = sumo_v2x.run(radio="80211p", out=tmp_path / "usual", **SHORT)
    weak = sumo_v2x.run(
        radio="80211p", budget={"rsu_power_dbm": 8, "vehicle_power_dbm": 8}, out=tmp_path / "weak", **SHORT
    )
    # A router that ignores a link's quality can gain by losing a poor link, so the oracle is what compares.
    weak_s, usual_s = (results.bundles.oracle_latency_s.fillna(math.inf) for results in (weak, usual))
    assert (weak_s >= usual_s).all() and (weak_s > usual_s).any()
    assert usual_s.min() > 1.6 and not (weak.bundles.latency_s < weak_s - 1e-6).any()
    assert weak.summary["link_rates_gbps"]["v2i"] <= usual.summary["link_rates_gbps"]["v2i"] < 0.01


@pytest.mark.parametrize("given", [{"radio": "80211p"}, {"v2i_rate": 0.005}, {"v2v_rate": 1}])
def test_a_stated_rate_with_a_geometric_link_is_refused_by_both_names(tmp_path, given):
    both = f"--{next(iter(given)).replace('_', '-')} .*--link geometric"
    with pytest.raises(InputError, match=both):
        sumo_v2x.run(link="geometric", out=tmp_path / "run", **given)
    (tmp_path / "sweep.toml").write_text(settings_toml(given) + "[grid]\nlink = ['mean', 'geometric']")
    with pytest.raises(InputError, match=both):
        sumo_v2x.sweep(tmp_path / "sweep.toml", out=tmp_path / "sweep")
    assert [path.name for path in tmp_path.iterdir()] == ["sweep.toml"]


FLOWS = [{"source": "A2", "destination": "B1"}]
RADIOS = [{}, {"radio": "80211p"}, {"range": 90, "interference": True}, {"link": "geometric"}, {"v2i_rate": 2}]


def over_stored(tmp_path, earlier, flags):
    (tmp_path / "settings.toml").write_text(settings_toml(load(**earlier).stored()))
    return load(tmp_path / "settings.toml", **flags)


@pytest.mark.parametrize("earlier", [*RADIOS, {"size": 7}, {"radio": "80211p", "range": 50, "interference": False}])
def test_a_preset_as_a_flag_beats_any_radio_of_a_file(tmp_path, earlier):
    assert over_stored(tmp_path, earlier, {"radio": "80211p"}).stored() == load(radio="80211p").stored()


@pytest.mark.parametrize("earlier", RADIOS)
@pytest.mark.parametrize("flags", [{"range": 60}, {"link": "mean"}, {"link": "geometric"}])
def test_a_link_model_as_a_flag_beats_any_radio_of_a_file(tmp_path, earlier, flags):
    radio, alone = over_stored(tmp_path, earlier, flags).resolved_radio(), load(**flags).resolved_radio()
    assert (radio.reach, radio.rate) == (alone.reach, alone.rate)


@pytest.mark.parametrize(
    ("earlier", "flags"),
    [
        ({"link": "geometric"}, {"v2i_rate": 1}),
        ({"radio": "80211p", "size": 100}, {"link": "geometric"}),
        ({"v2v_rate": 1}, {"budget": {"bandwidth_ghz": 2}}),
        ({"trial": 1}, {"broadcast": "fd", "beams": 4}),
        ({"broadcast": "fd", "beams": 4}, {"broadcast": "td"}),
        ({"flows": FLOWS}, {"source": "A0"}),
        ({"source": "A0", "destination": "C0"}, {"flows": FLOWS}),
    ],
)
def test_a_flag_sets_aside_what_would_undo_it(tmp_path, earlier, flags):
    assert over_stored(tmp_path, earlier, flags).stored() == load(**flags).stored()


@pytest.mark.parametrize(
    ("given", "buildings"), [({"link": "geometric"}, "streets"), ({"range": "90,40"}, "streets"), ({}, None)]
)
def test_a_run_from_before_buildings_repeats_with_the_sight_that_it_had(tmp_path, given, buildings):
    stored = load(**given).stored()
    (tmp_path / "summary.json").write_text(json.dumps({"settings": stored}))
    assert over_stored(tmp_path, given, {}).buildings is None
    del stored["buildings"]
    (tmp_path / "summary.json").write_text(json.dumps({"settings": stored}))
    assert over_stored(tmp_path, given, {}).buildings == buildings


def test_a_flag_leaves_the_rest_of_a_file(tmp_path):
    settings = over_stored(tmp_path, {"alpha": 1, "size": 7, "ttl": 9}, {"radio": "80211p", "size": 3})
    assert (settings.alpha, settings.size, settings.ttl) == (1, 3, 9)
    (tmp_path / "own.toml").write_text("radio = '80211p'\nsize = 7\ngui = true\ngif = 'a.gif'")
    assert load(tmp_path / "own.toml", gui=False).size == 7
