"""Snapshots that are shown in part, and streamed into the filters."""

import os

import numpy as np
import pytest
from binding import rho
from gui import APPLY, WINDOW, pause, play, python, screenshot
from on_ranks import assemble, run_cases
from paraview import simple
from preview_cases import JOBS, SELECTION
from project import BUILD, ENVIRONMENT, launch, relative_l1
from samples import clumpy
from snapshot_files import BOX, hdf5
from snapshot_reader import Snapshot
from streaming_cases import write_universe
from support import outputs


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    made = str(write_universe(tmp_path_factory.mktemp("universe")))
    os.environ["RHO_SNAPSHOT"] = ENVIRONMENT["RHO_SNAPSHOT"] = made
    return made


@pytest.mark.parametrize("ranks", [1, 3])
def test_filters_get_every_particle_of_a_preview(path, ranks, tmp_path):
    found, whole = run_cases("preview_cases", ranks, tmp_path), simple.SnapshotReader(FileName=path)
    for name, job in JOBS.items():
        job = {**job, "MemoryLimit": 0, "Dimensions": [12] * 3}
        expected = outputs(simple.ParticleDensity(Input=whole, **job))[0]
        assert "stream" in found[name][0][0]["Route"] and "stream" not in expected["Route"]
        for array in ["Density", *job.get("AveragedArrays", [])]:
            assert relative_l1(assemble(found[name], array), expected[array]) < 1e-9, name
    assert "blocks" in found["tess"][0][0]["Route"]
    part = rho.read(path, region=SELECTION["Region"], fraction=SELECTION["Fraction"])
    for name in ["selection", "streamed selection"]:
        assert relative_l1(assemble(found[name]), rho.density(part, dimensions=12).values) < 1e-9
    power = outputs(simple.PowerSpectrum(Input=whole, NumberOfShells=4))[0]["Power"]
    np.testing.assert_allclose(found["spectrum"][0][0]["Power"], power, 2e-6)
    for name, cause in [("too little", "MemoryLimit"), ("no array", "Entropy")]:
        for rank in found[name]:
            assert "ERROR" in rank[0]["text"] and cause in rank[0]["text"]


def test_a_preview_is_fair_and_says_so(path):
    whole, shown = Snapshot(path), Snapshot(path, PreviewLimit=4000)
    assert "preview with 1 in 8" in shown.text and shown.fields["DeclaredPreview"] == 1 / 8
    assert len(shown.joined("Id")) == pytest.approx(31003 / 8, abs=240)
    assert shown.joined("Mass").sum() == pytest.approx(whole.joined("Mass").sum(), 0.1)
    assert not Snapshot(path, PreviewLimit=40_000).text
    assert not Snapshot(path, PreviewLimit=4000, WarnOfPreview=0).text


@pytest.mark.parametrize("name", ["ParticleDensity", "LocalDensity", "VoronoiCells"])
def test_a_filter_that_sees_only_the_preview_says_so(path, name):
    reader = simple.SnapshotReader(FileName=path, PreviewLimit=500, WarnOfPreview=0)
    between = simple.Calculator(Input=reader, Function="1")
    found = outputs(getattr(simple, name)(Input=between, UseInputSettings=0))[0]
    assert "only a preview" in found.text and "PreviewLimit" in found.text


def test_a_fraction_stands_for_all_whatever_is_turned_off(path):
    reader = simple.SnapshotReader(FileName=path, Fraction=0.5)
    found = outputs(simple.ParticleDensity(Input=reader, Estimator="CIC", UseInputSettings=0))[0]
    assert found["InputMass"] == 2 * reader.GetDataInformation().GetNumberOfPoints()


def test_a_file_that_has_changed_is_opened_again(tmp_path):
    reader = simple.SnapshotReader(
        FileName=str(hdf5(tmp_path / "a.hdf5", {1: {"Points": BOX * clumpy(50)}}))
    )
    reader.UpdatePipeline()
    hdf5(tmp_path / "a.hdf5", {1: {"Points": BOX * clumpy(900)}})
    reader.NumberOfThreads = 1
    assert outputs(reader)[0].data.GetNumberOfPoints() == 900


def test_the_command_line_streams(path, tmp_path):
    command = ["bash", BUILD / "command.sh", "density", path, tmp_path / "a.npy"]
    selection = ["--region", *SELECTION["Region"], "--fraction", 0.7]
    said = launch(*command, "--dimensions", 12, "--memory", "1.4M", *selection)
    expected = rho.density(rho.read(path, region=SELECTION["Region"], fraction=0.7), dimensions=12)
    assert (
        relative_l1(np.load(tmp_path / "a.npy"), expected.values) < 1e-9 and "Warning" not in said
    )
    assert "MemoryLimit" in launch(*command, "--memory", "1M", status=1)


def test_file_open_shows_a_preview(tmp_path):
    count = 6_000_000
    path = hdf5(tmp_path / "large.hdf5", {1: {"Points": (BOX * clumpy(count)).astype("f4")}})
    events = [
        (f"{WINDOW}/menubar", "activate", "menu_File"),
        (f"{WINDOW}/menubar/menu_File", "activate", "actionFileOpen"),
        (f"{WINDOW}/FileOpenDialog", "filesSelected", str(path)),
        *pause(),
        *APPLY,
        *python(
            "assert 1.9e6 < GetActiveSource().GetDataInformation().GetNumberOfPoints() < 2.1e6"
        ),
        *screenshot("preview"),
        *python(
            f"""found = ParticleDensity(Estimator='CIC', Dimensions=[8] * 3)
found.UpdatePipeline()
assert found.FieldData['InputMass'].GetRange()[0] == {count / 4}"""
        ),
    ]
    play(events, tmp_path, warning="This is a preview")
