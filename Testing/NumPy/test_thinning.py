"""Thinning beside the serial process, with arrival times from a generator written here."""

import numpy as np
import pytest
from binding import rho
from scipy.spatial import cKDTree


def arrivals(count, seed):
    """Philox 4x32 with seven rounds, of Salmon and others, on each point's number."""
    low = np.uint64(2**32 - 1)
    words = [np.arange(count, dtype="u8"), *np.zeros((3, count), "u8")]
    for step in range(7):
        keys = np.uint64((seed + step * 0x9E3779B9) % 2**32), np.uint64(step * 0xBB67AE85 % 2**32)
        first, second = words[0] * np.uint64(0xD2511F53), words[2] * np.uint64(0xCD9E8D57)
        words = [
            second >> 32 ^ words[1] ^ keys[0],
            second & low,
            first >> 32 ^ words[3] ^ keys[1],
            first & low,
        ]
    return words[0] << 20 | words[1] >> 12


def one_by_one(points, radii, rule="earlier", seed=0):
    radii, kept = np.broadcast_to(radii, len(points)), []
    for i in np.argsort(arrivals(len(points), seed)):
        reach = np.minimum(radii[kept], radii[i]) if rule == "smaller" else radii[kept]
        if (
            np.isfinite(points[i]).all()
            and (np.linalg.norm(points[kept] - points[i], axis=1) > reach).all()
        ):
            kept.append(i)
    return np.array(kept)


def cloud(kind, random):
    points = random.random((2500, 3))
    return {
        "uniform": points,
        "clumps": points**8,
        "flat floats": points[:, :2].astype("f4"),
        "far away": points * [1, 1, 0.01] + 5e6,
        "repeated": points[random.integers(0, 20, 2500) ** 2],
        "on a line": points[:, :1] * [1, 2, 3],
    }[kind]


@pytest.mark.parametrize("rule", [None, "earlier", "smaller"])
@pytest.mark.parametrize(
    "kind", ["uniform", "clumps", "flat floats", "far away", "repeated", "on a line"]
)
def test_the_points_are_those_of_the_serial_process(kind, rule):
    seed = len(kind)
    random = np.random.default_rng(seed)
    points = cloud(kind, random)
    radii = 0.3 * random.random(len(points)) ** 3 + 1e-3 if rule else 0.07
    size = {"radius_array": radii, "conflict_rule": rule} if rule else {"radius": radii}
    expected = np.sort(one_by_one(points.astype(float), radii, rule, seed))
    for threads in (1, 3):
        found = rho.poisson_disk_thin(points, seed=seed, number_of_threads=threads, **size)
        assert np.array_equal(found.indices, expected)
        assert np.array_equal(found.points, points[expected])
    assert not rule or np.array_equal(found.radii, radii[expected])
    assert found.rounds["accepted"].sum() == len(expected)


def test_a_large_cloud_is_disk_free_and_covered():
    points = np.random.default_rng(0).normal(size=(300_000, 3))
    tree = cKDTree(rho.poisson_disk_thin(points, radius=0.1).points)
    assert not tree.query_pairs(0.1) and tree.query(points, workers=2)[0].max() <= 0.1


@pytest.mark.parametrize("count", [1, 30, 1000, 2490])
def test_a_count(count):
    points = cloud("clumps", np.random.default_rng(1))
    near = rho.poisson_disk_thin(points, number_of_points=count)
    assert abs(len(near.points) - count) <= 0.02 * count + count**0.5
    assert np.array_equal(near.indices, np.sort(one_by_one(points, near.radius)))
    exact = rho.poisson_disk_thin(points, number_of_points=count, exact_count=True)
    assert np.array_equal(exact.indices, np.sort(one_by_one(points, exact.radius)[:count]))


def test_more_points_than_there_are():
    points = np.tile(np.eye(3), (50, 1))
    with pytest.warns(rho.RhoWarning, match="only 3 distinct points"):
        found = rho.poisson_disk_thin(points, number_of_points=10)
    assert sorted(found.indices % 3) == [0, 1, 2] and found.radius == 0


@pytest.mark.parametrize(("count", "radius"), [(400, 1.1), (800, 0.9)])
def test_a_lattice_that_has_no_such_count_gives_the_nearest(count, radius):
    points = np.indices((30, 30)).reshape(2, -1).T
    with pytest.warns(rho.RhoWarning, match="ExactCount"):
        found = rho.poisson_disk_thin(points, number_of_points=count)
    assert len(found.points) == len(one_by_one(points, radius))
    with pytest.warns(rho.RhoWarning, match="leave gaps"):
        rho.poisson_disk_thin(points, number_of_points=count, exact_count=True)


@pytest.mark.parametrize("far", [1e7, 1e9, 1e12, 3.4e38])
def test_a_far_point_does_not_change_the_radius_of_a_count(far):
    points = np.random.default_rng(0).normal(size=(20_000, 3)) ** 3
    job = {"number_of_points": 2000, "exact_count": True}
    found = rho.poisson_disk_thin(np.r_[points, [[far, 0, 0]]], **job)
    assert found.radius == pytest.approx(rho.poisson_disk_thin(points, **job).radius, rel=0.05)


def test_points_that_are_not_finite_keep_their_numbers():
    points = np.random.default_rng(2).random((70_000, 3))
    points[::7, 1], points[3] = np.nan, np.inf
    with pytest.warns(rho.RhoWarning, match="10001 points are not finite"):
        found = rho.poisson_disk_thin(points, radius=0.4)
    assert np.array_equal(found.indices, np.sort(one_by_one(points, 0.4)))


@pytest.mark.parametrize("size", [{}, {"radius": 1}, {"radius_array": []}])
def test_no_points_and_one(size):
    for empty in ([], np.zeros((0, 3))):
        found = rho.poisson_disk_thin(empty, **size)
        assert found.points.shape == (0, 3) and len(found.indices) == 0
    assert list(rho.poisson_disk_thin([[1, 2, 3]]).indices) == [0]


@pytest.mark.parametrize(
    ("size", "words"),
    [
        ({"radius": 0}, "positive"),
        ({"radius_array": [1, np.nan, 1]}, "RadiusArray has values"),
        ({"radius_array": [1, 1]}, "one value a point"),
        ({"number_of_points": 0}, "at least 1"),
    ],
)
def test_bad_sizes(size, words):
    with pytest.raises(rho.InputError, match=words):
        rho.poisson_disk_thin(np.eye(3), **size)
