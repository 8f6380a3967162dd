"""Positions, a snapshot or prepared particles as librho's particle set, with its settings."""

import ctypes
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Views, c_array, numbers, points, reals
from ._calls import InputError, Owned, chosen, warn
from ._fields import periodic_axes, periodic_facts
from ._library import c
from ._prepared import Prepared
from ._runs import Run, Step
from ._settings import Declared, Settings
from ._snapshots import DECLARED_SPECIES, Kernel, Snapshot, encoded

Particles = Prepared | Snapshot | Step | Run | ArrayLike
PointArray = str | ArrayLike
"""A value for each particle, or the name of a snapshot's array."""
Species = Literal["auto", "separate", "together"]
AutoKernel = Literal["auto", Kernel]

# The keywords that describe particles, which prepare() takes too.
MASSES = ("mass", "mass_array", "particle_mass")
LENGTHS = ("smoothing_length_array", "smoothing_length_factor")
OF_SPH = (*LENGTHS, "kernel", "use_input_lengths")
SWITCHES = (
    "find_mass_array",
    "use_input_settings",
    "use_input_masses",
    "use_input_box",
    "use_input_lengths",
)
BOXES = ("periodic_box", "periodic_cell")
KEYWORDS = (*MASSES, *OF_SPH, *SWITCHES, *BOXES, "periodic", "species", "species_array")
ARRAYS = ("mass", "mass_array", "smoothing_length_array", "species_array")
UNNAMED = "(an array that was passed)"


def keywords_of(
    given: Particles, arguments: Mapping[str, Any], unused: Sequence[str]
) -> dict[str, Any]:
    """Those among a call's `arguments` that are not None, and then those of prepare()
    that are not `unused` in this call."""
    own = {name: arguments[name] for name in KEYWORDS if arguments.get(name) is not None}
    replaced = [*unused, *(MASSES if own.keys() & MASSES else ())]
    earlier = given.keywords if isinstance(given, Prepared) else {}
    replaced += BOXES if own.keys() & BOXES else ()
    if own.keys() & BOXES and not any(periodic_axes("periodic", earlier.get("periodic", True))):
        replaced.append("periodic")
    return {name: value for name, value in earlier.items() if name not in replaced} | own


def translate(keywords: Mapping[str, Any], settings: Settings) -> dict[str, PointArray]:
    """Puts them in the settings, and gives those that are arrays or their names."""
    arrays = {x: keywords[x] for x in ("smoothing_length_array", "species_array") if x in keywords}
    masses = [keywords[name] for name in MASSES if name in keywords]
    if len(masses) > 1:
        raise InputError("The mass is given twice.")
    if masses and not isinstance(masses[0], str) and np.ndim(masses[0]) == 0:
        settings.set(particle_mass=reals("mass", masses[0]).item())
    elif masses:
        arrays["mass_array"] = masses[0]

    def translated(keyword: str, translate: Any, *more: Any) -> Any:
        return translate(keyword, keywords[keyword], *more) if keyword in keywords else None

    kernel = translated("kernel", chosen, AutoKernel)
    settings.set(
        **{x: array if isinstance(array, str) else UNNAMED for x, array in arrays.items()},
        **{name: bool(keywords[name]) for name in SWITCHES if name in keywords},
        periodic=translated("periodic", periodic_axes),
        periodic_box=translated("periodic_box", numbers, 6),
        periodic_cell=translated("periodic_cell", numbers, 9),
        smoothing_length_factor=translated("smoothing_length_factor", numbers, 1),
        kernel=None if kernel is None else c.RHO_AUTO_KERNEL + kernel,
        species=translated("species", chosen, Species),
    )
    return arrays


def missing_array(
    keyword: str, name: str, snapshot: Snapshot | None, parts: Sequence[Snapshot]
) -> InputError:
    shared = list(snapshot.arrays) if snapshot else []
    others = {x for one in parts for x in one.arrays} - set(shared)
    return InputError(
        f"{keyword} names {name!r}, but the arrays that all the particles have are {shared}."
        + (f" Only some types have {sorted(others)}." if others else "")
    )


