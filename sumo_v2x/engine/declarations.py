"""Every setting, declared once. The flags, the typed keywords, the manual's page and the lists of names follow from it.

After a change here, run tools/derive_settings.py. This module imports nothing heavy, since `--help` reads it.
"""

import contextlib
import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.base.files.text import normal_key

DEFAULT_DURATION_S = 3600.0
DEFAULT_WARMUP_S = 300.0
MAX_DURATION_S = 31 * 86400.0
MIN_SIZE_MB, MAX_SIZE_MB = 1e-6, 1e7


class Group(Enum):
    """What a setting decides. The value is its heading in docs/reference/settings.md."""

    TRAFFIC = "Traffic"  # every vehicle's path: the points of a sweep that agree in these share one SUMO
    DEPLOYMENT = "Deployment"  # RSUs, equipped vehicles and ends: all that `deploy` reads, besides the traffic
    BUNDLES = "Bundles"
    ROUTING = "Routing"
    RADIO = "Radio"
    FOLDER = "Output"
    WINDOW = "sumo-gui"


TRAFFIC, DEPLOYMENT, BUNDLES, ROUTING, RADIO, FOLDER, WINDOW = Group


@dataclass(frozen=True)
class About:
    group: Group
    verbs: list[str]
    unit: str
    meaning: str
    usually: str


def declare(default: Any, group: Group, verbs: str, unit: str, meaning: str, usually: str = "", **limits: Any) -> Any:
    """One setting, as a field of the model.

    `verbs` are those of run, calibrate, attach and plan that take it. `unit` is what follows its flag: FILE or DIR
    marks a path, TOML a setting with no flag, and a switch or a choice has none. The first sentence of `meaning` is the
    flag's help. `usually` describes a default that depends on the run. `limits` are pydantic's ge, gt, le and lt.
    """
    field = Field(default, **limits)
    field.metadata.append(About(group, verbs.split(), unit, meaning, usually))
    return field


def fold_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    """Keys as people type them, such as `Decode-Error`, in the model's spelling."""
    folded: dict[str, Any] = {}
    for key, value in given.items():
        name = normal_key(str(key))
        if name in folded:
            raise InputError(f"The setting {name!r} is given twice. Keep one.")
        folded[name] = value
    return folded


def as_word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def as_items(value: Any) -> Any:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return value if isinstance(value, list | tuple) or value is None else [value]


def _as_text(value: Any) -> Any:
    """Ids and paths are text, also where a TOML file gives the junction 7 as a number."""
    return str(value) if type(value) is int or isinstance(value, os.PathLike) else value


