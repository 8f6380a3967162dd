"""Particle Density, Local Density and Surface Density."""

import ctypes
from collections.abc import Callable, Mapping, Sequence
from typing import Any, get_args

import numpy as np
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from .._arrays import Array, Views
from .._at_particles import local_density
from .._calls import InputError, check, warn
from .._ensembles import surface_density
from .._fields import make_grid, periodic_facts, titled
from .._from_vtk import DataSet, blocks_of, member_of, named, particles_of, sheet_of
from .._library import c
from .._members import view_ensemble
from .._particles import Projection, density
from .._to_vtk import add_facts, cloud_of, image_of, table_of
from .algorithm import Algorithm, forget_time


def _grid_of(values: Mapping[str, Any]) -> Any:
    grid = make_grid(values["Dimensions"], values["Bounds"], values["UseInputBounds"], "double")
    grid.projection = get_args(Projection).index(values.get("Projection", "none"))
    return grid


def _announce_extent(grid: Any, output: Any, flat_axis: int = -1) -> None:
    sides = (ctypes.c_int64 * 3)()
    c.rho_grid_field_dimensions(grid, sides)
    lasts = [0 if axis == flat_axis else max(side - 1, 0) for axis, side in enumerate(sides)]
    output.Set(Pipeline.WHOLE_EXTENT(), [end for last in lasts for end in (0, last)], 6)


def _keywords_of_particles(algorithm: Algorithm, function: Callable[..., Any]) -> dict[str, Any]:
    keywords = algorithm.keywords(function)
    if keywords.get("mass_array") and keywords.pop("particle_mass", None) is not None:
        warn("ParticleMass has no effect, since MassArray is set.")
    return keywords


def _all_arrays(particles: DataSet) -> dict[str, Array]:
    """Those of all blocks. Where species lack one of real numbers, they have NaN."""
    types, arrays = list(particles.types.values()), dict(particles.arrays)
    for name, own in ((x, values) for one in types for x, values in one.arrays.items()):
        if name not in arrays and own.dtype.kind == "f" and "species_array" in particles.declared:
            blanks = [np.full((len(one.positions), *own.shape[1:]), np.nan) for one in types]
            parts = [one.arrays.get(name, x) for one, x in zip(types, blanks, strict=True)]
            if len({part.shape[1:] for part in parts}) == 1:
                arrays[name] = np.concatenate(parts).astype(own.dtype)
    return arrays


def beside(results: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """What the input has under the name of a result gets the prefix Input."""
    joined = dict(results)
    for name, value in given.items():
        while name in joined:
            name = f"Input{name}"
        joined[name] = value
    return joined


def passed_facts(particles: DataSet, units: Mapping[str, str]) -> dict[str, Any]:
    header = {titled(name): value for name, value in particles.header.items()}
    return header | {f"UnitOf{name}": unit for name, unit in units.items() if unit}


class ParticleDensity(Algorithm):
    OUTPUTS = ("vtkImageData",)

    def describe(self, inputs: Any, output: Any) -> None:
        _announce_extent(_grid_of(self.values), output)
        if self.values["AverageOverTime"]:
            forget_time(output)

    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        keywords = _keywords_of_particles(self, density)
        if keywords.get("average_over_time") and len(self.input_times()) < 2:
            warn("AverageOverTime has no effect, since Input has only one time step.")
            del keywords["average_over_time"]
        given = self.each_time_step() if keywords.get("average_over_time") else inputs[0][0]
        return [image_of(density(given, **keywords))]


class LocalDensity(Algorithm):
    OUTPUTS = ("vtkPolyData",)

    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        particles = particles_of(inputs[0][0])
        found = local_density(particles, **_keywords_of_particles(self, local_density))
        arrays, units = {"Density": found.density}, {"Density": found.units}
        if found.smoothing_length is not None:
            arrays["SmoothingLength"] = found.smoothing_length
            units["SmoothingLength"] = found.length_units
        cloud = cloud_of(particles.positions, beside(arrays, _all_arrays(particles)))
        cloud.GetPointData().SetActiveScalars("Density")
        units = beside(units, particles.units) | {"Points": found.length_units}
        own = {"Bandwidth": found.bandwidth, "Estimator": self.values["Estimator"].upper()}
        add_facts(cloud, passed_facts(particles, units) | own | found._of_particles)
        return [cloud]


class SurfaceDensity(Algorithm):
    OUTPUTS = ("vtkImageData", "vtkTable")

    def _members_in(self, inputs: Sequence[Any]) -> list[tuple[Array, Array]]:
        if self.values["MembersFrom"] != "array":
            return [member_of(block) for data in inputs for block in blocks_of(data)]
        sheets = [sheet_of(data) for data in inputs]
        labels = [named("MemberArray", self.values["MemberArray"], x.cell_arrays) for x in sheets]
        if any(one.ndim > 1 or np.isnan(one.astype(float)).any() for one in labels):
            raise InputError("MemberArray does not hold one number for each cell.")
        starts = np.cumsum([0, *(len(one.points) for one in sheets)])
        points, joined = np.concatenate([one.points for one in sheets]), np.concatenate(labels)
        cells = np.concatenate([x.cells + start for x, start in zip(sheets, starts, strict=False)])
        return [(points, cells[joined == label]) for label in np.unique(joined)]

    def describe(self, inputs: Any, output: Any) -> None:
        """Curves in a plane give an image, and ParaView must know that before it asks for data."""
        grid, flat_axis, given = _grid_of(self.values), ctypes.c_int(-1), []
        _announce_extent(grid, output)
        if self.values["MembersFrom"] == "time steps":
            forget_time(output)
        for i in range(self.GetNumberOfInputConnections(0)):
            self.GetInputAlgorithm(0, i).Update(self.GetInputConnection(0, i).GetIndex())
            given.append(self.GetInputDataObject(0, i))
        views = Views()
        ensemble = view_ensemble(self._members_in(given), views)
        if ensemble.has_curves:
            check(c.rho_ensemble_flat_axis, ensemble, grid, ctypes.byref(flat_axis))
            _announce_extent(grid, output, flat_axis.value)

    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        steps = len(self.input_times())
        if self.values["MembersFrom"] != "time steps":
            members = self._members_in(inputs[0])
        elif len(inputs[0]) > 1 or steps == 0:
            raise InputError(
                "MembersFrom is Time Steps, which needs one input that has time steps."
            )
        else:  # A source may fill the same arrays again for its next step.
            members = [(x.copy(), cells) for x, cells in map(member_of, self.each_time_step())]
        if self.values["MembersFrom"] == "blocks" and len(members) == 1 and steps > 1:
            warn(
                f"Input is taken as one member, but has {steps} time steps. If each is a member, "
                "set MembersFrom to Time Steps."
            )
        found = surface_density(members, **self.keywords(surface_density))
        image = image_of(found)
        periodic = periodic_facts(self.values["Periodic"], self.values["PeriodicBox"])
        add_facts(image, {"NumberOfMembers": len(members), **periodic})
        return [image, table_of({"Bandwidth": found.bandwidths, "Score": found.scores})]