def units_of_results(given: Any, particle_set: Owned) -> dict[str, Any]:
    """Those of the density that an input's set has just given, and of its lengths."""
    mass = encoded(given.units.get(given.settings.text("mass_array"), ""))
    found = c.rho_particle_set_units(particle_set, given.settings, mass)
    return {"units": found.density.decode(), "length_units": given.settings.text("length_unit")}


def facts_of_particles(settings: Settings, particle_set: Owned) -> dict[str, Any]:
    """What a result was made from, as the plugin's field data."""
    box, cell = c.rho_settings_periodicity(settings), settings.skewed_cell()
    return {
        "MassArray": settings.text("mass_array") or None,
        "Species": c.rho_particle_set_species(particle_set).decode() or None,
        **periodic_facts(box.axes[:], box.box[:]),
        "PeriodicCell": None if cell is None else tuple(cell.ravel()),
    }


def _species_of(part: Snapshot) -> Array:
    number = c.RHO_UNDECLARED if part.species is None else part.species
    labels = np.asarray(part.arrays.get(DECLARED_SPECIES, number), np.uint8)
    return np.broadcast_to(labels, len(part.positions))


class ParticleInput:
    """Its settings are resolved, and it holds the arrays that they name."""

    def __init__(
        self,
        given: Prepared | Snapshot | ArrayLike,
        keywords: Mapping[str, Any],
        settings: Settings,
    ) -> None:
        self.settings = settings
        self._prepared = given if isinstance(given, Prepared) else None
        # The promise covers only the arrays that prepare() was given.
        self._version = int(
            isinstance(given, Prepared)
            and not given.check
            and all(x is given.keywords.get(name) for name, x in keywords.items() if name in ARRAYS)
        )
        source = given.particles if isinstance(given, Prepared) else given
        self._snapshot = source if isinstance(source, Snapshot) else None
        positions = points(
            "particles", source.positions if isinstance(source, Snapshot) else source
        )
        self.sample = len(positions), positions[:: 1 + len(positions) // 16].tobytes()
        self.positions = positions
        self.units = source.units if isinstance(source, Snapshot) else {}
        self.header = source.header if isinstance(source, Snapshot) else {}
        self._views = Views()
        self._view = c.rho_particles_defaults()
        self._view.count = self.count = len(positions)
        self._view.position = self._views.of_columns(positions)
        self._parts = self._find_parts()
        self._radii = c.rho_array()
        arrays = translate(keywords, settings)
        self._asked = settings.copy()
        settings.resolve(self._snapshot, self._parts)

        def take(keyword: str, padding: float | None = None) -> Any:
            if not (name := settings.text(keyword)):
                return c.rho_array()
            return self._views.of(self._find(keyword, arrays.get(keyword, name), padding=padding))

        self._view.mass = take("mass_array")
        self._view.smoothing_length = take(
            "smoothing_length_array", 0 if settings.number("find_missing_lengths") else None
        )
        self._labels = take("species_array")
        self._has_species = settings.number("species") != c.RHO_SPECIES_TOGETHER

    def _find_parts(self) -> list[Snapshot]:
        if not self._snapshot:
            return []
        types = list(self._snapshot.types.values())
        if types and sum(len(one.positions) for one in types) != self.count:
            warn(
                "The snapshot's types no longer make up its positions, so it is taken as one type."
            )
            types = []
        return types or [self._snapshot]

    def _named(self, keyword: str, name: str, padding: float | None) -> Array:
        """With a `padding`, types that lack the array have that value."""
        arrays = self._snapshot.arrays if self._snapshot else {}
        if name in arrays:
            return arrays[name]
        found = [reals(keyword, one.arrays[name]) for one in self._parts if name in one.arrays]
        if not found or padding is None:
            raise missing_array(keyword, name, self._snapshot, self._parts)
        if len({array.shape[1:] for array in found}) > 1:
            raise InputError(f"{keyword} names {name!r}, whose components differ between types.")
        blank = np.full(found[0].shape[1:], padding, found[0].dtype)
        return np.concatenate(
            [
                one.arrays.get(name, np.broadcast_to(blank, (len(one.positions), *blank.shape)))
                for one in self._parts
            ]
        )

    def _find(
        self,
        keyword: str,
        given: PointArray,
        axes: Sequence[int] = (1,),
        padding: float | None = None,
    ) -> Array:
        array = reals(
            keyword, self._named(keyword, given, padding) if isinstance(given, str) else given
        )
        if array.ndim not in axes or len(array) != self.count or 0 in array.shape[1:]:
            raise InputError(
                f"{keyword} has the shape {array.shape}, but there are {self.count} particles."
            )
        return array

    def likeness(self) -> dict[str, Any]:
        """What must be the same on all ranks, and may have come from a file."""
        periodic = c.rho_settings_periodicity(self.settings)
        return {
            "the types of particles": list(self._snapshot.types) if self._snapshot else [],
            "periodic": tuple(periodic.axes),
            "periodic_box": tuple(periodic.box),
            "periodic_cell": repr(self.settings.skewed_cell()),
            **{x: self.settings.text(x) for x in ("mass_array", "smoothing_length_array")},
            **{x: self.settings.number(x) for x in ("particle_mass", "smoothing_length_factor")},
            **{x: self.settings.number(x) for x in ("kernel", "species")},
            "prepare()": self._prepared is not None,
        }

    @cached_property
    def declared(self) -> Declared:
        assert self._snapshot
        return Declared(self._snapshot, self._parts)

    def move(self, context: Owned, address: int, target: Owned) -> int:
        """Gives `target` the same atoms at other positions, which are rows of floats, and in the box
        that is `declared` now. Returns the status."""
        for axis, view in enumerate(self._view.position):
            view.data, view.type, view.stride = address + 4 * axis, c.RHO_FLOAT, 3
        self._assign(target)
        c.rho_settings_copy(self.settings, self._asked)
        names = self.declared.names
        return c.rho_settings_resolve(
            context, self.settings, self.declared, names, len(names), self.count, None
        )

    def use_radii(self, given: PointArray) -> None:
        self._radii = self._views.of(self._find("radius_array", given))

    def average(self, given: Mapping[str, Sequence[PointArray]]) -> list[tuple[int, ...]]:
        """Takes the arrays of some keywords, and gives the shape of a particle's value in each."""
        arrays = [self._find(x, one, (1, 2), np.nan) for x, own in given.items() for one in own]
        tables = [array if array.ndim == 2 else array[:, None] for array in arrays]
        components = np.array([table.shape[1] for table in tables], ctypes.c_int)
        self._view.averaged_count = len(tables)
        self._view.averaged_components = self._views.address(components)
        views = [view for table in tables for view in self._views.of_columns(table)]
        self._view.averaged = c_array(c.rho_array, views)
        return [array.shape[1:] for array in arrays]

    def _assign(self, target: Owned) -> Owned:
        c.rho_particle_set_assign(target, self._view)
        c.rho_particle_set_labels(target, self._labels)
        c.rho_particle_set_radii(target, self._radii)
        c.rho_particle_set_version(target, self._version)
        has_labels = any(DECLARED_SPECIES in one.arrays for one in self._parts)
        if self._has_species and (len(self._parts) > 1 or has_labels):
            counts = np.array([len(one.positions) for one in self._parts], np.int64)
            species = np.concatenate([_species_of(one) for one in self._parts])
            c.rho_particle_set_blocks(target, self._views.address(counts), len(counts))
            c.rho_particle_set_declared_species(target, self._views.address(species))
        return target

    @contextmanager
    def passing_set(self) -> Iterator[Owned]:
        """One that keeps nothing."""
        target = Owned(c.rho_particle_set_create(), c.rho_particle_set_free)
        c.rho_particle_set_limit(target, 0)
        yield self._assign(target)

    @contextmanager
    def particle_set(self) -> Iterator[Owned]:
        """The prepared particles' own, which other threads wait for; or else a passing one."""
        if not self._prepared:
            with self.passing_set() as target:
                yield target
            return
        with self._prepared._lock:
            yield self._assign(self._prepared._set)
