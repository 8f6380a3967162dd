"""Particles that have been read from a file."""

import ctypes
import itertools
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np

from ._arrays import Array, adopt, numbers
from ._calls import InputError
from ._library import c, interchange

Kernel = Literal["gaussian", "cubic spline", "wendland c2"]
DECLARED_SPECIES = "DeclaredSpecies"
NUMBERS = ("f4", "f8", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8")  # by rho_number


def species_named(name: object) -> int | None:
    species = c.rho_species_named(encoded(name)) if isinstance(name, str) else c.RHO_UNDECLARED
    return None if species == c.RHO_UNDECLARED else species


def box_settings(
    periodic: Sequence[bool],
    box: Sequence[float] | None,
    cell: Array | None,
    origin: Sequence[float],
) -> dict[str, Any]:
    if cell is not None:
        box = [end for start in origin for end in (start, start + 1)]
    return {
        "periodic": tuple(periodic),
        "periodic_box": () if box is None else tuple(box),
        "periodic_cell": () if cell is None else numbers("periodic_cell", cell, 9),
    }


class Types(dict[str, "Snapshot"]):
    """By the file's names. It also takes "gas", "dm", "stars" and "black holes"."""

    def _of_species(self, name: object) -> dict[str, "Snapshot"]:
        species = species_named(name)
        return {x: one for x, one in self.items() if species is not None and one.species == species}

    def __missing__(self, name: str) -> "Snapshot":
        types = self._of_species(name)
        if not types:
            raise KeyError(f"There is no type {name!r}, only {list(self)}.")
        first, *others = types.values()
        if not others:
            return first
        arrays = {
            array: np.concatenate([one.arrays[array] for one in types.values()])
            for array, values in first.arrays.items()
            if all(
                array in one.arrays and one.arrays[array].shape[1:] == values.shape[1:]
                for one in others
            )
        }
        positions = np.concatenate([one.positions for one in types.values()])
        positions.flags.writeable = False
        return replace(first, positions=positions, arrays=arrays, types=Types(types))

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or bool(self._of_species(name))

    def get(self, name: str, default: Any = None) -> Any:
        try:
            return self[name]
        except KeyError:
            return default


@dataclass(eq=False, repr=False, frozen=True)
class Snapshot:
    """One time step of a file, with the types of particles one after the other.

    `arrays` has those that all types have, and `types` a Snapshot of each type with all of its
    own. The positions are read-only, since the box holds only for them as they are.
    """

    positions: Array
    arrays: dict[str, Array]
    periodic: tuple[bool, ...]
    """Whether the particles repeat along x, y and z."""
    box: tuple[float, ...] | None
    """xmin, xmax, ymin, ..., if the file tells, whether it repeats or not. None for a triclinic cell."""
    smoothing_length_factor: float | None
    """The radius of support over the array SmoothingLength, if the file tells."""
    kernel: Kernel | None
    format: str
    times: Array
    """Of all steps of the file; NaN where it gives none."""
    time: float
    types: dict[str, "Snapshot"] = field(default_factory=Types)
    species: int | None = None
    """Of one type, if the file tells. Types with the same number are one species."""
    has_walls: bool = False
    """Whether the box, where it does not repeat, is the walls of a container."""
    fraction: float = 1.0
    """Of the file's particles, which these stand for. Mass has been divided by it."""
    header: dict[str, float] = field(default_factory=dict)
    """Those of redshift, scale_factor, hubble_parameter, omega_matter and omega_lambda that it gives."""
    units: dict[str, str] = field(default_factory=dict)
    """Of each array, and of "Points". It is "" where the file gives none."""
    periodic_cell: Array | None = None
    """The edges of a triclinic cell, one in each row, which start at `cell_origin`."""
    cell_origin: tuple[float, ...] = (0.0, 0.0, 0.0)

    __iter__ = None  # which Python would otherwise make of the next

    def __getitem__(self, key: Any) -> Any:
        """An array by its name. With a mask, indices or a slice, a Snapshot of those particles."""
        if isinstance(key, str):
            if key not in self.arrays:
                advice = " The types have more." if len(self.types) > 1 else ""
                raise KeyError(f"There is no array {key!r}, only {list(self.arrays)}.{advice}")
            return self.arrays[key]
        try:
            rows = np.arange(len(self.positions))[key]
        except IndexError as error:
            raise InputError(f"The selection does not fit the particles: {error}") from None
        if rows.ndim != 1:
            raise InputError("Select particles with a mask, a list of indices or a slice.")
        return self._select(rows)

    def _select(self, rows: Array) -> "Snapshot":
        positions = self.positions[rows]
        positions.flags.writeable = False
        arrays = {name: values[rows] for name, values in self.arrays.items()}
        starts = np.cumsum([0, *(len(one.positions) for one in self.types.values())])
        owners = np.searchsorted(starts, rows, "right")
        if np.any(np.diff(owners) < 0):
            raise InputError("The indices mix the order of the types. Sort them, or take one type.")
        ends, types = np.searchsorted(owners, np.arange(len(starts)), "right"), Types()
        for i, (name, one) in enumerate(self.types.items()):
            own = slice(ends[i], ends[i + 1])
            selected = {
                array: arrays[array][own] if array in arrays else values[rows[own] - starts[i]]
                for array, values in one.arrays.items()
            }
            types[name] = replace(one, positions=positions[own], arrays=selected)
        return replace(self, positions=positions, arrays=arrays, types=types)

    def _declarations(self, arrays: Collection[str]) -> dict[str, Any]:
        """As librho's settings, for particles with these arrays."""
        return {
            "mass_array": "Mass" if "Mass" in arrays else None,
            "walls": tuple(self.box) if self.box and self.has_walls else None,
            "smoothing_length_array": "SmoothingLength",
            "smoothing_length_factor": self.smoothing_length_factor,
            "kernel": self.kernel and get_args(Kernel).index(self.kernel),
            "species_array": DECLARED_SPECIES if DECLARED_SPECIES in arrays else None,
            "fraction": self.fraction,
            "length_unit": self.units.get("Points"),
            **box_settings(self.periodic, self.box, self.periodic_cell, self.cell_origin),
        }

    def _bounds_to_check(self) -> Sequence[float]:
        """Those of the positions, if these may have been moved since they were read."""
        return ()

    def to_pyvista(self) -> Any:
        """A MultiBlock with each type's points and arrays. It declares what this does."""
        return interchange("_to_vtk").in_pyvista(self)

    @property
    def periodic_box(self) -> tuple[float, ...] | None:
        """The box, if it repeats along any axis."""
        return self.box if any(self.periodic) else None

    def __repr__(self) -> str:
        box = f"periodic_box {self.periodic_box}" if self.periodic_cell is None else "triclinic"
        return (
            f"<{self.format}: {len(self.positions):,} particles, types {list(self.types)}, "
            f"arrays {list(self.arrays)}, {box}>"
        )


def decoded(texts: Any, count: int) -> list[str]:
    return [text.decode(errors="surrogateescape") for text in texts[:count]]


def encoded(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def _adopt_column(column: Any, count: int) -> Array:
    shape = (count, column.components) if column.components > 1 else (count,)
    if column.number != c.RHO_TEXT:
        return adopt(column, "values", shape, NUMBERS[column.number], c.free)
    spans = adopt(column, "values", [count * column.components, 2], np.int64, c.free).tolist()
    texts = [ctypes.string_at(*span).decode(errors="surrogateescape") for span in spans]
    return np.array(texts, object).reshape(shape)


def _header_of(file: Any) -> dict[str, float]:
    names = itertools.takewhile(bool, map(c.rho_header_name, itertools.count()))
    values = {
        re.sub(r"\B(?=[A-Z])", "_", name.decode()).lower(): c.rho_snapshot_header(file, i)
        for i, name in enumerate(names)
    }
    return {name: value for name, value in values.items() if not np.isnan(value)}


def _join(types: dict[str, dict[str, Array]], name: str) -> Array:
    """Leaves each type a view of its rows, so that no memory is held twice."""
    parts = [arrays[name] for arrays in types.values()]
    ends = np.cumsum([len(part) for part in parts])
    if all(part.strides == (0,) and len(part) and part[0] == parts[0][0] for part in parts):
        joined = np.broadcast_to(parts[0][0], ends[-1])
    else:
        joined = np.concatenate(parts) if len(parts) > 1 else parts[0]
    for arrays, rows in zip(types.values(), np.split(joined, ends[:-1]), strict=True):
        arrays[name] = rows
    return joined


def assemble(
    file: Any,
    frame: Any,
    times: Array,
    step: int,
    cell: Array | None,
    fraction: float,
    kept: Array | None,
    masses: Mapping[int, float] | None = None,
) -> Snapshot:
    """Takes the frame's values. Types without particles are left out unless they are `kept`.
    Those with `masses`, by their numbers, get these as Mass."""
    contents = c.rho_snapshot_contents(file).contents
    type_names = decoded(contents.types, contents.type_count)
    names = decoded(contents.arrays, contents.array_count)
    types: dict[str, dict[str, Array]] = {}
    for kind, part in enumerate(frame.types[: len(type_names)]):
        if part.columns[0].components and (part.count or (kept is not None and kept[kind])):
            own = types[type_names[kind]] = {
                array: _adopt_column(part.columns[i], part.count)
                for i, array in enumerate(names)
                if part.columns[i].components
            }
            if masses:
                own["Mass"] = np.broadcast_to(masses[kind], part.count)
    shared = [
        name
        for name in names
        if all(name in arrays for arrays in types.values())
        and len({arrays[name].shape[1:] for arrays in types.values()}) == 1
    ]
    arrays = {name: _join(types, name) for name in shared}
    declared = frame.declared
    whole_file = Snapshot(
        arrays.pop(names[0], np.zeros((0, 3))),
        arrays,
        tuple(declared.periodic.axes),
        tuple(declared.periodic.box) if declared.has_box and cell is None else None,
        declared.smoothing_length_factor or None,
        get_args(Kernel)[declared.kernel] if declared.smoothing_length_factor else None,
        contents.format.decode(),
        times,
        float(times[step]),
        has_walls=c.rho_snapshot_has_walls(file),
        fraction=fraction,
        header=_header_of(file),
        periodic_cell=cell,
        cell_origin=tuple(declared.periodic.box[::2]),
        units={name: c.rho_snapshot_unit(file, i).decode() for i, name in enumerate(names)},
    )
    for name, own in types.items():
        species = c.rho_snapshot_species(file, type_names.index(name))
        whole_file.types[name] = replace(
            whole_file,
            positions=own.pop(names[0]),
            arrays=own,
            types=Types(),
            species=None if species == c.RHO_UNDECLARED else species,
        )
    for one in [whole_file, *whole_file.types.values()]:
        one.positions.flags.writeable = False
    return whole_file
