"""The traffic of each scenario, as SUMO's own outputs report it."""

import os
import subprocess
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, permutations
from pathlib import Path
from statistics import mean
from xml.etree import ElementTree

import pytest
import sumo

from sumo_v2x.traffic import scenarios
from tools.build_scenarios import write_open_grid

pytestmark = pytest.mark.slow

HOUR_S = 3600
WARMUP_S = 300
INTERVAL_S = 60
BANDS = {"off-peak": (0.05, 0.15), "in-between": (0.1, 0.2), "rush-hour": (0.2, 0.3)}
NORTH_EAST = ["A2B2", "B2C2", "C2C1", "C1C0"]
SOUTH_WEST = ["A2A1", "A1A0", "A0B0", "B0C0"]


def heading(street):
    return ord(street[2]) - ord(street[0]), int(street[3]) - int(street[1])


STREETS = [a + b for a, b in permutations(scenarios.RSUS, 2) if sum(map(abs, heading(a + b))) == 1]


@dataclass(frozen=True)
class Outputs:
    warnings: str
    steps: list[ElementTree.Element]
    intervals: list[ElementTree.Element]
    vehicles: list[ElementTree.Element]

    def per_step(self, attribute):
        return [float(step.get(attribute)) for step in self.steps]

    def rates_per_s(self, streets, begin_s, end_s):
        entered = Counter()
        for interval in self.intervals:
            if begin_s <= float(interval.get("begin")) < end_s:
                entered.update({edge.get("id"): int(edge.get("entered")) for edge in interval})
        return [entered[street] / (end_s - begin_s) for street in streets]

    def routes(self):
        return [vehicle.find("route").get("edges").split() for vehicle in self.vehicles]

    def passages(self, before_s):
        """Who left which street when."""
        return {
            (vehicle.get("id"), edge, exit_s)
            for vehicle, route in zip(self.vehicles, self.routes(), strict=True)
            for edge, exit_s in zip(route, map(float, vehicle.find("route").get("exitTimes").split()), strict=False)
            if 0 <= exit_s < before_s
        }

    def assert_no_incidents(self):
        assert self.warnings == ""
        assert max(self.per_step("teleports")) == max(self.per_step("collisions")) == 0


def simulate(config):
    folder = config.parent
    (folder / "counts.add.xml").write_text(
        f'<additional><edgeData id="counts" file="counts.xml" period="{INTERVAL_S}"/></additional>'
    )
    command = [
        *(Path(sumo.SUMO_HOME, "bin", "sumo"), "-c", config.name, "-a", "counts.add.xml", "--precision=6"),
        *("--summary-output=summary.xml", "--vehroute-output=routes.xml"),
        *("--vehroute-output.exit-times", "--vehroute-output.write-unfinished", "--no-step-log"),
    ]
    environment = {**os.environ, "SUMO_HOME": sumo.SUMO_HOME}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return Outputs(
        warnings=result.stderr,
        steps=list(ElementTree.parse(folder / "summary.xml").iter("step")),
        intervals=list(ElementTree.parse(folder / "counts.xml").iter("interval")),
        vehicles=list(ElementTree.parse(folder / "routes.xml").iter("vehicle")),
    )


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    return simulate(scenarios.write("paper", tmp_path_factory.mktemp("paper"), 1, HOUR_S))


@pytest.fixture(scope="module", params=BANDS)
def band(request, tmp_path_factory):
    name = request.param
    return BANDS[name], simulate(scenarios.write(name, tmp_path_factory.mktemp(name), 1, HOUR_S))


@pytest.fixture(scope="module")
def shifting(tmp_path_factory):
    return simulate(scenarios.write("shifting", tmp_path_factory.mktemp("shifting"), 1, 2400))


def test_paper_keeps_100_vehicles_at_constant_speed(paper):
    paper.assert_no_incidents()
    assert paper.per_step("running") == [100] * HOUR_S
    # 12.5 m/s is the limit too, so the mean has this value only if every vehicle does.
    assert set(paper.per_step("meanSpeed")) == {12.5}


