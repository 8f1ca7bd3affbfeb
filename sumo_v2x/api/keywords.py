"""The keywords of the public functions. tools/derive_settings.py writes this file: do not edit it."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

AnyPath = str | os.PathLike[str]


class _Everywhere(TypedDict, total=False):
    rsus: AnyPath | Sequence[Any] | None


class PlanKeywords(_Everywhere, total=False):
    backhaul: AnyPath | Sequence[Any] | None
    size: float | None
    alpha: float | None
    discovery: float | None
    model: Literal["paper", "calibrated"] | None
    rate_model: Literal["min-of-means", "printed", "mean-of-min"] | None
    broadcast: Literal["td", "fd", "cd", "sd"] | None
    beams: int | None
    trial: float | None
    decode_error: float | None
    v2v_rate: float | None
    v2i_rate: float | None
    cellular_rate: float | None
    backhaul_rate: float | None
    budget: Mapping[str, float] | None


class _Observing(_Everywhere, total=False):
    duration: float | None
    warmup: float | None
    seed: int | None
    cell_radius: float | None
    penetration: float | None
    vehicle_classes: str | float | Sequence[Any] | Mapping[str, Any] | None


class CalibrateKeywords(_Observing, total=False):
    sumo_args: str | float | Sequence[Any] | Mapping[str, Any] | None
    backend: Literal["libsumo", "traci"] | None
    out: AnyPath | None
    force: bool | None
    report: bool | None


class AttachKeywords(_Observing, PlanKeywords, total=False):
    buildings: AnyPath | None
    rates: AnyPath | None
    memory: float | None
    source: str | int | None
    destination: str | int | None
    flows: str | float | Sequence[Any] | Mapping[str, Any] | None
    bundles: AnyPath | None
    interval: float | None
    arrivals: Literal["regular", "poisson"] | None
    fragment: float | None
    ttl: float | None
    buffer: float | None
    deadline: float | None
    policy: object | None
    copies: int | None
    radio: Literal["80211p"] | None
    fading: float | Literal["none"] | None
    link: Literal["mean", "geometric", "range"] | None
    range: str | float | Sequence[Any] | Mapping[str, Any] | None
    rsu_range: str | float | Sequence[Any] | Mapping[str, Any] | None
    interference: bool | None
    contacts: bool | None
    details: bool | None
    speed: float | None


class RunKeywords(AttachKeywords, CalibrateKeywords, total=False):
    gui: bool | None
    show: str | int | None
    follow: int | None
    screenshots: AnyPath | None
    gif: AnyPath | None
