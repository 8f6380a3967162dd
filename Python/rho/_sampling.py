"""Maximal Poisson-disk samples."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _plots
from ._arrays import Array, Views, adopt, copied, numbers, reals
from ._calls import Device, InputError, Progress, called, chosen, warn, whole
from ._fields import Field, view_field
from ._from_vtk import is_vtk, named, positions_of, sizing_of, surface_of
from ._library import c, interchange
from ._other_atoms import as_snapshot
from ._settings import Settings
from ._snapshots import Snapshot
from ._units import in_one_unit

SizeBy = Literal["radius", "count"]
ConflictRule = Literal["earlier", "smaller"]
ROUND = np.dtype([(name, "i8") for name, _ in c.rho_round_record._fields_])
DEFAULT_COUNT = 1000
DEFAULT_RADIUS_OVER_SIZE = 0.025


@dataclass(eq=False)
class Sample:
    points: Array = field(repr=False)
    """A row for each. The first `preset_count` are the presets."""
    radius: float
    """As given or chosen. Where it varies, the factor on the given radii."""
    preset_count: int
    device_used: str
    radii: Array | None = field(repr=False)
    """Each point's, where it varies."""
    cell_ids: Array | None = field(repr=False)
    """On a surface or on lines, each point's cell, with the `weights` of its corners and its `normals`."""
    weights: Array | None = field(repr=False)
    normals: Array | None = field(repr=False)
    indices: Array | None = field(default=None, repr=False)
    """After thinning, each point's row in the input, rising."""
    feature_dimensions: Array | None = field(default=None, repr=False)
    """With feature_angle or sample_boundary: 0 for a corner, 1 on an edge, 2 on a face, 3 in the
    volume, and -1 for a preset."""
    rounds: Array | None = field(default=None, repr=False)
    """A record for each round, with its "dimension", "cells", "darts" and "accepted"."""

    def to_pyvista(self) -> Any:
        """Its points, with the arrays that the plugin gives them."""
        return interchange("_to_vtk").in_pyvista(self)

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Draws the first two coordinates, and gives Matplotlib's axes. The other keywords go to scatter."""
        return _plots.plot_points(self.points, None, ("", ""), ax, **style)


def _options(
    radius: float | None, count: int | None, size_by: SizeBy | None, exact_count: bool, seed: int
) -> Any:
    if size_by is None and radius is not None and count is not None:
        raise InputError("Give radius or number_of_points, not both.")
    options = c.rho_poisson_defaults()
    options.size_by = chosen("size_by", size_by or ("radius" if count is None else "count"), SizeBy)
    if radius is not None and options.size_by == c.RHO_BY_COUNT:
        warn('radius has no effect, since size_by is "count".')
    options.radius = options.radius if radius is None else radius
    options.count = whole("number_of_points", DEFAULT_COUNT if count is None else count, 64)
    options.exact_count, options.seed = exact_count, whole("seed", seed, 65)
    return options


def _sample(function: Any, *arguments: Any, dimension: int, **settings: Any) -> Sample:
    with called(function, *arguments, free=c.rho_sampling_free, **settings) as (result, device):
        found = result.sample

        def optional(holder: Any, name: str, *shape: int, dtype: str = "f8") -> Array | None:
            is_there = getattr(holder, name)
            return adopt(holder, name, [found.count, *shape], dtype) if is_there else None

        name = "coordinates" if dimension > 3 else "points"
        rounds = ctypes.cast(result.rounds, ctypes.c_void_p).value or 0
        return Sample(
            adopt(found, name, [found.count, max(dimension, 3)])[:, :dimension],
            found.radius,
            found.preset_count,
            device,
            optional(found, "radii"),
            optional(found, "triangles", dtype="i8"),
            optional(found, "weights", 3),
            optional(found, "normals", 3),
            optional(result, "indices", dtype="i8"),
            optional(result, "dimensions", dtype="i1"),
            copied(rounds, result.round_count, ROUND),
        )


