"""Made-up GPS tracks in the town of `osm.py`."""

import numpy as np
import pandas as pd

from tests.support.osm import BLOCK_DEGREES


def write_fleet(path):
    """For 20 minutes a van sets off every 10 s, four blocks east and four north, with 5 m of noise."""
    lot = np.random.default_rng(1)
    van = np.repeat(np.arange(120), 40)
    driven_s = np.tile(np.arange(0, 200, 5), 120) + lot.uniform(0, 5, 120)[van]
    blocks = np.column_stack([np.minimum(driven_s / 25, 4), np.maximum(1, driven_s / 25 - 3)])
    lon, lat = ((9, 50) + lot.normal(blocks, 5 / 250) * BLOCK_DEGREES).round(6).T
    time = pd.Timestamp("2024-06-03 08:00") + pd.to_timedelta(10 * van + driven_s.round(1), "s")
    pd.DataFrame({"id": van, "time": time, "lon": lon, "lat": lat}).to_csv(path, index=False)
