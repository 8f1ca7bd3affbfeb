"""GPS tracks against the traffic that they were made of, and single tracks whose roads are plain to see."""

import gzip
import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import sumolib

import sumo_v2x
from sumo_v2x.base.errors import InputError
from sumo_v2x.traffic.events import Entered
from sumo_v2x.traffic.recording.format import Recording
from sumo_v2x.traffic.recording.importing import gps, tracks
from sumo_v2x.traffic.recording.importing.importer import import_gps
from tests.support.cities import cli, contents, make_city
from tests.support.recordings import CROSSING, SIGNALS, events_of, make_recording, put_on_the_globe
from tools.benchmark_tracks import write_tracks

pytestmark = pytest.mark.slow
NOON = pd.Timestamp("2024-06-03 12:00:00")
EAST_THEN_NORTH = [(30, -2), (502, -2), (502, 220)]
ITS_ROUTE = ["A0B0", "B0C0", "C0C1"]


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    city = put_on_the_globe(make_city(tmp_path_factory.mktemp("city"), CROSSING, *SIGNALS, "-L", 2))
    return make_recording(city, city.with_name("kept"), 600)


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    """Junctions A0 to C2, 250 m apart."""
    return put_on_the_globe(make_city(tmp_path_factory.mktemp("net"), "")).with_name("city.net.xml")


def drive(corners, every_s=2.0, noise_m=4.0, start_s=0.0, name="v", seed=1):
    """At 10 m/s. A third number at a corner is how long the vehicle waits there."""
    known, now_s = [], start_s
    for before, (x, y, *wait_s) in zip([corners[0], *corners], corners, strict=False):
        now_s += math.dist(before[:2], (x, y)) / 10
        known += [(now_s, x, y), (now_s := now_s + sum(wait_s), x, y)]
    times_s, x, y = np.array(known).T
    time, lot = np.arange(start_s, now_s, every_s), np.random.default_rng(seed)
    x, y = (np.interp(time, times_s, axis) + lot.normal(0, noise_m, len(time)) for axis in (x, y))
    return pd.DataFrame({"id": name, "time": time, "x": x.round(2), "y": y.round(2)})


def in_degrees(table, net):
    lon, lat = sumolib.net.readNet(str(net)).convertXY2LonLat(np.array(table.x), np.array(table.y))
    return table[["id", "time"]].assign(lon=lon.round(7), lat=lat.round(7))


def imported(table, net, folder):
    if isinstance(table, pd.DataFrame):
        table.to_csv(folder / "tracks.csv", index=False)
        table = folder / "tracks.csv"
    import_gps([table], net, folder / "kept")
    return Recording(folder / "kept")


def routes_of(recording):
    return list(map(list, pd.read_parquet(recording.path / "changes").route.dropna()))


def pieces_of(recording):
    return {
        path.relative_to(recording.path): data for path, data in contents(recording.path).items() if "0" in path.name
    }


def links(recording):
    return Counter(event[2:] for event in events_of(recording) if isinstance(event, Entered) and event[3])


@pytest.mark.parametrize(("case", "share"), [("3:1", 0), ("5:1-10", 0.02), ("0:1", 0), ("15:5", 0.05)])
def test_noisy_tracks_on_their_own_clocks_give_the_true_counts(truth, tmp_path, case, share):
    write_tracks(truth.path, tmp_path / "tracks.csv", case)
    recording = imported(tmp_path / "tracks.csv", truth.net_file, tmp_path)
    wanted, found = links(truth), links(recording)
    assert wanted.total() > 100
    assert ((wanted - found) + (found - wanted)).total() <= share * wanted.total()
    assert recording.manifest.step_s == 1


def test_fcd_without_lanes_goes_the_same_way(truth, tmp_path):
    write_tracks(truth.path, tmp_path / "tracks.csv", "3:1")
    pd.read_csv(tmp_path / "tracks.csv").rename(columns={"lon": "x", "lat": "y"}).to_csv(tmp_path / "fcd.csv")
    recording = Recording(sumo_v2x.record(fcd=tmp_path / "fcd.csv", net=truth.net_file, out=tmp_path / "kept"))
    assert recording.manifest.step_s == 1
    assert links(recording) == links(truth)


def test_noise_does_not_reach_the_speeds(net, tmp_path):
    rows = pd.read_parquet(imported(drive(EAST_THEN_NORTH, every_s=1, noise_m=5), net, tmp_path).path / "movement")
    assert rows.speed_mm_s.between(7_000, 13_000).all()
    assert (rows.y_cm[rows.road == "A0B0"] == -160).all()


