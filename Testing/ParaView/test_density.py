"""ParticleDensity against brute force."""

from functools import cache

import numpy as np
import pytest
from brute_density import BruteForce, brute_masses
from instruction_sets import INSTRUCTION_SETS, use_instruction_set
from paraview import simple
from project import relative_l1
from samples import BOTH_TESSELLATORS, PERIODIC, PLAIN, VARIANTS, clumpy, name_of
from support import cloud, density, produce, read_points

POSITIONS = clumpy(240)
MASSES = np.random.default_rng(1).uniform(0.5, 2, len(POSITIONS))
VELOCITIES = np.random.default_rng(2).normal(size=POSITIONS.shape)
PARTICLES = cloud(POSITIONS, Mass=MASSES, Velocity=VELOCITIES, Heat=VELOCITIES[:, 0] ** 2)
SHAPE = {"Dimensions": [14, 11, 17], "Bounds": [-0.05, 1.03, -0.02, 1.1, -0.07, 1.01]}
GRIDS = {
    "open": SHAPE,
    "periodic": {"Dimensions": [12, 9, 15], **PERIODIC},
    "mixed": {**SHAPE, **PERIODIC, "Periodic": [1, 0, 1]},
    "zoomed": {"Dimensions": [9, 8, 7], "Bounds": [0.2, 0.6, 0.25, 0.8, 0.3, 0.75]},
}


@cache
def by_brute_force(variant, grid):
    amounts = MASSES[:, None] * np.c_[np.ones(len(MASSES)), VELOCITIES, VELOCITIES[:, 0] ** 2]
    return BruteForce(POSITIONS, **dict(variant), **GRIDS[grid]).deposit(amounts)


@pytest.mark.parametrize("isa", INSTRUCTION_SETS)
@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("settings", VARIANTS, ids=name_of)
def test_matches_brute_force_on_every_instruction_set(settings, grid, isa, monkeypatch):
    expected = by_brute_force(tuple(settings.items()), grid)
    settings = {**settings, **GRIDS[grid]}
    use_instruction_set(isa, monkeypatch)
    found = density(PARTICLES, MassArray="Mass", AveragedArrays=["Velocity", "Heat"], **settings)
    assert relative_l1(found.masses, expected[..., 0]) < 1e-7
    assert relative_l1(found["Velocity"] * found.masses[..., None], expected[..., 1:4]) < 1e-7
    assert relative_l1(found["Heat"] * found.masses, expected[..., 4]) < 1e-7
    assert not found["Heat"][found.masses == 0].any()
    assert found["GridMass"] == pytest.approx(found.masses.sum(), rel=1e-12)
    assert found["InputMass"] == pytest.approx(MASSES.sum(), rel=1e-14)
    if grid in ("open", "periodic") and settings.get("OuterCells") != "Discard":
        assert found["GridMass"] == pytest.approx(MASSES.sum(), rel=1e-12)
    depth = "Auto" if grid in ("open", "periodic") else "Grid Points"
    for axis, name in enumerate("XYZ"):
        image = density(
            PARTICLES, MassArray="Mass", Projection=name, DepthSampling=depth, **settings
        )
        limit = 1e-3 if "Kernel" in settings else 1e-7
        assert relative_l1(image.masses, expected[..., 0].sum(axis, keepdims=True)) < limit


@pytest.mark.parametrize("settings", [s for s in PLAIN if s["Estimator"] != "ACIC"], ids=name_of)
def test_input_bounds_match_brute_force(settings):
    found = density(POSITIONS, Dimensions=[13, 10, 16], **settings)
    assert found.data.GetOrigin() == pytest.approx(POSITIONS.min(0))
    assert (
        relative_l1(found.masses, brute_masses(POSITIONS, Dimensions=[13, 10, 16], **settings))
        < 1e-7
    )


@pytest.mark.parametrize("kernel", ["Gaussian", "Cubic Spline", "Wendland C2"])
def test_smoothing_lengths_and_wide_windows(kernel):
    radii = np.geomspace(0.005, 0.7, 24)
    settings = {"Estimator": "SPH", "Kernel": kernel, **SHAPE, "Dimensions": [150, 70, 60]}
    expected = brute_masses(POSITIONS[:24], radii=radii, **settings)
    particles = cloud(POSITIONS[:24], H=radii)
    assert (
        relative_l1(density(particles, SmoothingLengthArray="H", **settings).masses, expected)
        < 1e-7
    )
    image = density(particles, SmoothingLengthArray="H", Projection="Z", **settings)
    assert relative_l1(image.masses, expected.sum(2, keepdims=True)) < 1e-3
    assert image["GridMass"] == pytest.approx(24, rel=1e-12)


