"""KDE's default bandwidth follows the masses, and does not depend on where a periodic box starts."""

import numpy as np
import pytest
from binding import rho
from samples import cubic_lattice

pytestmark = pytest.mark.filterwarnings("ignore:.*so CIC is used")


def bandwidth(positions, **keywords):
    return rho.density(positions, estimator="kde", dimensions=12, **keywords).bandwidth


@pytest.mark.parametrize("seed", range(6))
def test_weights_and_a_seam_against_numpy(seed):
    random = np.random.default_rng(seed)
    clump = random.normal(size=(40_000, 3)) * [1, 2, 3]
    masses = random.normal(size=len(clump)) * 10.0 ** random.integers(-200, 200)
    weights = np.abs(masses) / np.abs(masses).max()
    variance = np.trace(np.cov(clump.T, aweights=weights, ddof=0)) / 3
    expected = np.sqrt(variance) * (weights.sum() ** 2 / (weights**2).sum()) ** (-1 / 7)
    assert bandwidth(clump + 1e5, mass=masses) == pytest.approx(expected, rel=1e-9)
    box = {"periodic": random.random(3) < 0.7, "periodic_box": [0, 100] * 3, "mass": masses}
    for place in (0, 50, 99):
        found = bandwidth(clump + place, projection="xyz"[seed % 3], **box)
        assert found == pytest.approx(expected, rel=1e-6)


def test_points_of_no_weight_change_nothing():
    random = np.random.default_rng(0)
    flat, far = random.normal(size=(500, 3)) * [1, 1, 0], random.uniform(-50, 50, (4000, 3))
    masses, view = np.r_[np.ones(500), np.zeros(4000)], {"projection": "z"}
    assert bandwidth(np.r_[flat, far], mass=masses, **view) == pytest.approx(
        bandwidth(flat, **view)
    )
    assert bandwidth(far, mass=np.zeros(4000)) == pytest.approx(bandwidth(far))


def test_a_lattice_has_no_circular_mean_and_keeps_its_variance():
    lattice = cubic_lattice(6) + 0.5
    assert bandwidth(lattice, periodic_box=[0, 6] * 3) == pytest.approx(bandwidth(lattice))
