"""Averages with weights of their own, and vectors along an image's axes."""

import numpy as np
import pytest
from binding import rho
from samples import clumpy

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RANDOM = np.random.default_rng(0)
X, V = clumpy(600), RANDOM.normal(5, 1, (600, 3))
MASSES, WEIGHTS = 0.1 + RANDOM.random(600), RANDOM.random(600) ** 4 * (RANDOM.random(600) < 0.8)
MEANS = {"dimensions": 12, "averaged_arrays": {"v": V}, "compute_dispersion": True}


@pytest.mark.parametrize("projection", ["none", "y"])
@pytest.mark.parametrize("estimator", ["tess", "sph", "acic", "tsc"])
def test_weights_do_what_masses_would(estimator, projection):
    job = {"estimator": estimator, "projection": projection, **MEANS}
    found = rho.density(X, mass=MASSES, average_weight_array=WEIGHTS, **job)
    expected = rho.density(X, mass=WEIGHTS, **job)
    assert found.values == pytest.approx(rho.density(X, mass=MASSES, **job).values)
    assert found.averages["v"] == pytest.approx(expected.averages["v"])
    assert found.dispersions["v"] == pytest.approx(expected.dispersions["v"], abs=1e-5)


def test_a_weighted_mean_is_numpys():
    cells = {"estimator": "ngp", "dimensions": 2, "bounds": [0, 1] * 3, "bounds_are": "cell edges"}
    found = rho.density(
        X, mass=MASSES, averaged_arrays={"a": V[:, 0]}, average_weight_array=WEIGHTS, **cells
    )
    sums, weights = (
        np.histogramdd(X, 2, [(0, 1)] * 3, weights=w)[0] for w in (WEIGHTS * V[:, 0], WEIGHTS)
    )
    assert found.averages["a"] == pytest.approx(sums / weights)


def test_weights_that_cannot_be_used_are_told_of():
    weights, masses = WEIGHTS + 0.1, MASSES.copy()
    weights[:2], masses[2] = [np.nan, np.inf], 0
    with pytest.warns(rho.RhoWarning, match="^3 values"):
        found = rho.density(X, mass=masses, average_weight_array=weights, estimator="cic", **MEANS)
    assert np.isfinite(found.averages["v"]).all()
    with pytest.raises(rho.InputError, match="negative"):
        rho.density(X, average_weight_array=-weights, **MEANS)
    with pytest.raises(rho.InputError, match="one number for each"):
        rho.density(X, average_weight_array=V, **MEANS)
    with pytest.warns(rho.RhoWarning, match="no effect"):
        rho.density(X, average_weight_array=WEIGHTS, dimensions=4)


def test_turned_vectors_are_those_of_turned_particles():
    job = {"estimator": "sph", "projection_normal": [1, 2, 3], **MEANS}
    found = rho.density(X, turn_vectors=True, **job)
    expected = rho.density(X, **{**job, "averaged_arrays": {"v": V @ found.direction}})
    assert found.averages["v"] == pytest.approx(expected.averages["v"])
    assert found.dispersions["v"] == pytest.approx(expected.dispersions["v"], abs=1e-5)


def test_nan_where_there_is_no_weight():
    job = {"estimator": "ngp", "average_weight_array": WEIGHTS, **MEANS}
    usual, found = (rho.density(X, nan_where_empty=flag, **job) for flag in (False, True))
    is_empty = rho.density(X, mass=WEIGHTS, estimator="ngp", dimensions=12).values == 0
    assert np.array_equal(np.isnan(found.dispersions["v"][..., 0]), is_empty)
    assert np.array_equal(np.nan_to_num(found.averages["v"]), usual.averages["v"])
