"""Zooms, slabs, slices and oblique views."""

import itertools

import numpy as np
import pytest
from brute_density import KERNELS, BruteForce
from project import relative_l1
from samples import PERIODIC, PLAIN, TURN, UNIT_BOX, VARIANTS, clumpy, name_of
from scipy.integrate import quad
from scipy.spatial import cKDTree
from support import cloud, density, read_points, run

every_estimator = pytest.mark.parametrize("settings", PLAIN, ids=name_of)
on_the_real_box = pytest.mark.parametrize("estimator", ["TESS", "SPH", "ACIC", "TSC"])
POSITIONS = clumpy(400)
REAL_BOX = {"Periodic": [1, 1, 1], "PeriodicBox": [-16, 16] * 3}
REAL_HALO = np.array([-2.17, -9.6, -4.64])


@pytest.fixture(scope="module")
def real():
    return read_points("abacus_z0.vtp").points


def copies_of(positions, periods):
    steps = [[-1, 0, 1] if period else [0] for period in periods]
    shifts = np.array(list(itertools.product(*steps))) * periods
    return (positions + shifts[:, None]).reshape(-1, 3)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("depth", [(-16, 16), (-0.01, 0.03), (0.02, 0.0201)])
def test_a_ball_gives_its_line_integral_between_the_faces(kernel, depth):
    shape, radius = KERNELS[kernel], 0.05
    mass = quad(lambda q: 4 * np.pi * radius**3 * q**2 * shape(q), 0, 1, points=[0.5])[0]
    across = np.linspace(-0.06, 0.06, 49)
    z = np.linspace(max(depth[0], -radius), min(depth[1], radius), 801)
    q = (
        np.sqrt(across[:, None, None] ** 2 + across[:, None] ** 2 + ((z[1:] + z[:-1]) / 2) ** 2)
        / radius
    )
    expected = np.where(q < 1, shape(q), 0).sum(2, keepdims=True) * (z[1] - z[0]) / mass
    # Two far particles keep the domain from cutting the ball.
    particles = cloud([[0, 0, 0], [9, 9, 9], [-9, -9, -9]], H=[radius, 0, 0])
    for samples in (1, 2, 500):
        found = density(
            particles,
            Estimator="SPH",
            Kernel=kernel,
            SmoothingLengthArray="H",
            Projection="Z",
            Dimensions=[49, 49, samples],
            Bounds=[-0.06, 0.06, -0.06, 0.06, *depth],
        )
        assert relative_l1(found["Density"], expected) < 2e-3


def test_tess_shares_each_cell_by_its_chords():
    positions = clumpy(80)[:40]
    found = density(
        positions,
        Projection="Z",
        Dimensions=[25, 25, 3],
        Bounds=[0, 0.96, 0, 0.96, 0.2, 0.45],
        **PERIODIC,
    )
    x, y, z = np.meshgrid(
        np.arange(25) + 0.0043, np.arange(25) + 0.0023, np.arange(2000) + 0.5, indexing="ij"
    )
    owners = cKDTree(positions, boxsize=1).query(np.stack([x / 25, y / 25, z / 2000], -1))[1]
    expected = (1 / np.bincount(owners.ravel()))[owners][..., 400:900].sum(2, keepdims=True)
    assert relative_l1(found.masses, expected) < 1e-3


@pytest.mark.parametrize("estimator", ["NGP", "CIC", "TSC", "PCS"])
@pytest.mark.parametrize("periodic", [0, 1])
def test_a_slab_of_any_thickness_holds_the_particles_between_its_faces(estimator, periodic):
    random, positions = np.random.default_rng(periodic), clumpy(20000)
    for axis, samples in itertools.product(range(3), (1, 2, 9, 700)):
        low = random.uniform(-0.2, 0.8)
        high = max(low, 0.01) + 10 ** random.uniform(-3, 0)
        bounds, dimensions = [0, 1 - periodic / 8] * 3, [8] * 3
        bounds[2 * axis : 2 * axis + 2], dimensions[axis] = [low, high], samples
        found = density(
            positions,
            Estimator=estimator,
            Projection="XYZ"[axis],
            Bounds=bounds,
            Dimensions=dimensions,
            Periodic=[periodic] * 3,
        )
        depths = copies_of(positions, np.eye(3)[axis] * periodic)[:, axis]
        assert found.masses.sum() == pytest.approx(
            ((depths > low) & (depths < high)).sum(), abs=0.5
        )


