import pytest

from sumo_v2x.model.radio import pathloss

CARS = (1.6, 1.6)
MAST = (10.0, 1.5)


@pytest.mark.parametrize(
    ("loss_db", "heights_m", "distance_m", "published_db"),
    [
        (pathloss.urban_los_loss_db, CARS, 10, 68.1913),
        (pathloss.urban_los_loss_db, CARS, 1000, 101.5913),
        (pathloss.urban_nlos_loss_db, CARS, 10, 80.0605),
        (pathloss.urban_nlos_loss_db, CARS, 1000, 140.0605),
        (pathloss.umi_los_loss_db, MAST, 10, 69.8591),
        (pathloss.umi_los_loss_db, MAST, 100, 88.4122),
        (pathloss.umi_los_loss_db, MAST, 5000, 147.2696),
        (pathloss.umi_nlos_loss_db, MAST, 10, 76.7563),
        (pathloss.umi_nlos_loss_db, MAST, 100, 107.9432),
        (pathloss.umi_nlos_loss_db, MAST, 5000, 167.8617),
    ],
)
def test_losses_match_published_values(loss_db, heights_m, distance_m, published_db):
    """At 5 GHz, from ns-3's three-gpp-propagation-loss-model-test-suite.cc, by the University of Padova's SIGNET Lab.

    The tolerance is theirs too.
    """
    assert loss_db(distance_m, 5, heights_m) == pytest.approx(published_db, abs=0.05)


@pytest.mark.parametrize(
    ("loss_db", "at_100_m_and_10_ghz", "per_decade_of_distance", "per_decade_of_carrier"),
    [
        (pathloss.urban_los_loss_db, 90.37, 16.7, 18.2),
        (pathloss.urban_nlos_loss_db, 115.75, 30, 18.9),
        (pathloss.umi_los_loss_db, 94.4, 21, 20),
        (pathloss.umi_nlos_loss_db, 111.75, 35.3, 21.3),
    ],
)
def test_level_and_slopes(loss_db, at_100_m_and_10_ghz, per_decade_of_distance, per_decade_of_carrier):
    level = (10.0, 10.0)
    base_db = loss_db(100, 10, level)
    assert base_db == pytest.approx(at_100_m_and_10_ghz)
    assert loss_db(1000, 10, level) - base_db == pytest.approx(per_decade_of_distance)
    assert loss_db(100, 100, level) - base_db == pytest.approx(per_decade_of_carrier)


@pytest.mark.parametrize("loss_db", [pathloss.urban_los_loss_db, pathloss.urban_nlos_loss_db])
def test_distance_is_taken_along_the_slant(loss_db):
    assert loss_db(12, 28, (6.6, 1.6)) == pytest.approx(loss_db(13, 28, CARS))


def test_umi_steepens_at_the_breakpoint_without_a_jump():
    before, after, far = (pathloss.umi_los_loss_db(distance_m, 28, MAST) for distance_m in (1680, 1683, 16830))
    assert after == pytest.approx(before, abs=0.05)
    assert far - after == pytest.approx(40, abs=0.01)


def test_umi_nlos_is_never_better_than_los():
    near_and_level = (2, 28, (10.0, 10.0))
    assert pathloss.umi_nlos_loss_db(*near_and_level) == pathloss.umi_los_loss_db(*near_and_level)


@pytest.mark.parametrize(
    ("distance_m", "urban", "umi"), [(0, 1, 1), (10, 0.937, 1), (50, 0.594, 0.520), (250, 0.061, 0.073)]
)
def test_line_of_sight_probabilities(distance_m, urban, umi):
    assert pathloss.urban_los_probability(distance_m) == pytest.approx(urban, abs=1e-3)
    assert pathloss.umi_los_probability(distance_m) == pytest.approx(umi, abs=1e-3)


@pytest.mark.parametrize(
    ("distance_m", "heights_m", "deviate", "loss_db"),
    [
        (100, (3.0, 5.0), 1, 0),
        (100, CARS, 1, 9),
        (100, (5.0, 0.75), 0, 5),
        (100, (0.75, 0.75), 1, 13.5),
        (100, CARS, -2, 0),
        (1000, CARS, 0, 9),
    ],
)
def test_blockage(distance_m, heights_m, deviate, loss_db):
    assert pathloss.blockage_loss_db(distance_m, heights_m, deviate) == pytest.approx(loss_db)
