"""Adding sites one by one, with swaps. Sites are numbers here, the busiest first."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from sumo_v2x.studies.placement.drives import Passes

MOST_SWAPPED = 8  # of a set's sites, those that would be missed least are tried elsewhere
RIVAL_WITHIN = 1.1  # times the estimate of the best addition

Sites = tuple[int, ...]  # in the order in which they were added; a swap takes the place of the site that goes
Estimate = Callable[[Sites], float]  # by the model; lower is better
Measure = Callable[[list[Sites]], list[tuple[float, float]]]  # by runs; lower is better


def grow(candidates: Sequence[int], estimate: Estimate, measure: Measure, runs: int, rival: Sites) -> Iterator[Sites]:
    """The best set found of one site, of two, and so on. About `runs` sets of each size are run.

    Half are the model's best additions to the last set. The rest are its best swaps in the one that ran best.
    The first sites of `rival` are run too where the model gives them a chance, and always at the last size.
    """
    cached = cache(lambda sites: estimate(tuple(sorted(sites))))
    results: dict[frozenset[int], tuple[float, float]] = {}

    def rated(sites: Sites) -> float:
        return cached(frozenset(sites))

    def likeliest(sets: list[Sites], count: int) -> list[Sites]:
        return sorted((sites for sites in sets if frozenset(sites) not in results), key=rated)[:count]

    def best_of(sets: list[Sites]) -> Sites:
        new = {frozenset(sites): sites for sites in sets if frozenset(sites) not in results}
        results.update(zip(new, measure(list(new.values())), strict=True))
        return min(sets, key=lambda sites: results[frozenset(sites)])

    def swaps(sites: Sites) -> list[Sites]:
        places = sorted(range(len(sites)), key=lambda place: rated(sites[:place] + sites[place + 1 :]))
        others = [site for site in candidates if site not in sites]
        return [(*sites[:place], site, *sites[place + 1 :]) for place in places[:MOST_SWAPPED] for site in others]

    best: Sites = ()
    for size in range(1, len(rival) + 1):
        additions = [(*best, site) for site in candidates if site not in best]
        sets = likeliest(additions, (runs + 1) // 2)
        if size == len(rival) or rated(rival[:size]) <= RIVAL_WITHIN * rated(sets[0]):
            sets.append(rival[:size])
        best = best_of(sets)
        left = runs // 2
        while left:
            count = min(left, max(2, runs // 4))
            best = best_of([best, *likeliest(swaps(best), count)])
            left -= count
        yield best


def greedy_coverage(passes: Passes, fixed: Sequence[int], candidates: Sequence[int], count: int) -> Sites:
    """The field's usual baseline: each site in turn is the one that most vehicles pass that have met no RSU yet."""
    vehicles = {site: set(passes.drive[passes.site == site].tolist()) for site in (*fixed, *candidates)}
    covered = set().union(*(vehicles[site] for site in fixed))
    chosen: Sites = ()
    for _ in range(min(count, len(candidates))):
        best = max((site for site in candidates if site not in chosen), key=lambda site: len(vehicles[site] - covered))
        covered |= vehicles[best]
        chosen += (best,)
    return chosen
