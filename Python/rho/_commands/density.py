"""rho density: runs the job in a scratch folder, on one rank or many, and then moves its result."""

import argparse
import importlib
import importlib.util
import os
import subprocess
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._calls import Error, InputError, warn
from .._particles import Density, density
from .._ranks import Ranks, Slabs
from .._runs import Step
from .options import parse_density
from .particles import Particles
from .vti import write_pvti, write_vti
from .writers import WRITERS

# Tells a rank that the launcher has started where its result goes.
SCRATCH = "RHO_RESULT_FOLDER"
AS_GIVEN = "estimator kernel weighting outer_cells species depth_sampling edges bounds_are output_precision device dimensions bounds bandwidth particle_mass species_array smoothing_length_factor nan_where_empty turn_vectors"
RENAMED = {
    "mass": "mass_array",
    "smoothing_length": "smoothing_length_array",
    "periodic": "periodic_box",
    "cell": "periodic_cell",
    "center": "projection_center",
    "bandwidth_scale": "bandwidth_scale",
    "normal": "projection_normal",
    "up": "projection_up",
    "average": "averaged_arrays",
    "average_weight": "average_weight_array",
    "dispersion": "compute_dispersion",
    "threads": "number_of_threads",
    "memory": "memory_limit",
}


def _keywords_of(options: argparse.Namespace) -> dict[str, Any]:
    """Those that the file may fill in are left out unless their flag is given."""
    keywords = {name: getattr(options, name) for name in AS_GIVEN.split()}
    keywords |= {keyword: getattr(options, name) for name, keyword in RENAMED.items()}
    has_no_lengths = options.no_input_settings and options.estimator == "sph"
    keywords |= {
        "projection": "custom" if options.normal else options.projection,
        "neighbors": "auto" if options.neighbors is None else options.neighbors,
        "periodic": options.periodic_axes or ("xyz" if options.periodic or options.cell else None),
        "find_mass_array": True,
        "use_input_masses": not options.no_input_masses,
        "use_input_box": not (options.no_input_box or options.no_input_settings),
        "use_input_lengths": not (options.no_input_lengths or has_no_lengths),
    }
    if options.mass and options.particle_mass is not None:
        warn("--particle-mass has no effect, since --mass is given.")
        del keywords["particle_mass"]
    return {name: value for name, value in keywords.items() if value is not None}


def _in_tenths() -> Callable[[float], None]:
    shown: set[int] = set()

    def show(fraction: float) -> None:
        percent = 10 * int(10 * fraction)
        if percent not in shown:
            shown.add(percent)
            print(f"{percent}%", end="\n" if percent == 100 else " ", file=sys.stderr, flush=True)

    return show


def _write_piece(result: Density, path: Path, slabs: Slabs | None) -> None:
    rank, ranks = (slabs.comm.rank, slabs.comm.size) if slabs else (0, 1)
    whole = [end for side in result.values.shape for end in (0, side - 1)]
    extents = [slabs.extent_of(other) if slabs else whole for other in range(ranks)]
    names = [f"{path.stem}/{path.stem}_{other}.vti" for other in range(ranks)]
    path.with_suffix("").mkdir(exist_ok=True)
    if result.values.size:
        write_vti(result, path.parent / names[rank], extents[rank])
    if rank > 0:
        return
    write_pvti(result, path, {x: one for x, one in zip(names, extents, strict=True) if one[1] >= 0})
    if result._facts()["Direction"] is not None:
        print(
            "A .pvti file has no direction, so this image will open along the axes. Its frame "
            "is in the field data Direction, a matrix by rows; a .vti file keeps it.",
            file=sys.stderr,
        )


