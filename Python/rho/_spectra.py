"""Power spectra of fields and of points."""

import ctypes
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _plots
from ._arrays import Array, Views, adopt, c_array, numbers
from ._calls import InputError, Progress, called, chosen, warn, whole
from ._fields import Field, adopt_field, set_bounds, view_field
from ._from_vtk import field_if_image, is_vtk
from ._library import c
from ._particle_input import OF_SPH, Particles, PointArray, keywords_of
from ._prepared import Prepared
from ._ranks import collective
from ._runs import Run, Step
from ._sampling import Sample
from ._settings import Settings
from ._snapshots import Snapshot
from ._streamed_input import open_input
from ._units import in_one_unit

Boundary = Literal["isolated", "periodic"]
Assignment = Literal["from input", "ngp", "cic", "tsc", "pcs"]
Normalization = Literal["white noise", "volume"]


@dataclass(eq=False)
class Spectrum:
    """A value for each shell of modes."""

    k: Array
    power: Array
    anisotropy: Array
    modes: Array

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Draws the power over k, and gives Matplotlib's axes. The other keywords go to loglog."""
        ax, has_modes = _plots.axes_or_new(ax), self.modes > 0
        ax.loglog(self.k[has_modes], self.power[has_modes], **style)
        ax.set(xlabel="k", ylabel="Power")
        return ax


def _order_of(fields: Sequence[Any], assignment: Assignment) -> int:
    """Of the B-spline to divide out."""
    if order := chosen("assignment", assignment, Assignment):
        return order
    names = {getattr(one, "estimator", None) for one in fields}
    if len(names) > 1 or not names <= set(get_args(Assignment)):
        raise InputError(
            "compensate needs densities made by the same one of ngp, cic, tsc and pcs. For a field "
            "from elsewhere, name its window with assignment."
        )
    return get_args(Assignment).index(names.pop())


def _warn_if_set(kind: str, **keywords: bool) -> None:
    for name in filter(keywords.get, keywords):
        warn(f"{name} has no effect, since the input is {kind}.")


def _samples_of(data: Any) -> Sequence[Any]:
    is_list = bool(isinstance(data, list | tuple) and data) and (
        isinstance(data[0], Field | Snapshot | Prepared | Step | Run | Sample)
        or is_vtk(data[0])
        or np.ndim(data[0]) > 1
    )
    samples = map(field_if_image, data if is_list else [data])
    return [one.points if isinstance(one, Sample) else one for one in samples]


def _open_points(samples: Sequence[Any], arguments: Mapping[str, Any]) -> list[Any]:
    return [
        open_input(
            one,
            keywords_of(one, {**arguments, "species": "together"}, (*OF_SPH, "species_array")),
            Settings(),
            arguments.get("comm"),
            may_stream=True,
            is_limited=bool(arguments.get("memory_limit")),
        )
        for one in samples
    ]


def _sets_and_settings(clouds: Sequence[Any], stack: ExitStack) -> list[Any]:
    sets = [stack.enter_context(one.passing_set()) for one in clouds]
    objects = sets, [one.settings for one in clouds]
    return [c_array(ctypes.c_void_p, [x._as_parameter_ for x in kind]) for kind in objects]


