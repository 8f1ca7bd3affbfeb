"""Vehicles as the source or the destination of bundles, in real SUMO."""

import pytest

import sumo_v2x
from tests.support.cities import make_city

pytestmark = pytest.mark.slow

ROW = "A0B0 B0C0 C0D0 D0E0"
# Cars drive east at 10 m/s through junctions 400 m apart. 007 comes the other way: it passes D0 at 240 s, C0 at 280 s,
# B0 at 320 s, and ends its trip at A0 at 360 s.
DEMAND = (
    f'<route id="east" edges="{ROW}"/><flow id="f" route="east" begin="0" end="500" period="10" departSpeed="max"/>'
    '<vehicle id="007" depart="200" departSpeed="max"><route edges="E0D0 D0C0 C0B0 B0A0"/></vehicle>'
)


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    return make_city(tmp_path_factory.mktemp("city"), DEMAND, "--no-internal-links", size=5, length=400)


def run(city, out, **options):
    usual = {"rsus": "B0,C0,D0", "warmup": 201, "duration": 450, "size": 1, "policy": "global,opportunistic"}
    return sumo_v2x.run(city, out=out, **usual | options)


@pytest.mark.parametrize("link", ["mean", "range"])
def test_a_bundle_meets_its_destination_at_an_rsu_that_it_can_reach_in_time(city, tmp_path, link):
    bundles = run(city, tmp_path, source="B0", destination="vehicle:007", interval=1000, link=link).bundles
    assert set(bundles.destination) == {"vehicle:007"} and set(bundles.status) == {"delivered"}
    assert bundles.delivered_s.max() < 295  # before it leaves C0's cell; waiting at B0 would take until 307 s


def test_a_destination_that_ends_its_trip_first_is_the_reason_for_the_loss(city, tmp_path):
    results = run(city, tmp_path, source="D0", destination="vehicle:007", warmup=340, interval=10)
    assert set(results.bundles.reason) == {"destination_left"} and results.bundles.created_s.max() <= 360
    assert "bundles were not made, because vehicle:007 was not on the road" in str(results)


def test_a_vehicle_that_is_the_source_is_the_first_courier(city, tmp_path):
    results = run(city, tmp_path, source="vehicle:f.20", destination="D0", interval=1000, policy="global")
    assert results.hops[["rsu", "next_rsu", "courier"]].values.tolist() == [["B0", "C0", "f.20"], ["C0", "D0", "f.20"]]
    assert results.bundles.delivered_s[0] == pytest.approx(308, abs=1)


def test_any_vehicle_is_a_seeded_draw_that_all_policies_share(city, tmp_path):
    def ends(seed, out):
        options = {"source": "vehicle:any", "destination": "vehicle:any", "policy": "global,opportunistic,epidemic"}
        bundles = run(city, tmp_path / out, seed=seed, report=False, **options).bundles
        assert (bundles.source != bundles.destination).all()
        assert (bundles.groupby("bundle")[["source", "destination"]].nunique() == 1).all(axis=None)
        return list(bundles.destination)

    assert ends(1, "a") == ends(1, "b") != ends(2, "c")


@pytest.mark.parametrize(("end", "said"), [("vehicle:", "needs a vehicle's id"), ("vehicle:007", "are both")])
def test_bad_ends_are_refused(city, tmp_path, end, said):
    with pytest.raises(sumo_v2x.InputError, match=said):
        run(city, tmp_path, source="vehicle:007", destination=end)


def test_an_rsu_waits_for_a_destination_that_is_in_its_cell_but_out_of_reach(tmp_path):
    options = {"rsus": "A2,C0", "cell_radius": 800, "link": "geometric", "destination": "vehicle:ANY", "interval": 2}
    results = sumo_v2x.run("paper", duration=500, policy="spr", out=tmp_path, report=False, **options)
    assert results.summary["complete"] and results.summary["policies"]["spr"]["delivered"] > 50


def test_a_bundle_made_as_its_vehicle_leaves_the_destination_is_brought_back(tmp_path):
    """Car f.20 leaves C0's cell at about 292 s, before an upload of 4 s can end. Others drive back from D0."""
    west = '<flow id="w" begin="0" end="500" period="10" departSpeed="max" from="E0D0" to="B0A0"/>'
    east = DEMAND[: DEMAND.index("<vehicle")]
    city = make_city(tmp_path, east + west, "--no-internal-links", size=5, length=400)
    options = {"warmup": 291, "interval": 1000, "v2i_rate": 0.002, "policy": "global,distributed,joint,spr"}
    results = run(city, tmp_path / "out", source="vehicle:f.20", destination="C0", report=False, **options)
    assert list(results.bundles.route) == ["C0 D0 C0"] * 4 and set(results.bundles.status) == {"delivered"}
