"""Samples of faces: disk-free, maximal, unbiased, and with what they carry."""

import numpy as np
import pytest
from meshes import areas_of, mesh, read_mesh, soup, triangles_of
from paraview import simple
from samples import TURN
from sampling import (
    PACKING,
    assert_disk_free,
    assert_maximal,
    box_triangles,
    deepest_gap,
    in_order,
    packing_of,
)
from scipy.spatial import ConvexHull, Delaunay
from support import add_arrays, assert_refused, blocks, cloud, image, outputs, partitions, run
from vtkmodules.vtkImagingCore import vtkExtractVOI

SQUARE = box_triangles([0] * 3, [1] * 3)[8:10]
RANDOM = np.random.default_rng(5)


def sample(data, **properties):
    made = run("PoissonDiskSurface", data, **properties)
    assert not made.text, made.text
    return made


def with_radii(triangles, radius_at):
    data = soup(triangles)
    add_arrays(data.GetPointData(), {"r": radius_at(triangles.reshape(-1, 3))})
    return data


def triangulated(places):
    """The unit square, through these places too."""
    places = np.r_[places, [[0, 0], [0, 1], [1, 0], [1, 1]]]
    return np.c_[places, np.zeros(len(places))][Delaunay(places).simplices]


def fan(count):
    rim = np.c_[np.ones(count + 1), np.linspace(0, 1, count + 1), np.zeros(count + 1)]
    return np.r_[np.stack([0 * rim[1:], rim[:-1], rim[1:]], 1), [[[0, 0, 0], [1, 1, 0], [0, 1, 0]]]]


def rising(triangles, least):
    """Radii that grow a hundredfold along x."""
    low, width = triangles[..., 0].min(), np.ptp(triangles[..., 0])
    return lambda places: least * 100 ** ((places[:, 0] - low) / width)


HARD = {
    "open": box_triangles([0] * 3, [1] * 3)[:9] @ TURN,
    "pages of a book": np.array(
        [[[0, 0, 0], [0, 0, 1], [np.cos(a), np.sin(a), 0.5]] for a in np.geomspace(1e-3, 6, 9)]
    ),
    "crossing": RANDOM.random((40, 3, 3)),
    "doubled": np.r_[SQUARE, SQUARE[:, ::-1], np.add(SQUARE, [0, 0, 1e-12])],
    "needles": fan(300) @ TURN,
    "caps": np.array(
        [[[0, y, 0], [1, y, 0], [0.4, y + 10**-k, 0]] for k, y in enumerate(np.arange(13) / 20)]
    ),
    "specks": RANDOM.random((3000, 1, 3)) * 0.3 + 3e-5 * RANDOM.random((3000, 3, 3)),
    "graded": triangulated(np.geomspace(1e-6, 1, 400)[:, None] * RANDOM.random((400, 2))),
    "far away": SQUARE @ TURN + 1e5,
}


@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("varies", [False, True])
def test_hard_meshes_are_covered_without_overlap(name, varies):
    triangles = HARD[name]
    data = with_radii(triangles, rising(triangles, 0.006))
    made = sample(data, **({"RadiusArray": "r"} if varies else {"Radius": 0.03}))
    assert_disk_free(made.points, made["Radius"])
    assert_maximal(triangles, made)


@pytest.mark.parametrize("name", ["skull_low_resolution.obj", "spot_low_resolution.obj"])
@pytest.mark.parametrize("varies", [False, True])
def test_real_meshes_are_covered_without_overlap(name, varies):
    data = read_mesh(name)
    triangles = triangles_of(data)
    radius = np.sqrt(areas_of(triangles).sum()) / 150
    if varies:
        data = with_radii(triangles, rising(triangles, radius / 3))
    made = sample(data, **({"RadiusArray": "r"} if varies else {"Radius": radius}))
    assert made["Radius"].max() > (40 if varies else 0) * made["Radius"].min()
    assert_disk_free(made.points, made["Radius"])
    assert_maximal(triangles, made)


