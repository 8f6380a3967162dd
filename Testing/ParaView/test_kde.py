"""The kernel density estimate against brute force and SciPy, to 0.001 of the peak."""

import itertools

import numpy as np
import pytest
from samples import PERIODIC, UNIT_BOX, clumpy
from scipy.special import ndtr
from scipy.stats import gaussian_kde
from support import assert_refused, cloud, density, run

POSITIONS = clumpy(200)
MASSES = np.random.default_rng(2).uniform(0.1, 3, 200)


def kde(data, sigma, **settings):
    return density(data, Estimator="KDE", Bandwidth=sigma, **settings)


def assert_near(found, expected):
    assert found.shape == expected.shape
    assert abs(found - expected).max() <= 1e-3 * expected.max()
    assert abs(found - expected).sum() <= 1e-3 * expected.sum()


def axis_weights(x, origin, spacing, count, sigma, period=0):
    """[particle, point], each image's scaled to sum to 1 over the endless lattice."""
    most = int(np.ceil((8 * sigma + count * spacing) / period)) + 1 if period else 0
    at = (x[:, None] + np.arange(-most, most + 1) * period - origin)[..., None] / spacing
    near = np.arange(-12, 13)
    sums = np.exp(-0.5 * ((near - at % 1) * spacing / sigma) ** 2).sum(2, keepdims=True)
    sums = sums if sigma < 1.5 * spacing else np.sqrt(2 * np.pi) * sigma / spacing
    return (np.exp(-0.5 * ((np.arange(count) - at) * spacing / sigma) ** 2) / sums).sum(1)


def brute(found, positions, amounts, sigma, periods=(0, 0, 0), depth=None):
    """The masses on the grid of `found`. `depth` gives the shares along the last axis."""
    grid = zip(found.data.GetOrigin(), found.data.GetSpacing(), found["Density"].shape, strict=True)
    weights = [
        axis_weights(x, *axis, sigma, period)
        for x, axis, period in zip(positions.T, grid, periods, strict=True)
    ]
    if depth is not None:
        weights[2] = depth[:, None]
    return np.einsum("p,pi,pj,pk->ijk", amounts, *weights, optimize=True)


@pytest.mark.parametrize("spacings", [0.5, 0.7, 0.95, 0.96, 1.2, 1.45, 2.3, 7, 1e4])
def test_a_lone_particle_anywhere(spacings):
    for position in np.random.default_rng(0).uniform(8, 12, (6, 1, 3)):
        found = kde(position, spacings, Bounds=[0, 20] * 3, Dimensions=[21] * 3)
        assert_near(found.masses, brute(found, position, [1], spacings))


@pytest.mark.parametrize("seed", range(40))
def test_any_grid_box_and_bandwidth(seed):
    random = np.random.default_rng(seed)
    axes, sides = random.integers(0, 2, 3), random.integers(2, [170, 60, 40])
    low, lengths = random.uniform(-0.3, 0.4, 3), random.uniform(0.3, 2.5, 3)
    grid = {"Bounds": np.c_[low, low + lengths].ravel()} if seed % 2 else {}
    sigma = ((lengths if grid else 2) / (sides - 1)).max() * random.choice([0.51, 0.8, 1.1, 3, 20])
    sides = sides if grid else sides + 12
    found = kde(
        cloud(POSITIONS, m=MASSES), sigma, MassArray="m", Dimensions=sides, Periodic=axes, **grid
    )
    assert not found.text
    assert_near(found.masses, brute(found, POSITIONS, MASSES, sigma, axes))
    assert found["GridMass"] == pytest.approx(found.masses.sum(), rel=1e-12)


def test_many_particles_across_many_bins():
    positions = clumpy(60_000)
    found = kde(positions.astype("f4"), 0.009, Dimensions=[150, 70, 70])
    assert_near(
        found.masses[:, :, 45:46],
        np.einsum(
            "pi,pj,pk->ijk",
            *[
                axis_weights(x, origin, spacing, count, 0.009)[:, part]
                for x, origin, spacing, count, part in zip(
                    positions.T,
                    found.data.GetOrigin(),
                    found.data.GetSpacing(),
                    [150, 70, 70],
                    [slice(None), slice(None), slice(45, 46)],
                    strict=True,
                )
            ],
            optimize=True,
        ),
    )
    assert found["GridMass"] == pytest.approx(60_000, rel=1e-5)


@pytest.mark.parametrize("sigma", [0.03, 0.06, 0.4, 3])
def test_a_periodic_box_keeps_its_mass_and_a_zoom_changes_no_value(sigma):
    whole = kde(POSITIONS, sigma, Dimensions=[20] * 3, **PERIODIC)
    assert whole["GridMass"] == pytest.approx(200, rel=1e-12)
    zoom = kde(POSITIONS, sigma, Dimensions=[9] * 3, Bounds=[0.8, 1.2] * 3, **PERIODIC)
    assert zoom["Density"] == pytest.approx(
        np.roll(whole["Density"], 4, (0, 1, 2))[:9, :9, :9], rel=1e-8, abs=1e-9
    )


