"""Lines, sharp edges and boundaries, and radii from a mesh, under both rules."""

import itertools

import numpy as np
import pytest
from binding import rho
from meshes import mesh, soup
from paraview import simple
from samples import TURN
from sampling import assert_disk_free, box_tetrahedra, box_triangles, deepest_gap, in_order
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, cKDTree
from support import add_arrays, blocks, cloud, outputs, produce, run
from vtkmodules import vtkCommonDataModel
from vtkmodules.vtkFiltersSources import vtkCellTypeSource

CUBE = box_triangles([0] * 3, [1] * 3)
CORNERS = np.array(list(itertools.product([0.0, 1], repeat=3)))
EDGES = np.array([x for x in itertools.combinations(CORNERS, 2) if abs(x[0] - x[1]).sum() == 1])
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1.0]]), [[0, 1], [1, 2], [2, 3], [3, 0]]


def indexed(simplices):
    points = simplices.reshape(-1, simplices.shape[-1])
    return points, np.arange(len(points)).reshape(len(simplices), -1)


def assert_covered(simplices, points, radii):
    tolerance = 1e-7 * np.min(radii)
    assert deepest_gap(simplices, points, radii, tolerance) <= tolerance


def test_a_line_is_packed_as_renyi_found():
    found = rho.poisson_disk_surface([[0, 0], [3e4, 4e4]], [[0, 1]], radius=1)
    gaps = np.diff(np.sort(np.linalg.norm(found.points, axis=1)))
    assert gaps.min() >= 1 - 1e-9 and gaps.max() <= 2
    assert len(found.points) / 5e4 == pytest.approx(0.7476, abs=0.003)
    assert found.weights @ [[0, 0], [3e4, 4e4]] == pytest.approx(found.points, abs=1e-8)


def test_lines_give_their_cells_and_arrays():
    points = np.random.default_rng(0).random((30, 3))
    data = mesh(points, np.arange(30).reshape(10, 3), "Lines")
    add_arrays(data.GetPointData(), {"r": 0.01 + 0.1 * points[:, 0]})
    made = run("PoissonDiskSurface", data, RadiusArray="r")
    assert made["r"] == pytest.approx(0.01 + 0.1 * made.points[:, 0]) == made["Radius"]
    assert "Normals" not in made and not made.text
    paths = points.reshape(10, 3, 3)
    own = paths[made["CellId"]]
    detours = [
        np.linalg.norm(own[:, i : i + 2] - made.points[:, None], axis=2).sum(1)
        - np.linalg.norm(own[:, i] - own[:, i + 1], axis=1)
        for i in (0, 1)
    ]
    assert np.min(detours, 0).max() < 1e-12
    assert_disk_free(made.points, made["Radius"])
    assert_covered(np.r_[paths[:, :2], paths[:, 1:]], made.points, made["Radius"])


def test_lines_beside_faces_need_an_angle():
    wire = np.array([[0.5, 0.5, 1], [0.5, 0.5, 3]])
    data = blocks(soup(CUBE), mesh(wire, [[0, 1]], "Lines"))
    without = run("PoissonDiskSurface", data, Radius=0.2)
    assert "FeatureAngle" in without.text and without.points[:, 2].max() <= 1
    made = run("PoissonDiskSurface", data, Radius=0.2, FeatureAngle=30)
    assert set(made["CellId"][made.points[:, 2] > 1]) == {12} and not made.text
    assert_covered(wire[None], made.points[made["FeatureDimension"] < 2], 0.2)


def with_a_t_junction(triangles):
    """Each triangle is cut at the middle of a side, which a triangle without an area then closes."""
    a, b, c = triangles.transpose(1, 0, 2)
    return np.concatenate(
        [np.stack(x, 1) for x in [(a, (a + b) / 2, c), ((a + b) / 2, b, c), (a, b, (a + b) / 2)]]
    )


