"""What release 0.1.0 offered still works. release_0_1_0.json was listed from that release, and is never edited."""

import inspect
import json
from pathlib import Path

import pytest
import typer

import sumo_v2x
from sumo_v2x.cli.app import app
from sumo_v2x.engine.declarations import taken_by
from sumo_v2x.engine.settings import load

RELEASED = json.loads(Path(__file__).with_name("release_0_1_0.json").read_text("utf-8"))
# Some value for each flag, other than its default. Any other flag takes 61.
VALUES = {"backend": "traci", "model": "paper", "rate_model": "printed", "link": "geometric", "broadcast": "fd"}
VALUES |= {"penetration": "0.25", "alpha": "0.25", "decode_error": "0.25", "beams": "2"}


def test_exported_names_and_their_members():
    for name in RELEASED["names"].split():
        assert name in sumo_v2x.__all__ and getattr(sumo_v2x, name)
    for name, members in RELEASED["members"].items():
        kind = getattr(sumo_v2x, name)
        assert set(members.split()) <= {*dir(kind), *getattr(kind, "__annotations__", ())}


@pytest.mark.parametrize("function", RELEASED["arguments"])
def test_arguments_keep_their_names_and_places(function):
    old = RELEASED["arguments"][function].split()  # a star marks a keyword
    signature = inspect.signature(getattr(sumo_v2x, function))
    by_place = [name for name in old if not name.startswith("*")]
    assert list(signature.parameters)[: len(by_place)] == by_place
    signature.bind(*by_place, **{name[1:]: None for name in old if name.startswith("*")})
    assert {name.lstrip("*") for name in old} <= set(signature.parameters)


def test_keywords_and_their_defaults():
    for verb, keywords in RELEASED["keywords"].items():
        assert set(keywords.split()) <= set(taken_by(verb))
    assert RELEASED["defaults"].items() <= load().stored().items()


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    parameters = typer.main.get_command(app).commands[command].params
    flags = {flag for parameter in parameters for flag in (*parameter.opts, *parameter.secondary_opts)}
    assert set(RELEASED["flags"][command].split()) <= flags


def test_each_flag_of_run_reaches_its_setting(monkeypatch):
    def stop(progress, **options):
        raise LookupError(options)

    monkeypatch.setattr(sumo_v2x, "run", stop, raising=False)
    switches = ["--gui", "--force", "--no-report"]
    flags = set(RELEASED["flags"]["run"].split()) - {*switches, "--report", "--config", "--backhaul"}
    values = {flag: VALUES.get(flag[2:].replace("-", "_"), "61") for flag in flags}
    arguments = ["run", "off-peak", *switches, *(f"{flag}={value}" for flag, value in values.items())]
    with pytest.raises(LookupError) as stopped:
        app(arguments, obj={"sumo_args": ["-v"]})
    stored = load(**stopped.value.args[0]).stored()
    unchanged = {name for name, default in RELEASED["defaults"].items() if stored[name] == default}
    assert unchanged == {"flows", "budget", "backhaul"}  # two have no flag, and --rate-model printed allows no backhaul
