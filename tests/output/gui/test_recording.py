from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from sumo_v2x.engine import settings
from sumo_v2x.output.gui import colours, recorder
from sumo_v2x.output.gui.recorder import MOST_FRAMES, MOST_SCREENSHOTS, Gif, ScreenRecorder


def noise(seed):
    choices = np.array([colours.WHITE, *colours.ALL], np.uint8)
    return Image.fromarray(choices[np.random.default_rng(seed).integers(len(choices), size=(40, 60))])


def test_the_gif_is_whole_and_exact_after_every_frame(tmp_path):
    animation = Gif(tmp_path / "a.gif", 0.2)
    for index in range(4):
        animation.add(noise(index))
        with Image.open(animation.path) as read:
            assert read.n_frames == index + 1
            read.seek(index)
            assert read.convert("RGB").tobytes() == noise(index).tobytes()


def test_the_gif_keeps_a_bounded_size_when_the_window_changes(tmp_path):
    animation = Gif(tmp_path / "a.gif", 0.2)
    for size in ((2560, 1000), (300, 900)):
        animation.add(noise(0).resize(size))
    with Image.open(animation.path) as read:
        read.seek(1)
        assert read.size == (1280, 500)


def test_the_gif_stops_at_its_limit_in_bytes(monkeypatch, tmp_path):
    monkeypatch.setattr(recorder, "MOST_BYTES", 10_000)
    animation = Gif(tmp_path / "a.gif", 0.2)
    while not animation.full:
        animation.add(noise(animation.frames))
    assert 7_000 < animation.path.stat().st_size <= 10_000


@pytest.mark.slow
def test_a_long_run_gives_a_bounded_number_of_pictures(tmp_path):
    shots = tmp_path / "shots"
    shots.mkdir()
    for name in ("v2x-999999s.png", "holiday.png"):
        (shots / name).touch()
    sumo = SimpleNamespace(
        gui=SimpleNamespace(screenshot=lambda _, file: noise(0).save(file)),
        simulation=SimpleNamespace(getDeltaT=lambda: 1.0),
    )
    camera = ScreenRecorder(sumo, settings.load(gui=True, gif=tmp_path / "a.gif", screenshots=shots), tmp_path, 3600)
    for now_s in range(300, 3601):
        camera.collect()
        if camera.due(now_s):
            camera.ask(now_s)
    times_s = sorted(int(path.name[4:10]) for path in shots.glob("v2x-*"))
    assert MOST_SCREENSHOTS - 5 <= len(times_s) <= MOST_SCREENSHOTS
    assert times_s[0] == 300 and 3550 < times_s[-1] < 3600
    assert (shots / "holiday.png").exists()
    with Image.open(tmp_path / "a.gif") as read:
        assert read.n_frames == MOST_FRAMES
