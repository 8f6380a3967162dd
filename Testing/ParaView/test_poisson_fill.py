"""PoissonDiskFill fills every part of a region, up to its boundary, and nothing else."""

import resource

import numpy as np
import pytest
from meshes import mesh, read_mesh, soup, triangles_of
from paraview import simple
from samples import TURN
from sampling import (
    box_triangles,
    coordinates_of,
    in_order,
    least_distance,
    probed_gap,
    solid,
    winding_numbers,
)
from scipy.spatial import cKDTree
from support import Output, assert_refused, blocks, cloud, outputs, produce, run
from vtkmodules.vtkIOGeometry import vtkSTLReader

RANDOM = np.random.default_rng(0).random((300000, 3))


def fill(data, **properties):
    return coordinates_of(run("PoissonDiskFill", data, **properties), 3)


def within(points, low, high):
    return ((points > low) & (points < high)).all(1)


def assert_fills(points, radius, is_inside, probes):
    assert is_inside(points).all()
    assert least_distance(points) >= radius * (1 - 1e-12)
    assert probed_gap(points, probes[is_inside(probes)]) <= radius


def test_separate_parts_and_shells_within_shells():
    boxes = [
        ([0] * 3, [1] * 3),
        ([0.2] * 3, [0.8] * 3),
        ([0.4] * 3, [0.6] * 3),
        ([1.3, 0, 0], [1.32, 0.02, 0.02]),
    ]
    probes = np.r_[RANDOM * 1.04 - 0.02, [[1.31, 0.01, 0.01]]].clip(1e-9, [2, 1 - 1e-9, 1 - 1e-9])
    points = fill(blocks(solid(*boxes[:2]), solid(*boxes[2:])), Radius=0.07)
    assert_fills(points, 0.07, lambda x: sum(within(x, *box) for box in boxes) % 2 == 1, probes)


def test_an_l_shape_on_the_planes_of_the_buckets():
    outline = np.array([[0, 0], [1, 0], [1, 0.5], [0.5, 0.5], [0.5, 1], [0, 1]])
    corners = np.r_[np.c_[outline, np.zeros(6)], np.c_[outline, np.ones(6)]]
    faces = [range(6), range(6, 12), *([i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6] for i in range(6))]
    for radius in (0.125, 0.1249):
        points = fill(mesh(corners, faces), Radius=radius)
        assert_fills(points, radius, lambda x: within(x, 0, 1) & (x[:, :2].min(1) < 0.5), RANDOM)


def test_an_stl_with_unmerged_corners(tmp_path):
    ball = simple.Sphere(ThetaResolution=12, PhiResolution=12)
    simple.SaveData(str(tmp_path / "ball.stl"), ball)
    reader = vtkSTLReader()
    reader.SetFileName(str(tmp_path / "ball.stl"))
    reader.MergingOff()
    reader.Update()
    triangles = triangles_of(outputs(ball)[0].data)
    unmerged = Output(reader.GetOutput())
    assert len(unmerged.points) == 3 * len(triangles)
    assert_fills(
        fill(unmerged.data, Radius=0.08),
        0.08,
        lambda x: winding_numbers(triangles, x) != 0,
        RANDOM[:20000] - 0.5,
    )


@pytest.mark.parametrize("name", ["skull_low_resolution.obj", "spot_low_resolution.obj"])
def test_real_meshes(name):
    data = read_mesh(name)
    triangles = triangles_of(data)
    made = run("PoissonDiskFill", data, SizeBy="Count", NumberOfPoints=1000)
    assert len(made.points) == pytest.approx(1000, rel=0.15)
    low, high = triangles.min((0, 1)), triangles.max((0, 1))
    assert_fills(
        made.points,
        made["Radius"],
        lambda x: winding_numbers(triangles, x) != 0,
        low + RANDOM[:1500] * (high - low),
    )
    assert probed_gap(made.points, triangles.mean(1)) <= made["Radius"]