@pytest.mark.parametrize("fills", [False, True])
@pytest.mark.parametrize(
    "triangles",
    [CUBE, np.r_[CUBE, CUBE[:, ::-1]], with_a_t_junction(CUBE)],
    ids=["plain", "doubled", "slivers"],
)
def test_corners_edges_faces_and_the_volume_are_each_full_in_turn(triangles, fills):
    options = {"radius": 0.11, "feature_angle": 90, "seed": len(triangles)}
    found = (
        rho.poisson_disk_fill(*indexed(triangles @ TURN), sample_boundary=True, **options)
        if fills
        else rho.poisson_disk_surface(*indexed(triangles @ TURN), **options)
    )
    points, dimensions = found.points @ TURN.T, found.feature_dimensions
    assert np.array_equal(
        in_order(found.points[dimensions == 0]), in_order((CORNERS[None] @ TURN)[0])
    )
    assert np.array_equal(dimensions, (np.minimum(points, 1 - points) > 1e-12).sum(1))
    assert_disk_free(found.points, 0.11)
    for dimension, simplices in enumerate(
        [EDGES, CUBE, box_tetrahedra([0] * 3, [1] * 3)][: 2 + fills], 1
    ):
        assert_covered(simplices, points[dimensions <= dimension], 0.11)
        rounds = found.rounds[found.rounds["dimension"] == dimension]
        assert rounds["accepted"].sum() == (dimensions == dimension).sum()


def test_a_cone_keeps_its_tip_and_its_rim_and_a_ball_nothing():
    cone = outputs(simple.Cone(Resolution=40))[0].data
    made = run("PoissonDiskSurface", cone, Radius=0.05, FeatureAngle=30)
    assert made.points[made["FeatureDimension"] == 0].tolist() == [[0.5, 0, 0]]
    rim = made.points[made["FeatureDimension"] == 1]
    assert (
        len(rim) > 30 and abs(rim[:, 0] + 0.5).max() < 1e-9 and np.hypot(*rim[:, 1:].T).min() > 0.49
    )
    ball = outputs(simple.Sphere(ThetaResolution=24, PhiResolution=24))[0].data
    assert set(run("PoissonDiskSurface", ball, FeatureAngle=30)["FeatureDimension"]) == {2}


def test_corners_are_a_radius_apart_and_presets_come_before_them():
    plate = box_triangles([0] * 3, [1, 1, 0.01])
    found = rho.poisson_disk_surface(
        *indexed(plate), radius=0.1, feature_angle=30, preset_points=[[0.02, 0, 0]]
    )
    assert [(found.feature_dimensions == x).sum() for x in (-1, 0)] == [1, 3]
    assert_disk_free(found.points, 0.1)


def test_a_flat_region_with_an_exact_count():
    found = rho.poisson_disk_fill(
        *SQUARE, sample_boundary=True, feature_angle=30, number_of_points=300, exact_count=True
    )
    inside = (np.minimum(found.points, 1 - found.points) > 1e-12).sum(1)
    assert (
        len(inside) == 300
        and np.array_equal(inside, found.feature_dimensions)
        and (inside == 0).sum() == 4
    )


def assert_no_dart_would_land(found, probes, radii):
    """Under the rule Smaller."""
    distances, nearest = cKDTree(found.points).query(probes, 40, workers=2)
    assert (distances <= np.minimum(found.radii[nearest], radii[:, None]) * (1 + 1e-9)).any(1).all()


def test_the_smaller_radius_leaves_no_holes_beside_a_bright_line():
    radii = np.ones((101, 301))
    radii[49:52] = 7
    found = rho.poisson_disk_fill(
        SQUARE[0] * [100, 300], SQUARE[1], sizing=rho.Field(radii), conflict_rule="smaller"
    )
    apart = abs(found.points[:, 0] - 50)
    assert ((apart > 2) & (apart < 5)).sum() / 3 == pytest.approx(
        ((apart > 10) & (apart < 40)).sum() / 30, rel=0.05
    )
    assert_disk_free(found.points, found.radii)
    probes = np.random.default_rng(0).uniform([43, 0], [57, 300], (200_000, 2))
    assert_no_dart_would_land(found, probes, np.interp(probes[:, 0], range(101), radii[:, 0]))


def test_the_smaller_radius_on_faces():
    points, cells = indexed(CUBE)
    found = rho.poisson_disk_surface(
        points, cells, radius_array=0.01 + 0.9 * points[:, 0], conflict_rule="smaller"
    )
    probes = (np.random.default_rng(0).dirichlet([0.5] * 3, 20_000) @ CUBE).reshape(-1, 3)
    assert_disk_free(found.points, found.radii)
    assert_no_dart_would_land(found, probes, 0.01 + 0.9 * probes[:, 0])


