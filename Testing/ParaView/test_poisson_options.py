"""A sizing image, preset points and exact counts."""

import numpy as np
import pytest
from meshes import soup
from samples import TURN
from sampling import (
    PACKING,
    assert_disk_free,
    assert_maximal,
    box_tetrahedra,
    box_triangles,
    deepest_gap,
    packing_of,
    solid,
)
from scipy.interpolate import RegularGridInterpolator
from support import add_arrays, assert_refused, blocks, cloud, image, produce, run

CUBE = box_triangles([0] * 3, [1] * 3)
SQUARE = CUBE[8:10]
# The proxy, its input's triangles, and what it is to cover.
DOMAINS = {
    "faces": ("PoissonDiskSurface", CUBE, CUBE),
    "flat": ("PoissonDiskFill", SQUARE, SQUARE),
    "solid": ("PoissonDiskFill", CUBE, box_tetrahedra([0] * 3, [1] * 3)),
}


def sample(domain, **properties):
    name, triangles, _ = DOMAINS[domain]
    made = run(name, soup(triangles), **properties)
    assert not made.text, made.text
    return made


def sizing(radii):
    """Over the unit cube."""
    data = image(radii, [1 / max(side - 1, 1) for side in radii.shape])
    data.GetPointData().GetArray(0).SetName("r")
    return data


@pytest.mark.parametrize(("domain", "least"), [("flat", 0.001), ("solid", 0.005)])
def test_radii_that_span_a_hundredfold_cover_a_region(domain, least):
    axes = [np.linspace(0, 1, side) for side in (9, 7, 5)]
    radii = least * 100 ** np.minimum(np.linalg.norm(np.meshgrid(*axes, indexing="ij"), axis=0), 1)
    made = sample(domain, Sizing=produce(sizing(radii)))
    assert made["Radius"] == pytest.approx(RegularGridInterpolator(axes, radii)(made.points))
    assert made["Radius"].max() > 70 * made["Radius"].min()
    assert_disk_free(made.points, made["Radius"])
    assert_maximal(DOMAINS[domain][2], made)


def test_a_sizing_that_jumps_from_point_to_point_is_followed():
    radii = 0.002 * 100 ** np.random.default_rng(1).random((30, 30, 1))
    made = sample("flat", Sizing=produce(sizing(radii)), RadiusArray="r")
    assert_disk_free(made.points, made["Radius"])
    assert_maximal(SQUARE, made)


@pytest.mark.parametrize(("domain", "axes", "radius"), [("flat", 2, 0.002), ("solid", 3, 0.02)])
def test_an_even_sizing_fills_as_dart_throwing_does(domain, axes, radius):
    points = sample(domain, Sizing=produce(sizing(np.full((2, 2, 2), radius)))).points
    count = np.count_nonzero((abs(points[:, :axes] - 0.5) < 0.4).all(1))
    assert packing_of(count, radius, axes) / 0.8**axes == pytest.approx(
        PACKING[axes], rel=1.2 * count**-0.5
    )


def test_a_turned_sizing_in_a_turned_shell():
    data = sizing(np.array([0.04, 0.1]).reshape(2, 1, 1))
    data.SetDirectionMatrix(TURN.T.ravel())
    shell = np.r_[CUBE, box_triangles([0.3] * 3, [1 - 0.3] * 3)] @ TURN
    made = run("PoissonDiskFill", soup(shell), Sizing=produce(data))
    within = made.points @ TURN.T
    assert made["Radius"] == pytest.approx(0.04 + 0.06 * within[:, 0])
    assert (abs(abs(within - 0.5).max(1) - 0.35) < 0.15 + 1e-9).all()
    assert_maximal(box_tetrahedra([0] * 3, [1, 1, 0.3]) @ TURN, made)


@pytest.mark.parametrize("domain", ["flat", "solid"])
def test_a_count_scales_all_radii_alike(domain):
    radii = produce(sizing(np.array([10.0, 40]).reshape(2, 1, 1)))
    made = sample(domain, Sizing=radii, SizeBy="Count", NumberOfPoints=3000)
    assert len(made.points) == pytest.approx(3000, rel=0.025)
    assert made["Radius"] == pytest.approx(made["RadiusFactor"] * (10 + 30 * made.points[:, 0]))


def test_what_a_sizing_lacks_is_said():
    small = image(np.full((2, 2, 2), 0.1), [0.2] * 3)
    assert "beyond Sizing" in run("PoissonDiskFill", soup(CUBE), Sizing=produce(small)).text
    assert "not used" in run("PoissonDiskFill", soup(CUBE), Radius=0.2, RadiusArray="r").text


def one_bad(value):
    return sizing(np.where(np.arange(27).reshape(3, 3, 3) == 13, value, 0.1))


BAD_SIZINGS = {
    **{str(value): (one_bad(value), "RadiusArray has values") for value in (0, -1, np.nan)},
    "tiny": (sizing(np.full((2, 2, 2), 1e-5)), "memory"),
    "tiny in a speck": (
        sizing(np.pad(np.full((2, 2, 2), 1e-7), 80, constant_values=0.1)),
        "memory",
    ),
    "in a cloud": (cloud(np.eye(3), r=np.arange(3.0)), "RadiusArray has values"),
    "none in a mesh": (soup(CUBE), "RadiusArray names 'r'"),
    "other array": (image(np.ones((2, 2, 2))), "RadiusArray names 'r'"),
}


