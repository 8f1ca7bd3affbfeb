"""Real processes: however a sweep is run, killed and resumed, it ends in the same table."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import sumo_v2x
from sumo_v2x.studies.sweep import cluster

pytestmark = pytest.mark.slow
PATIENCE_S = 120
CONFIGS = Path(__file__).parents[2] / "sumo_configs"
SWEEP = """
scenario = "city/town.sumocfg"
duration = 240
warmup = 60
rsus = "rsus.csv"
backhaul = "backhaul.csv"
source = "A2"
destination = "B1"
policy = ["global", "gated.py:Gated"]
seeds = 2
[grid]
alpha = [0, 1]
"""
# Each SUMO run signs in at the gate. While the gate is shut, all but the first wait there.
GATED = """
import os, time
from pathlib import Path
from sumo_v2x.routing.planners.paper.baselines import ShortestPath

class Gated(ShortestPath):
    def plan(self, request):
        gate = Path(os.environ["SWEEP_TEST_GATE"])
        (gate / f"run-{os.getpid()}").touch()
        while (gate / "shut").exists() and len(list(gate.glob("run-*"))) > 1:
            time.sleep(0.05)
        return super().plan(request)
"""
FILES = {
    "sweep.toml": SWEEP,
    "gated.py": GATED,
    "rsus.csv": "rsu\nA2\nA1\nB2\nB1\n",
    "backhaul.csv": "rsu,next_rsu\nA1,B1\n",
    "city/town.sumocfg": """<configuration><net-file value="../roads/closed-grid.net.xml"/>
        <route-files value="{folder}/roads/paper.rou.xml"/><additional-files value="more/signs.add.xml"/>
        <collision.action value="none"/><summary-output value="summary.xml"/></configuration>""",
    "city/more/signs.add.xml": '<additional><include href="../../roads/slow.add.xml"/></additional>',
    "roads/slow.add.xml": '<additional><variableSpeedSign id="s" lanes="A2B2_0" file="steps.xml"/></additional>',
    "roads/steps.xml": '<vss><step time="30" speed="6"/></vss>',
}


def wait_for(condition):
    deadline_s = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < deadline_s, "it never happened"
        time.sleep(0.05)
    return found


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Bench:
    """A study whose files refer to each other across folders, and the processes started for it."""

    def __init__(self, folder):
        self.folder, self.study, self.out = folder, folder / "my study", folder / "out"
        self.gate, self.scratch, self.started = folder / "gate", folder / "scratch", []
        for name, text in FILES.items():
            (self.study / name).parent.mkdir(parents=True, exist_ok=True)
            (self.study / name).write_text(text.replace("{folder}", str(self.study)))
        for name in ("closed-grid.net.xml", "paper.rou.xml"):
            shutil.copy(CONFIGS / name, self.study / "roads")
        self.gate.mkdir()
        self.scratch.mkdir()

    def start(self, *arguments, log="log", cwd=None):
        environment = os.environ | {"SWEEP_TEST_GATE": str(self.gate), "TMPDIR": str(self.scratch)}
        with (self.folder / log).open("w") as file:
            command = [sys.executable, *map(str, arguments)]
            process = subprocess.Popen(command, stdout=file, stderr=file, env=environment, cwd=cwd or self.folder)
        self.started.append(process)
        return process

    def sweep(self, *flags):
        return self.start("-m", "sumo_v2x", "sweep", self.study / "sweep.toml", "--out", self.out, *flags)

    def held_sweep(self, *flags):
        """One SUMO run is done and stored, and the other is under way."""
        (self.gate / "shut").touch()
        process = self.sweep(*flags)
        wait_for(lambda: process.poll() is not None or (self.runs() == 2 and len(self.stored()) == 2))
        assert process.poll() is None, self.log
        return process, psutil.Process(process.pid).children(recursive=True)

    def scheduler(self):
        file = self.folder / "scheduler.json"
        flags = ("--host", "127.0.0.1", "--port", 0, "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        process = self.start("-m", "dask", "scheduler", *flags, "--scheduler-file", file, log="scheduler.log")
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        return process, json.loads(file.read_text())["address"]

    def worker(self, address, *more):
        elsewhere = self.folder / "elsewhere"
        elsewhere.mkdir(exist_ok=True)
        flags = ("--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        return self.start("-m", "dask", "worker", address, *flags, *more, log="worker.log", cwd=elsewhere)

    def runs(self):
        return len(list(self.gate.glob("run-*")))

    def stored(self):
        return list(self.out.glob("points/*.json"))

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def tables_after(self, process):
        assert process.wait(PATIENCE_S) == 0, self.log
        assert "Traceback" not in self.log and "distributed." not in self.log
        return [(self.out / f"{name}.csv").read_bytes() for name in ("results", "intervals", "differences")]

    def close(self):
        for process in self.started:
            process.kill()
            process.wait()


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path)
    yield bench
    bench.close()


@pytest.fixture(scope="module")
def with_one_worker(tmp_path_factory):
    bench = Bench(tmp_path_factory.mktemp("one"))
    try:
        tables = bench.tables_after(bench.sweep("--workers", 1))
    finally:
        bench.close()
    assert bench.runs() == 2, "the two values of alpha share a SUMO run"
    assert tables[0].count(b'"done"') == 8
    assert not list(bench.study.rglob("summary.xml"))
    return tables


def test_two_workers_from_a_script_without_a_main_guard(bench, with_one_worker):
    script = bench.folder / "script.py"
    script.write_text("import sumo_v2x\nprint('once')\nsumo_v2x.sweep('my study/sweep.toml', out='out', workers=2)\n")
    (bench.gate / "run-0").touch()
    (bench.gate / "shut").touch()
    process = bench.start(script)
    wait_for(lambda: bench.runs() == 3)  # both SUMO runs at once
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    sockets = [each for member in family for each in member.net_connections() if each.status == psutil.CONN_LISTEN]
    assert [each.laddr.ip for each in sockets] == ["127.0.0.1"] * 3, "the scheduler and two workers, and no web server"
    (bench.gate / "shut").unlink()
    assert bench.tables_after(process) == with_one_worker
    assert bench.log == "once\n"
    assert not any(map(alive, family))
    assert not list(bench.scratch.glob("sumo-v2x*"))


def test_a_separate_scheduler_whose_worker_cannot_see_the_files(bench, with_one_worker):
    _, address = bench.scheduler()
    (bench.gate / "run-0").touch()
    (bench.gate / "shut").touch()
    process = bench.sweep("--scheduler", address)
    wait_for(lambda: "for a worker to join" in bench.log)
    shutil.rmtree(bench.study)
    bench.worker(address, "--nthreads", 2)
    wait_for(lambda: bench.runs() == 3)  # two simulations at once, in one worker
    (bench.gate / "shut").unlink()
    assert bench.tables_after(process) == with_one_worker


def test_a_killed_worker_is_replaced_and_takes_its_simulation_with_it(bench, with_one_worker):
    process, (worker, simulation) = bench.held_sweep("--workers", 1)
    worker.kill()
    wait_for(lambda: not alive(simulation))
    (bench.gate / "shut").unlink()
    assert bench.tables_after(process) == with_one_worker
    assert bench.runs() == 3


def test_a_killed_sweep_leaves_no_worker_and_resumes(bench, with_one_worker):
    process, family = bench.held_sweep("--workers", 1)
    with pytest.raises(sumo_v2x.InputError, match="still running"):
        sumo_v2x.sweep(bench.study / "sweep.toml", out=bench.out, force=True)
    process.kill()
    wait_for(lambda: not any(map(alive, family)))
    assert not json.loads((bench.out / "sweep.json").read_text())["complete"]
    (bench.gate / "shut").unlink()
    assert bench.tables_after(bench.sweep()) == with_one_worker
    assert "Resuming: 2 of 4" in bench.log
    assert bench.runs() == 3


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_sweep_keeps_what_is_done_and_leaves_nothing_running(bench, number):
    process, family = bench.held_sweep("--workers", 1)
    process.send_signal(number)
    assert process.wait(PATIENCE_S) == 130
    wait_for(lambda: not any(map(alive, family)))
    assert "Interrupted. Finished points are kept." in bench.log and "Traceback" not in bench.log
    table = (bench.out / "results.csv").read_text()
    assert (table.count('"done"'), table.count('"pending"')) == (4, 4)
    assert not list(bench.scratch.glob("sumo-v2x*"))


def test_a_cluster_is_freed_when_the_sweep_dies_and_the_sweep_ends_when_the_scheduler_does(bench):
    scheduler, address = bench.scheduler()
    worker = psutil.Process(bench.worker(address, "--nthreads", 1).pid)
    process, _ = bench.held_sweep("--scheduler", address)
    assert worker.children()
    process.kill()
    wait_for(lambda: not worker.children())
    process = bench.sweep("--scheduler", address)
    wait_for(lambda: bench.runs() == 3)
    scheduler.kill()
    assert process.wait(PATIENCE_S) == 1
    assert "has gone" in bench.log and "Traceback" not in bench.log
    assert len(bench.stored()) == 2


def test_a_cluster_that_cannot_do_the_work_is_refused(bench, monkeypatch):
    file = bench.folder / "plain.toml"
    file.write_text("duration = 400")
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT_S", 0.5)
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        for _ in ("it refuses", "it accepts and stays silent"):
            with pytest.raises(sumo_v2x.InputError, match="No Dask scheduler answers"):
                sumo_v2x.sweep(file, out=bench.out, scheduler=f"127.0.0.1:{taken.getsockname()[1]}")
            taken.listen()
    monkeypatch.undo()
    _, address = bench.scheduler()
    monkeypatch.setattr(cluster, "NO_WORKERS_TIMEOUT_S", 0.1)
    with pytest.raises(sumo_v2x.RunError, match="has had no workers"):
        sumo_v2x.sweep(file, out=bench.out, scheduler=address)
    monkeypatch.undo()
    (older := bench.folder / "older.py").write_text(
        "import sumo_v2x.base.version\nsumo_v2x.base.version.__version__ = '0.0.0'"
    )
    bench.worker(address, "--preload", older)
    with pytest.raises(sumo_v2x.InputError, match=r"has sumo-v2x 0\.0\.0 with SUMO"):
        sumo_v2x.sweep(file, out=bench.out, scheduler=address)
    assert not bench.out.exists()


def test_a_cluster_with_another_version_of_dask_is_named_as_such(monkeypatch):
    older = {"dask": "2001.1.1"}
    with cluster.local(1, 1) as own:
        own.client.wait_for_workers(1)
        address = own.client.scheduler.address
        with cluster.remote(address) as same:
            assert same.workers() == 1
        own.client.run(lambda: setattr(sys.modules["distributed.versions"], "get_package_info", lambda _: older))
        with pytest.raises(sumo_v2x.InputError, match=r"The worker .* another version of Dask: dask 2001\.1\.1"):
            cluster.remote(address).__enter__()
        monkeypatch.setattr(cluster, "get_versions", lambda: {"packages": {"dask": "2"}})
        with pytest.raises(sumo_v2x.InputError, match=r"The scheduler .* another version of Dask.*dask==2$"):
            cluster.remote(address).__enter__()
