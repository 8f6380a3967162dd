"""The C interface: `c` has the types, constants and functions of the public headers."""

import ctypes
import importlib
import os
from pathlib import Path
from typing import Any

c: Any = importlib.import_module("._c", __package__)


def _mode_for_readers() -> int:
    """A host such as ParaView may have another HDF5, which would take the place of ours and abort.
    Deep binding prevents that, but would also bypass a preloaded malloc."""
    process = ctypes.CDLL(None)
    if not hasattr(process, "H5open"):
        return ctypes.DEFAULT_MODE
    # Of malloc itself, a program may have an address of its own.
    mallocs = (process.malloc_usable_size, ctypes.CDLL("libc.so.6").malloc_usable_size)
    is_usual = len({ctypes.cast(one, ctypes.c_void_p).value for one in mallocs}) == 1
    return os.RTLD_DEEPBIND if is_usual else ctypes.DEFAULT_MODE


def _load() -> None:
    modes = {"librho.so": ctypes.DEFAULT_MODE, "librho_readers.so": _mode_for_readers()}
    libraries = [ctypes.CDLL(str(Path(__file__).with_name(x)), mode) for x, mode in modes.items()]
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
