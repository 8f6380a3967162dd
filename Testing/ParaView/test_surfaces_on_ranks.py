"""Any number of ranks gives the serial bandwidth, field and tree."""

import numpy as np
import pytest
from meshes import peak_error
from on_ranks import assemble, run_cases


@pytest.fixture(scope="module")
def serial():
    return run_cases("surface_cases", 1, None)


@pytest.mark.parametrize("ranks", [3, 2, 5])
def test_results_are_the_serial_ones(serial, ranks, tmp_path):
    for name, parts in run_cases("surface_cases", ranks, tmp_path).items():
        (expected,) = serial[name]
        assert peak_error(assemble(parts), expected[0]["Density"]) < 1e-6, name
        for field in ["Bandwidth", "NumberOfMembers", "TotalArea", "SkippedTriangles"]:
            assert {part[0][field] for part in parts} == {parts[0][0][field]}, name
            assert parts[0][0][field] == pytest.approx(expected[0][field], rel=1e-12), name
        if name.startswith("clusters"):
            for port, column in [
                (3, "Left"),
                (3, "Right"),
                (3, "Height"),
                (4, "Cluster"),
                (4, "Area"),
            ]:
                assert np.concatenate([part[port][column] for part in parts]) == pytest.approx(
                    expected[port][column]
                ), name
            assert sorted(np.concatenate([part[1]["Member"] for part in parts])) == sorted(
                expected[1]["Member"]
            ), name
