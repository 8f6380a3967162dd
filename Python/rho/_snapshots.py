"""Particles that have been read from a file."""

import ctypes
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np

from ._arrays import Array, adopt
from ._library import c

Kernel = Literal["gaussian", "cubic spline", "wendland c2"]
NUMBERS = ("f4", "f8", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8")  # by rho_number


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
    """xmin, xmax, ymin, ..., if the file tells, whether it repeats or not."""
    smoothing_length_factor: float | None
    """The radius of support over the array SmoothingLength, if the file tells."""
    kernel: Kernel | None
    format: str
    times: Array
    """Of all steps of the file; NaN where it gives none."""
    time: float
    types: dict[str, "Snapshot"] = field(default_factory=dict)
    species: int | None = None
    """Of one type, if the file tells. Types with the same number are one species."""
    has_walls: bool = False
    """Whether the box, where it does not repeat, is the walls of a container."""
    fraction: float = 1.0
    """Of the file's particles, which these stand for. Mass has been divided by it."""

    @property
    def periodic_box(self) -> tuple[float, ...] | None:
        """The box, if it repeats along any axis."""
        return self.box if any(self.periodic) else None

    def __repr__(self) -> str:
        return (
            f"<{self.format}: {len(self.positions):,} particles, types {list(self.types)}, "
            f"arrays {list(self.arrays)}, periodic_box {self.periodic_box}>"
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
        tuple(declared.periodic.box) if declared.has_box else None,
        declared.smoothing_length_factor or None,
        get_args(Kernel)[declared.kernel] if declared.smoothing_length_factor else None,
        contents.format.decode(),
        times,
        float(times[step]),
        has_walls=c.rho_snapshot_has_walls(file),
        fraction=fraction,
    )
    for name, own in types.items():
        species = c.rho_snapshot_species(file, type_names.index(name))
        whole_file.types[name] = replace(
            whole_file,
            positions=own.pop(names[0]),
            arrays=own,
            types={},
            species=None if species == c.RHO_UNDECLARED else species,
        )
    for one in [whole_file, *whole_file.types.values()]:
        one.positions.flags.writeable = False
    return whole_file
