"""The density of an ensemble of surfaces or curves, and its trends."""

import ctypes
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _plots
from ._arrays import Array, Views, adopt, copied, numbers, reals
from ._calls import Device, InputError, Owned, Progress, called, check, chosen, whole
from ._fields import Axes, Field, Precision, adopt_field
from ._library import c
from ._members import Member, ensemble_grid, ensemble_periodicity, view_ensemble
from ._settings import Settings
from ._units import in_one_unit

Method = Literal["sde", "intersection count", "intersection kde"]
Selection = Literal["lscv", "manual", "matrix", "lscv per axis", "spread", "auto"]
MemberWeights = Literal["area", "equal"]
ClusterScale = Literal["auto", "spread", "bandwidth"]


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
    spread: float = float("nan")
    """The mean distance between members. It is NaN for one, and where the bandwidth was given."""
    _is_spread: bool = field(default=False, repr=False)

    def _facts(self) -> dict[str, Any]:
        return {
            **super()._facts(),
            "Bandwidth": self.bandwidth,
            "BandwidthMatrix": tuple(self.bandwidth_matrix.ravel()),
            "Spread": None if np.isnan(self.spread) else self.spread,
            "BandwidthFrom": "Spread" if self._is_spread else None,
            "TotalArea": self.total_area,
            "SkippedTriangles": self.skipped_triangles,
            "DeviceUsed": self.device_used.upper(),
        }


def _adopt_density(own: Any, summary: Any, spread: Any, device_used: str) -> SurfaceDensity:
    return SurfaceDensity(
        *adopt_field(own),
        name="Density",
        bandwidth=summary.bandwidth,
        bandwidth_matrix=np.reshape(summary.matrix[:], (3, 3)),
        total_area=summary.total_area,
        skipped_triangles=summary.skipped_triangles,
        device_used=device_used,
        spread=spread.distance,
        _is_spread=spread.is_bandwidths,
    )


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
        if np.shape(matrix) == (2, 2):
            matrix = np.pad(reals("bandwidth_matrix", matrix), (0, 1)) + np.diag([0, 0, 1])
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
    scale_axes: bool = False,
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
    """Integrates a Gaussian over every member: points (n, 3) with triangles (m, 3), quads (m, 4) or
    segments (m, 2); one line's points; or a list of lines. The bandwidth is searched for unless it is given.
    """
    grid = ensemble_grid(dimensions, bounds, use_input_bounds, output_precision)
    options = _options(bandwidth_selection, bandwidth, bandwidth_matrix, member_weights, tolerance)
    options.periodic = ensemble_periodicity(periodic, periodic_box)
    options.method = chosen("method", method, Method)
    views, spread = Views(), c.rho_spread()
    with called(
        c.rho_surface_density_with,
        view_ensemble(members, views),
        grid,
        options,
        Settings(scale_axes=bool(scale_axes)),
        spread,
        free=c.rho_surface_result_free,
        threads=number_of_threads,
        device=device,
        progress=progress,
    ) as (found, device_used):
        result = _adopt_density(found.field, found.summary, spread, device_used)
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
    trends: Array
    """For each member, its trend, from 1 for the largest, or 0 if it is an outlier or empty. Up to 8 leaves are
    the trends; with more, the tree is cut where its heights jump most."""
    outliers: Array
    """The numbers of the members that are far from all others."""
    cluster_scale: str
    """Which one was taken: "spread" or "bandwidth"."""

    def __init__(self, found: Any, grid: Any, node: int, threads: int, device_used: str) -> None:
        self._own = own = c.rho_clusters.from_buffer_copy(found)
        ctypes.memset(ctypes.addressof(found), 0, ctypes.sizeof(found))
        self._owner = Owned(ctypes.addressof(own), lambda _: c.rho_clusters_free(own))
        self._grid, self._node, self._threads, self._device_used = grid, node, threads, device_used
        count = self._own.member_count
        merges = [self._own.merges[i] for i in range(count - 1)]
        self.linkage = np.reshape([(m.left, m.right, m.height, m.size) for m in merges], (-1, 4))
        self.areas = copied(self._own.areas, count, float)
        self.outliers = np.flatnonzero([c.rho_cluster_is_outlier(own, i) for i in range(count)])
        self.cluster_scale = "spread" if c.rho_clusters_spread(own).is_trees else "bandwidth"

    def __reduce__(self) -> tuple[Any, ...]:
        packed = np.empty(c.rho_clusters_pack(self._own, None), np.uint8)
        c.rho_clusters_pack(self._own, packed.ctypes.data)
        settings = bytes(self._grid), self._node, self._threads, self._device_used
        return _unpack_clusters, (packed, *settings), {"labels": self.labels, "trends": self.trends}

    def cut(self, number_of_leaves: int) -> Array:
        """The labels for another number of clusters."""
        leaves = whole("number_of_leaves", number_of_leaves, 64)
        with called(
            c.rho_cluster_layout, self._own, leaves, self._node, free=c.rho_radial_tree_free
        ) as (tree, _):
            rows = copied(tree.leaf_rows, len(self.areas), "i8")
            return np.array([tree.branches[row].node for row in rows], "i8")

    def representative(self, node: int = -1) -> int:
        """The member of a node that has the least sum of distances to its others."""
        member = c.rho_cluster_representative(self._own, whole("node", node, 64))
        if member < 0:
            raise InputError(
                f"node is {node}, but the nodes run from 0 to {2 * len(self.linkage)}; -1 is the root."
            )
        return int(member)

    def plot(self, *, ax: Any = None) -> Any:
        """Draws the tree in the colours of the trends, and gives Matplotlib's axes."""
        return _plots.plot_tree(self.linkage, self.trends, ax)

    def density_of(self, node: int) -> SurfaceDensity:
        arguments = self._own, whole("node", node, 64), self._grid
        with called(
            c.rho_cluster_density, *arguments, free=c.rho_field_free, threads=self._threads
        ) as (found, _):
            spread = c.rho_clusters_spread(self._own)
            return _adopt_density(found, self._own.summary, spread, self._device_used)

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
    cluster_scale: ClusterScale = "auto",
    bandwidth_selection: Selection | None = None,
    bandwidth: float | None = None,
    bandwidth_matrix: ArrayLike | None = None,
    scale_axes: bool = False,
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
    grid = ensemble_grid(dimensions, bounds, use_input_bounds, output_precision)
    options = _options(bandwidth_selection, bandwidth, bandwidth_matrix, member_weights, tolerance)
    options.periodic = ensemble_periodicity(periodic, periodic_box)
    views, node = Views(), whole("selected_node", selected_node, 64)
    with called(
        c.rho_cluster_ensemble_with,
        view_ensemble(members, views),
        grid,
        options,
        Settings(
            scale_axes=bool(scale_axes),
            cluster_scale=chosen("cluster_scale", cluster_scale, ClusterScale),
        ),
        free=c.rho_clusters_free,
        threads=number_of_threads,
        device=device,
        progress=progress,
    ) as (found, device_used):
        clusters = Clusters(found, grid, node, number_of_threads, device_used)
    clusters.labels = clusters.cut(number_of_leaves)
    clusters.trends = np.zeros_like(clusters.labels)
    check(c.rho_cluster_trends, clusters._own, int(number_of_leaves), clusters.trends.ctypes.data)
    return clusters
