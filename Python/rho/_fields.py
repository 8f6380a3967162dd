"""Grids, and the fields on them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _plots
from ._arrays import REALS, Array, Views, adopt, c_array, numbers, reals
from ._calls import InputError, check, chosen, whole
from ._library import c, interchange

Precision = Literal["double", "float"]
Axes = bool | str | Sequence[int]


def titled(keyword: str) -> str:
    """The plugin's spelling."""
    return keyword.title().replace("_", "")


def as_fact(fact: Any) -> Array:
    """The rows of a field array. A tuple is one row, and an array has one for each value."""
    return np.array([fact], float) if isinstance(fact, tuple) else np.atleast_1d(fact)


def periodic_facts(axes: Sequence[bool], box: Sequence[float] | None) -> dict[str, Any]:
    return {"Periodic": tuple(axes), "PeriodicBox": tuple(box)} if box and any(axes) else {}


@dataclass(eq=False)
class Field:
    """values[i, j, k] lies at origin + direction @ (spacing * (i, j, k)).

    An image has three axes too, of which one has a length of 1.
    """

    values: Array = field(repr=False)
    origin: Sequence[float] = (0.0, 0.0, 0.0)
    spacing: Sequence[float] = (1.0, 1.0, 1.0)
    direction: Array = field(default_factory=lambda: np.eye(3), repr=False)
    _: KW_ONLY
    name: str = field(default="", repr=False)
    units: str = ""
    """Of the values, such as "Msun / kpc^2", or "" if that is unknown."""
    length_units: str = field(default="", repr=False)
    center: Sequence[float] = field(default=(0.0, 0.0, 0.0), repr=False)
    """The point from which plot() and save() measure."""
    sight: Array | None = field(default=None, repr=False)
    """For values that are vectors: the direction away from the viewer, in their components."""
    turn_vectors: bool = field(default=False, repr=False)
    """Whether the components of vectors are along its own axes, and not the snapshot's."""
    header: dict[str, float] = field(default_factory=dict, repr=False)
    """That of the snapshot, such as its redshift."""

    def _image_axes(self) -> list[int]:
        axes = [axis for axis, size in enumerate(self.values.shape[:3]) if size > 1]
        if len(axes) != 2:
            raise InputError(f"A field of the shape {self.values.shape} is no image.")
        return axes

    @property
    def image(self) -> Array:
        """A projection or a slice by rows, for Matplotlib's imshow with origin="lower"."""
        shape = [self.values.shape[axis] for axis in self._image_axes()]
        return self.values.reshape([*shape, *self.values.shape[3:]]).swapaxes(0, 1)

    @property
    def extent(self) -> tuple[float, ...]:
        """The image's left, right, bottom and top edges, along its own axes."""
        return self.extent_from((0, 0, 0))

    def extent_from(self, center: ArrayLike | None = None) -> tuple[float, ...]:
        """The same, measured from a point, which by default is `center`."""
        point = numbers("center", self.center if center is None else center, 3)
        start = np.linalg.solve(self.direction, np.subtract((*self.origin, 0)[:3], point))
        return tuple(
            float(start[axis] + self.spacing[axis] * (edge - 0.5))
            for axis in self._image_axes()
            for edge in (0, self.values.shape[axis])
        )

    def _plain(self) -> "Field":
        return Field(**{one.name: getattr(self, one.name) for one in fields(Field)})

    def _arrays(self) -> dict[str, "Field"]:
        """Its own values, and then any others on its grid."""
        return {self.name or "Values": self}

    def _point_arrays(self) -> dict[str, Array]:
        """Each with a row for each point, in VTK's order."""
        arrays = {name: np.atleast_3d(one.values) for name, one in self._arrays().items()}
        return {x: one.swapaxes(0, 2).reshape(-1, *one.shape[3:]) for x, one in arrays.items()}

    def _facts(self) -> dict[str, Any]:
        """What the plugin gives as field data, by its names. None is left out."""
        header = {titled(name): value for name, value in self.header.items()}
        units = {"Points": self.length_units} | {x: one.units for x, one in self._arrays().items()}
        is_turned = not np.array_equal(self.direction, np.eye(3))
        return {
            **header,
            **{f"UnitOf{name}": unit for name, unit in units.items() if unit},
            "Direction": np.ravel(self.direction) if is_turned else None,
            "Center": tuple(self.center) if any(self.center) else None,
            "TurnVectors": 1 if self.turn_vectors and len(self._arrays()) > 1 else None,
        }

    def to_pyvista(self) -> Any:
        """An ImageData with all its arrays, which shares their memory where it can."""
        return interchange("_to_vtk").in_pyvista(self)

    def to_xarray(self) -> Any:
        """A DataArray with its coordinates and units, or a Dataset if it has further arrays."""
        return interchange("_to_xarray").in_xarray(self)

    def plot(self, array: str | None = None, *, ax: Any = None, **style: Any) -> Any:
        """Draws the values, or another `array` by its name, and gives Matplotlib's axes.

        A volume shows its mean along z. `component` chooses one of a vector, and the other
        keywords, such as vmin, vmax and cmap, go to imshow.
        """
        arrays = self._arrays()
        if array is not None and array not in arrays:
            raise InputError(f"array is {array!r}, but the field has only {list(arrays)}.")
        shown = self if array is None else arrays[array]
        return _plots.plot_field(shown, self, ax, **style)

    def save(self, file_name: str | os.PathLike[str]) -> None:
        """Writes all its arrays, with their units and coordinates, to a .fits file, or its own values
        to a .dx, .cube or .mrc file."""
        views, described = Views(), []
        for name, one in self._arrays().items():
            values = np.atleast_3d(reals(name, one.values))
            address = views.address(np.ascontiguousarray(values.swapaxes(0, 2)))
            components = int(np.prod(values.shape[3:]))
            texts = name.encode(errors="replace"), one.units.encode(errors="replace")
            kind = REALS.index(values.dtype)
            described.append(c.rho_named_values(*texts, components, kind, address))
        facts = [c.rho_named_number(titled(x).encode(), value) for x, value in self.header.items()]
        grid = replace(self._plain(), values=self.values[..., 0]) if self.values.ndim == 4 else self
        file = c.rho_field_file(
            view_field("The field", grid, views),
            self.length_units.encode(),
            numbers("center", self.center, 3),
            len(described),
            c_array(c.rho_named_values, described),
            self.turn_vectors,
            len(facts),
            c_array(c.rho_named_number, facts),
        )
        check(c.rho_write_field, os.fsencode(file_name), file)


