"""Probabilities and contour boxplots against NumPy."""

import pickle

import numpy as np
import pytest
from binding import rho
from forecasts import blobs, crossing_shares, distances_to, inclusion_depths, segments_of
from instruction_sets import INSTRUCTION_SETS, use_instruction_set

pytestmark = pytest.mark.filterwarnings("error")
SHAPES = [(37, 150), (9, 70, 11), (5, 1, 8)]


def places_of(field):
    return field.origin + np.indices(field.values.shape).reshape(3, -1).T * field.spacing


def near_shares(members, field, distance, shifts=((0, 0, 0),)):
    places = places_of(field)
    near = [np.min([distances_to(x + by, places) for by in shifts], 0) <= distance for x in members]
    return np.mean(near, axis=0).reshape(field.values.shape)


@pytest.mark.parametrize("isa", INSTRUCTION_SETS)
@pytest.mark.parametrize(("corners", "axes"), [(2, 2), (2, 3), (3, 3)])
def test_proximity_is_brute_force(corners, axes, isa, monkeypatch):
    use_instruction_set(isa, monkeypatch)
    random = np.random.default_rng(corners + axes)
    cells = random.normal(size=(5, 6, corners, 3)) * (np.arange(3) < axes)
    cells[0, 0, 1:, 1:] = cells[0, 0, 0, 1:]  # along the rows
    cells[1, 0, :, 1] = 0.3
    cells[2, 0] = cells[2, 0, 0]  # a point
    cells[3, 0, -1] = cells[3, 0, :2].mean(axis=0)  # a sliver
    members = [(one.reshape(-1, 3), np.arange(6 * corners).reshape(6, -1)) for one in cells]
    found = rho.ensemble_probability([*members, []], distance=0.4, dimensions=[70, 23, 19])
    assert (found.values == near_shares([*cells, cells[0, :0]], found, 0.4)).all()
    assert found.values.max() > 0.3 and not found.values[[0, -1]].any()


def test_proximity_on_a_periodic_axis():
    tracks = [np.array([[350 + i, 10.3], [362.7, 14 + i], [377.1, 30]]) for i in range(4)]
    found = rho.ensemble_probability(
        tracks, distance=6.5, periodic="x", periodic_box=[0, 360, 0, 1], dimensions=[180, 30]
    )
    shifts = [(0, 0, 0), (-360, 0, 0)]
    assert (found.values == near_shares(list(map(segments_of, tracks)), found, 6.5, shifts)).all()
    assert found.values[0].max() == found.values[-1].max() == 1


def test_a_point_at_exactly_the_distance_counts():
    members = [np.array([[0.2, 0.5], [0.8, 0.5]]), np.array([[0.5, 0.5]])]
    found = rho.ensemble_probability(members, distance=0.2, bounds=[0, 1, 0, 1], dimensions=11)
    assert list(found.values[5, :, 0]) == [0] * 3 + [1] * 5 + [0] * 3
    assert list(found.values[:, 5, 0]) == [0.5] * 3 + [1] * 5 + [0.5] * 3


@pytest.mark.parametrize("isa", INSTRUCTION_SETS)
@pytest.mark.parametrize("shape", SHAPES)
def test_the_measures_of_fields(shape, isa, monkeypatch):
    use_instruction_set(isa, monkeypatch)
    values = np.random.default_rng(1).integers(0, 5, (7, *shape)) / 10
    values[:, :2] = 0.4
    for fields in [
        values,
        values.astype("f4"),
        np.asfortranarray(values),
        list(map(np.asfortranarray, values)),
    ]:
        above = (values > 0.2).sum(axis=0)
        below = 7 - above
        with np.errstate(divide="ignore"):
            fuzzy = np.clip(above / below - below / above, -7, 7)
        for measure, expected in [(None, above / 7), ("fuzzy", fuzzy)]:
            found = rho.ensemble_probability(fields, isovalue=0.2, measure=measure)
            assert (found.values == np.atleast_3d(expected)).all()


