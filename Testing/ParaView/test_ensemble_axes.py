"""Ensembles whose axes have different units, or repeat."""

import itertools

import numpy as np
import pytest
from meshes import circle, peak_error, polylines, soup, surface_density
from sampling import box_triangles
from scipy.optimize import minimize
from scipy.special import ndtr
from support import assert_refused, blocks, run
from surface_cases import blobs

PER_AXIS = {"BandwidthSelection": "LSCV Per Axis"}
SHIFTS = np.random.default_rng(4).normal(size=(14, 1, 3))
LOOPS = circle(1, 40) + SHIFTS * [0.25, 0.07, 0]
SURFACES = [blobs()[0] + shift * [0.05, 0.25, 0.12] for shift in SHIFTS]


def members_of(parts, stretch=1, shift=0):
    make = polylines if np.ndim(parts[0]) == 2 else soup
    return blocks(*(make(part * stretch + shift) for part in parts))


def sigmas_of(found):
    return np.sqrt(found["BandwidthMatrix"][::4])


@pytest.mark.parametrize(("parts", "axis"), [(SURFACES, 0), (SURFACES, 2), (LOOPS, 1)])
def test_a_stretched_axis_stretches_its_sigma_alone(parts, axis):
    stretch = np.where(np.arange(3) == axis, 300, 1)
    plain, stretched = (
        surface_density(members_of(parts, factors), Dimensions=[64] * 3, **PER_AXIS)
        for factors in (1, stretch)
    )
    spanned = np.array(plain["Density"].shape) > 1
    assert (sigmas_of(stretched) / sigmas_of(plain))[spanned] == pytest.approx(
        stretch[spanned], rel=0.01
    )
    again = surface_density(
        members_of(parts, stretch),
        Dimensions=[64] * 3,
        BandwidthMatrix=stretched["BandwidthMatrix"],
    )
    assert peak_error(again["Density"], stretched["Density"]) < 1e-9


def mean_gaussian(low, high, sigma):
    """Between each pair of intervals, of which some are points."""
    high = np.maximum(high, low + 0.01 * sigma)

    def twice_integrated(x):
        return x * ndtr(x / sigma) + sigma * np.exp(-0.5 * (x / sigma) ** 2) / np.sqrt(2 * np.pi)

    ends = [(high, low, 1), (low, high, 1), (low, low, -1), (high, high, -1)]
    return sum(sign * twice_integrated(a[:, None] - b) for a, b, sign in ends) / np.outer(
        high - low, high - low
    )


@pytest.mark.parametrize("axes", [2, 3])
def test_the_sigmas_minimise_the_closed_form_for_boxes(axes):
    """Their faces are products of intervals, and so are the integrals."""
    corners = np.random.default_rng(6).normal(size=(30, 2, axes)) * [0.12, 0.03, 0.06][:axes]
    corners[:, 1] += 1
    corners /= np.ptp(corners, axis=(0, 1))
    faces = np.array(
        [
            np.where(np.arange(axes) == axis, box[side], box)
            for box in corners
            for axis in range(axes)
            for side in (0, 1)
        ]
    )
    sides = faces[:, 1] - faces[:, 0]
    masses, members = np.where(sides > 0, sides, 1).prod(1), np.repeat(np.arange(30), 2 * axes)
    masses /= masses.sum()
    left_out = (members[:, None] != members) / (1 - np.bincount(members, masses)[members, None])

    def score(logarithms):
        wide, narrow = (
            np.prod(
                [
                    mean_gaussian(*faces[..., k].T, factor * np.exp(logarithms[k]))
                    for k in range(axes)
                ],
                0,
            )
            for factor in (np.sqrt(2), 1)
        )
        return masses @ (wide - 2 * narrow * left_out) @ masses

    starts = np.log(list(itertools.product([0.008, 0.04], repeat=axes)))
    start = starts[np.argmin([score(start) for start in starts])]
    best = minimize(score, start, method="Nelder-Mead", options={"xatol": 0.005})
    parts = [
        box_triangles(*box)
        if axes == 3
        else np.c_[box[[0, 1, 1, 0, 0], 0], box[[0, 0, 1, 1, 0], 1], np.zeros(5)]
        for box in corners
    ]
    found, search = surface_density(members_of(parts), port=None, **PER_AXIS)
    assert sigmas_of(found)[:axes] == pytest.approx(np.exp(best.x), rel=0.05)
    assert search["Score"].min() == pytest.approx(best.fun, rel=0.04)
    assert search["Bandwidth"][search["Score"].argmin()] == pytest.approx(found["Bandwidth"])


