"""Densities of particles on a grid."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _trajectories
from ._arrays import Array, numbers
from ._calls import Device, InputError, Owned, Progress, called, chosen, warn, whole
from ._fields import (
    Axes,
    Field,
    FieldArray,
    Precision,
    adopt_field,
    adopt_values,
    fields_of,
    make_grid,
)
from ._library import c
from ._particle_input import (
    OF_SPH,
    UNNAMED,
    AutoKernel,
    ParticleInput,
    Particles,
    PointArray,
    Species,
    facts_of_particles,
    keywords_of,
    units_of_results,
)
from ._prepared import Prepared
from ._ranks import collective
from ._runs import Run
from ._settings import Settings
from ._snapshots import Kernel
from ._streamed_input import StreamedInput, in_memory, open_input, time_steps
from ._units import in_one_unit

Estimator = Literal["tess", "sph", "acic", "cic", "ngp", "tsc", "pcs", "kde"]
NeighborSelection = Literal["manual", "cross validation"]
Weighting = Literal["gaussian", "linear", "uniform"]
OuterCells = Literal["clip to hull", "clip to box", "discard"]
Tessellator = Literal["clipping", "qhull"]
Projection = Literal["none", "x", "y", "z", "custom"]
DepthSampling = Literal["grid points", "auto"]
Edges = Literal["keep mass", "open"]
BoundsAre = Literal["grid points", "cell edges"]


@dataclass(eq=False, kw_only=True)
class Density(Field):
    """The mass over a voxel's volume, or a pixel's area."""

    averages: dict[str, Array] = field(repr=False)
    """Weighted means, like `values`, with any components last. Each has image, units and plot()."""
    dispersions: dict[str, Array] = field(repr=False)
    input_mass: float
    grid_mass: float
    skipped_particles: int
    estimator: Estimator
    bandwidth: float | tuple[float, ...] | None
    """KDE's sigma, or that of each axis where they differ."""
    device_used: str
    route: str = ""
    """The ways that Rho chose, such as "zoom, by nearest"."""
    species: str = ""
    """Those that were estimated apart, such as "gas, dark matter"."""
    neighbors: int | None = None
    """Those of SPH or ACIC."""
    neighbor_scores: dict[int, float] = field(default_factory=dict, repr=False)
    """The numbers that cross-validation has tried. The least score is the best."""
    periodic: tuple[bool, ...] = (False, False, False)
    periodic_box: tuple[float, ...] | None = None
    """Of a skewed cell, it gives the corner and the lengths of the edges."""
    periodic_cell: Array | None = field(default=None, repr=False)
    smoothing_length_array: str = field(default="", repr=False)
    """The name of the array that gave SPH's radii, if one did, with the factor on it."""
    smoothing_length_factor: float = field(default=1, repr=False)
    kernel: str = field(default="gaussian", repr=False)
    _sigma: float = field(default=0, repr=False)
    _of_particles: dict[str, Any] = field(default_factory=dict, repr=False)

    def _facts(self) -> dict[str, Any]:
        scores = self.neighbor_scores
        lengths = {
            "SmoothingLengthArray": self.smoothing_length_array,
            "SmoothingLengthFactor": float(self.smoothing_length_factor),
            "Kernel": self.kernel.title(),
        }
        return {
            **super()._facts(),
            "Bandwidth": self._sigma if self.estimator == "kde" else None,
            "Neighbors": self.neighbors,
            "NeighborsTried": np.array(list(scores), float) if scores else None,
            "Score": np.array(list(scores.values())) if scores else None,
            "InputMass": self.input_mass,
            "GridMass": self.grid_mass,
            "SkippedParticles": self.skipped_particles,
            "Estimator": self.estimator.upper(),
            "Route": self.route,
            **(lengths if self.smoothing_length_array else {}),
            **self._of_particles,
            "DeviceUsed": self.device_used.upper(),
        }

    def _arrays(self) -> dict[str, Field]:
        means = {_title_of(name): x for name, x in self.averages.items()}
        spreads = {f"{_title_of(name)}Dispersion": x for name, x in self.dispersions.items()}
        return {"Density": self} | fields_of(self, means | spreads)


