"""The road S-A-B-C-T, with junctions 500 m apart and a limit of 10 m/s, on which right values are plain to see."""

from itertools import pairwise

from tests.support.cities import sumo_tool


def make_net(folder, nodes, edges, *options):
    """`nodes` maps ids to points, and `edges` maps pairs of them to further attributes."""
    listed = "".join(f'<node id="{name}" x="{x}" y="{y}"/>' for name, (x, y) in nodes.items())
    (folder / "nod.xml").write_text(f"<nodes>{listed}</nodes>")
    listed = "".join(f'<edge id="{a}{b}" from="{a}" to="{b}" speed="10" {more}/>' for (a, b), more in edges.items())
    (folder / "edg.xml").write_text(f"<edges>{listed}</edges>")
    sumo_tool("netconvert", "-n", folder / "nod.xml", "-e", folder / "edg.xml", *options, "-o", folder / "road.net.xml")
    return folder / "road.net.xml"


def straight_road(folder):
    nodes = {name: (500 * place, 0) for place, name in enumerate("SABCT")}
    return make_net(folder, nodes, dict.fromkeys(pairwise("SABCT"), ""))


def cars(end_s, period_s=10, inside="", name="f", kind="car"):
    times = f'end="{end_s}" period="{period_s}"'
    return f'<flow id="{name}" type="{kind}" route="r" departSpeed="max" {times}>{inside}</flow>'


def scenario(folder, net, demand, additional="", end_s=1200):
    common = '<vType id="car" sigma="0" speedDev="0"/><route id="r" edges="SA AB BC CT"/>'
    (folder / "rou.xml").write_text(f"<routes>{common}{demand}</routes>")
    (folder / "add.xml").write_text(f"<additional>{additional}</additional>")
    options = {"net-file": net, "route-files": "rou.xml", "additional-files": "add.xml", "end": end_s}
    listed = "".join(f'<{name} value="{value}"/>' for name, value in options.items())
    (folder / "road.sumocfg").write_text(f"<configuration>{listed}</configuration>")
    return folder / "road.sumocfg"
