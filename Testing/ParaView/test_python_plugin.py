"""The Python plugin gives what the compiled one does. RHO_PACKAGE names another copy of the package,
such as a wheel's."""

import os
import pickle
from pathlib import Path

import gui
import numpy as np
import pytest
from binding import FOLDER
from molecules import gro, tumbling
from project import ENVIRONMENT, has_feature, launch
from python_plugin_cases import JOBS, results_of
from snapshot_files import hdf5, particles
from support import HERE

pytestmark = pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5")
PACKAGE = Path(os.environ.get("RHO_PACKAGE", FOLDER / "rho"))
PLUGIN = PACKAGE / "_paraview" / "plugin" / "rho_plugin.py"
STARTUP = os.pathsep.join([str(PACKAGE / "_paraview" / "startup"), ENVIRONMENT["PYTHONPATH"]])
ALONE = {"PV_PLUGIN_PATH": "", "PYTHONPATH": STARTUP}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    hdf5(folder / "snapshot.hdf5", particles((120, 150, 0, 0, 0, 0)))
    (folder / "run.gro").write_text(gro(tumbling()))
    return folder


@pytest.fixture(scope="module")
def in_python(folder):
    launch("pvpython", HERE / "python_plugin_cases.py", PLUGIN, folder, env=ENVIRONMENT | ALONE)
    return pickle.loads((folder / "results.pickle").read_bytes())


def is_same(found, expected):
    found, expected = np.asarray(found), np.asarray(expected)
    if found.shape != expected.shape or expected.dtype.kind != "f":
        return np.array_equal(found, expected)
    scale = np.abs(np.nan_to_num(expected)).max(initial=0)
    return np.allclose(found, expected, rtol=1e-9, atol=1e-12 * scale, equal_nan=True)


@pytest.mark.parametrize("name", JOBS)
def test_both_plugins_give_the_same(name, folder, in_python):
    assert not isinstance(in_python[name], str), in_python[name]
    for found, expected in zip(in_python[name], results_of(name, folder), strict=True):
        assert set(found) == set(expected)
        assert {
            x: (found[x], expected[x]) for x in found if not is_same(found[x], expected[x])
        } == {}


def test_an_error_names_the_property(in_python):
    assert "MassArray names 'Absent'" in in_python["a refusal"]


@pytest.mark.skipif(not has_feature("MPI"), reason="built without MPI")
def test_on_several_ranks_it_says_that_it_needs_one(tmp_path):
    script = tmp_path / "job.py"
    script.write_text(
        "from paraview.simple import *\nsample = PoissonDiskSource()\nsample.UpdatePipeline()\n"
        "assert sample.GetDataInformation().GetNumberOfPoints() == 0"
    )
    environment = ENVIRONMENT | ALONE | {"PV_PLUGIN_PATH": str(PLUGIN.parent)}
    text = launch("mpirun", "-n", 2, "pvbatch", script, env=environment, seconds=60)
    assert "runs on one rank, and here are 2" in text


def test_a_file_becomes_a_density_in_the_gui(folder, tmp_path):
    expected = results_of("TESS of a snapshot", folder)[0]["Density"]
    events = [
        *gui.python(f"reader = OpenDataFile({str(folder / 'snapshot.hdf5')!r}); Show(reader)"),
        *gui.python("assert reader.GetXMLName() == 'SnapshotReader'"),
        *gui.create("ParticleDensity"),
        *gui.python(
            f"""density = GetActiveSource()
assert density.GetClientSideObject().IsA('vtkPythonAlgorithm')
density.Dimensions = [9, 8, 7]
density.UpdatePipeline()
assert abs(density.PointData['Density'].GetRange()[1] / {expected.max()} - 1) < 1e-9
shown = Show(density)
ColorBy(shown, 'Density')
shown.SetRepresentationType('Surface')
Render()"""
        ),
        *gui.screenshot("python-plugin"),
        *gui.create("PoissonDiskSource", "Sources"),
        *gui.python("assert GetActiveSource().GetDataInformation().GetNumberOfPoints() > 100"),
        *gui.python("Show(Box(XLength=8))"),
        *gui.create("PoissonDiskSurface"),
        *gui.python("assert GetActiveSource().Radius == 0.2"),
        *gui.screenshot("python-plugin-radius"),
    ]
    gui.play(events, tmp_path, **ALONE | {"PV_PLUGIN_PATH": str(PLUGIN.parent)})
