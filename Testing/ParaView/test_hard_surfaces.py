"""Surfaces that break other programs."""

import numpy as np
import pytest
from meshes import (
    by_owens_t,
    by_quadrature,
    grid_points,
    mesh,
    peak_error,
    soup,
    surface_density,
    synthetic,
    triangles_of,
)
from support import assert_refused, blocks, cloud, run
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkFiltersSources import vtkPlaneSource

RANDOM = np.random.default_rng(3).uniform(-3, 3, (5, 3, 3))
GRID = {"Dimensions": [13] * 3, "Bounds": [-6, 6] * 3, "Bandwidth": 1}


def test_degenerate_triangles_are_skipped_and_counted():
    a, b = RANDOM[0, :2] * 10
    bad = [
        [a, b, (a + b) / 2],
        [a, a, b],
        [a, a, a],
        [a, b, [np.nan, 0, 0]],
        [a, b, [0, np.inf, 0]],
    ]
    found = surface_density(soup(np.r_[bad, RANDOM]), Dimensions=[20] * 3, Bandwidth=1)
    assert found["SkippedTriangles"] == 5
    assert found.text.count("Skipped 2 triangles") == 1
    assert (
        peak_error(
            found["Density"],
            surface_density(soup(RANDOM), Dimensions=[20] * 3, Bandwidth=1)["Density"],
        )
        < 1e-13
    )


@pytest.mark.parametrize("height", [3, 0.051, 0.049, 1e-4, 1e-10])
@pytest.mark.parametrize("foot", [-3, 0, 2.5])
def test_slivers_with_grid_points_on_corners_edges_and_in_the_plane(height, foot):
    triangle = np.array([[[-3, 0, 0], [4, 0, 0], [foot, height, 0]]], float)
    for tolerance in (0, 1e-3):
        found = surface_density(soup(triangle), Tolerance=tolerance, **GRID)
        assert peak_error(
            found["Density"], by_quadrature(triangle, grid_points(found), np.eye(3))
        ) < max(tolerance, 1e-6)


def test_a_triangle_of_a_thousand_sigmas():
    triangle = np.array([[[0.1, 0.2, 0.3], [1000, 30, 2], [400, 900, -3]]])
    found = surface_density(soup(triangle), Bandwidth=1, Dimensions=[520, 470, 12])
    assert found.masses.sum() == pytest.approx(1, abs=1e-3)
    assert (
        peak_error(
            found["Density"][::3, ::3], by_owens_t(triangle, grid_points(found)[::3, ::3], 1)
        )
        < 1e-3
    )


def test_a_million_triangles_of_a_hundredth_of_a_sigma():
    plane, cutter = vtkPlaneSource(), vtkTriangleFilter()
    plane.SetResolution(708, 708)
    cutter.SetInputConnection(plane.GetOutputPort())
    cutter.Update()
    settings = {"Bandwidth": 0.2, "Dimensions": [60] * 3}
    square = mesh([[-0.5, -0.5, 0], [0.5, -0.5, 0], [0.5, 0.5, 0], [-0.5, 0.5, 0]], [range(4)])
    expected = surface_density(square, Tolerance=0, **settings)["Density"]
    assert peak_error(surface_density(cutter.GetOutput(), **settings)["Density"], expected) < 1e-3


def test_quads_concave_polygons_strips_and_flipped_triangles():
    tilt = np.array([[1, 0.2, 0.5], [-0.1, 1, 0.3]])
    points = np.array([[0, 0], [2, 0], [4, 0], [0, 2], [2, 2], [4, 2], [0, 4], [2, 4]]) @ tilt
    triangles = [[0, 1, 3], [1, 4, 3], [1, 2, 4], [2, 5, 4], [3, 4, 6], [4, 7, 6]]
    expected = surface_density(mesh(points, triangles), Tolerance=0, **GRID)["Density"]
    for data in [
        mesh(points, [[0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 7, 6]]),
        mesh(points, [[5, 4, 7, 6, 0, 2]]),
        mesh(points, [[5, 4, 7, 6, 3, 0, 1, 2][::-1]]),
        mesh(points, [[3, 0, 4, 1, 5, 2], [6, 3, 7, 4]], "Strips"),
        mesh(points, [corners[::-1] for corners in triangles]),
    ]:
        assert peak_error(surface_density(data, Tolerance=0, **GRID)["Density"], expected) < 1e-6
        assert peak_error(surface_density(data, **GRID)["Density"], expected) < 1e-3


