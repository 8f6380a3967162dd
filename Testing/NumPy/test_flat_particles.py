"""Particles in a plane, or between walls."""

import numpy as np
import pytest
from binding import rho
from samples import TURN
from scipy.integrate import quad
from scipy.spatial.distance import cdist
from snapshot_files import lammps

pytestmark = pytest.mark.filterwarnings("ignore:The particles span only")
RANDOM = np.random.default_rng(0)
PLANE = RANDOM.random((500, 2))
KERNELS = {
    "gaussian": lambda q: np.exp(-4.5 * q**2) * (q < 1),
    "cubic spline": lambda q: np.maximum(1 - q, 0) ** 3 - 4 * np.maximum(0.5 - q, 0) ** 3,
    "wendland c2": lambda q: np.maximum(1 - q, 0) ** 4 * (1 + 4 * q),
}
PLACES = {
    "plane": (PLANE, 2),
    "tilted plane": (np.c_[PLANE, np.zeros(500)] @ TURN + 3, 2),
    "line": (PLANE * [1, 0], 1),
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("kernel", KERNELS)
def test_local_sph_is_per_area_or_length(kernel, place):
    x, axes = PLACES[place]
    distances, weight = cdist(x, x), KERNELS[kernel]
    radii = np.sort(distances)[:, 32]
    norm = quad(lambda q: weight(q) * (2 * np.pi * q if axes == 2 else 2), 0, 1)[0]
    expected = weight(distances / radii[:, None]).sum(axis=1) / norm / radii**axes
    with pytest.warns(rho.RhoWarning, match=f"only {axes} dimensions"):
        assert rho.local_density(x, kernel=kernel).density == pytest.approx(expected, 1e-6)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("sigma", [0.002, 0.1])
def test_local_kde_is_per_area_or_length(sigma, place):
    x, axes = PLACES[place]
    expected = (
        np.exp(-0.5 * (cdist(x, x) / sigma) ** 2).sum(1) / (np.sqrt(2 * np.pi) * sigma) ** axes
    )
    found = rho.local_density(x, estimator="kde", bandwidth=sigma)
    assert found.density == pytest.approx(expected, 1e-3)


def dump(folder, x, box, flags):
    (folder / "dump").write_text(lammps(0, box, "x y z", x, flags))
    return rho.read(folder / "dump")


def test_a_2d_run_does_not_repeat_across_its_plane(tmp_path):
    run = dump(tmp_path, np.c_[PLANE, np.zeros(500)], [[0, 1], [0, 1], [-0.001, 0.001]], "pp pp pp")
    flat = {"periodic": "xy", "periodic_box": [0, 1] * 3}
    for estimator in ("sph", "acic", "tess"):
        view = {"estimator": estimator, "projection": "z", "dimensions": 64}
        assert rho.density(run, **view).values == pytest.approx(
            rho.density(PLANE, **view, **flat).values
        )
        zoom = {
            **view,
            "edges": "open",
            "bounds": [0, 1, 0, 1, -0.001, 0.001],
            "bounds_are": "cell edges",
        }
        assert rho.density(run, **zoom).grid_mass == pytest.approx(500, 1e-3)
    assert rho.local_density(run).density == pytest.approx(rho.local_density(PLANE, **flat).density)
    assert rho.voronoi_cells(run).volume.sum() == pytest.approx(1)


@pytest.mark.parametrize("output_type", ["cells", "particles"])
def test_the_faces_of_a_flat_cell_are_its_edges(output_type):
    """On a torus they average six, by Euler's formula."""
    cells = rho.voronoi_cells(
        PLANE, periodic="xy", periodic_box=[0, 1] * 3, output_type=output_type
    )
    assert cells.number_of_faces.mean() == 6
    if output_type == "cells":
        assert len(cells.faces(7)) == cells.number_of_faces[7] + 2


@pytest.mark.parametrize(
    ("flags", "depth", "volume"), [("pp pp ff", 1, 8), ("ff fm ff", 1, 8), ("ff ff pp", 0, 4)]
)
def test_cells_end_at_the_files_walls(flags, depth, volume, tmp_path):
    bed = dump(tmp_path, RANDOM.random((200, 3)) * [1, 1, depth] + 0.5, [[0, 2]] * 3, flags)
    assert rho.voronoi_cells(bed, outer_cells="clip to box").volume.sum() == pytest.approx(volume)
    assert rho.voronoi_cells(bed, outer_cells="clip to box", use_input_box=False).volume.sum() < 1
