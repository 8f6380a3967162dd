"""Where a grid or a slab ends, where its bounds are measured from, and periodic faces."""

from itertools import pairwise

import numpy as np
import pytest
from binding import rho

pytestmark = pytest.mark.filterwarnings("ignore:The grid's spacings differ")
RANDOM = np.random.default_rng(0)
CLOUD = RANDOM.random((3000, 3))
DISC = RANDOM.normal(size=(3000, 3)).clip(-3.9, 3.9) * [1, 1, 0.01]
UNIT = [0, 1] * 3


@pytest.mark.parametrize(
    "options",
    [
        {"estimator": "sph"},
        {"estimator": "sph", "smoothing_length_array": np.full(3000, 3.0)},
        {"estimator": "acic"},
        {"periodic": "xy", "periodic_box": [-4, 4] * 3},
        {"outer_cells": "clip to box"},
    ],
)
def test_the_slabs_of_a_thin_disc_sum_to_its_mass(options):
    view = {"projection": "z", "bounds_are": "cell edges", **options}
    masses = [
        rho.density(DISC, bounds=[-4, 4, -4, 4, *depth], **view).grid_mass
        for depth in pairwise([-1, -0.01, 0, 1])
    ]
    assert sum(masses) == pytest.approx(3000, 2e-3)


@pytest.mark.parametrize("estimator", ["cic", "ngp", "sph", "tess"])
def test_a_slab_that_ends_where_the_particles_start_is_empty(estimator):
    lattice = np.indices((4, 4, 4)).reshape(3, -1).T
    for depth in [(-2, 0), (3, 5)]:
        with pytest.warns(rho.RhoWarning, match="none of the mass"):
            rho.density(
                lattice,
                estimator=estimator,
                projection="z",
                bounds=[0, 3, 0, 3, *depth],
                dimensions=9,
            )


def test_the_slabs_of_acic_sum_in_each_pixel():
    def slab(depth):
        view = {"projection": "z", "dimensions": [32, 32, 2], "bounds": [0, 0.9, 0, 0.9, *depth]}
        return rho.density(CLOUD, estimator="acic", periodic_box=UNIT, **view).values

    assert sum(map(slab, pairwise([0, 0.31, 0.5, 0.52, 1]))) == pytest.approx(slab((0, 1)), 1e-3)


@pytest.mark.parametrize("estimator", ["acic", "sph", "tess"])
def test_a_zoom_across_a_face_is_one_that_meets_none(estimator):
    view = {"estimator": estimator, "dimensions": 12, "bounds": [-0.2, 0.21, 0.3, 0.71, 0.3, 0.71]}
    across, inside = (
        rho.density(CLOUD, periodic_box=[start, start + 1, 0, 1, 0, 1], **view)
        for start in (0, -0.5)
    )
    assert across.values == pytest.approx(inside.values, 1e-9)


def test_open_edges_normalise_each_kernel_alone():
    """Against sums over a lattice that reaches past every ball."""
    x, radius, lattice = CLOUD[:40], 0.3, np.indices((19,) * 3).reshape(3, -1).T / 10 - 0.4
    q = np.linalg.norm(lattice - x[:, None], axis=2) / radius
    weights = np.where(q < 1, (1 - q) ** 4 * (1 + 4 * q), 0)
    field = (weights.T / weights.sum(axis=1)).sum(axis=1).reshape(19, 19, 19) * 1000
    sph = {"estimator": "sph", "kernel": "wendland c2", "smoothing_length_array": [radius] * 40}
    volume = rho.density(x, edges="open", bounds=UNIT, dimensions=11, **sph)
    assert (
        volume.values == pytest.approx(field[4:15, 4:15, 4:15], abs=1e-3)
        and volume.grid_mass < 39.9
    )
    plane = rho.density(x, edges="open", bounds=[0, 1, 0, 1, 0, 0], dimensions=11, **sph)
    assert plane.values[:, :, 0] == pytest.approx(field[4:15, 4:15, 4], abs=1e-3)


@pytest.mark.parametrize("edges", ["keep mass", "open"])
@pytest.mark.parametrize("bounds", [None, [0.1, 0.9, -0.2, 0.7, 0, 1]])
def test_ngp_between_cell_edges_is_a_histogram(bounds, edges):
    options = {"estimator": "ngp", "bounds": bounds, "bounds_are": "cell edges", "edges": edges}
    found = rho.density(CLOUD, dimensions=[5, 6, 7], **options)
    counts, sides = np.histogramdd(CLOUD, [5, 6, 7], bounds and np.reshape(bounds, (3, 2)))
    assert found.values * np.prod(found.spacing) == pytest.approx(counts)
    assert found.origin == pytest.approx([side[:2].mean() for side in sides])


