"""librho's settings, and what a snapshot declares as such."""

import ctypes
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, c_array, numbers
from ._calls import Owned, check
from ._fields import Axes, periodic_axes
from ._library import c
from ._snapshots import DECLARED_SPECIES, Snapshot, box_settings, encoded

_explicit_properties: ContextVar[Collection[str] | None] = ContextVar("explicit", default=None)


@contextmanager
def as_properties(explicit: Collection[str]) -> Iterator[None]:
    """Meanwhile a keyword at its default gives way to the file, as a property of ParaView's does,
    unless that property is `explicit`."""
    token = _explicit_properties.set(explicit)
    try:
        yield
    finally:
        _explicit_properties.reset(token)


def _key(keyword: str) -> int:
    return getattr(c, f"RHO_SETTING_{keyword.upper()}")


class Settings(Owned):
    """Each is named by its keyword, and takes a number, several, or a text. None leaves it as it is,
    and () unsets it."""

    def __init__(self, **values: Any) -> None:
        super().__init__(c.rho_settings_create(), c.rho_settings_free)
        self.set(**values)

    def _firmness(self, keyword: str) -> int:
        explicit = _explicit_properties.get()
        is_explicit = explicit is None or c.rho_setting_name(_key(keyword)).decode() in explicit
        return c.RHO_EXPLICIT if is_explicit else c.RHO_PROPERTY

    def set(self, **values: Any) -> None:
        for keyword, value in values.items():
            firmness = self._firmness(keyword)
            if isinstance(value, str):
                c.rho_settings_set_text(self, _key(keyword), firmness, encoded(value))
            elif isinstance(value, tuple) and not value:
                c.rho_settings_unset(self, _key(keyword))
            elif value is not None:
                given = c_array(ctypes.c_double, value if isinstance(value, tuple) else [value])
                c.rho_settings_set(self, _key(keyword), firmness, given, len(given))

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
        names, bounds = declared.names, snapshot._bounds_to_check()
        now = c_array(ctypes.c_double, bounds) if bounds else None
        check(c.rho_settings_resolve, self, declared, names, len(names), count, now)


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
        super().__init__(**snapshot._declarations(arrays))
        self.names = c_array(ctypes.c_char_p, [encoded(name) for name in sorted(arrays)])

    def _firmness(self, keyword: str) -> int:
        return c.RHO_EXPLICIT

    def set_box(
        self,
        periodic: Sequence[bool],
        box: Sequence[float] | None,
        cell: Array | None,
        origin: Sequence[float],
    ) -> None:
        self.set(**box_settings(periodic, box, cell, origin))


def make_periodicity(axes: Axes | None, box: ArrayLike | None) -> Any:
    """For an input that declares nothing."""
    settings = Settings(
        periodic=None if axes is None else periodic_axes("periodic", axes),
        periodic_box=None if box is None else numbers("periodic_box", box, 6),
    )
    settings.resolve(None, [])
    return c.rho_settings_periodicity(settings)
