"""Particles that break other programs."""

import re

import numpy as np
import pytest
from brute_density import brute_masses
from meshes import soup
from project import relative_l1
from samples import (
    BOTH_TESSELLATORS,
    PERIODIC,
    PLAIN,
    TURN,
    UNIT_BOX,
    clumpy,
    cubic_lattice,
    name_of,
)
from support import assert_refused, blocks, cloud, density, partitions, run
from vtkmodules.vtkCommonCore import vtkSOADataArrayTemplate
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData

every_estimator = pytest.mark.parametrize("settings", BOTH_TESSELLATORS, ids=name_of)
POSITIONS = clumpy(150)
GRID = {"Dimensions": [11, 12, 13], "Bounds": UNIT_BOX}
RING = {"Dimensions": [16] * 3, **PERIODIC}
RANDOM = np.random.default_rng(5).random((400, 3))
DIRECTIONS = (RANDOM - 0.5) / np.linalg.norm(RANDOM - 0.5, axis=1, keepdims=True)
DEGENERATE = {
    "coplanar": RANDOM[:, :2] @ [[0.5, 0.1, 0.3], [0.2, 0.6, 0.4]],
    "coplanar floats": (RANDOM[:, :2] @ [[0.5, 0.1, 0.3], [0.2, 0.6, 0.4]]).astype("f4"),
    "collinear": RANDOM[:, :1] * [0.9, 0.5, 0.7],
    "cospherical": 0.5 + 0.4 * DIRECTIONS,
    "cospherical with centre": 0.5 + 0.4 * np.r_[DIRECTIONS, [[0, 0, 0]]],
    "lattice": cubic_lattice(6) / 5,
    **{f"{count} particles": RANDOM[:count] for count in (1, 2, 3, 4, 20)},
}


def assert_conserved(result, mass):
    assert result.masses.sum() == pytest.approx(mass, rel=1e-12)
    assert result["GridMass"] == pytest.approx(mass, rel=1e-12)


@pytest.mark.parametrize("kernel", ["Gaussian", "Cubic Spline", "Wendland C2"])
@pytest.mark.parametrize("projection", ["None", "Z"])
def test_one_particle_at_a_corner_of_a_voxel(kernel, projection):
    for spacings in [0.01, 0.5, 0.87, 1, 1.01, 2, 4]:
        for at in [0.5, 0.55]:
            particle = cloud(np.full(3, at), H=[spacings / 10])
            assert_conserved(
                density(
                    particle,
                    Estimator="SPH",
                    Kernel=kernel,
                    SmoothingLengthArray="H",
                    Projection=projection,
                    Dimensions=[11] * 3,
                    Bounds=UNIT_BOX,
                ),
                1,
            )


@every_estimator
def test_periodic_particles_wrap_and_a_shift_rolls_the_grid(settings):
    positions = np.r_[POSITIONS, np.c_[[0, 1, -1e-9, 1 - 0.3 / 16, 1.5], RANDOM[:5, 1:]]]
    found = density(positions, **RING, **settings)
    assert_conserved(found, len(positions))
    assert relative_l1(found.masses, brute_masses(positions, **RING, **settings)) < 1e-7
    shifted = density(positions + np.array([3, -5, 21]) / 16, **RING, **settings)
    assert relative_l1(shifted.masses, np.roll(found.masses, (3, -5, 21), (0, 1, 2))) < 1e-9


@every_estimator
def test_periodic_crops_and_slabs(settings):
    whole = density(POSITIONS, **RING, **settings).masses
    crop = density(
        POSITIONS,
        **PERIODIC,
        Dimensions=[9, 7, 40],
        Bounds=np.array([12, 20, -3, 3, -8, 31]) / 16,
        **settings,
    )
    assert (
        relative_l1(crop.masses, whole[np.ix_(np.r_[12:21] % 16, np.r_[-3:4], np.r_[-8:32] % 16)])
        < 1e-9
    )
    slabs = [
        density(
            POSITIONS,
            **PERIODIC,
            Dimensions=[16, 16, 8],
            Projection="Z",
            DepthSampling="Grid Points",
            Bounds=np.array([0, 15, 0, 15, low, low + 7]) / 16,
            **settings,
        ).masses
        for low in (0, 8)
    ]
    assert relative_l1(sum(slabs), whole.sum(2, keepdims=True)) < 1e-9


@every_estimator
def test_a_few_periodic_particles_meet_their_own_images(settings):
    for count in range(1, 6):
        for projection in ["None", "Y"]:
            assert_conserved(
                density(RANDOM[:count], Projection=projection, **RING, **settings), count
            )


