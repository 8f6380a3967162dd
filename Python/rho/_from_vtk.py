"""Data of VTK and PyVista as particles, meshes and fields. VTK is imported only when one is given."""

import ctypes
import importlib
import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ._arrays import Array, Views, c_array, reals
from ._calls import InputError, check, warn
from ._definitions import keyword_of
from ._fields import Field
from ._library import c
from ._snapshots import DECLARED_SPECIES, Snapshot, Types

GHOSTS = "vtkGhostType"
LEFT_OUT_CELLS = 1 | 32  # VTK's duplicate and hidden ones
# The field data in which a reader says what it knows, by librho's settings.
DECLARED = {
    "periodic": "DeclaredPeriodic",
    "periodic_box": "DeclaredBox",
    "periodic_cell": "DeclaredCell",
    "walls": "DeclaredWalls",
    "mass_array": "DeclaredMassArray",
    "smoothing_length_array": "DeclaredSmoothingLengthArray",
    "smoothing_length_factor": "DeclaredSmoothingLengthFactor",
    "kernel": "DeclaredKernel",
    "footprints": "DeclaredFootprints",
    "species_array": "DeclaredSpeciesArray",
    "fraction": "DeclaredFraction",
    "length_unit": "UnitOfPoints",
}


def vtk(module: str) -> Any:
    return importlib.import_module(f"vtkmodules.{module}")


def is_vtk(given: Any) -> bool:
    return hasattr(type(given), "IsA") and bool(given.IsA("vtkDataObject"))


def values_of(array: Any) -> Array:
    if array.IsNumeric() and not array.IsA("vtkBitArray"):
        return vtk("util.numpy_support").vtk_to_numpy(array)
    values = [array.GetValue(i) for i in range(array.GetNumberOfValues())]
    components = array.GetNumberOfComponents()
    return np.array(values, np.uint8 if array.IsNumeric() else object).reshape(
        (-1, components) if components > 1 else -1
    )


def arrays_of(attributes: Any) -> dict[str, Array]:
    arrays = map(attributes.GetAbstractArray, range(attributes.GetNumberOfArrays()))
    return {array.GetName(): values_of(array) for array in arrays if array.GetName()}


def named(keyword: str, name: str, arrays: Mapping[str, Array]) -> Array:
    if name not in arrays:
        raise InputError(f"{keyword} names {name!r}, but there are only the arrays {list(arrays)}.")
    return arrays[name]


def _children(data: Any) -> list[Any]:
    if data.IsA("vtkMultiBlockDataSet"):
        return [data.GetBlock(i) for i in range(data.GetNumberOfBlocks())]
    if data.IsA("vtkPartitionedDataSetCollection"):
        return [data.GetPartitionedDataSet(i) for i in range(data.GetNumberOfPartitionedDataSets())]
    if data.IsA("vtkPartitionedDataSet"):
        return [data.GetPartition(i) for i in range(data.GetNumberOfPartitions())]
    if not data.IsA("vtkDataSet"):
        raise InputError(f"A {data.GetClassName()} cannot be used. Give data with points.")
    return []


def _all_of(data: Any) -> Iterator[Any]:
    if data is not None:
        yield data
        for child in _children(data):
            yield from _all_of(child)


def blocks_of(data: Any) -> list[Any]:
    """The leaves of a tree. The partitions of one data set stay together."""
    if data is None:
        return [vtk("vtkCommonDataModel").vtkPolyData()]
    if data.IsA("vtkDataSet") or data.IsA("vtkPartitionedDataSet"):
        return [data]
    return [block for child in _children(data) for block in blocks_of(child)]


def partitions_of(data: Any) -> list[Any]:
    return [one for one in _all_of(data) if one.IsA("vtkDataSet") and one.GetNumberOfPoints()]


def _points_of(data: Any) -> Array:
    if data.IsA("vtkPointSet"):
        return reals("The points", values_of(data.GetPoints().GetData()))
    if data.IsA("vtkImageData"):
        grid = _grid_of(data)
        steps = np.indices(data.GetDimensions()[::-1]).reshape(3, -1)[::-1].T * grid.spacing
        return grid.origin + steps @ grid.direction.T
    return np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())])


