"""rho density: checks the options, runs the job in a scratch folder, and moves its result."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
from image_files import WRITERS, is_whole_xml
from paraview import servermanager
from particle_files import COMMAND, FILE_OPTIONS, add_file_options


def choices_of(name: str) -> list[str]:
    """As the proxy has them, with the default first. --normal stands for Custom."""
    proxy = servermanager.ProxyManager().GetPrototypeProxy("filters", "ParticleDensity")
    domain = proxy.GetProperty(name).GetDomain("enum")
    texts = map(domain.GetEntryText, range(domain.GetNumberOfEntries()))
    return [text for text in texts if text != "Custom"]


CHOICES = {
    name: choices_of(name)
    for name in [
        "Estimator",
        "Kernel",
        "Weighting",
        "OuterCells",
        "Species",
        "Projection",
        "DepthSampling",
        "Edges",
        "BoundsAre",
        "OutputPrecision",
        "Device",
    ]
}
FLAGS = {
    "OuterCells": "outer-cells",
    "OutputPrecision": "precision",
    "DepthSampling": "depth-sampling",
    "BoundsAre": "bounds-are",
}


def gives_image(options: argparse.Namespace) -> bool:
    bounds = options.bounds or range(6)
    is_slice = any(bounds[low] == bounds[low + 1] for low in (0, 2, 4))
    return bool(
        options.Projection != "none" or options.normal or is_slice or 1 in options.dimensions
    )


def size_in_bytes(text: str) -> float:
    parts = re.fullmatch(r"(?i)(\d*\.?\d+(?:e\+?\d+)?) ?([kmgt]?)(?:(i?)b)?", text)
    if not parts or float(parts[1]) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is no size, such as 500M or 4G")
    return float(parts[1]) * (1024 if parts[3] else 1000) ** " kmgt".index(parts[2].lower() or " ")


def count_or_auto(text: str) -> int | None:
    return None if text.lower() == "auto" else int(text)


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        f"{COMMAND} density", description="Estimates the density of particles."
    )
    # Otherwise a bound like -1e-3 is taken for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_argument
    add("input", type=Path, help="a snapshot, a trajectory, a table, or a file that ParaView reads")
    add(
        "output",
        type=Path,
        help="a .vti, a .pvti with a piece for each rank, a .npy, .fits, .dx, .cube or .mrc, or for an image a .png",
    )
    for name, choices in CHOICES.items():
        words = [choice.lower().replace(" ", "-") for choice in choices]
        add(
            f"--{FLAGS.get(name, name.lower())}",
            dest=name,
            type=str.lower,
            choices=words,
            default=words[0],
            help=f"default: {words[0]}",
        )
    add(
        "--dimensions",
        nargs="+",
        type=int,
        default=[128],
        metavar="N",
        help="one number or three; default: 128",
    )
    add(
        "--bounds",
        nargs=6,
        type=float,
        metavar="B",
        help="xmin xmax ymin ymax zmin zmax: a zoom, a slab, or with one pair equal a slice; "
        "default: the particles'",
    )
    add(
        "--periodic",
        nargs=6,
        type=float,
        metavar="B",
        help="the box that repeats, like --bounds; default: the file's",
    )
    add("--cell", nargs=9, type=float, metavar="X", help="the three edges of a triclinic cell")
    add(
        "--periodic-axes",
        choices=["xyz", "xy", "xz", "yz", "x", "y", "z"],
        help="default: the file's, or xyz with --periodic",
    )
    add("--normal", nargs=3, type=float, metavar="N", help="project along this direction")
    add("--up", nargs=3, type=float, metavar="N", help="the direction that is up, with --normal")
    add("--center", nargs=3, type=float, metavar="X", help="where --bounds are measured from")
    add(
        "--neighbors",
        type=count_or_auto,
        default=32,
        metavar="T",
        help="for SPH and ACIC; auto chooses it by cross-validation; default: 32",
    )
    add(
        "--bandwidth", type=float, default=0, metavar="S", help="KDE's sigma; default: Scott's rule"
    )
    add("--bandwidth-scale", nargs=3, type=float, metavar="F", help="factors of it for x, y and z")
    add("--mass", metavar="ARRAY", help="default: one named mass, if there is one")
    add("--particle-mass", type=float, metavar="M", help="the mass of every particle, instead")
    add("--smoothing-length", metavar="ARRAY", help="for SPH; default: the file's")
    add(
        "--smoothing-length-factor",
        type=float,
        metavar="F",
        help="the radius of support over that; default: the file's, or 1",
    )
    add("--species-array", metavar="ARRAY", help="whole numbers, in the place of the file's types")
    add("--no-input-masses", action="store_true", help="count the particles")
    add("--no-input-box", action="store_true", help="do not use the file's periodic box")
    add("--no-input-lengths", action="store_true", help="do not use the file's smoothing lengths")
    add("--no-input-settings", action="store_true", help="both of the last two")
    add(
        "--average",
        action="append",
        default=[],
        metavar="ARRAY",
        help="also grid its mean; may be repeated",
    )
    add("--average-weight", metavar="ARRAY", help="the weights of the means; default: the masses")
    add("--turn-vectors", action="store_true", help="give the means along the image's own axes")
    add("--nan-where-empty", action="store_true", help="a mean without weight is NaN, not 0")
    add("--dispersion", action="store_true", help="also grid the dispersion of each --average")
    add("--average-over-time", action="store_true", help="give the mean over all time steps")
    add_file_options(parser)
    add(
        "--memory",
        type=size_in_bytes,
        metavar="SIZE",
        help="such as 4G: stream the file within this much on each rank; default: what is free",
    )
    add("--ranks", type=int, default=1, metavar="N", help="MPI ranks to run on; default: 1")
    add(
        "--threads",
        type=int,
        default=0,
        metavar="N",
        help="for each rank; default: its share of the cores",
    )
    add("--quiet", action="store_true", help="show no progress")
    options = parser.parse_args(arguments)
    if len(options.dimensions) not in (1, 3) or options.ranks < 1:
        parser.error("--dimensions takes one number or three, and --ranks at least 1")
    if options.average_over_time and options.time_step != 0:
        parser.error("--average-over-time takes all steps, and so no --time-step")
    if options.up and not options.normal:
        parser.error("--up needs --normal")
    if options.center and not options.bounds:
        parser.error("--center needs --bounds")
    if options.output.suffix not in (".pvti", *WRITERS) or not options.output.parent.is_dir():
        parser.error(
            f"the output must be in a folder that exists, and end in .pvti, {', '.join(WRITERS)}"
        )
    if options.output.suffix == ".png" and not gives_image(options):
        parser.error("a .png needs --projection, --normal or a slice")
    if options.output.suffix == ".png" and options.average:
        parser.error("a .png holds no --average; write a .fits or a .vti")
    return options


def properties_of(options: argparse.Namespace) -> dict[str, Any]:
    """Those that the file may fill in are left out unless their flag is given."""
    properties: dict[str, Any] = {
        name: next(
            choice
            for choice in choices
            if choice.lower().replace(" ", "-") == getattr(options, name)
        )
        for name, choices in CHOICES.items()
    }
    properties |= {
        "Dimensions": (options.dimensions * 3)[:3],
        "Neighbors": options.neighbors,
        "NeighborSelection": "Cross Validation" if options.neighbors is None else "Manual",
        "SmoothingLengthArray": options.smoothing_length,
        "SmoothingLengthFactor": options.smoothing_length_factor,
        "MassArray": options.mass,
        "ParticleMass": options.particle_mass,
        "FindMassArray": True,
        "SpeciesArray": options.species_array,
        "PeriodicBox": options.periodic,
        "PeriodicCell": options.cell,
        "AverageOverTime": options.average_over_time,
        "UseInputMasses": not options.no_input_masses,
        "UseInputBox": not (options.no_input_box or options.no_input_settings),
        "UseInputLengths": not options.no_input_lengths
        and not (options.no_input_settings and options.Estimator == "sph"),
        "Bandwidth": options.bandwidth,
        "BandwidthScale": options.bandwidth_scale,
        "ProjectionCenter": options.center,
        "AveragedArrays": options.average,
        "AverageWeightArray": options.average_weight,
        "NanWhereEmpty": options.nan_where_empty,
        "TurnVectors": options.turn_vectors,
        "ComputeDispersion": options.dispersion,
        "NumberOfThreads": options.threads,
        "MemoryLimit": options.memory,
    }
    if options.bounds:
        properties |= {"UseInputBounds": 0, "Bounds": options.bounds}
    if options.periodic or options.cell or options.periodic_axes:
        properties["Periodic"] = [int(axis in (options.periodic_axes or "xyz")) for axis in "xyz"]
    if options.normal:
        properties |= {"Projection": "Custom", "ProjectionNormal": options.normal}
        properties["ProjectionUp"] = options.up or [0, 0, 0]
    return {name: value for name, value in properties.items() if value is not None}


def move(source: Path, target: Path) -> None:
    if not source.is_dir():
        source.replace(target)
        return
    target.mkdir(exist_ok=True)
    for piece in source.iterdir():
        move(piece, target / piece.name)


def run(options: argparse.Namespace, scratch: Path) -> int:
    named = [
        options.mass,
        options.smoothing_length,
        options.species_array,
        options.average_weight,
        *options.average,
    ]
    arrays = [name for name in named if name]
    (scratch / "result").mkdir()
    job = {
        "input": str(options.input),
        "file": {name: getattr(options, name) for name in FILE_OPTIONS},
        "arrays": arrays,
        "output": str(scratch / "result" / options.output.name),
        "properties": properties_of(options),
        "quiet": options.quiet,
    }
    launcher = (
        ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(options.ranks)]
        if options.ranks > 1
        else []
    )
    command = [*launcher, "pvbatch", "--symmetric", str(Path(__file__).with_name("density_job.py"))]
    environment = {
        **os.environ,
        "RHO_JOB": json.dumps(job),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_orte_execute_quiet": "1",  # as an option, Open MPI 5 refuses it
        "PRTE_MCA_prte_execute_quiet": "1",
    }
    if subprocess.run(command, env=environment, check=False).returncode != 0:
        return 1
    if not all(map(is_whole_xml, (scratch / "result").rglob("*.*vti"))):
        raise OSError(f"{options.output}: It could not be written whole. Is the disk full?")
    # A .pvti comes after its pieces.
    for made in sorted((scratch / "result").iterdir(), key=lambda path: path.suffix == ".pvti"):
        move(made, options.output.with_name(made.name))
    return 0


def main() -> int:
    options = parse(sys.argv[2:])
    try:
        with tempfile.TemporaryDirectory(prefix=".rho-", dir=options.output.parent) as scratch:
            return run(options, Path(scratch))
    except OSError as error:
        print(error, file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())
