"""Paths, ids, seeds and objects as users give them."""

import dataclasses
import shutil

import libsumo
import pytest

import sumo_v2x
from sumo_v2x import InputError
from sumo_v2x.engine.declarations import PATHS
from sumo_v2x.engine.settings import load
from sumo_v2x.studies.sweep.grid import read_grid
from sumo_v2x.studies.sweep.preparation import prepare
from tests.support.straight_road import cars, scenario, straight_road

LINE = {"rsus": "A,B,C", "source": "A", "destination": "C", "size": 1, "warmup": 60, "duration": 220}
OWN_POLICY = """import sumo_v2x
class Own(sumo_v2x.Policy):
    def plan(self, request):
        return request.best()
"""


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    config = scenario(folder, straight_road(folder), cars(600))
    sumo_v2x.record(config, seed=2, duration=220, out=folder / "recorded")
    (folder / "rsus.csv").write_text("rsu\nA\nB\nC\n")
    (folder / "own.py").write_text(OWN_POLICY)
    return config


@pytest.fixture
def home(road, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(road.parent))
    return road.parent


def run(scenario, out, **options):
    return sumo_v2x.run(scenario, out=out, report=False, **LINE | options)


@pytest.mark.parametrize("name", PATHS)
def test_a_tilde_is_home_in_every_path(home, tmp_path, name):
    (tmp_path / "tilde.toml").write_text(f"gui = true\n{name} = '~/rsus.csv'")
    for settings in (load(gui=True, **{name: "~/rsus.csv"}), load(tmp_path / "tilde.toml")):
        assert getattr(settings, name) == str(home / "rsus.csv")


def test_a_file_of_rsus_beside_auto_is_a_path_too(home):
    assert load(rsus="auto:2,~/rsus.csv").rsus == f"auto:2,{home / 'rsus.csv'}"
    (home / "more.toml").write_text("rsus = 'rsus.csv, auto:2'")
    assert load("~/more.toml").rsus == f"{home / 'rsus.csv'}, auto:2"


def test_a_run_a_plan_and_a_sweep_find_their_files_at_home(home, tmp_path):
    text = (
        "scenario = '~/road.sumocfg'\nrsus = '~/rsus.csv'\npolicy = '~/own.py:Own'\nsource = 'A'\ndestination = 'C'\n"
    )
    (home / "tilde.toml").write_text(text + "warmup = 60\nduration = 220\nreport = false")
    assert sumo_v2x.run(config="~/tilde.toml", out="~/run").summary["policies"]["Own"]["delivered"]
    best = sumo_v2x.plan("~/run", "A", "C", rsus="~/run/rsus.csv", policy="~/own.py:Own")
    assert best.route == ("A", "B", "C")
    shutil.copy(home / "tilde.toml", tmp_path)
    assert prepare(read_grid(tmp_path / "tilde.toml")).policies == ["Own"]


def test_a_policy_file_is_found_beside_its_settings_file(home):
    (home / "near.toml").write_text("policy = 'spr, own.py:Own'")
    assert load(home / "near.toml").policy == ("spr", f"{home / 'own.py'}:Own")


def test_a_tilde_before_an_unknown_user_is_just_a_name(tmp_path):
    with pytest.raises(InputError, match="neither a file nor"):
        sumo_v2x.run("~no-such-user/city.sumocfg", out=tmp_path / "run")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"-a C:\data\x.add.xml", ["-a", r"C:\data\x.add.xml"]),
        (r'-a "C:\my data\x.xml",\\host\y#1.xml', ["-a", r"C:\my data\x.xml,\\host\y#1.xml"]),
        (r"--output-prefix out\ -v --log D:\\", ["--output-prefix", "out\\", "-v", "--log", r"D:\\"]),
        (r"-a my\ file.xml -r 'two words'", ["-a", "my file.xml", "-r", "two words"]),
    ],
)
def test_sumos_options_keep_the_backslashes_of_a_windows_path(text, words):
    assert list(load(sumo_args=text).sumo_args) == words