@pytest.mark.parametrize("kind", ["Lines", "Polys"])
def test_a_flat_region_with_a_hole_in_any_plane(kind):
    square = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    corners = np.r_[square, 0.4 * square + [0.3, 0.3, 0], 0.2 * square + [1.5, 0, 0]] @ TURN + 7
    loops = [[*range(first, first + 4), first] for first in (0, 4, 8)]
    quads = [[i, (i + 1) % 4, (i + 1) % 4 + 4, i + 4] for i in range(4)] + [range(8, 12)]
    points = (
        fill(mesh(corners, loops if kind == "Lines" else quads, kind), Radius=0.02) - 7
    ) @ TURN.T
    assert abs(points[:, 2]).max() < 1e-12

    def is_inside(x):
        return within(x, 0, 1) & ~within(x, 0.3, 0.7) | within(x, [1.5, 0], [1.7, 0.2])

    assert_fills(points[:, :2], 0.02, is_inside, RANDOM[:, :2] * [1.7, 1])


@pytest.mark.parametrize("source", ["Disk", "Plane", "Cylinder", "Cone", "Box"])
def test_paraviews_own_shapes_with_no_setting_touched(source):
    shape = getattr(simple, source)()
    shape.UpdatePipeline()
    made = outputs(simple.PoissonDiskFill(Input=shape))[0]
    assert len(coordinates_of(made, 3)) > 300


def test_a_thin_diagonal_rod_takes_the_memory_of_its_points():
    size, before = np.array([30000, 1.5, 0.3]), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    points = fill(soup(box_triangles([0] * 3, size) @ TURN), Radius=1) @ TURN.T
    assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before < 100_000
    assert_fills(points, 1 - 1e-9, lambda x: within(x, -1e-9, size + 1e-9), RANDOM * size)


CUBE = box_triangles([0] * 3, [1] * 3)


def other_diagonals(triangles):
    """The quads of box_triangles(), cut the other way and facing the other way."""
    (a, b, c), (_, _, d) = np.moveaxis(triangles.reshape(-1, 2, 3, 3), 0, 2)
    return np.r_[np.stack([b, a, d], 1), np.stack([d, c, b], 1)]


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("contact", ["same", "other diagonals", "in part"])
def test_solids_that_touch_are_one_region(axis, contact):
    low, high = ([0.2, 0.1, 0.3], [0.7, 0.9, 0.6]) if contact == "in part" else ([0] * 3, [1] * 3)
    low[axis], high[axis] = 1, 1.9
    second = box_triangles(low, high)
    triangles = np.r_[CUBE, other_diagonals(second) if contact == "other diagonals" else second]
    for turn in [np.eye(3), TURN]:
        made = run("PoissonDiskFill", soup(triangles @ turn), SizeBy="Count", NumberOfPoints=2000)
        assert not made.text
        assert len(made.points) == pytest.approx(2000, rel=0.04)
        assert_fills(
            made.points @ turn.T,
            made["Radius"],
            lambda x: within(x, 0, 1) | within(x, low, high),
            1.9 * RANDOM,
        )


def test_flat_regions_that_touch_in_part():
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [1, 0.2], [2, 0.2], [2, 0.7], [1, 0.7]])
    data = mesh(np.c_[corners, np.zeros(8)], [range(4), range(4, 8)])
    assert len(fill(data, SizeBy="Count", NumberOfPoints=2000)) == pytest.approx(2000, rel=0.03)


@pytest.mark.parametrize(
    "once", [CUBE, CUBE[:2], np.r_[CUBE, CUBE + np.eye(3)[0]]], ids=["solid", "flat", "touching"]
)
def test_a_boundary_given_several_times_is_one_copy(once):
    size = {"SizeBy": "Count", "NumberOfPoints": 800}
    expected = in_order(fill(soup(once), **size))
    for copies in [[once], [once[:, ::-1]], [other_diagonals(once)], [once, once], [once] * 3]:
        made = run("PoissonDiskFill", soup(np.concatenate([once, *copies])), **size)
        assert not made.text
        assert np.array_equal(in_order(made.points), expected)


def test_doubled_lines_and_one_doubled_part_of_several():
    square = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    once, twice = (mesh(square, [[0, 1, 2, 3, 0]] * count, "Lines") for count in (1, 2))
    assert np.array_equal(fill(twice, Radius=0.1), fill(once, Radius=0.1))
    points = fill(soup(np.r_[CUBE, CUBE + 2, CUBE + 2]), Radius=0.15)
    assert_fills(points, 0.15, lambda x: within(x, 0, 1) | within(x, 2, 3), 3 * RANDOM)


