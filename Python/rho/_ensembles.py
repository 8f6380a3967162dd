"""The density of an ensemble of surfaces or curves, and its trends."""

import ctypes
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Views, adopt, c_array, cells, copied, numbers, points
from ._calls import Device, InputError, Owned, Progress, called, chosen, whole
from ._fields import Axes, Field, Precision, adopt_field, make_grid
from ._library import c
from ._settings import make_periodicity
from ._units import in_one_unit

Method = Literal["sde", "intersection count", "intersection kde"]
Selection = Literal["lscv", "manual", "matrix", "lscv per axis"]
MemberWeights = Literal["area", "equal"]
Member = tuple[ArrayLike, ArrayLike] | Array
"""Points with their triangles or segments, or the points of one line in their order."""


@dataclass(eq=False, kw_only=True)
class SurfaceDensity(Field):
    """A probability density."""

    bandwidth: float
    bandwidth_matrix: Array = field(repr=False)
    total_area: float
    skipped_triangles: int
    device_used: str
    bandwidths: Array = field(repr=False, default_factory=lambda: np.zeros(0))
    """Those that the search tried, with their `scores`."""
    scores: Array = field(repr=False, default_factory=lambda: np.zeros(0))


def _adopt_density(own: Any, summary: Any, device_used: str) -> SurfaceDensity:
    return SurfaceDensity(
        *adopt_field(own),
        bandwidth=summary.bandwidth,
        bandwidth_matrix=np.reshape(summary.matrix[:], (3, 3)),
        total_area=summary.total_area,
        skipped_triangles=summary.skipped_triangles,
        device_used=device_used,
    )


def _view_ensemble(members: Iterable[Member], views: Views) -> Any:
    meshes, widths = [], set()
    for index, member in enumerate(members):
        name = f"members[{index}]"
        if not isinstance(member, np.ndarray) and len(member) != 2:
            raise InputError(f"{name} must be a pair of points and cells, or a line as one array.")
        if isinstance(member, np.ndarray):
            member = member, np.arange(len(member) - 1)[:, None] + np.arange(2)
        positions = points(name, member[0])
        corners = cells(name, member[1], len(positions))
        widths |= {corners.shape[1]} if corners.size else set()
        arrays = views.of_columns(positions), len(corners), views.address(corners)
        meshes.append(c.rho_mesh(len(positions), *arrays, member=index))
    if len(widths) > 1:
        raise InputError("The members must be all surfaces or all curves.")
    return c.rho_ensemble(len(meshes), len(meshes), c_array(c.rho_mesh, meshes), widths == {2})


def _options(
    selection: Selection | None,
    bandwidth: float | None,
    matrix: ArrayLike | None,
    weights: MemberWeights,
    tolerance: float,
) -> Any:
    options = c.rho_surface_defaults()
    if bandwidth is not None:
        options.bandwidth, selection = bandwidth, selection or "manual"
    if matrix is not None:
        options.matrix, selection = numbers("bandwidth_matrix", matrix, 9), selection or "matrix"
    options.selection = chosen("bandwidth_selection", selection or "lscv", Selection)
    options.weights = chosen("member_weights", weights, MemberWeights)
    options.tolerance = tolerance
    return options


