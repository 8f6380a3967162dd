"""PoissonDiskSource is disk-free, maximal and without bias."""

import numpy as np
import pytest
from instruction_sets import INSTRUCTION_SETS, use_instruction_set
from sampling import (
    PACKING,
    in_order,
    least_distance,
    packing_of,
    probed_gap,
    sample_box,
    thrown_darts,
    widest_gap,
)
from scipy.spatial import cKDTree
from scipy.stats import chisquare
from support import assert_refused, run


@pytest.mark.parametrize("periodic", [0, 1])
@pytest.mark.parametrize(
    ("low", "high", "radius"),
    [
        ([0, 0], [1, 1], 0.008),
        ([-5, -5], [5, 5], 2),
        ([0, 0], [10, 1], 0.13),
        ([3, -1], [4.37, 0.59], 0.1),
        ([0, 0], [0.03, 40], 0.1),
        ([1e6, -1e6], [1e6 + 1, 1 - 1e6], 0.05),
        ([0, 0, 0], [1, 1, 1], 0.07),
        ([-5, -5, -5], [5, 5, 5], 2),
        ([0, 0, 0], [2.31, 0.04, 1.17], 0.1),
    ],
)
def test_no_two_points_are_close_and_no_gap_is_left(low, high, radius, periodic):
    size = np.subtract(high, low) * 1.0
    for seed in range(3):
        points = sample_box(low, high, Radius=radius, Periodic=periodic, Seed=seed) - low
        assert ((points >= 0) & (points <= size)).all()
        assert least_distance(points, size if periodic else None) >= radius
        assert widest_gap(points, size, periodic, radius) <= radius * (1 + 1e-7)


@pytest.mark.parametrize("periodic", [0, 1])
@pytest.mark.parametrize(("dimension", "radius"), [(4, 0.17), (5, 0.4), (6, 0.66)])
def test_higher_dimensions(dimension, radius, periodic):
    size = np.linspace(0.9, 1.2, dimension)
    points = sample_box(-size, 0 * size, Radius=radius, Periodic=periodic) + size
    period = size if periodic else None
    probes = np.random.default_rng(0).random((200000, dimension)) * 1.2 - 0.1
    assert least_distance(points, period) >= radius
    assert probed_gap(points, probes.clip(0, 1 - 1e-12) * size, period) <= radius


@pytest.mark.parametrize(
    ("dimension", "radius", "error"), [(2, 0.001, 0.0015), (3, 0.0155, 0.003), (4, 0.08, 0.005)]
)
def test_the_packing_is_that_of_random_sequential_addition(dimension, radius, error):
    points = sample_box([0] * dimension, [1] * dimension, Radius=radius, Periodic=1)
    assert packing_of(len(points), radius, dimension) == pytest.approx(
        PACKING[dimension], rel=error
    )
    # Neither the buckets, nor their cells, nor the threads' shares leave a trace.
    for period in (1, 1 / int(1 / radius)):
        for axis in range(dimension):
            assert (
                chisquare(np.histogram(points[:, axis] / period % 1, 16, (0, 1))[0]).pvalue > 1e-4
            )


def test_the_pair_correlation_is_that_of_plain_dart_throwing():
    def pairs(samples):
        trees = [cKDTree(points, boxsize=1) for points in samples]
        return np.array(
            [np.diff(tree.count_neighbors(tree, 0.02 * edges)) / tree.n for tree in trees]
        )

    edges = np.r_[1.02, np.linspace(1.1, 3, 12)]
    plain = pairs(thrown_darts(0.02, 2e6, seed) for seed in range(4))
    found = pairs(
        sample_box([0, 0], [1, 1], Radius=0.02, Periodic=1, Seed=seed) for seed in range(60)
    )
    # Two million darts leave 1% of the points still to come.
    allowed = 3.5 * found.std(0) * np.sqrt(1 / 4 + 1 / 60) + 0.015 * found.mean(0)
    assert (abs(found.mean(0) - plain.mean(0)) < allowed).all()


@pytest.mark.parametrize("periodic", [0, 1])
@pytest.mark.parametrize("dimension", [2, 3, 6])
def test_a_radius_larger_than_the_box_gives_one_point(dimension, periodic):
    assert len(sample_box([0] * dimension, [1] * dimension, Radius=2.5, Periodic=periodic)) == 1


@pytest.mark.parametrize(("dimension", "radius"), [(2, 0.004), (3, 0.04), (4, 0.15)])
@pytest.mark.parametrize("isa", INSTRUCTION_SETS)
def test_a_seed_gives_the_same_points_on_any_threads_and_instruction_set(
    dimension, radius, isa, monkeypatch
):
    box = ([0] * dimension, [1] * dimension)
    expected = in_order(sample_box(*box, Radius=radius, Periodic=1))
    use_instruction_set(isa, monkeypatch)
    for threads in (1, 3):
        assert np.array_equal(
            in_order(sample_box(*box, Radius=radius, Periodic=1, NumberOfThreads=threads)), expected
        )
    assert not np.isin(sample_box(*box, Radius=radius, Periodic=1, Seed=1), expected).any()


@pytest.mark.parametrize("periodic", [0, 1])
@pytest.mark.parametrize("dimension", [2, 3, 4])
def test_a_count_is_met_closely(dimension, periodic):
    made = run(
        "PoissonDiskSource",
        Dimension=dimension,
        Periodic=periodic,
        SizeBy="Count",
        NumberOfPoints=3000,
        Bounds=[0, 3, 0, 1, 5, 7],
    )
    assert made.data.GetNumberOfVerts() == pytest.approx(3000, rel=0.06)
    assert made.points.dtype == float
    assert least_distance(made.get("Coordinates", made.points)) == pytest.approx(
        made["Radius"], rel=1e-3
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"Radius": 0}, ["Radius", "positive"]),
        ({"Radius": float("nan")}, ["Radius", "nan"]),
        ({"Dimension": 6, "Radius": 0.001}, ["e+18 points", "GB"]),
        ({"Dimension": 7}, ["Dimension"]),
        ({"SizeBy": "Count", "NumberOfPoints": 0}, ["NumberOfPoints"]),
        ({"Dimension": 4, "ExtraBounds": [1, 1, 0, 1, 0, 1]}, ["ExtraBounds"]),
    ],
)
def test_refusals(settings, words):
    assert_refused(run("PoissonDiskSource", **settings), *words)