def test_the_default_is_scotts_rule_with_room_for_the_kernel():
    positions = np.random.default_rng(3).normal(size=(500, 3))
    positions = np.linalg.solve(np.linalg.cholesky(np.cov(positions.T, ddof=0)), positions.T).T
    found = kde(positions + 1e6, 0, Dimensions=[24] * 3, ParticleMass=1 / 500)
    sigma = 500 ** (-1 / 7)
    assert found["Bandwidth"] == pytest.approx(sigma, rel=1e-8)
    low, high = positions.min(0) - 4 * sigma, positions.max(0) + 4 * sigma
    assert np.array(found.data.GetBounds()) - 1e6 == pytest.approx(np.c_[low, high].ravel())
    places = np.reshape(np.meshgrid(*np.linspace(low, high, 24).T, indexing="ij"), (3, -1))
    scipy = gaussian_kde(positions.T, sigma * np.sqrt(499 / 500))(places)
    assert_near(found["Density"], scipy.reshape(24, 24, 24))
    turned = kde(positions, 0, Projection="Custom", ProjectionNormal=[1, 2, 3])
    assert turned["Bandwidth"] == pytest.approx(sigma)


@pytest.mark.parametrize(
    "grid",
    [
        {"Projection": "Z"},
        {"Dimensions": [60, 50, 1]},
        {"Projection": "Z", "Bounds": UNIT_BOX},
        {"Projection": "Z", "Bounds": [0, 1, 0, 1, 0, 0]},
    ],
)
def test_flat_data_give_a_heat_map(grid):
    flat = POSITIONS * [1, 1, 0]
    found = kde(flat, 0, **grid)
    sigma = np.sqrt(flat[:, :2].var(0).mean()) * 200 ** (-1 / 6)
    assert (found["Bandwidth"], found.text) == (pytest.approx(sigma), "")
    assert_near(found.masses, brute(found, flat, np.ones(200), sigma, depth=np.ones(200)))


@pytest.mark.parametrize("sigma", [0.04, 0.08, 0.5])
@pytest.mark.parametrize(
    "settings",
    [{}, PERIODIC, {**PERIODIC, "Bounds": [0.1, 1.35] * 3, "DepthSampling": "Grid Points"}],
)
def test_a_projection_is_the_volumes_sum(sigma, settings):
    settings = {"Dimensions": [22, 24, 23], **settings}
    volume = kde(POSITIONS, sigma, **settings).masses
    for axis, name in enumerate("XYZ"):
        assert_near(
            kde(POSITIONS, sigma, Projection=name, **settings).masses,
            volume.sum(axis, keepdims=True),
        )
    line = kde(POSITIONS, sigma, **{**settings, "Dimensions": [24, 1, 1]})["GridMass"]
    assert line == pytest.approx(volume.sum(), rel=0.03 if "Bounds" in settings else 1e-3)


@pytest.mark.parametrize("period", [0, 1])
@pytest.mark.parametrize("depth", [(0.3, 0.34), (-0.2, 0.5), (0.5, 2.75)])
@pytest.mark.parametrize("sigma", [0.03, 0.6])
def test_a_slab_holds_the_mass_between_its_faces(sigma, depth, period):
    found = kde(
        POSITIONS,
        sigma,
        Projection="Z",
        Dimensions=[30] * 3,
        Bounds=[0, 1, 0, 1, *depth],
        Periodic=[0, 0, period],
    )
    z = POSITIONS[:, 2:] + np.arange(-9 * period, 9 * period + 1)
    shares = (ndtr((depth[1] - z) / sigma) - ndtr((depth[0] - z) / sigma)).sum(1)
    assert_near(found.masses, brute(found, POSITIONS, np.ones(200), sigma, depth=shares))


def test_a_slice_is_the_density_on_its_plane():
    found = kde(POSITIONS, 0.05, Dimensions=[30] * 3, Bounds=[0, 1, 0.4, 0.4, 0, 1])
    assert_near(
        found["Density"] * np.prod(found.data.GetSpacing()),
        brute(found, POSITIONS, np.ones(200), 0.05),
    )


def test_an_oblique_view_of_a_periodic_box_is_that_of_its_copies():
    view = {
        "Projection": "Custom",
        "ProjectionNormal": [1, 2, 3],
        "Bounds": [-0.3, 0.4] * 3,
        "Dimensions": [30] * 3,
    }
    copies = np.concatenate(
        [POSITIONS + shift for shift in itertools.product(range(-2, 2), repeat=3)]
    )
    assert_near(
        kde(POSITIONS, 0.05, **view, **PERIODIC)["Density"], kde(copies, 0.05, **view)["Density"]
    )


def test_arrays_are_averaged():
    found = kde(
        cloud(POSITIONS, m=MASSES, v=POSITIONS),
        0.08,
        MassArray="m",
        AveragedArrays=["v"],
        Dimensions=[20] * 3,
    )
    for axis in range(3):
        assert_near(
            found["v"][..., axis] * found.masses,
            brute(found, POSITIONS, MASSES * POSITIONS[:, axis], 0.08),
        )
    assert found["Density"].min() >= 0
    assert 0 <= found["v"].min() < found["v"].max() < 1


def test_a_bandwidth_that_the_grid_misses_gives_cic_and_a_warning():
    grid = {"Bounds": UNIT_BOX, "Dimensions": [11] * 3}
    found = kde(POSITIONS, 0.049, **grid)
    assert "CIC is used" in found.text
    assert np.array_equal(found["Density"], density(POSITIONS, Estimator="CIC", **grid)["Density"])
    assert kde(np.ones((3, 3)), 0)["GridMass"] == pytest.approx(3)
    assert not kde(POSITIONS[:0], 0, **grid)["Density"].any()


@pytest.mark.parametrize("sigma", [-1, np.nan, np.inf])
def test_a_bad_bandwidth_is_refused(sigma):
    assert_refused(run("ParticleDensity", POSITIONS, Estimator="KDE", Bandwidth=sigma), "Bandwidth")
