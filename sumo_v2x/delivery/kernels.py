"""The loops over pairs of radios, compiled by Numba. A run in cells never imports this file.

Radios are known by their numbers, and places are x + iy. A vehicle is taken to drive straight and steadily through
a step, so a pair is in contact for one span of it at most. Sight is judged once a step, at its middle.
"""

import logging
import math
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit
from numba.core.event import Listener, register
from numpy.typing import NDArray

from sumo_v2x.model.parameters import Floats, Ints

Places = NDArray[np.complex128]

FASTEST_MPS = 100.0  # a vehicle that moves further in a step was teleported
BEFORE, NEVER = -math.inf, math.inf  # a contact that began before the step, and one that does not begin or end in it
STEPS_KEPT = 256
RANK_BITS = 32
BEACONS_MISSED = 3  # after which a neighbour is forgotten. There is one a second
EVERY = -1

Function = TypeVar("Function")


def compiled(function: Function, **options: bool) -> Function:
    try:
        return cast(Function, njit(cache=True, error_model="numpy", **options)(function))
    except RuntimeError:  # no folder for the cache can be written to
        return cast(Function, njit(error_model="numpy", **options)(function))


def inner(function: Function) -> Function:
    """For what allocates nothing: counting references to each array at each call would take most of the time."""
    return compiled(function, _nrt=False, forceinline=True)


