"""Opening a file of particles, and saying what was taken from it."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from paraview import servermanager, simple
from vtkmodules.util.misc import calldata_type
from vtkmodules.util.vtkConstants import VTK_STRING
from vtkmodules.vtkCommonDataModel import vtkFieldData

COMMAND = os.environ.get("RHO_COMMAND", "rho")
# Files that are SnapshotReader's even if it does not know their content, so that it names the fault.
SUFFIXES = {
    "",
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".tab",
    ".asc",
    ".pdb",
    ".gro",
    ".lammpstrj",
    ".npy",
    ".gz",
}
FILE_OPTIONS = [
    "types",
    "time_step",
    "region",
    "fraction",
    "units",
    "single_file",
    "columns",
    "decimal_comma",
    "topology",
    "selection",
    "align_on",
    "type_masses",
]
TYPE_ALIASES = {
    "gas": ["PartType0"],
    "dm": ["PartType1", "DarkMatter"],
    "darkmatter": ["PartType1"],
    "stars": ["PartType4"],
}


class InputError(Exception):
    """What is wrong with the user's file, and the way out."""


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


def report_plainly(proxy: Any) -> list[str]:
    """Prints the proxy's warnings without VTK's addresses. The list will hold its errors."""
    errors: list[str] = []

    @calldata_type(VTK_STRING)
    def report(_: object, event: str, text: str) -> None:
        message = text.partition("): ")[2].strip()
        if event == "ErrorEvent":
            errors.append(message)
        else:
            print(f"Warning: {message}", file=sys.stderr)

    for event in ("ErrorEvent", "WarningEvent"):
        proxy.GetClientSideObject().AddObserver(event, report)
    return errors


def is_snapshot(path: Path) -> bool:
    with path.open("rb") as file:
        is_text = b"\0" not in file.read(1024)
    session = servermanager.ActiveConnection.Session
    return (
        path.suffix.lower() in SUFFIXES
        or (path.suffix.lower() == ".xyz" and is_text)  # on which the PLOT3D reader may crash
        or servermanager.vtkSMReaderFactory.CanReadFile(
            str(path), "sources", "SnapshotReader", session
        )
    )


def type_named(word: str, available: Sequence[str], path: Path) -> str:
    names = [word, f"PartType{word}", *TYPE_ALIASES.get(word.lower(), [])]
    for name in available:
        if name.lower() in map(str.lower, names):
            return name
    raise InputError(f"{path}: It has no type '{word}', only {', '.join(available)}.")


def create_reader(path: Path, options: argparse.Namespace, arrays: Sequence[str]) -> Any:
    if not path.is_file():
        raise InputError(f"{path}: There is no such file.")
    if options.columns or is_snapshot(path):
        reader = simple.SnapshotReader(
            FileName=[str(path)],
            Columns=[options.columns or ""],
            SingleFile=options.single_file,
            DecimalComma=options.decimal_comma,
            RequiredColumns=list(arrays),
            Fraction=options.fraction,
            Units=options.units.title(),
            TopologyFileName=options.topology or "",
            Selection=options.selection or "",
            AlignOn=options.align_on or "",
            TypeMasses=options.type_masses or [],
        )
        if options.region:
            reader.UseRegion, reader.Region = 1, options.region
        reader.UpdatePipelineInformation()
        wanted = ["Mass", "SmoothingLength", *arrays]
        reader.PointArrays = [name for name in reader.PointArrays.Available if name in wanted]
        if options.types and (available := reader.ParticleTypes.Available):
            words = ",".join(options.types).split(",")
            reader.ParticleTypes = [type_named(word, available, path) for word in words]
        return reader
    if options.types:
        raise InputError(f"{path}: It is no snapshot, so it has no types for --types to choose.")
    if options.topology or options.selection or options.align_on or options.type_masses:
        raise InputError(f"{path}: It is no file of atoms, so it takes no option for those.")
    if options.region or options.fraction != 1 or options.units != "file":
        raise InputError(
            f"{path}: It is no snapshot, so --region, --fraction and --units do not apply."
        )
    try:
        return simple.OpenDataFile(str(path))
    except RuntimeError as error:
        raise InputError(
            f"{path}: Neither Rho nor ParaView has a reader for it. If it is a table, give --columns."
        ) from error