@pytest.mark.parametrize("wraps", [(), (0,), (1,), (0, 1, 2)])
@pytest.mark.parametrize("shape", SHAPES[:2])
def test_level_crossing(shape, wraps):
    fields = blobs(6, shape, 2) + np.random.default_rng(0).normal(0, 0.3, (6, *shape))
    periodic = [axis in wraps for axis in range(len(shape))]
    found = rho.ensemble_probability(
        fields, isovalue=0.3, measure="level crossing", periodic=periodic
    )
    assert (found.values == np.atleast_3d(crossing_shares(fields, 0.3, wraps))).all()
    assert list(found.origin) == [0.5] * len(shape) + [0] * (3 - len(shape))


def test_fields_keep_their_grid_and_a_repeated_edge_counts_once():
    fields = blobs(5, (24, 9), 0) + np.random.default_rng(0).normal(0, 0.4, (5, 24, 9))
    closed = [rho.Field(np.vstack([one, one[:1]]), (-180, 4), (15, 2)) for one in fields]
    circle = {"isovalue": 0, "periodic": "x", "periodic_box": [-180, 180, 0, 1]}
    found = rho.ensemble_probability(closed, measure="level crossing", **circle)
    assert (found.values[..., 0] == crossing_shares(fields, 0, [0])).all()
    assert (list(found.origin), list(found.spacing)) == ([-172.5, 5, 0], [15, 2, 1])
    assert rho.contour_boxplot(closed, **circle).depths == pytest.approx(
        inclusion_depths(fields > 0)
    )
    with pytest.raises(rho.InputError, match="period of 350, but the members' 25 points"):
        rho.contour_boxplot(closed, **{**circle, "periodic_box": [0, 350, 0, 1]})


def test_members_without_a_value_are_not_counted():
    fields = blobs(6, (30, 40), 3)
    fields[:, 5:9, 10:20] = np.nan
    assert np.isnan(rho.ensemble_probability(fields, isovalue=0).values).sum() == 40
    fields[2, 15:, :20] = np.nan
    masked = np.ma.masked_invalid(fields)
    for measure, expected in [
        ("exceedance", (masked > 0).mean(axis=0).filled(np.nan)),
        ("level crossing", crossing_shares(fields, 0)),
    ]:
        with pytest.warns(rho.RhoWarning, match="only those others are counted"):
            found = rho.ensemble_probability(masked, isovalue=0, measure=measure)
        assert np.array_equal(found.values[..., 0], expected, equal_nan=True)
    with pytest.warns(rho.RhoWarning, match="At 300 points some members are NaN"):
        found = rho.contour_boxplot(fields, isovalue=0)
    is_known = ~np.isnan(fields).any(axis=0)
    assert found.depths == pytest.approx(inclusion_depths((fields > 0) & is_known))
    assert not found.envelope[~is_known].any()


