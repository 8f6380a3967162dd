"""The centre of a galaxy or a halo, and the axis about which it turns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, numbers
from ._calls import InputError, called
from ._fields import Axes
from ._library import c
from ._particle_input import OF_SPH, Particles, PointArray, keywords_of
from ._ranks import collective
from ._settings import Settings
from ._streamed_input import open_input
from ._units import in_one_unit


def _open(particles: Particles, arguments: Mapping[str, Any]) -> Any:
    keywords = keywords_of(particles, arguments, (*OF_SPH, "species", "species_array"))
    return open_input(particles, keywords, Settings(), arguments["comm"])


def _search(given: Any, box: Any, comm: Any) -> Any:
    with (
        given.passing_set() as particle_set,
        called(
            c.rho_find_center, particle_set, given.settings, box, free=lambda _: None, ranks=comm
        ) as (found, _),
    ):
        return found


@collective
@in_one_unit
def find_center(
    particles: Particles,
    *,
    bounds: ArrayLike | None = None,
    mass: PointArray | None = None,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    periodic_cell: ArrayLike | None = None,
    comm: Any = None,
) -> Array:
    """The centre by shrinking spheres, of all particles or of those within `bounds`."""
    given, box = _open(particles, locals()), c.rho_search_box()
    if bounds is not None:
        ends = np.reshape(numbers("bounds", bounds, 6), (3, 2))
        if not (np.isfinite(ends).all() and (ends[:, 0] < ends[:, 1]).all()):
            raise InputError(
                f"bounds is {ends.ravel().tolist()}; each pair must be finite and rise."
            )
        box.center = tuple(ends.mean(axis=1))
        box.half_edges = tuple(map(tuple, np.diag(ends[:, 1] - ends[:, 0]) / 2))
    return np.array(_search(given, box, comm).position)


@collective
@in_one_unit
def spin_axis(
    particles: Particles,
    center: ArrayLike | None = None,
    radius: float | None = None,
    *,
    velocity: PointArray = "Velocity",
    mass: PointArray | None = None,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    periodic_cell: ArrayLike | None = None,
    comm: Any = None,
) -> Array:
    """The unit vector along the angular momentum within `radius` of `center`. As projection_normal,
    it shows a disc face-on.

    By default the centre is find_center()'s, and the radius that at which the mass inside over the
    radius is greatest.
    """
    given = _open(particles, locals())
    if center is not None and radius is None:
        raise InputError("A center needs a radius, within which the particles count.")
    if center is None:
        sphere = _search(given, c.rho_search_box(), comm)
    else:
        sphere = c.rho_center(numbers("center", center, 3))
    if radius is not None:
        sphere.radius = numbers("radius", radius, 1)[0]
    given.average({"velocity": [velocity]})
    with (
        given.passing_set() as particle_set,
        called(
            c.rho_spin_axis, particle_set, given.settings, sphere, free=lambda _: None, ranks=comm
        ) as (found, _),
    ):
        return np.array(found.direction)
