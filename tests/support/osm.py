"""A made-up OpenStreetMap extract."""

from itertools import count, product

BLOCK_DEGREES = (0.0035, 0.0022)  # about 250 m each way, at 50° north
CORNERS = ((0.06, 0.06), (0.94, 0.06), (0.94, 0.94), (0.06, 0.94))  # of a building, in blocks


def write_town(path, size=6):
    """A grid of streets with a building on each block. The first block is a park instead, with a footpath across."""
    nodes, ways, numbers = {}, [], count(1)

    def way(points, key, value):
        ids = [nodes.setdefault(point, next(numbers)) for point in points]
        members = "".join(f'<nd ref="{node}"/>' for node in ids)
        ways.append(f'<way id="{next(numbers)}">{members}<tag k="{key}" v="{value}"/></way>')

    for line in range(size):
        way([(line, y) for y in range(size)], "highway", "residential")
        way([(x, line) for x in range(size)], "highway", "secondary")
    way([(0, 0), (1, 1)], "highway", "footway")
    for x, y in product(range(size - 1), repeat=2):
        outline = [(x + east, y + north) for east, north in (*CORNERS, CORNERS[0])]
        way(outline, *(("building", "yes") if x or y else ("leisure", "park")))
    points = [
        f'<node id="{node}" lon="{9 + x * BLOCK_DEGREES[0]:.7f}" lat="{50 + y * BLOCK_DEGREES[1]:.7f}"/>'
        for (x, y), node in nodes.items()
    ]
    path.write_text("\n".join(['<osm version="0.6">', *points, *ways, "</osm>"]), "utf-8")
