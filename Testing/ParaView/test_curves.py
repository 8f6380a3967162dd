"""Ensembles of curves against the closed forms for segments and circles."""

from itertools import pairwise

import numpy as np
import pytest
from meshes import circle, grid_points, peak_error, polylines, soup, surface_density
from paraview import simple
from samples import TURN
from scipy.cluster.hierarchy import linkage
from scipy.optimize import minimize_scalar
from scipy.special import i0e, ndtr
from support import assert_refused, blocks, outputs, produce, run

RADII = np.random.default_rng(0).normal(1, 0.08, 12)


def circles(radii=RADII, turn=None):
    return blocks(*(polylines(circle(r) if turn is None else circle(r) @ turn) for r in radii))


def of_segments(paths, points, covariance):
    """Of any dimension, by error functions in whitened space."""
    whiten, total, field = np.linalg.inv(np.linalg.cholesky(covariance)), 0, 0
    for start, end in (pair for path in paths for pair in pairwise(path)):
        offsets, along = (points - start) @ whiten.T, (end - start) @ whiten.T
        length, weight = np.linalg.norm(along), np.linalg.norm(end - start)
        x = offsets @ along / length
        across = np.exp(-0.5 * ((offsets**2).sum(-1) - x**2)) / (2 * np.pi) ** (
            (len(along) - 1) / 2
        )
        field, total = (
            field + weight * across * (ndtr(x) - ndtr(x - length)) / length,
            total + weight,
        )
    return field / total * np.linalg.det(whiten)


def ring(radius, distances, variance):
    """The 2D kernel's mean over a circle."""
    return (
        np.exp(-0.5 * (distances - radius) ** 2 / variance)
        * i0e(distances * radius / variance)
        / (2 * np.pi * variance)
    )


@pytest.mark.parametrize("tolerance", [0, 1e-3, 1e-5])
@pytest.mark.parametrize("step", [1e-6, 0.02, 0.5, 40, 3000])
def test_streamlines_in_space(step, tolerance):
    paths = np.random.default_rng(1).normal(size=(3, 5, 3)).cumsum(1) * step
    paths -= (paths[:, 1:2] + paths[:, 2:3]) / 2
    covariance = TURN @ np.diag([0.01, 0.02, 0.04]) @ TURN.T
    found = surface_density(
        polylines(*paths),
        BandwidthMatrix=covariance.ravel(),
        Bounds=[-1, 1] * 3,
        Dimensions=[25, 24, 23],
        Tolerance=tolerance,
    )
    expected = of_segments(paths, grid_points(found), covariance)
    assert peak_error(found["Density"], expected) < max(tolerance, 1e-6)
    assert found["TotalArea"] == pytest.approx(np.linalg.norm(np.diff(paths, axis=1), axis=2).sum())


@pytest.mark.parametrize("tolerance", [0, 1e-3])
@pytest.mark.parametrize("axis", range(3))
def test_curves_in_a_plane_give_an_image(axis, tolerance):
    paths = np.random.default_rng(2).normal(size=(3, 6, 2))
    covariance, matrix, others = (
        [[0.04, 0.01], [0.01, 0.09]],
        np.zeros((3, 3)),
        np.delete(range(3), axis),
    )
    matrix[np.ix_(others, others)] = covariance
    found = surface_density(
        polylines(*np.insert(paths, axis, 7, 2)),
        BandwidthMatrix=matrix.ravel(),
        Dimensions=[60] * 3,
        Tolerance=tolerance,
    )
    assert found["Density"].shape == tuple(np.insert([60, 60], axis, 1))
    assert found.data.GetBounds()[2 * axis : 2 * axis + 2] == (7, 7)
    expected = of_segments(paths, grid_points(found)[..., others], covariance)
    assert peak_error(found["Density"], expected) < max(tolerance, 1e-6)
    assert found.masses.sum() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("weights", ["Area", "Equal"])
def test_concentric_circles_have_their_field_and_their_bandwidth(weights):
    shares = RADII / RADII.sum() if weights == "Area" else np.full(12, 1 / 12)

    def score(sigma):
        others = ring(RADII, RADII[:, None], sigma**2) * (1 - np.eye(12)) @ shares / (1 - shares)
        return shares @ ring(RADII, RADII[:, None], 2 * sigma**2) @ shares - 2 * shares @ others

    found, search = surface_density(
        circles(), MemberWeights=weights, Dimensions=[200, 200, 1], port=None
    )
    scan = np.geomspace(0.008, 0.5, 200)
    start = np.argmin([score(sigma) for sigma in scan])
    best = minimize_scalar(score, bounds=scan[[start - 1, start + 1]], method="bounded")
    assert not found.text
    assert found["Bandwidth"] == pytest.approx(best.x, rel=0.03)
    assert search["Score"].min() == pytest.approx(best.fun, rel=0.01)
    distances = np.linalg.norm(grid_points(found), axis=-1)[..., None]
    assert (
        peak_error(found["Density"], ring(RADII, distances, found["Bandwidth"] ** 2) @ shares)
        < 3e-3
    )


