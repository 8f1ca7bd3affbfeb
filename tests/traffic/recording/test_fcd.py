"""Imported FCD against a recording of the same traffic."""

import gzip
from collections import Counter

import pandas as pd
import pytest

from sumo_v2x.base.errors import InputError
from sumo_v2x.traffic.events import Entered
from sumo_v2x.traffic.recording.format import Recording
from sumo_v2x.traffic.recording.importing import importer, table
from sumo_v2x.traffic.recording.importing.importer import import_fcd
from tests.support.cities import make_city, sumo_tool
from tests.support.recordings import CROSSING, SIGNALS, events_of, make_recording, playback_of, put_on_the_globe

pytestmark = pytest.mark.slow
SECONDS = 600
THINNED = ("--device.fcd.period", 10)
KINDS = {
    "xml": ("fcd.xml", (), 0.05),
    "gzipped xml in degrees": ("fcd.xml.gz", ("--fcd-output.geo",), 0.05),
    "csv": ("fcd.csv", (), 0.05),
    "plain csv": ("fcd.csv.gz", ("--output.column-header", "plain", "--output.column-separator", ",", "-H"), 0.05),
    "parquet": ("fcd.parquet", (), 0.05),
    "gzipped parquet": ("fcd.parquet.gz", (), 0.05),
    "thinned": ("fcd.csv", THINNED, 5),
    "no points": ("fcd.csv", ("--fcd-output.attributes", "lane,pos"), 0.05),
    "no lane positions": ("fcd.csv", ("--fcd-output.attributes", "x,y,lane"), 0.3),
    "points alone": ("fcd.xml", ("--fcd-output.attributes", "x,y"), 0.3),
    "thinned degrees": ("fcd.parquet", ("--fcd-output.attributes", "x,y,angle,speed", "--fcd-output.geo", *THINNED), 5),
}


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(table, "BATCH_ROWS", 3000)
    monkeypatch.setattr(table, "BATCH_CHARACTERS", 200_000)
    monkeypatch.setattr(importer, "VEHICLES_A_GROUP", 30)


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    return put_on_the_globe(make_city(tmp_path_factory.mktemp("city"), CROSSING, *SIGNALS))


@pytest.fixture(scope="module")
def truth(city):
    return entries(make_recording(city, city.parent / "kept", SECONDS))


def entries(recording):
    return {event[1:]: event.time_s for event in events_of(recording) if isinstance(event, Entered)}


def write_fcd(city, path, *options, seconds=SECONDS):
    sumo_tool("sumo", "-c", city, "--seed", 1, "--end", seconds, "--fcd-output", path, *options)
    return path


def imported(city, path, **more):
    import_fcd(path, city.with_name("city.net.xml"), path.parent / "imported", **more)
    return Recording(path.parent / "imported")


def routes_of(recording):
    changes = pd.read_parquet(recording.path / "changes").dropna(subset="route")
    return [(vehicle, list(route)) for vehicle, route in zip(changes.vehicle, changes.route, strict=True)]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_file_gives_the_live_entries(city, truth, tmp_path, kind):
    name, options, within_s = KINDS[kind]
    recording = imported(city, write_fcd(city, tmp_path / name, *options))
    found = entries(recording)
    assert len(truth) > 200
    assert found.keys() == truth.keys()
    errors_s = sorted(abs(found[key] - truth[key]) for key in truth)
    assert errors_s[int(0.95 * len(errors_s))] < within_s
    assert "foresight" in recording.caveats[0]
    assert any("every 10 s" in caveat for caveat in recording.caveats) == ("thinned" in kind)


@pytest.mark.parametrize(
    "options", [{"mesosim": "true"}, {"step-length": 0.2}, {"time-to-teleport": 10}, {"no-internal-links": "true"}]
)
def test_other_ways_of_simulating_give_the_live_counts(tmp_path, options):
    city = make_city(tmp_path, CROSSING, *SIGNALS, options=options)
    live = Counter(key[1:] for key in entries(make_recording(city, tmp_path / "kept", SECONDS)))
    found = Counter(key[1:] for key in entries(imported(city, write_fcd(city, tmp_path / "fcd.parquet"))))
    assert live.total() > 200
    assert ((live - found) + (found - live)).total() <= 0.02 * live.total()


@pytest.mark.parametrize("options", [(), ("--fcd-output.geo",)])
def test_positions_are_those_of_the_live_run(city, truth, tmp_path, options):
    recording = imported(city, write_fcd(city, tmp_path / "fcd.csv", *options, seconds=100))
    assert any("stop where the FCD ends" in caveat for caveat in recording.caveats)
    found, live = (pd.read_parquet(folder / "movement") for folder in (recording.path, city.parent / "kept"))
    both = found.merge(live, on=["step", "vehicle"])
    assert len(both) == len(found) == (live.step <= 100).sum()
    assert max((both.x_cm_x - both.x_cm_y).abs().max(), (both.y_cm_x - both.y_cm_y).abs().max()) < 15