def test_the_order_of_rows_and_the_size_of_batches_change_nothing(truth, tmp_path, monkeypatch):
    write_tracks(truth.path, tmp_path / "sorted.csv", "5:5")
    wanted = pieces_of(imported(tmp_path / "sorted.csv", truth.net_file, tmp_path))
    monkeypatch.setattr(gps, "BATCH_ROWS", 500)
    monkeypatch.setattr(tracks, "SAMPLES_A_GROUP", 300)
    rows = pd.read_csv(tmp_path / "sorted.csv")
    assert (
        pieces_of(imported(pd.concat([rows, rows[:50]]).sample(frac=1, random_state=1), truth.net_file, tmp_path))
        == wanted
    )


@pytest.mark.parametrize("every_s", [1, 5, 10])
@pytest.mark.parametrize("where", [0, 0.3, 1])
@pytest.mark.parametrize("outlier", [(250, 130), (130, 250), (125, 120), (9e6, 0), (math.nan, math.nan)])
def test_an_outlier_invents_no_road(net, tmp_path, every_s, where, outlier):
    table = drive(EAST_THEN_NORTH, every_s)
    table.loc[round(where * (len(table) - 1)), ["x", "y"]] = outlier
    if every_s == 10 and where == 0 and outlier == (250, 130):
        table.loc[0, "y"] = 380  # from 130 it could really have come
    assert routes_of(imported(table, net, tmp_path)) == [ITS_ROUTE]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("waits_at", [(243, -2), (250, 0), (120, 12)])
def test_a_standing_vehicle_invents_no_road(net, tmp_path, seed, waits_at):
    table = drive([(30, -2), (*waits_at, 400), *EAST_THEN_NORTH[1:]], every_s=1, noise_m=5, seed=seed)
    table[["x", "y"]] += 6 * np.sin(table.time.to_numpy()[:, None] / [23, 37] + seed)  # a receiver's error drifts
    assert routes_of(imported(table, net, tmp_path)) == [ITS_ROUTE]


def test_a_vehicle_that_parks_ends_its_trip_and_one_that_never_moves_has_none(net, tmp_path):
    parks = drive([(30, -2), (380, -2, 2000), *EAST_THEN_NORTH[1:]])
    recording = imported(pd.concat([parks, drive([(250, 250, 500)], name="depot")]), net, tmp_path)
    assert routes_of(recording) == [ITS_ROUTE[:2], ITS_ROUTE[1:]]
    assert "1 of 2 vehicles" in recording.caveats[1] and "parked" in recording.caveats[1]
    assert any("no vehicle is on the roads" in caveat for caveat in recording.caveats)


@pytest.mark.parametrize(("gap_s", "routes"), [(40, [ITS_ROUTE]), (200, [["A0B0"], ["C0C1"]])])
def test_a_long_gap_ends_a_trip(net, tmp_path, gap_s, routes):
    before, after = drive([(30, -2), (200, -2)]), drive([(502, 50), (502, 220)], start_s=16 + gap_s)
    assert routes_of(imported(pd.concat([before, after]), net, tmp_path)) == routes


@pytest.mark.parametrize("every_s", [1, 5, 10])
def test_a_track_that_leaves_the_roads_invents_none(net, tmp_path, every_s):
    """It leaves by a street that the map lacks, and crosses a mapped one on its way back."""
    leaves = [(10, -2), (370, -2), (370, -200), (700, -200), (700, 380), (252, 380), (252, 498), (20, 502)]
    others = [drive(EAST_THEN_NORTH, every_s, name=f"w{seed}", seed=seed, start_s=300) for seed in range(3)]
    recording = imported(pd.concat([drive(leaves, every_s), *others]), net, tmp_path)
    assert routes_of(recording)[:2] == [["A0B0", "B0C0"], ["B1B2", "B2A2"]]
    assert routes_of(recording)[2:] == [ITS_ROUTE] * 3
    assert "lie outside the map" in recording.caveats[1] and "fit no road" in recording.caveats[1]


def test_two_points_make_a_trip(net, tmp_path):
    assert routes_of(imported(drive(EAST_THEN_NORTH, every_s=60), net, tmp_path)) == [ITS_ROUTE]


def test_a_real_u_turn_is_kept(net, tmp_path):
    table = drive([(30, -2), (250, -2), (250, 2), (30, 2)])
    assert routes_of(imported(table, net, tmp_path)) == [["A0B0", "B0A0"]]


def test_a_short_last_road_is_restored_to_as_many_trips_as_drove_it(tmp_path):
    flows = [("A0B0", "C0right0"), ("A0B0", "B0C0")]
    demand = "".join(f'<flow id="{b}" from="{a}" to="{b}" end="600" period="6" departSpeed="max"/>' for a, b in flows)
    truth = make_recording(make_city(tmp_path, demand, "--grid.attach-length", 50), tmp_path / "truth", 800)
    write_tracks(truth.path, tmp_path / "tracks.csv", "2:10")
    ends = Counter(route[-1] for route in routes_of(imported(tmp_path / "tracks.csv", truth.net_file, tmp_path)))
    assert ends == pytest.approx({"C0right0": 100, "B0C0": 100}, abs=20)  # only some 40 are seen on the short road


