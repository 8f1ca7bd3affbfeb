"""The RSUs and ends that the traffic chooses for a sweep's points."""

import json

import pytest

import sumo_v2x
from sumo_v2x.studies.sweep import preparation
from sumo_v2x.studies.sweep.grid import read_grid
from sumo_v2x.studies.sweep.preparation import prepare
from tests.support.cities import flows, make_city

pytestmark = pytest.mark.slow
ROW = 'rsus = "A0,B0,C0,D0"\nduration = 600\n'


@pytest.fixture
def sweep_file(tmp_path):
    """One busy row of junctions. After ten minutes, a busier row starts beside it."""
    late = "".join(flows(("A1B1", "C1D1"), begin=650).replace('id="', f'id="{n}') for n in range(3))
    city = make_city(tmp_path / "city", flows(("A0B0", "C0D0")) + late, size=4)

    def write(text):
        (tmp_path / "sweep.toml").write_text(f"scenario = {json.dumps(str(city))}\nwarmup = 60\n{text}")
        return tmp_path / "sweep.toml"

    return write


def chosen(study, *names):
    return [tuple(point.settings[name] for name in names) for point in study.points]


def test_thin_traffic_does_not_get_a_nearer_destination(sweep_file, tmp_path, caplog):
    alone = [prepare(read_grid(sweep_file(f"{ROW}penetration = {share}"))) for share in (1, 0.1)]
    [[far], [near]] = (chosen(study, "source", "destination") for study in alone)
    assert far != near
    results = sumo_v2x.sweep(sweep_file(ROW + "[grid]\npenetration = [1, 0.1]"), out=tmp_path / "out", workers=1)
    ends = dict(zip(("source", "destination"), far, strict=True))
    settings = {"rsus": "A0,B0,C0,D0", "duration": 600, "warmup": 60, "penetration": 0.1, "report": False}
    ran = sumo_v2x.run(tmp_path / "city" / "city.sumocfg", out=tmp_path / "run", **settings, **ends)
    thin = results.results.query("point == 2 and policy == 'global'").iloc[0]
    assert thin.latency_s == ran.summary["policies"]["global"]["latency_s"]["mean"]
    assert "Points differ" not in caplog.text


def test_automatic_rsus_are_placed_once(sweep_file):
    alone = [prepare(read_grid(sweep_file(f'rsus = "auto:3"\nduration = {duration}'))) for duration in (600, 1500)]
    assert alone[0].placed != alone[1].placed
    study = prepare(read_grid(sweep_file('rsus = "auto:3"\n[grid]\nduration = [600, 1500]')))
    assert chosen(study, "rsus", "source", "destination") == 2 * chosen(alone[0], "rsus", "source", "destination")
    assert study.placed == alone[0].placed


def test_a_value_put_first_takes_the_choice_of_the_stored_points(sweep_file):
    before = prepare(read_grid(sweep_file(ROW + "[grid]\npenetration = [1, 0.2]")))
    digests = [point.digest for point in before.points]
    after = prepare(read_grid(sweep_file(ROW + "[grid]\npenetration = [0.1, 1, 0.2]")), digests)
    assert [point.digest for point in after.points[1:]] == digests
    assert len(set(chosen(after, "source", "destination"))) == 1


def test_a_stored_sweep_whose_points_chose_for_themselves_opens_whole(sweep_file, tmp_path, monkeypatch, caplog):
    file = sweep_file(ROW + "[grid]\npenetration = [1, 0.1]")
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(preparation, "shared_choices", lambda points, stored: points)
        before = sumo_v2x.sweep(file, out=tmp_path / "out", workers=1)
    assert sumo_v2x.sweep(file, out=tmp_path / "out").results.equals(before.results)
    assert "Points differ in their automatic ends" in caplog.text


def test_ends_that_cannot_be_shared_are_pointed_out(sweep_file, caplog):
    prepare(read_grid(sweep_file('duration = 600\n[grid]\nrsus = ["A0,B0", "A0,B0,C0"]')))
    assert "automatic ends (A0 → B0, A0 → C0)" in caplog.text