class _Notice(Listener):  # type: ignore[misc]
    """Explains the wait when the cache is empty."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"].py_func.__module__.startswith("sumo_v2x."):
            self.given = True
            logging.getLogger("sumo_v2x").info(
                "Compiling the code for radios in range. This is done once, and is kept."
            )

    def on_end(self, event: Any) -> None:
        """Numba requires it."""


register("numba:compile", _Notice())


class Track(NamedTuple):
    """The latest steps. Step k is in row k modulo the number of rows."""

    places: Places  # [row, radio] at the step's end. NaN for a radio that is on no road
    times_s: Floats  # [row] of the step's end
    ranks: Ints  # [radio]. Contacts that change at the same moment go by them
    rsus: int  # how many. They are the radios from 1 to this number


class Ranges(NamedTuple):
    """How far radios reach, by the number of RSUs in the pair, and the picture of what blocks their sight."""

    in_sight_m: Floats
    out_of_sight_m: Floats
    open: NDArray[np.uint8]  # from `pack`
    origin: complex
    pixel_m: float
    stride_m: float
    beacons: Floats  # the chance to hear one, as in the tables of `Ieee80211p`. Empty where neighbours need none
    seed: int


class Tiles(NamedTuple):
    """The radios at the start of a step, sorted into squares. Those that can meet are in adjoining squares."""

    radios: Ints
    places: Places
    first: Ints  # square s has those from first[s] up to first[s + 1]
    square: Ints  # [radio], or -1
    rows: int
    radius_m: float


def pack(picture: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """Eight rows of a picture to a byte, since looking things up in it mostly waits for memory."""
    packed = np.packbits(picture, axis=1, bitorder="little")
    if picture[0, 0]:  # the rows that fill up the last byte belong to the rim
        packed[:, -1] |= np.uint8(0xFF << (picture.shape[1] - 1) % 8 & 0xFF)
    return packed


@compiled
def sort_into_tiles(track: Track, step: int, range_m: float) -> Tiles:
    start, end = track.places[(step - 1) % STEPS_KEPT], track.places[step % STEPS_KEPT]
    left, right, low, high, leeway_m = math.inf, -math.inf, math.inf, -math.inf, 0.0
    present: Any = np.flatnonzero(~np.isnan(start.real))
    for radio in present:
        left, right = min(left, start[radio].real), max(right, start[radio].real)
        low, high = min(low, start[radio].imag), max(high, start[radio].imag)
        if _drove(track, step, radio):
            leeway_m = max(leeway_m, math.sqrt(_squared(end[radio] - start[radio])))
    if not len(present):
        left = right = low = high = 0.0
    radius_m = range_m + 2 * leeway_m + 1e-6
    side_m = max(radius_m, max(right - left, high - low) / (2 * math.sqrt(len(present)) + 1))
    columns, rows = int((right - left) / side_m) + 3, int((high - low) / side_m) + 3  # with an empty rim
    square, first = np.full(len(start), -1), np.zeros(columns * rows + 1, np.int64)
    for radio in present:
        column, row = int((start[radio].real - left) / side_m) + 1, int((start[radio].imag - low) / side_m) + 1
        square[radio] = column * rows + row
        first[square[radio] + 1] += 1
    first = first.cumsum()
    radios, filled = np.empty(len(present), np.int64), first.copy()
    for radio in present:
        radios[filled[square[radio]]] = radio
        filled[square[radio]] += 1
    return Tiles(radios, start[radios], first, square, rows, radius_m)


@inner
def _list_near(tiles: Tiles, place: complex, radio: int, near: Ints) -> int:
    """Fills `near` with the radios that this one could meet in the step, and returns how many they are."""
    count, square = 0, tiles.square[radio]
    if square < 0:
        return 0
    for middle in (square - tiles.rows, square, square + tiles.rows):
        for index in range(tiles.first[middle - 1], tiles.first[middle + 2]):
            near[count] = tiles.radios[index]
            count += (_squared(tiles.places[index] - place) <= tiles.radius_m**2) & (near[count] != radio)
    return count


@inner
def _squared(vector: complex) -> float:
    return vector.real**2 + vector.imag**2


@inner
def _period_s(track: Track, step: int) -> tuple[float, float]:
    return track.times_s[(step - 1) % STEPS_KEPT], track.times_s[step % STEPS_KEPT]


@inner
def _drove(track: Track, step: int, radio: int) -> bool:
    """Whether a radio takes part in a step. It does not if it departed, arrived or was teleported."""
    start_s, end_s = _period_s(track, step)
    way = track.places[step % STEPS_KEPT, radio] - track.places[(step - 1) % STEPS_KEPT, radio]
    return bool(_squared(way) <= (FASTEST_MPS * (end_s - start_s)) ** 2)


@inner
def _count_rsus(track: Track, one: int, other: int) -> int:
    return int(one <= track.rsus) + int(other <= track.rsus)


@inner
def _pair_rank(track: Track, one: int, other: int) -> int:
    ranks = track.ranks[one], track.ranks[other]
    return int((min(ranks) << RANK_BITS) + max(ranks))


@inner
def line_of_sight(ranges: Ranges, here: complex, there: complex) -> bool:
    """Looks at the middle of the line, then at the quarters, and so on, as most lines are soon found blocked."""
    scale, columns, rows = 1 / ranges.pixel_m, ranges.open.shape[0], 8 * ranges.open.shape[1]
    x, y = (here.real - ranges.origin.real) * scale, (here.imag - ranges.origin.imag) * scale
    stride_x, stride_y = (there.real - here.real) * scale, (there.imag - here.imag) * scale
    parts = 1
    while _squared(there - here) > (parts * ranges.stride_m) ** 2:
        parts, stride_x, stride_y = 2 * parts, stride_x / 2, stride_y / 2
        for part in range(1, parts, 2):
            column = min(max(int(x + part * stride_x), 0), columns - 1)
            row = min(max(int(y + part * stride_y), 0), rows - 1)
            if not (ranges.open[column, row >> 3] >> (row & 7)) & 1:
                return False
    return True


@inner
def _place(track: Track, step: int, radio: int, share: float) -> complex:
    """Where a radio is after that share of a step."""
    start, end = track.places[(step - 1) % STEPS_KEPT, radio], track.places[step % STEPS_KEPT, radio]
    return complex(start.real + share * (end.real - start.real), start.imag + share * (end.imag - start.imag))


@inner
def _see(track: Track, ranges: Ranges, step: int, one: int, other: int) -> bool:
    if track.ranks[one] > track.ranks[other]:  # the same answer for both orders, to the last digit
        one, other = other, one
    return line_of_sight(ranges, _place(track, step, one, 0.5), _place(track, step, other, 0.5))


@inner
def _entries(track: Track, step: int, table: Floats, time_s: float, sender: int, receiver: int) -> tuple[float, float]:
    """What a table of `Ieee80211p` has for a pair at a time of a step, out of sight and in sight."""
    if not (_drove(track, step, sender) and _drove(track, step, receiver)):
        return 0.0, 0.0
    start_s, end_s = _period_s(track, step)
    share = (time_s - start_s) / max(end_s - start_s, 1e-9)
    metres = int(math.sqrt(_squared(_place(track, step, sender, share) - _place(track, step, receiver, share))) + 0.5)
    if metres >= table.shape[3]:
        return 0.0, 0.0
    from_rsu, to_rsu = int(sender <= track.rsus), int(receiver <= track.rsus)
    return table[from_rsu, to_rsu, 0, metres], table[from_rsu, to_rsu, 1, metres]


@inner
def _entry(track: Track, ranges: Ranges, step: int, table: Floats, time_s: float, sender: int, receiver: int) -> float:
    out_of_sight, in_sight = _entries(track, step, table, time_s, sender, receiver)
    return in_sight if in_sight != out_of_sight and _see(track, ranges, step, sender, receiver) else out_of_sight


@inner
def _draw(seed: int, rank: int, number: int) -> float:
    """A pair's random number from 0 to 1, the same whenever it is asked for. The mixing is SplitMix64's."""
    mixed = np.uint64(0)
    for part in (seed, rank, number):
        mixed += np.uint64(part) + np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        mixed ^= mixed >> np.uint64(31)
    return float(mixed >> np.uint64(11)) / 2.0**53


@inner
def _heard(track: Track, ranges: Ranges, step: int, one: int, other: int, time_s: float) -> bool:
    """Whether the beacon of a pair got through at a time of this step, or of one shortly before."""
    oldest = max(1, step - STEPS_KEPT // 2)
    while step > oldest and _period_s(track, step)[0] >= time_s:
        step -= 1
    draw = _draw(ranges.seed, _pair_rank(track, one, other), math.floor(time_s))
    there = _entries(track, step, ranges.beacons, time_s, one, other)
    back = _entries(track, step, ranges.beacons, time_s, other, one) if one <= track.rsus else there
    return draw < max(there[0], back[0]) or (draw < max(there[1], back[1]) and _see(track, ranges, step, one, other))


@inner
def _span_s(track: Track, ranges: Ranges, step: int, one: int, other: int) -> tuple[float, float]:
    """When a pair's contact begins and ends within a step: BEFORE, NEVER or a moment of the step."""
    if track.ranks[one] > track.ranks[other]:  # the same answer for both orders, to the last digit
        one, other = other, one
    begins_s, ends_s = _in_range_s(track, ranges, step, one, other)
    if begins_s == NEVER or not ranges.beacons.size:
        return begins_s, ends_s
    # Only the step's first beacon can change the contact within it.
    start_s, end_s = _period_s(track, step)
    phase_s = _draw(ranges.seed, _pair_rank(track, one, other), -1)
    beacon_s = math.floor(start_s - phase_s) + 1 + phase_s
    for ago in range(1, BEACONS_MISSED):
        if _heard(track, ranges, step, one, other, beacon_s - ago):
            return begins_s, ends_s
    known = _heard(track, ranges, step, one, other, beacon_s - BEACONS_MISSED)
    stays_known = known if beacon_s > end_s else _heard(track, ranges, step, one, other, beacon_s)
    if not known:
        begins_s = max(begins_s, beacon_s)
    if not stays_known:
        ends_s = min(ends_s, beacon_s)
    return (begins_s, ends_s) if begins_s < ends_s and (known or stays_known) else (NEVER, NEVER)