def test_paper_streets_take_20_s(paper):
    for vehicle in paper.vehicles:
        exits_s = [time_s for time_s in map(float, vehicle.find("route").get("exitTimes").split()) if time_s >= 0]
        assert {later - earlier for earlier, later in pairwise(exits_s)} == {20}


def test_paper_spreads_vehicles_evenly_without_u_turns(paper):
    assert paper.rates_per_s(STREETS, WARMUP_S, HOUR_S) == pytest.approx([100 / 24 / 20] * 24, abs=0.03)
    turns = Counter(turn for route in paper.routes() for turn in pairwise(route))
    assert not [turn for turn in turns if turn[0][:2] == turn[1][2:]]
    for street in STREETS:
        exits = [onward for onward in STREETS if onward[:2] == street[2:] and onward[2:] != street[:2]]
        counts = [turns[street, onward] for onward in exits]
        assert [count / sum(counts) for count in counts] == pytest.approx([1 / len(exits)] * len(exits), abs=0.07)


def test_band_rates_differ_by_street_within_the_band(band):
    (low, high), outputs = band
    rates = outputs.rates_per_s(STREETS, WARMUP_S, HOUR_S)
    assert low <= min(rates) < max(rates) <= high
    assert max(rates) - min(rates) > 0.03


def test_band_levels_off_without_incidents(band):
    _, outputs = band
    outputs.assert_no_incidents()
    running = outputs.per_step("running")
    level = mean(running[WARMUP_S:])
    for begin_s in range(WARMUP_S, HOUR_S, 550):
        assert mean(running[begin_s : begin_s + 550]) == pytest.approx(level, rel=0.15)
    assert max(outputs.per_step("waiting")) < 10


def test_band_vehicles_turn_in_everyday_shares(band):
    _, outputs = band
    sides = Counter()
    for route in outputs.routes():
        for street, onward in pairwise(route):
            if street in STREETS and onward in STREETS and street.endswith("B1"):
                (dx, dy), (onward_dx, onward_dy) = heading(street), heading(onward)
                sides[dx * onward_dy - dy * onward_dx] += 1
    left_straight_right = [sides[side] / sides.total() for side in (1, 0, -1)]
    assert left_straight_right == pytest.approx([0.15, 0.65, 0.20], abs=0.04)


@pytest.mark.parametrize(("busy", "begin_s", "end_s"), [(NORTH_EAST, 300, 1200), (SOUTH_WEST, 1500, 2400)])
def test_shifting_has_one_busy_side_in_each_half(shifting, busy, begin_s, end_s):
    shifting.assert_no_incidents()
    assert min(shifting.rates_per_s(busy, begin_s, end_s)) > 0.16
    others = shifting.rates_per_s(set(STREETS) - set(busy), begin_s, end_s)
    assert 0.01 < min(others) <= max(others) < 0.06


def test_shifting_reaches_every_street_within_two_minutes(shifting):
    assert min(shifting.rates_per_s(SOUTH_WEST, 1320, 1500)) > 0.12
    assert max(shifting.rates_per_s(NORTH_EAST, 1320, 1500)) < 0.09


@pytest.mark.parametrize("name", ["paper", "off-peak"])
def test_longer_run_extends_the_same_traffic_and_another_seed_does_not(name, tmp_path):
    short, long, reseeded = (
        simulate(scenarios.write(name, tmp_path / f"{seed}-{duration_s}", seed, duration_s)).passages(before_s=300)
        for seed, duration_s in [(1, 300), (1, 700), (2, 300)]
    )
    assert short == long
    assert len(short & reseeded) < len(short) / 10


def test_larger_grid_carries_in_between_traffic(tmp_path):
    outputs = simulate(write_open_grid(4, tmp_path, duration_s=900))
    outputs.assert_no_incidents()
    streets = [edge.get("id") for edge in outputs.intervals[-1] if len(edge.get("id")) == len("A0B0")]
    assert len(streets) == 48
    rates = outputs.rates_per_s(streets, WARMUP_S, 900)
    assert min(rates) > 0.05
    assert 0.1 < mean(rates) < 0.2
