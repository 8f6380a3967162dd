"""The neighbours that cross-validation chooses, against the exact images of model haloes."""

import numpy as np
import pytest
from binding import rho
from halos import halo_and_image
from project import relative_l1
from samples import clumpy


@pytest.mark.parametrize("model", ["nfw", "cnfw"])
def test_the_choice_is_near_the_best_and_beats_tess(model):
    positions, exact, view = halo_and_image(model, 20_000, 192)
    chosen = rho.density(positions, estimator="sph", neighbors="auto", **view)
    fixed = {
        count: rho.density(positions, estimator="sph", neighbors=count, **view).values
        for count in [chosen.neighbors, 32, 64, 128, 256, 512]
    }
    error = relative_l1(chosen.values, exact)
    assert chosen.values == pytest.approx(fixed[chosen.neighbors])
    assert error < 1.2 * min(relative_l1(values, exact) for values in fixed.values())
    assert error < 0.75 * relative_l1(rho.density(positions, **view).values, exact)
    best = min(chosen.neighbor_scores, key=chosen.neighbor_scores.get)
    assert best / 4 < chosen.neighbors < best * 4


def test_an_even_field_gets_more_than_a_clumpy_one():
    view = {"estimator": "acic", "neighbors": "auto", "dimensions": 48, "projection": "z"}
    even = rho.density(np.random.default_rng(0).random((4000, 3)), periodic_box=[0, 1] * 3, **view)
    assert even.neighbors > 2 * rho.density(clumpy(4000), **view).neighbors


def test_the_order_and_the_unit_of_mass_do_not_matter():
    positions, view = clumpy(2000), {"estimator": "sph", "neighbors": "auto", "dimensions": 16}
    assert (
        rho.density(positions[::-1], mass=1e30, **view).neighbors
        == rho.density(positions, **view).neighbors
    )


def test_where_nothing_can_be_chosen_it_is_said():
    with pytest.warns(rho.RhoWarning, match="NeighborSelection has no effect"):
        rho.density(clumpy(200), neighbors="auto", dimensions=8)
    with pytest.warns(rho.RhoWarning, match="(?i)cross.validation|NeighborSelection"):
        found = rho.density(clumpy(6), estimator="sph", neighbors="auto", dimensions=8)
    assert found.neighbors == 32
