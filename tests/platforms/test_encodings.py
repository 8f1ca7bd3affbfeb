"""Consoles and locales that know less than UTF-8."""

import io
import sys

import pytest

import sumo_v2x
from sumo_v2x.base.console import printable
from sumo_v2x.output.text import aligned
from tests.support.cities import ROOT, cli, flows, make_city

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
SHORT = ("--rsus", "A0,B0,C0", "--source", "A0", "--destination", "C0", "--duration", 90, "--warmup", 10)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, names do not depend on LC_ALL")


def console(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    return stream.buffer


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("utf-8", "λ ± 1: Süd → Łódź…"),
        ("cp1252", "lambda ± 1: Süd -> \\u0141ód\\u017a…"),
        ("ascii", "lambda +/- 1: S\\xfcd -> \\u0141\\xf3d\\u017a..."),
    ],
)
def test_only_what_the_console_lacks_is_spelled_out(monkeypatch, encoding, shown):
    console(monkeypatch, encoding)
    assert printable("λ ± 1: Süd → Łódź…") == shown


def test_columns_stay_aligned(monkeypatch):
    console(monkeypatch, "ascii")
    table = printable(aligned([("Link", "λ"), ("A → B", "1 ± 2")]))
    assert table.splitlines() == ["Link     lambda", "---------------", "A -> B  1 +/- 2"]


@pytest.mark.parametrize("encoding", ["cp1252", "cp932", "cp437", "ascii"])
@pytest.mark.parametrize("folder", ["run-1", "calibration-1"])
def test_results_can_be_printed(monkeypatch, encoding, folder):
    results = sumo_v2x.load(ROOT / "tests" / "formats" / folder)
    printed = console(monkeypatch, encoding)
    print(results)
    text = printed.getvalue().decode(encoding)
    assert ("Delivered" in text or "Dwell" in text) and "?" not in text and "\\u" not in text


@pytest.mark.slow
def test_the_commands_tables_and_help_are_readable(tmp_path):
    environment = {"PYTHONIOENCODING": "ascii"}
    table = cli("run", *SHORT, "--policy", "spr", "--no-report", cwd=tmp_path, env=environment).stdout
    assert "-----\nDelivered" in table and "?" not in table and "\\u" not in table
    error = cli("run", "λ", cwd=tmp_path, env=environment).stderr
    assert error.startswith("Error: lambda is neither")


@on_linux
@pytest.mark.slow
@pytest.mark.parametrize(
    ("locale", "net", "out"),
    [
        (ASCII_LOCALE, "straße.net.xml", "out"),
        (ASCII_LOCALE, "city.net.xml", "süd"),
        ({"LC_ALL": "C"}, "straße.net.xml", "out"),  # Python then uses UTF-8, and SUMO does not
    ],
)
def test_a_name_that_the_locale_lacks_gets_one_line(tmp_path, locale, net, out):
    make_city(tmp_path, flows(("A0B0", "B0C0")), net=net)
    done = cli("run", "city.sumocfg", *SHORT, "--out", out, cwd=tmp_path, env=locale)
    [line] = done.stderr.splitlines()
    assert done.returncode == 2 and "use a UTF-8 locale" in line


@on_linux
@pytest.mark.slow
def test_no_file_is_opened_in_the_locales_encoding(tmp_path):
    make_city(tmp_path, flows(("A0B0", "B0C0")))
    (tmp_path / "rsus.csv").write_text("rsu,junctions\nSüd,A0\n東,C0\n", "utf-8")
    (tmp_path / "run.toml").write_text('rsus = "rsus.csv"\nsource = "Süd"\ndestination = "東"\n', "utf-8")
    flags = ("--config", "run.toml", "--duration", 200, "--warmup", 10, "--policy", "spr", "--out", "out")
    done = cli("run", "city.sumocfg", *flags, cwd=tmp_path, env=ASCII_LOCALE)
    assert done.returncode == 0, done.stderr
    assert set(sumo_v2x.load(tmp_path / "out").bundles.destination) == {"東"}
    assert "Süd" in (tmp_path / "out" / "report.html").read_text("utf-8")
