import pandas as pd
import pytest

from sumo_v2x.delivery.forwarding import Listener


class TransferLog(Listener):
    """Every transfer of one router that got under way."""

    def __init__(self, router):
        self.transfers = []
        router.forwarding.listeners.append(self)

    def on_transfer(self, transfer):
        if transfer.start_s is not None:
            self.transfers.append(transfer)


def check_books(results):
    """Every bundle is accounted for, and its hops join up in time and place."""
    for policy, figures in results.summary["policies"].items():
        statuses = results.bundles.status[results.bundles.policy == policy]
        counts = [figures[status] for status in ("delivered", "lost", "expired", "in_flight")]
        assert counts == [(statuses == status).sum() for status in ("delivered", "lost", "expired", "in_flight")]
        assert figures["created"] == sum(counts) == len(statuses)
    hops_of = {}
    for hop in results.hops.itertuples():
        hops_of.setdefault((hop.policy, hop.bundle), []).append(hop)
    for bundle in results.bundles.itertuples():
        hops = hops_of.get((bundle.policy, bundle.bundle), [])
        assert bundle.route.split() == [bundle.source, *(hop.next_rsu for hop in hops)]
        assert pd.isna(bundle.reason) == (bundle.status == "delivered")
        place, time_s = bundle.source, bundle.pickup_s
        for before, hop in zip([None, *hops], hops, strict=False):
            assert (hop.rsu, hop.start_s) == (place, time_s) and hop.end_s >= hop.start_s >= bundle.created_s
            assert before is None or str(hop.courier) == str(before.carrier)
            assert hop.rate_gbps >= 0 and hop.lag_s + hop.stored_s <= hop.end_s - hop.start_s + 1e-6
            place, time_s = hop.next_rsu, hop.end_s
        if bundle.status == "delivered":
            assert place == bundle.destination and bundle.delivered_s >= time_s
            assert bundle.transit_s == pytest.approx(time_s - bundle.pickup_s, abs=1e-5)
            assert bundle.rate_gbps == min(hop.rate_gbps for hop in hops)
            assert bundle.latency_s >= bundle.oracle_latency_s - 1e-6
