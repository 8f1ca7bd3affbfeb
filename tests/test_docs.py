"""The manual's examples run, and it names what exists."""

import re
import shlex
import subprocess
import sys

import pytest

import sumo_v2x
from tests.support.cities import ROOT, cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def python(*arguments, cwd):
    done = subprocess.run([sys.executable, *arguments], cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(("page", "expected"), [("tutorial.md", "opportunistic"), ("python.md", "('A2', ")])
def test_the_code_blocks_run_in_order(tmp_path, page, expected):
    printed = ""
    for language, code in re.findall(r"```(sh|python)\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL):
        if language == "python":
            printed += python("-c", code, cwd=tmp_path)
            continue
        for line in code.splitlines():
            done = cli(*shlex.split(line)[1:], cwd=tmp_path)
            assert done.returncode == 0, done.stderr
    assert expected in printed


@pytest.mark.slow
def test_the_attach_example(tmp_path):
    printed = python(ROOT / "examples" / "attach.py", cwd=tmp_path)
    assert re.search(r"Bundle \d+ took \d+ s by B1 .* A0", printed) and "Delivered" in printed


@pytest.mark.slow
def test_the_policy_example_runs_from_python_and_from_the_command(tmp_path):
    example = ROOT / "examples" / "busiest_streets.py"
    printed = python(example, cwd=tmp_path)
    flags = ("--duration", 1200, "--policy", "global,busiest_streets:Busiest", "--out", tmp_path / "out")
    assert cli("run", "off-peak", *flags, cwd=example.parent).stdout == printed
    hops = sumo_v2x.load(tmp_path / "out").hops.query("policy == 'busiest'")
    assert len(hops) > 100 and set(hops.discovery_s) == {10}


@pytest.mark.slow
def test_the_settings_example(tmp_path):
    results = sumo_v2x.run(config=ROOT / "examples" / "two_flows.toml", out=tmp_path)
    assert set(results.bundles.query("status == 'delivered'").destination) == {"C0", "C2"}


def test_every_column_is_documented():
    def named(page):
        return set(re.findall(r"`(\w+)`", (ROOT / "docs" / page).read_text("utf-8")))

    stored = sumo_v2x.load(ROOT / "tests" / "formats" / "run-1")
    assert {*stored.bundles, *stored.hops, *stored.rates, *stored.summary["policies"]["global"]} <= named("outputs.md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
