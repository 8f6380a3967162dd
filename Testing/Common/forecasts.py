"""Ensembles with known groups, and what NumPy makes of the definitions."""

import itertools
import runpy

import numpy as np
from project import ROOT

FLOW = runpy.run_path(str(ROOT / "Examples" / "cylinder_flow.py"))


def storm_tracks(seed, sizes=(30, 20, 1)):
    """From one start they go west, or recurve, and the last goes south. Gives their groups too."""
    time = np.linspace(0, 1, 21)[:, None]
    courses = [
        [-28, 10] * time,
        [-30, 8] * time + [22, 14] * time**2,
        [-20, 0] * time + [0, -12] * time**2,
    ]
    groups = np.repeat(range(3), sizes)
    drift = np.random.default_rng(seed).normal(0, 0.035, (len(groups), 21, 2)).cumsum(1).cumsum(1)
    return list(np.array(courses)[groups] + drift - drift[:, :1] + [-60, 18]), groups


def stream_surfaces(seed):
    flows = FLOW["cross_flows"](8, seed)
    return [FLOW["stream_surface"](flow, 6, 30) for flow in flows], np.arange(len(flows)) // 8


def nested_rings(seed):
    random, angle = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 61)
    groups = np.repeat(range(4), [12, 10, 8, 1])
    radii = np.array([1, 1.6, 2.2, 3.2])[groups] + random.normal(0, 0.04, len(groups))
    ring = np.c_[np.cos(angle), np.sin(angle)]
    return [radius * ring + random.normal(0, 0.03, 2) for radius in radii], groups


def same_partition(first, second):
    return len(set(zip(first, second, strict=True))) == len(set(first)) == len(set(second))


def blobs(count, shape, seed):
    """Fields whose contours at 0 are rough rings or balls."""
    random = np.random.default_rng(seed)
    axes = np.meshgrid(*[np.linspace(-1, 1, side) for side in shape], indexing="ij", sparse=True)
    return np.array(
        [
            random.normal(0.6, 0.02)
            - np.sqrt(sum((x - random.normal(0, 0.02)) ** 2 for x in axes))
            + sum(0.02 * np.sin(random.uniform(3, 9) * x + random.uniform(0, 7)) for x in axes)
            for _ in range(count)
        ]
    )


def distances_to(cells, places):
    """From each place to the nearest of some segments (m, 2, 3) or triangles (m, 3, 3)."""
    nearest = np.full(len(places), np.inf)
    for corners in cells:
        for a, b in itertools.combinations(corners, 2):
            along = np.clip((places - a) @ (b - a) / max((b - a) @ (b - a), 1e-300), 0, 1)
            nearest = np.minimum(
                nearest, np.linalg.norm(places - a - along[:, None] * (b - a), axis=1)
            )
        sides = (corners[1:] - corners[0]).T
        if np.linalg.matrix_rank(sides) == 2:
            weights = np.linalg.lstsq(sides, (places - corners[0]).T, rcond=None)[0]
            is_inside = (weights >= 0).all(axis=0) & (weights.sum(axis=0) <= 1)
            height = np.linalg.norm(places - corners[0] - (sides @ weights).T, axis=1)
            nearest = np.where(is_inside, np.minimum(nearest, height), nearest)
    return nearest


def segments_of(line):
    line = np.pad(line, [(0, 0), (0, 3 - line.shape[1])])
    return np.stack([line[:-1], line[1:]], axis=1)


def crossing_shares(fields, isovalue, wraps=()):
    """`wraps` has the periodic axes of a member."""
    padding = [(0, 0)] + [(0, int(axis in wraps)) for axis in range(fields.ndim - 1)]
    window = (1,) + (2,) * (fields.ndim - 1)
    corners = np.lib.stride_tricks.sliding_window_view(np.pad(fields, padding, "wrap"), window)
    corners = corners.reshape(*corners.shape[: fields.ndim], -1)
    crosses = (corners > isovalue).any(axis=-1) & (corners <= isovalue).any(axis=-1)
    return np.ma.masked_where(np.isnan(corners).any(axis=-1), crosses).mean(axis=0).filled(np.nan)


def inclusion_depths(masks):
    """Pair by pair. An empty set lies in every other."""
    sets = masks.reshape(len(masks), -1).astype(float)
    sizes = sets.sum(axis=1)[:, None]
    inside = np.where(sizes > 0, sets @ sets.T / np.maximum(sizes, 1), 1)
    return (np.minimum(inside.sum(axis=0), inside.sum(axis=1)) - 1) / len(masks)
