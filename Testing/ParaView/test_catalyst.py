"""The Catalyst example writes its images while it runs."""

import numpy as np
import pytest
from astropy.io import fits
from PIL import Image
from project import BUILD, ENVIRONMENT, ROOT, launch, relative_l1
from support import ON_A_DISPLAY

SIMULATION = BUILD / "bin" / "simulation"
SCRIPT = ROOT / "Examples" / "catalyst" / "density_images.py"


@pytest.mark.skipif(not SIMULATION.exists(), reason="this ParaView has no MPI or no Catalyst")
def test_three_ranks_write_what_one_does(tmp_path):
    images = {}
    for ranks, display in [(1, []), (3, ON_A_DISPLAY)]:
        (folder := tmp_path / str(ranks)).mkdir()
        command = [*display, "mpirun", "-n", ranks, SIMULATION, SCRIPT, 2]
        text = launch(*command, cwd=folder, env=ENVIRONMENT | {"DISPLAY": ""})
        assert "ERR|" not in text, text
        images[ranks] = np.array([fits.getdata(path) for path in sorted(folder.glob("*.fits"))])
    assert images[3].shape == (3, 256, 256)
    assert relative_l1(images[3], images[1]) < 1e-9
    assert images[3].mean(axis=(1, 2)) == pytest.approx(32**3)
    lattice, later, last = images[3].std(axis=(1, 2)) / 32**3
    assert lattice < 1e-9 and 0.1 < later < last
    assert not list((tmp_path / "1").glob("*.png"))
    picture = np.asarray(Image.open(tmp_path / "3" / "density-002.png").convert("RGB"))
    assert len(np.unique(picture.reshape(-1, 3), axis=0)) > 100
