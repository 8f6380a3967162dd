"""What an ensemble says in shares of its members: probabilities, and contour boxplots."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _plots
from ._arrays import Array, Views, adopt, c_array, reals
from ._calls import InputError, Progress, called, chosen, warn
from ._fields import Axes, Field, Precision, adopt_field, view_field
from ._from_vtk import field_if_image
from ._library import c
from ._members import Member, ensemble_grid, ensemble_periodicity, view_ensemble
from ._units import in_one_unit

Measure = Literal["proximity", "exceedance", "level crossing", "fuzzy"]
MEMBER_AXES = {"member", "members", "number", "realization", "ens", "ensemble", "ensemble_member"}
Fields = ArrayLike | Sequence[Field]


@dataclass(eq=False)
class ContourBoxplot:
    """The members' contours, ranked by their epsilon inclusion depth."""

    depths: Array
    median: int
    """The number of the deepest member."""
    outliers: Array
    """The numbers of the members whose depths are far below the others'."""
    deeper_half: Array
    """The numbers of the members that make the band."""
    band: Array = field(repr=False)
    """In a member's shape: true where some of the deeper half are above the isovalue, but not all."""
    envelope: Array = field(repr=False)
    """The same for all members but the outliers."""
    _drawn: list[Field] = field(repr=False)
    """The fields of the median and the outliers."""
    _isovalue: float = field(repr=False)

    def plot(self, *, ax: Any = None) -> Any:
        """Draws the bands, the median and the outliers, and gives Matplotlib's axes. A volume shows
        its middle plane."""
        bands, contours = self.envelope.astype(int) + self.band, [x.values for x in self._drawn]
        return _plots.plot_boxplot(self._drawn[0], bands, contours, self._isovalue, ax)


def _as_field(index: int, member: Any) -> Field:
    member = field_if_image(member)
    given = member if isinstance(member, Field) else Field(member)
    values = reals(f"fields[{index}]", given.values)
    if values.ndim not in (2, 3):
        raise InputError(
            f"fields[{index}] has the shape {values.shape}. The first axis of fields is the member, "
            "and 2 or 3 more must follow it."
        )
    return Field(
        values, (*given.origin, 0)[:3], (*given.spacing, 1)[:3], np.asarray(given.direction)
    )


def _turned(given: Field, order: list[int]) -> Field:
    values = np.atleast_3d(given.values).transpose(order)
    return Field(
        values, given.origin, [given.spacing[axis] for axis in order], given.direction[:, order]
    )


def _check_labels(fields: Any, members: list[Any]) -> None:
    """xarray's names and coordinates are not used, but they can tell of a mistake."""
    names = [str(name).lower() for name in getattr(fields, "dims", ())]
    for name in [name for name in names[1:] if name in MEMBER_AXES and names[0] not in MEMBER_AXES]:
        raise InputError(
            f"The first axis of fields is {names[0]!r}, and not the member. Select one, or put {name!r} first with transpose()."
        )
    axes = [getattr(one, "indexes", {}) for one in members]
    for index, own in enumerate(axes):
        if not all(own[name].equals(axes[0][name]) for name in own if name in axes[0]):
            raise InputError(
                f"Members 0 and {index} are on different grids: their coordinates differ."
            )


class _FieldEnsemble:
    """librho's first axis is the one that runs fastest. So members in C's order go to it with their
    axes in the reverse `order`, and are not copied."""

    def __init__(
        self, fields: Any, isovalue: float, axes: Axes | None, box: ArrayLike | None
    ) -> None:
        given = list(fields)
        _check_labels(fields, given)
        members = [_as_field(index, one) for index, one in enumerate(given)]
        self.members = members
        self.shape = members[0].values.shape if members else ()
        for index, one in enumerate(members):
            if one.values.shape != self.shape:
                raise InputError(
                    f"Members 0 and {index} are on different grids: they have the shapes "
                    f"{self.shape} and {one.values.shape}."
                )
        is_reversed = not all(one.values.flags.f_contiguous for one in members)
        self.order = (
            [0, 1, 2] if not is_reversed else [2, 1, 0] if len(self.shape) == 3 else [1, 0, 2]
        )
        self._views = Views()
        viewed = [view_field("fields", _turned(one, self.order), self._views) for one in members]
        self.given = c.rho_field_ensemble(len(viewed), c_array(c.rho_field, viewed), isovalue)
        periodic = ensemble_periodicity(
            axes, [0, 1] * 3 if box is None and axes is not None else box
        )
        self.given.periodic.axes = tuple(periodic.axes[axis] for axis in self.order)
        self.given.periodic.box = tuple(
            periodic.box[2 * axis + end] for axis in self.order for end in (0, 1)
        )

    def adopt_mask(self, boxplot: Any, key: str) -> Array:
        mask = adopt(boxplot, key, boxplot.grid.dimensions[::-1], bool)
        return mask.T.transpose(self.order).reshape(self.shape)


