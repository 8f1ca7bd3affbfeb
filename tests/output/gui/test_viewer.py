"""The real sumo-gui, on a private X server."""

import contextlib
import json
import signal

import numpy as np
import pytest
from PIL import Image

import sumo_v2x
from sumo_v2x.api import job
from sumo_v2x.engine import settings
from sumo_v2x.output.gui import colours, viewer
from sumo_v2x.output.gui.canvas import PANEL_PX
from sumo_v2x.output.gui.viewer import Viewer

pytestmark = pytest.mark.slow
FAST = {"gui": True, "speed": 1e6, "report": False}
SMALL = ["--window-size", "700,500"]


def watch(folder, after_step, **options):
    """A run that lets the test look at the simulation after each drawing."""

    class Watched(Viewer):
        @contextlib.contextmanager
        def watching(self, simulation):
            with super().watching(simulation) as draw:
                yield lambda: (draw(), after_step(simulation))

    given = settings.load(**FAST | options)
    folder.mkdir()
    return job.execute(given, folder, lambda run, why: job.results_of(run.runs[0], why), None, Watched)


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB"))


def where(picture, colour):
    """The (row, column) of each pixel of that colour on the map."""
    return np.argwhere((picture[:, PANEL_PX:] == colour).all(axis=2)) + np.array([0, PANEL_PX])


def test_a_followed_bundle_is_drawn_through_a_handover(screen, tmp_path):
    common = {"warmup": 30, "policy": "global", "interval": 5, "report": False}
    hops = sumo_v2x.run(out=tmp_path / "headless", duration=150, **common).hops
    hop = hops[(hops.outcome == "candidate") & (hops.lag_s > 3) & (hops.hop > 1)].sort_values("start_s").iloc[0]
    handover_s = int(hop.start_s + hop.lag_s) + 2
    options = common | FAST | {"follow": int(hop.bundle), "screenshots": tmp_path / "shots"}
    sumo_v2x.run(out=tmp_path / "run", duration=handover_s + 1, **options)

    before, after = (pixels(tmp_path / "shots" / f"v2x-{s:06d}s.png") for s in (int(hop.start_s) + 2, handover_s))
    for colour in (colours.CELL, colours.INK, colours.LINK, colours.ROUTE, colours.CAR):
        assert len(where(after, colour)) > 100
    assert len(where(before, colours.SEARCHING)) > 1000  # more than a car: the caption too
    assert len(where(before, colours.TRANSFER)) == 0
    assert len(where(after, colours.CANDIDATE)) > 1000
    assert len(where(after, colours.TRANSFER)) > 100
    assert len(where(after, colours.SEARCHING)) == 0


def test_the_view_frames_the_rsus_and_the_panel_stays_put(screen, tmp_path):
    def move_the_view(simulation):
        api = simulation.source.api
        if simulation.now_s == 23:
            (left, bottom), (right, top) = api.gui.getBoundary()
            xs, ys = zip(*(rsu.position for rsu in simulation.runs[0].deployment.cells.rsus), strict=True)
            assert left + (right - left) * PANEL_PX / 1280 < min(xs) and max(xs) < right
            assert bottom < min(ys) and max(ys) < top < bottom + 2 * (max(ys) - min(ys))
        if simulation.now_s == 24:
            api.gui.setBoundary("View #0", 100, 150, 330, 300)

    watch(tmp_path / "run", move_the_view, warmup=20, duration=27, screenshots=tmp_path)
    before, after = (pixels(tmp_path / f"v2x-{s:06d}s.png").astype(int) for s in (23, 26))
    changed = np.abs(before - after).max(axis=2) > 40
    below_the_clock = changed[116:, :PANEL_PX]
    assert changed[:, PANEL_PX:].mean() > 0.03
    assert not below_the_clock.any()
    assert (after[116:140, 240:PANEL_PX] < 100).any()  # the count of bundles made
    assert (after[:, :PANEL_PX] == colours.SEARCHING).all(axis=2).any()  # the legend


def test_an_hour_equals_the_headless_run_and_nothing_piles_up(screen, tmp_path, monkeypatch):
    monkeypatch.setattr(viewer, "HURRIED_DRAW_S", 0)  # every step is drawn, however fast the machine
    counts = []

    def count(simulation):
        if simulation.now_s % 30 == 0:
            counts.append(simulation.source.api.poi.getIDCount() + simulation.source.api.polygon.getIDCount())

    options = {"policy": "spr", "seed": 3, "duration": 3600, "penetration": 0.3, "interval": 40, "model": "paper"}
    long_steps = ["--step-length", "10"]  # only to save time
    watch(tmp_path / "gui", count, sumo_args=[*long_steps, *SMALL], **options)
    sumo_v2x.run(out=tmp_path / "headless", report=False, sumo_args=long_steps, **options)
    for table in ("bundles.csv", "hops.csv", "rates.csv"):
        assert (tmp_path / "gui" / table).read_bytes() == (tmp_path / "headless" / table).read_bytes()
    assert min(counts[10:]) > 50
    assert max(counts[-30:]) < 1.5 * max(counts[10:40])


