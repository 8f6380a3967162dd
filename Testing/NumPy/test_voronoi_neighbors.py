"""The faces between Voronoi cells, against SciPy and crystals."""

import numpy as np
import pytest
from binding import rho
from cells import BCC, CELLS, FCC, copies_near, crystal, in_cell
from scipy.spatial import ConvexHull, Voronoi

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def by_scipy(positions, cell):
    """Rows of two particles and an area, once from each side."""
    copies, owners = copies_near(positions, cell, cell.sum(axis=0) / 2, 2.8)
    diagram, rows = Voronoi(copies), []
    for pair, corners in zip(diagram.ridge_points, diagram.ridge_vertices, strict=True):
        for own, other in [x for x in (pair, pair[::-1]) if x[0] < len(positions)]:
            points = diagram.vertices[corners] - diagram.vertices[corners].mean(axis=0)
            flat = points @ np.linalg.svd(points)[2][:2].T
            rows.append((own, owners[other], ConvexHull(flat).volume))
    return np.array(sorted(rows))


@pytest.mark.parametrize("cell", [np.eye(3), *CELLS.values()], ids=["box", *CELLS])
@pytest.mark.parametrize("count", [6, 60])
@pytest.mark.parametrize("more", [{}, {"tessellator": "qhull", "output_type": "particles"}])
def test_pairs_and_areas(cell, count, more):
    positions, _ = in_cell(cell, count)
    expected = by_scipy(positions, cell)
    for least in (0, 0.01):
        cells = rho.voronoi_cells(
            positions, periodic_cell=cell, compute_neighbors=True, minimum_face_area=least, **more
        )
        found = np.c_[np.r_[cells.pairs, cells.pairs[:, ::-1]], np.tile(cells.face_areas, 2)]
        large = expected[expected[:, 2] >= least]
        assert np.array(sorted(found.tolist())) == pytest.approx(large, abs=1e-9)
        counts = np.bincount(large[:, 0].astype(int), minlength=count)
        assert np.array_equal(cells.coordination, counts[cells.particle])


@pytest.mark.parametrize(
    "edges, index, noise",
    [
        *((FCC, [0, 12, 0, 0], noise) for noise in (0, 1e-4)),
        *((BCC, [0, 6, 0, 8], noise) for noise in (0, 1e-4)),
        (np.eye(3), [0, 6, 0, 0], 0),
    ],
)
def test_crystals(edges, index, noise):
    positions, cell = crystal(edges, 5)
    positions = positions + np.random.default_rng(0).normal(0, noise, positions.shape)
    cells = rho.voronoi_cells(
        positions, periodic_cell=cell, compute_neighbors=True, minimum_face_area=100 * noise
    )
    assert cells.volume == pytest.approx(abs(np.linalg.det(edges)), rel=1e-12 + 10 * noise)
    assert (cells.voronoi_index == [*index, 0, 0]).all() and (
        cells.coordination == sum(index)
    ).all()
    assert len(cells.pairs) == 125 * sum(index) // 2


def test_walls_and_lids_are_no_neighbours():
    square = np.indices((4, 3, 1)).reshape(3, -1).T + 0.5
    cells = rho.voronoi_cells(square, bounds=[0, 4, 0, 3, 0, 1], compute_neighbors=True)
    assert len(cells.pairs) == 3 * 3 + 4 * 2 and cells.face_areas == pytest.approx(1)
    assert sorted(cells.coordination) == [2] * 4 + [3] * 6 + [4] * 2


def test_species_have_their_own_neighbours_and_a_threshold_must_be_of_use():
    positions, _ = in_cell(np.eye(3))
    labels = np.arange(300) % 2
    pairs = rho.voronoi_cells(positions, species_array=labels, compute_neighbors=True).pairs
    alone = rho.voronoi_cells(positions[1::2], compute_neighbors=True).pairs
    assert np.array_equal(pairs[labels[pairs[:, 0]] == 1], 2 * alone + 1)
    with pytest.warns(UserWarning, match="no effect"):
        rho.voronoi_cells(positions, minimum_face_area=1)
    with pytest.raises(rho.InputError, match="MinimumFaceArea"):
        rho.voronoi_cells(positions, compute_neighbors=True, minimum_face_area=-1)
