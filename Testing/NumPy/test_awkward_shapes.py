"""Sheets, slivers and crowds, for which the plain searches would be slow, against brute force."""

from functools import cache

import numpy as np
import pytest
from binding import rho
from project import relative_l1
from samples import TIE_SHIFT, TURN, cubic_lattice, on_a_sphere
from scipy.cluster.hierarchy import linkage
from scipy.optimize import minimize_scalar
from scipy.spatial import ConvexHull, cKDTree
from scipy.special import i0e


@pytest.fixture(params=["portable", "avx2", "avx512"])
def isa(request, monkeypatch):
    monkeypatch.setenv("RHO_ISA", request.param)


SHEETS = {
    "sphere": on_a_sphere(2000),
    "floats": on_a_sphere(2000).astype("f4").astype(float),
    "thick": on_a_sphere(2000) * np.random.default_rng(1).normal(1, 0.01, (2000, 1)),
    "ellipsoid": on_a_sphere(2000) * [1, 0.8, 0.6] @ TURN,
    "two vesicles": np.r_[0.5 * on_a_sphere(1000) - 0.45, 0.4 * on_a_sphere(1000, 1) + 0.5],
    "with a core": np.r_[on_a_sphere(2000), 0.01 * on_a_sphere(5)],
    "cap": on_a_sphere(8000)[on_a_sphere(8000)[:, 0] > 0.5],
}


@cache
def nearest_to_grid(name, side):
    places = cubic_lattice(side) + TIE_SHIFT
    return cKDTree(SHEETS[name]).query(places * 2.23 / (side - 1) - 1.1)[1]


@pytest.mark.usefixtures("isa")
@pytest.mark.parametrize("side", [20, 96], ids=["by nearest", "by cells"])
@pytest.mark.parametrize("name", SHEETS)
def test_tess_of_a_sheet_gives_each_point_to_its_nearest(name, side):
    positions = SHEETS[name]
    options = {"bounds": [-1.1, 1.13] * 3, "dimensions": side, "outer_cells": "clip to box"}
    field = rho.density(positions, **options)
    owners = nearest_to_grid(name, side)
    counts = np.bincount(owners, minlength=len(positions))
    expected = 1 / counts[owners].reshape(field.values.shape) / np.prod(field.spacing)
    if (counts == 0).any():
        options.pop("outer_cells")
        expected += rho.density(positions[counts == 0], estimator="cic", **options).values
    assert relative_l1(field.values, expected) < 1e-9


@pytest.mark.parametrize("options", [{}, {"periodic_box": [-1.2, 1.2] * 3}], ids=["open", "box"])
def test_an_image_of_long_cells_is_the_sum_of_their_volume(options):
    grid = {"dimensions": 200, **options}
    volume, image = (rho.density(on_a_sphere(4000), **grid, projection=x) for x in ("none", "z"))
    assert relative_l1(image.values[..., 0], volume.values.sum(2) * volume.spacing[2]) < 1e-9
    assert image.grid_mass == pytest.approx(4000)


@pytest.mark.usefixtures("isa")
@pytest.mark.parametrize("name", SHEETS)
def test_the_cells_of_a_sheet_fill_its_hull(name):
    positions = SHEETS[name]
    cells = rho.voronoi_cells(positions)
    assert cells.volume.sum() == pytest.approx(ConvexHull(positions).volume, rel=1e-6)
    tree = cKDTree(positions)
    for cell in range(0, len(positions), 50):
        corners = cells.points[np.concatenate(cells.faces(cell))]
        own = np.linalg.norm(corners - positions[cells.particle[cell]], axis=1)
        assert own == pytest.approx(tree.query(corners)[0], abs=1e-10)


@pytest.mark.parametrize("seed", range(3))
def test_tilted_slivers_are_filled(seed):
    count, random = 400, np.random.default_rng(seed)
    i = np.arange(count)
    j, hub = (i + 1) % count, np.full(count, 2 * count)
    rim = np.c_[np.cos(2 * np.pi * i / count), np.sin(2 * np.pi * i / count), np.zeros(count)]
    points = np.r_[rim, rim + np.array([0, 0, 4]), [[0, 0, 0], [0, 0, 4]]]
    sides = [(i, j, i + count), (j, j + count, i + count)]
    triangles = np.hstack([*sides, (i, j, hub), (i + count, j + count, hub + 1)]).T
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    found = rho.poisson_disk_fill(points @ turn, triangles, radius=0.2).points @ turn.T
    assert (np.hypot(*found.T[:2]) < 1).all() and (abs(found[:, 2] - 2) < 2).all()
    probes = random.uniform([-1, -1, 0], [1, 1, 4], (50_000, 3))
    assert cKDTree(found).query(probes[np.hypot(*probes.T[:2]) < 0.999])[0].max() < 0.2


