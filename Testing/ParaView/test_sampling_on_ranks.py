"""Any number of ranks gives the serial points, each rank holding its share."""

import numpy as np
import pytest
from on_ranks import run_cases
from sampling import in_order


@pytest.mark.parametrize("ranks", [2, 5])
def test_points_are_the_serial_ones(ranks, tmp_path):
    serial = run_cases("sampling_cases", 1, None)
    for name, parts in run_cases("sampling_cases", ranks, tmp_path).items():
        expected, shares = serial[name][0][0], [part[0]["points"] for part in parts]
        assert np.array_equal(in_order(np.concatenate(shares)), in_order(expected["points"])), name
        if np.ndim(expected["Radius"]) == 0:
            assert {part[0]["Radius"] for part in parts} == {expected["Radius"]}
        # Points on faces are where those are.
        if not name.startswith("faces"):
            assert max(map(len, shares)) < 1.3 * len(expected["points"]) / ranks + 70, name
        elif "volume" not in name:
            order = np.lexsort(np.concatenate(shares).T)
            for array in ["CellId", "Normals", "r", "Preset"]:
                found = np.concatenate([part[0][array] for part in parts if len(part[0]["points"])])
                assert found[order] == pytest.approx(
                    expected[array][np.lexsort(expected["points"].T)]
                ), name
