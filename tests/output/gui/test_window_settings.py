"""Each setting of sumo-gui changes what is drawn or saved."""

import pytest
from PIL import Image

import sumo_v2x

pytestmark = pytest.mark.slow

SHORT = {"warmup": 20, "duration": 26, "interval": 2, "policy": "global,epidemic", "report": False}


def test_each_setting_of_the_window_changes_its_pictures(screen, tmp_path):
    def watch(name, speed=10, **options):
        """The last picture, and how long the animation shows each frame."""
        shots, gif = tmp_path / name / "shots", tmp_path / name / "run.gif"
        sumo_v2x.run(gui=True, speed=speed, screenshots=shots, gif=gif, out=tmp_path / name, **SHORT, **options)
        with Image.open(max(shots.glob("*.png"))) as picture, Image.open(gif) as animation:
            return picture.tobytes(), animation.info["duration"]

    usual, frame_ms = watch("usual")
    assert watch("again")[0] == usual
    assert watch("fast", speed=20)[1] == frame_ms / 2
    assert watch("other", show="epidemic")[0] != usual
    assert watch("followed", follow=1)[0] != usual
