"""Fields as xarray's labelled arrays."""

import importlib
from typing import Any

import numpy as np

from ._fields import Field


def _with_unit(unit: str) -> dict[str, str]:
    return {"units": unit} if unit else {}


def in_xarray(field: Field) -> Any:
    """An axis of one point becomes a scalar coordinate. A grid that is turned or skewed has the axes
    u, v and w, and the attribute Direction."""
    try:
        xarray = importlib.import_module("xarray")
    except ImportError as error:
        raise ImportError("to_xarray() needs xarray: pip install xarray") from error
    shape = np.atleast_3d(field.values).shape[:3]
    axes = "xyz" if np.array_equal(field.direction, np.eye(3)) else "uvw"
    starts = np.linalg.solve(field.direction, (*field.origin, 0)[:3])
    coordinates = {
        axis: (axis, start + step * np.arange(size), _with_unit(field.length_units))
        for axis, start, step, size in zip(axes, starts, (*field.spacing, 1), shape, strict=False)
    }
    arrays = {}
    for name, one in field._arrays().items():
        values = np.atleast_3d(np.asarray(one.values))
        components = [f"{name}Component"] * (values.ndim > 3)
        arrays[name] = [*axes, *components], values, _with_unit(one.units)
    facts = {
        name: np.array(fact, float) if isinstance(fact, tuple) else fact
        for name, fact in field._facts().items()
        if fact is not None and not name.startswith("UnitOf")
    }
    flat = [axis for axis, size in zip(axes, shape, strict=True) if size == 1]
    whole = xarray.Dataset(arrays, coordinates, facts).squeeze(flat)
    return whole if len(arrays) > 1 else whole[next(iter(arrays))].assign_attrs(facts)