def test_a_run_and_a_sweep_take_a_recordings_own_seed(home, tmp_path):
    live = run(home / "road.sumocfg", tmp_path / "live", seed=2, penetration=0.5)
    played = run(home / "recorded", tmp_path / "played", penetration=0.5)
    assert played.summary["settings"]["seed"] == 2 and played.records["bundles"] == live.records["bundles"]
    assert run(home / "recorded", tmp_path / "given", seed=1).summary["settings"]["seed"] == 1
    for text, seeds in {
        "scenario = '~/recorded'": [2],
        "recordings = ['~/recorded']": [2],
        "[grid]\nscenario = ['~/recorded']": [2],
        "scenario = '~/recorded'\nseeds = 1": [1],
        "scenario = '~/road.sumocfg'": [1],
    }.items():
        (tmp_path / "sweep.toml").write_text(text)
        assert read_grid(tmp_path / "sweep.toml").seeds == seeds


@pytest.mark.parametrize("traffic", ["road.sumocfg", "recorded"])
@pytest.mark.parametrize("end", ["source", "destination"])
def test_a_vehicle_that_never_drives_is_refused_before_the_run(home, tmp_path, traffic, end):
    with pytest.raises(InputError, match=r"vehicle:all never drives.*vehicle:any"):
        run(home / traffic, tmp_path / "run", **{end: "vehicle:all"})
    assert not (tmp_path / "run").exists()
    (tmp_path / "sweep.toml").write_text(f"scenario = '~/{traffic}'\nwarmup = 60\nrsus = 'A,C'\n{end} = 'vehicle:all'")
    with pytest.raises(InputError, match="vehicle:all never drives"):
        prepare(read_grid(tmp_path / "sweep.toml"))
    assert len(run(home / traffic, tmp_path / "run", **{end: "vehicle:f.3"}).bundles)


@pytest.mark.parametrize("given", [{"destination": "vehicle:f.999"}, {"source": "vehicle:f.3", "penetration": 1e-6}])
def test_a_vehicle_that_only_the_run_shows_to_be_absent_is_an_error_at_its_end(road, tmp_path, given):
    with pytest.raises(InputError, match=r"No bundle was made, because vehicle:f\."):
        run(road, tmp_path, **given)


def test_a_policy_may_be_a_dataclass():
    @dataclasses.dataclass
    class Tuned(sumo_v2x.Policy):
        discovery_s: float

        def plan(self, request):
            return request.best()

    one, other = Tuned(3), Tuned(5)
    settings = load(policy=[one, "spr", other, one, "SPR"])
    assert settings.policy == settings.changed(alpha=1).policy == (one, "spr", other)


class Flood(sumo_v2x.Router):
    """Sends a bundle to its destination again and again, since a destination holds no copy."""

    def on_bundle(self, copy):
        self.spread(copy)

    def on_transfer(self, transfer):
        if transfer.arrived:
            self.spread(transfer.arrived)

    def on_contact(self, one, other):
        for copy in [*self.copies(one), *self.copies(other)]:
            self.spread(copy)

    def spread(self, copy):
        for node in self.neighbours(copy.node):
            if copy in self.copies(copy.node) and all(held.bundle is not copy.bundle for held in self.copies(node)):
                self.send(copy, node, keep=True)


def test_a_host_hears_of_each_delivery_once(home):
    heard = []
    libsumo.start(["sumo", "-c", str(home / "road.sumocfg"), "--no-step-log"])
    try:
        options = LINE | {"policy": [Flood], "range": 150, "net": "~/road.net.xml"}
        with sumo_v2x.attach(libsumo, on_delivery=heard.append, **options) as plugin:
            for _ in range(220):
                libsumo.simulationStep()
    finally:
        libsumo.close()
    delivered = plugin.results().bundles.query("status == 'delivered'")
    assert sorted(record.bundle for record in heard) == list(delivered.bundle) != []
