"""librho's settings, and what a snapshot declares as such."""

import ctypes
from collections.abc import Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, c_array, numbers
from ._calls import Owned, check
from ._fields import Axes, periodic_axes
from ._library import c
from ._snapshots import Kernel, Snapshot, encoded

DECLARED_SPECIES = "DeclaredSpecies"


def _key(keyword: str) -> int:
    return getattr(c, f"RHO_SETTING_{keyword.upper()}")


class Settings(Owned):
    """Each is named by its keyword, and takes a number, several, or a text. None leaves it as it is,
    and () unsets it."""

    def __init__(self, **values: Any) -> None:
        super().__init__(c.rho_settings_create(), c.rho_settings_free)
        self.set(**values)

    def set(self, **values: Any) -> None:
        for keyword, value in values.items():
            if isinstance(value, str):
                c.rho_settings_set_text(self, _key(keyword), c.RHO_EXPLICIT, encoded(value))
            elif isinstance(value, tuple) and not value:
                c.rho_settings_unset(self, _key(keyword))
            elif value is not None:
                given = c_array(ctypes.c_double, value if isinstance(value, tuple) else [value])
                c.rho_settings_set(self, _key(keyword), c.RHO_EXPLICIT, given, len(given))

    def number(self, keyword: str) -> float:
        return c.rho_settings_number(self, _key(keyword), 0)

    def skewed_cell(self) -> Array | None:
        edges = [c.rho_settings_number(self, c.RHO_SETTING_PERIODIC_CELL, i) for i in range(9)]
        return np.reshape(edges, (3, 3)) if c.rho_settings_have_skewed_cell(self) else None

    def text(self, keyword: str) -> str:
        return c.rho_settings_text(self, _key(keyword)).decode(errors="surrogateescape")

    def copy(self) -> "Settings":
        twin = Settings()
        c.rho_settings_copy(twin, self)
        return twin

    def resolve(
        self, snapshot: Snapshot | None, parts: Sequence[Snapshot], has_particles: bool = False
    ) -> None:
        """Against what a snapshot declares. Its `parts` are its types, or itself."""
        if not snapshot:
            check(c.rho_settings_resolve, self, None, None, 0, 0, None)
            return
        declared = Declared(snapshot, parts)
        count = len(snapshot.positions) or has_particles
        check(
            c.rho_settings_resolve, self, declared, declared.names, len(declared.names), count, None
        )


class Declared(Settings):
    """What a snapshot declares, with the `names` of its arrays of one number a particle."""

    def __init__(self, snapshot: Snapshot, parts: Sequence[Snapshot]) -> None:
        arrays = {
            name
            for one in [snapshot, *parts]
            for name, values in one.arrays.items()
            if len(getattr(values, "shape", [0])) == 1
        }
        if any(one.species is not None for one in parts):
            arrays.add(DECLARED_SPECIES)
        super().__init__(
            mass_array="Mass" if "Mass" in arrays else None,
            walls=tuple(snapshot.box) if snapshot.box and snapshot.has_walls else None,
            smoothing_length_array="SmoothingLength",
            smoothing_length_factor=snapshot.smoothing_length_factor,
            kernel=snapshot.kernel and get_args(Kernel).index(snapshot.kernel),
            species_array=DECLARED_SPECIES if DECLARED_SPECIES in arrays else None,
            fraction=snapshot.fraction,
            length_unit=snapshot.units.get("Points"),
        )
        self.names = c_array(ctypes.c_char_p, [encoded(name) for name in sorted(arrays)])
        self.set_box(snapshot.periodic, snapshot.box, snapshot.periodic_cell, snapshot.cell_origin)

    def set_box(
        self,
        periodic: Sequence[bool],
        box: Sequence[float] | None,
        cell: Array | None,
        origin: Sequence[float],
    ) -> None:
        if cell is not None:
            box = [end for start in origin for end in (start, start + 1)]
        self.set(
            periodic=tuple(periodic),
            periodic_box=() if box is None else tuple(box),
            periodic_cell=() if cell is None else numbers("periodic_cell", cell, 9),
        )


def make_periodicity(axes: Axes | None, box: ArrayLike | None) -> Any:
    """For an input that declares nothing."""
    settings = Settings(
        periodic=None if axes is None else periodic_axes("periodic", axes),
        periodic_box=None if box is None else numbers("periodic_box", box, 6),
    )
    settings.resolve(None, [])
    return c.rho_settings_periodicity(settings)