def positions_of(given: Any) -> Any:
    """Anything else stays as it is."""
    return particles_of(given).positions if is_vtk(given) else given


def _joined(parts: Sequence[Array]) -> Array:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _shared(parts: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    """The arrays that all parts have alike, one part after the other."""
    return {
        name: _joined([part[name] for part in parts])
        for name, first in (parts[0] if parts else {}).items()
        if all(name in part and part[name].shape[1:] == first.shape[1:] for part in parts)
    }


def _dimension_of(data: Any) -> int:
    """The highest of its cells."""
    if data.IsA("vtkPolyData"):
        has_faces = data.GetNumberOfPolys() + data.GetNumberOfStrips() > 0
        return 2 if has_faces else int(data.GetNumberOfLines() > 0)
    model = vtk("vtkCommonDataModel")
    types, cell, dimension = model.vtkCellTypes(), model.vtkGenericCell(), 0
    getattr(data, "GetDistinctCellTypes", data.GetCellTypes)(types)
    for i in range(types.GetNumberOfTypes()):
        cell.SetCellType(types.GetCellType(i))
        dimension = max(cell.GetCellDimension(), dimension)
    return dimension


def _block_of_particles(block: Any) -> tuple[Array, dict[str, Array]]:
    """Without ghosts, and with the points that a mesh's partitions share only once."""
    partitions = partitions_of(block)
    positions = [_points_of(one) for one in partitions]
    arrays = [arrays_of(one.GetPointData()) for one in partitions]
    ignored = [
        np.array(own.pop(GHOSTS, np.zeros(len(x))), np.uint8)
        for own, x in zip(arrays, positions, strict=True)
    ]
    if len(partitions) > 1 and any(map(_dimension_of, partitions)):
        views = Views()
        pieces = [
            c.rho_mesh_piece(0, len(x), views.of_columns(x), views.address(flags))
            for x, flags in zip(positions, ignored, strict=True)
        ]
        check(c.rho_ignore_shared_points, c_array(c.rho_mesh_piece, pieces), len(pieces))
    is_kept = _joined(ignored) == 0
    rows = ... if is_kept.all() else is_kept
    return _joined(positions)[rows], {x: values[rows] for x, values in _shared(arrays).items()}


def footprint_of(positions: Array) -> tuple[float, ...]:
    """Their count and bounds, by which a filter tells whether they have been moved."""
    views, particles = Views(), c.rho_particles_defaults()
    particles.count, particles.position = len(positions), views.of_columns(positions)
    count, bounds = ctypes.c_int64(), (ctypes.c_double * 6)()
    check(c.rho_particle_bounds, particles, ctypes.byref(count), bounds)
    return float(count.value), *bounds


def facts_of(data: Any) -> dict[str, Any]:
    """The field data of the whole and of its blocks, each as a text or a tuple of numbers. What
    they contradict each other in is left out."""
    found: dict[str, list[Any]] = {}
    for one in _all_of(data):
        for name, values in arrays_of(one.GetFieldData()).items():
            if values.size:
                flat = values.ravel()
                fact = str(flat[0]) if flat.dtype == object else tuple(flat.astype(float).tolist())
                found.setdefault(name, []).append(fact)
    facts = {}
    for name, kinds in ((name, list(dict.fromkeys(all_))) for name, all_ in found.items()):
        if name == DECLARED["footprints"]:
            facts[name] = tuple(itertools.chain(*kinds))
        elif len(kinds) == 1:
            facts[name] = kinds[0]
        elif name in DECLARED.values():
            warn(f"The blocks differ in their field data {name}, so it is not used.")
    return facts


def _header_in(facts: Mapping[str, Any]) -> dict[str, float]:
    names = map(bytes.decode, itertools.takewhile(bool, map(c.rho_header_name, itertools.count())))
    return {keyword_of(x): facts[x][0] for x in names if isinstance(facts.get(x), tuple)}


def _units_in(facts: Mapping[str, Any]) -> dict[str, str]:
    return {
        name.removeprefix("UnitOf"): unit
        for name, unit in facts.items()
        if name.startswith("UnitOf") and isinstance(unit, str)
    }


@dataclass(eq=False, repr=False, frozen=True)
class DataSet(Snapshot):
    """Its blocks are its types. It declares only what its field data say."""

    declared: dict[str, Any] = field(default_factory=dict)

    def _declarations(self, arrays: Collection[str]) -> dict[str, Any]:
        declared = dict(self.declared)
        if DECLARED_SPECIES in arrays:
            declared["species_array"] = DECLARED_SPECIES
        if "footprints" not in declared:  # Nothing would then tell that the points were scaled.
            declared.pop("length_unit", None)
        return declared

    def _bounds_to_check(self) -> Sequence[float]:
        return footprint_of(self.positions)[1:] if "footprints" in self.declared else ()


def particles_of(data: Any) -> DataSet:
    blocks = [_block_of_particles(one) for one in blocks_of(data) if partitions_of(one)]
    facts = facts_of(data)
    whole = DataSet(
        _joined([positions for positions, _ in blocks] or [np.zeros((0, 3))]),
        _shared([arrays for _, arrays in blocks]),
        *((False,) * 3, None, None, None, "VTK", np.array([np.nan]), np.nan),
        header=_header_in(facts),
        units=_units_in(facts),
        declared={setting: facts[name] for setting, name in DECLARED.items() if name in facts},
    )
    for i, (positions, arrays) in enumerate(blocks if len(blocks) > 1 else []):
        whole.types[f"Block {i}"] = replace(
            whole, positions=positions, arrays=arrays, types=Types()
        )
    return whole


@dataclass
class Surface:
    points: Array
    cells: Array
    """Triangles, or if there are none, segments."""
    cell_ids: Array
    """For each, the number of the cell that it is a part of."""
    arrays: dict[str, Array]
    cell_arrays: dict[str, Array]


def _filtered(data: Any, module: str, name: str, **settings: Any) -> Any:
    algorithm = getattr(vtk(module), name)()
    algorithm.SetInputData(data)
    for setting, value in settings.items():
        getattr(algorithm, f"Set{setting}")(value)
    algorithm.Update()
    return algorithm.GetOutput()


def _simplices_of(data: Any, width: int, first_cell: int) -> Surface:
    numbered, key = data.NewInstance(), "RhoCellId"
    numbered.ShallowCopy(data)
    ids = np.arange(data.GetNumberOfCells()) + first_cell
    array = vtk("util.numpy_support").numpy_to_vtk(ids, deep=True)
    array.SetName(key)
    numbered.GetCellData().AddArray(array)
    if not data.IsA("vtkPolyData"):
        numbered = _filtered(numbered, "vtkFiltersGeometry", "vtkDataSetSurfaceFilter")
    cut = _filtered(numbered, "vtkFiltersCore", "vtkTriangleFilter", PassVerts=False)
    cells = values_of((cut.GetPolys() if width == 3 else cut.GetLines()).GetConnectivityArray())
    first, count = cut.GetNumberOfLines() * (width == 3), len(cells) // width
    of_cells = {x: one[first : first + count] for x, one in arrays_of(cut.GetCellData()).items()}
    kept = of_cells.pop(GHOSTS, np.zeros(count, np.uint8)) & LEFT_OUT_CELLS == 0
    of_cells = {name: values[kept] for name, values in of_cells.items()}
    return Surface(
        _points_of(cut) if cut.GetNumberOfPoints() else np.zeros((0, 3)),
        cells.reshape(-1, width)[kept].astype(np.int64),
        of_cells.pop(key, ids[:0]),
        {x: values for x, values in arrays_of(cut.GetPointData()).items() if x != GHOSTS},
        of_cells,
    )


def surface_of(data: Any) -> Surface:
    """All its blocks together. A volume gives its outer faces."""
    partitions = partitions_of(data)
    dimensions = [_dimension_of(one) for one in partitions]
    if partitions and max(dimensions) == 0:
        raise InputError("The mesh has only points, where it must have polygons, strips or lines.")
    width = 2 if max(dimensions, default=2) == 1 else 3
    if width == 3 and any(one.IsA("vtkPolyData") and one.GetNumberOfLines() for one in partitions):
        warn("The mesh has surfaces, so its lines are left out.")
    firsts = np.cumsum([0, *(one.GetNumberOfCells() for one in partitions)])
    parts = [_simplices_of(x, width, first) for x, first in zip(partitions, firsts, strict=False)]
    if not parts:
        return Surface(np.zeros((0, 3)), np.zeros((0, 3), np.int64), firsts[:0], {}, {})
    starts = np.cumsum([0, *(len(part.points) for part in parts)])
    return Surface(
        _joined([part.points for part in parts]),
        _joined([part.cells + start for part, start in zip(parts, starts, strict=False)]),
        _joined([part.cell_ids for part in parts]),
        _shared([part.arrays for part in parts]),
        _shared([part.cell_arrays for part in parts]),
    )


def sheet_of(data: Any) -> Surface:
    """That of an ensemble's member, which is no volume."""
    if any(_dimension_of(one) == 3 for one in partitions_of(data)):
        raise InputError(
            "A member has volume cells, where it must have surfaces or curves. Take its contour or "
            "its surface first."
        )
    return surface_of(data)


def member_of(data: Any) -> tuple[Array, Array]:
    sheet = sheet_of(data)
    return sheet.points, sheet.cells


def _scalars_of(data: Any, name: str) -> tuple[str, Array]:
    """The named point array, or else the active or the only one."""
    arrays, active = arrays_of(data.GetPointData()), data.GetPointData().GetScalars()
    if not name and not active and len(arrays) != 1:
        raise InputError(f"Make one of the point arrays {list(arrays)} the active scalars.")
    name = name or (active.GetName() if active else next(iter(arrays)))
    return name, named("The choice of an array", name, arrays)


def _grid_of(image: Any) -> Field:
    direction = np.reshape(image.GetDirectionMatrix().GetData(), (3, 3))
    return Field(np.zeros((0, 0, 0)), image.GetPoint(0), image.GetSpacing(), direction)


def field_if_image(given: Any, array: str = "") -> Any:
    """Anything else stays as it is."""
    if not (is_vtk(given) and given.IsA("vtkImageData")):
        return given
    (name, values), facts = _scalars_of(given, array), facts_of(given)
    if values.ndim > 1:
        raise InputError(f"The image's array {name!r} has several components, not one.")
    return replace(
        _grid_of(given),
        values=values.reshape(given.GetDimensions()[::-1]).T,
        name=name,
        units=_units_in(facts).get(name, ""),
        length_units=_units_in(facts).get("Points", ""),
        header=_header_in(facts),
    )


def sizing_of(data: Any, array: str) -> Any:
    """As poisson_disk_fill() takes it."""
    partitions = partitions_of(data)
    if len(partitions) == 1 and partitions[0].IsA("vtkImageData"):
        return field_if_image(partitions[0], array)
    points: list[Array] = [np.zeros((0, 3))]
    radii: list[Array] = [np.zeros(0)]
    cells, start = [np.zeros((0, 4), int)], 0
    for one in partitions:
        cut = _filtered(one, "vtkFiltersGeneral", "vtkDataSetTriangleFilter")
        ends, corners = cut.GetCells().GetOffsetsArray(), cut.GetCells().GetConnectivityArray()
        firsts, sizes = values_of(ends)[:-1, None], np.diff(values_of(ends))[:, None]
        rows = values_of(corners)[firsts + np.minimum(np.arange(4), sizes - 1)]
        points.append(_points_of(one))
        cells.append(start + rows[sizes[:, 0] > 1])
        radii.append(_scalars_of(one, array)[1])
        start += len(points[-1])
    return np.concatenate(points), np.concatenate(cells), np.concatenate(radii)
