"""Running Rho's proxies on NumPy arrays."""

import os
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from paraview import simple
from project import PLUGIN, data_file
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkPoints, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import (
    vtkImageData,
    vtkMultiBlockDataSet,
    vtkPartitionedDataSet,
    vtkPolyData,
)

HERE = Path(__file__).resolve().parent
# Workers that look for a free display from one number race for it, and a server that resets when a
# client leaves turns the next one away.
FIRST_DISPLAY = 200 + 100 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
ON_A_DISPLAY = ["xvfb-run", "-n", FIRST_DISPLAY, "-a", "-s", "-screen 0 1400x1000x24 -noreset"]

if not hasattr(simple, "ParticleDensity"):
    simple.LoadPlugin(str(PLUGIN), ns=vars(simple))


# ParaView has renamed these.
GHOST_CELLS = getattr(simple, "GhostCells", None) or simple.GhostCellsGenerator
GLOBAL_IDS = getattr(simple, "GlobalPointAndCellIds", None) or simple.GenerateGlobalIds


def add_arrays(attributes, arrays):
    for name, values in arrays.items():
        array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
        array.SetName(name)
        attributes.AddArray(array)


def cloud(positions, **arrays):
    positions = np.ascontiguousarray(positions).reshape(-1, 3)
    points = vtkPoints()
    points.SetData(numpy_to_vtk(positions if positions.dtype == "f4" else positions * 1.0, True))
    data = vtkPolyData()
    data.SetPoints(points)
    add_arrays(data.GetPointData(), arrays)
    return data


def image(values, spacing=(1, 1, 1)):
    data = vtkImageData()
    data.SetDimensions(values.shape)
    data.SetSpacing(*spacing)
    add_arrays(data.GetPointData(), {"Density": values.ravel("F")})
    return data


def blocks(*parts):
    data = vtkMultiBlockDataSet()
    for index, part in enumerate(parts):
        data.SetBlock(index, part)
    return data


def partitions(*parts):
    data = vtkPartitionedDataSet()
    for index, part in enumerate(parts):
        data.SetPartition(index, part)
    return data


def produce(data):
    source = simple.TrivialProducer()
    source.GetClientSideObject().SetOutput(cloud(data) if isinstance(data, np.ndarray) else data)
    source.UpdatePipeline()
    return source


@contextmanager
def messages():
    """Collects ParaView's errors and warnings in the `text` of what it yields."""
    before, window, caught = (
        vtkOutputWindow.GetInstance(),
        vtkStringOutputWindow(),
        SimpleNamespace(),
    )
    vtkOutputWindow.SetInstance(window)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        yield caught
    finally:
        caught.text = window.GetOutput()
        vtkOutputWindow.SetInstance(before)
        vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_WARNING)


class Output(dict):
    """A copy of one output: its arrays by name, shaped [x, y, z] on an image."""

    def __init__(self, data, text=""):
        self.data, self.text = data.NewInstance(), text
        self.data.ShallowCopy(data)
        for kind in range(data.NUMBER_OF_ATTRIBUTE_TYPES):
            arrays = data.GetAttributesAsFieldData(kind)
            for index in range(arrays.GetNumberOfArrays() if arrays else 0):
                array = arrays.GetAbstractArray(index)
                if array.IsNumeric():
                    values = vtk_to_numpy(array).copy()
                else:
                    values = [array.GetValue(i) for i in range(array.GetNumberOfValues())]
                if kind == data.FIELD and len(values) == 1:
                    values = values[0]
                elif kind == data.POINT and data.IsA("vtkImageData"):
                    values = values[
                        : data.GetNumberOfPoints()
                    ]  # An emptied image keeps its scalars.
                    shape = tuple(max(size, 0) for size in data.GetDimensions()[::-1])
                    values = values.reshape(shape + values.shape[1:]).swapaxes(0, 2)
                self[array.GetName()] = values

    @property
    def points(self):
        points = self.data.GetPoints()
        return vtk_to_numpy(points.GetData()).copy() if points else np.zeros((0, 3))

    @property
    def frame(self):
        """An image's axes, as columns."""
        return np.reshape(self.data.GetDirectionMatrix().GetData(), (3, 3))

    @property
    def masses(self):
        """The density times the size of a voxel or pixel."""
        spacing = np.array(self.data.GetSpacing())
        return self["Density"] * spacing[np.array(self["Density"].shape) > 1].prod()


def outputs(proxy):
    with messages() as caught:
        proxy.UpdatePipeline()
    algorithm = proxy.GetClientSideObject()
    ports = range(algorithm.GetNumberOfOutputPorts())
    return [Output(algorithm.GetOutputDataObject(port), caught.text) for port in ports]


def run(name, *inputs, port=0, **properties):
    """Runs a proxy once. With `port` None it returns every output."""
    sources = [produce(data) for data in inputs]
    if sources:
        properties = {"Input": sources if len(sources) > 1 else sources[0], **properties}
    proxy = getattr(simple, name)(**properties)
    results = outputs(proxy)
    for used in [proxy, *sources]:
        simple.Delete(used)
    return results if port is None else results[port]


def density(data, **properties):
    if "Bounds" in properties:
        properties["UseInputBounds"] = 0
    result = run("ParticleDensity", data, **properties)
    assert "ERROR" not in result.text, result.text
    return result


def assert_refused(result, *words):
    assert "ERROR" in result.text
    assert all(word in result.text for word in words), result.text
    assert result.data.GetNumberOfElements(result.data.POINT) == 0 or "Density" not in result
    assert not result


def read_points(name):
    reader = simple.OpenDataFile(data_file(name))
    result = outputs(reader)[0]
    simple.Delete(reader)
    return result
