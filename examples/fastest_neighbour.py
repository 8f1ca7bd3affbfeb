"""A router of your own: hand each bundle to the fastest neighbour.

sumo-v2x run paper --link range --policy examples/fastest_neighbour.py:Fastest,epidemic --duration 600
"""

import sumo_v2x


class Fastest(sumo_v2x.Router):
    name = "fastest"

    def choose(self, copy, neighbours):
        fastest = max(neighbours, key=lambda node: node.speed_mps)
        if fastest.speed_mps > copy.node.speed_mps:
            return fastest
        return None


if __name__ == "__main__":
    results = sumo_v2x.run("paper", link="range", policy=[Fastest, "epidemic"], duration=600)
    print(results.bundles.groupby("policy").latency_s.mean())
