"""Opening a file of particles, with a way out where it yields none."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple
from tables import SUFFIXES, InputError, canonical, read_table
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter, vtkXMLWriter


def write_xml(writer: vtkXMLWriter, data: Any, path: Path) -> None:
    """Inline, because some builds of ParaView cannot read appended data."""
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    writer.SetDataModeToBinary()
    writer.SetHeaderTypeToUInt64()
    writer.SetCompressorTypeToLZ4()
    if not writer.Write():
        raise OSError(f"could not write {path}")


def as_particle_file(
    path: Path,
    folder: Path,
    arrays: Sequence[str] = (),
    columns: Sequence[str] | None = None,
    decimal_comma: bool = False,
) -> Path:
    """A table becomes a file in `folder`, with its masses and `arrays`. Others stay as they are."""
    if not path.is_file():
        raise InputError("there is no such file.")
    if path.suffix.lower() not in SUFFIXES and not columns:
        return path
    table, data, points = read_table(path, columns, decimal_comma), vtkPolyData(), vtkPoints()
    points.SetData(numpy_to_vtk(np.column_stack([table.column(axis) for axis in "xyz"]), deep=True))
    data.SetPoints(points)
    for name in [*arrays, *(["Mass"] if "mass" in table.names else [])]:
        array = numpy_to_vtk(table.column(name), deep=True)
        array.SetName(name)
        data.GetPointData().AddArray(array)
    write_xml(vtkXMLPolyDataWriter(), data, folder / "table.vtp")
    return folder / "table.vtp"


def open_particles(path: Path) -> Any:
    try:
        reader = simple.OpenDataFile(str(path))
    except RuntimeError as error:
        raise InputError(
            "ParaView has no reader for it. If it is a table, give --columns."
        ) from error
    reader.UpdatePipeline()
    return reader


def why_empty(path: Path) -> InputError:
    with path.open("rb") as file:
        is_appended = b'format="appended"' in file.read(1 << 16)
    return InputError(
        "it yields no points, because this ParaView cannot read VTK XML with appended data. Save "
        'it again with Data Mode set to Binary (in Python, DataMode="Binary"), or as legacy .vtk.'
        if is_appended
        else "it yields no points. Open it in ParaView to see what its reader finds."
    )


def mass_array_of(reader: Any) -> str:
    return next((name for name in reader.PointData.keys() if canonical(name) == "mass"), "None")  # noqa: SIM118
