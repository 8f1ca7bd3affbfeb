"""`--contacts`: follows every contact of a vehicle, and measures contact and inter-contact times."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from sumo_v2x.base.errors import InputError
from sumo_v2x.base.remarks import Remark
from sumo_v2x.delivery.contacts import Contacts
from sumo_v2x.delivery.nodes import Node
from sumo_v2x.model.durations import Durations
from sumo_v2x.routing.meetings import Meetings

KINDS = ("v2v", "v2i")
MAX_PAIRS = 10_000_000  # that have met, and are both still in the network
OUTLASTING = 0.05  # the share of the contacts that the times may leave out without a remark


class Contact(NamedTuple):
    one: Node
    other: Node
    start_s: float
    end_s: float
    cut: str | None  # "start", "end" or "both", where it was under way as the run began or ended


class ContactLog:
    """It keeps no contact that has ended. The times are of what began after the warm-up."""

    def __init__(self, contacts: Contacts, warm_s: float) -> None:
        self.on_ended: Callable[[Contact], None] | None = None
        self._agenda, self._warm_s = contacts.nodes.agenda, warm_s
        self._begin_s = self._agenda.now_s
        self._meetings = Meetings(contacts, self._begin, self._end, every=True)
        self._since_s: dict[tuple[Node, Node], float] = {}
        self._parted_s: dict[Node, dict[Node, float]] = {}  # under each of the two
        self._pairs = 0
        self._begun: Counter[str] = Counter()
        self._contact_times = {kind: Durations() for kind in KINDS}
        self._times_between = {kind: Durations() for kind in KINDS}

    def leave_cell(self, vehicle: Node) -> None:
        self._meetings.part_from_all(vehicle)

    def remove(self, vehicle: Node) -> None:
        """A vehicle has left the network, so it will meet nobody again."""
        self._meetings.part_from_all(vehicle)
        for other, parted_s in self._parted_s.pop(vehicle, {}).items():
            del self._parted_s[other][vehicle]
            self._pairs -= 1
            self._times_between[_kind(vehicle, other)].add_endless(self._agenda.now_s - parted_s)

    def under_way(self) -> list[Contact]:
        return [
            Contact(*pair, since_s, self._agenda.now_s, "both" if since_s <= self._begin_s else "end")
            for pair, since_s in self._since_s.items()
        ]

    def figures(self) -> dict[str, Any]:
        """For summary.json, by the kind of pair."""
        now_s = self._agenda.now_s
        together_s: dict[str, list[float]] = {kind: [] for kind in KINDS}
        apart_s: dict[str, list[float]] = {kind: [] for kind in KINDS}
        for pair, since_s in self._since_s.items():
            if self._counts(since_s):
                together_s[_kind(*pair)].append(now_s - since_s)
        for one, others in self._parted_s.items():
            for other, parted_s in others.items():
                if id(one) < id(other):
                    apart_s[_kind(one, other)].append(now_s - parted_s)
        return {
            kind: {
                "count": self._begun[kind],
                "contact_s": self._contact_times[kind].figures(together_s[kind]),
                "inter_contact_s": self._times_between[kind].figures(apart_s[kind]),
            }
            for kind in KINDS
        }

    def _counts(self, since_s: float) -> bool:
        """Of a contact that was there at the start, we do not know when it began."""
        return since_s >= self._warm_s and since_s > self._begin_s

    def _begin(self, one: Node, other: Node) -> None:
        if one.is_rsu and other.is_rsu:
            return
        now_s = self._since_s[one, other] = self._agenda.now_s
        self._begun[_kind(one, other)] += self._counts(now_s)
        if other in self._parted_s.get(one, ()):
            del self._parted_s[other][one]
            self._pairs -= 1
            self._times_between[_kind(one, other)].add(now_s - self._parted_s[one].pop(other))

    def _end(self, one: Node, other: Node) -> None:
        if one.is_rsu and other.is_rsu:
            return
        since_s, now_s = self._since_s.pop((one, other)), self._agenda.now_s
        if self.on_ended:
            self.on_ended(Contact(one, other, since_s, now_s, "start" if since_s <= self._begin_s else None))
        if self._counts(since_s):
            self._contact_times[_kind(one, other)].add(now_s - since_s)
        if now_s >= self._warm_s:
            self._parted_s.setdefault(one, {})[other] = self._parted_s.setdefault(other, {})[one] = now_s
            self._pairs += 1
            if self._pairs > MAX_PAIRS:
                raise InputError(
                    f"Over {MAX_PAIRS:,} pairs of radios have met, which is more than --contacts can follow. "
                    "Lower --penetration or --range."
                )


def _kind(one: Node, other: Node) -> str:
    return "v2i" if one.is_rsu or other.is_rsu else "v2v"


def contact_caveats(figures: dict[str, Any]) -> list[Remark]:
    shares = [figures[kind]["contact_s"]["ending_share"] for kind in KINDS]
    outlasting = 1 - min((share for share in shares if share is not None), default=1)
    if outlasting <= OUTLASTING:
        return []
    text = f"Up to {100 * outlasting:.0f} % of the contacts outlast the run, and the contact times leave those out."
    return [Remark("long_contacts", f"{text} Raise --duration, unless those vehicles are parked.")]
