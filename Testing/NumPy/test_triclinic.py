"""Particles in a skewed cell, against their copies."""

import itertools

import numpy as np
import pytest
from binding import rho
from cells import CELLS, FCC, copies_near, crystal, in_cell, write_xyz
from scipy.spatial.distance import cdist

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
each_cell = pytest.mark.parametrize("cell", CELLS.values(), ids=CELLS)
ESTIMATORS = [
    *({"estimator": name} for name in ("tess", "ngp", "cic", "tsc", "pcs")),
    {"estimator": "sph", "neighbors": 12},
    {"estimator": "acic", "neighbors": 12},
    {"estimator": "kde", "bandwidth": 0.15},
]
each_estimator = pytest.mark.parametrize("options", ESTIMATORS, ids=lambda x: x["estimator"])


def differs_by(found, expected):
    return np.abs(found - expected).sum() / np.abs(expected).sum()


@each_cell
@each_estimator
@pytest.mark.parametrize("view", [{}, {"projection_normal": (1, 2, 3)}], ids=["volume", "turned"])
def test_a_window_equals_that_of_the_copies(cell, options, view):
    positions, masses = in_cell(cell)
    copies, owners = copies_near(positions, cell, 0, 2)
    window = {"bounds": [-0.5, 0.6, -0.4, 0.5, -0.3, 0.6], "dimensions": 10, **options, **view}
    edges = {} if "bandwidth" in options else {"edges": "open"}
    tags = np.arange(300.0)
    found = rho.density(
        positions, mass=masses, periodic_cell=cell, averaged_arrays={"tag": tags}, **window
    )
    expected = rho.density(
        copies, mass=masses[owners], averaged_arrays={"tag": tags[owners]}, **window, **edges
    )
    tolerance = 1e-3 if "bandwidth" in options else 1e-5  # KDE's own
    assert differs_by(found.values, expected.values) < tolerance
    assert differs_by(found.averages["tag"], expected.averages["tag"]) < tolerance


@each_cell
@each_estimator
@pytest.mark.parametrize("projection", ["none", "y"])
def test_a_grid_that_follows_the_cell(cell, options, projection):
    positions, masses = in_cell(cell)
    grid = {"dimensions": (12, 16, 10), "projection": projection, **options}
    found = rho.density(positions, mass=masses, periodic_cell=cell, **grid)
    steps = (found.direction * found.spacing).T
    spanned = [0, 1, 2] if projection == "none" else [0, 2]
    sides = (steps * np.array(found.values.shape)[:, None])[spanned]
    assert sides == pytest.approx(cell[spanned], abs=1e-12)
    measure = np.sqrt(np.linalg.det(steps[spanned] @ steps[spanned].T))
    assert found.values.sum() * measure == pytest.approx(masses.sum(), rel=1e-9)
    assert found.grid_mass == pytest.approx(masses.sum(), rel=1e-9)
    # Each half of a cell of twice the size is the same.
    twice = rho.density(
        np.r_[positions, positions + cell[0]],
        mass=np.r_[masses, masses],
        periodic_cell=cell * [[2], [1], [1]],
        **grid | {"dimensions": (24, 16, 10)},
    )
    assert differs_by(np.r_[found.values, found.values], twice.values) < 1e-5


@each_cell
def test_a_gaussian_is_round_in_space(cell):
    positions, masses = in_cell(cell, 20)
    found = rho.density(
        positions, mass=masses, periodic_cell=cell, estimator="kde", bandwidth=0.2, dimensions=24
    )
    indices = np.random.default_rng(0).integers(24, size=(50, 3))
    places = found.origin + indices * found.spacing @ found.direction.T
    copies, owners = copies_near(positions, cell, 0, 5)
    squares = ((places[:, None] - copies) ** 2).sum(axis=2)
    expected = np.exp(-squares / 0.08) @ masses[owners] / (0.08 * np.pi) ** 1.5
    assert found.values[tuple(indices.T)] == pytest.approx(expected, rel=2e-3)


@each_cell
@pytest.mark.parametrize("estimator", ["tess", "sph"])
def test_a_skewed_grid_shows_the_field_of_a_window(cell, estimator):
    positions, masses = in_cell(cell, 60)
    given = {"mass": masses, "periodic_cell": cell, "estimator": estimator}
    given |= {} if estimator == "tess" else {"neighbors": 8}
    found = rho.density(positions, dimensions=64, **given)
    window = rho.density(positions, dimensions=64, bounds=[-0.5, 0.5] * 3, **given)
    indices = np.random.default_rng(0).integers(64, size=(4000, 3))
    shares = (window.origin + indices * window.spacing - found.origin) @ np.linalg.inv(cell)
    nearest = np.rint(64 * shares).astype(int) % 64
    assert differs_by(found.values[tuple(nearest.T)], window.values[tuple(indices.T)]) < 0.1


@each_cell
@pytest.mark.parametrize("estimator", ["cic", "acic"])
def test_windows_of_grid_cells_are_skewed_with_the_grid(cell, estimator):
    positions, grid = in_cell(cell)[0], {"estimator": estimator, "dimensions": 16}
    found = rho.density(positions, periodic_cell=cell, **grid)
    expected = rho.density(positions @ np.linalg.inv(cell), periodic_box=[0, 1] * 3, **grid)
    assert found.values * abs(np.linalg.det(cell)) == pytest.approx(expected.values)