@pytest.mark.parametrize(
    ("settings", "side"),
    [(BOTH_TESSELLATORS[0], 20), (BOTH_TESSELLATORS[-1], 20), ({"Estimator": "CIC"}, 10)],
)
def test_a_float_lattice_gives_a_flat_field(settings, side):
    for offset in (0, 0.05):
        found = density(
            (cubic_lattice(10) * 0.1 + offset).astype("f4"),
            Dimensions=[side] * 3,
            **PERIODIC,
            **settings,
        )
        assert found["Density"] == pytest.approx(1000, rel=1e-5)


@every_estimator
def test_close_pairs_and_many_at_one_position(settings):
    pairs = np.r_[
        POSITIONS,
        POSITIONS[:10],
        np.nextafter(POSITIONS[10:20], 2),
        POSITIONS[20:30] + 1e-5 * DIRECTIONS[:10],
    ]
    assert_conserved(density(pairs, **GRID, **settings), len(pairs))
    coincident = np.r_[POSITIONS, np.tile([0.41, 0.52, 0.63], (100000, 1))]
    assert_conserved(density(coincident, **GRID, **settings), len(coincident))
    assert_conserved(density(coincident[150:], **RING, **settings), 100000)


@every_estimator
def test_a_tiny_clump_and_a_stray_particle(settings):
    clumped = np.r_[POSITIONS, 0.43 + 1e-6 * RANDOM[:60]]
    assert (
        relative_l1(
            density(clumped, **GRID, **settings).masses, brute_masses(clumped, **GRID, **settings)
        )
        < 1e-7
    )
    large = np.r_[POSITIONS, 0.43 + 1e-6 * clumpy(50000), [[1e7, -2e6, 3e6]]]
    assert_conserved(density(large, Dimensions=[20] * 3, **settings), len(large))
    inner = {"Dimensions": [9] * 3, "Bounds": [0.4, 0.6] * 3, **settings}
    dense = clumpy(8000)
    assert (
        relative_l1(
            density(np.r_[dense, large[-1:]], **inner).masses, density(dense, **inner).masses
        )
        < 1e-9
    )
    assert 7000 < density(np.r_[dense, large[-1:]], **GRID, **settings)["GridMass"] <= 8000 + 1e-8


@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_particles_keep_their_mass(name):
    positions = DEGENERATE[name]
    for grid in [GRID, {"Dimensions": [11, 12, 13]}, RING]:
        results = [density(positions, **grid, **settings) for settings in BOTH_TESSELLATORS]
        for result in results:
            assert_conserved(result, len(positions))
        assert relative_l1(results[-1].masses, results[0].masses) < 1e-9
    settings = {"Estimator": "TESS", "OuterCells": "Clip To Box", **GRID}
    assert (
        relative_l1(
            density(positions, **settings).masses, brute_masses(positions * np.ones(3), **settings)
        )
        < 1e-9
    )


@every_estimator
def test_particles_at_one_depth(settings):
    sheet = np.c_[cubic_lattice(40)[::40, :2] + RANDOM[:1, :2], np.full(1600, 7.0)]
    image = density(sheet, Dimensions=[79, 79, 30], Projection="Z", **settings)
    assert not image.text
    assert_conserved(image, 1600)
    assert image["Density"][10:70, 10:70].mean() == pytest.approx(1, rel=0.02)
    volume = density(sheet, Dimensions=[20, 20, 5], **settings)
    assert "flat along z" in volume.text
    assert_conserved(volume, 1600)
    assert volume.data.GetOrigin()[2] + 2 * volume.data.GetSpacing()[2] == pytest.approx(7)


@every_estimator
def test_moving_and_scaling_keep_the_field(settings):
    positions = np.round(POSITIONS * 2**20) / 2**20 + 2**-22
    grid = {"Dimensions": [9, 17, 9], **settings}
    expected = density(positions, Bounds=UNIT_BOX, **grid).masses
    for scale, offset, mass in [(1, -5, 1), (1, 1e9, 1), (1e-10, 0, 1), (1e25, 0, 1e43)]:
        found = density(
            positions * scale + offset,
            Bounds=[offset, offset + scale] * 3,
            ParticleMass=mass,
            **grid,
        )
        assert relative_l1(found.masses, mass * expected) < 1e-9


@every_estimator
def test_a_heavy_particle_does_not_swallow_light_ones(settings):
    particles = cloud(
        (0.5 + 1e-3 * clumpy(1001)).astype("f4"), Mass=np.r_[2**24, np.ones(1000)].astype("f4")
    )
    assert density(particles, MassArray="Mass", **GRID, **settings).masses.sum() == pytest.approx(
        2**24 + 1000, abs=1e-6
    )


