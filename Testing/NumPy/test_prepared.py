"""Prepared particles give the results of unprepared ones, and never a stale one."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from binding import rho
from project import relative_l1
from samples import clumpy, cubic_lattice
from snapshot_files import gadget, particles

pytestmark = pytest.mark.filterwarnings("ignore:Skipped", "ignore:.*at their own position")
SPH = {"estimator": "sph", "dimensions": 24}
VIEWS = [
    {},
    {"projection": "x"},
    {"projection_normal": [1, 2, 3]},
    {"bounds": [0.6, 0.75] * 3},
    {"bounds": [0, 1, 0, 1, 0.3, 0.4], "projection": "z"},
]


def assert_same(kept, source, keywords=None, **options):
    found = rho.density(kept, **options)
    expected = rho.density(source, **(keywords or {}) | options)
    assert relative_l1(found.values, expected.values) < 1e-9, options
    assert "kept" not in expected.route
    return found.route


def test_further_views_search_no_neighbours_and_build_no_tree():
    positions = clumpy(20_000)
    kept = rho.prepare(positions)
    assert kept.kept_bytes == 0
    routes = [assert_same(kept, positions, **SPH, **view) for view in VIEWS]
    assert ["kept neighbours" in route for route in routes] == [False] + [True] * 4
    assert "zoom" in routes[3]
    assert 40 < kept.kept_bytes / len(positions) < 80
    assert_same(kept, positions, dimensions=16)
    assert "kept tree" in assert_same(kept, positions, dimensions=70)


def test_a_lattice_has_the_same_ties_after_a_turned_view():
    positions = cubic_lattice(7)
    kept = rho.prepare(positions)
    for view in [{"projection_normal": [1, 2, 3]}, {}]:
        assert_same(kept, positions, estimator="sph", dimensions=13, **view)


@pytest.mark.parametrize("seed", range(8))
def test_any_sequence_of_calls_and_changes(seed):
    random = np.random.default_rng(seed)
    positions, masses = clumpy(500, seed), np.ones(500)
    labels, lengths = np.arange(500) // 300, np.where(np.arange(500) % 3, 0.1, 0)
    positions[:40] = positions[0]
    keywords = {"mass": masses, "species_array": labels}
    kept, routes = rho.prepare(positions, **keywords), ""
    changes = [
        lambda i: positions.__setitem__(i, random.random(3)),
        lambda i: positions.__setitem__([i, i - 1], positions[[i - 1, i]]),
        lambda i: masses.__setitem__(i, random.choice([np.nan, 5])),
        lambda i: labels.__setitem__(i, 1 - labels[i]),
    ]
    box = {}
    for _ in range(25):
        if random.random() < 0.3:
            random.choice(changes)(random.integers(500))
        if random.random() < 0.2:
            box = random.choice([{}, {"periodic_box": [0, 1] * 3}, {"periodic_box": [0, 2] * 3}])
        options = random.choice(
            [
                *[SPH] * 4,
                {**SPH, "neighbors": 8},
                {**SPH, "smoothing_length_array": lengths},
                {"estimator": "acic", "dimensions": 12},
                {"dimensions": 9},
                {"dimensions": 20},
            ]
        )
        routes += assert_same(kept, positions, keywords, **options, **random.choice(VIEWS), **box)
        function, options = random.choice(
            [
                (rho.local_density, box),
                (rho.voronoi_cells, box),
                (rho.voronoi_cells, {"radius_array": lengths / 9, **box}),
            ]
        )
        expected = function(positions, **keywords, **options).density
        assert function(kept, **options).density == pytest.approx(expected, rel=1e-9)
    assert "kept neighbours" in routes and "kept tree" in routes


def test_a_snapshot_keeps_what_it_declares_and_a_call_overrules_prepare(tmp_path):
    (tmp_path / "snap").write_bytes(gadget(particles((200, 300, 0, 0, 0, 0))))
    snapshot = rho.read(tmp_path / "snap")
    keywords = {"mass": 2, "smoothing_length_factor": 1.5, "periodic": "xy"}
    kept = rho.prepare(snapshot, **keywords)
    assert_same(kept, snapshot, keywords, **SPH)
    assert "kept" in assert_same(kept, snapshot, keywords, **SPH, smoothing_length_factor=0.7)
    assert "kept" in assert_same(kept, snapshot, keywords, **SPH, use_input_lengths=True)
    assert_same(kept, snapshot, {"periodic": "xy"}, mass_array="Mass", dimensions=12)
    assert_same(rho.prepare(snapshot, periodic=False), snapshot, periodic_box=[0, 9] * 3, **SPH)
    local = rho.local_density(rho.prepare(snapshot, kernel="wendland c2")).density
    assert local == pytest.approx(rho.local_density(snapshot, kernel="wendland c2").density)
    found, expected = (rho.power_spectrum([x, x]) for x in (rho.prepare(snapshot), snapshot))
    assert found.power == pytest.approx(expected.power, rel=1e-5)


def test_threads_and_copies_may_share_one():
    positions = clumpy(3000)
    kept = rho.prepare(positions, mass=3)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda x: assert_same(kept, positions, {"mass": 3}, **SPH, **x), VIEWS * 3))
    for twin in [copy.copy(kept), pickle.loads(pickle.dumps(kept)), rho.prepare(kept)]:
        assert twin.kept_bytes == 0
        assert_same(twin, positions, {"mass": 3}, **SPH)


def test_a_cancelled_call_leaves_it_sound():
    positions = clumpy(150_000)
    kept = rho.prepare(positions)

    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        rho.density(kept, **SPH, number_of_threads=1, progress=stop)
    assert_same(kept, positions, **SPH)


def test_bad_keywords_are_refused_at_once():
    with pytest.raises(rho.InputError, match="300 particles"):
        rho.prepare(clumpy(300), mass=[1, 2])
