"""One car on an empty road, whose links the estimates have never seen driven."""

import pytest

import sumo_v2x
from tests.support.straight_road import scenario, straight_road

pytestmark = pytest.mark.slow

POLICIES = "global,distributed,joint,spr,gpsr,opportunistic"
CLOSE = "rsu,junctions,x,y\nA,A,,\nC,C,,\nX,none,1440,0\n"  # X stands 60 m before C
EVEN = "rsu\nA\nB\nC\n"


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    return straight_road(tmp_path_factory.mktemp("road"))


def run(net, folder, rsus, depart_s, **options):
    car = f'<vehicle id="v" type="car" route="r" depart="{depart_s}" departSpeed="max"/>'
    (folder / "rsus.csv").write_text(rsus)
    usual = {"source": "A", "destination": "C", "warmup": 0, "interval": 1000, "size": 1, "v2i_rate": 0.008}
    config = scenario(folder, net, car, end_s=depart_s + 240)
    return sumo_v2x.run(config, rsus=folder / "rsus.csv", out=folder / "out", report=False, **usual | options)


@pytest.mark.parametrize(("rsus", "depart_s"), [(CLOSE, 10), (CLOSE, 205), (EVEN, 205), (EVEN, 220)])
@pytest.mark.parametrize("model", ["calibrated", "paper"])
def test_a_car_that_drives_to_the_destination_delivers_the_bundle(net, tmp_path, rsus, depart_s, model):
    bundles = run(net, tmp_path, rsus, depart_s, policy=POLICIES, model=model).bundles
    assert list(bundles.status) == ["delivered"] * 6
    assert bundles.latency_s.tolist() == pytest.approx(bundles.oracle_latency_s.tolist())


def test_a_policy_can_still_leave_a_bundle_with_the_rsu(net, tmp_path):
    class Refuses(sumo_v2x.Policy):
        def plan(self, request):
            return None

    assert list(run(net, tmp_path, EVEN, 10, policy=Refuses).bundles.reason) == ["no_route"]
