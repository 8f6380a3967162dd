"""The device's code on real particles, on the stand-in. Testing/Kernels has the other budgets."""

import json
import tempfile
from types import SimpleNamespace

import numpy as np
import pytest
from project import BUILD, launch
from support import read_points


def in_unit_box(points):
    low = points.reshape(-1, 3).min(0)
    return ((points - low) / (1.00001 * (points - low).max())).astype("f4")


def count_offload(name, given, side, runs=1):
    """`given` is particles, triangles, or the number of points to sample."""
    with tempfile.NamedTemporaryFile() as file:
        np.asarray(given, "f4").tofile(file)
        items = given if np.isscalar(given) else len(given)
        text = launch(BUILD / "bin" / "offload", name, items, side, runs, file.name, seconds=1800)
    found = SimpleNamespace(**json.loads(text))
    assert found.difference < 1e-6
    return found


@pytest.mark.parametrize("step", [64, 8])
def test_few_cells_of_the_real_box_are_handed_back(step):
    points = in_unit_box(read_points("abacus_z0.vtp").points[::step])
    found = count_offload("TESS", points, round((32 * len(points)) ** (1 / 3)))
    assert found.launches > 0 and found.difference < 1e-10
    assert found.handed_back <= 0.02 * len(points)
