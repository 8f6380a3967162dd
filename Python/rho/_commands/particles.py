"""Opening a file of particles, and saying what was taken from it."""

import argparse
import importlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import _runs
from .._calls import InputError
from .._from_vtk import particles_of
from .._library import c
from .._particles import Density
from .._snapshots import Snapshot

# Files that are Rho's to read even if it does not know their content, so that it names the fault.
SUFFIXES = [
    "",
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".tab",
    ".asc",
    ".pdb",
    ".gro",
    ".lammpstrj",
    ".npy",
    ".gz",
]
TYPE_ALIASES = {
    "gas": ["PartType0"],
    "dm": ["PartType1", "DarkMatter"],
    "darkmatter": ["PartType1"],
    "stars": ["PartType4"],
}


def _is_snapshot(path: Path) -> bool:
    with path.open("rb") as file:
        is_text = b"\0" not in file.read(1024)
    return (
        path.suffix.lower() in SUFFIXES
        or (path.suffix.lower() == ".xyz" and is_text)  # on which the PLOT3D reader may crash
        or bool(c.rho_snapshot_format(os.fsencode(path)))
    )


def _type_named(word: str, available: Sequence[str], path: Path) -> str:
    names = [word, f"PartType{word}", *TYPE_ALIASES.get(word.lower(), [])]
    for name in available:
        if name.lower() in map(str.lower, names):
            return name
    raise InputError(f"{path}: It has no type '{word}', only {', '.join(available)}.")


