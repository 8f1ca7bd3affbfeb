from sumo_v2x.calibration.counts.rates import CountedRates as CountCensus

__all__ = ["CountCensus"]
