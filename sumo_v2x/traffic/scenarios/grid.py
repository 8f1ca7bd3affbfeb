"""The geometry and ids of a square street grid."""

from dataclasses import dataclass
from string import ascii_uppercase

STREET_LENGTH_M = 250.0
SPEED_M_PER_S = 12.5

Point = tuple[int, int]
"""Column and row, from the lower left. The fringe lies one step outside the grid."""

Street = tuple[Point, Point]
"""One direction of a street: from, to."""


def ahead(street: Street) -> tuple[Street, Street, Street]:
    """The streets that go left, straight on and right at the end of this one."""
    (x0, y0), (x, y) = street
    dx, dy = x - x0, y - y0
    return ((x, y), (x - dy, y + dx)), ((x, y), (x + dx, y + dy)), ((x, y), (x + dy, y - dx))


def reverse(street: Street) -> Street:
    return street[1], street[0]


@dataclass(frozen=True)
class Grid:
    """`size` × `size` junctions, named as netgenerate names them."""

    size: int

    def __post_init__(self) -> None:
        if not 2 <= self.size <= len(ascii_uppercase):
            raise ValueError(f"a grid has 2 to {len(ascii_uppercase)} junctions a side, not {self.size}")

    def contains(self, point: Point) -> bool:
        return 0 <= point[0] < self.size and 0 <= point[1] < self.size

    def junctions(self) -> list[Point]:
        return [(x, y) for x in range(self.size) for y in range(self.size)]

    def approaches(self) -> list[Street]:
        """Every street that ends at a junction, those from the fringe included."""
        return [
            ((x + dx, y + dy), (x, y)) for x, y in self.junctions() for dx, dy in ((-1, 0), (1, 0), (0, -1), (0, 1))
        ]

    def inner_streets(self) -> list[Street]:
        return [street for street in self.approaches() if self.contains(street[0])]

    def entries(self) -> list[Street]:
        return [street for street in self.approaches() if not self.contains(street[0])]

    def node_id(self, point: Point) -> str:
        x, y = point
        if self.contains(point):
            return f"{ascii_uppercase[x]}{y}"
        if 0 <= y < self.size:
            return f"{'left' if x < 0 else 'right'}{y}"
        return f"{'bottom' if y < 0 else 'top'}{x}"

    def edge_id(self, street: Street) -> str:
        return self.node_id(street[0]) + self.node_id(street[1])