@each_cell
@pytest.mark.parametrize("count", [5, 300])
def test_cells_and_local_densities_equal_those_of_the_copies(cell, count):
    positions, masses = in_cell(cell, count)
    radii = 0.02 * masses
    copies, owners = copies_near(positions, cell, cell.sum(axis=0) / 2, 3.8 if count < 9 else 2.7)
    for own, other in [({}, {}), ({"radius_array": radii}, {"radius_array": radii[owners]})]:
        found = rho.voronoi_cells(positions, periodic_cell=cell, output_type="particles", **own)
        expected = rho.voronoi_cells(copies, output_type="particles", **other)
        assert found.volume == pytest.approx(expected.volume[:count], rel=1e-8)
        assert found.volume.sum() == pytest.approx(abs(np.linalg.det(cell)))
    given = {"mass": masses, "periodic_cell": cell}
    expected = rho.local_density(copies, mass=masses[owners], neighbors=4).density[:count]
    assert rho.local_density(positions, neighbors=4, **given).density == pytest.approx(expected)
    weights = np.exp(-cdist(positions, copies, "sqeuclidean") / 0.02) / (0.02 * np.pi) ** 1.5
    found = rho.local_density(positions, estimator="kde", bandwidth=0.1, **given)
    assert found.density == pytest.approx(weights @ masses[owners], rel=1e-3)


def test_a_cell_that_repeats_along_two_edges():
    cell = np.array([[1, 0, 0], [0.5, 0.9, 0], [0, 0, 1]])
    positions, _ = in_cell(cell)
    given = {"periodic_cell": cell, "periodic": "xy"}
    cells = rho.voronoi_cells(positions, bounds=[0, 1, 0, 1, -1, 2], **given)
    assert cells.volume.sum() == pytest.approx(2.7)
    assert rho.density(positions, dimensions=16, **given).grid_mass == pytest.approx(300)
    with pytest.warns(UserWarning, match="2 dimensions"):
        flat = rho.voronoi_cells(positions * [1, 1, 0], **given)
    assert flat.volume.sum() == pytest.approx(0.9) and flat.number_of_faces.mean() == 6


@each_cell
def test_the_spectrum_is_the_sum_over_the_reciprocal_lattice(cell):
    positions, _ = in_cell(cell)
    found = rho.power_spectrum(positions, periodic_cell=cell, number_of_shells=4)
    waves = np.array(list(itertools.product(range(-14, 15), repeat=3))) @ np.linalg.inv(cell).T
    lengths = 2 * np.pi * np.linalg.norm(waves, axis=1)
    order, done = np.argsort(lengths)[1:], 0
    for power, modes in zip(found.power, found.modes, strict=True):
        shell, done = order[done : done + modes], done + modes
        sums = np.exp(2j * np.pi * waves[shell] @ positions.T).sum(axis=1)
        assert power == pytest.approx((np.abs(sums) ** 2).mean() / 300, rel=1e-3)


def test_a_crystal_from_a_file(tmp_path):
    path = write_xyz(tmp_path / "copper.xyz", [crystal(FCC, 5)])
    for atoms in [rho.read(path), rho.open(path)[0]]:
        assert np.array_equal(atoms.periodic_cell, 5 * FCC) and atoms.box is None
        assert rho.voronoi_cells(atoms).volume == pytest.approx(3.615**3 / 4)
        assert rho.density(atoms, dimensions=8).values.mean() == pytest.approx(
            63.546 / 11.8104, rel=1e-4
        )
    with pytest.warns(UserWarning, match="without a Region"):
        assert rho.read(path, region=[0, 9] * 3).periodic_cell is None


def test_a_cell_along_the_axes_is_a_box():
    positions, _ = in_cell(np.eye(3))
    cell = rho.density(positions, periodic_cell=np.diag([1, 2, 3]), dimensions=8)
    box = rho.density(positions, periodic_box=[0, 1, 0, 2, 0, 3], dimensions=8)
    assert cell.values == pytest.approx(box.values) and cell.periodic_cell is None


@pytest.mark.parametrize("last", [[1, 1, 0], [0, 0, 0], [0, np.nan, 1]])
def test_a_singular_cell_is_refused(last):
    with pytest.raises(rho.InputError, match=r"singular|finite"):
        rho.voronoi_cells(in_cell(np.eye(3))[0], periodic_cell=[[1, 0, 0], [0.3, 1, 0], last])


def test_cross_validation_chooses_as_in_the_same_lattice_upright():
    positions, _ = in_cell(np.eye(3), 6000)
    job = {"estimator": "sph", "neighbor_selection": "cross validation", "dimensions": 24}
    upright = rho.density(positions, periodic_box=[0, 1] * 3, **job)
    for window in ({}, {"bounds": [0, 1] * 3}):
        skewed = rho.density(
            positions, periodic_cell=[[1, 0, 0], [1, 1, 0], [0, 0, 1]], **job, **window
        )
        assert skewed.neighbors == pytest.approx(upright.neighbors, rel=0.3)


def test_the_picture_of_a_skewed_grid_is_skewed():
    cell = np.array([[2, 0, 0], [1, 1, 0], [0, 0, 1]])
    ax = rho.density(in_cell(cell)[0], periodic_cell=cell, projection="z", dimensions=8).plot()
    left, right, bottom, top = ax.images[0].get_extent()
    corners = (ax.images[0].get_transform() - ax.transData).transform(
        [(left, bottom), (right, bottom), (left, top)]
    )
    assert corners[1:] - corners[0] == pytest.approx(cell[:2, :2])
