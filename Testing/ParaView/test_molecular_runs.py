"""Skewed cells, neighbours and means over time in ParaView, beside the Python package."""

import numpy as np
import pytest
from binding import rho
from cells import CELLS, in_cell, write_xyz
from gui import APPLY, create, in_panel, play, python, screenshot
from molecular_cases import ESTIMATORS, WINDOW, reader
from molecules import SIDE, dcd, gro, tumbling
from on_ranks import assemble, run_cases
from paraview import simple
from project import ENVIRONMENT
from support import outputs
from test_command_line import command


@pytest.fixture
def folder(tmp_path, monkeypatch):
    cells = [CELLS["sheared"], 1.1 * CELLS["sheared"]]
    write_xyz(tmp_path / "skewed.xyz", [(in_cell(x, seed=i)[0], x) for i, x in enumerate(cells)])
    (tmp_path / "run.gro").write_text(gro(tumbling()))
    (tmp_path / "run.dcd").write_bytes(dcd(tumbling(), [SIDE, 90, SIDE, 90, 90, SIDE]))
    monkeypatch.setenv("RHO_RUNS", str(tmp_path))
    monkeypatch.setitem(ENVIRONMENT, "RHO_RUNS", str(tmp_path))
    return tmp_path


def water_in_python(folder):
    names = {"topology": folder / "run.gro", "selection": "name OW", "align_on": "protein"}
    run = rho.open(folder / "run.dcd", **names)
    return rho.density(run, estimator="cic", dimensions=9, average_over_time=True)


@pytest.mark.parametrize("ranks", [1, 3])
def test_on_ranks(ranks, folder):
    found, run = run_cases("molecular_cases", ranks, folder), rho.open(folder / "skewed.xyz")
    assert not [part[0]["text"] for parts in found.values() for part in parts if part[0]["text"]]

    def joined(name, array, port=0):
        return np.concatenate([part[port][array] for part in found[name] if array in part[port]])

    for name in ESTIMATORS:
        for case, view in [(name, {}), (f"{name} in a window", {"bounds": WINDOW["Bounds"]})]:
            mean = rho.density(run, estimator=name, dimensions=9, average_over_time=True, **view)
            assert assemble(found[case], "Density") == pytest.approx(mean.values, rel=1e-5), case
    cells = rho.voronoi_cells(run[0], output_type="particles", compute_neighbors=True)
    assert joined("neighbours", "Volume") == pytest.approx(cells.volume)
    assert np.array_equal(joined("neighbours", "VoronoiIndex"), cells.voronoi_index)
    assert np.array_equal(joined("neighbours", "ParticleNumber"), np.arange(300))
    pairs = np.c_[tuple(joined("neighbours", x, 1) for x in ("First", "Second", "FaceArea"))]
    expected = np.c_[cells.pairs, cells.face_areas]
    assert np.array(sorted(pairs.tolist())) == pytest.approx(np.array(sorted(expected.tolist())))
    assert joined("local", "Density") == pytest.approx(rho.local_density(run[0]).density)
    power = rho.power_spectrum(run[0], number_of_shells=4).power
    assert joined("spectrum", "Power") == pytest.approx(power, rel=1e-4)
    assert assemble(found["water"], "Density") == pytest.approx(water_in_python(folder).values)


def test_the_command_line(folder):
    flags = ["--topology", folder / "run.gro", "--selection", "name OW", "--align-on", "protein"]
    flags += ["--average-over-time", "--estimator", "cic", "--dimensions", 9]
    command(folder / "run.dcd", folder / "a.mrc", *flags)
    written = np.fromfile(folder / "a.mrc", "f4", offset=1024).reshape(9, 9, 9).T
    assert written == pytest.approx(water_in_python(folder).values, rel=1e-6)
    assert "triclinic" in command(folder / "skewed.xyz", folder / "a.dx", "--dimensions", 4)


def test_a_new_panel_on_atoms_and_on_a_skewed_cell(folder):
    events = python(f"SnapshotReader(FileName={str(folder / 'run.gro')!r}); Show(); Render()")
    events += create("ParticleDensity") + screenshot("atoms")
    events += [(in_panel("AverageOverTime/CheckBox"), "set_boolean", "true"), *APPLY]
    events += python(
        f"""made = GetActiveSource()
assert (made.Estimator, made.Bandwidth, made.GetDataInformation().GetNumberOfTimeSteps()) == ('KDE', 0.1, 0)
Hide(); UpdateScalarBars(); SnapshotReader(FileName={str(folder / "skewed.xyz")!r}); Show(); Render()"""
    )
    events += create("ParticleDensity") + screenshot("skewed")
    events += python(
        "assert 'PeriodicCell' in GetActiveSource().FieldData.keys() and GetActiveSource().UseInputBounds"
    )
    play(events, folder)


def test_a_box_that_a_panel_of_1_1_has_left_does_not_repeat(folder):
    cells = simple.VoronoiCells(Input=reader("skewed.xyz"), PeriodicBox=[-2, 3] * 3)
    assert "Periodic" not in outputs(cells)[0]
