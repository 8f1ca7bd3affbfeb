"""Bad settings are refused before sumo-gui starts."""

import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.engine import scenario, settings
from sumo_v2x.output.gui.viewer import Viewer
from sumo_v2x.output.text import short_names


def viewer(**options):
    return Viewer(scenario.prepare(settings.load(gui=True, duration=400, **options)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"show": "globl"}, "Did you mean 'global'"),
        ({"show": "spr"}, "add it to --policy"),
        ({"follow": 6}, "from 1 to 5"),
        ({"gif": "run.mp4"}, "ends in .gif"),
        ({"gif": "old.gif"}, "add --force"),
        ({"gif": "old.gif/new.gif"}, "Cannot write in old.gif"),
        ({"screenshots": "old.gif"}, "Choose another --screenshots"),
        ({"screenshots": "."}, "already holds screenshots"),
        ({"sumo_args": ["-g", "view.xml"]}, "its own view settings"),
    ],
)
def test_bad_settings(monkeypatch, tmp_path, options, message):
    monkeypatch.chdir(tmp_path)
    for name in ("old.gif", "v2x-000300s.png"):
        (tmp_path / name).touch()
    with pytest.raises(InputError, match=message):
        viewer(**options)


def test_checking_good_settings_touches_no_file(tmp_path):
    (tmp_path / "old.gif").write_text("old")
    viewer(show="Distributed", follow=5, gif=tmp_path / "old.gif", screenshots=tmp_path / "a" / "b", force=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_long_names_are_shortened_but_stay_distinct():
    names = ["007", "cluster_1_1830484487_4709826749", "cluster_2_1830484487_4709826749", "cluster_31511411_32927678"]
    short = short_names(names)
    assert short["007"] == "007"
    assert len(set(short.values())) == len(names)
    assert list(short.values())[1:] == ["R2", "R3", "R4"]
    assert len(set(short_names(["R2", "1830484487"]).values())) == 2