@every_estimator
def test_a_profile_holds_the_mass_of_its_slab(settings):
    found = density(
        clumpy(40000)[:20000],
        Dimensions=[20, 1, 1],
        Bounds=[0, 0.95, 0.1, 0.6, 0.3, 0.7],
        **PERIODIC,
        **settings,
    )
    assert found.masses.sum() == pytest.approx(20000 * 0.5 * 0.4, rel=0.04)


@every_estimator
def test_a_deep_box_keeps_its_mass_up_to_its_faces(settings):
    for offset, dimensions in [(0, [30, 30, 2]), (1e9, [30, 30, 1]), (0, [30, 1, 1])]:
        found = density(
            POSITIONS * [1, 9, 40] + offset, Projection="Z", Dimensions=dimensions, **settings
        )
        assert found.masses.sum() == pytest.approx(400, rel=1e-12)


@pytest.mark.parametrize("settings", PLAIN[:3], ids=name_of)
def test_a_zoom_through_a_deep_box_is_that_of_fine_depth_samples(settings):
    view = {"Projection": "Z", "Bounds": [0, 1, 0, 1, -16, 16], **settings}
    positions = POSITIONS[:200] - [0, 0, 0.5]
    expected = density(positions, Dimensions=[129, 129, 4097], DepthSampling="Grid Points", **view)
    for samples in (1, 2, 128):
        found = density(positions, Dimensions=[129, 129, samples], **view)
        assert relative_l1(found["Density"], expected["Density"]) < 0.03
    assert (
        "cubic voxels"
        in density(positions, Dimensions=[129, 129, 2], DepthSampling="Grid Points", **view).text
    )


@every_estimator
@pytest.mark.parametrize("periodic", [0, 1])
def test_a_slice_is_that_plane_of_a_volume(settings, periodic):
    given = {"Dimensions": [13] * 3, "Periodic": [periodic] * 3, **settings}
    positions = np.r_[POSITIONS, [[1e-9] * 3, [1 - 1e-9] * 3]]
    expected = (
        BruteForce(positions, Bounds=UNIT_BOX, **given).deposit(np.ones((402, 1)))[..., 0] * 12**3
    )
    for axis, projection in itertools.product(range(3), (False, True)):
        bounds = [0, 1] * 3
        bounds[2 * axis] = bounds[2 * axis + 1] = 5 / 12
        found = density(
            positions, Bounds=bounds, Projection="XYZ"[axis] if projection else "None", **given
        )
        assert relative_l1(found["Density"], expected.take([5], axis)) < 1e-7
        assert found.data.GetBounds() == pytest.approx(bounds)


def test_a_custom_frame_has_its_centre_and_its_up():
    centre, grid = np.array([0.3, 0.4, 0.5]), {"Dimensions": [12, 13, 14], "Estimator": "SPH"}
    view = {
        "ProjectionNormal": 3 * TURN[2],
        "ProjectionUp": TURN[1] + TURN[2],
        "ProjectionCenter": centre,
    }
    for depth in [(-0.2, 0.3), (0.1, 0.1)]:
        bounds = [-0.4, 0.4, -0.3, 0.5, *depth]
        found = density(POSITIONS, Projection="Custom", Bounds=bounds, **view, **grid)
        expected = density((POSITIONS - centre) @ TURN.T, Projection="Z", Bounds=bounds, **grid)
        assert relative_l1(found["Density"], expected["Density"]) < 1e-6
        assert found.frame == pytest.approx(TURN.T)
        assert found.data.GetOrigin() == pytest.approx(centre + bounds[::2] @ TURN)