@every_estimator
def test_masses_of_any_sign_type_and_layout(settings):
    masses = np.arange(150) % 5 - 1
    expected = brute_masses(POSITIONS, masses, **GRID, **settings)
    particles = cloud(POSITIONS, Mass=masses.astype("i2"))
    by_component = vtkSOADataArrayTemplate["float64"]()
    by_component.DeepCopy(particles.GetPoints().GetData())
    particles.GetPoints().SetData(by_component)
    assert (
        relative_l1(density(particles, MassArray="Mass", **GRID, **settings).masses, expected)
        < 1e-7
    )


@pytest.mark.parametrize("settings", PLAIN, ids=name_of)
def test_unusable_particles_are_skipped_with_one_warning(settings):
    positions = np.r_[[[np.nan, 0, 0], [0, np.inf, 0]], RANDOM[:2], POSITIONS]
    particles = cloud(positions, Mass=np.r_[1, 1, np.nan, -np.inf, np.ones(150)])
    found = density(particles, MassArray="Mass", Dimensions=[9] * 3, **settings)
    assert found["SkippedParticles"] == 4
    assert found.text.count("Skipped 4 particles") == 1
    assert (
        relative_l1(found["Density"], density(POSITIONS, Dimensions=[9] * 3, **settings)["Density"])
        < 1e-13
    )


def test_negative_smoothing_lengths_are_skipped():
    found = density(
        cloud(RANDOM[:4], H=[0.2, -0.2, np.nan, 0]),
        Estimator="SPH",
        SmoothingLengthArray="H",
        **GRID,
    )
    assert found["SkippedParticles"] == 2
    assert_conserved(found, 2)


@pytest.mark.parametrize("settings", PLAIN, ids=name_of)
def test_ghosts_and_empty_blocks(settings):
    flags = np.r_[np.zeros(100), np.ones(10), np.full(10, 2)].astype("u1")
    parts = blocks(
        vtkPolyData(),
        cloud(POSITIONS[100:]),
        None,
        blocks(cloud(POSITIONS[:120], vtkGhostType=flags)),
    )
    found = density(parts, **GRID, **settings)
    assert (found["InputMass"], found["SkippedParticles"]) == (150, 0)
    assert relative_l1(found["Density"], density(POSITIONS, **GRID, **settings)["Density"]) < 1e-13


def test_an_image_gives_its_points():
    image = vtkImageData()
    image.SetDimensions(4, 5, 6)
    assert density(image, Estimator="CIC", Dimensions=[4, 5, 6])["Density"] == pytest.approx(1)


@pytest.mark.parametrize("settings", PLAIN, ids=name_of)
def test_no_particles(settings):
    zeros = density(vtkPolyData(), **GRID, **settings)
    assert zeros["Density"].shape == (11, 12, 13)
    assert not zeros["Density"].any()
    assert "Density" not in density(vtkPolyData(), **settings)


@pytest.mark.parametrize("settings", PLAIN, ids=name_of)
def test_a_tilted_plane_in_floats_is_flat_as_in_doubles(settings):
    sheet = np.c_[RANDOM[:, :2], np.zeros(400)] @ TURN + 0.3
    view = {"Projection": "Custom", "ProjectionNormal": TURN[2], "Dimensions": [40] * 3, **settings}
    expected = density(sheet, **view)
    for floats in [sheet.astype("f4"), blocks(*map(cloud, np.split(sheet.astype("f4"), 2)))]:
        found = density(floats, **view)
        assert not found.text
        assert_conserved(found, 400)
        assert relative_l1(found["Density"], expected["Density"]) < 0.01


def test_tess_of_a_plane_between_the_grids_says_what_it_becomes():
    sheet = RANDOM * [1, 1, 0] + [0, 0, 0.51]
    assert "TESS becomes CIC" in density(sheet, **GRID).text
    assert not density(sheet - [0, 0, 0.01], **GRID).text


@pytest.mark.parametrize("settings", PLAIN, ids=name_of)
def test_uneven_spacings_name_dimensions_with_cubic_voxels(settings):
    rod = POSITIONS * [1, 1, 27]
    named = re.search(r"(\d+) x (\d+) x (\d+)", density(rod, Dimensions=[31] * 3, **settings).text)
    assert bool(named) == (settings["Estimator"] not in ("NGP", "CIC", "TSC", "PCS"))
    if named:
        even = density(rod, Dimensions=list(map(int, named.groups())), **settings)
        assert not even.text
        assert max(even.data.GetSpacing()) < 1.1 * min(even.data.GetSpacing())


