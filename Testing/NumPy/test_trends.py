"""The spread, the tree that it scales, and the members that stand out in it."""

import pickle

import numpy as np
import pytest
from binding import rho
from forecasts import (
    distances_to,
    nested_rings,
    same_partition,
    segments_of,
    storm_tracks,
    stream_surfaces,
)
from scipy.cluster.hierarchy import linkage, to_tree
from scipy.spatial.distance import pdist, squareform

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*LSCV score is least")


def exact_spread(members, shifts=((0, 0, 0),)):
    """Of members that are arrays of segments or triangles."""
    random, means = np.random.default_rng(0), []
    for own, cells in enumerate(members):
        sides = cells[:, 1:] - cells[:, :1]
        sizes = np.sqrt(np.linalg.det(sides @ sides.swapaxes(1, 2)))
        chosen = np.searchsorted(sizes.cumsum(), (np.arange(300) + 0.5) / 300 * sizes.sum())
        places = np.einsum("nk,nkd->nd", random.dirichlet([1] * cells.shape[1], 300), cells[chosen])
        for other in members[:own] + members[own + 1 :]:
            means.append(np.min([distances_to(other + x, places) for x in shifts], axis=0).mean())
    return np.mean(means)


def spread_of(members, **settings):
    return rho.surface_density(members, bandwidth_selection="spread", dimensions=40, **settings)


def test_the_spread_of_curves_sets_the_bandwidth():
    tracks = [track[::4] for track in storm_tracks(1, (12, 7, 1))[0]]
    found = spread_of([*tracks, []])
    assert found.spread == pytest.approx(exact_spread(list(map(segments_of, tracks))), rel=0.02)
    assert found.bandwidth == pytest.approx(found.spread * 20**-0.2)


def test_the_spread_of_surfaces_counts_members_alike():
    soups = (
        np.random.default_rng(2).normal(size=(7, 3, 3, 3)) * np.arange(1, 8)[:, None, None, None]
    )
    members = [(soup.reshape(-1, 3), np.arange(9).reshape(3, 3)) for soup in soups]
    assert spread_of(members).spread == pytest.approx(exact_spread(list(soups)), rel=0.03)


def test_the_spread_crosses_a_periodic_face():
    lines = [np.array([[x, 0], [x + 0.5, 6.0]]) for x in (0.2, 0.9, 9.1)]
    exact = exact_spread(list(map(segments_of, lines)), [(x, 0, 0) for x in (-10, 0, 10)])
    found = spread_of(lines, periodic="x", periodic_box=[0, 10, 0, 1])
    assert found.spread == pytest.approx(exact, rel=0.02)


def test_scaled_axes_may_have_any_units():
    tracks = [track[::4] for track in storm_tracks(1, (4, 3, 1))[0]]
    sides = np.ptp(np.concatenate(tracks), axis=0)
    found = spread_of([track * [1, 1000] for track in tracks], scale_axes=True)
    exact = exact_spread([segments_of(track / sides) for track in tracks])
    assert found.spread == pytest.approx(exact, rel=0.02)
    sigmas = np.diag(found.bandwidth_matrix)[:2] ** 0.5
    assert sigmas == pytest.approx(found.spread * 8**-0.2 * sides * [1, 1000])


@pytest.mark.parametrize("side", [128, 1500])
def test_auto_takes_the_spread_only_where_lscv_is_of_no_use(side):
    for members, selection in [(storm_tracks(0)[0], "spread"), (nested_rings(0)[0], "lscv")]:
        auto, taken = (
            rho.surface_density(members, bandwidth_selection=x, dimensions=side)
            for x in ("auto", selection)
        )
        assert auto.bandwidth == taken.bandwidth and auto.spread == taken.spread


@pytest.mark.parametrize(("copies", "cause"), [(1, "one member"), (3, "all the same")])
def test_members_without_a_spread(copies, cause):
    with pytest.warns(rho.RhoWarning, match=cause):
        found = rho.ensemble_clusters(storm_tracks(0)[0][:1] * copies, bandwidth_selection="auto")
    assert found.density.bandwidth == pytest.approx(max(found.density.spacing[:2]) / 2)
    assert (found.representative(), list(found.outliers), set(found.trends)) == (0, [], {1})


@pytest.mark.parametrize(
    ("make", "settings"),
    [
        (storm_tracks, {}),
        (stream_surfaces, {}),
        (nested_rings, {"bandwidth_selection": "auto", "cluster_scale": "spread"}),  # as a panel
    ],
)
def test_known_groups_and_one_outlier_are_found_for_every_seed(make, settings):
    for seed in range(20):
        members, groups = make(seed)
        found = rho.ensemble_clusters(members, **settings)
        assert same_partition(found.cut(groups.max() + 1), groups), seed
        assert same_partition(found.trends, groups) and found.trends[-1] == 0, seed
        assert list(found.outliers) == [len(groups) - 1], seed
        assert (np.diff(np.bincount(found.trends)[1:]) <= 0).all()


def test_empty_members_are_no_trend_and_no_outliers():
    tracks, groups = storm_tracks(0)
    found = rho.ensemble_clusters([*tracks, *[[]] * 35], number_of_leaves=4)
    assert list(found.trends) == [*(groups[:-1] + 1), *[0] * 36] and list(found.outliers) == [50]


@pytest.mark.parametrize("bounds", [None, [-80, -62, 15, 30]])
def test_the_scale_of_the_tree_is_a_bandwidth_of_the_spread(bounds):
    tracks = storm_tracks(3, (6, 5, 1))[0]
    found = rho.ensemble_clusters(tracks, bounds=bounds)
    wide = rho.ensemble_clusters(tracks, bounds=bounds, bandwidth=found.density.spread)
    pixels = [np.prod(one.density.spacing[:2]) for one in (wide, found)]
    expected = wide.linkage * [1, 1, (pixels[0] / pixels[1]) ** 0.5, 1]
    assert found.linkage == pytest.approx(expected, rel=0.01)
    assert (found.cluster_scale, wide.cluster_scale) == ("spread", "bandwidth")
    narrow = rho.ensemble_clusters(tracks, bounds=bounds, cluster_scale="bandwidth")
    assert (found.density.values == narrow.density.values).all()


@pytest.mark.parametrize("seed", range(4))
def test_representatives_and_outliers_follow_their_definitions(seed):
    random = np.random.default_rng(seed)
    starts = random.normal(size=(25 + seed, 1, 2)) * np.geomspace(0.7, 2, 25 + seed)[:, None, None]
    starts[0] += 9
    lines = starts + np.eye(2)
    found = rho.ensemble_clusters(lines, bandwidth=3, dimensions=24)
    found = pickle.loads(pickle.dumps(found))
    pairs = pdist([found.density_of(i).values.ravel() for i in range(len(lines))])
    distances = squareform(pairs)
    for node in to_tree(linkage(pairs, "ward"), rd=True)[1]:
        members = sorted(node.pre_order())
        sums = distances[np.ix_(members, members)].sum(axis=1)
        assert found.representative(node.id) == members[sums.argmin()]
    nearest = np.sort(distances)[:, 1]
    low, high = np.percentile(nearest, [25, 75])
    limit = max(high + 3 * (high - low), 2 / 3 * np.median(pairs))
    assert list(found.outliers) == list(np.flatnonzero(nearest > limit)) != []
    with pytest.raises(rho.InputError, match="nodes run from 0"):
        found.representative(2 * len(lines) - 1)
