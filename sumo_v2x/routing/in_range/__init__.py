"""The parts of `opportunistic` under `--link range`. Most load Numba, so a run in cells must not import them."""
