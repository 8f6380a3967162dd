"""Any number of ranks gives the serial points, each rank holding its share."""

import numpy as np
import pytest
from on_ranks import run_cases
from sampling import in_order


@pytest.mark.parametrize("ranks", [2, 5])
def test_points_are_the_serial_ones(ranks, tmp_path):
    serial = run_cases("sampling_cases", 1, None)
    for name, parts in run_cases("sampling_cases", ranks, tmp_path).items():
        rounds = parts[0][1], serial[name][0][1]
        assert np.array_equal(rounds[0]["Accepted"], rounds[1]["Accepted"]), name
        assert rounds[0]["Darts"] == pytest.approx(rounds[1]["Darts"], rel=0.01), name
        expected, shares = serial[name][0][0], [part[0]["points"] for part in parts]
        assert np.array_equal(in_order(np.concatenate(shares)), in_order(expected["points"])), name
        if np.ndim(expected["Radius"]) == 0:
            assert {part[0]["Radius"] for part in parts} == {expected["Radius"]}
        if name.startswith("thinned"):
            found = np.concatenate([part[0]["PointId"] for part in parts])
            assert np.array_equal(found, expected["PointId"]), name
        # Points on faces are where those are.
        elif not name.startswith(("faces", "lines")):
            assert max(map(len, shares)) < 1.3 * len(expected["points"]) / ranks + 70, name
        elif "volume" not in name and name != "lines":
            order = np.lexsort(np.concatenate(shares).T)
            for array in ["CellId", "Normals", "r", "Preset"]:
                found = np.concatenate([part[0][array] for part in parts if len(part[0]["points"])])
                assert found[order] == pytest.approx(
                    expected[array][np.lexsort(expected["points"].T)]
                ), name
