"""The model written again from its definition, and optimisers that list every route."""

import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd

R_V2V, R_V2I, R_O = 4.15, 5.83, 4.37


def random_table(size, seed, uneven=False):
    draw = np.random.default_rng(seed)
    names = {(x, y): f"{chr(65 + x)}{y}" for x in range(size) for y in range(size)}
    table = pd.DataFrame(
        [(names[a], names[b]) for a, b in nx.grid_2d_graph(size, size).to_directed().edges], columns=["rsu", "next_rsu"]
    )
    table["rate_per_s"] = draw.uniform(0.03 if uneven else 0.05, 0.3, len(table)).round(4)
    table["dwell_s"] = draw.uniform(12, 45, len(table)).round(2) if uneven else 20.0
    table["gap_s"] = draw.uniform(0, 20, len(table)).round(2) if uneven else 0.0
    table["exits"] = draw.integers(1, 4, len(table)) if uneven else 3
    return table


def corners(size):
    return f"A{size - 1}", f"{chr(64 + size)}0"


def hop(rate, dwell, gap, exits, t, trial=0.02, error=0.001):
    t = np.minimum(t, dwell)
    p, beta, theta = 1 / exits, np.exp(-rate * t), (1 - (1 - error) ** 2) ** np.floor(t / trial + 1e-9)
    z = beta + theta - beta * theta
    success = (R_V2V * max(0, dwell - 1 / rate) + R_O * (dwell - t)) / dwell
    failure = (R_V2I * (dwell - t) + R_O * t) / (2 * dwell + 1 / rate)
    return dwell + gap + (1 - p) * z * (dwell + 1 / rate), p * R_O + (1 - p) * ((1 - z) * success + z * failure)


def scorer(alpha, latency, rate):
    """`latency` and `rate` have one row a route and one column a discovery time, the first of which is 0."""
    best, best_gbps = latency.min(), rate.max()
    span = max(latency[:, 0].min() - best, 0.1 * best)
    return lambda seconds, gbps: alpha * gbps / best_gbps - (1 - alpha) * (seconds - best) / span


class BruteForce:
    def __init__(self, table, source, destination, alpha, **radio):
        self.alpha, self.radio = alpha, radio
        self.links = {(row[0], row[1]): row[2:] for row in table.itertuples(index=False)}
        self.times = np.arange(math.ceil(table.dwell_s.max() * 100) + 1) / 100
        self.curves = {link: hop(*values, self.times, **radio) for link, values in self.links.items()}
        self.routes = [
            list(pairwise(p)) for p in nx.all_simple_paths(nx.DiGraph(list(self.links)), source, destination)
        ]
        self.latency = np.array([sum(self.curves[link][0] for link in route) for route in self.routes])
        self.rate = np.array([np.min([self.curves[link][1] for link in route], axis=0) for route in self.routes])
        self.score = scorer(alpha, self.latency, self.rate)

    def _best(self, cost):
        return max(self.score(sum(cost[k][0] for k in route), min(cost[k][1] for k in route)) for route in self.routes)

    def best_global(self):
        return self.score(self.latency, self.rate).max()

    def best_distributed(self):
        def own(latency, rate):
            scores = scorer(self.alpha, latency[None], rate[None])(latency, rate)
            best = np.lexsort((latency, -scores.round(12)))[0]
            return latency[best], rate[best]

        return self._best({link: own(*curve) for link, curve in self.curves.items()})

    def latencies_keeping(self, floors):
        """For each floor on the rate, the lowest latency of any route and any discovery times."""
        least = {
            link: np.where(rate >= floors[:, None], latency, np.inf).min(axis=1)
            for link, (latency, rate) in self.curves.items()
        }
        return np.min([sum(least[link] for link in route) for route in self.routes], axis=0)

    def best_joint(self):
        floors = np.arange(1.5, 6.5, 0.004)
        latency = self.latencies_keeping(floors)
        return self.score(latency[latency < np.inf], floors[latency < np.inf]).max()

    def evaluate(self, plan):
        costs = [
            hop(*self.links[link], t, **self.radio)
            for link, t in zip(pairwise(plan.route), plan.discovery_s, strict=True)
        ]
        latency, rate = sum(cost[0] for cost in costs), min(cost[1] for cost in costs)
        return latency, rate, self.score(latency, rate)
