"""Flags that several commands share. None means "not given", so the settings model alone holds the defaults."""

import difflib
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from sumo_v2x.base.errors import InputError

SUMO_ARGUMENTS = "sumo_args"


class PassesOnToSumo(TyperCommand):
    """A command for which an unknown flag may well be one of SUMO's."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            if not hasattr(error, "possibilities"):  # NoSuchOption, whose module depends on typer's release
                raise
            flag = vars(error)["option_name"]
            ours = [name[2:] for parameter in self.params for name in parameter.opts if name.startswith("--")]
            near = difflib.get_close_matches(flag.lstrip("-"), ours, 1, 0.7)
            hint = f"Did you mean --{near[0]}?" if near else "See --help."
            raise InputError(f"Unknown flag {flag}. {hint} SUMO's own options go after --.") from None


def option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


def switch(names: str, help: str) -> Any:
    return typer.Option(names, help=help, show_default=False)


def given(context: typer.Context, *without: str) -> dict[str, Any]:
    """The flags that the user gave, with what follows `--` as SUMO's arguments."""
    flags = {
        name: value for name, value in context.params.items() if value not in (None, (), []) and name not in without
    }
    return flags | ({SUMO_ARGUMENTS: passed} if (passed := context.obj[SUMO_ARGUMENTS]) else {})


Scenario = Annotated[
    str | None,
    typer.Argument(
        metavar="[SCENARIO]",
        help="paper (default), off-peak, in-between, rush-hour, shifting, or a SUMO configuration file.",
        show_default=False,
    ),
]
Out = Annotated[str | None, option("DIR", "Folder for the results. Default: a new one under runs/.")]
Force = Annotated[bool | None, switch("--force", "Replace the results already in --out.")]
Report = Annotated[bool | None, switch("--report/--no-report", "Write report.html (default).")]
Config = Annotated[str | None, option("FILE", "Settings in TOML. Flags override them.")]
Duration = Annotated[float | None, option("S", "Simulated time, warm-up included. Default: the scenario's, or 3600.")]
Warmup = Annotated[float | None, option("S", "Time in which traffic is only observed. Default: 300.")]
Seed = Annotated[int | None, option("N", "Seed of the demand, of SUMO and of the radio. Default: 1.")]
Backend = Annotated[str | None, option("libsumo|traci", "SUMO in this process (default), or over a socket.")]
Rsus = Annotated[str | None, option("ID,ID,…|FILE|auto:N", "Junction ids, a CSV or POI file, or auto:9 (default).")]
Penetration = Annotated[float | None, option("SHARE", "Share of vehicles that are equipped. Default: 1.")]
VehicleClasses = Annotated[str | None, option("CLASS,…|all", "SUMO classes that carry data. Default: motor vehicles.")]

Alpha = Annotated[float | None, option("A", "Weight of rate against latency, from 0 to 1. Default: 0.5.")]
Discovery = Annotated[float | None, option("S", "Fix the discovery time t instead of optimising it.")]
RateModel = Annotated[str | None, option("NAME", "global's rate: min-of-means (default), printed or mean-of-min.")]
Backhaul = Annotated[str | None, option("none|all|FILE", "RSUs joined by backhaul. Default: none.")]
Size = Annotated[float | None, option("MB", "Size of a bundle. Default: 100.")]
Broadcast = Annotated[str | None, option("td|fd|cd|sd", "Broadcast scheme of the beacons. Default: td.")]
Beams = Annotated[int | None, option("M", "Simultaneous beams, for fd, cd and sd. Default: 1.")]
Trial = Annotated[float | None, option("S", "Time of one discovery trial. Default: the scheme's, 0.02 for td.")]
DecodeError = Annotated[float | None, option("P", "Chance that a beacon, or a reply, is lost. Default: 0.001.")]
V2vRate = Annotated[float | None, option("GBPS", "Vehicle to vehicle. Default: 4.15.")]
V2iRate = Annotated[float | None, option("GBPS", "Between vehicle and RSU. Default: 5.83.")]
CellularRate = Annotated[float | None, option("GBPS", "RSU to its cellular users. Default: 4.37.")]
BackhaulRate = Annotated[float | None, option("GBPS", "RSU to RSU. Default: 10.")]