@pytest.mark.parametrize("settings", [s for s in VARIANTS if "OuterCells" not in s], ids=name_of)
@pytest.mark.parametrize("seed", range(4))
def test_an_oblique_view_of_a_periodic_box_is_that_of_its_copies(settings, seed):
    random = np.random.default_rng(seed)
    periods = np.array([1, 1.2, 0.9]) * ([1, 0, 1] if seed == 3 else 1)
    positions = clumpy(1500, seed) * [1, 1.2, 0.9]
    heat = random.random(len(positions))
    view = {
        "Projection": "Custom",
        "ProjectionNormal": [0, 0, 1] if seed == 1 else random.normal(size=3),
        "ProjectionUp": random.normal(size=3),
        "ProjectionCenter": [0.95, 0.6 if seed == 3 else 0.05, 0.85],
        "Bounds": [-0.2, 0.15, -0.15, 0.2, -0.15, -0.15 if seed == 2 else 0.2],
        "Dimensions": [15, 17, 9],
        "AveragedArrays": ["Heat"],
        **settings,
    }
    found = density(
        cloud(positions, Heat=heat),
        Periodic=[int(period > 0) for period in periods],
        PeriodicBox=[0, 1, 0, 1.2, 0, 0.9],
        **view,
    )
    copies = copies_of(positions, periods)
    expected = density(cloud(copies, Heat=np.resize(heat, len(copies))), **view)
    assert relative_l1(found["Density"], expected["Density"]) < 1e-6
    assert (
        relative_l1(found["Heat"] * found["Density"], expected["Heat"] * expected["Density"]) < 1e-6
    )


@every_estimator
def test_an_oblique_view_covers_the_box_by_default(settings):
    found = density(
        clumpy(8000)[:4000],
        Projection="Custom",
        ProjectionNormal=[1, 1, 0],
        Dimensions=[12] * 3,
        **PERIODIC,
        **settings,
    )
    assert found["Density"].mean() == pytest.approx(4000 * np.sqrt(2), rel=0.03)


def test_the_exact_halo_has_slabs_and_slices_too():
    def exact(low, high, **settings):
        settings = {"Dimensions": [21] * 3, "Projection": "Z", **settings}
        return run(
            "NFWHalo",
            port=1,
            NumberOfParticles=0,
            Bounds=[-1.5, 1.5, -1.5, 1.5, low, high],
            **settings,
        )["Density"]

    assert (
        relative_l1(exact(-1.5, 0.1) + exact(0.1, 0.13) + exact(0.13, 1.5), exact(-1.5, 1.5)) < 1e-9
    )
    assert relative_l1(exact(0.3, 0.3), exact(-1.5, 1.5, Projection="None")[..., 12:13]) < 1e-9


@on_the_real_box
def test_a_real_zoom_does_not_depend_on_the_depth_dimension(real, estimator):
    window = np.c_[REAL_HALO - 0.5, REAL_HALO + 0.5][:2].ravel()
    view = {"Estimator": estimator, "Projection": "Z", "Bounds": [*window, -16, 16], **REAL_BOX}
    expected = density(real, Dimensions=[128, 128, 4096], DepthSampling="Grid Points", **view)
    for samples in (1, 4096):
        found = density(real, Dimensions=[128, 128, samples], **view)
        assert relative_l1(found["Density"], expected["Density"]) < 0.03


@on_the_real_box
def test_real_slabs_sum_to_the_whole_mass(real, estimator):
    faces = [-16, REAL_HALO[2], REAL_HALO[2] + 0.03, 2.7, 16]
    view = {"Estimator": estimator, "Projection": "Z", "Dimensions": [64, 64, 8], **REAL_BOX}
    masses = [
        density(real, Bounds=[-16, 15.5, -16, 15.5, *slab], **view).masses.sum()
        for slab in itertools.pairwise(faces)
    ]
    assert sum(masses) == pytest.approx(len(real), rel=0.005)


@on_the_real_box
def test_a_real_slice_is_that_plane_of_the_volume(real, estimator):
    grid = {"Estimator": estimator, "Dimensions": [64] * 3, **REAL_BOX}
    found = density(real, Bounds=[-16, 15.5, -9.5, -9.5, -16, 15.5], **grid)
    assert relative_l1(found["Density"], density(real, **grid)["Density"][:, 13:14]) < 1e-9


@on_the_real_box
def test_a_real_oblique_view_is_that_of_27_copies(real, estimator):
    centre = [14, -13, 15]
    view = {
        "Estimator": estimator,
        "Projection": "Custom",
        "ProjectionNormal": [1, 2, 3],
        "ProjectionCenter": centre,
        "Dimensions": [96] * 3,
        "Bounds": [-8, 8] * 3,
    }
    copies = copies_of(real, [32.0] * 3)
    near = copies[np.linalg.norm(copies - centre, axis=1) < 24]  # the rest only take time
    assert (
        relative_l1(density(real, **view, **REAL_BOX)["Density"], density(near, **view)["Density"])
        < 1e-6
    )