def test_an_empty_grid_says_where_the_particles_are():
    corners = np.array([[11, 22, 33], [14, 25, 36]])
    assert (
        "11 to 14, 22 to 25 and 33 to 36"
        in density(corners, Projection="X", Estimator="CIC", **GRID).text
    )
    view = {"ProjectionNormal": [1, 0, 0], "ProjectionUp": [0, 0, 1], "ProjectionCenter": [1, 2, 3]}
    found = density(corners, Projection="Custom", Estimator="CIC", **view, **GRID)
    assert "20 to 23, 30 to 33 and 10 to 13" in found.text
    assert "no effect" in density(corners, Projection="Custom", Estimator="CIC", **view).text


@pytest.mark.parametrize("proxy", ["ParticleDensity", "VoronoiCells"])
def test_a_periodic_box_that_was_left_alone_names_the_bounds(proxy):
    wide = np.r_[32 * POSITIONS - 16, [[-16, -17, -18], [16, 17, 18]]]
    text = run(proxy, wide, Periodic=[1, 1, 1]).text
    assert "PeriodicBox" in text
    assert "-16 to 16, -17 to 17 and -18 to 18" in text
    assert not run(proxy, wide, Periodic=[1, 1, 1], PeriodicBox=[0, 2] * 3).text
    assert not run(proxy, POSITIONS + 0.05, Periodic=[1, 1, 1]).text


@pytest.mark.parametrize("proxy", ["ParticleDensity", "VoronoiCells", "PowerSpectrum"])
def test_an_ignored_mass_array_is_named(proxy):
    small = {
        "ParticleDensity": {"Dimensions": [4] * 3},
        "PowerSpectrum": {"NumberOfShells": 2},
    }.get(proxy, {})
    for name in ["m", "Masses", "particle_mass", "mass [Msun]"]:
        assert f"'{name}'" in run(proxy, cloud(POSITIONS, **{name: np.ones(150)}), **small).text
    particles = cloud(POSITIONS, Mass=np.ones(150))
    choices = [{"MassArray": "Mass"}, {"UseInputSettings": 0}, {"ParticleMass": 2}]
    for chosen in choices[: 2 if proxy == "PowerSpectrum" else 3]:
        assert not run(proxy, particles, **small, **chosen).text
    assert not run(proxy, cloud(POSITIONS, Massive=np.ones(150)), **small).text


def test_partitions_share_the_points_of_a_mesh_but_not_particles():
    halves = [vtkImageData(), vtkImageData()]
    halves[0].SetExtent(0, 3, 0, 4, 0, 2)
    halves[1].SetExtent(0, 3, 0, 4, 2, 5)
    loose = [soup(RANDOM[:30])] * 2
    for data, mass in [
        (partitions(*halves), 120),
        (blocks(*halves), 140),
        (partitions(cloud(POSITIONS), cloud(POSITIONS)), 300),
        (partitions(*loose), 60),
    ]:
        assert density(data, Estimator="CIC", Dimensions=[4] * 3)["InputMass"] == mass


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"MassArray": "Absent"}, ["MassArray", "Absent", "missing"]),
        ({"MassArray": "Partial"}, ["MassArray", "Partial", "missing in a block"]),
        ({"MassArray": "Vector"}, ["MassArray", "3 components"]),
        ({"AveragedArrays": ["Absent"]}, ["AveragedArrays", "Absent"]),
        ({"UseInputBounds": 0, "Bounds": [0, 1, 2, 1, 0, 1]}, ["Bounds", "minimum"]),
        ({"UseInputBounds": 0, "Bounds": [0, 1, 1, 1, 0, 0]}, ["Bounds", "minimum"]),
        ({"Periodic": [1, 0, 0], "PeriodicBox": [1, 0, 0, 1, 0, 1]}, ["PeriodicBox"]),
        ({"Projection": "Custom", "ProjectionNormal": [0, 0, 0]}, ["ProjectionNormal"]),
        ({"Projection": "Custom", "ProjectionUp": [0, 0, -2]}, ["ProjectionUp"]),
        ({"Projection": "Custom", "ProjectionCenter": [0, np.nan, 0]}, ["ProjectionCenter"]),
        ({"Dimensions": [100000] * 3}, ["Dimensions", "GB"]),
        ({"Dimensions": [0, 4, 4]}, ["Dimensions"]),
        ({"Estimator": "SPH", "Neighbors": 0}, ["Neighbors"]),
        (
            {"ParticleMass": 1e43, "OutputPrecision": "Float", "Dimensions": [4] * 3},
            ["OutputPrecision"],
        ),
    ],
)
def test_refusals(settings, words):
    parts = blocks(
        cloud(POSITIONS, Partial=POSITIONS[:, 0], Vector=POSITIONS), cloud(RANDOM, Vector=RANDOM)
    )
    assert_refused(run("ParticleDensity", parts, **settings), *words)