def _settings(conflict_rule: ConflictRule, feature_angle: float = 0, **more: Any) -> Settings:
    return Settings(
        conflict_rule=chosen("conflict_rule", conflict_rule, ConflictRule),
        feature_angle=numbers("feature_angle", feature_angle, 1),
        **more,
    )


def _rows(keyword: str, given: ArrayLike, width: int, meaning: str) -> Array:
    array = reals(keyword, given)
    if array.size and (array.shape[-1:] != (width,) if array.ndim > 1 else array.size % width):
        raise InputError(f"{keyword} has the shape {array.shape}. Each row needs {meaning}.")
    return np.ascontiguousarray(array.reshape(-1, width), float)


def _radii(keyword: str, given: ArrayLike, count: int) -> Array:
    radii = reals(keyword, given)
    if radii.shape != (count,):
        raise InputError(f"{keyword} has the shape {radii.shape}, not one value a point.")
    return radii


def _sizing_mesh(sizing: Sequence[ArrayLike], views: Views) -> Any:
    if not isinstance(sizing, tuple | list) or len(sizing) not in (2, 3):
        raise InputError("sizing must be a Field, (points, cells, radii) or (points, radii).")
    points = np.ascontiguousarray(_arrays.points("sizing's points", sizing[0]), float)
    radii = np.ascontiguousarray(_radii("sizing's radii", sizing[-1], len(points)), float)
    cells = np.asarray(sizing[1]) if len(sizing) == 3 else np.zeros((0, 4), int)
    if cells.ndim != 2 or cells.shape[1] not in (2, 3, 4) or cells.dtype.kind not in "iu":
        raise InputError(
            "sizing's cells must be the indices of tetrahedra, triangles or segments, in rows."
        )
    cells = np.ascontiguousarray(cells[:, np.minimum(range(4), cells.shape[1] - 1)], np.int64)
    return c.rho_sizing_mesh(len(points), len(cells), *map(views.address, (points, radii, cells)))


def _mesh_of(points: Any, cells: ArrayLike | None) -> tuple[Any, ArrayLike, Any]:
    """The points, their cells, and the surface that they come from if that is VTK's."""
    if is_vtk(points) == (cells is not None):
        raise InputError("Give either a mesh of PyVista or VTK alone, or points and their cells.")
    if cells is not None:
        return points, cells, None
    surface = surface_of(points)
    return surface.points, surface.cells, surface


def _use_mesh(
    points: ArrayLike, cells: ArrayLike, presets: ArrayLike | None, options: Any, views: Views
) -> tuple[Array, Array]:
    """Gives the cells, and the positions of each one's corners."""
    positions = _arrays.points("points", points).astype(float, copy=False)
    indices = _arrays.cells("cells", cells, len(positions))
    if presets is not None:
        rows = np.ascontiguousarray(_arrays.points("preset_points", positions_of(presets)), float)
        options.preset_count, options.presets = len(rows), views.address(rows)
    return indices, np.ascontiguousarray(positions[indices])


def _warn_of_radius(radius: float | None, keyword: str) -> None:
    if radius is not None:
        warn(f"radius has no effect, since {keyword} is given.")


def _default_radius(corners: Array) -> float:
    finite = corners[np.isfinite(corners).all(axis=-1)]
    return DEFAULT_RADIUS_OVER_SIZE * float(np.ptp(finite, axis=0).max() if len(finite) else 1)


