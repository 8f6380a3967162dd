"""VoronoiCells against Voro++ and Qhull."""

import numpy as np
import pytest
from paraview import simple
from project import relative_l1
from references import voro_cells
from samples import PERIODIC, TURN, clumpy, cubic_lattice
from scipy.spatial import ConvexHull, cKDTree
from support import assert_refused, blocks, cloud, density, outputs, produce, read_points, run
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList

both = pytest.mark.parametrize("tessellator", ["Clipping", "Qhull"])
POSITIONS = clumpy(600)


def volumes_of(data, **settings):
    return run("VoronoiCells", data, OutputType="Particles", **settings)


def enclosed_volume(output, cell):
    """By the divergence theorem, which needs closed faces that turn outwards."""
    stream, points, volume = vtkIdList(), output.points, 0
    output.data.GetFaceStream(cell, stream)
    numbers = [stream.GetId(i) for i in range(1, stream.GetNumberOfIds())]
    while numbers:
        face, numbers = points[numbers[1 : numbers[0] + 1]], numbers[numbers[0] + 1 :]
        volume += np.cross(face[1:-1], face[2:]).sum(0) @ face[0] / 6
    return volume


@both
def test_the_real_box_agrees_with_voro(tessellator):
    positions = read_points("abacus_z0.vtp").points.astype(float)
    positions = np.unique(
        (positions[:: 3 if tessellator == "Clipping" else 8] + 16) % 32 - 16, axis=0
    )
    found = volumes_of(
        positions, Tessellator=tessellator, Periodic=[1, 1, 1], PeriodicBox=[-16, 16] * 3
    )
    volumes, faces = voro_cells(positions, -16, 16, True)
    assert relative_l1(found["Volume"], volumes) < 1e-9
    assert np.quantile(abs(found["Volume"] / volumes - 1), 0.999) < 1e-5
    assert (found["NumberOfFaces"] == faces).mean() > 0.99
    assert found["Volume"].sum() == pytest.approx(32**3, rel=1e-11)
    assert (found.points == positions).all()


def test_both_tessellators_give_the_real_halo_one_density():
    halo = read_points("dm_halo.vtp").points[::4]
    assert (
        relative_l1(density(halo, Tessellator="Qhull")["Density"], density(halo)["Density"]) < 1e-9
    )


@both
def test_outer_cells(tessellator):
    positions = np.r_[POSITIONS, [[0, 0, 0], [1, 1, 1]]]
    boxed = volumes_of(positions, OuterCells="Clip To Box", Tessellator=tessellator)["Volume"]
    assert boxed == pytest.approx(voro_cells(positions, -1e-12, 1 + 1e-12, False)[0], rel=1e-6)
    assert volumes_of(positions, Tessellator=tessellator)["Volume"].sum() == pytest.approx(
        ConvexHull(positions).volume
    )
    kept = volumes_of(positions, OuterCells="Discard", Tessellator=tessellator)["Volume"]
    is_inner = np.isclose(voro_cells(positions, -1, 2, False)[0], boxed, rtol=1e-8, atol=0)
    assert kept == pytest.approx(boxed * is_inner)


@both
@pytest.mark.parametrize("settings", [{}, PERIODIC])
def test_polyhedra_hold_their_volume_and_their_particles_arrays(tessellator, settings):
    masses = np.linspace(1, 2, len(POSITIONS))
    halves = blocks(
        *(
            cloud(POSITIONS[part], Mass=masses[part], Site=POSITIONS[part])
            for part in (slice(200), slice(200, None))
        )
    )
    cells = run("VoronoiCells", halves, MassArray="Mass", Tessellator=tessellator, **settings)
    assert cells["Density"] * cells["Volume"] == pytest.approx(cells["Mass"])
    for cell in range(0, len(POSITIONS), 7):
        assert enclosed_volume(cells, cell) == pytest.approx(cells["Volume"][cell], rel=1e-7)
    corners = np.array(
        [cells.data.GetCell(cell).GetPoints().GetPoint(0) for cell in range(len(POSITIONS))]
    )
    nearest = cKDTree(POSITIONS, boxsize=1 if settings else None).query(corners)[0]
    assert np.linalg.norm(corners - cells["Site"], axis=1) == pytest.approx(nearest)


