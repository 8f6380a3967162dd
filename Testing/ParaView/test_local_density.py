"""LocalDensity against brute force and SciPy."""

import itertools

import numpy as np
import pytest
from samples import PERIODIC, clumpy
from scipy.integrate import quad
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist
from scipy.stats import gaussian_kde
from support import assert_refused, cloud, run

POSITIONS = clumpy(700)
MASSES = np.random.default_rng(2).uniform(0.1, 3, 700)
KERNELS = {
    "Gaussian": lambda q: np.exp(-4.5 * q**2),
    "Cubic Spline": lambda q: np.where(q < 0.5, 1 - 6 * q**2 + 6 * q**3, 2 * (1 - q) ** 3),
    "Wendland C2": lambda q: (1 - q) ** 4 * (1 + 4 * q),
}


def with_images(positions, masses, axes, most=1):
    shifts = list(itertools.product(*[range(-most * on, most * on + 1) for on in axes]))
    return np.concatenate([positions + shift for shift in shifts]), np.tile(masses, len(shifts))


def local(positions, masses, **settings):
    return run("LocalDensity", cloud(positions, m=masses), MassArray="m", **settings)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    ("count", "axes"), [(700, [0] * 3), (700, [1, 0, 1]), (9, [0] * 3), (9, [1] * 3)]
)
def test_sph_is_the_sum_over_the_neighbours(kernel, count, axes):
    positions, masses = POSITIONS[:count], MASSES[:count]
    others, weights = with_images(positions, masses, axes, 2)
    distances = cdist(positions, others)
    radii = np.sort(distances)[:, min(20, len(others) - 1)]
    q = distances / radii[:, None]
    norm = quad(lambda q: 4 * np.pi * q**2 * KERNELS[kernel](q), 0, 1, points=[0.5])[0]
    found = local(positions, masses, Kernel=kernel, Neighbors=20, Periodic=axes)
    assert np.array_equal(found.points, positions)
    assert found["SmoothingLength"] == pytest.approx(radii, rel=1e-12)
    assert found["Density"] == pytest.approx(
        (KERNELS[kernel](q) * (q < 1)) @ weights / norm / radii**3, rel=1e-6
    )


@pytest.mark.parametrize("copies", [6, 100])
def test_a_pile_at_one_position_has_a_finite_density(copies):
    pile = np.r_[np.zeros((copies, 3)), [[2, 0, 0], [0, 3, 0], [0, 0, 4]]]
    found = run("LocalDensity", pile, Neighbors=4, Kernel="Cubic Spline", ParticleMass=3)
    assert found["Density"][:copies] == pytest.approx(3 * copies / np.pi)
    assert f"{copies} particles have all their neighbours" in found.text
    assert list(run("LocalDensity", pile[:1])["Density"]) == [0]
    assert run("LocalDensity", pile[:0]).data.GetNumberOfPoints() == 0


def gaussian_sums(positions, masses, sigma, axes=(0, 0, 0), every=1):
    others, weights = with_images(positions, masses, axes, int(np.ceil(6 * sigma)))
    near = cKDTree(positions[::every]).sparse_distance_matrix(
        cKDTree(others), 7 * sigma, output_type="ndarray"
    )
    terms = np.exp(-0.5 * (near["v"] / sigma) ** 2) * weights[near["j"]]
    return np.bincount(near["i"], terms) / (2 * np.pi * sigma**2) ** 1.5


@pytest.mark.parametrize("axes", [[0, 0, 0], [1, 0, 1]])
@pytest.mark.parametrize("sigma", [1e-7, 0.004, 0.015, 0.1, 0.45, 1.2])
def test_kde_is_the_sum_of_gaussians_at_every_particle(sigma, axes):
    positions = clumpy(20_000 if sigma < 0.1 else 300, 1)
    positions = np.add(positions, [0.3, 0, 0.3]) % 1  # The tight clump lies on two faces.
    masses = np.resize(MASSES, len(positions))
    found = local(positions, masses, Estimator="KDE", Bandwidth=sigma, Periodic=axes)
    assert found["Density"][::23] == pytest.approx(
        gaussian_sums(positions, masses, sigma, axes, 23), rel=1e-3
    )


@pytest.mark.parametrize("outlier", [3, 1e7])
def test_kde_holds_the_tail_of_a_heavy_clump(outlier):
    lone = np.outer(np.linspace(1, 4.9, 40), [0.6, 0, 0.8])
    positions = np.r_[1e-3 * clumpy(3000), lone, [[outlier] * 3]]
    masses = np.r_[np.full(3000, 1e3), np.ones(41)]
    found = local(positions, masses, Estimator="KDE", Bandwidth=1)["Density"]
    assert found[2990:3040] == pytest.approx(
        gaussian_sums(positions, masses, 1, every=1)[2990:3040], rel=1e-3
    )


def test_scotts_rule_is_scipys_on_a_round_cloud():
    positions = np.random.default_rng(3).normal(size=(3000, 3))
    positions = np.linalg.solve(np.linalg.cholesky(np.cov(positions.T)), positions.T).T + 1e6
    found = run("LocalDensity", positions, Estimator="KDE", ParticleMass=1 / 3000)
    assert found["Density"] == pytest.approx(gaussian_kde(positions.T)(positions.T), rel=1e-3)


def test_the_inputs_own_arrays_are_kept():
    given = cloud(POSITIONS, Density=MASSES, SmoothingLength=2 * MASSES)
    found = run("LocalDensity", given, **PERIODIC)
    assert np.array_equal(found["InputDensity"], MASSES)
    assert np.array_equal(found["InputSmoothingLength"], 2 * MASSES)
    assert (
        given.GetPointData().GetArrayName(0)
        == found.data.GetPointData().GetScalars().GetName()
        == "Density"
    )
    assert found.data.GetNumberOfVerts() == 700


@pytest.mark.parametrize("estimator", ["SPH", "KDE"])
def test_an_unusable_particle_is_skipped_with_a_warning(estimator):
    found = run("LocalDensity", np.r_[POSITIONS, [[np.nan] * 3]], Estimator=estimator)
    assert "Skipped 1" in found.text
    assert found["Density"] == pytest.approx(
        [*run("LocalDensity", POSITIONS, Estimator=estimator)["Density"], 0]
    )


def test_bad_settings_are_refused():
    assert_refused(run("LocalDensity", POSITIONS, Neighbors=0), "Neighbors")
    assert_refused(run("LocalDensity", POSITIONS, Estimator="KDE", Bandwidth=-1), "Bandwidth")
    assert_refused(run("LocalDensity", POSITIONS, Estimator="KDE", Bandwidth=1e-30), "too small")
    assert_refused(run("LocalDensity", np.ones((5, 3)), Estimator="KDE"), "Scott's rule")
