"""An open file of particles, and what is to be read from it."""

import copy
import ctypes
import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _calls
from ._arrays import Array, c_array, copied, numbers, reals
from ._calls import InputError, Owned, Progress, chosen, report, run, whole
from ._library import c
from ._ranks import Ranks
from ._snapshots import Snapshot, assemble, decoded, encoded, species_named

FileName = str | os.PathLike[str]
Names = str | Sequence[str]
Units = Literal["file", "physical"]


@dataclass(frozen=True)
class Choice:
    """The keywords of read() and open()."""

    particle_types: Names | None
    point_arrays: Names | None
    region: ArrayLike | None
    fraction: float
    units: Units
    single_file: bool
    columns: Names
    decimal_comma: bool
    required_columns: Names
    number_of_threads: int
    topology: FileName | None
    selection: str
    align_on: str
    type_masses: ArrayLike | Mapping[int, float]

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Choice":
        return cls(*(copy.deepcopy(arguments[one.name]) for one in fields(cls)))


def _listed(names: Names) -> list[bytes]:
    listed = [name.strip() for name in names.split(",")] if isinstance(names, str) else names
    return [name.encode() for name in listed]


def _as_list(wanted: Names) -> Sequence[str]:
    return [wanted] if isinstance(wanted, str) else wanted


def _choose(wanted: Names | None, names: list[str]) -> Array:
    return np.array([wanted is None or name in _as_list(wanted) for name in names], bool)


def check_names(files: Sequence["File"]) -> None:
    """Each type and array that is chosen must be in some of them. A run starts without stars."""
    first = files[0]
    for keyword, wanted, known in [
        ("particle_types", first.choice.particle_types, [file.type_names for file in files]),
        ("point_arrays", first.choice.point_arrays, [file.array_names[1:] for file in files]),
    ]:
        names = list(dict.fromkeys(name for own in known for name in own))
        for name in set(() if wanted is None else _as_list(wanted)) - set(names):
            if keyword == "particle_types" and any(species_named(name) in x.species for x in files):
                continue
            subject = "the file has" if len(files) == 1 else "the files have"
            raise InputError(f"{keyword} names {name!r}, but {subject} only {names}.")


def _atom_options(choice: Choice, first: "File | None") -> tuple[Any, Array]:
    """With the masses that it points to."""
    given = choice.type_masses
    if isinstance(given, Mapping):
        if sorted(given) != list(range(1, len(given) + 1)):
            raise InputError("type_masses must give the types from 1 on, without a gap.")
        given = [given[kind] for kind in sorted(given)]
    masses = np.array(reals("type_masses", given), float).ravel()
    texts = os.fsencode(choice.topology or ""), encoded(choice.selection), encoded(choice.align_on)
    earlier = first._handle._as_parameter_ if first else None
    return c.rho_atom_options(*texts, len(masses), masses.ctypes.data, earlier), masses


def _open(name: FileName, choice: Choice, first: "File | None") -> Owned:
    os.stat(name)  # for Python's own exceptions
    table = c.rho_table_options(decimal_comma=choice.decimal_comma)
    given, required = _listed(choice.columns), _listed(choice.required_columns)
    table.column_count, table.columns = len(given), c_array(ctypes.c_char_p, given)
    table.required_count, table.required = len(required), c_array(ctypes.c_char_p, required)
    opener = c.rho_snapshot_open_alone if choice.single_file else c.rho_snapshot_open
    address = ctypes.c_void_p()
    try:
        # Later reads must find it from another working directory too.
        path = os.path.join(os.getcwdb(), os.fsencode(name))
        status = run(lambda _: opener(path, table, ctypes.byref(address)), False)
    finally:
        handle = Owned(address.value, c.rho_snapshot_free) if address.value else None
    if not handle:
        raise MemoryError

    def check(status: int) -> None:
        report(status, c.rho_snapshot_error(handle), c.rho_snapshot_warnings(handle), f"{name}: ")

    check(status)
    atoms, _masses = _atom_options(choice, first)
    check(run(lambda _: c.rho_snapshot_choose_atoms(handle, atoms), False))
    if chosen("units", choice.units, Units):
        check(c.rho_snapshot_use_physical_units(handle))
    return handle