def dates(seconds, spelling, hours=0):
    return (NOON + pd.to_timedelta(seconds + 3600 * hours, "s")).dt.strftime(spelling)


SPELLINGS = {
    "ISO": lambda table: table.assign(time=dates(table.time, "%Y-%m-%dT%H:%M:%S.%fZ")),
    "zone": lambda table: table.assign(time=dates(table.time, "%Y-%m-%d %H:%M:%S+02:00", hours=2)),
    "basic": lambda table: table.assign(time=dates(table.time, "%Y%m%dT%H%M%SZ")),
    "digits": lambda table: table.assign(time=dates(table.time, "%Y%m%d%H%M%S")),
    "German": lambda table: table.assign(time=dates(table.time, "%d.%m.%Y %H:%M:%S")),
    "American": lambda table: table.assign(time=dates(table.time, "%m/%d/%Y %I:%M:%S %p")),
    "words": lambda table: table.assign(time=dates(table.time, "%d %b %Y, %H:%M:%S UTC")),
    "clock": lambda table: table.assign(time=dates(table.time, "%H:%M:%S")),
    "two columns": lambda table: table.assign(time=dates(table.time, "%H:%M:%S"), Date=dates(table.time, "%Y/%m/%d")),
    "epoch": lambda table: table.assign(time=table.time + NOON.timestamp()),
    "spreadsheet days": lambda table: table.assign(time=45446.5 + table.time / 86400),
    "milliseconds": lambda table: table.assign(time=((table.time + NOON.timestamp()) * 1000).astype(int)),
    "nanoseconds": lambda table: table.assign(time=(table.time + NOON.timestamp()).astype(int) * 10**9),
    "names": lambda table: (
        table.assign(time=table.time + 43200, row=range(len(table)))
        .set_axis(["Taxi ID", "Timestamp", "LNG", "Latitude", "id"], axis=1)
        .iloc[:, ::-1]
    ),
}


@pytest.fixture(scope="module")
def plain(net, tmp_path_factory):
    table = in_degrees(pd.concat([drive(EAST_THEN_NORTH, name=name, seed=len(name)) for name in ("007", "NA")]), net)
    recording = imported(table, net, tmp_path_factory.mktemp("plain"))
    assert set(pd.read_parquet(recording.path / "changes").vehicle) == {"007", "NA"}
    return table, pieces_of(recording)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_times_and_columns_are_read_however_they_are_spelt(net, plain, tmp_path, spelling):
    recording = imported(SPELLINGS[spelling](plain[0]), net, tmp_path)
    assert pieces_of(recording) == plain[1]
    assert recording.manifest.begin_s == 12 * 3600


def test_a_spreadsheets_export_and_parquet_are_read(net, plain, tmp_path):
    text = "Fleet export, June\r\n\r\n" + 2 * plain[0].to_csv(sep=";", decimal=",", index=False, lineterminator="\r\n")
    text = text.replace("lat\r\n", "lat\r\n;s;deg;deg\r\n", 1) + "Total;;947,3;3664,5\r\n"
    (tmp_path / "tracks.csv.gz").write_bytes(gzip.compress(text.encode("utf-16")))
    plain[0].assign(time=NOON + pd.to_timedelta(plain[0].time, "s")).to_parquet(tmp_path / "tracks.parquet")
    for name in ("tracks.csv.gz", "tracks.parquet"):
        assert pieces_of(imported(tmp_path / name, net, tmp_path)) == plain[1]


@pytest.mark.parametrize(("spelling", "day"), [("%d/%m/%Y", 3), ("%m/%d/%Y", 3), ("%d/%m/%Y", 12), ("%m/%d/%Y", 12)])
def test_a_track_goes_on_past_midnight(net, tmp_path, caplog, spelling, day):
    table = drive(EAST_THEN_NORTH, start_s=(day - 3) * 86400 + 12 * 3600 - 30)
    assert routes_of(imported(table.assign(time=dates(table.time, f"{spelling} %X")), net, tmp_path)) == [ITS_ROUTE]
    assert ("was read as" in caplog.text) == (day == 3)


def gpx(table):
    point = '<trkpt lat="{0.lat}" lon="{0.lon}"><ele>35</ele><time>{0.time}</time></trkpt>'
    points = "".join(map(point.format, SPELLINGS["ISO"](table).itertuples()))
    return f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{points}</trkseg></trk></gpx>'