def test_a_triangle_of_a_thousand_radii_beside_ones_of_a_thousandth():
    triangles = np.r_[
        [[[0, 0, 0], [1000, 0, 0], [300, 20, 0]]], -triangulated(RANDOM.random((50, 2))) / 200 - 2
    ]
    made = sample(soup(triangles), Radius=1)
    assert np.count_nonzero(made["CellId"]) == 1
    assert_disk_free(made.points, 1)
    assert_maximal(triangles, made)


def test_the_proof_finds_a_missing_point():
    points = sample(soup(SQUARE), Radius=0.05).points
    assert deepest_gap(SQUARE, points[1:], 0.05, 1e-9) > 1e-6


def sphere(count):
    places = RANDOM.normal(size=(count, 3))
    places /= np.linalg.norm(places, axis=1)[:, None]
    return places[ConvexHull(places).simplices]


def assert_saturates(count, radius, area):
    """Counts scatter by a quarter of their root; this allows four times that."""
    assert packing_of(count, radius, 2) / area == pytest.approx(PACKING[2], rel=count**-0.5)


@pytest.mark.parametrize("count", [2000, 60000])
def test_a_sphere_fills_as_dart_throwing_does(count):
    triangles = sphere(count)
    made = sample(soup(triangles), Radius=0.008)
    assert_saturates(len(made.points), 0.008, areas_of(triangles).sum())


PLANES = {
    "two": SQUARE,
    "needles": fan(2000),
    "graded": HARD["graded"],
    "fine on one side": triangulated(RANDOM.random((60000, 2)) * [0.5, 1]),
}


@pytest.mark.parametrize("name", PLANES)
def test_a_plane_fills_as_dart_throwing_does_in_each_half(name):
    x, y, _ = sample(soup(PLANES[name]), Radius=0.002).points.T
    inner = (abs(x - 0.5) < 0.48) & (abs(y - 0.5) < 0.48)
    for half in (x < 0.5, x >= 0.5, x < y):
        assert_saturates(np.count_nonzero(inner & half), 0.002, 0.96**2 / 2)


def test_the_first_dart_falls_evenly_by_area_whatever_the_radius():
    """Each disk covers both faces, so a sample is its first dart."""
    triangles = np.array([SQUARE[0], SQUARE[0] / 2 + [0, 0, 1]])
    source = with_radii(triangles, lambda places: 3 + 100 * places[:, 2])
    made = [sample(source, RadiusArray="r", Seed=seed) for seed in range(400)]
    points = np.concatenate([each.points for each in made])
    assert len(points) == 400
    assert (points[:, 2] == 1).mean() == pytest.approx(0.2, abs=0.07)
    assert points[points[:, 2] == 0].mean(0) == pytest.approx(SQUARE[0].mean(0), abs=0.05)


def test_a_seed_gives_its_points_on_any_threads_and_in_any_order_of_faces():
    triangles = HARD["crossing"]
    first = in_order(sample(soup(triangles), Radius=0.02, NumberOfThreads=1).points)
    again = sample(soup(triangles[::-1, ::-1]), Radius=0.02, NumberOfThreads=3).points
    assert np.array_equal(first, in_order(again))
    assert not np.isin(sample(soup(triangles), Radius=0.02, Seed=1).points, first).any()