def test_the_ends_of_the_search_and_a_plane_are_handled():
    found = surface_density(members_of(SURFACES[:1]), Dimensions=[20] * 3, **PER_AXIS)
    assert "Along x, y and z" in found.text
    assert sigmas_of(found) == pytest.approx(np.array(found.data.GetSpacing()) / 2)
    sheets = surface_density(members_of(SURFACES, [1, 1, 0]), Dimensions=[30] * 3, **PER_AXIS)
    assert sheets.masses.sum() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("proxy", ["SurfaceDensity", "EnsembleClusters"])
@pytest.mark.parametrize("parts", [SURFACES[:3], LOOPS[:3]])
@pytest.mark.parametrize("grid", [{}, {"Bounds": [0.7, 4.1] * 2 + [-1, 1]}])
def test_a_periodic_field_is_that_of_the_copies(proxy, parts, grid):
    kernel = {"Bandwidth": 0.15, "Dimensions": [24] * 3}
    found = surface_density(
        members_of(parts, 1, [6, 0, 0]),
        proxy=proxy,
        Periodic=[1, 1, 0],
        PeriodicBox=[0, 1.5] * 3,
        **grid,
        **kernel,
    )
    shifts = list(itertools.product(range(-2, 5), range(-2, 5), [0]))
    copies = np.concatenate([np.add(parts, 1.5 * np.array(shift)) for shift in shifts])
    expected = surface_density(members_of(copies), Bounds=found.data.GetBounds(), **kernel)
    assert peak_error(found["Density"], len(shifts) * expected["Density"]) < 1e-3
    if not grid:
        assert found.data.GetBounds()[:2] == pytest.approx((0, 1.5 * 23 / 24))
        assert found.masses.sum() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("selection", ["LSCV", "LSCV Per Axis"])
def test_the_bandwidth_does_not_depend_on_the_seam(selection):
    settings = {"Periodic": [1, 0, 0], "PeriodicBox": [0, 8] * 3, "BandwidthSelection": selection}
    rings = [circle(radius) * [1, 0.3, 0] for radius in 1 + 0.1 * SHIFTS.ravel()]
    middle, across = (
        surface_density(members_of(rings, 1, [x, 0, 0]), Dimensions=[400] * 3, **settings)
        for x in (4, 0.9)
    )
    assert sigmas_of(across) == pytest.approx(sigmas_of(middle), rel=0.03)


@pytest.mark.parametrize("method", ["Intersection Count", "Intersection KDE"])
def test_the_baselines_roll_with_the_members(method):
    settings = {
        "Periodic": [1, 0, 0],
        "PeriodicBox": [0, 4] * 3,
        "Method": method,
        "Bandwidth": 0.2,
    }
    middle, across = (
        surface_density(members_of(SURFACES, 1, [x, 0, 0]), Dimensions=[16] * 3, **settings)[
            "Density"
        ]
        for x in (2, 0)
    )
    assert peak_error(np.roll(across, 8, 0), middle) < 1e-3


def test_a_line_drawn_back_across_the_box_and_a_bad_box_are_named():
    track = polylines(np.array([[350, 0, 0], [359, 1, 0], [2, 2, 0]]))
    longitude = {"Periodic": [1, 0, 0], "Bandwidth": 3}
    assert (
        "1 segments span most of a period"
        in surface_density(track, PeriodicBox=[0, 360] * 3, **longitude).text
    )
    assert "left at 0 to 1" in surface_density(track, Dimensions=[9] * 3, **longitude).text
    assert_refused(run("SurfaceDensity", track, PeriodicBox=[0] * 6, **longitude), "PeriodicBox")