@pytest.mark.parametrize("suffix", [".gpx", ".csv"])
def test_each_file_of_a_folder_is_a_vehicle(net, plain, tmp_path, suffix):
    (tmp_path / "logs").mkdir()
    for name, track in plain[0].groupby("id"):
        text = gpx(track) if suffix == ".gpx" else track.drop(columns="id").to_csv(index=False)
        (tmp_path / "logs" / f"{name}{suffix}").write_text(text)
    for path in (tmp_path / "logs", tmp_path / "logs" / f"*{suffix}"):
        assert pieces_of(imported(path, net, tmp_path)) == plain[1]


def test_the_command_takes_many_files_and_says_how_they_fit(net, plain, tmp_path):
    for name, track in plain[0].groupby("id"):
        (tmp_path / f"{name}.gpx").write_text(gpx(track).replace("<trk>", "<trk><name>Track 1</name>"))
    done = cli("record", "--gps", "007.gpx", "NA.gpx", "--net", net, "--out", "kept", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    for words in ("only the tracked vehicles", "foresight", "100.0 % of 70 points and 2 of 2 vehicles", "m of a lane"):
        assert words in done.stderr
    assert (tmp_path / "kept" / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_progress_rises_to_the_end(net, plain, tmp_path):
    plain[0].to_csv(tmp_path / "tracks.csv")
    calls = []
    sumo_v2x.record(
        gps=tmp_path / "tracks.csv", net=net, out=tmp_path / "kept", progress=lambda *now: calls.append(now)
    )
    assert calls == sorted(calls) and len(set(calls)) > 4 and calls[-1] == (70, 70)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda table: table.rename(columns={"lon": "lat", "lat": "lon"}), "lon and lat seem to be swapped"),
        (lambda table: table.assign(lat=table.lat + 1), "111 km from its middle"),
        (lambda table: table.assign(id="all", lat=table.lat + (table.id == "NA") * 0.002), "'all' is in two places"),
        (lambda table: table.assign(time=table.time * 1000), "times count in seconds"),
        (lambda table: table.assign(time=table.time / 60), "times count in seconds"),
        (lambda table: table.assign(time=table.time + 1.7e9 * (table.time > 0)), "from 0 s to 2023-11-14"),
        (lambda table: table.assign(time="noon"), "row 2: the time 'noon' is unreadable"),
        (lambda table: table.assign(lat="52°N"), "row 2: lat is '52°N'"),
        (lambda table: table.assign(id=""), "row 2: id is empty"),
        (lambda table: table.drop(columns="id"), "no column 'id'"),
        (lambda table: table[:0], "no vehicle"),
    ],
)
def test_bad_tracks_are_refused_with_their_cause(net, plain, tmp_path, spoil, message):
    with pytest.raises(InputError, match=message):
        imported(spoil(plain[0]), net, tmp_path)
    assert not (tmp_path / "kept").exists()


def test_degrees_need_a_network_that_has_a_place_on_the_globe(plain, tmp_path):
    with pytest.raises(InputError, match="no place on the globe"):
        imported(plain[0], make_city(tmp_path, "").with_name("city.net.xml"), tmp_path)


def test_the_wrong_map_is_refused_with_a_picture_and_spares_an_earlier_recording(truth, tmp_path):
    write_tracks(truth.path, tmp_path / "tracks.csv", "5:5")
    kept = sumo_v2x.record(gps=tmp_path / "tracks.csv", net=truth.net_file, out=tmp_path / "kept")
    before, other = contents(kept), put_on_the_globe(make_city(tmp_path, "", size=4, length=160))
    with pytest.raises(InputError, match=r"wrong map.*kept-fit\.png"):
        sumo_v2x.record(other, gps=tmp_path / "tracks.csv", out=kept, force=True)
    assert contents(kept) == before and (tmp_path / "kept-fit.png").exists()


def test_the_scenarios_buildings_are_kept_until_a_recording_without_any_replaces_them(net, plain, tmp_path):
    (tmp_path / "b.xml").write_text('<additional><poly id="b" type="building" shape="20,20 90,20 90,90"/></additional>')
    city = put_on_the_globe(make_city(tmp_path, CROSSING, options={"additional-files": "b.xml"}))
    plain[0].to_csv(tmp_path / "tracks.csv")
    for source in ({"duration": 20}, {"gps": tmp_path / "tracks.csv"}):
        kept = sumo_v2x.record(city, out=tmp_path / "kept", force=True, **source)
        assert b"20,20 90,20" in gzip.decompress((kept / "buildings.poly.xml.gz").read_bytes())
        assert kept / "buildings.poly.xml.gz" in Recording(kept).files
    sumo_v2x.record(gps=tmp_path / "tracks.csv", net=net, out=kept, force=True)
    assert not (kept / "buildings.poly.xml.gz").exists()