def _open(options: argparse.Namespace, rank: int, ranks: int) -> tuple[Particles, Any, bool]:
    """With what density() is to be given, and whether that is a series."""
    named = options.mass, options.smoothing_length, options.species_array, options.average_weight
    particles = Particles(options, [*filter(None, named), *options.average], rank, ranks)
    is_mean = options.average_over_time and len(particles.steps) > 1
    if options.average_over_time and not is_mean:
        warn("--average-over-time has no effect, since the file has only one time step.")
    given = particles.steps if is_mean else particles.chosen_step()
    first = particles.steps[0] if is_mean else given
    if options.memory and isinstance(first, Step) and first.periodic_cell is not None:
        raise InputError(
            f"{options.input}: Its cell is triclinic, so it cannot be streamed within --memory."
        )
    return particles, given, is_mean


def _run(options: argparse.Namespace, folder: Path, comm: Any = None) -> None:
    """Every rank returns, or every rank raises."""
    rank, size, ranks = (comm.rank, comm.size, Ranks(comm)) if comm else (0, 1, None)

    def together(work: Callable[[], Any]) -> Any:
        try:
            outcome = work()
        except BaseException as error:
            if ranks:
                ranks.fail(error)
            raise
        if ranks:
            ranks.gather()
        return outcome

    particles, given, is_mean = together(lambda: _open(options, rank, size))
    path = folder / options.output.name
    slabs = Slabs(comm) if comm and path.suffix == ".pvti" else None
    result = density(
        given,
        **_keywords_of(options),
        average_over_time=is_mean,
        progress=_in_tenths() if rank == 0 and not options.quiet else False,
        comm=slabs or comm,
    )
    particles.require_mass(result)

    def write() -> None:
        try:
            if path.suffix == ".pvti":
                _write_piece(result, path, slabs)
            elif rank == 0:
                WRITERS[path.suffix](result, path)
        except OSError as error:
            raise Error(f"{options.output}: It could not be written whole: {error}") from error

    together(write)
    if rank == 0:
        print(particles.describe(result), file=sys.stderr)
        sys.stdout.write(
            f"InputMass {result.input_mass:.12g}, GridMass {result.grid_mass:.12g}, "
            f"SkippedParticles {result.skipped_particles}\n"
        )


def _run_as_rank(options: argparse.Namespace, folder: Path) -> int:
    comm = importlib.import_module("mpi4py.MPI").COMM_WORLD
    if comm.rank > 0:
        warnings.simplefilter("ignore")
    try:
        _run(options, folder, comm)
    except (Error, MemoryError, OSError) as error:
        if comm.rank == 0:
            print(error, file=sys.stderr, flush=True)
        comm.Barrier()  # The launcher ends all ranks as soon as one has failed.
        return 1
    except Exception:  # The others cannot know of it, and would wait.
        traceback.print_exc()
        comm.Abort(1)
    return 0


def _launch(arguments: list[str], ranks: int, folder: Path) -> bool:
    if not importlib.util.find_spec("mpi4py"):
        raise InputError(
            "--ranks needs the Python package mpi4py, and a Rho that is built with MPI."
        )
    launcher = ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(ranks)]
    script = Path(__file__).parents[1] / "__main__.py"
    environment = {
        **os.environ,
        SCRATCH: str(folder),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_orte_execute_quiet": "1",  # as an option, Open MPI 5 refuses it
        "PRTE_MCA_prte_execute_quiet": "1",
    }
    command = [*launcher, sys.executable, str(script), "density", *arguments]
    return subprocess.run(command, env=environment, check=False).returncode == 0


def _move(source: Path, target: Path) -> None:
    if not source.is_dir():
        source.replace(target)
        return
    target.mkdir(exist_ok=True)
    for piece in source.iterdir():
        _move(piece, target / piece.name)


def main(arguments: list[str]) -> int:
    options = parse_density(arguments)
    if SCRATCH in os.environ:
        return _run_as_rank(options, Path(os.environ[SCRATCH]))
    with tempfile.TemporaryDirectory(prefix=".rho-", dir=options.output.parent) as scratch:
        folder = Path(scratch)
        if options.ranks == 1:
            _run(options, folder)
        elif not _launch(arguments, options.ranks, folder):
            return 1
        # A .pvti comes after its pieces.
        for made in sorted(folder.iterdir(), key=lambda path: path.suffix == ".pvti"):
            _move(made, options.output.with_name(made.name))
    return 0
