"""Results as VTK's data, with the arrays and field data that the compiled plugin gives them."""

import importlib
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ._arrays import Array
from ._at_particles import LocalDensity
from ._fields import Field, as_fact, titled
from ._from_vtk import DECLARED, footprint_of, vtk
from ._sampling import Sample
from ._snapshots import DECLARED_SPECIES, Snapshot


def array_of(name: str, values: Array, is_id: bool = False) -> Any:
    """It shares the memory of a contiguous array, and keeps that alive."""
    if values.dtype.kind in "OU":
        array = vtk("vtkCommonCore").vtkStringArray()
        array.SetNumberOfComponents(int(np.prod(values.shape[1:])))
        for text in values.ravel():
            array.InsertNextValue(str(text).encode(errors="surrogateescape"))
    else:
        support, plain = vtk("util.numpy_support"), np.require(values, requirements=["C", "W"])
        array = (support.numpy_to_vtkIdTypeArray if is_id else support.numpy_to_vtk)(plain)
    array.SetName(name.encode(errors="surrogateescape"))
    return array


def add_arrays(attributes: Any, arrays: Mapping[str, Array | None], is_id: bool = False) -> None:
    for name, values in arrays.items():
        if values is not None:
            attributes.AddArray(array_of(name, values, is_id))


def add_facts(data: Any, facts: Mapping[str, Any]) -> None:
    for name, fact in facts.items():
        if fact is not None:
            add_arrays(data.GetFieldData(), {name: as_fact(fact)}, isinstance(fact, int))


def image_of(field: Field) -> Any:
    image = vtk("vtkCommonDataModel").vtkImageData()
    image.SetDimensions(np.atleast_3d(field.values).shape[:3])
    image.SetOrigin((*field.origin, 0)[:3])
    image.SetSpacing((*field.spacing, 1)[:3])
    image.SetDirectionMatrix(*np.ravel(field.direction))
    add_arrays(image.GetPointData(), field._point_arrays())
    image.GetPointData().SetActiveScalars(next(iter(field._arrays())))
    add_facts(image, field._facts())
    return image


def cloud_of(positions: Array, arrays: Mapping[str, Array | None]) -> Any:
    model = vtk("vtkCommonDataModel")
    cloud, points = model.vtkPolyData(), vtk("vtkCommonCore").vtkPoints()
    points.SetData(array_of("Points", positions))
    cloud.SetPoints(points)
    ids, vertices = np.arange(len(positions) + 1), model.vtkCellArray()
    # A cell array keeps only the memory of the arrays that it is given, and not their owners.
    copy = vtk("util.numpy_support").numpy_to_vtkIdTypeArray
    vertices.SetData(copy(ids, deep=True), copy(ids[:-1], deep=True))
    cloud.SetVerts(vertices)
    add_arrays(cloud.GetPointData(), arrays)
    return cloud


def table_of(columns: Mapping[str, Array], is_id: bool = False) -> Any:
    table = vtk("vtkCommonDataModel").vtkTable()
    add_arrays(table.GetRowData(), columns, is_id)
    return table


def sample_of(sample: Sample, has_presets: bool) -> Any:
    count, dimension = sample.points.shape
    arrays = {
        "Coordinates": sample.points if dimension > 3 else None,
        "Radius": sample.radii,
        "Preset": (np.arange(count) < sample.preset_count).astype("u1") if has_presets else None,
        "FeatureDimension": sample.feature_dimensions,
        "Normals": sample.normals,
    }
    cloud = cloud_of(np.pad(sample.points[:, :3], [(0, 0), (0, max(3 - dimension, 0))]), arrays)
    add_arrays(cloud.GetPointData(), {"CellId": sample.cell_ids, "PointId": sample.indices}, True)
    cloud.GetPointData().SetActiveNormals("Normals")
    size = "Radius" if sample.radii is None else "RadiusFactor"
    add_facts(cloud, {size: sample.radius, "DeviceUsed": sample.device_used.upper()})
    return cloud


def _facts_of(
    snapshot: Snapshot,
    types: Mapping[str, Snapshot],
    arrays: Collection[str],
    left_out: Collection[str],
) -> Any:
    present = {name for one in types.values() for name in one.arrays} | {*left_out}
    if len({one.species for one in types.values()}) > 1:
        present.add(DECLARED_SPECIES)
    declared = snapshot._declarations(present)
    if "SmoothingLength" not in present or not snapshot.smoothing_length_factor:
        declared |= dict.fromkeys(["smoothing_length_array", "smoothing_length_factor", "kernel"])
    if any(declared.get(x) for x in ("periodic_box", "smoothing_length_array", "length_unit")):
        wholes = [*types.values(), *[snapshot] * (len(types) > 1)]
        footprints = [footprint_of(one.positions) for one in wholes]
        declared["footprints"] = tuple(x for one in footprints if one[0] for x in one)
    if snapshot.fraction == 1:
        declared["fraction"] = None
    facts = {
        DECLARED[setting]: float(value) if isinstance(value, int) else value
        for setting, value in declared.items()
        if value not in (None, (), "")
    }
    facts |= {f"UnitOf{x}": unit for x, unit in snapshot.units.items() if unit and x in arrays}
    return facts | {titled(name): value for name, value in snapshot.header.items()}


def clouds_of(
    snapshot: Snapshot, arrays: Collection[str], left_out: Collection[str] = ()
) -> tuple[dict[str, Any], Any]:
    """One for each type, with those of its `arrays`; and the facts that each has. What the file
    declares of arrays that are `left_out` stays declared, so that a filter can miss them."""
    types = dict(snapshot.types) or {"Particles": snapshot}
    clouds, facts = {}, _facts_of(snapshot, types, arrays, left_out)
    for name, one in types.items():
        own = {x: values for x, values in one.arrays.items() if x in arrays}
        if one.species is not None:
            own[DECLARED_SPECIES] = np.full(len(one.positions), one.species, np.uint8)
        clouds[name] = cloud_of(one.positions, own)
        add_facts(clouds[name], facts)
    return clouds, facts


def in_pyvista(result: Field | Sample | LocalDensity | Snapshot) -> Any:
    try:
        pyvista = importlib.import_module("pyvista")
    except ImportError as error:
        raise ImportError("to_pyvista() needs PyVista: pip install pyvista") from error
    if isinstance(result, Snapshot):
        arrays = {name for one in [result, *result.types.values()] for name in one.arrays}
        clouds = clouds_of(result, arrays)[0]
        return pyvista.MultiBlock({name: pyvista.wrap(one) for name, one in clouds.items()})
    if isinstance(result, LocalDensity):
        own = {"Density": result.density, "SmoothingLength": result.smoothing_length}
        cloud = cloud_of(result._positions, own)
        cloud.GetPointData().SetActiveScalars("Density")
        return pyvista.wrap(cloud)
    if isinstance(result, Field):
        return pyvista.wrap(image_of(result))
    return pyvista.wrap(sample_of(result, result.preset_count > 0))