@inner
def _in_range_s(track: Track, ranges: Ranges, step: int, one: int, other: int) -> tuple[float, float]:
    places, before, now = track.places, (step - 1) % STEPS_KEPT, step % STEPS_KEPT
    apart, apart_at_end = places[before, one] - places[before, other], places[now, one] - places[now, other]
    change = apart_at_end - apart
    kind = _count_rsus(track, one, other)
    range_m = ranges.in_sight_m[kind]
    farthest_m2 = max(_squared(apart), _squared(apart_at_end))
    if not (_drove(track, step, one) and _drove(track, step, other)):
        return NEVER, NEVER
    needs_sight = farthest_m2 > ranges.out_of_sight_m[kind] ** 2 and ranges.out_of_sight_m[kind] < range_m
    if needs_sight and not _see(track, ranges, step, one, other):
        range_m = ranges.out_of_sight_m[kind]
    if farthest_m2 <= range_m**2:
        return BEFORE, NEVER

    # Solves |apart + share · change| = range for the share of the step.
    change_m2 = max(_squared(change), 1e-30)
    nearest = -(apart.real * change.real + apart.imag * change.imag) / change_m2
    half = math.sqrt(max(0.0, nearest**2 - (_squared(apart) - range_m**2) / change_m2))
    start_s, end_s = _period_s(track, step)
    begins_s = min(start_s + max(0.0, nearest - half) * (end_s - start_s), end_s)
    ends_s = min(start_s + max(0.0, nearest + half) * (end_s - start_s), end_s)
    if _squared(apart) <= range_m**2:
        begins_s = start_s
    if _squared(apart_at_end) <= range_m**2:
        ends_s = NEVER
    if ends_s <= begins_s:
        return NEVER, NEVER
    return (BEFORE if begins_s == start_s else begins_s), ends_s


