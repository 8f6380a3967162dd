"""A halo that was cut out of a periodic run is open, and in one piece."""

import numpy as np
import pytest
from binding import rho
from project import data_file, has_feature
from reading import Snapshot
from snapshot_files import BOX, gadget, hdf5, particles

pytestmark = pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5")
OPEN = [None] * 3


def halo(width, centre, real="f8"):
    """Its types, wrapped into the box, and all its positions in one piece."""
    types = particles((2000, 3000, 0, 0, 0, 0), real=real)
    for arrays in types.values():
        arrays["Whole"] = (arrays["Points"] / BOX - 0.5) * width + centre
        arrays["Points"] = (arrays["Whole"] % BOX).astype(real)
    return types, np.concatenate([arrays.pop("Whole") for arrays in types.values()])


def assert_one_piece(found, whole):
    shifts = found.joined("Points") - whole
    assert np.abs(shifts - BOX * np.round(shifts[0] / BOX)).max() < 1e-5
    assert found.periodic_box == OPEN and "extract" in found.text


@pytest.mark.parametrize("real", ["f4", "f8"])
@pytest.mark.parametrize("centre", [(4, 4, 4), (0, 4, 7.9), (0.1, 0, 0)], ids=str)
def test_a_small_one_also_across_the_faces(centre, real, tmp_path):
    types, whole = halo(0.24 * BOX, centre, real)
    (tmp_path / "binary").write_bytes(gadget(types, real=int(real[1])))
    says_periodic = {"Parameters": {"PeriodicBoundariesOn": 1}}
    for path in [tmp_path / "binary", hdf5(tmp_path / "snap", types, says_periodic)]:
        assert_one_piece(Snapshot(path), whole)


def test_a_large_one_that_says_so(tmp_path):
    types, whole = halo(0.45 * BOX, (0, 0, 4))
    assert Snapshot(hdf5(tmp_path / "snap", types)).periodic_box == [[0, BOX]] * 3
    assert_one_piece(Snapshot(hdf5(tmp_path / "snap", types, {"Header": {"CutoutID": 9}})), whole)


@pytest.mark.parametrize("row", [100, 1234, 2999])
def test_one_far_particle_anywhere_makes_it_a_run(row, tmp_path):
    types, _ = halo(0.1 * BOX, (2, 2, 2))
    types[1]["Points"][row, 1] = 5
    found = Snapshot(hdf5(tmp_path / "snap", types))
    assert found.periodic_box == [[0, BOX]] * 3 and not found.text


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "width", "factor"), [("tng_subhalo", 189, None), ("colibre_galaxy", 0.059, 1.825742)]
)
def test_real_ones_fill_their_grid(name, width, factor):
    galaxy = rho.read(data_file(f"extracts/{name}.hdf5"))
    found = rho.density(galaxy, dimensions=32)
    assert 31 * max(found.spacing) == pytest.approx(width, rel=0.3)
    assert found.grid_mass == pytest.approx(galaxy.arrays["Mass"].sum(), rel=1e-6)
    assert factor is None or galaxy.smoothing_length_factor == factor
