"""The picture of what is open, against exact geometry."""

import numpy as np
import pytest
import shapely

from sumo_v2x.network.buildings import scenario_buildings
from sumo_v2x.network.city_sight import among_buildings
from sumo_v2x.network.roads import RoadNet
from sumo_v2x.network.sight_grid import SightGrid
from tests.support.cities import shared_city

CROSSING = SightGrid([([(-250, 0), (0, 0), (250, 0)], 6.4), ([(0, -250), (0, 250)], 6.4)])


def box(west, south, east, north):
    return np.array([(west, south), (east, south), (east, north), (west, north)], float)


def in_sight(sight, here, there):
    """The answer of both forms, in both directions."""
    ends = np.array([complex(*here), complex(*there)])
    (answer,) = {*sight.in_sight(ends, ends[::-1]).tolist(), sight.sees(here, there), sight.sees(there, here)}
    return answer


@pytest.mark.parametrize(
    ("here", "there", "expected"),
    [
        pytest.param((20, -9), (240, 9), True, id="along a street"),
        pytest.param((-200, 1.6), (200, -1.6), True, id="across a junction"),
        pytest.param((18, 0), (0, 18), True, id="just inside the corner"),
        pytest.param((23, 0), (0, 23), False, id="just round the corner"),
        pytest.param((100, 0), (0, -100), False, id="far round the corner"),
        pytest.param((100, 0), (280, 0), False, id="past a dead end"),
        pytest.param((100, 0), (100, 0), True, id="one place"),
        pytest.param((900, 900), (900, 950), False, id="off the map"),
    ],
)
def test_a_crossing(here, there, expected):
    assert in_sight(CROSSING, here, there) is expected


@pytest.mark.parametrize(("width_m", "expected"), [(6.4, False), (31, True)])
def test_parallel_roads_see_each_other_when_wide_enough_to_touch(width_m, expected):
    assert in_sight(SightGrid([([(0, y), (200, y)], width_m) for y in (0, 30)]), (50, 0), (150, 30)) is expected


def test_a_single_point_opens_the_middle_of_a_roundabout():
    ring = ([(30 * np.cos(angle), 30 * np.sin(angle)) for angle in np.linspace(0, 2 * np.pi, 25)], 7)
    assert not in_sight(SightGrid([ring]), (-30, 0), (30, 0))
    assert in_sight(SightGrid([ring, ([(0, 0)], 60)]), (-30, 0), (30, 0))


def test_the_guess_opens_just_the_corridors_of_crooked_streets():
    generator = np.random.default_rng(1)
    lines, widths_m = generator.normal(0, 90, (6, 4, 2)).cumsum(axis=1), generator.uniform(5, 45, 6)
    sight = SightGrid([(line.tolist(), width_m) for line, width_m in zip(lines, widths_m, strict=True)])
    points = generator.uniform(-300, 300, (5000, 2))
    off_m = shapely.distance(shapely.points(points)[:, None], shapely.linestrings(lines))
    inside_m = (np.maximum(widths_m, 20) / 2 - off_m).max(axis=1)
    sure = np.abs(inside_m) > 0.71  # half a pixel's diagonal
    assert (sight.is_open(points @ [1, 1j]) == (inside_m > 0))[sure].all() and (inside_m > 0).sum() > 300


def test_beyond_the_buildings_is_open_ground():
    sight = SightGrid([], [box(0, 0, 20, 20)])
    assert not in_sight(sight, (-200, 10), (100, 10))
    assert in_sight(sight, (-200, 10), (100, 50))  # both ends are off the picture, and the line passes above the house
    assert in_sight(sight, (5000, 5000), (5100, 4900))
    assert in_sight(SightGrid([], []), (-200, 10), (100, 10))


def test_a_road_through_a_building_is_open_along_its_length_only():
    sight = SightGrid([([(-300, 0), (300, 0)], 6.4)], [box(-40, -40, 40, 40)])
    assert in_sight(sight, (-100, -1.6), (100, 1.6)) and in_sight(sight, (0, 1.6), (200, 1.6))
    assert not in_sight(sight, (0, 1.6), (0, 100))
    assert not in_sight(sight, (-100, 10), (100, 10))