@inner
def _lasted(track: Track, ranges: Ranges, step: int, one: int, other: int) -> bool:
    """Whether a pair was in contact at the end of a step."""
    begins_s, ends_s = _span_s(track, ranges, step, one, other)
    return begins_s != NEVER and ends_s == NEVER


@inner
def _began_s(track: Track, ranges: Ranges, step: int, one: int, other: int, back_to_s: float) -> float:
    """When the pair's last contact up to the end of a step began. BEFORE if by `back_to_s`, or before the track."""
    for earlier in range(step, step - STEPS_KEPT + 2, -1):
        begins_s, ends_s = _span_s(track, ranges, earlier, one, other)
        if earlier < step and not (begins_s != NEVER and ends_s == NEVER):
            return _period_s(track, earlier + 1)[0]
        if begins_s != BEFORE:
            return begins_s
        if _period_s(track, earlier)[0] < back_to_s:
            break
    return BEFORE


@inner
def in_contact(track: Track, ranges: Ranges, step: int, moment: tuple[float, int], one: int, other: int) -> bool:
    """`moment` is a time, and the rank of the last pair whose change at that very time has taken effect."""
    rank = _pair_rank(track, one, other)
    if moment < (_period_s(track, step)[0], rank):
        return _lasted(track, ranges, step - 1, one, other)
    begins_s, ends_s = _span_s(track, ranges, step, one, other)
    return (begins_s, rank) <= moment and moment < (ends_s, rank)


@inner
def in_range_since(
    track: Track, ranges: Ranges, step: int, moment: tuple[float, int], one: int, other: int, time_s: float
) -> bool:
    latest = step - 1 if moment < (_period_s(track, step)[0], _pair_rank(track, one, other)) else step
    began_s = _began_s(track, ranges, latest, one, other, time_s)
    return began_s <= time_s and in_contact(track, ranges, step, moment, one, other)


@compiled
def around(
    track: Track, ranges: Ranges, tiles: Tiles, step: int, moment: tuple[float, int], radio: int, excused: Ints
) -> Ints:
    """The radios in contact with one, but for those whose entry in `excused` is not 0."""
    near = np.empty(len(tiles.radios) + 1, np.int64)
    count = 0
    for index in range(_list_near(tiles, track.places[(step - 1) % STEPS_KEPT, radio], radio, near)):
        if near[index] < len(excused) and excused[near[index]]:
            continue
        if in_contact(track, ranges, step, moment, radio, near[index]):
            near[count] = near[index]
            count += 1
    return near[:count].copy()


@compiled
def contact_ages(
    track: Track, ranges: Ranges, step: int, moment: tuple[float, int], radio: int, others: Ints
) -> list[tuple[float, int]]:
    """For each radio in contact with one: when that began, and the pair's rank."""
    ages = []
    for other in others:
        rank = _pair_rank(track, radio, other)
        latest = step - 1 if moment < (_period_s(track, step)[0], rank) else step
        ages.append((_began_s(track, ranges, latest, radio, other, BEFORE), rank))
    return ages


@compiled
def changes(
    track: Track, ranges: Ranges, tiles: Tiles, step: int, after: tuple[float, int], only: int, marks: Ints
) -> list[tuple[float, int, int, int, bool]]:
    """The contacts that begin or end in the rest of a step, of `only` one radio, or else between any that differ
    in their marks.

    Each is its time, the pair's rank, the two radios by rank, and whether it begins.
    """
    found = [(0.0, 0, 0, 0, False)][:0]  # Numba needs an example of the items
    near, start_s = np.empty(len(tiles.radios) + 1, np.int64), _period_s(track, step)[0]
    before = track.places[(step - 1) % STEPS_KEPT]
    # Tile by tile, the places and the picture stay in the processor's cache.
    for radio in tiles.radios if only == EVERY else np.array([only]):
        if only == EVERY and marks[radio] == 0:
            continue
        for index in range(_list_near(tiles, before[radio], radio, near)):
            partner = near[index]
            if only == EVERY and (marks[partner] == marks[radio] or (marks[partner] != 0 and partner < radio)):
                continue
            one, other = (radio, partner) if track.ranks[radio] < track.ranks[partner] else (partner, radio)
            rank = _pair_rank(track, one, other)
            begins_s, ends_s = _span_s(track, ranges, step, one, other)
            # At the start of a step vehicles come and go, and so does sight.
            if after < (start_s, rank) and (begins_s == BEFORE) != _lasted(track, ranges, step - 1, one, other):
                found.append((start_s, rank, one, other, begins_s == BEFORE))
            if after < (begins_s, rank) and begins_s != NEVER:
                found.append((begins_s, rank, one, other, True))
            if after < (ends_s, rank) and ends_s != NEVER:
                found.append((ends_s, rank, one, other, False))
    return found


