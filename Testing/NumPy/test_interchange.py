"""Results for PyVista and xarray, and the package's own command line."""

import sys
from pathlib import Path

import numpy as np
import pytest
from binding import FOLDER, rho
from project import BUILD, ENVIRONMENT, launch
from snapshot_files import gadget, particles

X = np.random.default_rng(0).random((300, 3))
WITH_PACKAGE = ENVIRONMENT | {"PYTHONPATH": str(FOLDER)}


def test_with_pyvista(tmp_path):
    python = BUILD / "other_readers" / "bin" / "python"
    if not python.exists():
        pytest.skip("./rho test installs PyVista")
    (tmp_path / "snap").write_bytes(gadget(particles((60, 70, 0, 0, 0, 0))))
    script = Path(__file__).with_name("beside_pyvista.py")
    launch(python, script, tmp_path / "snap", env=WITH_PACKAGE)


def test_an_xarray_has_the_peak_at_the_particle():
    grid = {"bounds": [1, 3, -4, 0, 0, 8], "dimensions": [5, 9, 17], "estimator": "ngp"}
    volume = rho.density([[2.5, -1, 3]], **grid).to_xarray()
    assert volume.dims == ("x", "y", "z") and volume.name == "Density"
    assert volume.sel(x=2.5, y=-1, z=3) == volume.sum() == 8
    image = rho.density([[2.5, -1, 3]], projection="y", **grid).to_xarray()
    assert image.dims == ("x", "z") and image.sel(x=2.5, z=3) == image.sum() == 4


def test_averages_make_a_dataset_that_can_be_saved(tmp_path):
    field = rho.density(X, averaged_arrays={"V": X}, projection_normal=[1, 1, 0], dimensions=6)
    both = field.to_xarray()
    assert both["V"].dims == ("u", "v", "VComponent")
    assert np.array_equal(both["V"], field.averages["V"][:, :, 0])
    both.to_netcdf(tmp_path / "both.nc", engine="scipy")


def test_the_package_imports_none_of_them():
    code = "import rho, sys; rho.density([[0, 0, 0], [1, 1, 1]], dimensions=4); print(*sys.modules)"
    imported = launch(sys.executable, "-c", code, env=WITH_PACKAGE).split()
    assert not {"pyvista", "xarray", "vtkmodules", "paraview", "matplotlib"} & set(imported)


def test_the_package_is_a_command(tmp_path):
    np.savetxt(tmp_path / "x.csv", X, delimiter=",")
    command, options = [sys.executable, "-m", "rho"], {"env": WITH_PACKAGE, "cwd": tmp_path}
    launch(*command, "density", "x.csv", "x.npy", "--dimensions", 8, **options)
    assert np.load(tmp_path / "x.npy") == pytest.approx(rho.density(X, dimensions=8).values)
    printed = launch(*command, "plugin", **options).splitlines()
    assert any(line.endswith("rho_plugin.py") and Path(line).is_file() for line in printed)
