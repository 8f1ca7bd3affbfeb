"""The manual's examples run, and it names what exists."""

import re

import pytest

import sumo_v2x
from tests.support.cities import ROOT, cli, flows, make_city
from tests.support.fleet import write_fleet
from tests.support.osm import write_town
from tests.support.reader import follow, python
from tools import derive_python

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FOLLOWED = [DOCS / "tutorial.md", *sorted(DOCS.glob("how-to/*.md"))]
# What each page's prose says that its commands print.
EXPECTED = {
    "tutorial": [r"busiest +\d+"],
    "my-city": ["among 24 buildings", r"opportunistic +geopps\n.*\nDelivered +[1-9]"],
    "compare-routers": ["geopps", r"\n1 +global.*\* \S+ of 8.00.*\n.*\* \S+ of 8.00.*\n2 +global[^*\n]*\n[^*\n]*\n"],
    "own-router": ["over 2 seeds", "Behind the best", r"\n0.3 +maxprop +[1-9].*\n +fastest +[1-9]"],
    "calibrate": [r"A0 .*B0 .* 120 ", r"A0 .*C2"],
    "gps-tracks": [r"→ \d+ +90 +0\.1000 ", "120 of 120 vehicles"],
    "place-rsus": ["With [1-9] RSUs? added", "The target of 90 % is met"],
    "send-data": [r"contact times: [\d.]+ and .* two vehicles, [\d.]+ and", r"Delivered +2 of 2"],
    "cluster": ["over 2 seeds"],
}


@pytest.mark.slow
@pytest.mark.parametrize("page", FOLLOWED, ids=lambda page: page.stem)
def test_a_reader_can_follow_the_page(tmp_path, page):
    make_city(tmp_path, flows(("A0B0", "B0C0"), ("A0A1", "B1C1"), ("A1B1", "B2C2"), ("C2B2", "B1B0"), ("B1A1", "A1A0")))
    write_town(tmp_path / "town.osm")
    write_fleet(tmp_path / "tracks.csv")
    printed = follow(page, tmp_path)
    for pattern in EXPECTED[page.stem]:
        assert re.search(pattern, printed), printed


@pytest.mark.slow
def test_the_readme_shows_the_default_runs_table(tmp_path):
    [table] = re.findall(r"```text\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    assert cli("run", "--no-report", cwd=tmp_path).stdout.startswith(table)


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


def test_the_users_pages_stay_short():
    words = sum(len(page.read_text("utf-8").split()) for page in PAGES if page.parent.name != "maintainers")
    assert words <= 19_500, "Cut repetition, or move what only maintainers need to docs/maintainers"


def test_the_python_reference_is_current():
    assert derive_python.PAGE.read_text("utf-8") == derive_python.page(), "Run tools/derive_python.py"


def test_every_column_is_documented():
    named = set(re.findall(r"`(\w+)`", (DOCS / "reference" / "outputs.md").read_text("utf-8")))
    stored = sumo_v2x.load(ROOT / "tests" / "formats" / "run-1")
    assert {*stored.bundles, *stored.hops, *stored.rates, *stored.summary["policies"]["global"]} <= named


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
