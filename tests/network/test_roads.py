import numpy as np
import pytest

from sumo_v2x.network.roads import RoadNet
from tests.support.straight_road import make_net


@pytest.mark.parametrize(("length", "length_m"), [("", 700), ('length="70"', 70)])
def test_a_shape_is_measured_in_lane_positions(tmp_path, length, length_m):
    bent = f'shape="0,0 0,300 400,300" spreadType="center" {length}'
    shape = RoadNet(make_net(tmp_path, {"a": (0, 0), "b": (400, 300)}, {"ab": bent})).shape("ab")
    assert np.array(shape.points) == pytest.approx(np.array([(0, 0), (0, 300), (400, 300)]))
    assert shape.along_m == pytest.approx((0, length_m * 3 / 7, length_m))


@pytest.mark.parametrize("projection", ["--simple-projection", "--proj.utm"])
def test_degrees_land_where_netconvert_put_them(tmp_path, projection):
    nodes = {"a": (13.40, 52.5), "b": (13.42, 52.51)}
    net = RoadNet(make_net(tmp_path, nodes, {"ab": ""}, projection))
    points = np.column_stack(net.from_degrees(*np.array(list(nodes.values())).T))
    assert points == pytest.approx(np.array(list(net.junctions.values())), abs=0.02)
