"""Cells of spheres of unequal size, and cells inside walls, against Voro++ and brute force."""

import numpy as np
import pytest
from references import voro_cells
from samples import PERIODIC, UNIT_BOX, clumpy, cubic_lattice
from support import assert_refused, cloud, run

WALLS = {"OuterCells": "Clip To Box", "UseInputBounds": 0, "Bounds": UNIT_BOX}
POSITIONS, SHARES = clumpy(1500), np.random.default_rng(1).random(1500)
RADII = {
    "alike": np.full(1500, 0.3),
    "small": 0.004 * SHARES,
    "overlapping": 0.09 * SHARES,
    "one giant": np.r_[0.3, 0.01 * SHARES[1:]],
}


def cells_of(positions, radii, **settings):
    settings = {"OutputType": "Particles", "RadiusArray": "r", **settings}
    return run("VoronoiCells", cloud(positions, r=radii), **settings)


@pytest.mark.parametrize("tessellator", ["Clipping", "Qhull"])
@pytest.mark.parametrize("is_periodic", [False, True])
@pytest.mark.parametrize("name", RADII)
def test_volumes_are_those_of_voro(name, is_periodic, tessellator):
    found = cells_of(
        POSITIONS, RADII[name], Tessellator=tessellator, **(PERIODIC if is_periodic else WALLS)
    )
    volumes, faces = voro_cells(POSITIONS, 0, 1, is_periodic, radii=RADII[name])
    assert not found.text
    assert found["Volume"] == pytest.approx(volumes, rel=1e-6, abs=1e-13)
    assert found["Volume"].sum() == pytest.approx(1, rel=1e-11)
    assert (found["NumberOfFaces"] == faces).mean() > 0.99
    assert (found["Density"] * found["Volume"]) == pytest.approx(1.0 * (found["Volume"] > 0))
    assert name == "alike" or (volumes == 0).any()


def test_polyhedra_leave_out_empty_cells_and_need_not_hold_their_particle():
    positions, radii = (
        np.array([[0.1, 0.5, 0.5], [0.2, 0.5, 0.5], [0.3, 0.5, 0.5]]),
        [0.4, 0.1, 0.2],
    )
    cells = cells_of(positions, np.array(radii), OutputType="Cells", **WALLS)
    assert list(cells["r"]) == [0.4, 0.2]
    assert cells["Volume"] == pytest.approx([0.5, 0.5])
    assert cells.data.GetCell(1).GetBounds()[:2] == pytest.approx((0.5, 1))


@pytest.mark.parametrize("copies", [2, 50])
def test_the_largest_spheres_at_one_position_share_its_cell(copies):
    radii = np.r_[0.01 * SHARES[:200], np.tile([0.02, 0.1], copies)]
    found = cells_of(np.r_[POSITIONS[:200], np.full((2 * copies, 3), 0.5)], radii, **WALLS)[
        "Volume"
    ]
    expected = voro_cells(
        np.r_[POSITIONS[:200], [[0.5] * 3]], 0, 1, False, radii=[*radii[:200], 0.1]
    )[0]
    assert found == pytest.approx(
        np.r_[expected[:200], np.tile([0, expected[200] / copies], copies)]
    )


def test_a_salt_lattice_has_its_closed_form():
    """The small ion's cell is a cube for as long as the planes to the large ones are nearest."""
    lattice = cubic_lattice(6)
    is_small = lattice.sum(1) % 2 == 1
    found = cells_of(lattice / 6, np.where(is_small, 0.3, 0.6) / 6, **PERIODIC)
    assert found["Volume"][is_small] == pytest.approx(((1 + 0.09 - 0.36) / 6) ** 3)
    assert set(found["NumberOfFaces"][is_small]) == {6}
    assert found["Volume"].sum() == pytest.approx(1)


def test_walls_without_radii():
    found = run("VoronoiCells", POSITIONS, **{**WALLS, "Bounds": [-1, 2] * 3})
    assert found["Volume"] == pytest.approx(voro_cells(POSITIONS, -1, 2, False)[0], rel=1e-6)
    channel = run(
        "VoronoiCells", POSITIONS, **{**WALLS, "Bounds": [9, 9, 9, 9, -1, 2]}, Periodic=[1, 1, 0]
    )
    assert channel["Volume"].sum() == pytest.approx(3)


@pytest.mark.parametrize("thickness", [0, 0.5])
def test_discs_in_a_plane_have_the_places_of_least_power(thickness):
    positions, radii = POSITIONS[:60] * [1, 1, 0], 0.15 * SHARES[:60]
    found = cells_of(positions, radii, **{**WALLS, "Bounds": [0, 1, 0, 1, 0, thickness]})
    places = (np.indices((400, 400)).reshape(2, -1).T + 0.5) / 400
    owners = (((places[:, None] - positions[:, :2]) ** 2).sum(2) - radii**2).argmin(1)
    areas = np.bincount(owners, minlength=60) / len(places)
    assert found["Volume"] == pytest.approx(areas * (thickness or 1), abs=2e-4)


def test_particles_beyond_the_walls_keep_what_is_inside_and_are_mentioned():
    line = np.array([[-1e6, 0.5, 0.5], [-0.1, 0.5, 0.5], [0.5, 0.5, 0.5]])
    found = run("VoronoiCells", line, OutputType="Particles", **WALLS)
    assert found["Volume"] == pytest.approx([0, 0.2, 0.8])
    assert "beyond Bounds" in found.text


def test_bad_walls_and_radii_are_named():
    assert "Bounds are not used" in run("VoronoiCells", POSITIONS, UseInputBounds=0).text
    assert_refused(run("VoronoiCells", POSITIONS, **{**WALLS, "Bounds": [1, 0] * 3}), "Bounds")
    assert_refused(run("VoronoiCells", POSITIONS, RadiusArray="r"), "RadiusArray")
    found = cells_of(POSITIONS, np.r_[np.nan, -1, RADII["small"][2:]], **WALLS)
    assert "Skipped 2 particles" in found.text
    assert found["Volume"][2:].sum() == pytest.approx(1)