def test_a_large_building_of_a_twisted_outline_is_drawn_whole():
    sight = SightGrid([], [np.array([(0, 0), (400, 400), (400, 0), (0, 400)], float)])
    assert sight.is_open(np.array([50 + 200j, 350 + 200j, 200 + 50j])).tolist() == [False, False, True]
    assert (~sight.open).sum() == pytest.approx(400 * 400 / 2, rel=0.01)


def test_a_vast_map_takes_larger_pixels_and_no_more_memory(monkeypatch):
    monkeypatch.setattr("sumo_v2x.network.sight_grid.MOST_PIXELS", 1_000_000)
    sight = SightGrid([], [box(0, 0, 20, 20), box(3000, 3000, 3020, 3020)])
    assert sight.open.nbytes < 1_020_000 and not in_sight(sight, (2900, 3010), (3100, 3010))


def test_coverage_is_the_short_range_all_round_and_the_long_one_in_the_open():
    covered = shapely.Polygon(CROSSING.coverage((0, 0), 240, 100))
    inside, outside = [(235, 0), (0, -235), (200, 6), (69, 69)], [(245, 0), (200, 14), (73, 73)]
    assert shapely.contains_xy(covered, inside).all() and not shapely.contains_xy(covered, outside).any()
    assert shapely.Polygon(SightGrid([], []).coverage((7, 7), 300, 100)).area == pytest.approx(np.pi * 300**2, rel=0.01)
    shaded = shapely.Polygon(SightGrid([], [box(150, -10, 170, 10)]).coverage((0, 0), 300, 100))
    assert shapely.contains_xy(shaded, [(140, 0), (250, 0), (250, 30)]).tolist() == [True, False, True]


def agreement(sight, buildings, points, shortest_m, longest_m):
    """Over pairs so far apart: the share on which the picture and exact intersection agree, and the share in sight."""
    places = points @ [1, 1j]
    apart_m = np.abs(places[:, None] - places)
    one, other = np.nonzero(np.triu((shortest_m < apart_m) & (apart_m <= longest_m)))
    lines = shapely.linestrings(np.stack([points[one], points[other]], axis=1))
    blocked, _ = shapely.STRtree([shapely.Polygon(outline) for outline in buildings]).query(lines, "intersects")
    exact = ~np.isin(np.arange(len(one)), blocked)
    return (sight.in_sight(places[one], places[other]) == exact).mean(), exact.mean()


def test_scattered_houses_agree_with_exact_intersection():
    generator = np.random.default_rng(1)
    houses = []
    for middle, angle in zip(generator.uniform(0, 800, (120, 2)), generator.uniform(0, np.pi, 120), strict=True):
        turn = [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        houses.append(box(0, 0, *generator.uniform(8, 30, 2)) @ turn + middle)
    agreed, seen = agreement(SightGrid([], houses), houses, generator.uniform(-100, 900, (200, 2)), 0, 320)
    assert agreed >= 0.97 and 0.3 < seen < 0.7


@pytest.mark.slow
def test_bad_hersfeld_agrees_with_exact_intersection():
    net = RoadNet(shared_city("hersfeld/osm_edited.net.xml.gz"))
    buildings = scenario_buildings([shared_city("hersfeld/osm_polygons.add.xml.gz")], net)
    sight, generator = among_buildings(net, [], buildings), np.random.default_rng(1)
    roads = [name for name, road in net.roads.items() if road.public]
    lengths_m = np.array([net.roads[name].length_m for name in roads])
    drawn = generator.choice(len(roads), 2000, p=lengths_m / lengths_m.sum())
    points = np.array([net.on_lane(f"{roads[road]}_0", generator.uniform(0, lengths_m[road])) for road in drawn])
    assert len(buildings) > 11_000 and sight.open.nbytes < 101e6
    for band_m in ((0, 170), (170, 320), (320, 500)):
        agreed, seen = agreement(sight, buildings, points, *band_m)
        assert agreed >= 0.97 and 0.1 < seen < 0.9
