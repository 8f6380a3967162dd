"""Reading files of particles."""

import ctypes
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np

from . import _calls
from ._arrays import Array, adopt, c_array, copied
from ._calls import InputError, Progress, report, run, whole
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

    @property
    def periodic_box(self) -> tuple[float, ...] | None:
        """The box, if it repeats along any axis."""
        return self.box if any(self.periodic) else None

    def __repr__(self) -> str:
        return (
            f"<{self.format}: {len(self.positions):,} particles, types {list(self.types)}, "
            f"arrays {list(self.arrays)}, periodic_box {self.periodic_box}>"
        )


def _names(texts: Any, count: int) -> list[str]:
    return [text.decode(errors="surrogateescape") for text in texts[:count]]


def _listed(names: str | Sequence[str]) -> list[str]:
    return [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)


def _choose(keyword: str, wanted: str | Sequence[str] | None, names: list[str]) -> Array:
    listed = names if wanted is None else [wanted] if isinstance(wanted, str) else wanted
    for name in set(listed) - set(names):
        raise InputError(f"{keyword} names {name!r}, but the file has only {names}.")
    return np.array([name in listed for name in names], bool)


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
    joined = np.concatenate(parts) if len(parts) > 1 else parts[0]
    ends = np.cumsum([len(part) for part in parts])
    for arrays, rows in zip(types.values(), np.split(joined, ends[:-1]), strict=True):
        arrays[name] = rows
    return joined


def _assemble(file: Any, frame: Any, step: int) -> Snapshot:
    contents = c.rho_snapshot_contents(file).contents
    type_names = _names(contents.types, contents.type_count)
    names = _names(contents.arrays, contents.array_count)
    types = {
        name: {
            array: _adopt_column(part.columns[i], part.count)
            for i, array in enumerate(names)
            if part.columns[i].components
        }
        for name, part in zip(type_names, frame.types, strict=False)
        if part.count and part.columns[0].components
    }
    shared = [
        name
        for name in names
        if all(name in arrays for arrays in types.values())
        and len({arrays[name].shape[1:] for arrays in types.values()}) == 1
    ]
    arrays = {name: _join(types, name) for name in shared}
    declared, times = frame.declared, copied(contents.times, contents.step_count, float)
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


def read(
    file_name: str | os.PathLike[str],
    *,
    time_step: int = 0,
    particle_types: str | Sequence[str] | None = None,
    point_arrays: str | Sequence[str] | None = None,
    single_file: bool = False,
    columns: str | Sequence[str] = (),
    decimal_comma: bool = False,
    required_columns: str | Sequence[str] = (),
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Snapshot:
    """Reads a snapshot, a step of a trajectory, a .npy file or a table, known by its content.

    `time_step` counts from 0, or back from -1. All types and arrays are read unless some are named;
    Mass and SmoothingLength always are. `columns` names those of a table that has no header.
    `single_file` reads one file of a set without the others.
    """
    os.stat(file_name)  # for Python's own exceptions
    table = c.rho_table_options(decimal_comma=decimal_comma)
    given, required = ([name.encode() for name in _listed(x)] for x in (columns, required_columns))
    table.column_count, table.columns = len(given), c_array(ctypes.c_char_p, given)
    table.required_count, table.required = len(required), c_array(ctypes.c_char_p, required)
    file, frame = ctypes.c_void_p(), c.rho_frame()
    options = c.rho_read_options(threads=whole("number_of_threads", number_of_threads))

    def open_file(_: object) -> int:
        opener = c.rho_snapshot_open_alone if single_file else c.rho_snapshot_open
        return opener(os.fsencode(file_name), table, ctypes.byref(file))

    def read_frame(callback: Any) -> int:
        options.progress = callback
        return c.rho_snapshot_read(file, options, frame)

    def check(status: int) -> None:
        texts = c.rho_snapshot_error(file), c.rho_snapshot_warnings(file)
        report(status, *texts, f"{file_name}: ")

    try:
        check(run(open_file, False))
        contents = c.rho_snapshot_contents(file).contents
        if not -contents.step_count <= time_step < contents.step_count:
            raise InputError(f"{file_name}: Its time steps are 0 to {contents.step_count - 1}.")
        types = _choose(
            "particle_types", particle_types, _names(contents.types, contents.type_count)
        )
        names = _names(contents.arrays, contents.array_count)
        arrays = np.r_[True, _choose("point_arrays", point_arrays, names[1:])]
        # Without these, what the file declares would be lost in silence.
        arrays |= np.isin(names, ["Mass", "SmoothingLength"])
        options.step = time_step % contents.step_count
        options.types, options.arrays = types.ctypes.data, arrays.ctypes.data
        needed = c.rho_snapshot_bytes(file, options)
        _calls.check(c.rho_context_check_memory, needed, b"Reading these types and arrays")
        check(run(read_frame, progress))
        return _assemble(file, frame, options.step)
    finally:
        c.rho_frame_free(frame)
        c.rho_snapshot_free(file)
