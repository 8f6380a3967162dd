"""A real galaxy's centre, spin and face-on maps, beside pynbody's."""

from pathlib import Path

import numpy as np
import pytest
from binding import rho
from project import BUILD, data_file, launch, relative_l1


def test_the_maps_of_a_galaxys_gas(tmp_path):
    path, python = (
        data_file("snapshots/galaxy_interaction.hdf5"),
        BUILD / "other_readers/bin/python",
    )
    if not python.exists():
        pytest.skip("./rho test installs pynbody")
    gas = rho.read(path, units="physical").types["gas"]
    center = rho.find_center(gas)
    spin = rho.spin_axis(gas, center, 10)
    image = rho.density(
        gas,
        estimator="sph",
        kernel="cubic spline",
        neighbors=31,  # pynbody's 32 count the particle itself.
        projection_normal=spin,
        projection_center=center,
        bounds=[-20, 20, -20, 20, -600, 600],
        bounds_are="cell edges",
        dimensions=100,
        averaged_arrays=["Temperature", "Velocity"],
        turn_vectors=True,
    )
    np.savez(tmp_path / "view.npz", center=center, frame=image.direction)
    launch(python, Path(__file__).with_name("pynbody_maps.py"), path, tmp_path / "view.npz")
    expected = np.load(tmp_path / "view.npz")
    assert center == pytest.approx(expected["own_center"], abs=0.5)
    assert spin == pytest.approx(
        expected["own_spin"] / np.linalg.norm(expected["own_spin"]), abs=1e-3
    )
    errors = [
        relative_l1(image.image, expected["rho"]),
        relative_l1(image.averages["Temperature"].image, expected["temp"]),
        relative_l1(image.averages["Velocity"].image[..., 2], expected["vz"]),
    ]
    print(errors)
    assert max(errors) < 0.02