def circle(segments=100):
    turns = np.linspace(0, 2 * np.pi, segments + 1)
    return np.c_[np.cos(turns), np.sin(turns)]


@pytest.mark.usefixtures("isa")
@pytest.mark.parametrize(("count", "spread"), [(700, 0.05), (150, 0.25)])
def test_the_bandwidth_of_many_circles_is_the_closed_forms(count, spread):
    """The second is so wide that the far pairs must be counted in full after all."""
    radii = 1 + spread * np.random.default_rng(3).normal(size=count).clip(-3, 3)
    shares, a, b = radii / radii.sum(), radii, radii[:, None]

    def score(sigma):
        def kernel(variance):
            return np.exp(-((a - b) ** 2) / 2 / variance) * i0e(a * b / variance) / variance

        others = kernel(sigma**2) * (1 - np.eye(count)) @ shares / (1 - shares)
        return (shares @ kernel(2 * sigma**2) @ shares - 2 * shares @ others) / 2 / np.pi

    best = minimize_scalar(score, bounds=[0.1 * spread, spread], method="bounded")
    found = rho.surface_density(
        [r * circle(200) for r in radii], dimensions=2, bounds=[0, 0.01] * 3
    )
    assert found.bandwidth == pytest.approx(best.x, rel=0.05)


def test_a_sigma_for_each_axis_of_many_members_is_that_of_release_1_1():
    """Its score has a flat valley, where a rougher count of the pairs would end far off."""
    random, days = np.random.default_rng(0), np.linspace(0, 365, 80)
    series = [np.c_[days, np.sin(days / 50 + 0.4 * random.normal())] for _ in range(70)]
    found = rho.surface_density(series, bandwidth_selection="lscv per axis")
    assert np.sqrt(np.diag(found.bandwidth_matrix))[:2] == pytest.approx(
        [9.66448, 0.00813], rel=0.01
    )


@pytest.mark.parametrize(("count", "axis"), [(40, 0), (40, 1), (1100, 2)])
def test_clusters_of_flat_curves_are_wards(count, axis):
    """So many are compared in bands of one matrix."""
    random = np.random.default_rng(axis)
    members = [
        np.insert(random.uniform(0.5, 1) * circle(12) + 0.2 * random.normal(size=2), axis, 0, 1)
        for _ in range(count)
    ]
    grid = {"bandwidth": 0.15, "dimensions": 37, "bounds": [-2, 2] * 3, "number_of_threads": 2}
    clusters = rho.ensemble_clusters(members, member_weights="equal", **grid)
    fields = np.array([clusters.density_of(i).values.ravel() for i in range(count)])
    for i in (0, count - 1):
        alone = rho.surface_density([members[i]], **grid).values.ravel()
        assert fields[i] * count == pytest.approx(alone, abs=2e-3 * alone.max())
    assert clusters.linkage == pytest.approx(linkage(fields, "ward"), rel=1e-4)


@pytest.mark.usefixtures("isa")
@pytest.mark.parametrize("boundary", ["periodic", "isolated"])
@pytest.mark.parametrize(
    "shape",
    [(2, 3, 5), (70, 21, 18), (35, 67, 11), (1, 49, 600), (1024, 9, 1), (1, 1, 1999), (3, 1, 525)],
    ids=str,
)
def test_a_transform_of_any_shape_is_numpys(shape, boundary):
    values = np.random.default_rng(0).normal(size=shape)
    found = rho.power_spectrum(rho.Field(values, spacing=1 / np.array(shape)), boundary=boundary)
    sizes = [n * (2 if boundary == "isolated" and n > 1 else 1) for n in shape]
    power = abs(np.fft.fftn(values, sizes, axes=range(3))) ** 2 / values.size**2
    waves = np.meshgrid(*[np.fft.fftfreq(n, 1 / n) for n in sizes], indexing="ij")
    shells = np.rint(np.linalg.norm(waves, axis=0)).astype(int).ravel()
    inside = slice(1, min(n for n in sizes if n > 1) // 2 + 1)
    modes = np.bincount(shells)[inside]
    assert found.modes.tolist() == modes.tolist()
    assert found.power == pytest.approx(
        np.bincount(shells, power.ravel())[inside] / modes, rel=1e-4
    )