def test_points_carry_their_cell_its_normal_and_the_arrays():
    triangles = HARD["crossing"]
    data, corners = soup(triangles), triangles.reshape(-1, 3)
    add_arrays(
        data.GetPointData(), {"Place": corners, "Normals": -corners, "Face": np.arange(120) // 3}
    )
    made = sample(data, Radius=0.1)
    own = triangles[made["CellId"]]
    normals = np.cross(own[:, 1] - own[:, 0], own[:, 2] - own[:, 0])
    assert made["Normals"] == pytest.approx(normals / np.linalg.norm(normals, axis=1)[:, None])
    assert made["Place"] == pytest.approx(made.points)
    assert made["InputNormals"] == pytest.approx(-made.points)
    assert np.array_equal(made["Face"], made["CellId"])


@pytest.mark.parametrize("way", [1, -1])
def test_strips_and_concave_polygons_face_one_way(way):
    ell = np.array([[0, 0, 0], [2, 0, 0], [2, 1, 0], [1, 1, 0], [1, 2, 0], [0, 2, 0]]) * [way, 1, 1]
    strip = np.array([[0, 1, 3], [0, 0, 3], [1, 1, 3], [1, 0, 3], [2, 1, 3]]) * [way, 1, 1]
    vertices = mesh(strip, [[0], [1]], "Verts")
    made = sample(
        blocks(mesh(ell, [range(6)]), vertices, mesh(strip, [range(5)], "Strips")), Radius=0.1
    )
    assert made["Normals"] == pytest.approx(np.tile([0, 0, way], (len(made.points), 1)))
    assert np.array_equal(made["CellId"], np.rint(made.points[:, 2]))
    assert not (abs(made.points[:, :2]) > 1 + 1e-12).all(1).any()


def part_of(volume, extent):
    part = vtkExtractVOI()
    part.SetInputData(volume)
    part.SetVOI(extent)
    part.Update()
    return part.GetOutput()


def test_a_volume_has_only_its_outer_faces_even_in_partitions():
    volume = image(np.indices((5, 4, 4))[0] * 1.0)
    whole = sample(volume, Radius=0.3)
    cells = np.clip(whole.points.astype(int), 0, [3, 2, 2])
    assert np.array_equal(whole["CellId"], cells @ [1, 4, 12])
    assert whole["Density"] == pytest.approx(whole.points[:, 0])
    assert_maximal(box_triangles([0] * 3, [4, 3, 3]), whole)
    parts = partitions(part_of(volume, [0, 2, 0, 3, 0, 3]), part_of(volume, [2, 4, 0, 3, 0, 3]))
    assert np.array_equal(in_order(sample(parts, Radius=0.3).points), in_order(whole.points))


def test_defaults_suit_a_sphere_of_any_size():
    for size in (1e-6, 1e6):
        made = outputs(simple.PoissonDiskSurface(Input=simple.Sphere(Radius=size)))[0]
        assert 1000 < len(made.points) < 5000
        assert ((made["Normals"] * made.points).sum(1) > 0.8 * size).all()


def test_faces_that_are_not_finite_are_left_out_with_a_warning():
    made = run(
        "PoissonDiskSurface", soup(np.r_[SQUARE, SQUARE[:1] * np.nan, 0 * SQUARE]), Radius=0.1
    )
    assert "1 triangles or segments have corners that are not finite" in made.text
    assert_maximal(SQUARE, made)


def with_one_radius(value):
    return with_radii(SQUARE, lambda places: np.where(places.any(1), 0.1, value))


REFUSED = {
    "points": (cloud(np.eye(3)), {}, "no faces"),
    "no length": (mesh(np.ones((3, 3)), [[0, 1, 2]], "Lines"), {"Radius": 1}, "no lines"),
    "nothing": (blocks(), {"Radius": 1}, "no faces"),
    "no area": (soup(SQUARE * [1, 0, 0]), {}, "no faces"),
    **{
        f"radius {r}": (with_one_radius(r), {"RadiusArray": "r"}, "RadiusArray")
        for r in (0, -1, np.nan, np.inf)
    },
    "no array": (soup(SQUARE), {"RadiusArray": "r"}, "RadiusArray names 'r'"),
    "small radius": (soup(SQUARE), {"Radius": 1e-7}, "memory"),
    "small radii": (
        with_radii(SQUARE, lambda places: 1e-7 + 0 * places[:, 0]),
        {"RadiusArray": "r"},
        "memory",
    ),
    "long sliver": (soup(SQUARE * [1e11, 1e-11, 0]), {"Radius": 1}, "memory"),
    "large count": (soup(SQUARE), {"SizeBy": "Count", "NumberOfPoints": 2 * 10**9}, "memory"),
    "negative": (soup(SQUARE), {"Radius": -1}, "Radius"),
    "unresolved": (soup(SQUARE + 1e12), {"Radius": 0.01}, "resolve"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bad_input_is_refused(name):
    data, properties, words = REFUSED[name]
    assert_refused(run("PoissonDiskSurface", data, **properties), words)