@in_one_unit
def ensemble_probability(
    members: Iterable[Member] | Fields,
    *,
    distance: float | None = None,
    isovalue: float | None = None,
    measure: Measure | None = None,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    dimensions: ArrayLike | None = None,
    bounds: ArrayLike | None = None,
    use_input_bounds: bool | None = None,
    output_precision: Precision = "double",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Field:
    """With a distance: the share of the members, as surface_density takes them, that pass within it.

    With an isovalue, `members` is an array whose first axis is the member, and the values have its
    other axes. They are the share of the members above the isovalue, or another measure.
    """
    kind = chosen(
        "measure", measure or ("proximity" if isovalue is None else "exceedance"), Measure
    )
    grid = ensemble_grid(
        128 if dimensions is None else dimensions, bounds, use_input_bounds, output_precision
    )
    views, arguments = Views(), list[Any]()
    if kind == c.RHO_PROXIMITY:
        if distance is None:
            raise InputError("Give a distance for surfaces or curves, or an isovalue for fields.")
        unused: dict[str, Any] = {"isovalue": isovalue}
        ensemble = view_ensemble(cast(Any, members), views, keeps_points=True)
        arguments = [
            c.rho_ensemble_proximity,
            ensemble,
            grid,
            ensemble_periodicity(periodic, periodic_box),
            distance,
        ]
        order = [0, 1, 2]
    else:
        if isovalue is None:
            raise InputError(f"measure is {measure!r}, which needs an isovalue.")
        unused = {"distance": distance, "dimensions": dimensions, "bounds": bounds}
        fields = _FieldEnsemble(members, isovalue, periodic, periodic_box)
        arguments = [c.rho_field_probability, fields.given, kind, None, grid.precision]
        order = fields.order
    for keyword in [keyword for keyword, value in unused.items() if value is not None]:
        warn(f"{keyword} has no effect, since the measure is {get_args(Measure)[kind]}.")
    with called(
        *arguments, free=c.rho_field_free, threads=number_of_threads, progress=progress
    ) as (found, _):
        result = _turned(Field(*adopt_field(found)), order)
    result.name = "Fuzzy isosurface" if kind == c.RHO_FUZZY else "Probability"
    return result


def contour_boxplot(
    fields: Fields,
    *,
    isovalue: float,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    number_of_threads: int = 0,
    progress: Progress = False,
) -> ContourBoxplot:
    """Ranks the members' contours by how well they lie between the others. The first axis of
    `fields` is the member."""
    ensemble = _FieldEnsemble(fields, isovalue, periodic, periodic_box)
    with called(
        c.rho_contour_boxplot,
        ensemble.given,
        None,
        free=c.rho_boxplot_free,
        threads=number_of_threads,
        progress=progress,
    ) as (found, _):
        standings = adopt(found, "standings", [found.member_count], np.uint8)
        outliers = np.flatnonzero(standings == c.RHO_OUTLIER)
        return ContourBoxplot(
            depths=adopt(found, "depths", [found.member_count]),
            median=found.median,
            outliers=outliers,
            deeper_half=np.flatnonzero(standings == c.RHO_DEEP),
            band=ensemble.adopt_mask(found, "band"),
            envelope=ensemble.adopt_mask(found, "envelope"),
            _drawn=[ensemble.members[i] for i in (found.median, *outliers)],
            _isovalue=isovalue,
        )