def _title_of(average: str) -> str:
    return "InputDensity" if average == "Density" else average


def _sight_of(density: Density) -> Array:
    """Away from the viewer of its image, or of its mean along z, along the grid's own axes."""
    flat = [axis for axis in range(3) if density.values.shape[axis] == 1] or [2]
    return np.diag([-1.0, 1.0, -1.0])[flat[-1]]


def _describe_averages(density: Density, units: Mapping[str, str]) -> None:
    own = _sight_of(density)
    sight = own if density.turn_vectors else density.direction @ own
    for name, values in density.averages.items():
        title = _title_of(name)
        density.averages[name] = FieldArray.beside(density, values, title, units[name], sight)
        if name in density.dispersions:
            # Dispersions along the axes do not give that along any other direction.
            along = sight if np.abs(sight).max() == 1 else None
            arguments = density.dispersions[name], f"{title}Dispersion", units[name], along
            density.dispersions[name] = FieldArray.beside(density, *arguments)


@in_one_unit
def prepare(
    particles: Particles,
    *,
    mass: PointArray | None = None,
    mass_array: PointArray | None = None,
    particle_mass: float | None = None,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    periodic_cell: ArrayLike | None = None,
    species: Species | None = None,
    species_array: PointArray | None = None,
    use_input_settings: bool | None = None,
    use_input_masses: bool | None = None,
    use_input_box: bool | None = None,
    use_input_lengths: bool | None = None,
    kernel: AutoKernel | None = None,
    smoothing_length_array: PointArray | None = None,
    smoothing_length_factor: float | None = None,
    check: bool = True,
) -> Prepared:
    """Particles that keep their tree and their neighbours from one call to the next.

    The keywords hold for every call that does not give them itself. The arrays are not copied, and
    what was kept is dropped if they change. With check=False you promise not to change them, which
    spares each call a pass over them.
    """
    keywords = keywords_of(particles, locals(), ())
    source = particles.particles if isinstance(particles, Prepared) else in_memory(particles, None)
    ParticleInput(source, keywords, Settings(estimator=c.RHO_SPH))  # refuses what is unfit now
    return Prepared(source, keywords, bool(check))


def _split_bandwidth(bandwidth: ArrayLike, scale: ArrayLike) -> tuple[float, tuple[float, ...]]:
    """Into one number, and its factors for x, y and z. In a plane, z takes those of y."""

    def of_axes(given: tuple[float, ...]) -> Array:
        return np.array(given + given[-1:] * 2)[:3]

    sigmas, scales = (
        numbers("bandwidth", bandwidth, 1, 2, 3),
        numbers("bandwidth_scale", scale, 1, 2, 3),
    )
    if len(sigmas) == 1:
        return sigmas[0], tuple(of_axes(scales).tolist())
    if not all(0 < sigma < np.inf for sigma in sigmas):
        raise InputError(f"bandwidth is {sigmas}; for each axis it must be finite and above 0.")
    return 1, tuple((of_axes(sigmas) * of_axes(scales)).tolist())


