"""What one rank alone meets holds for all."""

import pytest
from on_ranks import run_cases


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_cases("failing_cases", 2, tmp_path_factory.mktemp("ranks"), 90)


def test_a_shim_that_runs_out_of_memory_fails_on_every_rank(results):
    first, second = (ports[0] for ports in results["short of memory"])
    assert "Out of memory" in first["text"]
    assert "Density" not in first and "Density" not in second


def test_one_particle_outside_opens_the_box_on_every_rank(results):
    for ports in results["one outsider"]:
        assert "Periodic" not in ports[0] and ports[0]["GridMass"] == pytest.approx(1250)
    assert "far outside" in results["one outsider"][0][0]["text"]
