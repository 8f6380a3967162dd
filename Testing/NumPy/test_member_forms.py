"""Members in the forms that other packages give them, and tracks from a table."""

import numpy as np
import pytest
from binding import rho

pytestmark = pytest.mark.filterwarnings("error")
FIRST, SECOND = np.array([[0, 0], [1, 0.5], [2.5, 0]]), np.array([[0, 2], [1.5, 2], [2, 3]])
GAP = np.full((1, 2), np.nan)
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0.5], [0, 1, 0.5]], "f4")
TRIANGLES = np.array([[0, 1, 2], [0, 2, 3]], "i4")


def density(member, **settings):
    found = rho.surface_density([member, []], bandwidth=0.3, **{"dimensions": 20, **settings})
    assert found.skipped_triangles == 0
    return found.values


@pytest.mark.parametrize(
    "member",
    [
        [FIRST, SECOND],
        (FIRST, np.zeros((0, 2)), SECOND),
        [FIRST, FIRST[:1], SECOND[:2], SECOND[1:]],
        [FIRST.tolist(), SECOND.tolist()],
        np.vstack([FIRST, GAP, SECOND, GAP]),
        ([np.vstack([FIRST, GAP, SECOND]), None],),  # contourpy's chunks
        np.ma.masked_equal(np.vstack([FIRST, [[-99, -99]], SECOND]), -99),
    ],
)
def test_lines(member):
    segments = np.vstack([FIRST, SECOND]), [[0, 1], [1, 2], [3, 4], [4, 5]]
    assert np.array_equal(density(member, dimensions=(20, 20)), density(segments))


@pytest.mark.parametrize(
    "member", [(CORNERS, [[0, 1, 2, 3]]), (CORNERS, TRIANGLES, CORNERS, np.ones(4, "f4"))]
)
def test_quads_and_the_result_of_marching_cubes(member):
    assert np.array_equal(density(member), density((CORNERS, TRIANGLES)))


def test_cells_of_floats_are_not_taken_for_a_line():
    with pytest.raises(rho.InputError, match="must be integers"):
        density((CORNERS, TRIANGLES * 1.0))


def test_a_plane_needs_only_its_own_numbers():
    given = {"bounds": [0, 3, -1, 4], "periodic_box": [0, 3, 0, 1], "periodic": (1, 0)}
    padded = {"bounds": [0, 3, -1, 4, 0, 1], "periodic_box": [0, 3, 0, 1, 0, 1], "periodic": "x"}
    matrix = {"bandwidth_matrix": np.eye(2) * 0.09, "dimensions": (20, 20)}
    assert rho.surface_density([FIRST], **given, **matrix).values == pytest.approx(
        density(FIRST, **padded)
    )


def test_a_table_is_sorted_into_tracks():
    tracks = np.random.default_rng(0).uniform(-500, 500, (3, 5, 2))
    names, times = np.repeat(["a", "b", "c"], 5), np.tile(np.arange(5) - 2.5, 3)
    rows = np.random.default_rng(1).permutation(15)
    found = rho.ensemble_members(tracks.reshape(-1, 2)[rows], names[rows], order_array=times[rows])
    assert np.array_equal(found, tracks)


def test_tracks_go_on_past_the_date_line():
    tracks = np.array([[[178, 10], [183, 12], [179, 15]], [[181, 10], [184, 9], [190, 9]]], float)
    rows = (tracks.reshape(-1, 2) + 180) % 360 - 180
    assert np.array_equal(rho.ensemble_members(rows, [0, 0, 0, 1, 1, 1]), tracks)
    wrapped = rho.ensemble_members(rows, [0, 0, 0, 1, 1, 1], unwrap_longitude=False)
    assert np.array_equal(np.concatenate(wrapped), rows)
    with pytest.warns(rho.RhoWarning, match="date line"):
        rho.ensemble_probability(wrapped, distance=5)


def test_tracks_on_both_sides_of_the_date_line_are_joined():
    rows = [[-179.8, 9], [-175, 9], [175, 10], [179.8, 10]]
    assert np.concatenate(rho.ensemble_members(rows, [0, 0, 1, 1]))[:, 0] == pytest.approx(
        [180.2, 185, 175, 179.8]
    )


@pytest.mark.parametrize("blank", [(0, 0), (171, 0), (-999, -999), (9999.9, 12)])
@pytest.mark.parametrize("places", [[0], [3], [6, 7], range(8)])
def test_blank_cells_are_no_positions(blank, places):
    tracks = np.array(
        [np.c_[170 + 2 * np.arange(8), 12 + np.arange(8) + i] for i in range(2)], float
    )
    rows = (tracks.reshape(-1, 2) + 180) % 360 - 180
    rows[places] = blank
    with pytest.warns(rho.RhoWarning, match=f"Left out {len(places)} rows"):
        found = rho.ensemble_members(rows, np.repeat([0, 1], 8))
    assert np.array_equal(np.concatenate(found), np.delete(tracks.reshape(-1, 2), places, axis=0))


def test_true_zeros_stay():
    tracks = np.array([np.c_[np.arange(30), slope * np.arange(30)] for slope in (0, 0.1, -0.2)])
    assert np.array_equal(
        rho.ensemble_members(tracks.reshape(-1, 2), np.repeat(range(3), 30)), tracks
    )


def test_rows_that_may_be_out_of_order():
    rows = np.random.default_rng(0).permutation(np.linspace((1, 1), (9, 5), 300))
    with pytest.warns(rho.RhoWarning, match="give OrderArray"):
        rho.ensemble_members(rows, np.arange(300) % 10)
    with pytest.warns(rho.RhoWarning, match="by the alphabet"):
        rho.ensemble_members(rows[:2], [0, 0], order_array=["30/08/2024", "01/09/2024"])


def test_named_axes_tell_when_the_first_is_not_the_member():
    class Labelled(np.ndarray):
        dims = "time", "number", "lat", "lon"

    with pytest.raises(rho.InputError, match="put 'number' first"):
        rho.contour_boxplot(np.zeros((2, 3, 4, 5)).view(Labelled), isovalue=0)


def test_doubtful_rows_are_named():
    rows = np.array([[2, 3], [np.nan, 1], [1, 1]])
    with pytest.warns(rho.RhoWarning, match="Left out 1 rows"):
        assert np.array_equal(rho.ensemble_members(rows, [4] * 3), [rows[::2]])
    with pytest.warns(rho.RhoWarning, match="several storms"):
        rho.ensemble_members(rows[::2], [4, 4], order_array=[6, 6])
    with pytest.raises(rho.InputError, match="MemberArray has no value in row 1"):
        rho.ensemble_members(rows[::2], [4, np.nan])
