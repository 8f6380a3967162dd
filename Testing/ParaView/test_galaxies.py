"""Units, centres, weighted maps, chosen neighbours and lenses in ParaView, beside the Python package."""

import numpy as np
import pytest
from astropy.io import fits
from binding import rho
from galaxies import CENTER, SPIN, A, write_galaxy
from galaxy_cases import FACE_ON, gas
from on_ranks import assemble, run_cases
from paraview import simple
from project import ENVIRONMENT
from snapshot_files import hdf5, particles
from support import assert_refused, image, outputs, run
from test_command_line import command


@pytest.fixture
def path(tmp_path, monkeypatch):
    path = write_galaxy(tmp_path / "galaxy.hdf5")
    monkeypatch.setenv("RHO_GALAXY", path)
    monkeypatch.setitem(ENVIRONMENT, "RHO_GALAXY", path)
    return path


def maps_in_python(path):
    return rho.density(
        rho.read(path, units="physical").types["gas"],
        estimator="sph",
        projection_normal=SPIN,
        projection_center=CENTER,
        bounds=[-20, 20] * 3,
        dimensions=24,
        averaged_arrays=["Density", "Velocity"],
        average_weight_array="Volume",
        turn_vectors=True,
    )


def assert_same_fits(path, expected):
    expected.save(f"{path}-python.fits")
    difference = fits.FITSDiff(str(path), f"{path}-python.fits", rtol=1e-6, atol=1e-9)
    assert difference.identical, difference.report()


@pytest.mark.parametrize("ranks", [1, 3])
def test_on_ranks(ranks, path, tmp_path):
    found, expected = run_cases("galaxy_cases", ranks, tmp_path), maps_in_python(path)
    assert not [part[0]["text"] for parts in found.values() for part in parts if part[0]["text"]]
    for name, limit in [("maps", 0), ("streamed maps", 10**9)]:
        assert assemble(found[name], "InputDensity") == pytest.approx(expected.averages["Density"])
        units = [found[name][-1][0][f"UnitOf{x}"] for x in ("Density", "InputDensity", "Points")]
        assert units == ["Msun / kpc^2", "Msun / kpc^3", "kpc"]
        assert_same_fits(f"{path}-{limit}.fits", expected)
    particles = rho.read(path, units="physical").types["gas"]
    assert found["centre"][-1][0]["Center"] == pytest.approx(rho.find_center(particles))
    assert found["centre"][-1][0]["SpinAxis"] == pytest.approx(rho.spin_axis(particles))
    halo = run("NFWHalo", NumberOfParticles=3000, Dimensions=[2] * 3)
    column = rho.density(
        halo.points,
        mass=halo["Mass"],
        estimator="sph",
        neighbors="auto",
        projection="y",
        dimensions=40,
    )
    lens = rho.lensing_maps(column, critical_density=0.3)
    assert {part[0]["Neighbors"] for part in found["neighbours"]} == {column.neighbors}
    assert found["neighbours"][0][0]["Score"] == pytest.approx(
        list(column.neighbor_scores.values())
    )
    assert assemble(found["lens"], "Shear") == pytest.approx(lens.shear, abs=1e-5)
    assert found["lens"][-1][0]["EinsteinRadius"] == pytest.approx(lens.einstein_radius, rel=1e-4)
    assert (
        sum(len(part[1].get("IsCaustic", [])) for part in found["lens"])
        == 2 * len(lens.critical_curves)
        > 0
    )


def test_the_command_line(path, tmp_path):
    flags = "--units physical --types gas --estimator sph --dimensions 24 --turn-vectors --average Density --average Velocity --average-weight Volume"
    view = ["--normal", *SPIN, "--center", *CENTER, "--bounds", *[-20, 20] * 3]
    assert "Msun / kpc^2" in command(path, tmp_path / "a.fits", *flags.split(), *view)
    assert_same_fits(tmp_path / "a.fits", maps_in_python(path))
    flags = "--types dm --estimator acic --neighbors auto --dimensions 16"
    expected = rho.density(
        rho.read(path).types["dm"], estimator="acic", neighbors="auto", dimensions=16
    )
    assert f"Neighbors: {expected.neighbors}," in command(path, tmp_path / "a.npy", *flags.split())


def test_units_pass_through_filters_until_the_particles_are_scaled(path):
    reader = gas()
    assert reader.FieldData["ScaleFactor"].GetRange()[0] == pytest.approx(A)
    hot = simple.Threshold(
        Input=reader, Scalars="Temperature", LowerThreshold=1e5, UpperThreshold=1e9
    )
    assert (
        outputs(simple.ParticleDensity(Input=hot, Estimator="SPH", **FACE_ON))[0]["UnitOfDensity"]
        == "Msun / kpc^2"
    )
    cells = outputs(simple.VoronoiCells(Input=hot, OutputType="Particles"))[0]
    assert [cells[f"UnitOf{x}"] for x in ("Volume", "InputVolume", "Temperature")] == [
        "kpc^3",
        "kpc^3",
        "K",
    ]
    for source in (reader, simple.LocalDensity(Input=reader)):
        scaled = simple.Transform(Input=source)
        scaled.Transform.Scale = [1e3] * 3
        found = outputs(simple.ParticleDensity(Input=scaled, Estimator="CIC", Dimensions=[4] * 3))[
            0
        ]
        assert "Density" in found and not {"UnitOfDensity", "UnitOfPoints"} & found.keys()


def test_refusals(path, tmp_path):
    bare = str(hdf5(tmp_path / "bare.hdf5", particles()))
    assert (
        "attribute UnitLength_in_cm" in run("SnapshotReader", FileName=bare, Units="Physical").text
    )
    assert_refused(run("LensingMaps", image(np.ones((4, 4, 4)))), "projected image")
    assert_refused(run("LensingMaps", image(np.ones((4, 4, 1))), CriticalDensity=0), "positive")
    assert_refused(run("FindCenter", np.eye(3), ComputeSpinAxis=1), "Velocity")
    plane = simple.ParticleDensity(
        Input=gas(), Estimator="CIC", UseInputBounds=0, Bounds=[0, 9, 0, 9, 1, 1]
    )
    assert_refused(outputs(simple.LensingMaps(Input=plane))[0], "kpc^3")