@pytest.mark.parametrize(("count", "shape"), [(13, (90, 130)), (20, (30, 70, 20)), (2, (9, 9))])
def test_the_boxplot_follows_its_definition(count, shape):
    fields = blobs(count, shape, 4)
    fields[1] = np.roll(fields[1], shape[0] // 5, axis=0)
    found, masks = pickle.loads(pickle.dumps(rho.contour_boxplot(fields, isovalue=0))), fields > 0
    depths = inclusion_depths(masks)
    assert found.depths == pytest.approx(depths, abs=1e-12)
    order = np.argsort(-depths.round(10), kind="stable")
    assert found.median == order[0] and list(found.deeper_half) == sorted(order[: (count + 1) // 2])
    assert list(found.outliers) == [1] * (count > 2)
    for band, chosen in [
        (found.band, masks[found.deeper_half]),
        (found.envelope, np.delete(masks, found.outliers, 0)),
    ]:
        assert np.array_equal(band, chosen.any(axis=0) & ~chosen.all(axis=0))


def test_a_planted_contour_is_the_only_outlier_for_every_seed():
    for seed in range(20):
        fields = blobs(30, (64, 64), seed)
        fields[seed] = np.roll(fields[seed], 12, axis=1)
        assert list(rho.contour_boxplot(fields, isovalue=0).outliers) == [seed]


def test_members_without_a_contour():
    fields = blobs(9, (20, 20), 5)
    fields[3], fields[4] = -1, 1
    with pytest.warns(rho.RhoWarning, match="2 of the 9 members have no contour"):
        found = rho.contour_boxplot(fields, isovalue=0)
    assert found.depths == pytest.approx(inclusion_depths(fields > 0)) and found.depths[3] == 0
    with pytest.warns(rho.RhoWarning) as caught:
        rho.contour_boxplot([*fields[:3], *fields[[3] * 9]], isovalue=0)
    assert "The median is one of them" in str(caught[-1].message)
    with pytest.warns(rho.RhoWarning, match="No member is above the Isovalue of 7"):
        assert not rho.ensemble_probability(fields, isovalue=7).values.any()
    with pytest.raises(rho.InputError, match="No member has a contour at the Isovalue of 7"):
        rho.contour_boxplot(fields, isovalue=7)


def test_a_single_member():
    fields = blobs(1, (20, 20), 5)
    found = rho.contour_boxplot(fields, isovalue=0)
    assert (list(found.depths), found.median, found.band.any()) == ([0], 0, False)
    assert (rho.ensemble_probability(fields, isovalue=0).values[..., 0] == (fields[0] > 0)).all()


def test_fill_values_are_pointed_out():
    fields = blobs(3, (20, 20), 5).astype("f4")
    fields[:, 7, 3] = 1e20
    with pytest.warns(rho.RhoWarning, match="mark missing data"):
        rho.ensemble_probability(fields, isovalue=0)


ONES = np.ones((4, 4))


@pytest.mark.parametrize(
    ("members", "settings", "cause"),
    [
        ([ONES, ONES[1:]], {"isovalue": 0}, "different grids"),
        ([rho.Field(ONES), rho.Field(ONES, (0.5, 0))], {"isovalue": 0}, "different grids"),
        (ONES, {"isovalue": 0}, "first axis of fields is the member"),
        ([], {"isovalue": 0}, "no members"),
        ([ONES], {"isovalue": np.nan}, "Isovalue is nan"),
        ([ONES], {"measure": "fuzzy"}, "needs an isovalue"),
        ([ONES[:, :2]], {}, "Give a distance"),
        ([ONES[:, :2]], {"distance": 0}, "Distance is 0"),
    ],
)
def test_refusals(members, settings, cause):
    with pytest.raises(rho.InputError, match=cause):
        rho.ensemble_probability(members, **settings)


def pacific_tracks():
    """Their members and positions, which cross the date line."""
    steps = np.tile(np.arange(20), 3)
    members = np.repeat(np.arange(3), 20)
    return members, np.c_[(350.5 + steps) % 360 - 180, 15 + members + 0.3 * steps]


@pytest.mark.parametrize("marker", [-99, -99.9, 99.99, -999])
def test_a_row_without_a_position_does_not_send_the_tracks_round_the_world(marker):
    members, positions = pacific_tracks()
    positions[39] = marker
    with pytest.warns(rho.RhoWarning, match="Left out 1 rows"):
        tracks = rho.ensemble_members(positions, members)
    assert [one[-1, 0] for one in tracks] == [189.5, 188.5, 189.5]


@pytest.mark.parametrize("row", [(175, 123), (-555, 20)])
def test_tracks_that_cannot_be_unwrapped_say_so(row):
    members, positions = pacific_tracks()
    positions[39] = row
    with pytest.warns(rho.RhoWarning, match="seem to cross the date line"):
        rho.ensemble_members(positions, members)
