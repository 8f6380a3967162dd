"""Lengths of unyt, Astropy, Pint and pynbody, brought to one unit and stripped of it."""

import functools
import importlib
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ._calls import InputError, warn
from ._prepared import Prepared
from ._runs import Step
from ._snapshots import Snapshot

# The first that has a unit gives it to the rest. Each has its power of a length.
POSITIONS = ("particles", "data", "members", "points")
LENGTHS = {
    **dict.fromkeys([*POSITIONS, "bounds", "periodic_box", "projection_center", "bandwidth"], 1),
    **dict.fromkeys(
        ["smoothing_length_array", "radius", "radius_array", "preset_points", "distance", "center"],
        1,
    ),
    "periodic_cell": 1,
    "bandwidth_matrix": 2,
    "minimum_face_area": 2,
}
# By package: the attribute with the unit, and the method that converts.
PACKAGES = {
    "unyt": ("units", "to"),
    "astropy": ("unit", "to"),
    "pint": ("units", "to"),
    "pynbody": ("units", "in_units"),
}
Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def _names_for(value: object) -> tuple[str, str] | None:
    packages = (base.__module__.partition(".")[0] for base in type(value).__mro__)
    return next((PACKAGES[name] for name in packages if name in PACKAGES), None)


def _as_array(unit: Any) -> Any:
    """pynbody gives a single length as a unit."""
    return importlib.import_module("pynbody.array").SimArray(1.0, unit)


class _Converter:
    def __init__(self, unit: Any) -> None:
        self.unit = unit

    def plain(self, keyword: str, given: Any) -> Any:
        if isinstance(given, Prepared):
            self.unit = given.unit if self.unit is None else self.unit
        if isinstance(given, Snapshot | Step) and given.units.get("Points") == "kpc":
            self.unit = "kpc"
        is_list = isinstance(given, list | tuple)
        # A long list of plain numbers or rows is not gone through.
        if is_list and (len(given) <= 12 or keyword != "particles" or self._has_unit(given[0])):
            return [self.plain(keyword, one) for one in given]
        names = _names_for(given)
        if names and names[1] == "in_units" and not isinstance(given, np.ndarray):
            return self.plain(keyword, _as_array(given))
        unit = getattr(given, names[0], None) if names else None
        if not names or unit is None or type(unit).__name__ == "NoUnit":
            return given
        if self.unit is None and LENGTHS[keyword] == 1:
            self.unit = unit
        elif self.unit is not None:
            wanted = self.unit if LENGTHS[keyword] == 1 else self.unit ** LENGTHS[keyword]
            try:
                given = given if str(unit) == str(wanted) else getattr(given, names[1])(wanted)
            except Exception as error:
                raise InputError(
                    f"{keyword} is in {unit}, which cannot be converted to {wanted}."
                ) from error
        return np.asanyarray(getattr(given, "magnitude", given)).view(np.ndarray)[()]

    def _has_unit(self, row: Any) -> bool:
        first = row[0] if isinstance(row, list | tuple) and row else row
        return _names_for(first) is not None


def in_one_unit(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Converts the function's lengths to the unit of its positions. Plain numbers are in that."""
    positional = list(inspect.signature(function).parameters)

    @functools.wraps(function)
    def converting(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        values: list[Any] = list(arguments)
        converter = _Converter(None)
        places = dict(zip(positional, range(len(values)), strict=False))
        are_positions_plain = False
        for name in LENGTHS:
            if name in places:
                values[places[name]] = converter.plain(name, values[places[name]])
            elif name in keywords:
                keywords[name] = converter.plain(name, keywords[name])
            else:
                continue
            are_positions_plain |= name in POSITIONS and converter.unit is None
        if are_positions_plain and converter.unit is not None:
            warn(f"The positions have no unit, so they are taken to be in {converter.unit}.")
        result = function(*values, **keywords)
        if isinstance(result, Prepared):
            result.unit = converter.unit
        return result

    return converting