@pytest.mark.parametrize("rule", ["earlier", "smaller"])
@pytest.mark.parametrize("dimension", [2, 3])
def test_radii_from_a_mesh(dimension, rule):
    random = np.random.default_rng(dimension)
    nodes = np.r_[np.unique(CORNERS[:, :dimension], axis=0), random.random((150, dimension))]
    triangulation, radii = Delaunay(nodes), random.uniform(0.2, 1, len(nodes)) * 0.05 * dimension
    found = rho.poisson_disk_fill(
        *(SQUARE if dimension == 2 else indexed(CUBE)),
        sizing=(nodes, triangulation.simplices, radii),
        conflict_rule=rule,
        sample_boundary=True,
    )
    radius_at = LinearNDInterpolator(triangulation, radii)
    assert found.radii == pytest.approx(radius_at(found.points.clip(1e-12, 1 - 1e-12)))
    assert_disk_free(found.points, found.radii)
    if rule == "earlier":
        assert_covered(nodes[triangulation.simplices], found.points, found.radii)
    else:
        probes = random.random((100_000, dimension))
        assert_no_dart_would_land(found, probes, radius_at(probes))


@pytest.mark.parametrize("rule", ["earlier", "smaller"])
def test_radii_from_points_and_from_a_surface_are_the_nearest(rule):
    nodes = np.random.default_rng(0).random((20, 3))
    radii = 0.08 + 0.2 * nodes[:, 0]
    found = rho.poisson_disk_fill(*indexed(CUBE), sizing=(nodes, radii), conflict_rule=rule)
    assert np.array_equal(found.radii, radii[cKDTree(nodes).query(found.points)[1]])
    points, cells = indexed(CUBE)
    with pytest.warns(rho.RhoWarning, match="beyond Sizing"):
        floor = points, cells[8:10], 0.08 + 0.2 * points[:, 0]
        found = rho.poisson_disk_fill(points, cells, sizing=floor, conflict_rule=rule)
    assert found.radii == pytest.approx(0.08 + 0.2 * found.points[:, 0])


@pytest.mark.parametrize(
    "kind", ["HEXAHEDRON", "TETRA", "WEDGE", "PYRAMID", "QUADRATIC_HEXAHEDRON"]
)
def test_a_volume_mesh_is_its_own_sizing(kind):
    cells = vtkCellTypeSource()
    cells.SetCellType(getattr(vtkCommonDataModel, f"VTK_{kind}"))
    cells.SetBlocksDimensions(2, 2, 2)
    cells.Update()
    grid = simple.Calculator(
        Input=produce(cells.GetOutput()),
        ResultArrayName="h",
        Function="0.1 + 0.1 * coordsX + 0.05 * coordsZ",
    )
    made = outputs(simple.PoissonDiskFill(Input=grid, Sizing=grid, RadiusArray="h"))[0]
    assert made["Radius"] == pytest.approx(0.1 + made.points @ [0.1, 0, 0.05]) and not made.text
    alone = outputs(simple.PoissonDiskFill(Input=grid, RadiusArray="h"))[0]
    assert np.array_equal(alone.points, made.points)
    sizes = simple.PointDatatoCellData(grid)
    assert "as Sizing too" in outputs(simple.PoissonDiskFill(sizes, RadiusArray="h"))[0].text
    by_cell = outputs(simple.PoissonDiskFill(sizes, Sizing=sizes, RadiusArray="h"))[0]
    assert by_cell["Radius"] == pytest.approx(0.1 + by_cell.points @ [0.1, 0, 0.05], abs=0.08)


def test_thinning_keeps_the_arrays_of_all_blocks():
    points = np.random.default_rng(0).random((2000, 3))
    parts = [cloud(x, Radius=0.05 + x[:, 0] / 10, v=2 * x) for x in (points[:500], points[500:])]
    made = outputs(simple.PoissonDiskThin(Input=produce(blocks(*parts)), RadiusArray="Radius"))[0]
    expected = rho.poisson_disk_thin(points, radius_array=0.05 + points[:, 0] / 10)
    assert np.array_equal(made["PointId"], expected.indices) and np.array_equal(
        made.points, expected.points
    )
    assert np.array_equal(made["v"], 2 * made.points) and np.array_equal(
        made["InputRadius"], made["Radius"]
    )
    empty = run("PoissonDiskThin", cloud(np.zeros((0, 3))), Radius=1)
    assert empty.data.GetNumberOfPoints() == 0 and not empty.text