def test_types_give_the_classes_and_ids_stay_text(tmp_path):
    route = '<route edges="A0B0 B0C0"/>'
    demand = (
        f'<vType id="long" vClass="bus"/><vehicle id="007" type="long" depart="0">{route}</vehicle>'
        f'<vehicle id="NA" type="DEFAULT_BIKETYPE" depart="5">{route}</vehicle>'
        '<person id="walker" depart="5"><walk edges="A0B0"/></person>'
    )
    city = make_city(tmp_path, demand)
    path = write_fcd(city, tmp_path / "fcd.xml", seconds=20)
    playback = playback_of(imported(city, path, type_files=[tmp_path / "city.rou.xml"]))
    for _ in range(15):
        playback.simulationStep()
    assert {name: playback.getVehicleClass(name) for name in playback.getIDList()} == {"007": "bus", "NA": "bicycle"}


@pytest.mark.parametrize(
    ("name", "first", "options"),
    [
        ("fcd.csv", "vehicle", ()),
        ("fcd.csv", "vehicle", ("--output.column-header", "full")),
        ("fcd.csv", "person", ("--fcd-output.attributes", "x,y,type")),
        ("fcd.parquet", "person", ()),
    ],
)
def test_persons_in_a_table_are_no_vehicles(tmp_path, name, first, options):
    walk = '<walk edges="A0B0 B0C0"/>'
    demand = (
        f'<vehicle id="0" depart="{2 * (first == "person")}"><route edges="A1B1 B1C1"/></vehicle>',
        f'<person id="0" depart="0" departPos="230">{walk}</person><person id="1" depart="0">{walk}</person>',
    )
    city = make_city(tmp_path, "".join(sorted(demand)), "--sidewalks.guess", "--crossings.guess")
    recording = imported(city, write_fcd(city, tmp_path / name, *options, seconds=40))
    assert routes_of(recording) == [("0", ["A1B1", "B1C1"])]
    assert any("persons" in caveat for caveat in recording.caveats) == ("x,y,type" in options)


@pytest.mark.parametrize(
    ("rows", "route"),
    [
        # Without B0C0, the way to the stray would be shorter.
        ("0,A0B0,80 1,B0C0,2 8,B0C0,80 9,B1C1,50 20,C1C2,2", ["A0B0", "B0C0", "C0C1", "C1C2"]),
        # The loop through the stray takes 30 m/s, where 10 are allowed.
        ("0,A0B0,10 10,B1A1,50 20,B0C0,80", ["A0B0", "B0C0"]),
    ],
)
def test_a_position_on_a_road_out_of_reach_is_no_part_of_the_route(tmp_path, rows, route):
    city = make_city(tmp_path, "", "--no-turnarounds", length=100)
    (tmp_path / "fcd.csv").write_text("time,edge,pos,id\n" + "".join(f"{row},v\n" for row in rows.split()))
    assert routes_of(imported(city, tmp_path / "fcd.csv")) == [("v", route)]


@pytest.mark.parametrize(
    "content",
    [
        "time;id;lane;pos\n0,0;v;A0B0_0;1,5\n0,5;v;A0B0_0;6,5\n",
        "time, id, lane, pos\n0, v, A0B0_0, 1.5\n0.5,v , A0B0_0, 6.5\n",
        "time;id;lane;pos\n;;;\n0;v;A0B0_0;1.5\n \n0.5;v;A0B0_0;6.5\n;;;\n;;;",
    ],
)
def test_a_table_from_a_spreadsheet_is_read(city, tmp_path, content):
    (tmp_path / "fcd.csv").write_text(content)
    recording = imported(city, tmp_path / "fcd.csv")
    movement = pd.read_parquet(recording.path / "movement")
    assert recording.manifest.step_s == 0.5
    assert list(zip(movement.vehicle, movement.lane_position_mm, strict=True)) == [("v", 1500), ("v", 6500)]


def test_ids_that_were_saved_as_numbers_are_refused_where_they_clash(tmp_path):
    city = make_city(tmp_path, '<flow id="1" from="A0B0" to="B0C0" begin="0" period="3"/>')
    path = write_fcd(city, tmp_path / "fcd.csv", seconds=40)
    rows = pd.read_csv(path, sep=";", dtype=str)
    pd.concat([rows, rows]).to_csv(path)  # a row that is merely repeated does no harm
    assert [vehicle for vehicle, _ in routes_of(imported(city, path))] == [f"1.{number}" for number in range(14)]
    pd.read_csv(path).to_csv(path)
    with pytest.raises(InputError, match=r"'1\.1' is in two places at 30 s"):
        imported(city, path)


