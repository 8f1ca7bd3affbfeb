"""Draws a mix of settings. A choice, a switch or a number with a default is drawn from its declaration alone."""

import random
from typing import Annotated, Literal, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from sumo_v2x.engine.declarations import ABOUT, Declared, value_type
from sumo_v2x.routing.registry import BUILT_IN
from tests.support.town import RSUS

USUAL_CHANCE = 0.2
# Some keep a run short. Others are rare because they are slow, or are mostly refused.
CHANCES = {
    **dict.fromkeys(("scenario", "duration", "warmup", "policy", "rsus"), 1),
    **dict.fromkeys(("source", "destination"), 0.8),
    "radio": 0.3,
    "size": 0.5,
    "interval": 0.5,
    "link": 0.35,
    "backhaul": 0.3,
    "flows": 0.15,
    "bundles": 0.12,
    **dict.fromkeys(("rate_model", "beams", "sumo_args", "interference", "rates", "rsu_range"), 0.08),
    **dict.fromkeys(("backend", "gui", "show", "follow", "screenshots", "gif"), 0.01),
    **dict.fromkeys(("out", "report"), 0),  # the test gives these
}
LIMIT_CHANCE = 0.1  # that a number is one of its declared limits
TOO_SLOW_AT_A_LIMIT = {"interval", "duration", "fragment"}


def listed_values(town):
    """For the settings whose declaration does not say what would fit the town."""
    flows = [
        [{"source": "A2", "destination": "C0"}, {"source": "C0", "destination": "A2", "size": 0.5, "interval": 13}],
        [{"source": "vehicle:any", "destination": "B1", "size": 3, "interval": 25}],
        [{"source": "A2", "destination": "vehicle:007"}, {"source": "B1", "destination": "C0", "size": 20}],
        [{"source": "vehicle:any", "destination": "rsu:any"}, {"source": "rsu:any", "destination": "vehicle:any"}],
    ]
    budgets = [{"rsu_power_dbm": 24}, {"vehicle_power_dbm": 0}, {"bandwidth_ghz": 0.02}, {"max_snr_db": 5}]
    return {
        "scenario": [town.live, town.live, town.recorded, town.recorded, town.recorded, "off-peak"],
        "duration": [120, 150.5, 200],
        "warmup": [0, 20, 40.5],
        "sumo_args": ["--step-length 0.5", "--scale 2", "--mesosim", "--time-to-teleport 5", "--begin 20"],
        "rsus": [RSUS, RSUS, RSUS, "A2,B1,C0", "A2,B2,B1,C0", town.sites, "A2,B1,C0,auto:2", "none"],
        "backhaul": ["all", town.wires, [["A2", "B1"], ["B1", "C0"]]],
        "buildings": ["streets", "none", town.houses],
        "vehicle_classes": ["bus", "passenger", "all"],
        "rates": [town.rates],
        "source": ["A2", "A2", "A2", "B1", "vehicle:any", "vehicle:007", "rsu:any"],
        "destination": ["C0", "C0", "C0", "B1", "vehicle:any", "vehicle:007", "rsu:any"],
        "flows": flows,
        "bundles": [town.sent],
        "fragment": [0.3, 0.7, 3, 40],
        "interval": [4, 9, 30, 1000],
        "size": [0.01, 1, 1, 4, 100, 3000],
        "ttl": [5, 70, 1000],
        "buffer": [2, 10, 100, 250],
        "deadline": [1, 60],
        "policy": BUILT_IN,
        "discovery": [0, 0.3, 8, 100],
        "range": [15, 90, 260, "200,60"],
        "rsu_range": [40, "300,120"],
        "fading": [0.5, 1, 20, "none"],
        "trial": [0.001, 3],
        "beams": [2, 16],
        **dict.fromkeys(("v2v_rate", "v2i_rate", "cellular_rate"), (0.002, 0.05, 20)),
        "budget": budgets,
        "out": ["results"],
        "show": ["global"],
        "follow": [1],
        "screenshots": ["pictures"],
        "gif": ["run.gif"],
    }


def values_of(name, listed):
    kind, default = value_type(name), Declared.model_fields[name].default
    if name in listed:
        return listed[name]
    if kind is bool:
        return [False, True]
    if get_origin(kind) is Literal:
        return get_args(kind)
    if kind in (int, float) and default:
        return _allowed(name, [kind(default * factor) for factor in (0.001, 0.1, 0.5, 2, 5)])
    raise LookupError(f"The setting {name} cannot be drawn. List some values for it in tests/support/mixes.py.")


def _limits(name):
    rules = Declared.model_fields[name].metadata
    return [getattr(rule, side) for rule in rules for side in ("ge", "le") if hasattr(rule, side)]


def _allowed(name, values):
    field, allowed = Declared.model_fields[name], []
    for value in values:
        try:
            allowed.append(TypeAdapter(Annotated[field.annotation, field]).validate_python(value))
        except ValidationError:
            continue
    return allowed


def draw_mix(number, town):
    """Each setting has a random stream of its own, so a new one leaves the rest of each mix as it was."""
    mix, listed = {}, listed_values(town)
    for name in ABOUT:
        draw, values = random.Random(f"{number} {name}"), values_of(name, listed)
        if draw.random() >= CHANCES.get(name, USUAL_CHANCE):
            continue
        if draw.random() < LIMIT_CHANCE and name not in TOO_SLOW_AT_A_LIMIT:
            values = _limits(name) or values
        mix[name] = draw.sample(values, draw.randint(1, 4)) if name == "policy" else draw.choice(values)
    ends = {mix.get("source"), mix.get("destination")}
    if "rsu:any" in ends or mix["rsus"] == "none":  # most of these would be refused for their other end
        mix |= {name: "vehicle:any" for name in ("source", "destination") if mix.get(name) in ("A2", "C0")}
    if mix["rsus"] == "none":
        mix.setdefault("range", 90)
    if "bundles" in mix and number % 5:  # else the ends have it refused
        mix = {name: value for name, value in mix.items() if name not in ("source", "destination", "flows")}
        mix["scenario"] = mix["scenario"].replace("off-peak", town.live)  # which has the vehicle that the file names
    if "fragment" in mix:  # which keeps the fragments few
        mix["fragment"] = max(mix["fragment"], mix.get("size", 1 if "radio" in mix else 100) / 12)
    if mix.get("gui"):  # refused there, so that no window opens
        mix["scenario"] = town.recorded
    return mix