def test_the_scenarios_own_shapes_and_vehicles_are_left_alone(screen, tmp_path):
    shapes = tmp_path / "shapes.add.xml"
    shapes.write_text(
        '<additional><poly id="sumo_v2x.0" shape="0,0 9,9"/>'
        + "".join(f'<poi id="sumo_v2x.{number}" x="{number}" y="7"/>' for number in range(1, 200))
        + "</additional>"
    )

    def check(simulation):
        api = simulation.source.api
        assert api.polygon.getShape("sumo_v2x.0") == ((0, 0), (9, 9))
        assert api.poi.getPosition("sumo_v2x.199") == (199, 7)
        assert len({api.vehicle.getColor(name) for name in api.vehicle.getIDList()}) == 1

    options = {"policy": "opportunistic", "warmup": 5, "duration": 20, "speed": 50}
    assert len(watch(tmp_path / "run", check, sumo_args=[*SMALL, "-a", str(shapes)], **options).hops)
    sumo_v2x.run(out=tmp_path / "headless", report=False, **options)
    assert (tmp_path / "run" / "hops.csv").read_bytes() == (tmp_path / "headless" / "hops.csv").read_bytes()


def test_copies_range_and_short_labels_are_drawn(screen, tmp_path):
    rsus = tmp_path / "rsus.csv"
    rsus.write_text("rsu,junctions\nfrom_1830484487,A2\nto_4709826749,C0\n")
    options = {"policy": "epidemic", "range": 60, "warmup": 20, "duration": 32, "report": False, "rsus": rsus}
    options |= {"source": "from_1830484487", "destination": "to_4709826749"}
    sumo_v2x.run(out=tmp_path / "gui", screenshots=tmp_path, **options | FAST)
    early, late = (pixels(tmp_path / f"v2x-{s:06d}s.png") for s in (22, 30))
    assert where(late, colours.COURIER)[:, 0].max() > where(early, colours.COURIER)[:, 0].max() + 50  # they spread
    assert len(where(late, colours.CANDIDATE)) == 0
    assert tuple(late[-5, -5]) == colours.PANEL  # the key
    sumo_v2x.run(out=tmp_path / "headless", **options)
    assert (tmp_path / "gui" / "bundles.csv").read_bytes() == (tmp_path / "headless" / "bundles.csv").read_bytes()


def test_a_building_casts_a_shadow_on_an_rsus_coverage(screen, tmp_path):
    view = {}

    def locate(simulation):
        (left, _), (right, top) = simulation.source.api.gui.getBoundary()
        view.update(left=left, top=top, width_m=right - left)

    rsus, walls = tmp_path / "rsus.csv", tmp_path / "walls.poly.xml"
    rsus.write_text("rsu,x,y\nnear,250,250\nfar,0,500\n")
    walls.write_text(
        '<additional><poly id="hall" type="building" shape="280,170 310,170 310,230 280,230"/></additional>'
    )
    options = {
        "range": [30, 20],
        "rsu_range": [180, 60],
        "buildings": str(walls),
        "policy": "epidemic",
        "rsus": str(rsus),
    }
    options |= {"source": "near", "destination": "far", "warmup": 2, "duration": 6}
    watch(tmp_path / "run", locate, screenshots=tmp_path, **options)
    picture = pixels(tmp_path / "v2x-000005s.png")

    def colour_at(x, y):
        px_per_m = picture.shape[1] / view["width_m"]
        return tuple(picture[round((view["top"] - y) * px_per_m), round((x - view["left"]) * px_per_m)])

    assert colour_at(295, 200) == colours.BUILDING
    assert colour_at(350, 150) == colours.WHITE  # behind it
    assert colour_at(150, 150) == colour_at(350, 350) == colours.CELL  # as far, in the open
    assert colour_at(400, 400) == colours.WHITE  # out of range


def test_closing_the_window_ends_the_run_and_keeps_the_results(screen, tmp_path):
    def close(done_s, _):
        if done_s == 12:
            screen.close_windows()

    sumo_v2x.run(out=tmp_path / "run", warmup=10, sumo_args=SMALL, progress=close, **FAST | {"speed": 20})
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert (summary["complete"], summary["stopped"]) == (False, "The window was closed.")
    assert summary["policies"]["global"]["created"] >= 1


@pytest.mark.parametrize("ending", ["window", "interrupt"])
def test_ending_while_recording_keeps_the_pictures(screen, tmp_path, ending):
    def end(done_s, _):
        if done_s == 18:
            screen.close_windows() if ending == "window" else signal.raise_signal(signal.SIGINT)

    options = FAST | {"speed": 20, "gif": tmp_path / "new" / "a.gif", "screenshots": tmp_path / "shots"}
    with pytest.raises(KeyboardInterrupt) if ending == "interrupt" else contextlib.nullcontext():
        sumo_v2x.run(out=tmp_path / "run", warmup=10, duration=400, sumo_args=SMALL, progress=end, **options)

    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert not summary["complete"]
    assert summary["policies"]["global"]["created"] >= 1
    assert len(list((tmp_path / "shots").iterdir())) >= 2
    with Image.open(tmp_path / "new" / "a.gif") as gif:
        first = np.asarray(gif.convert("RGB"))
        assert gif.n_frames >= 6 and gif.info["duration"] == 50
        gif.seek(5)
        assert (np.asarray(gif.convert("RGB")) != first).any()
    assert len(where(first, colours.CELL)) > 1000
