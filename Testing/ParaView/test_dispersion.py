"""Dispersions against sums over each particle's own deposit."""

import numpy as np
import pytest
from samples import ESTIMATORS, UNIT_BOX, clumpy
from support import assert_refused, cloud, density, run

POSITIONS = clumpy(24)
MASSES, VALUES = np.linspace(1, 2, 24), np.random.default_rng(1).normal(size=(24, 3))
GRID = {"Bounds": UNIT_BOX, "Dimensions": [9, 8, 7], "Neighbors": 5, "Bandwidth": 0.15}


def dispersed(positions, masses, values, **settings):
    data = cloud(positions, m=masses, v=values, s=values[:, 0])
    return density(data, MassArray="m", AveragedArrays=["v", "s"], ComputeDispersion=1, **settings)


@pytest.mark.parametrize("projection", ["None", "Y"])
@pytest.mark.parametrize("estimator", [*ESTIMATORS, "KDE"])
def test_it_is_the_weighted_deviation_beside_a_mean_of_a_million(estimator, projection):
    settings = {**GRID, "Estimator": estimator, "Projection": projection}
    weights = np.array(
        [
            density(cloud(POSITIONS, m=own), MassArray="m", **settings)["Density"]
            for own in np.diag(MASSES)
        ]
    )
    shares = (weights / np.maximum(weights.sum(0), 1e-300))[..., None]
    offsets = VALUES[:, None, None, None] - (shares * VALUES[:, None, None, None]).sum(0)
    found = dispersed(POSITIONS, MASSES, np.add(VALUES, [1e6, -1e6, 0]), **settings)
    assert found["vDispersion"] == pytest.approx(np.sqrt((shares * offsets**2).sum(0)), abs=1e-6)
    assert found["sDispersion"] == pytest.approx(found["vDispersion"][..., 0], abs=1e-6)
    plain = density(
        cloud(POSITIONS, m=MASSES, s=VALUES[:, 0] + 1e6),
        MassArray="m",
        AveragedArrays=["s"],
        **settings,
    )
    assert found["s"] == pytest.approx(plain["s"], abs=1e-7)


def test_opposed_streams_and_a_fill_value_leave_each_place_its_own():
    noise = np.random.default_rng(2).normal(size=(2001, 3))
    positions = np.repeat([[0, 0, 0], [1, 1, 1], [0, 1, 0]], [1000, 1000, 1], 0)
    values = noise + np.repeat([-1e6, 1e6, 1e30], [1000, 1000, 1])[:, None]
    found = dispersed(positions, np.ones(2001), values, Estimator="NGP", **GRID)["vDispersion"]
    assert found[0, 0, 0] == pytest.approx(noise[:1000].std(0), rel=0.01)
    assert found[-1, -1, -1] == pytest.approx(noise[1000:2000].std(0), rel=0.01)
    assert not found[0, -1, 0].any()


def test_what_cannot_be_done_is_said():
    assert "no effect" in run("ParticleDensity", POSITIONS, ComputeDispersion=1, **GRID).text
    data = cloud(POSITIONS, v=MASSES, vDispersion=MASSES)
    assert_refused(
        run("ParticleDensity", data, AveragedArrays=["v", "vDispersion"], ComputeDispersion=1),
        "'vDispersion'",
    )
