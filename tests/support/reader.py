"""Follows a page of the manual as its reader would."""

import os
import re
import shlex
import socket
import subprocess
import sys
import sysconfig
from contextlib import ExitStack
from pathlib import Path

from distributed import Client

from tests.support.cities import cli

DASK_PORT = "8786"


def follow(page, folder):
    """Runs the code blocks in order, and returns what they print.

    A block is saved if its first line is a comment with a file's name, or if it is CSV, which the prose names.
    Each line of a `text` block must have been printed.
    """
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    text = page.read_text("utf-8").replace(DASK_PORT, str(port))
    printed = ""
    with ExitStack() as servers:
        for prose, language, code in re.findall(r"(.*?)```(\w*)\n(.*?)```", text, re.DOTALL):
            named = re.match(r"# (\w+\.\w+)\n", code)
            if named:
                (folder / named[1]).write_text(code, "utf-8")
            elif language == "csv":
                (folder / re.findall(r"`(\w+\.csv)`", prose)[-1]).write_text(code, "utf-8")
            elif language == "text":
                rows = [line.split() for line in printed.splitlines()]
                assert all(line.split() in rows for line in code.splitlines()), printed
            elif language == "python":
                printed += python("-c", code, cwd=folder)
            else:
                assert language == "sh", f"Nothing tests this block: {code}"
                printed += "".join(command(line, folder, servers, port) for line in code.splitlines())
    return printed


def python(*arguments, cwd):
    environment = os.environ | {"PYTHONUTF8": "1"}
    done = subprocess.run([sys.executable, *arguments], cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def command(line, folder, servers, port):
    program, *arguments = shlex.split(line.removesuffix("&"))
    if program == "dask":
        server = servers.enter_context(subprocess.Popen([sys.executable, "-m", "dask", *arguments], cwd=folder))
        servers.callback(server.terminate)
        Client(f"tcp://127.0.0.1:{port}", timeout=120, set_as_default=False).close()  # waits for the scheduler
        return ""
    if program == "python":
        return python(*arguments, cwd=folder)
    if program != "sumo-v2x":  # one of SUMO's, as pip installs it
        tool = Path(sysconfig.get_path("scripts")) / program
        return subprocess.run([tool, *arguments], cwd=folder, check=True, capture_output=True, encoding="utf-8").stdout
    done = cli(*arguments, cwd=folder)
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    print(f"$ {line}\n{done.stderr}{done.stdout}")
    return done.stdout
