"""Writing a whole density, by its file's suffix."""

import sys
from pathlib import Path
from urllib.parse import quote
from xml.sax.saxutils import quoteattr

import numpy as np
from paraview import servermanager
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIntArray
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOImage import vtkPNGWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

MOST_STRETCHED_PIXELS = 8192


def escapes_names() -> bool:
    """Whether this VTK's XML writers do."""
    image, array, writer = vtkImageData(), vtkIntArray(), vtkXMLImageDataWriter()
    array.SetName("&")
    image.GetFieldData().AddArray(array)
    writer.SetInputData(image)
    writer.SetDataModeToAscii()
    writer.WriteToOutputStringOn()
    writer.Write()
    return 'Name="&"' not in writer.GetOutputString()


def escape_names(image: vtkImageData) -> None:
    """To call once, before an image is written as XML."""
    arrays = image.GetPointData()
    for index in range(0 if escapes_names() else arrays.GetNumberOfArrays()):
        array = arrays.GetAbstractArray(index)
        array.SetName(quoteattr(array.GetName(), {'"': "&quot;"})[1:-1])


def is_whole_xml(path: Path) -> bool:
    """VTK's writers report success on a full disk, but write nothing after their first failure."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 64, 0))
        return file.read().rstrip().endswith(b"</VTKFile>")


def write_vti(image: vtkImageData, path: Path) -> None:
    """Inline, because some builds of ParaView cannot read appended data."""
    escape_names(image)
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    writer.SetDataModeToBinary()
    writer.SetHeaderTypeToUInt64()
    writer.SetCompressorTypeToLZ4()
    if not writer.Write():
        raise OSError(f"could not write {path}")


def describe_grid(image: vtkImageData) -> None:
    """For the formats that cannot hold it."""
    for name, numbers in [("Origin", image.GetOrigin()), ("Spacing", image.GetSpacing())]:
        # In one piece, since MPI's launcher mixes the pieces of its streams.
        sys.stdout.write(f"{name} {' '.join(f'{number:.17g}' for number in numbers)}\n")


def write_npy(image: vtkImageData, path: Path) -> None:
    """Indexed x, y, z, with any components last. Each further array has a file of its own."""
    arrays = image.GetPointData()
    for name in map(arrays.GetArrayName, range(arrays.GetNumberOfArrays())):
        values = vtk_to_numpy(arrays.GetArray(name))
        values = values.reshape(image.GetDimensions()[::-1] + values.shape[1:]).swapaxes(0, 2)
        own = path if name == "Density" else path.with_stem(f"{path.stem}-{quote(name, safe='')}")
        np.save(own, values)
    describe_grid(image)


def with_square_pixels(image: vtkImageData) -> vtkImageData:
    """Repeats the points of the coarser axis, so that no detail is lost and no value is new."""
    axes = [axis for axis, side in enumerate(image.GetDimensions()) if side > 1]
    sides = np.array([image.GetDimensions()[axis] for axis in axes] + [1] * 2)[:2]
    values = vtk_to_numpy(image.GetPointData().GetArray("Density")).reshape(sides[::-1])
    if len(axes) == 2:
        lengths = sides * np.take(image.GetSpacing(), axes)
        pixel = max(min(lengths / sides), max(lengths) / max(*sides, MOST_STRETCHED_PIXELS))
        counts = np.maximum(np.round(lengths / pixel), 1).astype(int)
        x, y = (
            (2 * np.arange(n) + 1) * side // (2 * n) for n, side in zip(counts, sides, strict=True)
        )
        values = values[np.ix_(y, x)]
    flat = vtkImageData()
    flat.SetDimensions(*values.shape[::-1], 1)
    scalars = numpy_to_vtk(values.ravel(), deep=True)
    scalars.SetName("Density")
    flat.GetPointData().SetScalars(scalars)
    return flat


def write_png(image: vtkImageData, path: Path) -> None:
    """A flat image, with its second axis up."""
    flat = with_square_pixels(image)
    proxy = servermanager.ProxyManager().NewProxy("rho", "PixelColors")
    proxy.UpdateVTKObjects()
    colors = proxy.GetClientSideObject()
    colors.SetInputDataObject(flat)
    colors.Update()
    writer = vtkPNGWriter()
    writer.SetInputData(colors.GetOutputDataObject(0))
    writer.WriteToMemoryOn()
    writer.Write()
    path.write_bytes(vtk_to_numpy(writer.GetResult()).tobytes())
    bottom, top = colors.GetOutputDataObject(0).GetFieldData().GetArray("Scale").GetRange()
    print(f"Colours: logarithmic, from {bottom:.4g} to {top:.4g}", file=sys.stderr)
    describe_grid(image)


def write_field(image: vtkImageData, path: Path) -> None:
    """In one of the formats of the plugin's own writer."""
    proxy = servermanager.ProxyManager().NewProxy("rho", "ImageWriter")
    proxy.UpdateVTKObjects()
    writer = proxy.GetClientSideObject()
    writer.SetInputDataObject(image)
    proxy.GetProperty("FileName").SetElement(0, str(path))
    proxy.UpdateVTKObjects()
    if not writer.Update(0, None):
        raise OSError(f"could not write {path}")


WRITERS = {".vti": write_vti, ".npy": write_npy, ".png": write_png}
WRITERS |= dict.fromkeys([".fits", ".dx", ".cube", ".mrc"], write_field)
