"""Pictures and files from several ranks have no seams."""

import numpy as np
import pytest
from paraview import simple
from PIL import Image
from project import has_feature, launch, relative_l1
from servers import server
from support import HERE, ON_A_DISPLAY, outputs

SCRIPT = HERE / "render_volume.py"
pytestmark = pytest.mark.skipif(not has_feature("MPI"), reason="built without MPI")


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    launch(*ON_A_DISPLAY, "pvbatch", SCRIPT, folder)
    return folder


def assert_same(folder, serial):
    for name in ["volume.png", "slice.png", "contour.png"]:
        found, expected = (
            np.asarray(Image.open(place / name), float) for place in (folder, serial)
        )
        assert expected.std((0, 1)).max() > 10, name
        assert abs(found - expected).mean() < 0.5, name
    found, expected = (
        outputs(simple.OpenDataFile(str(place / "density.pvti")))[0] for place in (folder, serial)
    )
    assert relative_l1(found["Density"], expected["Density"]) < 1e-9


def test_pvbatch(serial, tmp_path):
    assert "ERR|" not in launch(*ON_A_DISPLAY, "mpirun", "-n", 3, "pvbatch", SCRIPT, tmp_path)
    assert_same(tmp_path, serial)


def test_a_client_of_a_parallel_server(serial, tmp_path):
    with server(2) as port:
        assert "ERR|" not in launch(*ON_A_DISPLAY, "pvpython", SCRIPT, tmp_path, port)
    assert_same(tmp_path, serial)
