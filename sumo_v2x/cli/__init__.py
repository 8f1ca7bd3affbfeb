"""The `sumo-v2x` command: flags in, text out. Commands import their work only when run, so that --help is quick."""

from sumo_v2x.cli.startup import tune


def main() -> None:
    tune()
    from sumo_v2x.cli.app import start

    start()
