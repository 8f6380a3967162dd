"""The commands' options."""

import argparse
import os
import re
from pathlib import Path

from .._definitions import choices_of, definition_of, keyword_of
from .writers import SUFFIXES

COMMAND = os.environ.get("RHO_COMMAND", "rho")
CHOSEN = "Estimator Kernel Weighting OuterCells Species Projection DepthSampling Edges BoundsAre OutputPrecision Device"


def _choices() -> dict[str, list[str]]:
    """As the proxy has them, with the default first. --normal stands for Custom."""
    settings = {
        one.get("name"): one for one in definition_of("ParticleDensity").iter("IntVectorProperty")
    }
    return {
        keyword_of(name): [
            text.lower().replace(" ", "-")
            for text in choices_of(settings[name]).values()
            if text != "Custom"
        ]
        for name in CHOSEN.split()
    }


def add_file_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--types",
        nargs="+",
        metavar="TYPE",
        help="of particles, by name or number, or gas, dm and stars, which are types 0, 1 and 4; default: all",
    )
    add(
        "--time-step",
        type=int,
        default=0,
        metavar="N",
        help="counted from 0, or back from -1; default: 0",
    )
    add("--topology", metavar="FILE", help="a GRO or PDB file that names a trajectory's atoms")
    add("--selection", metavar="WORDS", help='of atoms, such as "resname SOL and name OW"')
    add("--align-on", metavar="WORDS", help="atoms to lay on their places in the first step")
    add("--type-masses", nargs="+", type=float, metavar="M", help="of the types 1, 2 and so on")
    add(
        "--region",
        nargs=6,
        type=float,
        metavar="B",
        help="xmin xmax ymin ymax zmin zmax: read only the particles there",
    )
    add(
        "--fraction",
        type=float,
        default=1,
        metavar="F",
        help="read each particle with this chance, and scale the masses up; default: 1",
    )
    add(
        "--units",
        type=str.lower,
        choices=["file", "physical"],
        default="file",
        help="physical is kpc, Msun, km/s and K, for all lengths given here too; default: file",
    )
    add("--single-file", action="store_true", help="read one file of a set without the others")
    add("--columns", metavar="x,y,z", help="a table's columns, in order")
    add("--decimal-comma", action="store_true", help="a table's commas are decimal marks")


def gives_image(options: argparse.Namespace) -> bool:
    bounds = options.bounds or range(6)
    is_slice = any(bounds[low] == bounds[low + 1] for low in (0, 2, 4))
    return bool(
        options.projection != "none" or options.normal or is_slice or 1 in options.dimensions
    )


def size_in_bytes(text: str) -> float:
    parts = re.fullmatch(r"(?i)(\d*\.?\d+(?:e\+?\d+)?) ?([kmgt]?)(?:(i?)b)?", text)
    if not parts or float(parts[1]) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is no size, such as 500M or 4G")
    return float(parts[1]) * (1024 if parts[3] else 1000) ** " kmgt".index(parts[2].lower() or " ")


def count_or_auto(text: str) -> int | None:
    return None if text.lower() == "auto" else int(text)


def parse_density(arguments: list[str]) -> argparse.Namespace:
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
    for name, words in _choices().items():
        flag = "precision" if name == "output_precision" else name.replace("_", "-")
        add(
            f"--{flag}",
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
        help="the radius of support is this times that; default: the file's, or 1",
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
    if options.output.suffix not in SUFFIXES or not options.output.parent.is_dir():
        parser.error(
            f"the output must be in a folder that exists, and end in {', '.join(SUFFIXES)}"
        )
    if options.output.suffix == ".png" and not gives_image(options):
        parser.error("a .png needs --projection, --normal or a slice")
    if options.output.suffix == ".png" and options.average:
        parser.error("a .png holds no --average; write a .fits or a .vti")
    return options
