"""Any number of ranks gives the serial result."""

import numpy as np
import pytest
from on_ranks import assemble, run_cases
from particle_cases import THOROUGH
from project import relative_l1


@pytest.fixture(scope="module")
def serial():
    return run_cases("particle_cases", 1, None)


@pytest.fixture(scope="module", params=[3, 2, 4, 7])
def parallel(request, tmp_path_factory):
    return run_cases(
        "particle_cases", request.param, tmp_path_factory.mktemp("ranks"), 3600 if THOROUGH else 280
    )


def test_density_is_the_serial_one(serial, parallel):
    for name in (name for name in serial if name.startswith("density")):
        expected, parts = serial[name][0][0], parallel[name]
        assert "ERROR" not in expected["text"], name
        found = assemble(parts)
        assert relative_l1(found, expected["Density"]) < 1e-9, name
        if "Velocity" in expected:
            # A particle on a plane of the grid may give the next one a weight of 1e-15, or none.
            is_rounding = ((found == 0) != (expected["Density"] == 0)) & (
                abs(found - expected["Density"]) < 1e-13 * found.mean()
            )
            velocities = assemble(parts, "Velocity")[~is_rounding]
            assert relative_l1(velocities, expected["Velocity"][~is_rounding]) < 1e-9, name
        if "VelocityDispersion" in expected:
            dispersions = assemble(parts, "VelocityDispersion")
            assert relative_l1(dispersions, expected["VelocityDispersion"]) < 1e-7, name
        for field in ["InputMass", "GridMass", "SkippedParticles"]:
            assert len({part[0][field] for part in parts}) == 1, name
            assert parts[0][0][field] == pytest.approx(expected[field], rel=1e-12), name


def test_cells_and_local_densities_are_the_serial_ones(serial, parallel):
    for name in (name for name in serial if name.startswith(("voronoi", "local"))):
        expected, parts = (
            serial[name][0][0],
            [part[0] for part in parallel[name] if "Id" in part[0]],
        )
        kept = np.concatenate([part.get("vtkGhostType", 0 * part["Id"]) == 0 for part in parts])
        order = np.argsort(np.concatenate([part["Id"] for part in parts])[kept])
        for array in {"Id", "Volume", "Density", "NumberOfFaces", "SmoothingLength"} & set(
            expected
        ):
            found = np.concatenate([part[array] for part in parts])[kept][order]
            assert found == pytest.approx(expected[array], rel=1e-8), name


def test_ranks_keep_the_neighbours(parallel):
    assert all("kept neighbours" in part["Route"] for (part,) in parallel["density seen again"])


def test_the_halo_is_the_serial_one(serial, parallel):
    assert (
        np.concatenate([part[0]["points"] for part in parallel["halo"]])
        == serial["halo"][0][0]["points"]
    ).all()
    assert assemble(parallel["halo"], port=1) == pytest.approx(serial["halo"][0][1]["Density"])


def test_a_refusal_on_one_rank_is_one_on_all(parallel):
    for (part,) in parallel["refusal"]:
        assert "'Mass', which is missing" in part["text"]
        assert "Density" not in part


def test_comparisons_and_spectra_are_the_serial_ones(serial, parallel):
    for name, parts in parallel.items():
        expected = serial[name][0][0]
        if name.startswith("compare"):
            assert relative_l1(assemble(parts, "Difference"), expected["Difference"]) < 1e-9
            assert [part[0]["PSNR"] for part in parts] == pytest.approx(
                [expected["PSNR"]] * len(parts)
            )
        if name.startswith("spectrum"):
            assert np.concatenate([part[0]["Power"] for part in parts]) == pytest.approx(
                expected["Power"], rel=1e-5
            )