def test_tilted_curves_get_a_volume_and_a_bandwidth_that_does_not_turn():
    heights = np.random.default_rng(3).normal(0, 0.08, 12)
    found = [
        surface_density(
            blocks(
                *(
                    polylines((circle(r) + np.array([0, 0, z])) @ turn)
                    for r, z in zip(RADII, heights, strict=True)
                )
            ),
            Dimensions=[64] * 3,
        )
        for turn in (np.eye(3), TURN)
    ]
    assert found[1]["Bandwidth"] == pytest.approx(found[0]["Bandwidth"], rel=0.03)
    assert found[1].masses.sum() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("turn", [None, TURN])
def test_the_tree_of_curves_is_scipys(turn):
    grid = {"Bandwidth": 0.06, "Bounds": [-1.5, 1.5] * 3, "Dimensions": [50] * 3}
    fields = [
        surface_density(circles([r], turn), **grid)["Density"].ravel() * r / RADII.sum()
        for r in RADII
    ]
    expected = linkage(fields, "ward")
    found = surface_density(
        circles(turn=turn), proxy="EnsembleClusters", SelectedNode=12, port=None, **grid
    )
    assert found[3]["Height"] == pytest.approx(expected[:, 2], rel=2e-3)
    pair = expected[0, :2].astype(int)
    assert peak_error(found[0]["Density"].ravel(), np.sum(np.take(fields, pair, 0), 0)) < 1e-3
    assert (set(found[1]["Member"]), found[1].data.GetNumberOfLines()) == (set(pair), 360)


@pytest.mark.parametrize("method", ["Intersection Count", "Intersection KDE"])
def test_the_baselines_follow_a_line(method):
    line = polylines(np.array([[0.1, 0.5, 0], [0.9, 0.5, 0]]))
    found = surface_density(
        line, Method=method, Bandwidth=0.06, Bounds=[0, 1, 0, 1, 0, 0], Dimensions=[11] * 3
    )
    assert found.masses.sum() == pytest.approx(1)
    assert found.masses[:, 5].sum() == pytest.approx(1 if "Count" in method else 0.66, abs=0.01)


def test_members_come_from_an_array_and_surfaces_go_before_lines():
    lines = polylines(circle(1), circle(2), circle(3), Run=np.array([4, 9, 4]))
    found = surface_density(
        lines,
        proxy="EnsembleClusters",
        MembersFrom="Array",
        MemberArray="Run",
        Bandwidth=0.2,
        port=4,
    )
    assert found["Area"] == pytest.approx([8 * np.pi, 4 * np.pi], rel=1e-3)
    mixed = surface_density(lines, soup(np.eye(3)), Bandwidth=0.2)
    assert (mixed["TotalArea"], "lines are left out" in mixed.text) == (
        pytest.approx(0.75**0.5),
        True,
    )
    assert_refused(run("SurfaceDensity", circles(turn=TURN), Dimensions=[9, 9, 1]), "Dimensions")


def test_filters_downstream_see_the_image_at_once_and_a_volume_again():
    moved = simple.Transform(Input=produce(polylines(circle(1))))
    density = simple.SurfaceDensity(
        Input=moved, BandwidthSelection="Manual", Bandwidth=0.1, Dimensions=[40] * 3
    )
    contour = simple.Contour(Input=density, ContourBy=["POINTS", "Density"], Isosurfaces=[0.3])
    slope = simple.Gradient(Input=density, ScalarArray=["POINTS", "Density"])
    for angle, has_lines in [(0, True), (30, False), (0, True)]:
        moved.Transform.Rotate = [angle, 0, 0]
        found = outputs(contour)[0]
        assert not found.text
        assert (found.data.GetNumberOfLines() > 0, found.data.GetNumberOfPolys() > 0) == (
            has_lines,
            not has_lines,
        )
        assert outputs(slope)[0]["Gradient"].shape == (40, 40, 1 if has_lines else 40, 3)
