"""NFWHalo against the profile's closed form."""

import numpy as np
import pytest
from project import relative_l1
from scipy.stats import kstest
from support import assert_refused, density, run


def mass_within(radius):
    return np.log1p(radius) - radius / (1 + radius)


def test_particles_follow_the_profile_in_every_direction():
    particles = run("NFWHalo", Model="NFW", Dimensions=[2] * 3)
    radii = np.linalg.norm(particles.points, axis=1)
    assert particles["Mass"].sum() == pytest.approx(1)
    assert kstest(mass_within(radii) / mass_within(1.5), "uniform").pvalue > 1e-3
    for cosines in (particles.points / radii[:, None]).T:
        assert kstest((cosines + 1) / 2, "uniform").pvalue > 1e-3


def test_the_exact_density_is_the_profile():
    exact = run("NFWHalo", port=1, Model="NFW", NumberOfParticles=0, Dimensions=[61] * 3)
    radii = np.arange(10, 28) * 0.05
    assert exact["Density"][40:58, 30, 30] == pytest.approx(
        1 / (4 * np.pi * mass_within(1.5) * radii * (radii + 1) ** 2), rel=2e-3
    )
    assert exact.masses.sum() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("projection", ["None", "Y", "Custom"])
@pytest.mark.parametrize(
    "model",
    [
        {"Model": "CNFW"},
        {
            "Model": "Custom",
            "Components": [0.5, 0, 0, 0.2, 0.6, 0.3, 0.4, 1, -0.5, 0.2, 0.1, 0.1, 0.5, 0.5, 0.2, 3],
        },
    ],
)
def test_the_exact_density_is_the_particles_mean_over_each_voxel(model, projection):
    grid = {
        "Dimensions": [12, 13, 11],
        "Bounds": [-1.5, 1.5] * 3,
        "Projection": projection,
        "ProjectionNormal": [1, 2, 3],
    }
    particles, exact = run("NFWHalo", port=None, NumberOfParticles=1000000, **model, **grid)
    counted = density(particles.data, Estimator="NGP", MassArray="Mass", **grid)
    assert relative_l1(counted["Density"], exact["Density"]) < 0.02


def test_a_component_without_a_size_is_refused():
    assert_refused(
        run("NFWHalo", Model="Custom", Components=[0, 0, 0, 0, 1, 1, 1, 1]), "Components"
    )
