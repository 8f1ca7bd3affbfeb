import json
import resource
import signal
import subprocess
import sys
import time

import psutil
import pytest

import sumo_v2x
from tests.support.cities import cli, contents, flows, make_city

pytestmark = pytest.mark.slow


def test_it_prints_the_table_and_writes_a_new_folder_whatever_sumo_home_says(tmp_path):
    done = cli("run", "--duration", 500, cwd=tmp_path, env={"SUMO_HOME": "/nowhere"})
    [folder] = (tmp_path / "runs").iterdir()
    assert done.returncode == 0 and done.stderr == f"Results are in {folder.relative_to(tmp_path)}\n"
    assert done.stdout == f"{sumo_v2x.load(folder)}\n" and "--details shows more" in done.stdout
    assert (folder / "report.html").exists()


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "sumo_v2x", "run", "--help"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "--decode-error P" in done.stdout and "typer" in imported
    assert not imported & {"numpy", "sumolib", "traci", "pandas"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.sumocfg", "neither a file nor a built-in"),
        ("rush-our", "Did you mean 'rush-hour'"),
        ("--source a2", "Did you mean 'A2'"),
        ("--rsus A0,B11", "Did you mean 'B1'"),
        ("--source C0", "both 'C0'"),
        ("--alpha 1.5", "between 0 and 1"),
        ("--size nan", "finite"),
        ("--duration 200", "longer than the warm-up"),
        ("--policy globl", "Did you mean 'global'"),
        ("--policy nowhere:Mine", "No module named 'nowhere'"),
        ("--link fast", "'mean', 'geometric' or 'range'"),
        ("--interval 0.001", "the limit is 1,000,000"),
        ("--rsus auto:5000", "from 2 to 1000"),
        ("--vehicle-classes car", "Cars are 'passenger'"),
        ("--config none.toml", "none.toml"),
        ("--step-length 0.5", "Unknown flag --step-length. See --help. SUMO's own options go after --."),
        ("--sed 2", "Did you mean --seed?"),
        ("--seeds 5", "put seeds in a file for `sweep`"),
        ("--deadline 5min", "Give it in seconds"),
        ("--policy greedy.py", "as in greedy.py:Class"),
        ("--rsus nowhere,A0", "that you leave out are chosen for you"),
        ("--begin 3", "See --help."),
        ("-- --no-such-option", "No option with the name 'no-such-option'"),
        ("--backend traci -- --no-such-option", "No option with the name 'no-such-option'"),
        ("--backend traci -- -a none.xml", "none.xml"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(tmp_path, arguments, message):
    done = cli("run", "--out", "out", *arguments.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr and not list(tmp_path.iterdir())


@pytest.mark.parametrize(("fault", "said"), [("request.links['x']", "KeyError: 'x'"), ("open('x')", "directory: 'x'")])
def test_a_failing_policy_shows_its_own_lines_alone(tmp_path, fault, said):
    code = f"import sumo_v2x\nclass Mine(sumo_v2x.Policy):\n    def plan(self, request): return {fault}\n"
    (tmp_path / "mine.py").write_text(code)
    done = cli("run", "--policy", "mine.py:Mine", "--out", "out", "--warmup", 0, "--duration", 60, cwd=tmp_path)
    assert done.returncode == 1 and done.stderr.startswith("Error: the policy Mine failed.")
    assert done.stderr.count("File ") == 1 and 'mine.py", line 3' in done.stderr
    assert done.stderr.endswith(f"{said}\nThe results so far are in out.\n")


def test_an_unreachable_destination(tmp_path):
    config = make_city(tmp_path, "", "--remove-edges.explicit", "B2C2,C1C2")
    done = cli("run", config, "--rsus", "A0,B1,C2", "--source", "A0", "--destination", "C2", cwd=tmp_path)
    assert done.returncode == 2 and "'C2' cannot be reached from 'A0'. From there one can reach B1." in done.stderr


def test_results_are_replaced_only_by_force_and_only_by_a_run_that_starts(tmp_path):
    quick = ("run", "--out", tmp_path, "--duration", 320, "--no-report")
    cli(*quick)
    before = contents(tmp_path)
    assert "add --force" in cli(*quick, "--seed", 2).stderr
    assert cli(*quick, "--seed", 2, "--force", "--", "--nonsense").returncode == 2
    assert contents(tmp_path) == before
    assert cli(*quick, "--seed", 2, "--force").returncode == 0
    assert sumo_v2x.load(tmp_path).summary["settings"]["seed"] == 2


def under_way(folder, backend):
    """A long run, once its policy has been asked for a plan."""
    (folder / "marker.py").write_text(
        "import pathlib, sumo_v2x\n"
        "class Marker(sumo_v2x.Policy):\n"
        "    def plan(self, request): pathlib.Path('started').touch()\n"
    )
    options = ("--duration", 200_000, "--out", "out", "--backend", backend, "--policy", "global,marker:Marker")
    process = cli("run", "off-peak", *options, cwd=folder, wait=False)
    while not (folder / "started").exists():
        assert process.poll() is None
        time.sleep(0.05)
    return process, psutil.Process(process.pid).children(recursive=True)


@pytest.mark.parametrize("backend", ["libsumo", "traci"])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_keeps_its_results_and_leaves_no_process(tmp_path, backend, stop):
    process, children = under_way(tmp_path, backend)
    process.send_signal(stop)
    assert "The results so far are in out." in process.communicate()[1] and process.returncode == 130
    results = sumo_v2x.load(tmp_path / "out")
    assert results.summary["complete"] is False and len(results.bundles) >= 2
    assert not any(child.is_running() for child in children)


def test_a_killed_sumo_keeps_the_results(tmp_path):
    process, [sumo] = under_way(tmp_path, "traci")
    sumo.kill()
    said = process.communicate()[1]
    assert process.returncode == 1 and "killed by signal 9" in said and "Traceback" not in said
    assert sumo_v2x.load(tmp_path / "out").summary["complete"] is False


@pytest.mark.parametrize("backend", ["libsumo", "traci"])
def test_a_sumo_that_fails_on_the_way_is_quoted(tmp_path, backend):
    demand = (
        flows(("A1B1", "B1C1"))
        + '<trip id="x" depart="500" from="A0B0" to="B0C0"/><trip id="y" depart="900" from="A0B0" to="nowhere"/>'
    )
    options = ("--rsus", "A1,C1", "--source", "A1", "--destination", "C1", "--backend", backend)
    done = cli("run", make_city(tmp_path, demand), *options, "--out", tmp_path / "out")
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "'nowhere'" in done.stderr
    assert sumo_v2x.load(tmp_path / "out").summary["policies"]["global"]["delivered"] > 0


def test_a_disk_that_fills_leaves_no_file_that_looks_whole(tmp_path):
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (450_000, 450_000))

    command = [sys.executable, "-m", "sumo_v2x", "run", "--duration=600", "--interval=0.3", f"--out={tmp_path}"]
    done = subprocess.run(command, preexec_fn=small_files, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.splitlines()[-1].startswith("Error: Cannot write")
    assert {path.name for path in tmp_path.iterdir()} == {"sumo", "map.json", "settings.toml", "bundles.csv"}
    assert (tmp_path / "bundles.csv").read_text().count("\n") == 1 + 2 * 1000  # it fitted, and hops.csv did not


def test_plan_prints_json_and_a_frontier(tmp_path):
    (tmp_path / "r.csv").write_text("Rates\n\nRSU;Next RSU;rate_per_s;exits\n007;b;0,1;3\n", encoding="utf-8-sig")
    ends = ("plan", "r.csv", "--source", "007", "--destination", "b")
    plan = json.loads(cli(*ends, "--discovery", 9, "--json", cwd=tmp_path).stdout)
    assert (plan["route"], plan["discovery_s"]) == (["007", "b"], [9])
    assert (plan["latency_s"], plan["rate_gbps"]) == pytest.approx((28.1314, 3.7893), abs=1e-4)
    assert "22.71" in cli(*ends, "--pareto", "--out", "front", cwd=tmp_path).stdout
    assert {path.name for path in (tmp_path / "front").iterdir()} == {"pareto.csv", "pareto.png"}


def test_repeated_policies_add_up_and_sumo_s_statistics_stay_off_stdout(tmp_path):
    flags = (
        "--policy",
        "spr",
        "--policy",
        "joint",
        "--duration",
        310,
        "--no-report",
        "--",
        "--duration-log.statistics",
    )
    done = cli("run", *flags, cwd=tmp_path)
    assert done.stdout.splitlines()[1].split() == ["spr", "joint"] and "Statistics" in done.stderr


def test_a_scenario_whose_traffic_starts_too_late_is_diagnosed(tmp_path):
    config = make_city(tmp_path, flows(("A1B1", "B1C1"), begin=9000))
    assert "No vehicle that carries data departed between 0 and 3600 s" in cli("run", config, cwd=tmp_path).stderr
    named = ("--rsus", "A1,C1", "--source", "A1", "--destination", "C1")
    assert "No equipped vehicle entered a cell" in cli("run", config, *named, cwd=tmp_path).stdout