@pytest.mark.parametrize("name", BAD_SIZINGS)
def test_a_bad_sizing_is_refused(name):
    data, words = BAD_SIZINGS[name]
    assert_refused(run("PoissonDiskFill", soup(CUBE), Sizing=produce(data), RadiusArray="r"), words)


def test_a_sized_region_of_no_thickness_is_refused():
    overlapping = solid(([0] * 3, [1] * 3), ([0.5, 0, 0], [1.5, 1, 1]))
    made = run("PoissonDiskFill", overlapping, Radius=0.1, PresetPoints=produce(np.zeros(3)))
    assert_refused(made, "no thickness")


# Closer than the radius, twice at one place, off the domain, and with disks that meet in points.
PRESETS = np.array(
    [[x, 0.9, 0] for x in np.linspace(0, 1, 40)]
    + [[0.7, 0.7, 0], [0.7, 0.7, 0], [0.5, -0.05, -0.02], [5, 5, 5]]
    + [[x, y, 0] for x in np.arange(4) * 0.125 * 2**0.5 for y in np.arange(4) * 0.125 * 2**0.5]
)


@pytest.mark.parametrize("domain", DOMAINS)
def test_presets_are_all_kept_and_the_rest_is_filled(domain):
    made = sample(
        domain, Radius=0.125, PresetPoints=produce(blocks(cloud(PRESETS[:9]), cloud(PRESETS[9:])))
    )
    thrown = made.points[made["Preset"] == 0]
    assert np.array_equal(made.points[made["Preset"] == 1], PRESETS)
    assert np.linalg.norm(thrown[:, None] - PRESETS, axis=2).min() >= 0.125
    assert_disk_free(thrown, 0.125)
    assert_maximal(DOMAINS[domain][2], made)


def test_a_preset_takes_the_values_of_the_nearest_place_on_the_faces():
    data, corners = soup(SQUARE), SQUARE.reshape(-1, 3)
    add_arrays(data.GetPointData(), {"r": 0.05 + 0.1 * corners[:, 0], "Place": corners})
    made = run("PoissonDiskSurface", data, RadiusArray="r", PresetPoints=produce(PRESETS))
    nearest = np.clip(made.points, 0, [1, 1, 0])
    assert made["Place"] == pytest.approx(nearest)
    assert made["Radius"] == pytest.approx(0.05 + 0.1 * nearest[:, 0])


@pytest.mark.parametrize("domain", DOMAINS)
def test_a_coarse_sample_is_refined(domain):
    coarse = sample(domain, Radius=0.2)
    assert len(sample(domain, Radius=0.2, Seed=1, PresetPoints=produce(coarse.data)).points) == len(
        coarse.points
    )
    fine = sample(
        domain, PresetPoints=produce(coarse.data), SizeBy="Count", NumberOfPoints=900, ExactCount=1
    )
    assert (len(fine.points), fine["Preset"].sum()) == (900, len(coarse.points))
    assert_disk_free(fine.points, fine["Radius"])


@pytest.mark.parametrize("domain", DOMAINS)
def test_bad_presets_are_refused(domain):
    name, triangles, _ = DOMAINS[domain]
    assert_refused(
        run(name, soup(triangles), PresetPoints=produce(np.full(3, np.nan))), "not finite"
    )
    few = {"SizeBy": "Count", "NumberOfPoints": 10}
    assert_refused(
        run(name, soup(triangles), PresetPoints=produce(PRESETS), **few), "60 PresetPoints"
    )


def exactly(domain, **properties):
    if domain in DOMAINS:
        return sample(domain, **properties)
    return run("PoissonDiskSource", Dimension=domain, Periodic=domain == 2, **properties)


@pytest.mark.parametrize("domain", [*DOMAINS, 2, 4])
@pytest.mark.parametrize("count", [1, 2, 37, 4000])
def test_an_exact_count_is_most_of_a_maximal_sample(domain, count):
    made = exactly(domain, SizeBy="Count", NumberOfPoints=count, ExactCount=1)
    whole = exactly(domain, Radius=made["Radius"])
    assert len(made.points) == count <= len(whole.points) < 1.02 * count + np.sqrt(count) + 3
    assert set(map(tuple, made.points)) <= set(map(tuple, whole.points))


def test_an_exact_count_drops_the_last_to_arrive():
    """Late points fill tiny gaps, so without them no place is much farther than the radius."""
    for domain in ("faces", "flat"):
        made = exactly(domain, SizeBy="Count", NumberOfPoints=20000, ExactCount=1)
        whole = exactly(domain, Radius=made["Radius"]).points
        inner = SQUARE * 0.9 + [0.05, 0.05, 0]
        assert len(whole) > 20000
        assert deepest_gap(inner, made.points, made["Radius"], 1e-6) < 0.1 * made["Radius"]


def test_separate_specks_give_an_exact_count_too():
    specks = np.concatenate([SQUARE * 1e-6 + [x, 0, 0] for x in range(10)])
    for count in (3, 10, 25):
        made = run(
            "PoissonDiskSurface", soup(specks), SizeBy="Count", NumberOfPoints=count, ExactCount=1
        )
        assert len(made.points) == count
