"""Maximal Poisson-disk samples."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _plots
from ._arrays import Array, Views, adopt, numbers, reals
from ._calls import Device, InputError, Progress, called, chosen, warn, whole
from ._fields import Field, view_field
from ._library import c
from ._units import in_one_unit

SizeBy = Literal["radius", "count"]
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
    """On a surface, each point's triangle, with the `weights` of its corners and its `normals`."""
    weights: Array | None = field(repr=False)
    normals: Array | None = field(repr=False)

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


def _sample(function: Any, domain: Any, options: Any, dimension: int, **settings: Any) -> Sample:
    with called(function, domain, options, free=c.rho_sample_free, **settings) as (found, device):

        def optional(name: str, *shape: int, dtype: str = "f8") -> Array | None:
            return (
                adopt(found, name, [found.count, *shape], dtype) if getattr(found, name) else None
            )

        name = "coordinates" if dimension > 3 else "points"
        return Sample(
            adopt(found, name, [found.count, max(dimension, 3)])[:, :dimension],
            found.radius,
            found.preset_count,
            device,
            optional("radii"),
            optional("triangles", dtype="i8"),
            optional("weights", 3),
            optional("normals", 3),
        )


def _use_mesh(
    points: ArrayLike, cells: ArrayLike, presets: ArrayLike | None, options: Any, views: Views
) -> tuple[Array, Array]:
    """Gives the cells, and the positions of each one's corners."""
    positions = _arrays.points("points", points).astype(float, copy=False)
    indices = _arrays.cells("cells", cells, len(positions))
    if presets is not None:
        rows = np.ascontiguousarray(_arrays.points("preset_points", presets), float)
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
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Sample:
    """Fills a box of 2 to 6 dimensions. `bounds` has a minimum and a maximum for each axis, and is
    the unit square or cube by default. Give a `radius`, or a `number_of_points` to come near.
    """
    sides = () if bounds is None else numbers("bounds", bounds, 4, 6, 8, 10, 12)
    dimension = whole("dimension", max(len(sides) // 2, 2) if dimension is None else dimension)
    if 0 < len(sides) < 2 * dimension:
        raise InputError(f"bounds has {len(sides)} numbers, too few for {dimension} dimensions.")
    return _sample(
        c.rho_poisson_sample_box,
        c.rho_poisson_box(
            dimension, (sides + (0, 1) * 6)[:12], bool(numbers("periodic", periodic, 1)[0])
        ),
        _options(radius, number_of_points, size_by, exact_count, seed),
        dimension,
        threads=number_of_threads,
        device=device,
        progress=progress,
    )


@in_one_unit
def poisson_disk_fill(
    points: ArrayLike,
    cells: ArrayLike,
    *,
    radius: float | None = None,
    number_of_points: int | None = None,
    size_by: SizeBy | None = None,
    exact_count: bool = False,
    seed: int = 0,
    sizing: Field | None = None,
    preset_points: ArrayLike | None = None,
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Sample:
    """Fills a closed surface, a flat mesh, or closed flat lines. `cells` has the indices of the
    points of triangles (m, 3) or segments (m, 2). `sizing` is a field of radii.
    """
    views, options = Views(), _options(radius, number_of_points, size_by, exact_count, seed)
    indices, corners = _use_mesh(points, cells, preset_points, options, views)
    options.radius = _default_radius(corners) if radius is None else radius
    region = c.rho_region()
    if indices.shape[1] == 3:
        region.triangle_count, region.triangles = len(corners), views.address(corners)
    else:
        region.segment_count, region.segments = len(corners), views.address(corners)
    if sizing is not None:
        _warn_of_radius(radius, "sizing")
        region.sizing = c.pointer(view_field("sizing", sizing, views))
    settings = {"threads": number_of_threads, "device": device, "progress": progress}
    return _sample(c.rho_poisson_fill, region, options, np.shape(points)[1], **settings)


@in_one_unit
def poisson_disk_surface(
    points: ArrayLike,
    cells: ArrayLike,
    *,
    radius: float | None = None,
    number_of_points: int | None = None,
    size_by: SizeBy | None = None,
    exact_count: bool = False,
    seed: int = 0,
    radius_array: ArrayLike | None = None,
    preset_points: ArrayLike | None = None,
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Sample:
    """Covers triangles, open or closed. `cells` has the indices of their points, and `radius_array`
    a radius for each of `points`.
    """
    views, options = Views(), _options(radius, number_of_points, size_by, exact_count, seed)
    indices, corners = _use_mesh(points, cells, preset_points, options, views)
    options.radius = _default_radius(corners) if radius is None else radius
    if indices.shape[1] != 3:
        raise InputError("cells must be triangles, of the shape (n, 3).")
    faces = c.rho_faces(len(corners), views.address(corners))
    if radius_array is not None:
        _warn_of_radius(radius, "radius_array")
        radii = reals("radius_array", radius_array)
        if radii.shape != np.shape(points)[:1]:
            raise InputError(f"radius_array has the shape {radii.shape}, not one value a point.")
        faces.radii = views.address(np.ascontiguousarray(radii[indices], float))
    settings = {"threads": number_of_threads, "device": device, "progress": progress}
    return _sample(c.rho_poisson_sample_faces, faces, options, np.shape(points)[1], **settings)