class FieldArray(np.ndarray[Any, Any]):
    """A further array on a field's grid. What is computed from it is a plain array."""

    _field: Field
    _main: Field

    @classmethod
    def beside(
        cls, main: Field, values: Array, name: str, units: str, sight: Array | None = None
    ) -> "FieldArray":
        made = values.view(cls)
        made._main = main._plain()
        made._field = replace(made._main, values=values, name=name, units=units, sight=sight)
        return made

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __reduce__(self) -> tuple[Any, ...]:
        if not hasattr(self, "_field"):
            return np.array, (np.asarray(self),)
        own = self._field
        return self.beside, (self._main, own.values, own.name, own.units, own.sight)

    def __copy__(self) -> Any:
        if not hasattr(self, "_field"):
            return np.array(self)
        own = self._field
        return self.beside(self._main, own.values.copy("K"), own.name, own.units, own.sight)

    def __deepcopy__(self, _: Any) -> Any:
        return self.__copy__()

    @property
    def units(self) -> str:
        return self._field.units

    @property
    def image(self) -> Array:
        """By rows, like Field.image, with any components last."""
        return self._field.image

    def to_pyvista(self) -> Any:
        return self._field.to_pyvista()

    def to_xarray(self) -> Any:
        return self._field.to_xarray()

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Like Field.plot()."""
        return _plots.plot_field(self._field, self._main, ax, **style)

    def save(self, file_name: str | os.PathLike[str]) -> None:
        """Like Field.save(), of this array alone."""
        self._field.save(file_name)


def fields_of(main: Field, arrays: Mapping[str, Array]) -> dict[str, Field]:
    """One that the user has replaced with a plain array has no unit."""
    found = [
        getattr(values, "_field", None)
        or replace(main._plain(), values=values, name=name, units="")
        for name, values in arrays.items()
    ]
    return {one.name: one for one in found}


def adopt_values(own: Any, holder: Any, key: str | int, components: Sequence[int] = ()) -> Array:
    """An array on the grid of the rho_field `own`, indexed x, y, z."""
    sides = [own.extent[2 * axis + 1] - own.extent[2 * axis] + 1 for axis in (2, 1, 0)]
    shape = sides if c.rho_field_count(own) else [0, 0, 0]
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
