"""The one settings model behind the flags, the TOML file and the Python API."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator, model_validator

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.base.files.text import normal_key
from sumo_v2x.base.files.toml import read_toml
from sumo_v2x.model.parameters import RadioParameters
from sumo_v2x.model.radio import broadcast as broadcasting
from sumo_v2x.model.radio.budget import LinkBudget, mean_rates
from sumo_v2x.routing.planners.costs import Goal
from sumo_v2x.routing.registry import BUILT_IN

DEFAULT_DURATION_S = 3600.0
DEFAULT_WARMUP_S = 300.0
MAX_DURATION_S = 31 * 86400.0
MAX_FLOWS = 1000
_FILE_SETTINGS = ("scenario", "rsus", "backhaul", "rates", "out", "screenshots", "gif")


def _text(value: Any) -> Any:
    """Ids and paths are text, also where a TOML file gives the junction 7 as a number."""
    return str(value) if type(value) is int or isinstance(value, os.PathLike) else value


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _words(value: Any) -> Any:
    return shlex.split(value) if isinstance(value, str) else value


def _items(value: Any) -> Any:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return value if isinstance(value, list | tuple) or value is None else [value]


Text = Annotated[str, BeforeValidator(_text), Field(min_length=1)]
Word = BeforeValidator(_word)
Gbps = Annotated[float, Field(ge=1e-6, le=1e6)]
Interval = Annotated[float, Field(ge=0.001)]
Size = Annotated[float, Field(ge=1e-6, le=1e7)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        for name, value in (folded := fold_keys(given)).items():
            if name not in cls.model_fields:
                raise InputError(f"Unknown setting {name!r}. {suggest(name, cls.model_fields)}")
            if isinstance(value, bool) and cls.model_fields[name].annotation is not bool:
                raise InputError(f"{name} cannot be {str(value).lower()}. Give it a value, or leave it out.")
        return folded


class Flow(_Strict):
    """A stream of bundles. Without an interval or size of its own it takes the run's."""

    source: Text
    destination: Text
    interval: Interval | None = None
    size: Size | None = None


