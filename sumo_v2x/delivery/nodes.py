"""The RSUs and equipped vehicles of a run, and which vehicle is in which cell. All routers share them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sumo_v2x.network.cells import CellGraph


@dataclass(slots=True, eq=False)
class Node:
    """An RSU or an equipped vehicle: anything that has a radio and can hold bundles."""

    name: str
    is_rsu: bool
    last_visit: "Visit | None" = field(default=None, repr=False)

    @property
    def visit(self) -> "Visit | None":
        """The visit of a vehicle that is now in a cell."""
        visit = self.last_visit
        return visit if visit and visit.left_s is None else None


@dataclass(slots=True, eq=False)
class Visit:
    """One vehicle's time in one cell."""

    vehicle: Node
    cell: str
    previous_cell: str | None
    next_cell: str | None
    entered_s: float
    left_s: float | None = None
    parked_s: float | None = None

    @property
    def parked(self) -> bool:
        return self.parked_s is not None

    def until_s(self, otherwise_s: float) -> float:
        """When the vehicle parked or left, if it has. A parked vehicle takes no further part."""
        if self.parked_s is not None:
            return self.parked_s
        return otherwise_s if self.left_s is None else self.left_s


class Nodes:
    """Finds nodes by name and by cell."""

    def __init__(self, cells: CellGraph) -> None:
        self.rsus = {name: Node(name, is_rsu=True) for name in cells.names}
        self.vehicles: dict[str, Node] = {}
        self._visits: dict[str, dict[Node, Visit]] = {name: {} for name in cells.names}

    def in_cell(self, cell: str) -> Iterable[Visit]:
        """The visits now under way in a cell, in order of entry."""
        return self._visits[cell].values()

    def enter(self, name: str, cell: str, next_cell: str | None, time_s: float) -> Visit:
        vehicle = self.vehicles.get(name)
        if vehicle is None:
            vehicle = self.vehicles[name] = Node(name, is_rsu=False)
        previous_cell = vehicle.last_visit.cell if vehicle.last_visit else None
        visit = Visit(vehicle, cell, previous_cell, next_cell, time_s)
        vehicle.last_visit = self._visits[cell][vehicle] = visit
        return visit

    def leave(self, visit: Visit, time_s: float) -> None:
        visit.left_s = time_s
        del self._visits[visit.cell][visit.vehicle]
