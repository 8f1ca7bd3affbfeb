from sumo_v2x.traffic.sumo.pilot import own_duration_s  # OLD

__all__ = ["own_duration_s"]
