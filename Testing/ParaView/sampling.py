"""Judging a sample without trusting the sampler."""

import itertools
import math

import numpy as np
from meshes import soup
from scipy.spatial import Voronoi, cKDTree
from support import run

PACKING = {2: 0.5471, 3: 0.3841, 4: 0.2601, 5: 0.1708, 6: 0.1093}


def coordinates_of(output, dimension):
    assert "ERROR" not in output.text, output.text
    return output["Coordinates"] if dimension > 3 else output.points[:, :dimension]


def sample_box(low, high, **properties):
    bounds = [*np.c_[low, high].ravel(), *[0, 1] * (6 - len(low))]
    made = run(
        "PoissonDiskSource",
        Dimension=len(low),
        Bounds=bounds[:6],
        ExtraBounds=bounds[6:],
        **properties,
    )
    return coordinates_of(made, len(low))


def packing_of(count, radius, dimension):
    return count * (math.sqrt(math.pi) * radius / 2) ** dimension / math.gamma(dimension / 2 + 1)


def least_distance(points, period=None):
    return cKDTree(points, boxsize=period).query(points, 2)[0][:, 1].min()


def widest_gap(points, size, periodic, reach):
    """The farthest that a place of the box from 0 to `size` is from the points. That place is a
    Voronoi vertex of the points with their periodic or mirrored images."""
    every = points
    for axis, side in enumerate(size):
        unit = np.arange(len(size)) == axis
        images = [
            every + way * side * unit
            if periodic
            else np.where(unit, (way + 1) * side - every, every)
            for way in (-1, 1)
        ]
        every = np.concatenate([every, *images])
        every = every[abs(every[:, axis] - side / 2) < side / 2 + 3 * reach]
    vertices = Voronoi(every).vertices
    vertices = vertices[(abs(vertices - size / 2) <= size / 2 + 1e-9).all(1)]
    corners = list(itertools.product(*[(0, side) for side in size]))
    return cKDTree(every).query(np.r_[vertices, corners])[0].max()


def probed_gap(points, probes, period=None):
    return cKDTree(points, boxsize=period).query(probes, workers=2)[0].max()


def outside_disks(points, radii):
    """A function that tells how far places are outside all disks. With unequal radii only its sign
    is exact, and it is never too low."""
    plain, octaves = cKDTree(points), np.floor(np.log2(radii + 1e-300))
    groups = [np.flatnonzero(octaves == each) for each in np.unique(octaves)] * (
        np.ptp(radii) > 0
    ).item()
    # With a fourth coordinate, disks become balls of one radius.
    tops = [radii[group].max() for group in groups]
    lifted = [
        cKDTree(np.c_[points[group], np.sqrt(top**2 - radii[group] ** 2)])
        for group, top in zip(groups, tops, strict=True)
    ]

    def measure(places):
        distances, nearest = plain.query(places, workers=2)
        least = distances - radii[nearest]
        for group, top, tree in zip(groups, tops, lifted, strict=True):
            found = tree.query(np.c_[places, 0 * least], distance_upper_bound=top, workers=2)[1]
            held = found < len(group)
            disks = group[found[held]]
            depths = np.linalg.norm(places[held] - points[disks], axis=1) - radii[disks]
            least[held] = np.minimum(least[held], depths)
        return least

    return measure


def deepest_gap(simplices, points, radii, tolerance):
    """The farthest that a place of these triangles or tetrahedra is outside all disks, to within
    `tolerance`, or 0. A simplex is halved until it is too small to hide a deeper gap."""
    measure = outside_disks(points, np.broadcast_to(radii, len(points)))
    edges = np.array(list(itertools.combinations(range(simplices.shape[1]), 2)))
    deepest = 0
    while len(simplices):
        centres = simplices.mean(1)
        gaps = measure(centres)
        deepest = max(deepest, gaps.max())
        reach = np.linalg.norm(simplices - centres[:, None], axis=2).max(1)
        simplices = simplices[gaps + reach > deepest + tolerance]
        lengths = np.linalg.norm(simplices[:, edges[:, 0]] - simplices[:, edges[:, 1]], axis=2)
        rows, (start, end) = np.arange(len(simplices)), edges[lengths.argmax(1)].T
        other = simplices.copy()
        other[rows, start] = simplices[rows, end] = (other[rows, start] + other[rows, end]) / 2
        simplices = np.r_[simplices, other]
    return deepest


def assert_disk_free(points, radii):
    """No two are closer than the smaller of their radii."""
    radii = np.broadcast_to(radii, len(points))
    near = cKDTree(points).query_ball_point(points, radii * (1 - 1e-15), workers=2)
    first, second = np.repeat(np.arange(len(points)), list(map(len, near))), np.concatenate(near)
    assert (radii[second] < radii[first])[first != second].all()


def assert_maximal(simplices, output):
    tolerance = 1e-7 * np.min(output["Radius"])
    assert deepest_gap(simplices, output.points, output["Radius"], tolerance) <= tolerance


def box_tetrahedra(low, high):
    paths = [
        np.cumsum(np.eye(4, 3, -1)[:, list(order)], 0) for order in itertools.permutations(range(3))
    ]
    return low + np.array(paths) * np.subtract(high, low)


def thrown_darts(radius, darts, seed):
    """Plain dart throwing in the periodic unit square."""
    random, points = np.random.default_rng(seed), np.zeros((0, 2))
    batch = 500
    while darts > 0:
        tries = random.random((batch, 2))
        tries = tries[
            cKDTree(points, boxsize=1).query(tries, distance_upper_bound=radius)[0] >= radius
        ]
        kept = np.ones(len(tries), bool)
        for first, second in sorted(cKDTree(tries, boxsize=1).query_pairs(radius)):
            kept[second] &= not kept[first]
        points, darts, batch = np.r_[points, tries[kept]], darts - batch, min(2 * batch, 200000)
    return points


def box_triangles(low, high):
    corners = np.array(list(itertools.product(*zip(low, high, strict=True))), float)
    quads = [(0, 1, 3, 2), (4, 5, 7, 6), (0, 1, 5, 4), (2, 3, 7, 6), (0, 2, 6, 4), (1, 3, 7, 5)]
    return corners[[triangle for a, b, c, d in quads for triangle in ((a, b, c), (a, c, d))]]


def solid(*boxes):
    return soup(np.concatenate([box_triangles(*box) for box in boxes]))


def winding_numbers(triangles, points):
    """By the solid angles of oriented triangles."""
    total = 0
    for a, b, c in (corners[:, None] - points for corners in triangles):
        la, lb, lc = (np.linalg.norm(v, axis=1) for v in (a, b, c))
        below = la * lb * lc + (a * b).sum(1) * lc + (b * c).sum(1) * la + (c * a).sum(1) * lb
        total += np.arctan2((a * np.cross(b, c)).sum(1), below)
    return np.rint(total / (2 * np.pi))


def in_order(points):
    return points[np.lexsort(points.T)]
