"""Centres and spin axes, of galaxies for which they are known."""

import numpy as np
import pytest
from binding import rho
from galaxies import CENTER, SIDE, SPIN, galaxy, write_galaxy
from halos import halo_and_image

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("seed", range(4))
def test_a_disc_across_the_faces_of_its_box(seed, tmp_path):
    path = write_galaxy(tmp_path / "a.hdf5", types=galaxy(seed=seed)[0])
    gas = rho.read(path, units="physical").types["gas"]
    center = rho.find_center(gas)
    assert center == pytest.approx(CENTER, abs=0.8)
    assert rho.spin_axis(gas, center, 10) == pytest.approx(SPIN, abs=0.01)
    assert rho.spin_axis(rho.open(path, particle_types="gas")) == pytest.approx(SPIN, abs=0.01)


def test_the_larger_of_two_haloes_or_the_one_in_the_bounds():
    halo, *_ = halo_and_image("nfw", 6000, 2)
    both = np.r_[halo[:4000] + 1e6, halo[4000:] + np.array([1e6 + 5, 1e6, 1e6])]
    assert rho.find_center(both) - 1e6 == pytest.approx([0, 0, 0], abs=0.03)
    found = rho.find_center(both, bounds=np.array([3, 9, -2, 2, -2, 2]) + 1e6)
    assert found - 1e6 == pytest.approx([5, 0, 0], abs=0.03)
    heavier = rho.find_center(both, mass=np.r_[np.ones(4000), np.full(2000, 5)])
    assert heavier == pytest.approx(found, abs=0.02)


def test_the_spin_is_the_plain_sum():
    random = np.random.default_rng(0)
    x, v = random.normal(size=(2, 500, 3))
    masses, inside = random.random(500), np.linalg.norm(x - 0.2, axis=1) < 1.5
    drift = np.average(v[inside], axis=0, weights=masses[inside])
    spin = masses[inside] @ np.cross(x[inside] - 0.2, v[inside] - drift)
    found = rho.spin_axis(x, [0.2] * 3, 1.5, velocity=v, mass=masses)
    assert found == pytest.approx(spin / np.linalg.norm(spin))


def test_few_and_coincident_particles():
    assert rho.find_center([[1, 2, 3]]) == pytest.approx([1, 2, 3])
    assert rho.find_center([[1, 2, 3]] * 500 + [[9, 9, 9]]) == pytest.approx([1, 2, 3])
    assert rho.find_center([[0, 0, 0], [2, 0, 0]]) == pytest.approx([1, 0, 0])
    assert rho.find_center([[SIDE - 1, 5, 5], [3, 5, 5]], periodic_box=[0, SIDE] * 3)[
        0
    ] == pytest.approx(1)


X = np.random.default_rng(0).normal(size=(50, 3))


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda: rho.find_center(X[:0]), "no particle"),
        (lambda: rho.find_center(X, bounds=[7, 8] * 3), "no particle"),
        (lambda: rho.find_center(X, bounds=[1, 0] * 3), "rise"),
        (lambda: rho.find_center(X, mass=X[:, 0]), "negative"),
        (lambda: rho.spin_axis(X), "velocity names 'Velocity'"),
        (lambda: rho.spin_axis(X, velocity=X[:, 0]), "three components"),
        (lambda: rho.spin_axis(X, [0] * 3, 9, velocity=2 * X), "do not turn"),
        (lambda: rho.spin_axis(X, [9] * 3, 1, velocity=X), "within 1"),
        (lambda: rho.spin_axis(X, [0] * 3, velocity=X), "needs a radius"),
    ],
)
def test_refusals(job, cause):
    with pytest.raises(rho.InputError, match=cause):
        job()


def test_a_centre_among_the_coarse_particles_of_a_zoom_is_warned_of():
    random = np.random.default_rng(0)
    fine, coarse = random.normal(size=(3000, 3)) + 90, random.normal(0, 30, (1000, 3))
    masses = np.r_[np.ones(3000), np.full(1000, 64)]
    with pytest.warns(UserWarning, match="zoom run"):
        rho.find_center(np.r_[fine, coarse], mass=masses)
    assert rho.find_center(np.r_[fine, coarse + 90], mass=masses) == pytest.approx(
        [90] * 3, abs=0.5
    )
