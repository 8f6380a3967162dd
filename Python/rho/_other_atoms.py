"""MDAnalysis's atom groups, ASE's atoms and VTK's data as snapshots. All are known by their members."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ._from_vtk import is_vtk, particles_of
from ._snapshots import Snapshot


def _is_atom_group(given: object) -> bool:
    return hasattr(type(given), "universe") and hasattr(type(given), "positions")


def _snapshot(name: str, positions: Any, masses: Any, cell: Any, periodic: Any) -> Snapshot:
    snapshot = Snapshot(
        np.array(positions),
        {} if masses is None else {"Mass": np.array(masses)},
        (False,) * 3,
        None,
        None,
        None,
        name,
        np.array([np.nan]),
        np.nan,
        units={"Points": "Angstrom", "Mass": "u"},
    )
    if cell is None or not np.any(periodic):
        return snapshot
    return replace(
        snapshot, periodic=tuple(map(bool, periodic)), periodic_cell=np.array(cell, float)
    )


def as_snapshot(given: Any) -> Any:
    """Anything else stays as it is."""
    if is_vtk(given):
        return particles_of(given)
    if _is_atom_group(given):
        cell = given.universe.trajectory.ts.triclinic_dimensions
        return _snapshot(
            "MDAnalysis", given.positions, getattr(given, "masses", None), cell, [True] * 3
        )
    if hasattr(type(given), "get_masses") and hasattr(type(given), "pbc"):
        return _snapshot("ASE", given.positions, given.get_masses(), given.cell, given.pbc)
    return given


def steps_of(given: Any) -> Any:
    """An atom group stands for itself in each step of its trajectory."""

    def each_step() -> Iterator[Any]:
        for _ in given.universe.trajectory:
            yield given

    return each_step() if _is_atom_group(given) else as_snapshot(given)