@collective
@in_one_unit
def density(
    particles: Particles | Iterable[Particles],
    *,
    estimator: Estimator = "tess",
    dimensions: ArrayLike = 128,
    bounds: ArrayLike | None = None,
    use_input_bounds: bool | None = None,
    bounds_are: BoundsAre = "grid points",
    edges: Edges = "keep mass",
    output_precision: Precision = "double",
    projection: Projection | None = None,
    projection_normal: ArrayLike | None = None,
    projection_up: ArrayLike = (0, 0, 0),
    projection_center: ArrayLike = (0, 0, 0),
    depth_sampling: DepthSampling = "auto",
    mass: PointArray | None = None,
    mass_array: PointArray | None = None,
    particle_mass: float | None = None,
    periodic: Axes | None = None,
    periodic_box: ArrayLike | None = None,
    periodic_cell: ArrayLike | None = None,
    species: Species | None = None,
    species_array: PointArray | None = None,
    use_input_settings: bool | None = None,
    use_input_masses: bool | None = None,
    use_input_box: bool | None = None,
    use_input_lengths: bool | None = None,
    find_mass_array: bool | None = None,
    neighbors: int | Literal["auto"] = 32,
    neighbor_selection: NeighborSelection | None = None,
    kernel: AutoKernel | None = None,
    smoothing_length_array: PointArray | None = None,
    smoothing_length_factor: float | None = None,
    bandwidth: ArrayLike = 0,
    bandwidth_scale: ArrayLike = (1, 1, 1),
    weighting: Weighting = "gaussian",
    outer_cells: OuterCells = "clip to hull",
    tessellator: Tessellator = "clipping",
    averaged_arrays: Mapping[str, PointArray] | Sequence[str] = (),
    average_weight_array: PointArray | None = None,
    compute_dispersion: bool = False,
    turn_vectors: bool = False,
    nan_where_empty: bool = False,
    average_over_time: bool = False,
    device: Device = "auto",
    number_of_threads: int = 0,
    progress: Progress = False,
    memory_limit: float | None = None,
    comm: Any = None,
) -> Density:
    """Spreads the mass of a snapshot, or of positions of the shape (n, 3), over a grid.

    `bounds` and `periodic_box` are xmin, xmax, ymin, ymax, zmin, zmax. `mass` is an array, the name
    of a snapshot's, or one number for all. `averaged_arrays` lists names of a snapshot's arrays, or
    maps names to arrays, and `average_weight_array` weighs them in the place of the masses.
    `bandwidth` is one number, or one for each axis. A step from open() is streamed, within
    `memory_limit` bytes. With mpi4py's `comm`, each rank gives its own particles or all give the
    same step, and rank 0 gets the values. With `average_over_time`, give a run, or any other series
    of particles, which is gone through once.
    """
    grid = make_grid(dimensions, bounds, use_input_bounds, output_precision)
    projection = projection or ("none" if projection_normal is None else "custom")
    grid.projection = chosen("projection", projection, Projection)
    if projection_normal is not None:
        grid.normal = numbers("projection_normal", projection_normal, 3)
    grid.up = numbers("projection_up", projection_up, 3)
    grid.center = numbers("projection_center", projection_center, 3)
    grid.depth_sampling = chosen("depth_sampling", depth_sampling, DepthSampling)
    if comm:
        comm.share_out(grid)

    method = chosen("estimator", estimator, Estimator)
    sigma, scales = _split_bandwidth(bandwidth, bandwidth_scale)
    if isinstance(neighbors, str) and neighbors.lower() != "auto":
        raise InputError(f"neighbors is {neighbors!r}; it must be a number or 'auto'.")
    is_auto = isinstance(neighbors, str)
    selection = chosen(
        "neighbor_selection",
        neighbor_selection or ("cross validation" if is_auto else "manual"),
        NeighborSelection,
    )
    options: dict[str, Any] = dict(
        estimator=method,
        neighbors=None if is_auto else whole("neighbors", neighbors),
        neighbor_selection=selection,
        weighting=chosen("weighting", weighting, Weighting),
        outer_cells=chosen("outer_cells", outer_cells, OuterCells),
        tessellator=chosen("tessellator", tessellator, Tessellator),
        bandwidth=sigma,
        bandwidth_scale=scales,
        edges=chosen("edges", edges, Edges),
        bounds_are=chosen("bounds_are", bounds_are, BoundsAre),
        compute_dispersion=bool(compute_dispersion),
        turn_vectors=bool(turn_vectors),
        nan_where_empty=bool(nan_where_empty),
    )
    arguments = dict(locals())
    if not isinstance(averaged_arrays, Mapping):
        names = [averaged_arrays] if isinstance(averaged_arrays, str) else averaged_arrays
        if not all(isinstance(name, str) for name in names):
            raise InputError("averaged_arrays must list names, or map names to arrays.")
        averaged_arrays = {name: name for name in names}
    averaged = list(averaged_arrays.values())
    weights = [] if average_weight_array is None or not averaged else [average_weight_array]

    def opened(one: Any) -> tuple[Any, list[tuple[int, ...]]]:
        given = open_input(
            one,
            keywords_of(one, arguments, () if method == c.RHO_SPH else OF_SPH),
            Settings(**options, average_weight_array=UNNAMED if weights else None),
            comm,
            may_stream=selection != c.RHO_CROSS_VALIDATION
            and all(isinstance(array, str) for array in [*averaged, *weights]),
            is_limited=bool(memory_limit),
        )
        return given, given.average({"averaged_arrays": averaged, "average_weight_array": weights})

    for keyword, is_set in [
        ("compute_dispersion", compute_dispersion),
        ("average_weight_array", average_weight_array is not None),
        ("turn_vectors", turn_vectors),
        ("nan_where_empty", nan_where_empty),
    ]:
        if is_set and not averaged:
            warn(f"{keyword} has no effect without averaged_arrays.")

    def new_deposit() -> Owned:
        return Owned(c.rho_deposit_create(grid), c.rho_deposit_free)

    deposit = new_deposit()
    call = partial(
        called, threads=number_of_threads, device=device, memory_limit=memory_limit, ranks=comm
    )
    with ExitStack() as stack:
        for one in time_steps(particles, progress) if average_over_time else [particles]:
            stack.close()
            given, shapes = opened(one)
            settings, particle_set = given.settings, stack.enter_context(given.particle_set())
            if average_over_time:
                adding = call(c.rho_deposit_add_step, deposit, particle_set, settings, free=None)
                device_used = stack.enter_context(adding)[1]
                is_plain = not (averaged or comm or memory_limit) and device_used == "cpu"
                if is_plain and _trajectories.suits(particles, given, grid):
                    _trajectories.add_later_steps(
                        cast(Run, particles),
                        lambda step: opened(step)[0],
                        deposit,
                        new_deposit,
                        number_of_threads,
                        progress,
                    )
                    break
        found, last_device = stack.enter_context(
            call(
                c.rho_deposit_finish,
                deposit,
                None if average_over_time else particle_set,
                settings,
                free=c.rho_density_free,
                progress=not average_over_time and progress,
            )
        )

        def by_name(arrays: Any) -> dict[str, Array]:
            arrays = arrays or [None] * len(shapes)  # An empty grid has none.
            return {
                name: adopt_values(found.field, arrays, i, shapes[i])
                for i, name in enumerate(averaged_arrays)
            }

        if isinstance(given, StreamedInput) and found.input_mass == 0:
            warn("The file, with its region and fraction, has given no mass.")
        averages = by_name(found.averaged)
        dispersions = by_name(found.dispersions) if compute_dispersion else {}
        sigmas = tuple(found.bandwidth * scale for scale in scales)
        box, choice = c.rho_settings_periodicity(settings), c.rho_deposit_neighbors(deposit)
        result = Density(
            *adopt_field(found.field),
            name="Density",
            **units_of_results(given, particle_set),
            center=tuple(grid.center),
            turn_vectors=bool(turn_vectors) and grid.projection == c.RHO_PROJECT_CUSTOM,
            header=dict(given.header),
            averages=averages,
            dispersions=dispersions,
            input_mass=found.input_mass,
            grid_mass=found.grid_mass,
            skipped_particles=found.skipped_particles,
            estimator=get_args(Estimator)[method],
            bandwidth=sigmas if len(set(sigmas)) > 1 else sigmas[0] or None,
            device_used=device_used if average_over_time else last_device,
            route=c.rho_deposit_route(deposit).decode(),
            species=c.rho_particle_set_species(particle_set).decode(),
            neighbors=choice.neighbors if method in (c.RHO_SPH, c.RHO_ACIC) else None,
            neighbor_scores=dict(zip(choice.tried[: choice.count], choice.scores, strict=False)),
            periodic=tuple(box.axes),
            periodic_box=tuple(box.box) if any(box.axes) else None,
            periodic_cell=settings.skewed_cell(),
            smoothing_length_array=settings.text("smoothing_length_array"),
            smoothing_length_factor=settings.number("smoothing_length_factor"),
            kernel=get_args(Kernel)[int(settings.number("kernel"))],
            _sigma=found.bandwidth,
            _of_particles=facts_of_particles(settings, particle_set),
        )
    units = {
        name: given.units.get(one, "") if isinstance(one, str) else ""
        for name, one in averaged_arrays.items()
    }
    _describe_averages(result, units)
    return result
