"""Reading files of particles: one time step at once, or any of a run's on demand."""

import glob
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array
from ._calls import InputError, Progress, whole
from ._files import Choice, File, FileName, Names, Units, check_names
from ._snapshots import Snapshot, Types


class Step:
    """One time step of a run, which stays in its file until its particles are asked for.

    It has the members of a Snapshot, and goes wherever particles do.
    """

    def __init__(self, file: File, number: int) -> None:
        self._file, self._number = file, number
        self.time = float(file.times[number])
        """NaN if the file gives none."""

    def read(self, *, part: int = 0, parts: int = 1, progress: Progress = False) -> Snapshot:
        """Its particles, or one of so many even `parts` of them, counted from 0."""
        part, parts = whole("part", part), whole("parts", parts)
        if not 0 <= part < parts:
            raise InputError(f"part is {part}; it must be at least 0 and below parts, {parts}.")
        return self._file.read(self._number, progress, part=part, parts=parts, folds_masses=True)

    @cached_property
    def _outline(self) -> Snapshot:
        return self._file.outline(self._number)

    @cached_property
    def _snapshot(self) -> Snapshot:
        """Read-only, since a computation takes the particles from the file again."""
        snapshot = self.read()
        for one in [snapshot, *snapshot.types.values()]:
            for values in one.arrays.values():
                values.flags.writeable = False
        return snapshot

    @property
    def positions(self) -> Array:
        return self._snapshot.positions

    @property
    def arrays(self) -> dict[str, Array]:
        return dict(self._snapshot.arrays)

    @property
    def types(self) -> dict[str, Snapshot]:
        return Types(self._snapshot.types)

    __iter__ = None

    def __getitem__(self, key: Any) -> Any:
        return self._snapshot[key]

    @property
    def header(self) -> dict[str, float]:
        return dict(self._outline.header)

    @property
    def units(self) -> dict[str, str]:
        return dict(self._outline.units)

    @property
    def box(self) -> tuple[float, ...] | None:
        return self._outline.box

    @property
    def periodic(self) -> tuple[bool, ...]:
        return self._outline.periodic

    @property
    def periodic_box(self) -> tuple[float, ...] | None:
        return self._outline.periodic_box

    @property
    def periodic_cell(self) -> Array | None:
        return self._outline.periodic_cell

    def __repr__(self) -> str:
        return f"<{self._file.format}: step {self._number} of {self._file.name}, time {self.time}>"


class Run(Sequence[Step]):
    """What open() gives: time steps by their numbers, and a shorter run for a range of them."""

    def __init__(self, files: Sequence[File], steps: range | None = None) -> None:
        self._files = files
        self._starts = np.cumsum([0, *(len(file.times) for file in files)])
        self._steps = range(self._starts[-1]) if steps is None else steps

    def __len__(self) -> int:
        return len(self._steps)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> "Run": ...
    def __getitem__(self, index: int | slice) -> "Step | Run":
        if isinstance(index, slice):
            return Run(self._files, self._steps[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"The run has {len(self)} time steps, and so no step {index}.")
        step = self._steps[index]
        file = int(np.searchsorted(self._starts, step, "right")) - 1
        return Step(self._files[file], step - int(self._starts[file]))

    def __iter__(self) -> Iterator[Step]:
        return (self[i] for i in range(len(self)))

    @property
    def times(self) -> Array:
        """Of all its steps; NaN where a file gives none."""
        return np.concatenate([file.times for file in self._files])[np.array(self._steps, int)]

    def __repr__(self) -> str:
        return f"<{self._files[0].format}: {len(self):,} time steps from {self._files[0].name}>"


def only_step(run: Run) -> Step:
    if len(run) != 1:
        raise InputError(
            f"The run has {len(run)} time steps. Choose one, as in run[-1], or give density() average_over_time=True."
        )
    return run[0]


def _by_numbers(name: str) -> list[int | str]:
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]+)", name))]


def _file_names(given: FileName | Sequence[FileName]) -> Sequence[FileName]:
    if not isinstance(given, str | os.PathLike):
        return list(given)
    pattern = os.fspath(given)
    is_plain = os.path.lexists(pattern) or glob.escape(pattern) == pattern
    return [given] if is_plain else sorted(glob.glob(pattern), key=_by_numbers) or [given]


def open(
    file_name: FileName | Sequence[FileName],
    *,
    particle_types: Names | None = None,
    point_arrays: Names | None = None,
    region: ArrayLike | None = None,
    fraction: float = 1,
    units: Units = "file",
    topology: FileName | None = None,
    selection: str = "",
    align_on: str = "",
    type_masses: ArrayLike | Mapping[int, float] = (),
    single_file: bool = False,
    columns: Names = (),
    decimal_comma: bool = False,
    required_columns: Names = (),
    number_of_threads: int = 0,
) -> Run:
    """Indexes a file, a list of files or a pattern such as "snap_*.hdf5", and reads no particle yet.

    The keywords are those of read(), and hold for every step. The files of a set count once.
    density() and power_spectrum() stream a step from its file, so it need not fit in memory.
    """
    choice = Choice.among(locals())
    files: list[File] = []
    known: set[str] = set()
    for name in _file_names(file_name):
        if os.path.realpath(name) not in known:
            files.append(File(name, choice, files[0] if files else None))
            known.update(map(os.path.realpath, files[-1].paths))
    if not files:
        raise InputError("The list of files is empty.")
    check_names(files)
    return Run(files)


def read(
    file_name: FileName,
    *,
    time_step: int = 0,
    particle_types: Names | None = None,
    point_arrays: Names | None = None,
    region: ArrayLike | None = None,
    fraction: float = 1,
    units: Units = "file",
    topology: FileName | None = None,
    selection: str = "",
    align_on: str = "",
    type_masses: ArrayLike | Mapping[int, float] = (),
    single_file: bool = False,
    columns: Names = (),
    decimal_comma: bool = False,
    required_columns: Names = (),
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Snapshot:
    """Reads a snapshot, a step of a trajectory, a .npy file or a table, known by its content.

    `time_step` counts from 0, or back from -1. All types and arrays are read unless some are named;
    Mass and SmoothingLength always are. `columns` names those of a table that has no header.
    `single_file` reads one file of a set without the others. `region` is xmin, xmax, ymin, ymax,
    zmin, zmax, and may reach through a periodic box's faces. `fraction` keeps each particle with
    that chance, and scales the masses up. With units="physical", the arrays, the box and the region
    are in kpc, Msun, km/s and K.

    `topology` is a GRO or PDB file that names a trajectory's atoms. `selection` chooses some, as in
    "water and name OW", and each step is laid on the first by those of `align_on`. `type_masses`
    gives the masses of the types 1, 2 and so on.
    """
    file = File(file_name, Choice.among(locals()))
    check_names([file])
    steps = len(file.times)
    if not -steps <= time_step < steps:
        raise InputError(f"{file_name}: Its time steps are 0 to {steps - 1}.")
    return file.read(time_step % steps, progress)
