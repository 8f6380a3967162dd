"""Boxes with scaled axes, constraints and presets, and the table of rounds."""

import numpy as np
import pytest
from binding import rho
from paraview import simple
from sampling import deepest_gap, in_order, least_distance, probed_gap, widest_gap
from support import assert_refused, cloud, outputs, produce, run

LOW, HIGH = np.array([[300, 1e5, 0.1, 1, -4, 0], [400, 5e5, 0.5, 10, 4, 1e-6]])
RADII = {2: 0.03, 3: 0.09, 4: 0.2, 5: 0.3, 6: 0.45}


@pytest.mark.parametrize("dimension", [2, 3, 4, 6])
def test_scaled_axes_give_the_unit_cube_s_design(dimension):
    low, high = LOW[:dimension], HIGH[:dimension]
    size = {"number_of_points": 60, "exact_count": True}
    found = rho.poisson_disk(bounds=np.c_[low, high], scale_axes=True, **size)
    unit = rho.poisson_disk(dimension=dimension, **size)
    assert (found.points - low) / (high - low) == pytest.approx(unit.points, abs=1e-12)
    assert least_distance((found.points - low) / (high - low)) >= found.radius == unit.radius


@pytest.mark.parametrize("dimension", RADII)
def test_a_simplex_is_full_and_disk_free(dimension):
    """In the parameters' own units: their shares of their ranges sum to 1 at most."""
    low, sides, radius = LOW[:dimension], (HIGH - LOW)[:dimension], RADII[dimension]
    found = rho.poisson_disk(
        bounds=np.c_[low, low + sides],
        scale_axes=True,
        radius=radius,
        constraints=[[*1 / sides, 1 + sum(low / sides)]],
    )
    shares = (found.points - low) / sides
    assert shares.min() >= 0 and shares.sum(1).max() <= 1 + 1e-12
    assert least_distance(shares) >= radius
    simplex = np.eye(dimension + 1, dimension, -1)
    probes = np.random.default_rng(0).dirichlet([0.5] * (dimension + 1), 200_000) @ simplex
    assert probed_gap(shares, np.r_[probes, simplex]) <= radius * (1 + 1e-8)
    assert dimension > 3 or deepest_gap(simplex[None], shares, radius, 1e-8) <= 1e-8


@pytest.mark.parametrize(
    "rows",
    [
        [[1, -1, 1e-3], [-1, 1, 1e-3]],
        [[1, 0, 0.500001], [-1, 0, -0.5], [0, 1, 0.500001], [0, -1, -0.5]],
        [[1, 1, 5], [0, 0, 0]],
    ],
)
def test_a_count_is_met_in_a_strip_a_speck_and_the_whole_box(rows):
    points = rho.poisson_disk(constraints=rows, number_of_points=2000).points
    assert (
        abs(len(points) - 2000) < 45
        and (np.c_[points, -np.ones(len(points))] @ np.transpose(rows) <= 0).all()
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([1, 0, 0.3, -1, 0, -0.4], "contradict"),
        ([1, 1, 1, -1, -1, -1], "no thickness"),
        ([1, 1, -1], "no room"),
        ([0, 0, -1], "no room"),
        ([1, 1, 1, 1, np.nan, 1], "Row 2"),
        ([1, 1, 1, 1], "each row needs 3"),
    ],
)
def test_bad_constraints(rows, words):
    assert_refused(run("PoissonDiskSource", Constraints=rows), words)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("dimension", [2, 3, 4])
def test_presets_in_a_clump_on_a_lattice_and_outside(dimension, periodic):
    random, radius = np.random.default_rng(dimension), 1.5 * RADII[dimension]
    presets = np.r_[
        random.normal(0.02, 0.01, (3000, dimension)),
        np.indices([2] * dimension).reshape(dimension, -1).T * 2 * radius / dimension**0.5 + 0.4,
        random.uniform(-0.3, 1.3, (20, dimension)),
    ]
    found = rho.poisson_disk(
        dimension=dimension, radius=radius, periodic=periodic, preset_points=presets
    )
    assert found.preset_count == len(presets) and np.array_equal(
        found.points[: len(presets)], presets
    )
    points, period = (found.points % 1, 1) if periodic else (found.points, None)
    added = points[len(presets) :]
    assert least_distance(added, period) >= radius
    assert min(probed_gap(points[: len(presets)], x[None], period) for x in added[:300]) >= radius
    assert probed_gap(points, random.random((100_000, dimension)), period) <= radius
    if periodic and dimension == 2:
        assert widest_gap(points, np.ones(2), True, radius) <= radius * (1 + 1e-8)


def test_a_design_is_extended_in_paraview():
    first = run("PoissonDiskSource", Dimension=4, Radius=0.5)
    count = {"SizeBy": "Count", "NumberOfPoints": 150, "ExactCount": 1}
    more = run("PoissonDiskSource", Dimension=4, PresetPoints=produce(first.data), **count)
    assert len(more.points) == 150 and least_distance(more["Coordinates"]) >= more["Radius"]
    assert np.array_equal(more["Coordinates"][more["Preset"] == 1], first["Coordinates"])
    assert_refused(
        run("PoissonDiskSource", Dimension=4, PresetPoints=produce(cloud(np.eye(3)))), "Coordinates"
    )


@pytest.mark.parametrize("periodic", [0, 1])
def test_the_rounds_add_up(periodic):
    points, rounds = run("PoissonDiskSource", Radius=0.00999, Periodic=periodic, port=None)
    assert rounds["Accepted"].sum() == len(points.points) and rounds["Cells"][0] == 100**2
    assert (rounds["Darts"] >= rounds["Accepted"]).all() and rounds["Cells"][-1] < 50
    assert rounds["Darts"][4] / rounds["Cells"][4] == pytest.approx(0.9, rel=0.1)
    in_python = rho.poisson_disk(radius=0.00999, periodic=periodic)
    assert np.array_equal(in_python.rounds["darts"], rounds["Darts"])
    assert np.array_equal(in_order(in_python.points), in_order(points.points[:, :2]))


# The count and the sum of all coordinates that release 1.1 gives.
@pytest.mark.parametrize(
    ("dimension", "radius", "periodic", "count", "total"),
    [
        (2, 0.01, False, 7051, 7051.65286474),
        (3, 0.07, True, 2123, 3186.43097153),
        (4, 0.15, False, 2392, 4772.40956713),
        (5, 0.35, True, 196, 493.33571661),
        (5, 0.3, False, 980, 2444.63639038),
        (6, 0.6, False, 181, 544.02460261),
    ],
)
def test_seeds_give_the_points_of_1_1(dimension, radius, periodic, count, total):
    points = rho.poisson_disk(dimension=dimension, radius=radius, periodic=periodic, seed=7).points
    assert len(points) == count and points.sum() == pytest.approx(total, abs=1e-7)


def test_a_source_does_not_take_the_active_one_as_its_presets():
    simple.SetActiveSource(simple.Sphere())
    assert "Preset" not in run("PoissonDiskSource")


def test_a_periodogram_says_that_it_drops_axes():
    design = simple.PoissonDiskSource(Dimension=4, Radius=0.3)
    assert "only the first three" in outputs(simple.Periodogram(Input=design))[0].text
