"""Grids, and the fields on them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import REALS, Array, Views, adopt, numbers, reals
from ._calls import InputError, chosen, whole
from ._library import c

Precision = Literal["double", "float"]
Axes = bool | str | Sequence[int]


@dataclass(eq=False)
class Field:
    """values[i, j, k] lies at origin + direction @ (spacing * (i, j, k)).

    An image has three axes too, of which one has a length of 1.
    """

    values: Array = field(repr=False)
    origin: Sequence[float] = (0.0, 0.0, 0.0)
    spacing: Sequence[float] = (1.0, 1.0, 1.0)
    direction: Array = field(default_factory=lambda: np.eye(3), repr=False)

    def _image_axes(self) -> list[int]:
        axes = [axis for axis in range(3) if self.values.shape[axis] > 1]
        if len(axes) != 2:
            raise InputError(f"A field of the shape {self.values.shape} is no image.")
        return axes

    @property
    def image(self) -> Array:
        """A projection or a slice by rows, for Matplotlib's imshow with origin="lower"."""
        return self.values.reshape([self.values.shape[axis] for axis in self._image_axes()]).T

    @property
    def extent(self) -> tuple[float, ...]:
        """The image's left, right, bottom and top edges, along its own axes."""
        start = self.direction.T @ self.origin
        return tuple(
            float(start[axis] + self.spacing[axis] * (edge - 0.5))
            for axis in self._image_axes()
            for edge in (0, self.values.shape[axis])
        )


def adopt_values(own: Any, holder: Any, key: str | int, components: Sequence[int] = ()) -> Array:
    """An array on the grid of the rho_field `own`, indexed x, y, z."""
    shape = own.dimensions[::-1] if c.rho_field_count(own) else [0, 0, 0]
    return adopt(holder, key, [*shape, *components], REALS[own.type]).swapaxes(0, 2)


def adopt_field(own: Any) -> tuple[Array, Sequence[float], Sequence[float], Array]:
    """The members of a Field."""
    direction = np.reshape(own.direction[:], (3, 3))
    return adopt_values(own, own, "values"), tuple(own.origin), tuple(own.spacing), direction


def view_field(keyword: str, given: Field, views: Views) -> Any:
    values = reals(keyword, given.values)
    if values.ndim not in (2, 3):
        raise InputError(f"{keyword} has values of the shape {values.shape}, not of 2 or 3 axes.")
    shape = (*values.shape, 1)[:3]
    return c.rho_field(
        dimensions=shape,
        extent=tuple(end for size in shape for end in (0, size - 1)),
        origin=(*numbers("origin", given.origin, values.ndim, 3), 0)[:3],
        spacing=(*numbers("spacing", given.spacing, values.ndim, 3), 1)[:3],
        direction=numbers("direction", given.direction, 9),
        type=REALS.index(values.dtype),
        values=views.address(np.asfortranarray(values)),
    )


def set_bounds(options: Any, bounds: ArrayLike | None, use_input_bounds: bool | None) -> None:
    options.use_input_bounds = bounds is None if use_input_bounds is None else use_input_bounds
    if bounds is not None:
        options.bounds = numbers("bounds", bounds, 6)


def make_grid(
    dimensions: ArrayLike,
    bounds: ArrayLike | None,
    use_input_bounds: bool | None,
    precision: Precision,
) -> Any:
    grid = c.rho_grid_defaults()
    sides = (numbers("dimensions", dimensions, 1, 3) * 3)[:3]
    grid.dimensions = tuple(whole("dimensions", side, 64) for side in sides)
    grid.precision = chosen("output_precision", precision, Precision)
    set_bounds(grid, bounds, use_input_bounds)
    return grid


def periodic_axes(keyword: str, axes: Axes) -> tuple[bool, ...]:
    if isinstance(axes, str):
        if not set(axes.lower()) <= set("xyz"):
            raise InputError(f"{keyword} is {axes!r}; as a text it names axes, like 'xy'.")
        axes = [name in axes.lower() for name in "xyz"]
    return tuple(map(bool, numbers(keyword, axes, 1, 3) * 3))[:3]
