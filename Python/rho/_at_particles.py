"""Results with a value for each particle: its local density, and its Voronoi cell."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _plots
from ._arrays import Array, adopt, numbers
from ._calls import InputError, Progress, called, chosen, warn, whole
from ._fields import Axes
from ._library import c, interchange
from ._particle_input import (
    LENGTHS,
    OF_SPH,
    Particles,
    PointArray,
    Species,
    facts_of_particles,
    keywords_of,
    units_of_results,
)
from ._particles import Estimator, OuterCells, Tessellator
from ._ranks import collective
from ._settings import Settings
from ._snapshots import Kernel
from ._streamed_input import open_input
from ._units import in_one_unit

OutputType = Literal["cells", "particles"]


@dataclass(eq=False, kw_only=True)
class _AtParticles:
    """A result with a density for each of some particles."""

    units: str = ""
    """Of the density, or "" if that is unknown."""
    length_units: str = ""
    _positions: Array = field(repr=False, default_factory=lambda: np.zeros((0, 3)))

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Draws the particles along z in the colours of their density, and gives Matplotlib's axes.
        The other keywords go to scatter."""
        positions = self._positions[getattr(self, "particle", ...)]
        units = self.length_units, self.units
        return _plots.plot_points(positions, vars(self)["density"], units, ax, **style)


@dataclass(eq=False)
class LocalDensity(_AtParticles):
    """A value for each particle, and 0 for one that is skipped."""

    density: Array
    smoothing_length: Array | None
    """SPH's radius of support."""
    bandwidth: float | None
    _of_particles: dict[str, Any] = field(default_factory=dict, repr=False, kw_only=True)

    def to_pyvista(self) -> Any:
        """The particles, with the point arrays Density and SmoothingLength."""
        return interchange("_to_vtk").in_pyvista(self)


@collective
@in_one_unit
def local_density(
    particles: Particles,
    *,
    estimator: Literal["sph", "kde"] = "sph",
    neighbors: int = 32,
    kernel: Kernel | None = None,
    bandwidth: float = 0,
    mass: PointArray | None = None,
    mass_array: PointArray | None = None,
    particle_mass: float | None = None,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    periodic_cell: ArrayLike | None = None,
    species: Species | None = None,
    species_array: PointArray | None = None,
    use_input_settings: bool | None = None,
    use_input_masses: bool | None = None,
    use_input_box: bool | None = None,
    use_input_lengths: bool | None = None,
    number_of_threads: int = 0,
    progress: Progress = False,
    comm: Any = None,
) -> LocalDensity:
    """The density of its own species at each particle, which counts itself too."""
    method = chosen("estimator", estimator, Estimator)
    keywords = keywords_of(particles, locals(), LENGTHS if method == c.RHO_SPH else OF_SPH)
    settings = Settings(
        estimator=method,
        neighbors=whole("neighbors", neighbors),
        bandwidth=numbers("bandwidth", bandwidth, 1),
    )
    if method == c.RHO_SPH and keywords.get("use_input_settings", True):
        keywords["use_input_lengths"] = False  # It finds its own.
    given = open_input(particles, keywords, settings, comm)
    with (
        given.particle_set() as particle_set,
        called(
            c.rho_particle_set_local_density,
            particle_set,
            settings,
            free=c.rho_local_density_free,
            threads=number_of_threads,
            progress=progress,
            ranks=comm,
        ) as (found, _),
    ):
        shape = [given.count]
        lengths = adopt(found, "smoothing_length", shape) if method == c.RHO_SPH else None
        return LocalDensity(
            adopt(found, "density", shape),
            lengths,
            found.bandwidth or None,
            _of_particles=facts_of_particles(settings, particle_set),
            _positions=given.positions,
            **units_of_results(given, particle_set),
        )