def times_of(reader: Any) -> list[float]:
    times = reader.GetProperty("TimestepValues")
    return list(times) if times is not None else []


def open_particles(
    path: Path, options: argparse.Namespace, arrays: Sequence[str] = (), preview_limit: int = 0
) -> tuple[Any, float | None]:
    """Reads the masses, the smoothing lengths and `arrays`. Gives the reader and the chosen time."""
    reader = create_reader(path, options, arrays)
    errors = []
    if reader.GetXMLName() == "SnapshotReader":
        # Only the density is looked at, and that gets every particle.
        reader.PreviewLimit, reader.WarnOfPreview = preview_limit, 0
        errors = report_plainly(reader)
    times: Sequence[float | None] = times_of(reader) or [None]
    is_step = -len(times) <= options.time_step < len(times)
    time = times[options.time_step if is_step else 0]
    reader.UpdatePipeline(time)
    if errors:
        raise InputError(errors[0])
    if not is_step:
        raise InputError(f"{path}: Its time steps are 0 to {len(times) - 1}.")
    return reader, time


def why_empty(path: Path) -> InputError:
    with path.open("rb") as file:
        is_appended = b'format="appended"' in file.read(1 << 16)
    return InputError(
        f"{path}: It yields no points, because this ParaView cannot read VTK XML with appended data. "
        'Save it again with Data Mode set to Binary (in Python, DataMode="Binary"), or as legacy .vtk.'
        if is_appended
        else f"{path}: It yields no points. Open it in ParaView to see what its reader finds."
    )


def describe_settings(
    reader: Any, time: float | None, fields: vtkFieldData, particle_mass: float = 1
) -> str:
    """What a density with these field data was made from."""

    def values(name: str) -> list[Any]:
        array = fields.GetAbstractArray(name)
        return [array.GetValue(i) for i in range(array.GetNumberOfValues() if array else 0)]

    lines, times = [], times_of(reader)
    if reader.GetXMLName() == "SnapshotReader" and len(reader.ParticleTypes.Available) > 1:
        lines.append(f"Types: {', '.join(reader.ParticleTypes)}")
    if reader.GetXMLName() == "SnapshotReader" and reader.Fraction < 1:
        lines.append(f"Fraction: {reader.Fraction:g} of the particles, with their masses scaled up")
    if time is not None and len(times) > 1:
        lines.append(f"Time step: {times.index(time)} of 0 to {len(times) - 1}, at {time:g}")
    if species := values("Species"):
        lines.append(f"Species: {species[0]}")
    mass, box = values("MassArray"), values("PeriodicBox")
    lines.append(f"Masses: the array {mass[0]}" if mass else f"Masses: {particle_mass:g} each")
    sides = [
        f"{axis} from {box[2 * i]:g} to {box[2 * i + 1]:g}"
        for i, (axis, repeats) in enumerate(zip("xyz", values("Periodic"), strict=False))
        if repeats
    ]
    if edges := values("PeriodicCell"):
        sides = [f"a triclinic cell with the edges {' '.join(f'{x:g}' for x in edges)}"]
    lines.append(f"Box: periodic in {', '.join(sides)}" if sides else "Box: not periodic")
    if values("Score"):
        lines.append(f"Neighbors: {values('Neighbors')[0]}, by cross-validation")
    if unit := values("UnitOfDensity"):
        lines.append(f"Unit of the density: {unit[0]}")
    if bandwidth := values("Bandwidth"):
        lines.append(f"Bandwidth: {bandwidth[0]:g}")
    if lengths := values("SmoothingLengthArray"):
        factor, kernel = values("SmoothingLengthFactor")[0], values("Kernel")[0]
        lines.append(f"Radius of support: {factor:g} times {lengths[0]}, with the kernel {kernel}")
    return "\n".join(lines)
