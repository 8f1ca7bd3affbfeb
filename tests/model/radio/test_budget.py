from math import nan

import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.model.parameters import RadioParameters
from sumo_v2x.model.radio.budget import LinkBudget, LinkKind, mean_rates


def test_table_one_gives_the_default_rates():
    defaults = RadioParameters()
    expected = (defaults.v2v_gbps, defaults.v2i_gbps, defaults.cellular_gbps)
    assert mean_rates(LinkBudget()) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("kind", "snr_db"),
    [
        (LinkKind.V2V, 23 + 12.04 + 12.04 + 84 - 13),
        (LinkKind.UPLINK, 23 + 12.04 + 21.07 + 84 - 7),
        (LinkKind.DOWNLINK, 30 + 21.07 + 12.04 + 84 - 13),
    ],
)
def test_snr_is_power_and_gains_over_noise(kind, snr_db):
    assert LinkBudget().lossless_snr_db(kind) == pytest.approx(snr_db, abs=0.01)


def test_a_narrower_band_has_less_noise_and_less_rate():
    wide, narrow = LinkBudget(), LinkBudget(bandwidth_ghz=0.1)
    assert narrow.lossless_snr_db(LinkKind.V2V) - wide.lossless_snr_db(LinkKind.V2V) == pytest.approx(10)
    assert narrow.rate_gbps(12) == pytest.approx(wide.rate_gbps(12) / 10)


@pytest.mark.parametrize(("snr_db", "rate_gbps"), [(-10.01, 0), (-10, 0.0825), (0, 0.6), (30, 5.9803), (60, 5.9803)])
def test_rate_is_cut_off_at_both_ends(snr_db, rate_gbps):
    assert LinkBudget().rate_gbps(snr_db) == pytest.approx(rate_gbps, abs=1e-4)


@pytest.mark.parametrize(
    ("change", "lowered"),
    [
        ({"rsu_power_dbm": 20}, [False, False, True]),
        ({"vehicle_power_dbm": 13}, [True, True, False]),
        ({"rsu_elements": 16}, [False, True, True]),
        ({"rsu_noise_figure_db": 13}, [False, True, False]),
        ({"vehicle_noise_figure_db": 16}, [True, False, True]),
        ({"carrier_ghz": 60}, [True, True, True]),
        ({"cell_radius_m": 250}, [True, True, True]),
    ],
)
def test_a_worse_radio_lowers_only_its_own_links(change, lowered):
    pairs = zip(mean_rates(LinkBudget(**change)), mean_rates(LinkBudget()), strict=True)
    assert [changed < default for changed, default in pairs] == lowered


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("carrier_ghz", 28e9),
        ("bandwidth_ghz", 0),
        ("rsu_elements", 0),
        ("rsu_power_dbm", nan),
        ("shannon_share", 1.5),
        ("min_snr_db", 40),
        ("cellular_user_height_m", 1),
        ("cell_radius_m", 5),
    ],
)
def test_a_bad_value_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        LinkBudget(**{name: value})


def test_a_budget_that_reaches_nobody_is_refused():
    with pytest.raises(InputError, match="out of reach"):
        mean_rates(LinkBudget(vehicle_power_dbm=-100))