@collective
@in_one_unit
def power_spectrum(
    data: Field | Particles | Sequence[Field | Particles],
    *,
    boundary: Boundary | None = None,
    density_contrast: bool = False,
    compensate: bool = False,
    assignment: Assignment = "from input",
    mass: PointArray | None = None,
    mass_array: PointArray | None = None,
    normalization: Normalization = "white noise",
    subtract_shot_noise: bool = False,
    tolerance: float = 1e-5,
    number_of_shells: int = 0,
    bounds: ArrayLike | None = None,
    use_input_bounds: bool | None = None,
    periodic_cell: ArrayLike | None = None,
    use_input_settings: bool | None = None,
    use_input_masses: bool | None = None,
    use_input_box: bool | None = None,
    use_input_lengths: bool | None = None,
    number_of_threads: int = 0,
    progress: Progress = False,
    memory_limit: float | None = None,
    comm: Any = None,
) -> Spectrum:
    """The power of a Field or of particles in shells of the wave number, or its mean over a list.

    For a grid of your own, give Field(values, spacing=...). `boundary` is "isolated" unless given.
    `memory_limit` and `comm` are as in density().
    """
    arguments = dict(locals())
    samples = _samples_of(data)
    clouds: list[Any] = []
    if comm:
        comm.require_same({"which inputs are fields": [isinstance(x, Field) for x in samples]})
    options = c.rho_spectrum_defaults()
    options.boundary = chosen("boundary", boundary or "isolated", Boundary)
    options.normalization = chosen("normalization", normalization, Normalization)
    options.of_contrast, options.subtracts_shot_noise = density_contrast, subtract_shot_noise
    options.shells = whole("number_of_shells", number_of_shells)
    options.tolerance, options.weighs_by_mass = tolerance, True
    if all(isinstance(one, Field) for one in samples):
        if comm:
            raise InputError(
                "comm is for particles. Take a field's spectrum on the rank that has it."
            )
        _warn_if_set(
            "a field",
            mass=mass is not None or mass_array is not None,
            normalization=options.normalization != c.RHO_WHITE_NOISE,
            subtract_shot_noise=subtract_shot_noise,
            tolerance=tolerance > 1e-5,
            number_of_shells=number_of_shells != 0,
            bounds=bounds is not None,
            periodic_cell=periodic_cell is not None,
        )
        if assignment != "from input" and not compensate:
            warn("assignment has no effect, since compensate is off.")
        options.assignment_order = _order_of(samples, assignment) if compensate else 0
        views, function = Views(), c.rho_field_spectrum
        given = [c_array(c.rho_field, [view_field("data", one, views) for one in samples])]
        if boundary is None and (box := getattr(samples[0], "periodic_box", None)):
            periodic = c.rho_periodicity(samples[0].periodic, box)
            if c.rho_field_is_one_period(given[0][0], periodic):
                warn(
                    'The field is one period of a periodic box, but boundary is "isolated", which '
                    'pads it with zeros. Give boundary="periodic".'
                )
    elif any(isinstance(one, Field) for one in samples):
        raise InputError("The inputs must be all fields or all particles.")
    else:
        _warn_if_set(
            "points",
            density_contrast=density_contrast,
            compensate=compensate,
            assignment=assignment != "from input",
        )
        set_bounds(options, bounds, use_input_bounds)
        clouds = _open_points(samples, arguments)
        function = c.rho_particle_set_spectrum
    with ExitStack() as stack:
        if clouds:
            given = _sets_and_settings(clouds, stack)
        found, _ = stack.enter_context(
            called(
                function,
                *given,
                len(samples),
                options,
                free=c.rho_spectrum_free,
                threads=number_of_threads,
                progress=progress,
                memory_limit=memory_limit,
                ranks=comm,
            )
        )
        k, power, anisotropy = (
            adopt(found, x, [found.count]) for x in ("k", "power", "anisotropy")
        )
        return Spectrum(k, power, anisotropy, adopt(found, "modes", [found.count], "i8"))


@in_one_unit
def periodogram(
    data: Particles | Sample | Sequence[Particles | Sample],
    *,
    number_of_waves: int = 0,
    bounds: ArrayLike | None = None,
    use_input_bounds: bool | None = None,
    number_of_threads: int = 0,
    progress: Progress = False,
) -> Field:
    """The power of each Fourier mode of points, or its mean over a list, as an image or a volume over
    the wave vector. White noise has a power of 1. For a periodic sample, give its box as `bounds`.
    """
    arguments = {"use_input_bounds": use_input_bounds, "use_input_masses": False}
    samples, options = _samples_of(data), c.rho_spectrum_defaults()
    if any(isinstance(one, Field) for one in samples):
        raise InputError("A periodogram is of points, and not of a field.")
    options.shells = whole("number_of_waves", number_of_waves)
    if bounds is not None:
        bounds = (*numbers("bounds", bounds, 4, 6), 0, 1)[:6]
    set_bounds(options, bounds, use_input_bounds)
    clouds = _open_points(samples, arguments)
    with ExitStack() as stack:
        found, _ = stack.enter_context(
            called(
                c.rho_particle_set_periodogram,
                *_sets_and_settings(clouds, stack),
                len(samples),
                options,
                free=c.rho_field_free,
                threads=number_of_threads,
                progress=progress,
            )
        )
        return Field(*adopt_field(found), name="Power")
