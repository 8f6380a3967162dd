"""The stated errors hold in the worst case too."""

import numpy as np
import pytest
from binding import rho
from scipy.spatial.distance import cdist

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("far", [12, 1e3], ids=["one lattice", "bins"])
@pytest.mark.parametrize(("count", "mass"), [(1, 1e6), (1, 1e10), (3000, 1), (3000, 1e4)])
def test_local_kde_beside_something_heavy(count, mass, far):
    directions = RANDOM.normal(size=(12, 3))
    lone = (
        directions / np.linalg.norm(directions, axis=1)[:, None] * np.linspace(4, 8.5, 12)[:, None]
    )
    x = np.r_[lone, [[far] * 3], 0.01 * RANDOM.normal(size=(count, 3))]
    masses = np.r_[np.ones(13), np.full(count, mass)]
    expected = np.exp(-0.5 * cdist(x[:14], x) ** 2) @ masses / (2 * np.pi) ** 1.5
    found = rho.local_density(x, estimator="kde", bandwidth=1, mass=masses)
    assert found.density[:14] == pytest.approx(expected, 1e-3)


@pytest.mark.parametrize("tolerance", [0.1, 0.01, 2e-3, 1e-5])
@pytest.mark.parametrize("shells", [1, 2, 5, 20])
def test_the_spectrum_of_one_clump_is_white(shells, tolerance):
    for center in RANDOM.random((12, 3)):
        clump = center + 1e-7 * RANDOM.normal(size=(10, 3))
        found = rho.power_spectrum(
            clump, bounds=[0, 1] * 3, tolerance=tolerance, number_of_shells=shells
        )
        assert found.power == pytest.approx(10, tolerance)
