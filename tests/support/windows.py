"""Windows' ways, acted out on the system that runs the tests."""

import errno
import os
from pathlib import Path

import psutil


def refuse_open_files(monkeypatch):
    """From now on, a file that this process holds open cannot be replaced, moved or removed."""

    def guarded(action, paths):
        def act(*arguments, **options):
            folder = options.get("dir_fd")
            base = Path.cwd() if folder is None else Path(f"/proc/self/fd/{folder}")
            held = {Path(file.path) for file in psutil.Process().open_files()}
            for path in arguments[:paths]:
                if (base / path).resolve() in held:
                    raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))
            return action(*arguments, **options)

        return act

    for name, paths in (("replace", 2), ("rename", 2), ("unlink", 1), ("remove", 1)):
        monkeypatch.setattr(os, name, guarded(getattr(os, name), paths))
    monkeypatch.setattr("sumo_v2x.output.folder.on_windows", lambda: True)
    monkeypatch.setattr("sumo_v2x.base.files.write._PAUSES_S", (0,))