@pytest.mark.parametrize(
    ("name", "share", "said"),
    [("fcd.xml", "0.5", "with --device.fcd.probability 0.5,"), ("fcd.xml", "1.0", None), ("fcd.csv", "0.5", "If it")],
)
def test_a_file_of_only_some_vehicles_says_so(city, tmp_path, name, share, said):
    recording = imported(city, write_fcd(city, tmp_path / name, "--device.fcd.probability", share, seconds=60))
    assert [said in caveat for caveat in recording.caveats if "probability" in caveat] == ([True] if said else [])


@pytest.mark.parametrize(("end", "warned"), [("20\n", False), ("2", True)])
def test_a_table_that_may_be_cut_in_its_last_cell_is_warned_of(city, tmp_path, caplog, end, warned):
    (tmp_path / "fcd.csv").write_text(f"time;id;lane;pos\n0;v;A0B0_0;10\n1;v;A0B0_0;{end}")
    imported(city, tmp_path / "fcd.csv")
    assert caplog.text.count("may be cut off") == warned


@pytest.mark.parametrize(("seconds", "advice"), [(70, "Keep --duration to 50 s or less"), (20, "Write a longer file")])
def test_the_caveat_names_the_duration_that_cut_routes_do_not_spoil(tmp_path, seconds, advice):
    city = make_city(tmp_path, '<flow id="f" from="A0B0" to="A0B0" begin="0" period="10"/>')  # 26 s a trip
    recording = imported(city, write_fcd(city, tmp_path / "fcd.csv", seconds=seconds))
    assert any(advice in caveat for caveat in recording.caveats)


def test_a_trip_is_split_where_no_road_leads_on(tmp_path):
    city = make_city(tmp_path, "", "--remove-edges.explicit", "B0C0,C1C0")
    rows = ["time,id,lane,pos", "0,v,A0B0_0,10", "1,v,A0B0_0,20", "2,v,C0C1_0,5", "3,v,C0C1_0,15", "4,,,"]
    (tmp_path / "fcd.csv").write_text("\r\n".join(rows), encoding="utf-16")
    playback, seen = playback_of(imported(city, tmp_path / "fcd.csv")), []
    for _ in range(5):
        playback.simulationStep()
        seen += [(playback.getRoute(name), playback.getLanePosition(name)) for name in playback.getIDList()]
    assert seen == [(("A0B0",), 10), (("A0B0",), 20), (("C0C1",), 5), (("C0C1",), 15)]
    assert "split" in Recording(tmp_path / "imported").caveats[-1]


@pytest.mark.parametrize("name", ["fcd.xml", "fcd.csv", "fcd.parquet", "fcd.csv.gz"])
def test_a_truncated_file_is_refused(city, tmp_path, name):
    path = write_fcd(city, tmp_path / name, seconds=40)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="cut off"):
        imported(city, path)
    assert not (tmp_path / "imported").exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("<routes/>", "not <fcd-export>"),
        ("<fcd-export/>", "no vehicle"),
        ("time;x;y\n0;1;2\n", "'id' is missing"),
        ("id;x;y\nv;1;2\n", "'time' is missing"),
        ("time;person_id;person_x;person_y\n0;v;1;2\n", "holds persons"),
        ("time;id;x;y\n53,990;v;1;2\n", "time is missing or unreadable"),
        ("time;id;speed\n0;v;1\n", "x and y, or lane and pos"),
        ("time;id;x;y\n0;v;east;2\n", "'x' holds something other"),
        ("time;id;x;y\nnoon;v;1;2\n", "time is missing or unreadable"),
        ("time;id;x;y\n0;v\n1;v;1;2\n", "does not fit the header"),
        ("time;id;lane;pos\n0;v;A0B0_0;2\n", "one moment only"),
        ("time;id;lane;pos\n0;v;high_street_0;2\n", "no lane or edge 'high_street_0'"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(city, tmp_path, content, message):
    (tmp_path / "fcd.gz").write_bytes(gzip.compress(content.encode()))
    with pytest.raises(InputError, match=message):
        imported(city, tmp_path / "fcd.gz")


@pytest.mark.parametrize("options", [(), ("--fcd-output.attributes", "x,y"), ("--fcd-output.geo",)])
def test_another_network_with_the_same_ids_is_refused(city, tmp_path, options):
    other = make_city(tmp_path, "", length=300)
    with pytest.raises(InputError, match="does not fit this network"):
        imported(other, write_fcd(city, tmp_path / "fcd.csv", *options, seconds=150))