def test_a_double_sided_fin_is_left_out_with_a_warning():
    fin = np.array([[[1, 0, 0], [1, 1, 0], [3, 0.5, 0.2]]] * 2)
    made = run("PoissonDiskFill", soup(np.r_[CUBE, fin]), Radius=0.1)
    assert "faces twice" in made.text
    assert_fills(made.points, 0.1, lambda x: within(x, 0, 1), RANDOM)


def test_a_foil_is_filled_and_a_part_without_thickness_refused():
    foil = [2, 0, 0], [3, 1, 1e-5]
    points = fill(soup(np.r_[CUBE, box_triangles(*foil)] @ TURN), Radius=0.1) @ TURN.T
    assert_fills(
        points, 0.1, lambda x: within(x, 0, 1) | within(x, *foil), RANDOM * [1, 1, 1e-5] + foil[0]
    )
    notch = box_triangles([0.5, 0.2, 0.2], [1, 0.8, 0.8])
    assert_refused(
        run("PoissonDiskFill", soup(np.r_[CUBE, notch] @ TURN), Radius=0.1), "no thickness"
    )


@pytest.mark.parametrize("seed", range(12))
def test_any_boundary_gives_an_answer_or_a_refusal(seed):
    """Boxes on a coarse lattice touch, overlap and repeat in every way."""
    random = np.random.default_rng(seed)
    lows = random.integers(0, 3, (4, 3))
    boxes = [(low, low + random.integers(1, 3, 3)) for low in lows]
    parts = [
        other_diagonals(box_triangles(*box)) if random.random() < 0.5 else box_triangles(*box)
        for box in boxes
    ]
    made = run("PoissonDiskFill", soup(np.concatenate(parts)), Radius=0.4)
    if "ERROR" in made.text:
        assert_refused(made, "no thickness")
    else:
        assert_fills(
            made.points, 0.4, lambda x: sum(within(x, *box) for box in boxes) % 2 == 1, 4 * RANDOM
        )


def test_volume_cells_are_filled():
    points = outputs(simple.PoissonDiskFill(Input=simple.Wavelet(), Radius=2))[0].points
    assert_fills(points, 2, lambda x: within(x, -10, 10), 20 * RANDOM - 10)
    assert (
        len(
            outputs(simple.PoissonDiskFill(Input=produce(solid(([0] * 3, [1] * 3))), Radius=5))[
                0
            ].points
        )
        == 1
    )


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (soup(box_triangles([0] * 3, [1] * 3)[2:]), ["4 open edges"]),
        (soup(np.r_[CUBE[2:], CUBE[2:]]), ["4 open edges"]),
        (mesh(RANDOM[:4] * [1, 1, 0], [range(4)], "Lines"), ["2 open ends"]),
        (mesh(RANDOM[:4], [[0, 1, 2, 3, 0]], "Lines"), ["one plane"]),
        (soup([[0, 0, 0], [1, 0, 0], [np.nan, 1, 0]]), ["not finite"]),
        (soup([[0, 0, 0], [1, 0, 0], [2, 0, 0]]), ["no area"]),
        (cloud(RANDOM[:5]), ["neither polygons nor lines"]),
    ],
)
def test_refusals(data, words):
    assert_refused(run("PoissonDiskFill", data, Radius=0.1), *words)


@pytest.mark.parametrize("blocks_count", [1, 2])
@pytest.mark.parametrize("radius", [3, 3.3])
def test_a_volume_with_the_slivers_of_a_clip(radius, blocks_count):
    """At a radius of 3 the cylinder runs through grid points."""
    channel = simple.Clip(Input=simple.Wavelet(), ClipType="Cylinder", Invert=0)
    channel.ClipType.Axis, channel.ClipType.Radius = [0, 0, 1], radius
    halves = [simple.Clip(Input=channel, Invert=side) for side in (0, 1)]
    for half in halves:
        half.ClipType.Origin, half.ClipType.Normal = [2.3, 0, 0], [1, 0.3, 0.1]
    volume = channel if blocks_count == 1 else simple.GroupDatasets(Input=halves)
    points = outputs(simple.PoissonDiskFill(Input=volume, Radius=2))[0].points
    probes = 20 * RANDOM[:20000] - 10
    assert np.hypot(*points[:, :2].T).min() > radius - 0.15 and least_distance(points) >= 2
    assert cKDTree(points).query(probes[np.hypot(*probes[:, :2].T) > radius])[0].max() < 2
