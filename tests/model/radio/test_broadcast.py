import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.model.parameters import RadioParameters
from sumo_v2x.model.radio.broadcast import Scheme, discovery


@pytest.mark.parametrize("scheme", Scheme)
def test_one_beam_is_the_default_protocol(scheme):
    single = discovery(scheme, 1)
    assert (single.trial_s, single.overhead, single.data_share) == (RadioParameters().trial_s, 0.2, 1)


@pytest.mark.parametrize("beams", range(2, 17))
def test_sd_lies_between_td_and_the_other_two(beams):
    fd, cd, sd = (discovery(scheme, beams) for scheme in (Scheme.FD, Scheme.CD, Scheme.SD))
    td = discovery(Scheme.TD, 1)
    assert td.trial_s < sd.trial_s < fd.trial_s == cd.trial_s == pytest.approx(beams * td.trial_s)
    assert fd.overhead == cd.overhead == sd.overhead < td.overhead


@pytest.mark.parametrize(
    ("beams", "trial_ms", "overhead", "data_share"),
    [(2, 34.2, 0.1, 1.125), (3, 48.2, 0.075, 1.156), (4, 62.1, 0.05, 1.188), (16, 228.7, 0.0125, 1.234)],
)
def test_worked_values_for_sd(beams, trial_ms, overhead, data_share):
    found = discovery(Scheme.SD, beams)
    assert (found.trial_s * 1000, found.overhead, found.data_share) == pytest.approx(
        (trial_ms, overhead, data_share), rel=1e-3
    )


@pytest.mark.parametrize(("scheme", "beams"), [(Scheme.TD, 2), (Scheme.FD, 0), (Scheme.SD, 17)])
def test_an_impossible_beam_count_is_refused(scheme, beams):
    with pytest.raises(InputError, match="--beams"):
        discovery(scheme, beams)
