"""What TESS and zooms keep for a further view changes no value."""

import numpy as np
import pytest
from binding import rho
from samples import clumpy, cubic_lattice
from test_prepared import assert_same

pytestmark = pytest.mark.filterwarnings("ignore:Skipped", "ignore:The grid")
PERIODIC = {"periodic_box": [0, 1] * 3}
TURNS = [
    {"projection_normal": [3, 1, 2], "dimensions": 90},
    {"projection": "y", "dimensions": 300},
    {"dimensions": 50},
    {"projection_normal": [1, -2, 0.3], "dimensions": [70, 70, 1]},
    {"bounds": [0, 1, 0.2, 0.9, 0.3, 0.8], "projection": "z", "dimensions": 80},
]
CLOUDS = {
    "clumps": clumpy(6000),
    "lattice": (cubic_lattice(13) + 0.5) / 13,
    "twins": np.r_[clumpy(3000), clumpy(3000)[::7], np.full((50, 3), 0.4)],
}


@pytest.mark.parametrize("cloud", CLOUDS)
@pytest.mark.parametrize(
    "options",
    [{}, {"outer_cells": "discard"}, {"outer_cells": "clip to box"}, PERIODIC],
    ids=["hull", "discard", "box", "periodic"],
)
def test_kept_cells_serve_every_side_and_grid(cloud, options):
    positions = CLOUDS[cloud]
    kept = rho.prepare(positions)
    routes = [assert_same(kept, positions, **options, **view) for view in TURNS]
    assert ["kept neighbours" in route for route in routes] == [False] + [True] * 4


@pytest.mark.parametrize(("scale", "shift"), [(1e-40, 0), (1e40, 0), (1, 1e6)])
def test_kept_cells_at_any_scale(scale, shift):
    positions = clumpy(2000) * scale + shift
    kept = rho.prepare(positions)
    for axis in "xyz":
        assert_same(kept, positions, projection=axis, dimensions=70)


def test_cells_take_about_100_bytes_and_no_more_with_each_view():
    positions = np.random.default_rng(0).random((30_000, 3))
    kept, sizes = rho.prepare(positions, **PERIODIC), []
    for axis in "xyzx":
        rho.density(kept, projection=axis, dimensions=128)
        sizes.append(kept.kept_bytes / len(positions))
    assert 120 < min(sizes) <= max(sizes) < 160  # with the tree


@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_any_sequence_of_zooms(seed, check):
    random = np.random.default_rng(seed)
    positions = np.array(clumpy(60_000, seed), "f4" if seed % 2 else "f8", order="CF"[seed // 2])
    masses, lengths = np.ones(60_000), np.full(60_000, 0.02)
    keywords = {"mass": masses, **(PERIODIC if seed % 3 else {})}
    kept, routes = rho.prepare(positions, **keywords, check=check), ""
    low, view = random.random(3) * 0.9, {}
    for _ in range(12):
        i = random.integers(60_000)
        if check and random.random() < 0.4:  # A far particle comes into the window.
            positions[i], masses[i] = low + 0.05, random.choice([1, 50, np.nan])
        if random.random() < 0.5:
            low = random.random(3) * 0.9
        if random.random() < 0.2:
            view = random.choice([{}, {"projection": "x"}])
        lengths[i] = 0.5  # This array is a call's own, so no promise covers it.
        options = random.choice(
            [
                *[{}, {"estimator": "sph"}] * 2,
                {"estimator": "acic"},
                {"estimator": "sph", "smoothing_length_array": lengths},
                {"mass": masses * random.random()},
            ]
        )
        window = {"bounds": np.c_[low, low + 0.1].ravel(), "dimensions": 12, **view}
        routes += assert_same(kept, positions, keywords, **options, **window)
        total = rho.density(kept, **options, **window).input_mass
        assert total == pytest.approx(np.nansum(options.get("mass", masses)))
    assert "zoom" in routes


def test_a_promise_spares_the_pass_over_far_particles():
    positions = np.random.default_rng(0).random((1_000_000, 3))
    window = {"bounds": [0.4, 0.5] * 3, "dimensions": 16, **PERIODIC}
    sets = [rho.prepare(positions, check=check) for check in (True, False)]
    before = [rho.density(kept, **window).values for kept in sets]
    assert 4 < sets[0].kept_bytes / len(positions) < 5
    positions[np.argmax(positions.min(1))] = 0.45
    after = [rho.density(kept, **window).values for kept in sets]
    assert after[0] != pytest.approx(before[0])
    assert after[1] == pytest.approx(before[1], rel=1e-12)
