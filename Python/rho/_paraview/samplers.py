"""The four sources of Poisson-disk samples."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._arrays import Array
from .._calls import warn
from .._from_vtk import arrays_of, named, particles_of, partitions_of, sizing_of, surface_of
from .._sampling import (
    Sample,
    poisson_disk,
    poisson_disk_fill,
    poisson_disk_surface,
    poisson_disk_thin,
)
from .._to_vtk import add_arrays, add_facts, sample_of, table_of
from .algorithm import Algorithm
from .densities import beside, passed_facts


class Sampler(Algorithm):
    INPUT_PORTS = 2
    OUTPUTS = ("vtkPolyData", "vtkTable")

    def sampling_keywords(
        self, function: Callable[..., Any], radius_varies: bool
    ) -> dict[str, Any]:
        """The panel gives Radius a value whether it is used or not."""
        is_unused = radius_varies or self.values["SizeBy"] == "count"
        return self.keywords(function, "RadiusArray", *["Radius"] * is_unused)

    @staticmethod
    def outputs_of(
        sample: Sample, has_presets: bool, passed: Mapping[str, Array] | None = None
    ) -> Sequence[Any]:
        cloud, rounds = sample_of(sample, has_presets), sample.rounds
        arrays = cloud.GetPointData()
        own = dict.fromkeys(map(arrays.GetArrayName, range(arrays.GetNumberOfArrays())))
        add_arrays(arrays, beside(own, passed or {}))
        assert rounds is not None
        columns = {name.title(): rounds[name].astype("i8") for name in rounds.dtype.names or ()}
        return [cloud, table_of({"Round": np.arange(len(rounds)), **columns}, is_id=True)]


class PoissonDiskSource(Sampler):
    FIRST_OPTIONAL_PORT = 0

    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        dimension, keywords = self.values["Dimension"], self.sampling_keywords(poisson_disk, False)
        bounds = (*self.values["Bounds"], *self.values["ExtraBounds"])[: 2 * max(dimension, 3)]
        keywords |= {"dimension": dimension, "bounds": bounds}
        for presets in map(particles_of, inputs[1]):
            keywords["preset_points"] = (
                named("Above three dimensions, PresetPoints", "Coordinates", presets.arrays)
                if dimension > 3
                else presets.positions[:, :dimension]
            )
        sample = poisson_disk(**keywords)
        if dimension == 2:  # The plane lies at the least z.
            sample.points = np.pad(sample.points, [(0, 0), (0, 1)], constant_values=bounds[4])
        return self.outputs_of(sample, bool(inputs[1]))


class PoissonDiskFill(Sampler):
    INPUT_PORTS = 3

    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        (region,), presets, sizings = inputs
        array = self.values["RadiusArray"] or ""
        if array and not sizings:
            if any(array in arrays_of(one.GetPointData()) for one in partitions_of(region)):
                sizings = [region]
            else:
                warn("RadiusArray names no point array of Input, and there is no Sizing.")
        sample = poisson_disk_fill(
            region,
            sizing=sizing_of(sizings[0], array) if sizings else None,
            preset_points=next(iter(presets), None),
            **self.sampling_keywords(poisson_disk_fill, bool(sizings)),
        )
        return self.outputs_of(sample, bool(presets))


def _interpolated(values: Array, corners: Array, weights: Array) -> Array:
    """Texts take those of the nearest corner, and whole numbers stay whole."""
    if values.dtype == object:
        return values[corners[np.arange(len(corners)), weights.argmax(axis=1)]]
    mean = np.einsum("pc,pc...->p...", weights, values[corners])
    return (mean if values.dtype.kind == "f" else np.round(mean)).astype(values.dtype)


class PoissonDiskSurface(Sampler):
    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        surface, array = surface_of(inputs[0][0]), self.values["RadiusArray"]
        sample = poisson_disk_surface(
            surface.points,
            surface.cells,
            radius_array=named("RadiusArray", array, surface.arrays) if array else None,
            preset_points=next(iter(inputs[1]), None),
            **self.sampling_keywords(poisson_disk_surface, bool(array)),
        )
        passed = {}
        if sample.cell_ids is not None and sample.weights is not None:
            corners, weights = surface.cells[sample.cell_ids], sample.weights
            passed = {x: _interpolated(one, corners, weights) for x, one in surface.arrays.items()}
            sample.cell_ids = surface.cell_ids[sample.cell_ids]
        return self.outputs_of(sample, bool(inputs[1]), passed)


class PoissonDiskThin(Sampler):
    INPUT_PORTS = 1

    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        particles, array = particles_of(inputs[0][0]), self.values["RadiusArray"]
        keywords = self.sampling_keywords(poisson_disk_thin, bool(array))
        sample = poisson_disk_thin(particles, radius_array=array, **keywords)
        rows = sample.indices if sample.indices is not None else np.zeros(0, int)
        kept = {name: values[rows] for name, values in particles.arrays.items()}
        outputs = self.outputs_of(sample, False, kept)
        add_facts(outputs[0], passed_facts(particles, particles.units))
        return outputs
