import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.model.parameters import RadioParameters
from sumo_v2x.model.radio.broadcast import Scheme, discovery


@pytest.mark.parametrize("scheme", Scheme)
def test_one_beam_is_the_default_protocol(scheme):
    single = discovery(scheme, 1)
    assert single.trial_s == RadioParameters().trial_s


@pytest.mark.parametrize("beams", range(2, 17))
def test_sd_lies_between_td_and_the_other_two(beams):
    fd, cd, sd = (discovery(scheme, beams) for scheme in (Scheme.FD, Scheme.CD, Scheme.SD))
    td = discovery(Scheme.TD, 1)
    assert td.trial_s < sd.trial_s < fd.trial_s == cd.trial_s == pytest.approx(beams * td.trial_s)


@pytest.mark.parametrize(("beams", "trial_ms"), [(2, 34.2), (3, 48.2), (4, 62.1), (16, 228.7)])
def test_worked_values_for_sd(beams, trial_ms):
    assert discovery(Scheme.SD, beams).trial_s * 1000 == pytest.approx(trial_ms, rel=1e-3)


@pytest.mark.parametrize(("scheme", "beams"), [(Scheme.TD, 2), (Scheme.FD, 0), (Scheme.SD, 17)])
def test_an_impossible_beam_count_is_refused(scheme, beams):
    with pytest.raises(InputError, match="--beams"):
        discovery(scheme, beams)
