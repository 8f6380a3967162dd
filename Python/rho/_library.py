"""The C interface: `c` has the types, constants and functions of the public headers."""

import ctypes
import importlib
from pathlib import Path
from typing import Any

c: Any = importlib.import_module("._c", __package__)


def _load() -> None:
    names = ["librho.so", "librho_readers.so"]
    libraries = [ctypes.CDLL(str(Path(__file__).with_name(name))) for name in names]
    for name, (result, *parameters) in c.FUNCTIONS.items():
        function = next(getattr(one, name) for one in libraries if hasattr(one, name))
        function.restype, function.argtypes = result, parameters
        setattr(c, name, function)
    c.free = ctypes.CDLL(None).free  # the process's own, since another malloc may be preloaded
    c.free.restype, c.free.argtypes = None, [ctypes.c_void_p]


_load()


def interchange(module: str) -> Any:
    """One of the modules that convert results, which import those that define them."""
    return importlib.import_module(f".{module}", __package__)