@dataclass(eq=False)
class Cells(_AtParticles):
    """A row for each cell, or with output_type="particles" for each particle in its order."""

    volume: Array
    density: Array
    number_of_faces: Array
    """Of flat particles' cells, the edges. Their polyhedra are prisms, which have lids too."""
    particle: Array
    """The index of each row's particle. Of several at one place, a cell has the first."""
    points: Array = field(repr=False)
    _starts: Array | None = field(repr=False)
    _stream: Array = field(repr=False)
    _: KW_ONLY
    pairs: Array | None = field(default=None, repr=False)
    """With compute_neighbors: the indices of two particles for each face, the lower one first."""
    face_areas: Array | None = field(default=None, repr=False)
    coordination: Array | None = field(default=None, repr=False)
    """Each row's number of neighbours."""
    voronoi_index: Array | None = field(default=None, repr=False)
    """How many of a row's faces have 3, 4, 5, 6, 7, and 8 or more edges."""

    def faces(self, row: int) -> list[Array]:
        """For each face of a cell, the indices of its `points`, turning outwards."""
        if self._starts is None:
            raise InputError('The faces need output_type="cells".')
        faces, place, end = [], self._starts[:-1][row], self._starts[1:][row]
        while place < end:
            faces.append(self._stream[place + 1 : place + 1 + self._stream[place]])
            place += 1 + len(faces[-1])
        return faces


@collective
@in_one_unit
def voronoi_cells(
    particles: Particles,
    *,
    output_type: OutputType = "cells",
    outer_cells: OuterCells | None = None,
    tessellator: Tessellator = "clipping",
    radius_array: PointArray | None = None,
    compute_neighbors: bool = False,
    minimum_face_area: float = 0,
    bounds: ArrayLike | None = None,
    use_input_bounds: bool | None = None,
    mass: PointArray | None = None,
    mass_array: PointArray | None = None,
    particle_mass: float | None = None,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    periodic_cell: ArrayLike | None = None,
    species: Species | None = None,
    species_array: PointArray | None = None,
    use_input_settings: bool | None = None,
    use_input_masses: bool | None = None,
    use_input_box: bool | None = None,
    use_input_lengths: bool | None = None,
    number_of_threads: int = 0,
    progress: Progress = False,
    comm: Any = None,
) -> Cells:
    """The region nearer to each particle than to any other of its species.

    With `radius_array` the cells are radical. The outer ones end at the particles' convex hull, or at the walls `bounds` if those are given.
    """
    keywords = keywords_of(particles, locals(), OF_SPH)
    has_walls = bounds is not None if use_input_bounds is None else not use_input_bounds
    if bounds is not None and not has_walls:
        warn("bounds has no effect, since use_input_bounds is on.")
    outer_cells = outer_cells or ("clip to box" if has_walls else "clip to hull")
    with_polyhedra = chosen("output_type", output_type, OutputType) == 0
    settings = Settings(
        outer_cells=chosen("outer_cells", outer_cells, OuterCells),
        tessellator=chosen("tessellator", tessellator, Tessellator),
        with_polyhedra=with_polyhedra,
        minimum_face_area=numbers("minimum_face_area", minimum_face_area, 1),
        walls=numbers("bounds", (0, 1) * 3 if bounds is None else bounds, 6) if has_walls else None,
    )
    given = open_input(particles, keywords, settings, comm)
    if minimum_face_area != 0 and not compute_neighbors:
        warn("minimum_face_area has no effect, since compute_neighbors is off.")
    if radius_array is not None:
        given.use_radii(radius_array)
    with (
        given.particle_set() as particle_set,
        called(
            c.rho_particle_set_neighbors if compute_neighbors else c.rho_particle_set_cells,
            particle_set,
            settings,
            free=c.rho_neighboring_cells_free if compute_neighbors else c.rho_voronoi_free,
            threads=number_of_threads,
            progress=progress,
            ranks=comm,
        ) as (result, _),
    ):
        found = result.cells if compute_neighbors else result
        rows, lids = found.rows, c.rho_particle_set_lids(particle_set) if with_polyhedra else 0
        starts = adopt(found, "stream_starts", [rows + 1], "i8") if with_polyhedra else None
        cells = Cells(
            adopt(found, "volume", [rows]),
            adopt(found, "density", [rows]),
            adopt(found, "faces", [rows], "i4") - np.int32(lids),
            np.arange(rows) if starts is None else adopt(found, "particle", [rows], "i8"),
            adopt(found, "points", [found.point_count, 3]),
            starts,
            adopt(found, "stream", [0 if starts is None else int(starts[-1])], "i8"),
            _positions=given.positions,
            **units_of_results(given, particle_set),
        )
        if compute_neighbors:
            cells.pairs = adopt(result, "pairs", [result.pair_count, 2], "i8")
            cells.face_areas = adopt(result, "face_areas", [result.pair_count])
            cells.coordination = adopt(result, "coordination", [given.count], "i4")[cells.particle]
            indices = adopt(result, "indices", [given.count, c.RHO_INDEX_SIZE], "i4")
            cells.voronoi_index = indices[cells.particle]
        return cells
