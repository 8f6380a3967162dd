"""The lint of the includes finds what it is for."""

import shutil
import sys

import pytest
from project import ROOT, launch


@pytest.mark.parametrize(
    ("name", "line", "fault"),
    [
        ("voronoi/cell.c", '#include "grid/lattice.h"', "voronoi/ must not include grid"),
        ("sampling/process.c", "#include <ensembles/setup.h>", "sampling/ must not include"),
        ("base/simd.h", '#  include "cuda/one_lane.h"', "base/ must not include cuda"),
        ("base/sort.c", '#include "base/../grid/view.h"', "base/ must not include"),
        ("base/errors.c", '#include "base/memory.h"', "in a circle"),
        ("grid/grid.c", "#include <vtkImageData.h>", "nothing of VTK"),
    ],
)
def test_an_include_that_points_the_wrong_way_fails(name, line, fault, tmp_path):
    kernels = shutil.copytree(ROOT / "Kernels", tmp_path / "Kernels")
    (kernels / name).write_text(f"{line}\n{(kernels / name).read_text()}")
    assert fault in launch(sys.executable, ROOT / "Tools" / "layers.py", kernels, status=1)