class File:
    """Indexed once. With the others of its set, it has one or more time steps."""

    def __init__(self, name: FileName, choice: Choice, first: "File | None" = None) -> None:
        """Steps are aligned on the `first` file of their run."""
        if choice.topology:  # A twin must find it from another working directory too.
            choice = replace(choice, topology=os.path.abspath(choice.topology))
        self.name, self.choice, self._first = name, choice, first if choice.align_on else None
        self._handle = _open(name, choice, self._first)
        self._lock = threading.RLock()  # A snapshot serves one call at a time.
        contents = c.rho_snapshot_contents(self._handle).contents
        self.format: str = contents.format.decode()
        self.paths = [os.fsdecode(path) for path in contents.files[: contents.file_count]]
        self.times = copied(contents.times, contents.step_count, float)
        self.type_names = decoded(contents.types, contents.type_count)
        self.species = [c.rho_snapshot_species(self._handle, i) for i in range(contents.type_count)]
        self.array_names = decoded(contents.arrays, contents.array_count)
        self.narrow(choice.particle_types, choice.point_arrays)
        self._threads = whole("number_of_threads", choice.number_of_threads)
        self._fraction = numbers("fraction", choice.fraction, 1)[0]
        self._selection = self._new_selection()

    def narrow(self, particle_types: Names | None, point_arrays: Names | None) -> None:
        """Chooses others for all later reads, without a second index."""
        self.choice = replace(self.choice, particle_types=particle_types, point_arrays=point_arrays)
        self._types = _choose(particle_types, self.type_names)
        for common in map(species_named, _as_list(particle_types or ())):
            self._types |= np.array([own == common for own in self.species], bool)
        self._arrays = np.r_[True, _choose(point_arrays, self.array_names[1:])]
        # Without these, what the file declares would be lost in silence.
        self._arrays |= np.isin(self.array_names, ["Mass", "SmoothingLength"])

    def has_changed(self) -> bool:
        return c.rho_snapshot_has_changed(self._handle)

    def __reduce__(self) -> tuple[Any, ...]:
        return File, (self.name, self.choice, self._first)

    def twin(self) -> "File":
        """The same, opened again."""
        other = object.__new__(File)
        vars(other).update(vars(self))
        other._handle = _open(self.paths[0], self.choice, self._first)
        other._lock, other._selection = threading.RLock(), self._new_selection()
        return other

    def _new_selection(self) -> Owned:
        selection = Owned(c.rho_selection_create(), c.rho_selection_free)
        c.rho_selection_set_fraction(selection, self._fraction)
        c.rho_selection_take_cells(selection)
        if self.choice.region is not None:
            region = c_array(ctypes.c_double, numbers("region", self.choice.region, 6))
            c.rho_selection_set_region(selection, region)
        return selection

    @cached_property
    def _only_positions(self) -> Array:
        return np.arange(len(self._arrays)) == 0

    def read_positions(self, step: int, frame: Any) -> int:
        """On this thread. Returns the status."""
        options, share = self._options(step, self._only_positions), ctypes.byref(ctypes.c_double())
        return c.rho_snapshot_read_selection(self._handle, options, self._selection, share, frame)

    def _check(self, status: int) -> None:
        texts = c.rho_snapshot_error(self._handle), c.rho_snapshot_warnings(self._handle)
        report(status, *texts, f"{self.name}: ")

    def _call(self, function: Any, options: Any, *more: Any, progress: Progress = False) -> None:
        def work(callback: Any) -> int:
            options.progress = callback
            return function(self._handle, options, self._selection, *more)

        self._check(run(work, progress))

    def _options(self, step: int, arrays: Array, part: int = 0, parts: int = 1) -> Any:
        return c.rho_read_options(
            step, part, parts, self._types.ctypes.data, arrays.ctypes.data, self._threads
        )

    @contextmanager
    def _frame(self) -> Iterator[Any]:
        frame = c.rho_frame()
        with self._lock:
            try:
                yield frame
            finally:
                c.rho_frame_free(frame)

    def survey(self, ranks: Ranks) -> None:
        """Spares each rank a look at all particles to learn whether they repeat."""
        has_outsider = ctypes.c_bool()
        with self._lock:
            found = ctypes.byref(has_outsider)
            self._check(c.rho_snapshot_survey(self._handle, ranks.rank, ranks.size, found))
            c.rho_snapshot_settle(self._handle, any(ranks.gather(has_outsider.value)))

    def bytes_of(self, step: int) -> float:
        """About the memory that all of a step's particles would take."""
        return c.rho_snapshot_bytes(self._handle, self._options(step, self._arrays))

    def _cell_of(self, step: int) -> Array | None:
        """The edges of a triclinic cell."""
        edges = np.zeros((3, 3))
        found = c.rho_selection_cell(self._selection, self._handle, step, edges.ctypes.data)
        return edges if found else None

    def _assemble(self, frame: Any, step: int, kept: Array | None, *masses: Any) -> Snapshot:
        cell = self._cell_of(step)
        return assemble(self._handle, frame, self.times, step, cell, self._fraction, kept, *masses)

    def outline(self, step: int) -> Snapshot:
        """The step with its types and arrays, but with no particle."""
        with self._frame() as frame:
            self._call(c.rho_snapshot_describe, self._options(step, self._arrays), frame)
            for part in frame.types[: frame.type_count]:
                part.count = 0
            return self._assemble(frame, step, self._types)

    @cached_property
    def _are_numbers(self) -> Array:
        """Of each array. Only a file of atoms is looked at."""
        arrays = self.outline(0).arrays if self.type_names == ["Atoms"] else {}
        return np.array(
            [name not in arrays or arrays[name].dtype != object for name in self.array_names]
        )

    def _constant_masses(self) -> dict[int, float]:
        """By type, if a header gives them for all that are read."""
        if "Mass" not in self.array_names:
            return {}
        mass = self.array_names.index("Mass")
        constants = {
            kind: c.rho_snapshot_constant(self._handle, kind, mass) / self._fraction
            for kind in np.flatnonzero(self._types).tolist()
        }
        return {} if np.isnan(list(constants.values())).any() else constants

    def _check_memory(self, options: Any) -> None:
        needed = c.rho_snapshot_bytes(self._handle, options) * (
            self._fraction if self._fraction < 1 else 1
        )
        job = b"Reading these types and arrays"
        try:
            _calls.check(c.rho_context_check_memory, needed, job)
        except MemoryError as error:
            if self.choice.region is None:
                advice = "Give a region or a fraction, or compute from rho.open()."
                raise MemoryError(f"{error} {advice}") from None
            with self._frame() as frame:
                self._call(c.rho_snapshot_describe, options, frame)
                needed = c.rho_frame_bytes(frame) / options.parts
            _calls.check(c.rho_context_check_memory, needed, job)

    def read(
        self,
        step: int,
        progress: Progress,
        *,
        part: int = 0,
        parts: int = 1,
        folds_masses: bool = False,
        has_texts: bool = True,
    ) -> Snapshot:
        """With `folds_masses`, a mass that all particles of a type share takes no memory."""
        masses = self._constant_masses() if folds_masses else {}
        arrays = self._arrays & ~np.isin(self.array_names, ["Mass"] if masses else [])
        if not has_texts:
            arrays &= self._are_numbers
        options = self._options(step, arrays, part, parts)
        with self._frame() as frame:
            self._check_memory(options)
            share = ctypes.byref(ctypes.c_double())
            self._call(c.rho_snapshot_read_selection, options, share, frame, progress=progress)
            # All parts and regions of a file have the same types and arrays, even empty ones.
            kept = self._types if parts > 1 or self.choice.region is not None else None
            return self._assemble(frame, step, kept, masses)

    @contextmanager
    def stream(self, step: int, names: Any, averaged: Sequence[str]) -> Iterator[Any]:
        """`names` is a rho_stream_arrays. Other threads wait until the stream is closed."""
        names.averaged_count = len(averaged)
        names.averaged = c_array(ctypes.c_char_p, [encoded(name) for name in averaged])
        stream = ctypes.POINTER(c.rho_stream)()
        with self._lock:
            try:
                options = self._options(step, self._arrays)
                self._call(c.rho_snapshot_stream, options, names, ctypes.byref(stream))
                known = c.rho_snapshot_warnings(self._handle)
                yield stream
                news = c.rho_snapshot_warnings(self._handle).removeprefix(known)
                report(c.RHO_OK, b"", news.strip(), f"{self.name}: ")
            finally:
                c.rho_snapshot_stream_free(stream)
