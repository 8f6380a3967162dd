"""SurfaceDensity against numerical integration and closed forms."""

import numpy as np
import pytest
from instruction_sets import INSTRUCTION_SETS, use_instruction_set
from meshes import (
    areas_of,
    by_owens_t,
    by_quadrature,
    grid_points,
    peak_error,
    read_mesh,
    shell_density,
    soup,
    spheres_score,
    surface_density,
    synthetic,
    triangles_of,
)
from paraview import simple
from scipy.ndimage import gaussian_filter
from support import add_arrays, blocks, outputs, produce, run
from vtkmodules.vtkCommonDataModel import vtkPartitionedDataSet, vtkPartitionedDataSetCollection

TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5]
SHEARED = np.array([[1.0, 0.5, -0.3], [0.5, 0.8, 0.2], [-0.3, 0.2, 1.5]])
RANDOM = np.random.default_rng(0).uniform(-3, 3, (6, 3, 3))
SMALL = {"Dimensions": [15, 17, 16], "Bandwidth": 0.8}


def random_triangle(size, seed):
    """With the point at the origin on its rim or at a corner."""
    corners = np.random.default_rng(seed).normal(size=(3, 3))
    corners *= size / np.linalg.norm(corners - np.roll(corners, 1, 0), axis=1).max()
    return (corners - (corners[0] if seed % 2 else 0.4 * corners[0] + 0.6 * corners[1]))[None]


@pytest.mark.parametrize("isa", INSTRUCTION_SETS)
@pytest.mark.parametrize("covariance", [np.eye(3), np.diag([0.6, 1.0, 3.0]), SHEARED])
def test_any_covariance_on_every_instruction_set(covariance, isa, monkeypatch):
    use_instruction_set(isa, monkeypatch)
    settings = {"Dimensions": [17, 16, 15], "BandwidthMatrix": list(covariance.ravel())}
    exact = surface_density(soup(RANDOM), Tolerance=0, **settings)
    expected = by_quadrature(RANDOM, grid_points(exact), covariance, 20)
    assert peak_error(exact["Density"], expected) < 1e-6
    assert exact.masses.sum() == pytest.approx(1, abs=1e-4)
    assert exact["TotalArea"] == pytest.approx(areas_of(RANDOM).sum())
    assert exact.data.GetOrigin() == pytest.approx(
        RANDOM.min((0, 1)) - 4 * np.sqrt(np.diag(covariance))
    )
    for tolerance in TOLERANCES:
        found = surface_density(soup(RANDOM), Tolerance=tolerance, **settings)
        assert peak_error(found["Density"], expected) < tolerance
        assert found.masses.sum() == pytest.approx(1, abs=tolerance + 1e-4)


@pytest.mark.parametrize("size", [0.01, 0.06, 0.3, 1, 3, 10, 30, 100, 300, 1000])
def test_triangles_of_any_size(size):
    for seed in range(4):
        triangle = random_triangle(size, seed)
        spacing = [0.3, 0.7, 1.1, 1.9][seed]
        settings = {
            "Dimensions": [12] * 3,
            "Bounds": [-5.1 * spacing, 5.9 * spacing] * 3,
            "Bandwidth": 1,
        }
        exact = surface_density(soup(triangle), Tolerance=0, **settings)
        points = grid_points(exact)
        expected = (
            by_quadrature(triangle, points, np.eye(3))
            if size <= 10
            else by_owens_t(triangle, points, 1)
        )
        assert peak_error(exact["Density"], expected) < 1e-6
        for tolerance in TOLERANCES:
            found = surface_density(soup(triangle), Tolerance=tolerance, **settings)
            assert peak_error(found["Density"], expected) < tolerance


@pytest.mark.parametrize("name", ["skull_low_resolution.obj", "spot_low_resolution.obj"])
@pytest.mark.parametrize("spacings", [0.6, 1.2])
def test_real_meshes_stay_within_tolerance(name, spacings):
    data = read_mesh(name)
    settings = {"Dimensions": [32] * 3, "Bandwidth": spacings * data.GetLength() / 40}
    exact = surface_density(data, Tolerance=0, **settings)
    assert exact.masses.sum() == pytest.approx(1, abs=2e-3 if spacings < 1 else 2e-5)
    for tolerance in TOLERANCES:
        assert (
            peak_error(
                surface_density(data, Tolerance=tolerance, **settings)["Density"], exact["Density"]
            )
            < tolerance
        )


def test_a_wide_kernel_on_a_sphere_and_any_number_of_threads():
    (sphere,) = synthetic(Shape="Spheres", NumberOfMembers=1, Resolution=200)
    settings = {"Dimensions": [150, 140, 30], "Bandwidth": 0.4}
    found = surface_density(sphere, NumberOfThreads=1, **settings)
    radius, distance = (
        sphere.GetFieldData().GetArray("Radius").GetValue(0),
        np.linalg.norm(grid_points(found), axis=-1),
    )
    assert peak_error(found["Density"], shell_density(radius, distance, 0.4)) < 1e-3
    assert (
        peak_error(
            surface_density(sphere, NumberOfThreads=3, **settings)["Density"], found["Density"]
        )
        < 1e-13
    )