@in_one_unit
def surface_density(
    members: Iterable[Member],
    *,
    method: Method = "sde",
    bandwidth_selection: Selection | None = None,
    bandwidth: float | None = None,
    bandwidth_matrix: ArrayLike | None = None,
    member_weights: MemberWeights = "area",
    tolerance: float = 1e-3,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    dimensions: ArrayLike = 128,
    bounds: ArrayLike | None = None,
    use_input_bounds: bool | None = None,
    output_precision: Precision = "double",
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> SurfaceDensity:
    """Integrates a Gaussian over every member: a pair of points (n, 3) and triangles (m, 3) or
    segments (m, 2), or one line's points. The bandwidth is searched for unless it is given.
    """
    grid = make_grid(dimensions, bounds, use_input_bounds, output_precision)
    options = _options(bandwidth_selection, bandwidth, bandwidth_matrix, member_weights, tolerance)
    options.periodic = make_periodicity(periodic, periodic_box)
    options.method = chosen("method", method, Method)
    views = Views()
    with called(
        c.rho_surface_density,
        _view_ensemble(members, views),
        grid,
        options,
        free=c.rho_surface_result_free,
        threads=number_of_threads,
        device=device,
        progress=progress,
    ) as (found, device_used):
        result = _adopt_density(found.field, found.summary, device_used)
        result.bandwidths = adopt(found, "bandwidths", [found.score_count])
        result.scores = adopt(found, "scores", [found.score_count])
        return result


class Clusters:
    """Ward's tree of an ensemble. Members are the nodes 0 to N - 1, merge k is node N + k, and -1
    is the root. It keeps the members' fields, so a node's density is only a sum."""

    linkage: Array
    """The merges, as scipy.cluster.hierarchy takes them."""
    areas: Array
    labels: Array
    """For each member, the node of its leaf in the tree cut to number_of_leaves."""

    def __init__(self, found: Any, grid: Any, node: int, threads: int, device_used: str) -> None:
        self._own = own = c.rho_clusters.from_buffer_copy(found)
        ctypes.memset(ctypes.addressof(found), 0, ctypes.sizeof(found))
        self._owner = Owned(ctypes.addressof(own), lambda _: c.rho_clusters_free(own))
        self._grid, self._node, self._threads, self._device_used = grid, node, threads, device_used
        count = self._own.member_count
        merges = [self._own.merges[i] for i in range(count - 1)]
        self.linkage = np.reshape([(m.left, m.right, m.height, m.size) for m in merges], (-1, 4))
        self.areas = copied(self._own.areas, count, float)

    def __reduce__(self) -> tuple[Any, ...]:
        packed = np.empty(c.rho_clusters_pack(self._own, None), np.uint8)
        c.rho_clusters_pack(self._own, packed.ctypes.data)
        settings = bytes(self._grid), self._node, self._threads, self._device_used
        return _unpack_clusters, (packed, *settings), {"labels": self.labels}

    def cut(self, number_of_leaves: int) -> Array:
        """The labels for another number of clusters."""
        leaves = whole("number_of_leaves", number_of_leaves, 64)
        with called(
            c.rho_cluster_layout, self._own, leaves, self._node, free=c.rho_radial_tree_free
        ) as (tree, _):
            rows = copied(tree.leaf_rows, len(self.areas), "i8")
            return np.array([tree.branches[row].node for row in rows], "i8")

    def density_of(self, node: int) -> SurfaceDensity:
        arguments = self._own, whole("node", node, 64), self._grid
        with called(
            c.rho_cluster_density, *arguments, free=c.rho_field_free, threads=self._threads
        ) as (found, _):
            return _adopt_density(found, self._own.summary, self._device_used)

    @cached_property
    def density(self) -> SurfaceDensity:
        """That of selected_node."""
        return self.density_of(self._node)


def _unpack_clusters(packed: Array, grid: bytes, *settings: Any) -> Clusters:
    arguments = packed.ctypes.data, len(packed)
    with called(c.rho_clusters_unpack, *arguments, free=c.rho_clusters_free) as (found, _):
        return Clusters(found, c.rho_grid.from_buffer_copy(grid), *settings)


@in_one_unit
def ensemble_clusters(
    members: Iterable[Member],
    *,
    number_of_leaves: int = 20,
    selected_node: int = -1,
    bandwidth_selection: Selection | None = None,
    bandwidth: float | None = None,
    bandwidth_matrix: ArrayLike | None = None,
    member_weights: MemberWeights = "area",
    tolerance: float = 1e-3,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    dimensions: ArrayLike = 128,
    bounds: ArrayLike | None = None,
    use_input_bounds: bool | None = None,
    output_precision: Precision = "double",
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Clusters:
    """Clusters members, as surface_density takes them, by the distances between their densities."""
    grid = make_grid(dimensions, bounds, use_input_bounds, output_precision)
    options = _options(bandwidth_selection, bandwidth, bandwidth_matrix, member_weights, tolerance)
    options.periodic = make_periodicity(periodic, periodic_box)
    views, node = Views(), whole("selected_node", selected_node, 64)
    with called(
        c.rho_cluster_ensemble,
        _view_ensemble(members, views),
        grid,
        options,
        free=c.rho_clusters_free,
        threads=number_of_threads,
        device=device,
        progress=progress,
    ) as (found, device_used):
        clusters = Clusters(found, grid, node, number_of_threads, device_used)
    clusters.labels = clusters.cut(number_of_leaves)
    return clusters