class Settings(_Strict):
    """docs/settings.md gives each one's meaning and unit."""

    scenario: Text = "paper"
    duration: Annotated[float, Field(gt=0, le=MAX_DURATION_S)] | None = None
    warmup: Annotated[float, Field(ge=0)] | None = None
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 1
    sumo_args: Annotated[tuple[Annotated[str, BeforeValidator(_text)], ...], BeforeValidator(_words)] = ()
    backend: Annotated[Literal["libsumo", "traci"], Word] = "libsumo"

    rsus: Text | tuple[Text, ...] | None = None
    backhaul: Text | tuple[tuple[Text, Text], ...] = "none"
    penetration: Annotated[float, Field(gt=0, le=1)] = 1.0
    vehicle_classes: Annotated[tuple[Text, ...] | None, BeforeValidator(_items)] = None
    rates: Text | None = None
    memory: Annotated[float, Field(ge=60, le=86400)] = 1800.0

    source: Text | None = None
    destination: Text | None = None
    flows: Annotated[tuple[Flow, ...], BeforeValidator(_items)] = ()
    interval: Interval = 20.0
    size: Size = 100.0
    ttl: Annotated[float, Field(gt=0)] | None = None
    deadline: Annotated[float, Field(gt=0)] | None = None

    policy: tuple[Any, ...] = ("global", "distributed")
    alpha: Annotated[float, Field(ge=0, le=1)] = 0.5
    discovery: Annotated[float, Field(ge=0)] | None = None
    model: Annotated[Literal["paper", "calibrated"], Word] = "calibrated"
    rate_model: Annotated[Literal["min-of-means", "printed", "mean-of-min"], Word] = "min-of-means"

    link: Annotated[Literal["mean", "geometric"], Word] = "mean"
    broadcast: Annotated[Literal["td", "fd", "cd", "sd"], Word] = "td"
    beams: int = 1
    trial: Annotated[float, Field(ge=1e-6, le=3600)] | None = None
    decode_error: Annotated[float, Field(ge=0, le=0.99)] = RadioParameters.decode_error
    v2v_rate: Gbps | None = None
    v2i_rate: Gbps | None = None
    cellular_rate: Gbps | None = None
    backhaul_rate: Gbps = RadioParameters.backhaul_gbps
    budget: dict[str, float] = Field(default_factory=dict)

    out: Text | None = None
    force: bool = False
    report: bool = True

    gui: bool = False
    show: Text | None = None
    follow: Annotated[int, Field(ge=1)] | None = None
    speed: Annotated[float, Field(gt=0)] = 5.0
    screenshots: Text | None = None
    gif: Text | None = None

    @field_validator("policy", mode="before")
    @classmethod
    def _expand_policies(cls, given: Any) -> Any:
        named = [_word(item) if _word(item) in (*BUILT_IN, "all") else item for item in _items(given)]
        if not named:
            raise InputError(f"Name at least one policy: {', '.join(BUILT_IN)} or all.")
        return tuple(dict.fromkeys(name for item in named for name in (BUILT_IN if item == "all" else (item,))))

    @field_validator("backhaul", mode="before")
    @classmethod
    def _fold_backhaul(cls, given: Any) -> Any:
        return _word(given) if _word(given) in ("none", "all") else given

    @field_validator("budget", mode="before")
    @classmethod
    def _check_budget(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            for name in (given := fold_keys(given)):
                if name not in LinkBudget.__dataclass_fields__:
                    raise InputError(f"Unknown budget entry {name!r}. {suggest(name, LinkBudget.__dataclass_fields__)}")
        return given

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.flows and (self.source or self.destination):
            raise InputError("Give either flows, or a source and a destination, not both.")
        if len(self.flows) > MAX_FLOWS:
            raise InputError(f"There are {len(self.flows)} flows. Give at most {MAX_FLOWS}.")
        if self.rate_model != "min-of-means" and self.backhaul != "none":
            raise InputError(f"The {self.rate_model} rate has no term for backhaul. Use --rate-model min-of-means.")
        if not self.gui and (needs_gui := [n for n in ("show", "follow", "screenshots", "gif") if getattr(self, n)]):
            raise InputError(f"--{needs_gui[0]} is for sumo-gui. Add --gui.")
        broadcasting.discovery(broadcasting.Scheme(self.broadcast), self.beams)
        self.link_budget()
        return self

    @property
    def warmup_s(self) -> float:
        """A calibration takes the place of the warm-up."""
        return self.warmup if self.warmup is not None else 0.0 if self.rates else DEFAULT_WARMUP_S

    def link_budget(self) -> LinkBudget:
        return LinkBudget(**self.budget)  # type: ignore[arg-type]

    def radio(self) -> RadioParameters:
        rates = mean_rates(self.link_budget()) if self.budget else RadioParameters()
        return RadioParameters(
            self.decode_error,
            self.trial or broadcasting.discovery(broadcasting.Scheme(self.broadcast), self.beams).trial_s,
            self.v2v_rate or rates.v2v_gbps,
            self.v2i_rate or rates.v2i_gbps,
            self.cellular_rate or rates.cellular_gbps,
            self.backhaul_rate,
            self.size,
        )

    def goal(self, refine: bool = False) -> Goal:
        return Goal(self.alpha, self.discovery, self.model, self.rate_model, self.radio(), refine)

    def stored(self) -> dict[str, Any]:
        """As summary.json and settings.toml hold them: a policy object becomes module:Class."""
        kinds = (item if isinstance(item, str | type) else type(item) for item in self.policy)
        policy = [kind if isinstance(kind, str) else f"{kind.__module__}:{kind.__qualname__}" for kind in kinds]
        return self.model_copy(update={"policy": tuple(policy)}).model_dump(mode="json")


def fold_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    folded: dict[str, Any] = {}
    for key, value in given.items():
        if (name := normal_key(str(key))) in folded:
            raise InputError(f"The setting {name!r} is given twice. Keep one.")
        folded[name] = value
    return folded


def beside(folder: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values of a settings file, with its relative paths read from the file's own folder."""
    values = fold_keys(values)
    for name in _FILE_SETTINGS:
        value = values.get(name)
        if isinstance(value, str) and value and (name not in _FILE_SETTINGS[:3] or os.path.isfile(folder / value)):  # noqa: PTH113
            values[name] = str(folder / Path(value).expanduser())
    return values


def load(config: str | os.PathLike[str] | None = None, **given: Any) -> Settings:
    """The settings of a TOML file, overridden by those given. None means "not given"."""
    given = {name: value for name, value in given.items() if value is not None}
    if config is None:
        return validated(Settings, given)
    path = Path(config)
    in_file = beside(path.parent, read_toml(path))
    if "source" in given and "destination" in given:
        in_file.pop("flows", None)
    try:
        return validated(Settings, in_file | given)
    except InputError as error:
        try:
            validated(Settings, given)
        except InputError:
            raise error from None
        raise InputError(f"{path}: {error}") from None


Model = TypeVar("Model", bound=BaseModel)


def validated(kind: type[Model], values: Mapping[str, Any]) -> Model:
    try:
        return kind.model_validate(values)
    except ValidationError as errors:
        error = errors.errors()[0]
        if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
            raise cause from None
        where = [part + 1 if isinstance(part, int) else part for part in error["loc"] if "[" not in str(part)]
        name = " ".join(map(str, where))
        if error["type"] == "missing":
            raise InputError(f"{name} is missing. Add it.") from None
        rule = "should be between 0 and 1" if name == "alpha" else error["msg"].removeprefix("Input ")
        raise InputError(f"{name} is {error['input']!r}, but {rule[0].lower()}{rule[1:]}.") from None
