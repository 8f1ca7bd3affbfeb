"""Tuning that suits a process of our own, and that a library must not impose on its host."""

import atexit
import gc
import importlib
import os
import sys
from types import ModuleType
from typing import Any


class _OnFirstUse(ModuleType):
    """Stands in for a module, and imports the real one when something first asks for an attribute."""

    def __getattr__(self, name: str) -> Any:
        if name == "__file__":  # `inspect` asks every module for it
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


def tune() -> None:
    # Our arrays are small, and idle BLAS threads would only spin beside SUMO.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # We use no plugin of pydantic's, and looking for one reads every installed package's metadata.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Start-up makes many objects and a run little garbage, so the collector's default pace is wasted work.
    gc.set_threshold(300_000, 2, 2)
    atexit.register(gc.freeze)
    # sumolib imports pyproj at once, which takes a tenth of a second and serves only longitudes and latitudes.
    # importlib's LazyLoader is no help, since sumolib's own `import pyproj` would set it off.
    sys.modules.setdefault("pyproj", _OnFirstUse("pyproj"))
