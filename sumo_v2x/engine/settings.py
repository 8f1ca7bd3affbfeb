"""The settings of one run: as given by flags, a TOML file or keywords, and as resolved for its scenario."""

import contextlib
import json
import logging
import math
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

from pydantic import BaseModel, Field, ValidationError, ValidationInfo, field_validator, model_validator

from sumo_v2x.base.errors import InputError, suggest
from sumo_v2x.base.files.toml import read_toml
from sumo_v2x.engine import declarations
from sumo_v2x.engine.declarations import ABOUT, PATHS, Declared, Group, as_items, as_word, flag, fold_keys, in_groups
from sumo_v2x.engine.radio import LINK_RATES, Radio, resolve
from sumo_v2x.model.parameters import RadioParameters
from sumo_v2x.model.radio.broadcast import Scheme, discovery
from sumo_v2x.model.radio.budget import LinkBudget
from sumo_v2x.routing.planners.built_in import POLICIES
from sumo_v2x.routing.planners.costs import Goal
from sumo_v2x.routing.registry import BASELINES, BUILT_IN
from sumo_v2x.traffic.recording.format import is_recording
from sumo_v2x.traffic.scenarios import NAMES

MAX_FLOWS = 1000
POLICY_SETS = {"all": (*POLICIES, "opportunistic"), "baselines": BASELINES}
# What `--radio 80211p` fills in: always, unless it is kept to cells, and where it has a constant rate.
PRESET = {"link": "range", "size": 1.0}
PRESET_ACCESS = {"interference": True}
PRESET_RATES = {"v2v_rate": 0.005, "v2i_rate": 0.005}
RANGES = ("range", "rsu_range")
_ENDS = ("source", "destination", "flows")
# A file of RSUs may stand before or after `auto:N`.
_AROUND_AUTO = re.compile(r"(?is)(auto(?::\s*\d+)?[,;\s]+)?(.*?)([,;\s]+auto(?::\s*\d+)?)?")
Model = TypeVar("Model", bound=BaseModel)
_log = logging.getLogger("sumo_v2x")


