"""An ensemble's surfaces and curves, in the forms that other packages give them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Views, adopt, c_array, cells, copied, points, reals
from ._calls import InputError, called, warn
from ._fields import Axes, make_grid, periodic_axes
from ._from_vtk import blocks_of, is_vtk, member_of
from ._library import c
from ._settings import make_periodicity

Member = ArrayLike | Sequence[ArrayLike]
"""Points with their triangles, quads or segments; one line's points in order; or a list of lines."""

NO_CELLS = np.zeros((0, 3), np.int64)


def _is_mesh(member: Any) -> bool:
    """Points and cells, which scikit-image follows with normals and values."""
    if not isinstance(member, list | tuple) or len(member) not in (2, 4):
        return False
    try:
        first, second, *rest = map(np.asarray, member)
    except ValueError:  # lists of lines of different lengths
        return False
    if first.ndim != 2 or second.ndim != 2 or (rest and rest[1].ndim != 1):
        return False
    # Cells of floats are a mistake to point out, and no second line.
    are_indices = second.shape[1] > 2 and second.size and np.isin(second, range(len(first))).all()
    return second.dtype.kind in "iu" or bool(are_indices)


def _lines_in(name: str, given: Any) -> Iterator[Array]:
    is_list = isinstance(given, list | tuple)
    if is_list and not (
        given and isinstance(given[0], Sequence | np.ndarray) and _is_point(given[0])
    ):
        for one in given:
            yield from _lines_in(name, one)
    elif given is not None and np.size(given) > 0:
        yield points(name, given)


def _is_point(given: Any) -> bool:
    return len(given) > 0 and np.isscalar(given[0])


def _join_lines(name: str, member: Any, keeps_points: bool) -> tuple[Array, Array]:
    """A row with a NaN ends a line, as it does in Matplotlib."""
    lines = list(_lines_in(name, member))
    if not lines:
        return np.zeros((0, 3)), NO_CELLS
    positions = lines[0] if len(lines) == 1 else np.concatenate(lines)
    is_there = np.isnan(positions).sum(axis=1) == 0
    goes_on = is_there & np.append(is_there[1:], False)
    goes_on[np.cumsum([len(line) for line in lines]) - 1] = False
    is_alone = is_there & ~goes_on & ~np.append(False, goes_on[:-1]) & keeps_points
    starts = np.flatnonzero(goes_on | is_alone)
    return positions, np.stack([starts, starts + goes_on[starts]], axis=1)


def _mesh_of(name: str, member: Any) -> tuple[Array, Array]:
    positions, corners = points(name, member[0]), np.asarray(member[1])
    if corners.shape[1] == 4:
        corners = corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return positions, cells(name, corners, len(positions))


def view_ensemble(members: Iterable[Member], views: Views, keeps_points: bool = False) -> Any:
    """With `keeps_points`, a line of one point is a segment of no length."""
    meshes, widths = [], set()
    for index, given in enumerate(blocks_of(members) if is_vtk(members) else members):
        name, member = f"members[{index}]", member_of(given) if is_vtk(given) else given
        positions, corners = (
            _mesh_of(name, member) if _is_mesh(member) else _join_lines(name, member, keeps_points)
        )
        widths |= {corners.shape[1]} if corners.size else set()
        arrays = views.of_columns(positions), len(corners), views.address(corners)
        meshes.append(c.rho_mesh(len(positions), *arrays, member=index))
    if len(widths) > 1:
        raise InputError("The members must be all surfaces or all curves.")
    return c.rho_ensemble(len(meshes), len(meshes), c_array(c.rho_mesh, meshes), widths == {2})


def _in_space(keyword: str, given: Any, in_plane: int, last: list[float]) -> Any:
    """Adds what z needs to numbers that are given for x and y."""
    if given is None or isinstance(given, str) or np.size(given) != in_plane:
        return given
    return [*reals(keyword, given).ravel(), *last]


def ensemble_grid(dimensions: ArrayLike, bounds: ArrayLike | None, *others: Any) -> Any:
    sides = _in_space("dimensions", dimensions, 2, [1])
    return make_grid(sides, _in_space("bounds", bounds, 4, [0, 1]), *others)


def ensemble_periodicity(axes: Axes | None, box: ArrayLike | None) -> Any:
    flags = None if axes is None else periodic_axes("periodic", _in_space("periodic", axes, 2, [0]))
    return make_periodicity(flags, _in_space("periodic_box", box, 4, [0, 1]))


def _column(keyword: str, given: ArrayLike, rows: int) -> Array:
    """Names and dates become their places in order."""
    column = np.asarray(given)
    if column.shape != (rows,):
        raise InputError(
            f"{keyword} has the shape {column.shape}; it must have one value for each of the {rows} positions."
        )
    if column.dtype.kind in "fb":
        return reals(keyword, given)
    is_missing = np.asarray(given.isna()) if hasattr(given, "isna") else column != column
    places = np.full(rows, np.nan)
    places[~is_missing] = np.unique(column[~is_missing], return_inverse=True)[1]
    return places


def ensemble_members(
    positions: ArrayLike,
    member_array: ArrayLike,
    *,
    order_array: ArrayLike | None = None,
    unwrap_longitude: bool = True,
) -> list[Array]:
    """Makes a track from the rows of each member, in the order of np.unique(member_array). Its
    points keep their order, or rise in order_array. Longitudes go on past the date line."""
    views, rows = Views(), points("positions", positions)
    table = c.rho_track_table(len(rows), views.of_columns(rows), unwraps_longitude=unwrap_longitude)
    table.member = views.of(_column("member_array", member_array, len(rows)))
    if order_array is not None:
        first = np.asarray(order_array).flat[0] if len(rows) else 0
        if isinstance(first, str) and not re.match(r"\d{4}", first):
            warn(
                "order_array holds text, which is sorted by the alphabet. That suits only dates like 2024-08-30."
            )
        table.order = views.of(_column("order_array", order_array, len(rows)))
    with called(c.rho_make_tracks, table, free=c.rho_tracks_free) as (found, _):
        starts = copied(found.starts, found.count + 1, "i8")
        joined = adopt(found, "points", [starts[-1], 3])[:, : np.shape(positions)[1]]
        return np.split(joined, starts[1:-1]) if found.count else []