def test_empty_members_and_ghost_cells():
    ghosts = soup(RANDOM, vtkGhostType=np.array([0, 0, 0, 1, 32], "u1"))
    found = surface_density(blocks(vtkPolyData(), ghosts, None), **GRID)
    assert found["NumberOfMembers"] == 3
    assert (
        peak_error(found["Density"], surface_density(soup(RANDOM[:3]), **GRID)["Density"]) < 1e-13
    )
    nothing = surface_density(blocks(vtkPolyData()), **GRID)
    assert "no density" in nothing.text
    assert nothing["Density"].shape == (13, 13, 13)
    assert not nothing["Density"].any()


@pytest.mark.parametrize("members", [[0], [0, 0, 0, 0, 1]])
def test_one_member_and_identical_members(members):
    spheres = synthetic(Shape="Spheres", NumberOfMembers=2, Resolution=12)
    found = surface_density(blocks(*[spheres[member] for member in members]), Dimensions=[40] * 3)
    assert "lower end" in found.text
    assert "would resolve" not in found.text
    assert found["Bandwidth"] == pytest.approx(max(found.data.GetSpacing()) / 2)
    assert found.masses.sum() == pytest.approx(1, abs=0.01)


def test_an_unresolved_bandwidth_names_the_dimensions_that_resolve_it():
    found = surface_density(soup(RANDOM), **{**GRID, "Bandwidth": 0.1})
    assert "61 x 61 x 61" in found.text
    assert peak_error(found["Density"], by_owens_t(RANDOM, grid_points(found), 0.1)) < 1e-3


def test_far_from_the_origin():
    spheres = [
        triangles_of(sphere)
        for sphere in synthetic(Shape="Spheres", NumberOfMembers=8, Resolution=10)
    ]
    near, far = (
        surface_density(blocks(*[soup(sphere + offset) for sphere in spheres]), Dimensions=[60] * 3)
        for offset in (0, np.array([5.4e5, 3.5e6, 0]))
    )
    assert not near.text
    assert far["Bandwidth"] == pytest.approx(near["Bandwidth"], rel=1e-7)
    assert peak_error(far["Density"], near["Density"]) < 1e-6


def volume():
    image = vtkImageData()
    image.SetDimensions(3, 3, 3)
    return image


@pytest.mark.parametrize("proxy", ["SurfaceDensity", "EnsembleClusters"])
@pytest.mark.parametrize(
    ("data", "settings", "words"),
    [
        (cloud(RANDOM), {}, ["only points"]),
        (volume(), {}, ["volume cells", "Contour"]),
        (soup(RANDOM), {"BandwidthSelection": "Manual", "Bandwidth": 0}, ["Bandwidth", "positive"]),
        (
            soup(RANDOM),
            {"BandwidthSelection": "Matrix", "BandwidthMatrix": [1, 2, 0, 2, 1, 0, 0, 0, 1]},
            ["positive definite"],
        ),
        (
            soup(RANDOM),
            {"BandwidthSelection": "Matrix", "BandwidthMatrix": [1, 0.5, 0, 0, 1, 0, 0, 0, 1]},
            ["symmetric"],
        ),
        (soup(RANDOM), {"Tolerance": -1}, ["Tolerance"]),
        (soup(RANDOM), {"Dimensions": [100000] * 3}, ["Dimensions", "GB"]),
        (
            soup(RANDOM),
            {"MembersFrom": "Array", "MemberArray": "Run"},
            ["MemberArray", "Run", "missing"],
        ),
        (soup(RANDOM), {"MembersFrom": "Time Steps"}, ["time steps"]),
    ],
)
def test_refusals(proxy, data, settings, words):
    assert_refused(run(proxy, data, **settings), *words)
