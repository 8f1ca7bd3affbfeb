"""The one radio that a run's settings come to: its reach, its rate and its access to the medium."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from sumo_v2x.base.errors import InputError
from sumo_v2x.engine.declarations import Declared, flag
from sumo_v2x.model.parameters import RadioParameters, RangesByRsus
from sumo_v2x.model.radio import ieee80211p
from sumo_v2x.model.radio.broadcast import Scheme, discovery
from sumo_v2x.model.radio.budget import LinkBudget, MeanRates, mean_rates
from sumo_v2x.model.radio.ieee80211p import Ieee80211p

LINK_RATES = ("v2v_rate", "v2i_rate")


@dataclass(frozen=True)
class Cells:
    """Two radios can talk while both are in one cell."""


@dataclass(frozen=True)
class Disc:
    """Two radios can talk anywhere, while they are within range."""

    by_rsus_m: RangesByRsus

    @property
    def useful_m(self) -> RangesByRsus:
        """Up to where links are good."""
        return self.by_rsus_m

    @property
    def needs_sight(self) -> bool:
        return any(in_sight_m != out_of_sight_m for in_sight_m, out_of_sight_m in self.by_rsus_m)


@dataclass(frozen=True)
class Beacons(Disc):
    """They can talk as far as a link carries anything, once they have heard each other's beacon."""

    model: Ieee80211p

    @property
    def useful_m(self) -> RangesByRsus:
        return self.model.ranges_m(share=0.5)


@dataclass(frozen=True)
class ConstantRate:
    """Each kind of link has the one rate of `Radio.parameters`."""


@dataclass(frozen=True)
class RateByDistance:
    """The rate follows distance, sight and blockage. `Radio.parameters` has its means, for planning."""

    budget: LinkBudget


@dataclass(frozen=True)
class FadingRate:
    """802.11p's goodput follows distance, sight and fading. `Radio.parameters` has the full rates."""

    model: Ieee80211p


@dataclass(frozen=True)
class OneAtATime:
    """A radio takes part in one transfer at a time, and other radios do not disturb it."""


@dataclass(frozen=True)
class Lock:
    """A transfer also waits while another runs within range of either of its ends."""


@dataclass(frozen=True)
class SharedChannel:
    """Senders that sense each other share the time on the air."""


Reach = Cells | Disc
Rate = ConstantRate | RateByDistance | FadingRate
Access = OneAtATime | Lock | SharedChannel


@dataclass(frozen=True)
class Radio:
    reach: Reach  # who could talk
    rate: Rate  # how fast two radios go when alone
    access: Access  # what transfers do to each other
    parameters: RadioParameters  # the mean rates, and the constants of discovery

    @property
    def fastest(self) -> RadioParameters:
        """The rates that no transfer exceeds. The oracle assumes them, to stay a bound."""
        if not isinstance(self.rate, RateByDistance):
            return self.parameters
        top_gbps = self.rate.budget.rate_gbps(snr_db=math.inf)
        return replace(self.parameters, v2v_gbps=top_gbps, v2i_gbps=top_gbps)


def resolve(settings: Declared) -> Radio:
    """The settings have had their preset filled in. It does not refuse a clash, since a stored run must still open."""
    budget = LinkBudget(**settings.budget)  # type: ignore[arg-type]
    means = _mean_rates(budget) if settings.budget else RadioParameters()
    v2v_gbps, v2i_gbps = means.v2v_gbps, means.v2i_gbps
    reach: Reach = Cells()
    rate: Rate = RateByDistance(budget) if settings.link == "geometric" else ConstantRate()
    access: Access = Lock() if settings.interference else OneAtATime()
    if settings.radio and settings.link == "range" and not settings.range:
        nakagami_m = math.inf if settings.fading == "none" else settings.fading
        model = Ieee80211p(replace(budget, **ieee80211p.BUDGET | settings.budget), nakagami_m)  # type: ignore[arg-type]
        reach, rate = Beacons(model.ranges_m(ieee80211p.STALLED), model), FadingRate(model)
        access = SharedChannel() if settings.interference else OneAtATime()
        v2v_gbps = v2i_gbps = ieee80211p.FULL_GBPS
    elif settings.link == "range":
        ranges_m = settings.range or (settings.cell_radius,)
        of_rsus_m = settings.rsu_range or ranges_m
        reach = Disc(tuple((pair_m[0], pair_m[-1]) for pair_m in (ranges_m, of_rsus_m, of_rsus_m)))
    return Radio(
        reach,
        rate,
        access,
        parameters=RadioParameters(
            decode_error=settings.decode_error,
            trial_s=settings.trial or discovery(Scheme(settings.broadcast), settings.beams).trial_s,
            v2v_gbps=settings.v2v_rate or v2v_gbps,
            v2i_gbps=settings.v2i_rate or v2i_gbps,
            cellular_gbps=settings.cellular_rate or means.cellular_gbps,
            backhaul_gbps=settings.backhaul_rate,
            size_mb=min(settings.size, settings.fragment or math.inf),
        ),
    )


@lru_cache
def _mean_rates(budget: LinkBudget) -> MeanRates:
    """A rate that the budget does not touch keeps its usual, rounded value. Else less power could raise it."""
    usual = RadioParameters()
    rounded = MeanRates(usual.v2v_gbps, usual.v2i_gbps, usual.cellular_gbps)
    if budget == LinkBudget():
        return rounded
    rates = zip(mean_rates(budget), mean_rates(LinkBudget()), rounded, strict=True)
    return MeanRates(*(kept if gbps == usual_gbps else gbps for gbps, usual_gbps, kept in rates))


def check_radio(settings: Declared) -> None:
    """Refuses, before any traffic runs, a radio that could not be run as it would be reported."""
    if settings.link == "geometric" and settings.radio:
        raise InputError(
            f"--radio {settings.radio} and --link geometric are two different radios: the second takes its rates "
            "from the millimetre-wave link budget. Leave out one."
        )
    for name in LINK_RATES:
        if settings.link == "geometric" and getattr(settings, name):
            raise InputError(
                f"{flag(name)} fixes a rate that --link geometric takes from the distance. "
                "Leave out one, and change a geometric link's rates in [budget]."
            )
    if settings.rsu_range and settings.radio and not settings.range:
        raise InputError(
            f"--rsu-range is for a disc, and --radio {settings.radio} takes its reach from the link budget. "
            "Add --range for a disc, or give RSUs more power or height in [budget]."
        )
    resolve(settings)  # a link budget can still fail here