@compiled
def look_up(
    track: Track, ranges: Ranges, step: int, table: Floats, time_s: float, senders: Ints, receivers: Ints
) -> Floats:
    """What a table of `Ieee80211p` has for each pair at a time of a step."""
    found = np.empty(len(senders))
    for row in range(len(senders)):
        found[row] = _entry(track, ranges, step, table, time_s, senders[row], receivers[row])
    return found


@compiled
def count_crowds(
    track: Track, ranges: Ranges, step: int, sensing: Floats, senders: Ints, crowds: Floats, row: int, change: int
) -> None:
    """Adds to each sender's crowd the chance that it senses the one in that row, and the reverse. Or takes it away."""
    start_s, end_s = _period_s(track, step)
    middle_s, places = (start_s + end_s) / 2, np.empty(len(senders), np.complex128)
    for index in range(len(senders)):
        places[index] = _place(track, step, senders[index], 0.5)
    for one in range(len(senders)) if row == EVERY else range(row, row + 1):
        for other in range(one if row == EVERY else len(senders)):
            if other != one and _squared(places[one] - places[other]) < sensing.shape[3] ** 2:
                chance = _entry(track, ranges, step, sensing, middle_s, senders[one], senders[other])
                crowds[other] += change * chance
                if _count_rsus(track, senders[one], senders[other]) == 1:  # their powers may differ
                    chance = _entry(track, ranges, step, sensing, middle_s, senders[other], senders[one])
                crowds[one] += change * chance


@compiled
def flood(
    track: Track,
    ranges: Ranges,
    tiles: Tiles,
    step: int,
    held_s: Floats,
    transfer_s: Floats,
    wired_s: Floats,
    destinations: Ints,
) -> None:
    """Lets bundles spread over all contacts of a step, with no wait for a radio.

    `held_s[radio, bundle]` says since when a radio holds a bundle, and is brought up to date.
    `transfer_s[kind, bundle]` is the time on the air, by the number of RSUs in the pair, and last over backhaul.
    `wired_s[rsu, rsu]` says since when backhaul leads from one to the other.
    """
    start_s, end_s = _period_s(track, step)
    radios, bundles = held_s.shape
    # Two radios that held the same bundles all through the step have nothing to give each other.
    holdings, waiting = np.zeros(radios, np.int64), np.zeros(radios, np.bool_)
    has_news = np.zeros(radios, np.bool_)
    for radio in range(radios):
        for bundle in range(bundles):
            if held_s[radio, bundle] != NEVER:
                holdings[radio] = hash((holdings[radio], bundle))
                has_news[radio] |= held_s[radio, bundle] >= start_s
                waiting[radio] = True
    near = np.empty(len(tiles.radios) + track.rsus + 1, np.int64)
    before = track.places[(step - 1) % STEPS_KEPT]
    while waiting.any():
        senders: Any = np.flatnonzero(waiting)
        waiting[:] = False
        for sender in senders:
            count = _list_near(tiles, before[sender], sender, near)
            for rsu in range(1, track.rsus + 1 if sender <= track.rsus else 0):
                if wired_s[sender, rsu] != NEVER:
                    near[count] = rsu
                    count += 1
            for index in range(count):
                receiver = near[index]
                if holdings[receiver] == holdings[sender] and not (has_news[sender] or has_news[receiver]):
                    continue
                kind, wired_since_s = _count_rsus(track, sender, receiver), NEVER
                if kind == 2 and wired_s[sender, receiver] != NEVER:
                    kind, wired_since_s = 3, wired_s[sender, receiver]
                since_s, until_s, known = wired_since_s, end_s, kind == 3
                for bundle in range(bundles):
                    best_s = min(held_s[receiver, bundle], held_s[destinations[bundle], bundle])
                    done_s = max(start_s, held_s[sender, bundle] + transfer_s[kind, bundle])
                    if done_s >= best_s or done_s > end_s:
                        continue
                    if not known:  # only now is it worth looking
                        since_s = _began_s(track, ranges, step, sender, receiver, start_s - transfer_s[kind].max())
                        if since_s != NEVER:
                            until_s = min(end_s, _span_s(track, ranges, step, sender, receiver)[1])
                        known = True
                    done_s = max(done_s, since_s + transfer_s[kind, bundle])
                    if done_s < best_s and done_s <= until_s:
                        held_s[receiver, bundle] = done_s
                        waiting[receiver] = has_news[receiver] = True
