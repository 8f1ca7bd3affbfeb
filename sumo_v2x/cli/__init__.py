"""The `sumo-v2x` command: flags in, text out. Commands import their work only when run, so that --help is quick."""

import os


def main() -> None:
    # Our arrays are small, and idle BLAS threads would only spin beside SUMO.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from sumo_v2x.cli.app import start

    start()