def _as_shell_words(value: Any) -> Any:
    """Splits as a shell does. But backslashes stay, as in a Windows path, unless each is before a space or a quote."""
    if not isinstance(value, str):
        return value
    words = shlex.shlex(value, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if re.search(r"""\\(?![ "'])""", value):
        words.escape = ""
    return list(words)


def _as_fading(value: Any) -> Any:
    with contextlib.suppress(TypeError, ValueError):
        if as_word(value) == "none" or 0.5 <= float(value) <= 100:
            return as_word(value)
    raise InputError(f"fading is {value!r}, but should be Nakagami's m, from 0.5 to 100, or none.")


Word = BeforeValidator(as_word)
Items = BeforeValidator(as_items)
ShellWords = BeforeValidator(_as_shell_words)
Text = Annotated[str, BeforeValidator(_as_text), Field(min_length=1)]
Gbps = Annotated[float, Field(ge=1e-6, le=1e6)]
Interval = Annotated[float, Field(ge=0.001)]
Range = Annotated[float, Field(ge=1, le=10_000)]
Fading = Annotated[float | Literal["none"], BeforeValidator(_as_fading)]
Size = Annotated[float, Field(ge=MIN_SIZE_MB, le=MAX_SIZE_MB)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        given, fields = fold_keys(given), cls.model_fields
        for name, value in given.items():
            if name not in fields:
                raise InputError(f"Unknown setting {name!r}. {suggest(name, fields)}")
            if isinstance(value, bool) and fields[name].annotation is not bool:
                raise InputError(f"{name} cannot be {str(value).lower()}. Give it a value, or leave it out.")
        return given


class Stream(_Strict):
    """Bundles from one end to another: an item of `flows`. Without an interval or size it takes the run's."""

    source: Text
    destination: Text
    interval: Interval | None = None
    size: Size | None = None


# fmt: off
class Declared(_Strict):
    """The settings, in the order of summary.json. `Settings` adds the checks that need more than one of them."""

    scenario: Text = declare("paper", TRAFFIC, "run calibrate", "NAME|FILE",
        "A [built-in scenario](scenarios.md) (`paper`, `off-peak`, `in-between`, `rush-hour`, `shifting`), a SUMO "
        "configuration file, or a [recording](recordings.md)")
    duration: float | None = declare(None, TRAFFIC, "run calibrate attach", "S",
        "Simulated time from the scenario's begin, warm-up included. A configuration's demand stays as it is",
        usually=f"the scenario's, or {DEFAULT_DURATION_S:g}", gt=0, le=MAX_DURATION_S)
    warmup: float | None = declare(None, DEPLOYMENT, "run calibrate attach", "S",
        "Time in which traffic is observed and no bundle is made",
        usually=f"{DEFAULT_WARMUP_S:g}; 0 with `rates` or counts", ge=0)
    seed: int = declare(1, TRAFFIC, "run calibrate attach", "N",
        "Seeds the demand, SUMO, the equipped share and the radio", usually="1, or a recording's own", ge=0, lt=2**31)
    sumo_args: Annotated[tuple[Annotated[str, BeforeValidator(_as_text)], ...], ShellWords] = declare(
        (), TRAFFIC, "run calibrate", "TOML", "Options for SUMO. On the command line they follow `--`")
    backend: Annotated[Literal["libsumo", "traci"], Word] = declare("libsumo", TRAFFIC, "run calibrate", "",
        "`libsumo` runs SUMO in this process, `traci` behind a socket. SUMO opens that port on all interfaces")

    rsus: Text | tuple[Text, ...] | None = declare(
        None, DEPLOYMENT, "run calibrate attach plan", "ID,ID,…|FILE|auto:N|none",
        "Junction ids, a CSV or POI file, or `auto:N`, alone or after either. `none` is for vehicles alone",
        usually="all nine on the grids, else `auto:9`")
    cell_radius: float = declare(125.0, DEPLOYMENT, "run calibrate attach", "M",
        "How far an RSU's cell reaches along each road", ge=10, le=2000)
    backhaul: Text | tuple[tuple[Text, Text], ...] = declare("none", DEPLOYMENT, "run attach plan", "none|all|FILE",
        "The RSUs that backhaul joins. `all` joins the two of every link. A CSV of `rsu,next_rsu`, or a list of pairs "
        "in TOML, joins any two, both ways")
    buildings: Text | None = declare(None, DEPLOYMENT, "run attach", "FILE|streets|none",
        "What blocks [sight](inputs.md#buildings): a SUMO polygon file, all that is not street, or nothing",
        usually="the scenario's buildings, else `streets`")
    penetration: float = declare(1.0, DEPLOYMENT, "run calibrate attach", "SHARE",
        "Share of the vehicles of `vehicle_classes` that are equipped. λ counts equipped vehicles only", gt=0, le=1)
    vehicle_classes: Annotated[tuple[Text, ...] | None, Items] = declare(
        None, DEPLOYMENT, "run calibrate attach", "CLASS,…|all",
        "SUMO classes that carry data, or `all`. SUMO's old names work too. The default leaves out bicycles, scooters, "
        "rail and ships", usually="motor vehicles")
    rates: Text | None = declare(None, DEPLOYMENT, "run attach", "FILE",
        "A [calibration](../how-to/calibrate.md)'s `rates.csv` to start from. Make it with the same RSUs, cell "
        "radius and penetration")
    memory: float = declare(1800.0, ROUTING, "run attach", "S",
        "How far back the estimates of traffic look at most", ge=60, le=86400)

    source: Text | None = declare(None, DEPLOYMENT, "run attach", "ID",
        "Where bundles start: an RSU, `rsu:any`, `vehicle:ID` or `vehicle:any`",
        usually="`A2` on the grids, else chosen")
    destination: Text | None = declare(None, DEPLOYMENT, "run attach", "ID",
        "Where they end, in the same forms", usually="`C0` on the grids, else chosen")
    flows: Annotated[tuple[Stream, ...], Items] = declare((), DEPLOYMENT, "run attach", "TOML",
        "Several pairs of ends instead, as in `examples/two_flows.toml`: each has `source`, `destination`, and "
        "optionally `interval` and `size`")
    bundles: Text | None = declare(None, DEPLOYMENT, "run attach", "FILE",
        "A [table of bundles](../how-to/send-data.md) instead, with `time_s`, `source`, `destination` and `size_mb`")
    interval: Interval = declare(20.0, BUNDLES, "run attach", "S", "Time between bundles")
    arrivals: Annotated[Literal["regular", "poisson"], Word] = declare("regular", BUNDLES, "run attach", "",
        "`poisson` makes bundles at random times, `interval` apart on average")
    size: Size = declare(100.0, BUNDLES, "run attach plan", "MB", "Size of a bundle")
    fragment: Size | None = declare(None, BUNDLES, "run attach", "MB",
        "Cut larger bundles into fragments of this size, which travel on their own", usually="never")
    ttl: float | None = declare(None, BUNDLES, "run attach", "S", "Age at which a bundle expires", "never", gt=0)
    buffer: Size | None = declare(None, BUNDLES, "run attach", "MB",
        "What a node can hold. A full one drops the copy received longest ago", usually="unlimited")
    deadline: float | None = declare(None, BUNDLES, "run attach", "S",
        "Report the share of bundles that arrive within this time. Unlike `ttl`, it drops nothing", gt=0)

    policy: tuple[Any, ...] = declare(("global", "distributed"), ROUTING, "run attach", "NAME,…",
        "Any of `global`, `distributed`, `joint`, `spr`, `gpsr` and `opportunistic`, `all` for "
        "[those six](../concepts/policies.md); `epidemic`, `spray-and-wait`, `prophet`, `first-contact` and `geopps`, "
        "`baselines` for those five; `epidemic-ack` and `maxprop`; "
        "or [your own](../how-to/own-router.md) as `module:Class`")
    copies: int = declare(6, ROUTING, "run attach", "N",
        "Copies of a bundle that `spray-and-wait` hands out, the source's included", ge=1, le=1_000_000)
    alpha: float = declare(0.5, ROUTING, "run attach plan", "A",
        "Weight of rate against latency, from 0 to 1", ge=0, le=1)
    discovery: float | None = declare(None, ROUTING, "run attach plan", "S",
        "Fixes the discovery time t", usually="optimised", ge=0)
    model: Annotated[Literal["paper", "calibrated"], Word] = declare("calibrated", ROUTING, "run attach plan", "",
        "The model that the optimisers use", usually="`calibrated`; `paper` in `plan`")
    rate_model: Annotated[Literal["min-of-means", "printed", "mean-of-min"], Word] = declare(
        "min-of-means", ROUTING, "run attach plan", "",
        "The [rate](../concepts/closed-forms.md) that `global` optimises")

    radio: Annotated[Literal["80211p"], Word] | None = declare(None, RADIO, "run attach", "",
        "`80211p` is [IEEE 802.11p](../concepts/radio.md#80211p) at 6 Mbit/s, with `interference` and bundles of 1 MB. "
        "With a `range` it is a disc at 5 Mbit/s. As a flag, it overrides a file's radio settings and `size`")
    fading: Fading = declare(3.0, RADIO, "run attach", "M|none",
        "Nakagami's m under `80211p`, from 0.5 to 100, or `none`. The lower it is, the deeper the fading")
    link: Annotated[Literal["mean", "geometric", "range"], Word] = declare("mean", RADIO, "run attach", "",
        "`mean` uses the same rates anywhere in a cell; `geometric` [follows positions](../concepts/radio.md) in it; "
        "`range` joins any two radios within range, anywhere", usually="`mean`; `range` if a range is given")
    range: Annotated[tuple[Range, ...] | None, Items] = declare(None, RADIO, "run attach", "M[,M]",
        "How far a radio reaches, and a second figure for where it has no line of sight", usually="the cell radius")
    rsu_range: Annotated[tuple[Range, ...] | None, Items] = declare(None, RADIO, "run attach", "M[,M]",
        "The same for links that have an RSU at one end or both", usually="`range`")
    interference: bool = declare(False, RADIO, "run attach", "",
        "With the link `range`, a transfer waits while another runs within range of either of its ends. Under "
        "`80211p` without a `range`, senders share the channel instead")
    contacts: bool = declare(False, RADIO, "run attach", "",
        "Write each contact to `contacts.csv`, and measure contact and inter-contact times")
    broadcast: Annotated[Literal["td", "fd", "cd", "sd"], Word] = declare("td", RADIO, "run attach plan", "",
        "The [broadcast scheme](../concepts/radio.md) of the beacons, which sets Δt")
    beams: int = declare(1, RADIO, "run attach plan", "N", "Simultaneous beams, for `fd`, `cd` and `sd`")
    trial: float | None = declare(None, RADIO, "run attach plan", "S",
        "Δt, the time of one discovery trial", usually="the scheme's, 0.02 for `td`", ge=1e-6, le=3600)
    decode_error: float = declare(0.001, RADIO, "run attach plan", "P",
        "ε, the chance that a beacon is lost, and that a reply is", ge=0, le=0.99)
    v2v_rate: Gbps | None = declare(None, RADIO, "run attach plan", "GBPS", "r_V2V, between vehicles", "4.15")
    v2i_rate: Gbps | None = declare(None, RADIO, "run attach plan", "GBPS", "r_V2I, between vehicle and RSU", "5.83")
    cellular_rate: Gbps | None = declare(None, RADIO, "run attach plan", "GBPS", "r_O, RSU to cellular users", "4.37")
    backhaul_rate: Gbps = declare(10.0, RADIO, "run attach plan", "GBPS", "The rate between RSUs")
    budget: dict[str, float] = declare({}, RADIO, "run attach plan", "TOML",
        "A table that changes the [link budget](../concepts/radio.md), from which r_V2V, r_V2I and r_O then follow")

    out: Text | None = declare(None, FOLDER, "run calibrate", "DIR",
        "The [folder for the results](outputs.md). A second job is refused while one is writing there, even with "
        "`force`", usually="a new one under `runs/`")
    force: bool = declare(False, FOLDER, "run calibrate", "", "Replace the results that are already in `out`")
    report: bool = declare(True, FOLDER, "run calibrate", "", "Write the [report](report.md)")
    details: bool = declare(False, FOLDER, "run attach", "",
        "Print every row and remark of the closing table. The files always have them")

    gui: bool = declare(False, WINDOW, "run", "", "Watch the run in [sumo-gui](gui.md)")
    show: Text | None = declare(None, WINDOW, "run", "POLICY", "The policy that sumo-gui draws", usually="the first")
    follow: int | None = declare(None, WINDOW, "run", "BUNDLE", "Keep the view on the bundle of that number", ge=1)
    speed: float = declare(5.0, WINDOW, "run attach", "X", "Simulated seconds a second in sumo-gui", gt=0)
    screenshots: Text | None = declare(None, WINDOW, "run", "DIR", "Save pictures of sumo-gui there")
    gif: Text | None = declare(None, WINDOW, "run", "FILE", "Save an animation of sumo-gui")
# fmt: on


def describe(model: type[BaseModel]) -> dict[str, About]:
    found = {}
    for name, field in model.model_fields.items():
        abouts = [item for item in field.metadata if isinstance(item, About)]
        if not abouts:
            raise TypeError(f"The setting {name} has no group. Give its default with declare().")
        found[name] = abouts[0]
    return found


ABOUT = describe(Declared)
PATHS = tuple(name for name, about in ABOUT.items() if "FILE" in about.unit or "DIR" in about.unit)


def in_groups(*groups: Group) -> tuple[str, ...]:
    return tuple(name for name, about in ABOUT.items() if about.group in groups)


def taken_by(verb: str) -> tuple[str, ...]:
    return tuple(name for name, about in ABOUT.items() if verb in about.verbs)


def flag(name: str) -> str:
    """A setting as a message names it."""
    return name if ABOUT[name].unit == "TOML" else f"--{name.replace('_', '-')}"


def value_type(name: str) -> Any:
    """A setting's type without its limits and without None: `float` for `Gbps | None`."""
    kind = Declared.model_fields[name].annotation
    if get_origin(kind) in (Union, UnionType):
        kind = [choice for choice in get_args(kind) if choice is not type(None)][-1]
    return get_args(kind)[0] if get_origin(kind) is Annotated else kind


def default_text(name: str) -> str:
    """The default as the help and the manual give it, or nothing where there is none."""
    default = Declared.model_fields[name].default
    if ABOUT[name].usually or not default:
        return ABOUT[name].usually
    if isinstance(default, bool):
        return "on"
    return f"{default:g}" if isinstance(default, int | float) else f"`{','.join(as_items(default))}`"
