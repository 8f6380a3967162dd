"""What the Python plugin's algorithms have in common: properties, ports, time, messages and ranks."""

import inspect
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np
import paraview
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonDataModel import vtkDataObjectTypes
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from .._calls import Error, RhoWarning
from .._definitions import keyword_of
from .._from_vtk import partitions_of
from .._settings import as_properties

# In the package, these follow from other keywords unless they are given.
ALWAYS_GIVEN = ("Periodic", "UseInputBounds", "Projection", "SizeBy", "BandwidthSelection")


def _count_ranks() -> int:
    peers = vtkMultiProcessController.GetGlobalController()
    return peers.GetNumberOfProcesses() if peers else 1


def _bounds_of_parts(data: Any) -> list[Sequence[float]]:
    return [one.GetBounds() for one in partitions_of(data)]


class Algorithm(VTKPythonAlgorithmBase):  # type: ignore[misc]
    defaults: ClassVar[dict[str, Any]]
    """Of each property, as its keyword takes it."""
    INPUT_PORTS = 1
    FIRST_OPTIONAL_PORT = 1
    OUTPUTS: ClassVar[Sequence[str]]

    def __init__(self) -> None:
        super().__init__(nInputPorts=self.INPUT_PORTS, nOutputPorts=len(self.OUTPUTS))
        self.values = dict(self.defaults)

    def describe(self, inputs: Any, output: Any) -> None:
        """Announces the first output's extent or time steps."""

    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        """Takes the data at each port, and gives that of each output."""
        raise NotImplementedError

    def change(self, name: str, value: Any) -> None:
        if self.values[name] != value:
            self.values[name] = value
            self.Modified()

    def keywords(self, function: Callable[..., Any], *others: str) -> dict[str, Any]:
        """The properties that `function` takes and that are set, but for some `others`."""
        taken = inspect.signature(function).parameters
        given = (*ALWAYS_GIVEN, *self.values.get("ExplicitSettings", ()))
        keywords = {
            keyword_of(name): value
            for name, value in self.values.items()
            if keyword_of(name) in taken
            and name not in others
            and (value != self.defaults[name] or name in given)
        }
        return keywords | ({"progress": self.UpdateProgress} if "progress" in taken else {})

    def each_time_step(self) -> Iterator[Any]:
        """The first input at each of its times."""
        source, port = self.GetInputAlgorithm(0, 0), self.GetInputConnection(0, 0).GetIndex()
        for time in self.input_times():
            source.GetOutputInformation(port).Set(Pipeline.UPDATE_TIME_STEP(), time)
            source.Update(port)
            yield source.GetOutputDataObject(port)

    def input_times(self) -> Sequence[float]:
        return self.GetInputInformation(0, 0).Get(Pipeline.TIME_STEPS()) or ()

    def size_of_input(self) -> float:
        """The longest side of the first input, which is updated if it is empty, or else 1."""
        if not self.GetNumberOfInputConnections(0) or _count_ranks() > 1:
            return 1.0
        source, port = self.GetInputAlgorithm(0, 0), self.GetInputConnection(0, 0).GetIndex()
        if not _bounds_of_parts(source.GetOutputDataObject(port)):
            source.Update(port)
        bounds = np.reshape(_bounds_of_parts(source.GetOutputDataObject(port)), (-1, 3, 2))
        return float(np.ptp(bounds, axis=(0, 2)).max() if bounds.size else 0) or 1.0

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        name, failure = type(self).__name__, None
        with (
            warnings.catch_warnings(record=True) as caught,
            as_properties(self.values.get("ExplicitSettings", ())),
        ):
            warnings.simplefilter("always", RhoWarning)
            try:
                yield
            except (Error, MemoryError, OSError) as error:
                failure = error
        for text in dict.fromkeys(str(one.message) for one in caught if one.category is RhoWarning):
            paraview.print_warning("%s: %s", name, text)
        if failure:
            keyword, space, rest = str(failure).partition(" ")
            properties = {keyword_of(one): one for one in self.values}
            paraview.print_error("%s: %s", name, properties.get(keyword, keyword) + space + rest)

    def FillInputPortInformation(self, port: int, information: Any) -> int:
        information.Set(self.INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject")
        information.Set(self.INPUT_IS_OPTIONAL(), port >= self.FIRST_OPTIONAL_PORT)
        information.Set(self.INPUT_IS_REPEATABLE(), 1)
        return 1

    def FillOutputPortInformation(self, port: int, information: Any) -> int:
        key = vtkDataObjectTypes.NewDataObject(self.OUTPUTS[port]).DATA_TYPE_NAME()
        information.Set(key, self.OUTPUTS[port])
        return 1

    def RequestInformation(self, _: Any, inputs: Any, outputs: Any) -> int:
        for port in range(len(self.OUTPUTS)):  # The pipeline has copied the input's.
            outputs.GetInformationObject(port).Remove(Pipeline.WHOLE_EXTENT())
        with self._reporting():
            self.describe(inputs, outputs.GetInformationObject(0))
        return 1

    def RequestUpdateExtent(self, _: Any, inputs: Any, __: Any) -> int:
        for port in inputs:
            for given in map(
                port.GetInformationObject, range(port.GetNumberOfInformationObjects())
            ):
                if given.Has(Pipeline.WHOLE_EXTENT()):
                    given.Set(Pipeline.UPDATE_EXTENT(), given.Get(Pipeline.WHOLE_EXTENT()), 6)
        return 1

    def RequestData(self, _: Any, inputs: Any, outputs: Any) -> int:
        given = [
            [self.GetInputData(inputs, port, i) for i in range(one.GetNumberOfInformationObjects())]
            for port, one in enumerate(inputs)
        ]
        with self._reporting():
            if (ranks := _count_ranks()) > 1:
                raise Error(
                    f"Rho's Python plugin runs on one rank, and here are {ranks}. "
                    "Start ParaView on one, or use the compiled plugin."
                )
            for port, data in enumerate(self.compute(given, outputs.GetInformationObject(0))):
                self.GetOutputData(outputs, port).ShallowCopy(data)
        return 1


def forget_time(output: Any) -> None:
    output.Remove(Pipeline.TIME_STEPS())
    output.Remove(Pipeline.TIME_RANGE())