@pytest.mark.parametrize(
    ("distribution", "members", "weights"),
    [
        ("Gaussian", 8, "Area"),
        ("Gaussian", 50, "Equal"),
        ("Exponential", 60, "Area"),
        ("Bimodal", 160, "Area"),
    ],
)
def test_the_bandwidth_is_near_the_closed_form_minimum(distribution, members, weights):
    spheres = synthetic(
        Shape="Spheres", RadiusDistribution=distribution, NumberOfMembers=members, Resolution=40
    )
    radii = np.array([sphere.GetFieldData().GetArray("Radius").GetValue(0) for sphere in spheres])
    shares = radii ** (2 if weights == "Area" else 0)
    shares /= shares.sum()
    sigmas = np.geomspace(0.003, 0.5, 300)
    best = sigmas[np.argmin([spheres_score(radii, sigma, shares) for sigma in sigmas])]
    corner = {"Dimensions": [8] * 3, "Bounds": [0, 0.04] * 3, "MemberWeights": weights}
    field, search = surface_density(blocks(*spheres), port=None, **corner)
    assert field["Bandwidth"] == pytest.approx(best, rel=0.1)
    assert not field.text
    assert (np.diff(search["Bandwidth"]) > 0).all()
    assert search["Bandwidth"][search["Score"].argmin()] == field["Bandwidth"]
    assert search["Score"].min() == pytest.approx(spheres_score(radii, best, shares), rel=0.02)


def test_the_bandwidth_does_not_depend_on_the_grid():
    members = blocks(*synthetic(Shape="Spheres", NumberOfMembers=12, Resolution=12))
    assert (
        len({surface_density(members, Dimensions=[side] * 3)["Bandwidth"] for side in (70, 101)})
        == 1
    )


def test_equal_weights_average_the_members():
    grid = {**SMALL, "Bounds": [-5, 5] * 3}
    parts = [soup(RANDOM[:1]), soup(RANDOM[1:])]
    mean = sum(surface_density(part, **grid)["Density"] for part in parts) / 2
    found = surface_density(blocks(parts[0], None, parts[1]), MemberWeights="Equal", **grid)
    assert peak_error(found["Density"], mean) < 1e-12


def test_members_from_blocks_inputs_partitions_arrays_and_time(tmp_path):
    settings = {**SMALL, "MemberWeights": "Equal"}
    parts = [soup(RANDOM[:1]), soup(RANDOM[1:4]), soup(RANDOM[4:])]
    expected = surface_density(blocks(parts[0], blocks(*parts[1:])), **settings)
    collection, split = vtkPartitionedDataSetCollection(), vtkPartitionedDataSet()
    for index, triangle in enumerate(RANDOM[1:4]):
        split.SetPartition(index, soup(triangle))
    collection.SetPartition(0, 0, parts[0])
    collection.SetPartitionedDataSet(1, split)
    collection.SetPartition(2, 0, parts[2])
    joined = soup(RANDOM)
    add_arrays(joined.GetCellData(), {"Run": [-2.5, 7, 7, 7, 1e9, 1e9]})
    unstructured = run("AppendDatasets", joined).data
    for index, part in enumerate(parts):
        simple.SaveData(str(tmp_path / f"part{index}.vtk"), produce(part), FileType="Binary")
    series = simple.OpenDataFile(sorted(map(str, tmp_path.iterdir())))
    in_time = simple.SurfaceDensity(
        Input=series, MembersFrom="Time Steps", BandwidthSelection="Manual", **settings
    )
    for found in [
        surface_density(*parts, **settings),
        surface_density(collection, **settings),
        surface_density(parts[0], split, parts[2], **settings),
        surface_density(unstructured, MembersFrom="Array", MemberArray="Run", **settings),
        outputs(in_time)[0],
    ]:
        assert found["NumberOfMembers"] == 3
        assert peak_error(found["Density"], expected["Density"]) < 1e-12


def test_the_baselines():
    members = blocks(soup(RANDOM[:2]), soup(RANDOM[1:4]))
    grid = {"Dimensions": [25] * 3, "Bounds": [-6, 6] * 3, "Bandwidth": 0.7}
    count = surface_density(members, Method="Intersection Count", **grid)
    u, v = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, 900)] * 2))
    met = np.zeros((2, 25, 25, 25))
    for member, triangles in enumerate([RANDOM[:2], RANDOM[1:4]]):
        for a, b, c in triangles:
            met[
                (
                    member,
                    *np.rint((a + np.outer(u, b - a) + np.outer(u * v, c - b) + 6) * 2)
                    .astype(int)
                    .T,
                )
            ] = 1
    counts = np.rint(count["Density"] / count["Density"].max() * 2)
    assert (counts >= met.sum(0)).all()
    assert counts.sum() < 1.02 * met.sum()
    assert count.masses.sum() == pytest.approx(1)
    smoothed = gaussian_filter(count["Density"], 1.4, mode="constant", truncate=8)
    for tolerance in (0, 1e-3):
        found = surface_density(members, Method="Intersection KDE", Tolerance=tolerance, **grid)
        assert peak_error(found.masses, smoothed / smoothed.sum()) < max(tolerance, 1e-6)


@pytest.mark.parametrize("distribution", ["Gaussian", "Exponential", "Bimodal"])
def test_the_spheres_follow_their_exact_density(distribution):
    settings = {
        "Shape": "Spheres",
        "RadiusDistribution": distribution,
        "NumberOfMembers": 2000,
        "Resolution": 3,
    }
    exact = run(
        "SyntheticEnsemble", port=1, Dimensions=[101] * 3, Bounds=[-2.2, 2.2] * 3, **settings
    )
    radii = np.array(
        [np.linalg.norm(triangles_of(sphere)[0, 0]) for sphere in synthetic(**settings)]
    )
    distances = np.linalg.norm(grid_points(exact), axis=-1)
    assert exact.masses.sum() == pytest.approx(1, abs=0.01)
    for radius in (0.85, 1, 1.2):
        inside = (radii**2)[radii < radius].sum() / (radii**2).sum()
        assert exact.masses[distances < radius].sum() == pytest.approx(inside, abs=0.035)