class Settings(Declared):
    """What the user gave, checked. None stands for what the scenario or the traffic will decide."""

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        given = fold_keys(given)
        if given.get("range") is not None or given.get("rsu_range") is not None:
            given = {"link": "range"} | given
        if as_word(given.get("radio")) != "80211p":
            return given
        given = PRESET | given
        if as_word(given["link"]) != "range":
            return PRESET_RATES | given
        return PRESET_ACCESS | (PRESET_RATES if given.get("range") is not None else {}) | given

    @field_validator("policy", mode="before")
    @classmethod
    def _expand_policies(cls, given: Any, info: ValidationInfo) -> Any:
        policies: list[Any] = []
        for item in as_items(given):
            word = as_word(item)
            policies += POLICY_SETS.get(word, [word]) if _is_ours(word) else [with_home(item)]
        if not policies and info.context != "derived":  # a calibration has none
            raise InputError(f"Name at least one policy: {', '.join(BUILT_IN)}, all or baselines.")
        # An object counts by its identity, since a dataclass has no hash.
        return tuple({item if isinstance(item, str) else id(item): item for item in policies}.values())

    @field_validator(*PATHS)
    @classmethod
    def _expand_home(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, str):
            return tuple(map(with_home, given)) if given else given
        before, path, after = _path_in(str(info.field_name), given)
        return f"{before}{with_home(path)}{after}"

    @field_validator("rsus", "backhaul", "buildings", mode="before")
    @classmethod
    def _fold_words(cls, given: Any, info: ValidationInfo) -> Any:
        return as_word(given) if as_word(given) in _words(str(info.field_name)) else given

    @field_validator("budget", mode="before")
    @classmethod
    def _check_budget(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            given = fold_keys(given)
            for name in given:
                if name not in LinkBudget.__dataclass_fields__:
                    raise InputError(f"Unknown budget entry {name!r}. {suggest(name, LinkBudget.__dataclass_fields__)}")
        return given

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.flows and (self.source or self.destination):
            raise InputError("Give either flows, or a source and a destination, not both.")
        if self.bundles and (others := [name for name in _ENDS if getattr(self, name)]):
            raise InputError(f"--bundles names the ends of each bundle. Leave out {flag(others[0])}.")
        if len(self.flows) > MAX_FLOWS:
            raise InputError(f"There are {len(self.flows)} flows. Give at most {MAX_FLOWS}.")
        if self.rate_model != "min-of-means" and self.backhaul != "none":
            raise InputError(f"The {self.rate_model} rate has no term for backhaul. Use --rate-model min-of-means.")
        for name in in_groups(Group.WINDOW):
            if getattr(self, name) and not self.gui and Declared.model_fields[name].default is None:
                raise InputError(f"--{name} is for sumo-gui. Add --gui.")
        discovery(Scheme(self.broadcast), self.beams)
        self.link_budget()
        return self

    @model_validator(mode="after")
    def _check_contacts(self) -> Self:
        for name in RANGES:
            ranges_m = getattr(self, name)
            if ranges_m is not None and (len(ranges_m) not in (1, 2) or ranges_m[0] < ranges_m[-1]):
                raise InputError(
                    f"{flag(name)} takes metres in sight and, if less, metres out of sight, as in {flag(name)} 320,170."
                )
        for name in (*RANGES, "interference"):
            if self.link != "range" and getattr(self, name):
                raise InputError(f"{flag(name)} has no effect with --link {self.link}. Use --link range.")
        largest_mb = max((flow.size or self.size for flow in self.flows), default=self.size)
        if self.buffer is not None and self.buffer < largest_mb and not self.bundles:
            raise InputError(
                f"A bundle of {largest_mb:g} MB does not fit a buffer of {self.buffer:g} MB. "
                "Raise --buffer or lower --size."
            )
        return self

    def changed(self, **changes: Any) -> Self:
        """A copy with other values, checked like the first."""
        return self._as(type(self), changes)

    def resolved(self, **chosen: Any) -> "Resolved":
        """These settings with their period fixed, and with what else was `chosen` for them."""
        return self._as(Resolved, {"duration": self.duration, "warmup": self.warmup_s, **chosen})

    def _as(self, kind: type[Model], changes: Mapping[str, Any]) -> Model:
        given = {name: getattr(self, name) for name in self.model_fields_set}
        return validated(kind, {**given, **changes}, context="derived")

    def is_default(self, name: str) -> bool:
        """Whether the setting would be the same had it been left out."""
        preset = {**PRESET, **PRESET_ACCESS, **PRESET_RATES} if self.radio else {}
        if name in PRESET_RATES and getattr(self, name) is None:
            return True
        return bool(getattr(self, name) == preset.get(name, Declared.model_fields[name].default))

    @property
    def warmup_s(self) -> float:
        """A calibration takes the place of the warm-up."""
        usual_s = 0.0 if self.rates else declarations.DEFAULT_WARMUP_S
        return usual_s if self.warmup is None else self.warmup

    def link_budget(self) -> LinkBudget:
        return LinkBudget(**self.budget)  # type: ignore[arg-type]

    def resolved_radio(self) -> Radio:
        return resolve(self)

    def radio_parameters(self) -> RadioParameters:
        return self.resolved_radio().parameters

    def goal(self, refine: bool = False) -> Goal:
        return Goal(self.alpha, self.discovery, self.model, self.rate_model, self.radio_parameters(), refine)

    def stored(self) -> dict[str, Any]:
        """As summary.json and settings.toml hold them: a policy object becomes module:Class."""
        kinds = (item if isinstance(item, str | type) else type(item) for item in self.policy)
        policy = [kind if isinstance(kind, str) else f"{kind.__module__}:{kind.__qualname__}" for kind in kinds]
        values = self.model_dump(mode="json", exclude={"policy"}) | {"policy": policy}
        return {name: values[name] for name in ABOUT}

    def without_defaults(self) -> dict[str, Any]:
        """The least that gives these settings again, so that a later release's new setting does not alter it."""
        # Left out, the preset would fill these in.
        preset = {*PRESET, "range", *PRESET_ACCESS, *PRESET_RATES} if self.radio else set()
        return self.model_dump(mode="json", exclude_defaults=True) | self.model_dump(mode="json", include=preset)


class Resolved(Settings):
    """The settings that a run uses and stores. Its period is fixed, and `deploy` fills in the RSUs and the ends."""

    duration: Annotated[float, Field(gt=0)] | None  # None only when attached; a file of counts may cover a year
    warmup: Annotated[float, Field(ge=0)]

    @property
    def duration_s(self) -> float:
        return self.duration or math.inf


def with_home(given: Any) -> Any:
    """A text with its leading ~ replaced by the home folder, which no shell does within a file or a program."""
    return os.path.expanduser(given) if isinstance(given, str) else given  # noqa: PTH111  Path's raises for a ~name


def _is_ours(policy: object) -> bool:
    return isinstance(policy, str) and policy in (*BUILT_IN, *POLICY_SETS)


def _words(name: str) -> list[str]:
    """What a setting takes in place of a file, such as `none`."""
    return [word for word in ABOUT[name].unit.split("|") if word.isalpha() and word.islower()]


def _path_in(name: str, value: str) -> tuple[str, str, str]:
    """What stands before the part of a value that may be a path, that part, and what stands after it."""
    parts = _AROUND_AUTO.fullmatch(value) if name == "rsus" else None
    return (parts[1] or "", parts[2], parts[3] or "") if parts else ("", value, "")


def beside(folder: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values of a settings file, with its relative paths read from the file's own folder."""
    values = fold_keys(values)
    for name in PATHS:
        value, always_a_path = values.get(name), "|" not in ABOUT[name].unit
        if not isinstance(value, str) or not value:
            continue
        before, given, after = _path_in(name, value)
        path = folder / with_home(given)
        recorded = name == "scenario" and value not in NAMES and is_recording(path)
        if always_a_path or recorded or os.path.isfile(path):  # noqa: PTH113
            values[name] = f"{before}{path}{after}"
    if isinstance(values.get("policy"), str | list):
        values["policy"] = [_policy_beside(folder, policy) for policy in as_items(values["policy"])]
    return values


def _policy_beside(folder: Path, policy: object) -> object:
    """A policy's file is looked for beside the settings file first."""
    file, _, kind = str(policy).rpartition(":")
    is_beside = file.endswith(".py") and os.path.isfile(folder / file)  # noqa: PTH113
    return f"{folder / file}:{kind}" if is_beside else policy


def load(config: str | os.PathLike[str] | None = None, **given: Any) -> Settings:
    """The settings of a TOML file, overridden by those given. None means "not given"."""
    given = fold_keys({name: value for name, value in given.items() if value is not None})
    settings = validated(Settings, given) if config is None else _from_file(Path(with_home(os.fspath(config))), given)
    warn_of_units([settings])
    return settings


def warn_of_units(points: Iterable[Settings]) -> None:
    """Rates of 802.11p are usually quoted in Mbit/s, and ours are Gbit/s."""
    rates = {(name, getattr(point, name) or 0) for point in points if point.radio for name in PRESET_RATES}
    for name, gbps in sorted(rates):
        if gbps >= 100 * PRESET_RATES[name]:
            _log.warning("%s is %g Gbit/s, far above 802.11p. For %g Mbit/s, write %g.", name, gbps, gbps, gbps / 1000)


def read_settings(path: Path) -> dict[str, Any]:
    values = beside(path.parent, read_toml(path))
    if values.keys() & {"seeds", "grid", "recordings"}:
        raise InputError(f"{path} describes a sweep. Run it with `sumo-v2x sweep {path}`.")
    return {"buildings": "streets"} | values if _took_sight_from_streets(path) else values


def _took_sight_from_streets(path: Path) -> bool:
    """Whether this is the file of a run that needed sight, from a release that read no buildings."""
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):  # a user's own file has no summary
        used = json.loads((path.parent / "summary.json").read_bytes())["settings"]
        needed_sight = used["link"] == "geometric" or len(set(used["range"])) > 1
        return path.name == "settings.toml" and needed_sight and "buildings" not in used
    return False


def _from_file(path: Path, given: dict[str, Any]) -> Settings:
    in_file = read_settings(path)
    overruled = {name: winner for name, winner in _overruled(in_file, given).items() if name in in_file}
    try:
        settings = validated(Settings, {name: in_file[name] for name in in_file if name not in overruled} | given)
    except InputError as error:
        try:
            validated(Settings, given)
        except InputError:
            raise error from None
        raise InputError(f"{path}: {error}") from None
    for name, winner in overruled.items():
        if in_file[name] not in (Declared.model_fields[name].default, settings.stored()[name]):
            _log.info("%s sets aside the %s of %s.", flag(winner), name, path)
    return settings


def _overruled(in_file: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, str]:
    """The settings of a file that would undo a flag or clash with it, each with that flag's setting."""
    link, link_in_file = as_word(given.get("link")), as_word(in_file.get("link"))
    in_range = [*RANGES, *PRESET_ACCESS]
    beats: dict[str, Iterable[str]] = {
        "radio": (*PRESET, *in_range, *PRESET_RATES),
        **{name: ["link"] for name in RANGES},
        "fading": RANGES if in_file.get("radio") else [],
        "link": {"mean": in_range, "geometric": [*in_range, *LINK_RATES, "radio"]}.get(str(link), []),
        **{rate: ["link"] for rate in LINK_RATES if link_in_file == "geometric"},
        "budget": ["cellular_rate", *(() if in_file.get("radio") else LINK_RATES)],
        "broadcast": ["trial", *(["beams"] if as_word(given.get("broadcast")) == "td" else [])],
        "beams": ["trial"],
        "source": ["flows", "bundles"],
        "destination": ["flows", "bundles"],
        "flows": ["source", "destination", "bundles"],
        "bundles": _ENDS,
        "gui": in_groups(Group.WINDOW) if given.get("gui") is False else [],
    }
    winners = [name for name in beats if given.get(name) not in (None, (), [], {})]
    return {name: winner for winner in winners for name in beats[winner] if name not in given}


def validated(kind: type[Model], values: Mapping[str, Any], context: str | None = None) -> Model:
    """The model of these values, or an InputError of one line about the first that is wrong."""
    try:
        return kind.model_validate(values, context=context)
    except ValidationError as errors:
        error = errors.errors()[0]
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            raise cause from None
        where = [part + 1 if isinstance(part, int) else part for part in error["loc"] if "[" not in str(part)]
        name = " ".join(map(str, where))
        if error["type"] == "missing":
            raise InputError(f"{name} is missing. Add it.") from None
        rule = "should be between 0 and 1" if name == "alpha" else error["msg"].removeprefix("Input ")
        value, hint = error["input"], ""
        if name in ("target", "penetration") and error["type"] == "less_than_equal" and float(value) <= 100:
            hint = f" For {float(value):g} %, write {float(value) / 100:g}."
        elif name in ABOUT and ABOUT[name].unit == "S" and error["type"] == "float_parsing":
            hint = " Give it in seconds."
        raise InputError(f"{name} is {value!r}, but {rule[0].lower()}{rule[1:]}.{hint}") from None