class ParaViewFile(Sequence[Snapshot]):
    """The time steps of a file in one of ParaView's formats. Of each, a rank gets its part."""

    def __init__(self, path: Path, part: int, parts: int) -> None:
        try:
            simple = importlib.import_module("paraview.simple")
        except ImportError:
            raise InputError(
                f"{path}: Rho has no reader for it, and this Python has no ParaView, which might. "
                "If it is a table, give --columns."
            ) from None
        try:
            self._reader = simple.OpenDataFile(str(path))
        except RuntimeError as error:
            raise InputError(
                f"{path}: Neither Rho nor ParaView has a reader for it. If it is a table, give --columns."
            ) from error
        self._path, self._part, self._parts = path, part, parts
        self.times = np.array(list(self._reader.GetProperty("TimestepValues") or []) or [np.nan])

    def __len__(self) -> int:
        return len(self.times)

    def __iter__(self) -> Iterator[Snapshot]:
        return (self[step] for step in range(len(self)))

    def __getitem__(self, step: Any) -> Any:
        self._reader.UpdatePipeline(None if np.isnan(self.times[step]) else self.times[step])
        particles = particles_of(self._reader.GetClientSideObject().GetOutputDataObject(0))
        count = len(particles.positions)
        if count == 0:
            raise self._why_empty()
        first, end = (count * part // self._parts for part in (self._part, self._part + 1))
        return particles if self._parts == 1 else particles[first:end]

    def _why_empty(self) -> InputError:
        with self._path.open("rb") as file:
            is_appended = b'format="appended"' in file.read(1 << 16)
        return InputError(
            f"{self._path}: It yields no points, because this ParaView cannot read VTK XML with "
            'appended data. Save it again with Data Mode set to Binary (in Python, DataMode="Binary"), '
            "or as legacy .vtk."
            if is_appended
            else f"{self._path}: It yields no points. Open it in ParaView to see what its reader finds."
        )


class Particles:
    """A file's `steps` with the masses, the smoothing lengths and `arrays`."""

    def __init__(
        self, options: argparse.Namespace, arrays: Sequence[str] = (), part: int = 0, parts: int = 1
    ) -> None:
        self._options, path = options, options.input
        self._types: list[str] = []
        if not path.is_file():
            raise InputError(f"{path}: There is no such file.")
        self.steps: Any = (
            self._open(path, arrays)
            if options.columns or _is_snapshot(path)
            else self._open_in_paraview(path, part, parts)
        )
        if not -len(self.steps) <= options.time_step < len(self.steps):
            raise InputError(f"{path}: Its time steps are 0 to {len(self.steps) - 1}.")

    def _open(self, path: Path, arrays: Sequence[str]) -> _runs.Run:
        options = self._options
        run = _runs.open(
            [path],
            columns=options.columns or (),
            required_columns=arrays,
            selection=options.selection or "",
            align_on=options.align_on or "",
            type_masses=options.type_masses or (),
            number_of_threads=getattr(options, "threads", 0),
            **{
                name: getattr(options, name)
                for name in (
                    "single_file",
                    "decimal_comma",
                    "fraction",
                    "units",
                    "topology",
                    "region",
                )
            },
        )
        file = run._files[0]
        words = ",".join(options.types).split(",") if options.types else file.type_names
        types = [_type_named(word, file.type_names, path) for word in words]
        file.narrow(types, arrays)
        self._types = types if len(file.type_names) > 1 else []
        return run

    def _open_in_paraview(self, path: Path, part: int, parts: int) -> ParaViewFile:
        options = self._options
        if options.types:
            raise InputError(
                f"{path}: It is no snapshot, so it has no types for --types to choose."
            )
        if options.topology or options.selection or options.align_on or options.type_masses:
            raise InputError(f"{path}: It is no file of atoms, so it takes no option for those.")
        if options.region or options.fraction != 1 or options.units != "file":
            raise InputError(
                f"{path}: It is no snapshot, so --region, --fraction and --units do not apply."
            )
        return ParaViewFile(path, part, parts)

    def chosen_step(self) -> Any:
        return self.steps[self._options.time_step]

    def require_mass(self, density: Density) -> None:
        options = self._options
        if density.input_mass != 0:
            return
        if options.region or options.fraction < 1:
            raise InputError(
                f"{options.input}: --region and --fraction leave none of its particles."
            )
        if density.skipped_particles > 0 or not getattr(options, "bounds", None):
            raise InputError(f"{options.input}: None of its particles is usable.")

    def describe(self, density: Density) -> str:
        """What it was made from."""
        options, facts, lines = self._options, density._facts(), []
        if self._types:
            lines.append(f"Types: {', '.join(self._types)}")
        if options.fraction < 1:
            lines.append(
                f"Fraction: {options.fraction:g} of the particles, with their masses scaled up"
            )
        if len(self.steps) > 1 and not getattr(options, "average_over_time", False):
            step, last = options.time_step % len(self.steps), len(self.steps) - 1
            time = self.steps.times[step]
            lines.append(
                f"Time step: {step} of 0 to {last}" + f", at {time:g}" * bool(np.isfinite(time))
            )
        if density.species:
            lines.append(f"Species: {density.species}")
        array, each = facts["MassArray"], getattr(options, "particle_mass", None) or 1
        lines.append(f"Masses: the array {array}" if array else f"Masses: {each:g} each")
        box = density.periodic_box or ()
        sides = [
            f"{axis} from {box[2 * i]:g} to {box[2 * i + 1]:g}"
            for i, axis in enumerate("xyz")
            if density.periodic[i]
        ]
        if edges := facts["PeriodicCell"]:
            sides = [f"a triclinic cell with the edges {' '.join(f'{x:g}' for x in edges)}"]
        lines.append(f"Box: periodic in {', '.join(sides)}" if sides else "Box: not periodic")
        if density.neighbor_scores:
            lines.append(f"Neighbors: {density.neighbors}, by cross-validation")
        if density.units:
            lines.append(f"Unit of the density: {density.units}")
        if facts["Bandwidth"]:
            lines.append(f"Bandwidth: {facts['Bandwidth']:g}")
        if density.smoothing_length_array:
            lines.append(
                f"Radius of support: {density.smoothing_length_factor:g} times "
                f"{density.smoothing_length_array}, with the kernel {facts['Kernel']}"
            )
        return "\n".join(lines)
