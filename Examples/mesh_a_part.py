"""Meshes a nut, or a closed surface from a file, with the Delaunay tetrahedra of a sample: on the left
of its faces and its volume, and on the right with its corners and sharp edges first."""

import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
import numpy as np
from common import new_view, parse_options, write_table
from paraview import simple
from scipy.spatial import Delaunay
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import VTK_TETRA, vtkCellArray, vtkPolyData, vtkUnstructuredGrid
from vtkmodules.vtkFiltersModeling import vtkSelectEnclosedPoints


def with_points(data: Any, points: np.ndarray) -> Any:
    data.SetPoints(vtkPoints())
    data.GetPoints().SetData(numpy_to_vtk(points, deep=True))
    return data


def cell_array(rows: np.ndarray) -> Any:
    cells = vtkCellArray()
    cells.SetData(rows.shape[1], numpy_to_vtkIdTypeArray(rows.astype(np.int64).ravel(), deep=True))
    return cells


def as_source(data: Any) -> Any:
    source = simple.TrivialProducer()
    source.GetClientSideObject().SetOutput(data)
    source.UpdatePipeline()
    return source


def result_of(source: Any) -> Any:
    source.UpdatePipeline()
    return source.GetClientSideObject().GetOutputDataObject(0)


def nut(steps: int = 72) -> Any:
    """A hexagon with a round bore and a collar, as rings of points."""
    angles = 2 * np.pi * np.arange(steps) / steps
    hexagon = np.cos(np.pi / 6) / np.cos(angles % (np.pi / 3) - np.pi / 6)
    profile = [(0.4, 0), (hexagon, 0), (hexagon, 0.45), (0.65, 0.45), (0.65, 0.8), (0.4, 0.8)]
    points = np.concatenate(
        [np.c_[r * np.cos(angles), r * np.sin(angles), np.full(steps, z)] for r, z in profile]
    )
    ring, step = np.indices((len(profile), steps)).reshape(2, -1)
    corners = [
        (ring + i) % len(profile) * steps + (step + j) % steps
        for i, j in [(0, 0), (0, 1), (1, 1), (1, 0)]
    ]
    surface = with_points(vtkPolyData(), points)
    surface.SetPolys(cell_array(np.stack(corners, axis=1)))
    return as_source(surface)


def are_within(surface: Any, points: np.ndarray) -> np.ndarray:
    """One point at a time: in ParaView 5.11, an update of the whole filter is now and then wrong."""
    inside = vtkSelectEnclosedPoints()
    inside.SetTolerance(1e-9)
    inside.Initialize(surface)
    return np.array([inside.IsInsideSurface(point) for point in points], bool)


def tetrahedra_within(surface: Any, points: np.ndarray) -> tuple[Any, float]:
    """With the volume that they miss or add, as a share of the part's."""
    delaunay = Delaunay(points)
    rows = delaunay.simplices
    volumes = abs(np.linalg.det(points[rows[:, 1:]] - points[rows[:, :1]]))
    # Four points of one flat face may make a tetrahedron without a volume.
    kept = are_within(surface, points[rows].mean(axis=1)) & (volumes > 1e-6 * np.median(volumes))
    grid = with_points(vtkUnstructuredGrid(), points)
    grid.SetCells(VTK_TETRA, cell_array(rows[kept]))
    bounds = surface.GetBounds()
    probes = np.random.default_rng(0).uniform(bounds[::2], bounds[1::2], (20_000, 3))
    in_part, in_mesh = (
        are_within(surface, probes),
        np.r_[kept, False][delaunay.find_simplex(probes)],
    )
    return as_source(grid), float((in_part != in_mesh).sum() / in_part.sum())


options = parse_options(__doc__)
part = simple.Triangulate(
    Input=simple.ExtractSurface(
        Input=simple.OpenDataFile(options.files[0]) if options.files else nut()
    )
)
surface = result_of(part)
view, table = new_view(1100, 480), []
view.Background = [1, 1, 1]
for place, angle in enumerate([0, 30]):
    sample = simple.PoissonDiskFill(
        Input=part,
        SampleBoundary=1,
        FeatureAngle=angle,
        SizeBy="Count",
        NumberOfPoints=700 if options.small else 2000,
    )
    points = vtk_to_numpy(result_of(sample).GetPoints().GetData())
    mesh, error = tetrahedra_within(surface, points)
    table.append([angle, len(points), result_of(mesh).GetNumberOfCells(), 100 * error])
    moved = simple.Transform(Input=mesh)
    moved.Transform.Translate = [1.1 * place * np.ptp(surface.GetBounds()[:2]), 0, 0]
    shown = simple.Show(moved, view, Representation="Surface With Edges")
    shown.DiffuseColor, shown.EdgeColor = [0.75, 0.83, 0.95], [0.1, 0.15, 0.3]
simple.SaveData(str(options.out / "part.vtu"), mesh)
view.CameraParallelProjection, view.CameraPosition, view.CameraViewUp = 1, [0, -3, 2.6], [0, 0, 1]
view.CameraFocalPoint = [0, 0, 0]
simple.Render(view)
view.ResetCamera()
view.CameraParallelScale *= 0.44
simple.SaveScreenshot(str(options.out / "part.png"), view)
write_table(
    options.out / "part.md",
    ["FeatureAngle", "points", "tetrahedra", "volume missed or added, %"],
    table,
)
