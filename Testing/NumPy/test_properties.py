"""What must hold for any estimator, box, view and cloud, on seeded random combinations of them.

RHO_PROPERTY_CASES sets how many."""

import os
import warnings
from itertools import pairwise

import numpy as np
import pytest
from binding import rho

CASES = int(os.environ.get("RHO_PROPERTY_CASES", 400))
AT_ONCE = 20
CLOUDS = {
    "uniform": lambda random, n: random.random((n, 3)),
    "clumps": lambda random, n: (
        random.random((3, 3))[random.integers(3, size=n)] + 0.04 * random.normal(size=(n, 3))
    ),
    "disc": lambda random, n: (
        0.5 + random.normal(size=(n, 3)) * random.permutation([0.15, 0.15, 0.002])
    ),
    "lattice": lambda random, n: (np.indices((5, 4, 6)).reshape(3, -1).T + 0.5) / 8,
    "twins": lambda random, n: random.random((n // 3, 3)).repeat(3, axis=0),
    "flat": lambda random, n: random.random((n, 3)) * [1, 1, 0] + [0, 0, 0.25],
}
WINDOWS = {
    "tess": {"outer_cells": ["clip to hull", "clip to box"]},
    "sph": {"neighbors": [4, 20], "kernel": ["gaussian", "cubic spline", "wendland c2"]},
    "acic": {"neighbors": [4, 20], "weighting": ["gaussian", "linear", "uniform"]},
    "kde": {"bandwidth": [0.07, 0.2, (0.08, 0.1, 0.3)]},
    **{spline: {} for spline in ("ngp", "cic", "tsc", "pcs")},
}


class Case:
    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.cloud = self.pick(CLOUDS)
        # On this raster every shift is exact, in single precision too.
        raster = np.round(CLOUDS[self.cloud](random, random.integers(40, 300)) * 4096) % 4096
        self.x = (raster / 4096).astype(self.pick(["f4", "f8"]))
        self.mass = 10 ** random.uniform(0, self.pick([0, 1, 5]), len(self.x))
        self.estimator = self.pick([*WINDOWS, "tess", "sph", "acic"])
        self.periodic = random.random(3) < self.pick([0, 0.5, 1])
        self.view = self.pick(["none", "none", "x", "y", "z", "custom"])
        self.depth = {"none": None, "x": 0, "y": 1}.get(self.view, 2)
        self.options = {
            "estimator": self.estimator,
            **{name: self.pick(values) for name, values in WINDOWS[self.estimator].items()},
            "projection": self.view,
            "bounds_are": self.pick(["grid points", "cell edges"]),
            "output_precision": self.pick(["double", "double", "float"]),
            "periodic": self.periodic,
            "periodic_box": np.tile([0.0, 1], 3),
            "dimensions": random.integers(12, 20, 3),
        }
        if self.view == "custom":
            self.options["projection_normal"] = random.normal(size=3)
            if self.estimator == "kde":
                self.options["bandwidth"] = 0.15
        if (
            self.estimator == "sph" and random.random() < 0.3
        ):  # Some are wide enough for the pyramid.
            self.options["smoothing_length_array"] = 10 ** random.uniform(
                -2, 0.3 * (self.view != "none") - 0.3 * self.periodic.any(), len(self.x)
            )
        self.rounding = 1e-5 if self.options["output_precision"] == "float" else 1e-8
        self.center = np.full(3, 0.5)
        self.bounds = np.c_[-random.uniform(0.3, 0.7, 3), random.uniform(0.3, 0.7, 3)]
        self.window = {"bounds": self.bounds, "projection_center": self.center}

    def pick(self, choices):
        return list(choices)[self.random.integers(len(choices))]

    def density(self, x=None, **changes):
        options = {"mass": self.mass, **self.options, **changes}
        return rho.density(self.x if x is None else x, **options)

    def assert_close(self, found, expected, tolerance=0):
        """In relative L1, with a thousandth of a particle as the least that a window holds."""
        least = 1e-3 * self.mass.min()
        error = abs(found - expected).sum() / max(abs(expected).sum(), least)
        assert error <= max(tolerance, self.rounding)


def conservation(case):
    found = case.density()
    measure = np.prod([x for axis, x in enumerate(found.spacing) if axis != case.depth])
    assert found.values.sum(dtype=float) * measure == pytest.approx(found.grid_mass, case.rounding)
    assert found.input_mass == pytest.approx(case.mass.sum()) and found.values.min() >= 0
    if not (case.view == "custom" and case.periodic.any()):
        assert found.grid_mass == pytest.approx(found.input_mass, 1e-3 if found.bandwidth else 1e-9)


def linearity(case):
    other = case.random.random(len(case.x)) * case.mass.mean()
    first, second, both = (
        case.density(mass=mass, **case.window).values
        for mass in (case.mass, other, case.mass + 2 * other)
    )
    case.assert_close(first + 2 * second, both)


def shifts(case):
    """Of everything together, and of only the place where the periodic box starts."""
    expected = case.density(**case.window).values
    shift = case.random.integers(-64, 64, 3) / 8
    box = case.options["periodic_box"]
    moved = {**case.window, "projection_center": case.center + shift}
    found = case.density(
        (case.x + shift).astype(case.x.dtype), periodic_box=box + shift.repeat(2), **moved
    )
    # A line integral is sampled, which shows where a kernel ends in a step.
    has_step = case.options.get("kernel") == "gaussian" and case.view != "none"
    tolerance = 1e-3 if found.bandwidth else 1e-4 if has_step else 1e-5
    case.assert_close(found.values, expected, tolerance)
    if case.view != "custom" or case.periodic.all():
        found = case.density(periodic_box=box + shift.repeat(2), **case.window)
        case.assert_close(found.values, expected, tolerance)


def zoom_is_crop(case):
    sides, is_cells = case.options["dimensions"], case.options["bounds_are"] == "cell edges"
    first, end = case.random.integers(0, 5, 3), sides - case.random.integers(0, 5, 3)
    if case.depth is not None:
        first[case.depth], end[case.depth] = 0, sides[case.depth]
    spacing = np.ptp(case.bounds, axis=1) / (sides - 1 + is_cells)
    bounds = case.bounds[:, :1] + spacing[:, None] * np.c_[first, end - 1 + is_cells]
    whole = case.density(edges="open", **case.window).values
    zoom = case.density(edges="open", **{**case.window, "bounds": bounds}, dimensions=end - first)
    case.assert_close(
        zoom.values,
        whole[tuple(map(slice, first, end))],
        1e-3 if zoom.bandwidth or "pyramid" in zoom.route else 1e-5,
    )


def slabs_sum(case):
    if case.depth is None:
        return
    sides = np.where(np.arange(3) == case.depth, 2, case.options["dimensions"])
    cuts = [-1.0, *np.sort(case.random.normal(0, case.pick([0.002, 0.2]), 2)), 1.0]

    def slab(depth, edges):
        bounds = np.array([[-1.013, 1.027]] * 3)
        bounds[case.depth] = depth
        return case.density(
            bounds=bounds, projection_center=case.center + 1e-4, dimensions=sides, edges=edges
        )

    whole = slab((-1, 1), "open")
    parts = sum(slab(depth, "open").values for depth in pairwise(cuts))
    case.assert_close(parts, whole.values, 3e-3)
    if not case.periodic.any() and not whole.bandwidth:
        mass = sum(slab(depth, "keep mass").grid_mass for depth in pairwise(cuts))
        assert mass == pytest.approx(case.mass.sum(), 3e-3)


@pytest.mark.parametrize("first", range(0, CASES, AT_ONCE))
@pytest.mark.parametrize("check", [conservation, linearity, shifts, zoom_is_crop, slabs_sum])
def test_random_combinations(check, first):
    warnings.simplefilter("ignore", rho.RhoWarning)
    for seed in range(first, first + AT_ONCE):
        case = Case(seed)
        try:
            check(case)
        except AssertionError as error:
            raise AssertionError(f"seed {seed}, {case.cloud}: {case.options}") from error