@in_one_unit
def poisson_disk(
    *,
    dimension: int | None = None,
    bounds: ArrayLike | None = None,
    periodic: bool = False,
    radius: float | None = None,
    number_of_points: int | None = None,
    size_by: SizeBy | None = None,
    exact_count: bool = False,
    seed: int = 0,
    scale_axes: bool = False,
    constraints: ArrayLike = (),
    preset_points: ArrayLike = (),
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Sample:
    """Fills a box of 2 to 6 dimensions. `bounds` has a minimum and a maximum for each axis, and is
    the unit square or cube by default. Give a `radius`, or a `number_of_points` to come near.

    With `scale_axes`, distances are measured with each side of the box scaled to 1. Each row of
    `constraints` has a number for each axis, a, and then b, and means a . x <= b.
    """
    sides = () if bounds is None else numbers("bounds", bounds, 4, 6, 8, 10, 12)
    dimension = whole("dimension", max(len(sides) // 2, 2) if dimension is None else dimension)
    if 0 < len(sides) < 2 * dimension:
        raise InputError(f"bounds has {len(sides)} numbers, too few for {dimension} dimensions.")
    if len(sides) > 2 * max(dimension, 3):
        warn(f"bounds has {len(sides) // 2} axes, and only the first {dimension} are used.")
    views, options = Views(), _options(radius, number_of_points, size_by, exact_count, seed)
    axes = min(max(dimension, 2), c.RHO_MOST_AXES)  # The kernel refuses any other number.
    rows = _rows("constraints", constraints, axes + 1, f"{axes} factors and a limit")
    presets = _rows("preset_points", preset_points, axes, f"{axes} coordinates")
    presets = np.pad(presets, [(0, 0), (0, max(3 - axes, 0))])
    options.preset_count, options.presets = len(presets), views.address(presets)
    return _sample(
        c.rho_sample_box,
        c.rho_poisson_box(
            dimension, (sides + (0, 1) * 6)[:12], bool(numbers("periodic", periodic, 1)[0])
        ),
        c.rho_constraints(len(rows), views.address(rows)),
        options,
        Settings(scale_axes=bool(scale_axes)),
        dimension=dimension,
        threads=number_of_threads,
        device=device,
        progress=progress,
    )


@in_one_unit
def poisson_disk_fill(
    points: ArrayLike,
    cells: ArrayLike | None = None,
    *,
    radius: float | None = None,
    number_of_points: int | None = None,
    size_by: SizeBy | None = None,
    exact_count: bool = False,
    seed: int = 0,
    sizing: Field | Sequence[ArrayLike] | None = None,
    conflict_rule: ConflictRule = "earlier",
    sample_boundary: bool = False,
    feature_angle: float = 0,
    preset_points: ArrayLike | None = None,
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Sample:
    """Fills a closed surface, a flat mesh, or closed flat lines. `cells` has the indices of the
    points of triangles (m, 3) or segments (m, 2). `sizing` is a Field of radii, or a mesh of them as
    (points, cells, radii), whose cells may be tetrahedra (m, 4), or just (points, radii).

    With `sample_boundary` the boundary gets its points first, and with a `feature_angle` in degrees,
    its corners and sharp edges before that. A mesh of PyVista's takes the place of `points` and
    `cells`, or of `sizing`, whose active scalars are then the radii.
    """
    points, cells, _ = _mesh_of(points, cells)
    sizing = sizing_of(sizing, "") if is_vtk(sizing) else sizing
    views, options = Views(), _options(radius, number_of_points, size_by, exact_count, seed)
    indices, corners = _use_mesh(points, cells, preset_points, options, views)
    options.radius = _default_radius(corners) if radius is None else radius
    region = c.rho_region()
    if indices.shape[1] == 3:
        region.triangle_count, region.triangles = len(corners), views.address(corners)
    else:
        region.segment_count, region.segments = len(corners), views.address(corners)
    mesh = None
    if sizing is not None:
        _warn_of_radius(radius, "sizing")
        if isinstance(sizing, Field):
            region.sizing = c.pointer(view_field("sizing", sizing, views))
        else:
            mesh = _sizing_mesh(sizing, views)
    return _sample(
        c.rho_sample_region,
        region,
        mesh,
        options,
        _settings(conflict_rule, feature_angle, sample_boundary=bool(sample_boundary)),
        dimension=np.shape(points)[1],
        threads=number_of_threads,
        device=device,
        progress=progress,
    )


@in_one_unit
def poisson_disk_surface(
    points: ArrayLike,
    cells: ArrayLike | None = None,
    *,
    radius: float | None = None,
    number_of_points: int | None = None,
    size_by: SizeBy | None = None,
    exact_count: bool = False,
    seed: int = 0,
    radius_array: ArrayLike | None = None,
    conflict_rule: ConflictRule = "earlier",
    feature_angle: float = 0,
    preset_points: ArrayLike | None = None,
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Sample:
    """Covers triangles (m, 3), open or closed, or segments (m, 2). `cells` has the indices of their
    points, and `radius_array` a radius for each of `points`. With a `feature_angle` in degrees, corners
    and sharp edges get their points first. A mesh of PyVista's takes the place of `points` and `cells`,
    and `radius_array` may then be a name.
    """
    points, cells, surface = _mesh_of(points, cells)
    if surface and isinstance(radius_array, str):
        radius_array = named("radius_array", radius_array, surface.arrays)
    views, options = Views(), _options(radius, number_of_points, size_by, exact_count, seed)
    indices, corners = _use_mesh(points, cells, preset_points, options, views)
    options.radius = _default_radius(corners) if radius is None else radius
    radii = None
    if radius_array is not None:
        _warn_of_radius(radius, "radius_array")
        given = _radii("radius_array", radius_array, np.shape(points)[0])
        radii = views.address(np.ascontiguousarray(given[indices], float))
    are_lines, mesh = indices.shape[1] == 2, (len(corners), views.address(corners), radii)
    sample = _sample(
        c.rho_sample_mesh,
        c.rho_faces() if are_lines else c.rho_faces(*mesh),
        c.rho_segments(*mesh) if are_lines else None,
        options,
        _settings(conflict_rule, feature_angle),
        dimension=np.shape(points)[1],
        threads=number_of_threads,
        device=device,
        progress=progress,
    )
    if are_lines and sample.weights is not None:
        sample.weights = np.c_[sample.weights[:, 0], 1 - sample.weights[:, 0]]
    if surface and sample.cell_ids is not None:
        sample.cell_ids = surface.cell_ids[sample.cell_ids]
    return sample


@in_one_unit
def poisson_disk_thin(
    points: ArrayLike | Snapshot,
    *,
    radius: float | None = None,
    number_of_points: int | None = None,
    size_by: SizeBy | None = None,
    exact_count: bool = False,
    seed: int = 0,
    radius_array: ArrayLike | None = None,
    conflict_rule: ConflictRule = "earlier",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Sample:
    """Keeps some of the points, (n, 3) or (n, 2), so that no two are within the radius and every other
    is within it of a kept one. The sample's `indices` are their rows. `radius_array` has a radius
    for each point.
    """
    views, options = Views(), _options(radius, number_of_points, size_by, exact_count, seed)
    snapshot = as_snapshot(points)
    if isinstance(radius_array, str):
        radius_array = named("radius_array", radius_array, getattr(snapshot, "arrays", {}))
    given = getattr(snapshot, "positions", snapshot)
    given = given if np.size(given) or np.ndim(given) == 2 else np.zeros((0, 3))
    positions = _arrays.points("points", given)
    cloud = c.rho_point_cloud(len(positions), views.of_columns(positions))
    if radius_array is not None:
        _warn_of_radius(radius, "radius_array")
        cloud.radii = views.of(_radii("radius_array", radius_array, len(positions)))
    elif radius is None and options.size_by == c.RHO_BY_RADIUS:
        options.radius = _default_radius(positions) or 1
    return _sample(
        c.rho_thin_points,
        cloud,
        options,
        _settings(conflict_rule),
        dimension=np.shape(given)[1],
        threads=number_of_threads,
        progress=progress,
    )
