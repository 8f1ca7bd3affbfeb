"""The lowest latency that the radio allowed each bundle of a run."""

from sumo_v2x.engine.controller import Controller


def oracle_latencies_s(controller: Controller) -> dict[int, float]:
    return controller.oracle.latencies_s()