@pytest.mark.parametrize("settings", BOTH_TESSELLATORS, ids=name_of)
def test_threads_and_zooming_change_only_rounding(settings):
    positions = clumpy(20000, seed=3)
    whole = density(
        positions, Dimensions=[161, 101, 101], Bounds=[0, 1] * 3, NumberOfThreads=1, **settings
    )
    threaded = density(
        positions, Dimensions=[161, 101, 101], Bounds=[0, 1] * 3, NumberOfThreads=5, **settings
    )
    assert relative_l1(threaded["Density"], whole["Density"]) < 1e-13
    zoomed = density(
        positions, Dimensions=[41, 31, 21], Bounds=[0.25, 0.5, 0, 0.3, 0.3, 0.5], **settings
    )
    assert relative_l1(zoomed["Density"], whole["Density"][40:81, :31, 30:51]) < 1e-9


@pytest.mark.parametrize("settings", PLAIN, ids=name_of)
def test_custom_projection_is_a_projection_of_turned_particles(settings):
    grid = {"Dimensions": [20, 22, 18], "Bounds": [-2, 2] * 3, **settings}
    image = density(POSITIONS, Projection="Custom", ProjectionNormal=[1, 2, -2], **grid)
    frame = image.frame
    assert frame[:, 2] == pytest.approx(np.array([1, 2, -2]) / 3)
    assert frame.T @ frame == pytest.approx(np.eye(3))
    assert image.data.GetOrigin() == pytest.approx(frame @ [-2, -2, -2])
    assert (
        relative_l1(image["Density"], density(POSITIONS @ frame, Projection="Z", **grid)["Density"])
        < 1e-9
    )


@pytest.mark.parametrize("settings", PLAIN, ids=name_of)
def test_a_dimension_of_one_projects(settings):
    volume = density(POSITIONS, Dimensions=[12, 12, 12], **settings).masses
    for shape, axes in [([12, 1, 12], 1), ([1, 12, 1], (0, 2)), ([12, 1, 1], (1, 2))]:
        found = density(POSITIONS, Dimensions=shape, **settings)
        assert relative_l1(found.masses, volume.sum(axes, keepdims=True)) < 1e-9


def test_float_output_and_particle_mass():
    exact = density(POSITIONS, Dimensions=[9] * 3)
    found = density(
        PARTICLES,
        Dimensions=[9] * 3,
        OutputPrecision="Float",
        ParticleMass=3,
        AveragedArrays=["Heat"],
    )
    assert found["Density"].dtype == found["Heat"].dtype == np.float32
    assert relative_l1(found["Density"], 3 * exact["Density"]) < 1e-7
    assert found.data.GetPointData().GetScalars().GetName() == "Density"


@pytest.mark.parametrize("settings", PLAIN, ids=name_of)
def test_an_infinite_value_stays_in_its_window_and_nan_is_left_out(settings):
    heat, alone = np.ones(len(POSITIONS)), np.arange(len(POSITIONS)) == 7
    arrays = {"Hot": np.where(alone, np.inf, heat), "Gap": np.where(alone, np.nan, heat)}
    arrays |= {"Alone": alone * 1.0, "Others": 1.0 - alone}
    found = density(cloud(POSITIONS, **arrays), AveragedArrays=list(arrays), **SHAPE, **settings)
    assert (np.isfinite(found["Hot"]) != (found["Alone"] > 0)).all()
    assert found["Gap"] == pytest.approx(1.0 * (found["Others"] > 0)) and "NaN" in found.text


@pytest.mark.parametrize("settings", BOTH_TESSELLATORS, ids=name_of)
def test_real_particles_keep_their_mass(settings):
    zoom = read_points("tangos_zoom.vtp")
    found = density(
        zoom.data, MassArray="Mass", AveragedArrays=["Velocity"], Dimensions=[40] * 3, **settings
    )
    assert found.masses.sum() == pytest.approx(zoom["Mass"].sum(dtype=float), rel=1e-12)
    momentum = (found["Velocity"] * found.masses[..., None]).sum((0, 1, 2))
    assert momentum == pytest.approx(zoom["Mass"].astype(float) @ zoom["Velocity"], rel=1e-9)


def test_progress_rises():
    proxy = simple.ParticleDensity(Input=produce(clumpy(200000)), Dimensions=[200] * 3)
    algorithm, seen = proxy.GetClientSideObject(), []
    algorithm.AddObserver("ProgressEvent", lambda caller, _: seen.append(caller.GetProgress()))
    proxy.UpdatePipeline()
    assert seen == sorted(seen)
    assert len({value for value in seen if 0 < value < 1}) >= 3
