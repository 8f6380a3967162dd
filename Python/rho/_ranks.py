"""Calls that the ranks of an mpi4py communicator make together."""

import ctypes
import functools
import importlib
import inspect
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ._calls import Error, InputError
from ._library import c

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")
# Each rank may have its own.
OWN_KEYWORDS = ("comm", "progress", "number_of_threads", "memory_limit", "particles", "data")
# An array among these has a value for each of a rank's particles.
ARRAY_KEYWORDS = ("mass", "averaged_arrays", "_array", "velocity")


def plain(keyword: str, value: Any) -> Any:
    """A keyword's value, spelled in one way."""
    if isinstance(value, Mapping):
        return [(name, plain(keyword, one)) for name, one in value.items()]
    if not keyword.endswith(ARRAY_KEYWORDS) or np.ndim(value) == 0:
        array = np.asarray(value)
        return (array + 0.0 if array.dtype.kind in "biuf" else array).tolist()
    is_names = len(value) > 0 and isinstance(next(iter(value)), str)
    return list(value) if is_names else ("an array", np.shape(value)[1:])


class Slabs:
    """In the place of its communicator, it has each rank get a slab of a density's values. Slabs that
    meet have a plane in common."""

    def __init__(self, comm: Any) -> None:
        self.comm = comm
        self.dimensions = [0, 0, 0]
        """Of the whole field, once it has been computed."""

    def extent_of(self, rank: int) -> tuple[int, ...]:
        extent = [end for side in self.dimensions for end in (0, side - 1)]
        axis = max(range(3), key=lambda axis: (self.dimensions[axis], axis))
        cells = self.dimensions[axis] - 1
        slabs = max(min(self.comm.size, cells), 1)
        extent[2 * axis : 2 * axis + 2] = rank * cells // slabs, (rank + 1) * cells // slabs
        return tuple(extent) if rank < slabs else (0, -1) * 3


class Ranks:
    """A rank that fails anywhere in a call joins the others at their next gather(), so none waits."""

    def __init__(self, comm: Any) -> None:
        self._slabs = comm if isinstance(comm, Slabs) else None
        comm = self._slabs.comm if self._slabs else comm
        mpi = importlib.import_module("mpi4py.MPI") if hasattr(comm, "py2f") else None
        if not mpi or not isinstance(comm, mpi.Intracomm) or comm == mpi.COMM_NULL:
            raise InputError(f"comm is {comm!r}; it must be a communicator of mpi4py.")
        self._comm, self._has_failed = comm, False
        self.handle: int = comm.py2f()
        self.rank: int = comm.Get_rank()
        self.size: int = comm.Get_size()

    def share_out(self, grid: Any) -> None:
        """Gives a rho_grid this rank's extent."""
        if self._slabs:
            sides = (ctypes.c_int64 * 3)()
            c.rho_grid_field_dimensions(grid, sides)
            self._slabs.dimensions = list(sides)
            grid.use_extent, grid.extent = True, self._slabs.extent_of(self.rank)
        elif self.rank > 0:
            grid.use_extent, grid.extent = True, (0, -1) * 3

    def gather(self, own: Any = None) -> list[Any]:
        """What each rank has given, or the exception of the first that has failed."""
        told = self._comm.allgather((None, own))
        for rank, (kind, text) in enumerate(told):
            if kind:
                self._has_failed = True
                raise kind(f"On rank {rank}: {text}")
        return [value for _, value in told]

    def fail(self, error: BaseException) -> None:
        if not self._has_failed:
            kind = next((x for x in (InputError, MemoryError) if isinstance(error, x)), Error)
            self._comm.allgather((kind, str(error) or type(error).__name__))

    def require_same(self, values: Mapping[str, Any]) -> None:
        first, *others = self.gather({name: repr(value) for name, value in values.items()})
        for rank, other in enumerate(others, 1):
            for name in sorted(first.keys() | other.keys()):
                if first.get(name) != other.get(name):
                    raise InputError(
                        f"The ranks must agree on {name}, but rank 0 has {first.get(name)} and "
                        f"rank {rank} has {other.get(name)}."
                    )


def collective(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Gives the function its `comm` as Ranks, and makes an exception on one rank one on all."""

    @functools.wraps(function)
    def together(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        if keywords.get("comm") is None:
            return function(*arguments, **keywords)
        ranks = keywords["comm"] = Ranks(keywords["comm"])
        given = {**inspect.unwrap(function).__kwdefaults__, **keywords}
        try:
            ranks.require_same(
                {"the function": function.__name__}
                | {x: plain(x, value) for x, value in given.items() if x not in OWN_KEYWORDS}
            )
            result = function(*arguments, **keywords)
            ranks.gather()
        except BaseException as error:
            ranks.fail(error)
            raise
        return result

    return together
