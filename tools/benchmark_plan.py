"""Times one corner-to-corner plan on a 20×20 table, and the search against listing every route of a 5×5 one.

python -m tools.benchmark_plan
"""

import time
from collections.abc import Callable
from functools import partial

import sumo_v2x
from sumo_v2x.routing.planners.built_in import POLICIES
from tests.support.brute_force import BruteForce, corners, random_table

ALPHAS, SEEDS = (0, 0.25, 0.5, 0.75, 1), range(3)


def cpu_s(work: Callable[[], object]) -> float:
    start_s = time.process_time()
    work()
    return time.process_time() - start_s


def listed(policy: str) -> float:
    return float(getattr(BruteForce(random_table(5, 0), *corners(5), 0.5), f"best_{policy}")())


def main() -> None:
    print("| Policy | 20×20, slowest, s | 5×5, s | 5×5 by listing 8,512 routes, s | Speed-up |\n|---|--:|--:|--:|--:|")
    for policy in POLICIES:
        small = partial(sumo_v2x.plan, random_table(5, 0), *corners(5), policy=policy)
        score = small().score  # and imports what the policy needs
        large_s = max(
            cpu_s(partial(sumo_v2x.plan, random_table(20, seed), *corners(20), policy=policy, alpha=alpha))
            for seed in SEEDS
            for alpha in ALPHAS
        )
        row = f"| `{policy}` | {large_s:.2f} | {(small_s := cpu_s(small)):.3f} |"
        if hasattr(BruteForce, f"best_{policy}"):
            start_s = time.process_time()
            assert abs(listed(policy) - score) < 0.001
            listing_s = time.process_time() - start_s
            print(f"{row} {listing_s:.2f} | {listing_s / small_s:.0f}× |")
        else:
            print(f"{row} | |")


if __name__ == "__main__":
    main()