def test_bounds_on_both_faces_of_a_periodic_box():
    view = {"estimator": "cic", "periodic_box": UNIT, "bounds": UNIT, "dimensions": 8}
    with pytest.warns(rho.RhoWarning, match="BoundsAre"):
        assert rho.density(CLOUD, **view).grid_mass > 4000
    assert rho.density(CLOUD, bounds_are="cell edges", **view).grid_mass == pytest.approx(3000)


@pytest.mark.parametrize("projection", ["none", "x", "y", "z"])
def test_bounds_are_measured_from_the_center(projection):
    view = {"estimator": "cic", "projection": projection, "dimensions": 8}
    center = np.array([0.3, 0.5, 0.7])
    centred = rho.density(CLOUD, bounds=[-0.2, 0.2] * 3, projection_center=center, **view)
    plain = rho.density(CLOUD, bounds=np.c_[center - 0.2, center + 0.2], **view)
    assert centred.values == pytest.approx(plain.values) and centred.grid_mass > 100
    assert centred.origin == pytest.approx(plain.origin)


def test_an_oblique_view_of_a_whole_box_says_how_many_it_holds():
    with pytest.warns(rho.RhoWarning, match="copies") as said:
        found = rho.density(CLOUD, estimator="cic", periodic_box=UNIT, projection_normal=[1, 2, 3])
    assert f"{found.grid_mass / 3000:.2f} times" in str(said[0].message)


@pytest.mark.parametrize("projection", ["none", "x", "y"])
def test_a_bandwidth_for_each_axis(projection):
    sigmas = np.array([0.5, 20, 300])
    view = {"estimator": "kde", "dimensions": 21, "projection": projection}
    found = rho.density([[0, 0, 0]], bandwidth=sigmas, **view)
    profile = np.exp(-0.5 * np.linspace(-4, 4, 21) ** 2) / np.sqrt(2 * np.pi)
    factors = [
        np.ones(1) if axis == projection else profile / x
        for axis, x in zip("xyz", sigmas, strict=True)
    ]
    expected = np.einsum("i,j,k", *factors)
    assert found.values == pytest.approx(expected, abs=1e-3 * expected.max())
    scaled = rho.density([[0, 0, 0]], bandwidth=10, bandwidth_scale=sigmas / 10, **view)
    assert scaled.values == pytest.approx(found.values) and scaled.bandwidth == tuple(sigmas)
    with pytest.raises(rho.InputError, match="BandwidthScale"):
        rho.density(CLOUD, estimator="kde", bandwidth=sigmas, projection_normal=[1, 1, 1])


def test_the_spectrum_of_a_period_asks_for_its_boundary(recwarn):
    period = rho.density(CLOUD, estimator="cic", periodic_box=UNIT, dimensions=8)
    zoom = rho.density(CLOUD, estimator="cic", periodic_box=UNIT, dimensions=8, bounds=[0, 0.5] * 3)
    rho.power_spectrum(zoom)
    rho.power_spectrum(period, boundary="isolated")
    assert not recwarn
    with pytest.warns(rho.RhoWarning, match="boundary"):
        rho.power_spectrum(period)


def test_scotts_rule_and_slices_follow_the_scale_of_each_axis():
    """Stretching the particles and the scale alike only stretches the field."""
    stretch, bounds = np.array([1, 100, 0.01]), np.array([[0, 1], [0, 1], [0.5, 0.5]])
    plain = rho.density(CLOUD, estimator="kde", bounds=bounds, dimensions=32)
    view = {"bounds": bounds * stretch[:, None], "dimensions": 32}
    found = rho.density(CLOUD * stretch, estimator="kde", bandwidth_scale=stretch, **view)
    assert found.bandwidth == pytest.approx(plain.bandwidth * stretch)
    assert found.values == pytest.approx(plain.values, 1e-3)


def test_a_depth_of_several_boxes_says_how_many():
    view = {"estimator": "cic", "periodic_box": UNIT, "projection": "y"}
    with pytest.warns(rho.RhoWarning, match="2.5 times"):
        rho.density(CLOUD, bounds=[0, 0.5, -1, 1.5, 0, 0.5], **view)
