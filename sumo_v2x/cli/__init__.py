"""The `sumo-v2x` command: flags in, text out. Commands import their work only when run, so that --help is quick."""

import atexit
import gc
import os


def main() -> None:
    # Our arrays are small, and idle BLAS threads would only spin beside SUMO.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Start-up makes many objects and a run little garbage, so the collector's default pace is wasted work.
    gc.set_threshold(100_000, 10, 10)
    atexit.register(gc.freeze)
    from sumo_v2x.cli.app import start

    start()
