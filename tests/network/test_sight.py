from itertools import pairwise

import numpy as np
import pytest

from sumo_v2x.network.sight import StreetMap

CROSSING = StreetMap([([(-250, 0), (0, 0)], 6.4), ([(0, 0), (250, 0)], 6.4), ([(0, -250), (0, 250)], 6.4)])


@pytest.mark.parametrize(
    ("a", "b", "in_sight"),
    [
        pytest.param((20, -9), (240, 9), True, id="along a street"),
        pytest.param((-200, 1.6), (200, -1.6), True, id="across a junction"),
        pytest.param((0, 0), (1.6, -240), True, id="from the junction"),
        pytest.param((19, 0), (0, 19), True, id="just inside the corner"),
        pytest.param((21, 0), (0, 21), False, id="just round the corner"),
        pytest.param((100, 0), (0, -100), False, id="far round the corner"),
        pytest.param((100, 0), (100, 10.005), False, id="one end indoors"),
        pytest.param((100, 0), (261, 0), False, id="past a dead end"),
        pytest.param((100, 0), (100, 0), True, id="one place"),
        pytest.param((900, 900), (900, 900), False, id="off the map"),
    ],
)
def test_a_crossing(a, b, in_sight):
    assert CROSSING.in_sight(a, b) is in_sight
    assert CROSSING.in_sight(b, a) is in_sight


@pytest.mark.parametrize(("width_m", "in_sight"), [(6.4, False), (29, False), (31, True)])
def test_parallel_roads_see_each_other_when_wide_enough_to_touch(width_m, in_sight):
    streets = StreetMap([([(0, y), (200, y)], width_m) for y in (0, 30)])
    assert streets.in_sight((50, 0), (150, 30)) is in_sight


def test_a_single_point_opens_the_middle_of_a_roundabout():
    ring = ([(30 * np.cos(angle), 30 * np.sin(angle)) for angle in np.linspace(0, 2 * np.pi, 25)], 7)
    assert not StreetMap([ring]).in_sight((-30, 0), (30, 0))
    assert StreetMap([ring, ([(0, 0)], 60)]).in_sight((-30, 0), (30, 0))


def test_empty_lines_and_repeated_points_do_no_harm():
    assert StreetMap([([], 5), ([(0, 0), (0, 0), (50, 0)], 5)]).in_sight((0, 0), (50, 0))


def clearance_m(streets, points):
    """How far inside the streets the worst of the points lies; negative if outside."""
    inside_m = np.full(len(points), -np.inf)
    for line, width_m in streets:
        for start, end in pairwise(np.array(line)):
            share = np.clip((points - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
            off_m = np.linalg.norm(points - start - share[:, None] * (end - start), axis=1)
            inside_m = np.maximum(inside_m, max(width_m, 20) / 2 - off_m)
    return inside_m.min()


def test_crooked_streets_agree_with_dense_sampling():
    generator = np.random.default_rng(1)
    answers = []
    for _ in range(20):
        lines = generator.uniform(-100, 100, (5, 1, 2)) + generator.normal(0, 50, (5, 3, 2)).cumsum(axis=1)
        streets = [([tuple(point) for point in line.tolist()], generator.uniform(5, 45)) for line in lines]
        street_map = StreetMap(streets)
        for _ in range(40):
            a, b = generator.choice(lines[generator.integers(5)], 2) + generator.normal(0, 7, (2, 2))
            clear_m = clearance_m(streets, np.linspace(a, b, 800))
            if abs(clear_m) > 0.3:  # nearer to a wall, the samples cannot tell
                answers.append(street_map.in_sight(tuple(a), tuple(b)))
                assert answers[-1] == (clear_m > 0), (streets, a, b)
    assert min(answers.count(True), answers.count(False)) > 150
