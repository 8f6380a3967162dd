"""NumPy's arrays as librho's, and the reverse, without copies."""

import ctypes
import math
import weakref
from collections.abc import Callable, Sequence
from operator import getitem, setitem
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._calls import InputError
from ._library import c

Array = NDArray[Any]
REALS = (np.dtype("f8"), np.dtype("f4"))  # by rho_type


def _is_nullable(given: Any) -> bool:
    """Whether it is a column or a table of pandas whose numbers may be missing."""
    if not hasattr(given, "to_numpy"):
        return False
    kinds = [given.dtype] if hasattr(given, "dtype") else getattr(given, "dtypes", [None])
    return all(getattr(kind, "kind", "O") in "fiub" for kind in kinds)


def reals(keyword: str, given: ArrayLike) -> Array:
    """The array itself where librho can read it in place. Masked and missing values become NaN."""
    array = np.asarray(given)
    if array.dtype == object and _is_nullable(given):
        return np.asarray(cast(Any, given).to_numpy(float, na_value=np.nan))
    if array.dtype.kind not in "fiub":
        raise InputError(f"{keyword} must hold real numbers, not {array.dtype}.")
    if np.ma.is_masked(given):
        return np.where(np.ma.getmaskarray(given), np.nan, array.astype(float))
    is_readable = array.dtype in REALS and array.flags.aligned
    return array if is_readable else array.astype(float)


def numbers(keyword: str, given: ArrayLike, *counts: int) -> tuple[float, ...]:
    array = reals(keyword, given).ravel()
    if array.size not in counts:
        wanted = " or ".join(map(str, counts))
        raise InputError(f"{keyword} has {array.size} numbers; it must have {wanted}.")
    return tuple(array.tolist())


def points(keyword: str, given: ArrayLike) -> Array:
    """Rows of x, y and z. Points in a plane get a z of 0, in a copy."""
    array = reals(keyword, given)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(f"{keyword} has the shape {array.shape}; it must be (n, 3) or (n, 2).")
    return array if array.shape[1] == 3 else np.pad(array, [(0, 0), (0, 1)])


def cells(keyword: str, given: ArrayLike, point_count: int) -> Array:
    """Rows of the indices of a triangle's or a segment's points."""
    array = np.asarray(given)
    if array.ndim != 2 or array.shape[1] not in (2, 3) or array.dtype.kind not in "iu":
        raise InputError(f"{keyword} must be integers, of the shape (n, 3) or for segments (n, 2).")
    if array.size and not 0 <= array.min() <= array.max() < point_count:
        raise InputError(f"{keyword} has an index outside its {point_count} points.")
    return np.ascontiguousarray(array, np.int64)


class Views:
    """Makes librho's views of arrays, which are valid as long as this is."""

    def __init__(self) -> None:
        self._held: list[Array] = []

    def address(self, array: Array) -> int:
        self._held.append(array)
        return array.ctypes.data

    def of(self, column: Array) -> Any:
        stride = column.strides[0] // column.itemsize
        return c.rho_array(self.address(column), REALS.index(column.dtype), stride)

    def of_columns(self, table: Array) -> tuple[Any, ...]:
        return tuple(self.of(column) for column in table.T)


def c_array(kind: Any, items: Sequence[Any]) -> Any:
    return (kind * len(items))(*items)


def adopt(
    holder: Any,
    key: str | int,
    shape: Sequence[int],
    dtype: DTypeLike = float,
    free: Callable[[int], object] = c.rho_free,
) -> Array:
    """Takes the pointer `key` out of a result or a list. The array frees it when it goes."""
    access: Any = (getattr, setattr) if isinstance(key, str) else (getitem, setitem)
    get, put = access
    address = get(holder, key)
    if not address:
        return np.zeros(shape, dtype)
    memory = (ctypes.c_char * (math.prod(shape) * np.dtype(dtype).itemsize)).from_address(address)
    put(holder, key, None)
    weakref.finalize(memory, free, address).atexit = False
    return np.frombuffer(memoryview(memory), dtype).reshape(shape)


def copied(address: int, count: int, dtype: DTypeLike) -> Array:
    """A short array that stays librho's."""
    return np.frombuffer(ctypes.string_at(address, count * np.dtype(dtype).itemsize), dtype).copy()
