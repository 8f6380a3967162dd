"""Positions or a snapshot as librho's particles, with what the snapshot declares."""

import ctypes
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Views, c_array, points, reals
from ._calls import InputError, chosen
from ._fields import Axes, make_periodicity
from ._library import c
from ._snapshots import Kernel, Snapshot

Particles = Snapshot | ArrayLike
PointArray = str | ArrayLike
"""A value for each particle, or the name of a snapshot's array."""


class ParticleInput:
    def __init__(self, given: Particles, uses_settings: bool) -> None:
        self._snapshot = given if isinstance(given, Snapshot) else None
        self._declaring = self._snapshot if uses_settings else None
        self._views = Views()
        self.positions = points(
            "particles", given.positions if isinstance(given, Snapshot) else given
        )
        self.view = c.rho_particles_defaults()
        self.view.count = len(self.positions)
        self.view.position = self._views.of_columns(self.positions)

    def _types(self) -> list[Snapshot]:
        return list(self._snapshot.types.values()) or [self._snapshot] if self._snapshot else []

    def _declares(self, name: str) -> bool:
        declaring = [self._declaring, *self._types()] if self._declaring else []
        return any(name in one.arrays for one in declaring)

    def _find(self, keyword: str, given: PointArray, axes: Sequence[int] = (1,)) -> Array:
        if isinstance(given, str):
            arrays = self._snapshot.arrays if self._snapshot else {}
            if given not in arrays:
                raise InputError(
                    f"{keyword} names {given!r}, but the arrays that all the particles have are "
                    f"{list(arrays)}."
                )
            given = arrays[given]
        array = reals(keyword, given)
        if array.ndim not in axes or len(array) != self.view.count or 0 in array.shape[1:]:
            raise InputError(
                f"{keyword} has the shape {array.shape}, but there are {self.view.count} particles."
            )
        return array

    def column(self, keyword: str, given: PointArray) -> Any:
        return self._views.of(self._find(keyword, given))

    def use_mass(self, *ways: PointArray | None) -> None:
        """Takes the keywords that give it, as an array, a name or one number."""
        given = [way for way in ways if way is not None]
        if len(given) > 1:
            raise InputError("The mass is given twice.")
        mass = given[0] if given else "Mass" if self._declares("Mass") else 1
        if not isinstance(mass, str) and np.ndim(mass) == 0:
            self.view.uniform_mass = reals("mass", mass).item()
        else:
            self.view.mass = self.column("mass", mass)

    def periodicity(self, axes: Axes | None, box: ArrayLike | None) -> Any:
        if self._declaring and self._declaring.periodic_box and axes is None:
            axes = self._declaring.periodic
        if self._declaring and box is None and axes is not None:
            box = self._declaring.box
        return make_periodicity(axes, box)

    def use_smoothing_lengths(
        self, options: Any, given: PointArray | None, factor: float | None, kernel: Kernel | None
    ) -> None:
        """Types of a snapshot that have none reach their neighbours instead."""
        name, file = "SmoothingLength", self._declaring
        is_own = given is None or (isinstance(given, str) and given == name)
        if file and file.smoothing_length_factor and is_own and self._declares(name):
            given = file.arrays.get(name)
            if given is None:
                parts = [
                    one.arrays.get(name, np.zeros(len(one.positions))) for one in self._types()
                ]
                given = np.concatenate(parts)
            factor = file.smoothing_length_factor if factor is None else factor
            kernel = kernel or file.kernel
            options.finds_missing_lengths = True
        if factor == 0:  # which librho would take for 1
            raise InputError("smoothing_length_factor is 0; it must be positive and finite.")
        options.smoothing_length_factor = factor or 1
        options.kernel = chosen("kernel", kernel or "gaussian", Kernel)
        if given is not None:
            self.view.smoothing_length = self.column("smoothing_length_array", given)

    def average(self, given: Sequence[PointArray]) -> list[tuple[int, ...]]:
        """Gives the shape of a particle's value in each array."""
        arrays = [self._find("averaged_arrays", one, (1, 2)) for one in given]
        tables = [array if array.ndim == 2 else array[:, None] for array in arrays]
        components = np.array([table.shape[1] for table in tables], ctypes.c_int)
        self.view.averaged_count = len(tables)
        self.view.averaged_components = self._views.address(components)
        views = [view for table in tables for view in self._views.of_columns(table)]
        self.view.averaged = c_array(c.rho_array, views)
        return [array.shape[1:] for array in arrays]