def test_paraview_can_clip_and_save_the_polyhedra(tmp_path):
    cells = simple.VoronoiCells(Input=produce(POSITIONS[:150]), OuterCells="Clip To Box")
    cells.UpdatePipeline()
    halves = [outputs(simple.Clip(Input=cells, Invert=side))[0] for side in (0, 1)]
    volumes = [
        ConvexHull(vtk_to_numpy(half.data.GetCell(cell).GetPoints().GetData())).volume
        for half in halves
        for cell in range(half.data.GetNumberOfCells())
    ]
    assert sum(volumes) == pytest.approx(np.ptp(POSITIONS[:150], axis=0).prod(), rel=1e-5)
    simple.SaveData(str(tmp_path / "cells.vtu"), cells, DataMode="Binary")
    assert (
        outputs(simple.OpenDataFile(str(tmp_path / "cells.vtu")))[0]["Volume"]
        == outputs(cells)[0]["Volume"]
    ).all()


@both
def test_degenerate_particles(tessellator):
    cubes = run("VoronoiCells", cubic_lattice(5) / 5, Tessellator=tessellator, **PERIODIC)
    assert cubes["Volume"] == pytest.approx(1 / 125)
    assert set(cubes["NumberOfFaces"]) == {6}
    twins = volumes_of(
        np.r_[POSITIONS, POSITIONS[:1], [[np.nan] * 3]], Tessellator=tessellator, **PERIODIC
    )
    assert twins["Volume"].sum() == pytest.approx(1)
    assert (twins["Volume"][-2], twins["Volume"][-1]) == (twins["Volume"][0], 0)
    flat = volumes_of(POSITIONS * [1, 1, 0], Tessellator=tessellator)
    assert flat["Volume"].sum() == pytest.approx(ConvexHull(POSITIONS[:, :2]).volume)
    a, b, c = POSITIONS[1:4] - POSITIONS[0]
    simplices = [
        0,
        1,
        np.linalg.norm(a),
        np.linalg.norm(np.cross(a, b)) / 2,
        abs(np.cross(a, b) @ c) / 6,
    ]
    for count, measure in enumerate(simplices):
        few = run("VoronoiCells", POSITIONS[:count], Tessellator=tessellator)
        assert few["Volume"].sum() == pytest.approx(measure)
        assert len(few["Volume"]) == count


@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_a_tilted_plane_has_its_area(kind):
    sheet = (POSITIONS * [1, 1, 0] @ TURN + 3).astype(kind)
    upright = ((sheet - 3) @ TURN.T).astype(kind) + np.float32([3, 3, 0])
    for data in [sheet, blocks(cloud(sheet[:99]), cloud(sheet[99:])), upright]:
        found = volumes_of(data)
        assert "only 2 dimensions" in found.text
        assert found["Volume"].sum() == pytest.approx(ConvexHull(POSITIONS[:, :2]).volume, rel=1e-4)
    boxed = volumes_of(upright, OuterCells="Clip To Box")["Volume"]
    assert boxed.sum() == pytest.approx(np.ptp(POSITIONS[:, :2], axis=0).prod(), rel=1e-4)


@pytest.mark.parametrize("kind", ["Cells", "Particles"])
def test_global_and_pedigree_ids_are_kept(kind):
    ids = np.arange(len(POSITIONS))
    parts = [
        cloud(POSITIONS[part], Global=ids[part] + 5, Pedigree=2 * ids[part])
        for part in (ids, ids[:99], ids[99:])
    ]
    for part in parts:
        part.GetPointData().SetActiveGlobalIds("Global")
        part.GetPointData().SetActivePedigreeIds("Pedigree")
    for data in [parts[0], blocks(*parts[1:])]:
        found = run("VoronoiCells", data, OutputType=kind)
        assert np.array_equal(found["Global"], ids + 5)
        assert np.array_equal(found["Pedigree"], 2 * ids)


def test_a_missing_mass_array_is_refused():
    assert_refused(run("VoronoiCells", POSITIONS, MassArray="Absent"), "MassArray")
