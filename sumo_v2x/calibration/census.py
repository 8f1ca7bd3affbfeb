from sumo_v2x.calibration.rates import MeasuredRates as Census
from sumo_v2x.calibration.rates import RateBin, RateRecord

__all__ = ["Census", "RateBin", "RateRecord"]
