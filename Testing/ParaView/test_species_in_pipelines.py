"""Species behind other filters, and what a filter keeps from one execution to the next."""

import numpy as np
import pytest
from paraview import simple
from project import relative_l1
from samples import clumpy
from snapshot_files import gadget, particles, uniform_universe
from support import blocks, cloud, density, outputs, produce, run

GRID = {"Dimensions": [16] * 3}
SPH = {"Estimator": "SPH", **GRID}


def reader_of(types, folder, **properties):
    (folder / "snapshot").write_bytes(gadget(types, table=()))
    return simple.SnapshotReader(FileName=str(folder / "snapshot"), **properties)


def density_of(source, **properties):
    return outputs(simple.ParticleDensity(Input=source, **GRID | properties))[0]


def test_species_outlive_filters_and_files(tmp_path):
    reader = reader_of(uniform_universe(), tmp_path)
    merged = simple.MergeBlocks(Input=reader)
    simple.SaveData(str(tmp_path / "merged.vtu"), merged, DataMode="Binary")
    halves = [reader_of(uniform_universe(), tmp_path, ParticleTypes=[f"PartType{n}"]) for n in "01"]
    for source in [
        reader,
        merged,
        simple.OpenDataFile(str(tmp_path / "merged.vtu")),
        simple.Calculator(Input=reader, Function="2*Mass"),
        simple.Threshold(Input=reader, Scalars="Mass", LowerThreshold=0, UpperThreshold=1),
        simple.GroupDatasets(Input=halves, OutputType="vtkPartitionedDataSet"),
    ]:
        for choice in ["Auto", "Separate"]:
            found = density_of(source, Species=choice)
            assert found["Density"] == pytest.approx(1) and not found.text
    assert density_of(merged)["Species"] == "gas, dark matter"


def test_species_that_are_dropped_on_the_way_are_missed(tmp_path):
    passed = simple.PassArrays(Input=reader_of(uniform_universe(), tmp_path))
    passed.UpdatePipeline()
    passed.PointDataArrays = ["Mass"]
    assert "'DeclaredSpecies' has not reached Input" in density_of(passed).text
    assert not density_of(passed, Species="Together").text
    assert density_of(passed, Species="Separate")["Density"] == pytest.approx(1)


def test_blocks_that_declare_nothing_are_one_species_unless_separate():
    first, second = clumpy(200), clumpy(300, 1)
    grid = {"Bounds": [0, 1] * 3, **GRID}
    both = blocks(cloud(first), cloud(second))
    whole, parts = (
        density(np.r_[first, second], **grid),
        [density(x, **grid) for x in (first, second)],
    )
    assert relative_l1(density(both, **grid)["Density"], whole["Density"]) < 1e-12
    found = density(both, Species="Separate", **grid)
    assert relative_l1(found["Density"], parts[0]["Density"] + parts[1]["Density"]) < 1e-12


def test_an_array_of_the_gas_alone_is_averaged_over_the_gas(tmp_path):
    types = particles((200, 300, 0, 0, 0, 0))
    found = density_of(reader_of(types, tmp_path), AveragedArrays=["U"])
    gas = density_of(reader_of(types, tmp_path, ParticleTypes=["PartType0"]), AveragedArrays=["U"])
    assert relative_l1(found["U"], gas["U"]) < 1e-12 and not found.text
    assert (
        "'V', which is missing" in density_of(reader_of(types, tmp_path), AveragedArrays=["V"]).text
    )


@pytest.mark.parametrize("kind", ["Cells", "Particles"])
def test_cells_keep_the_arrays_of_their_particles(kind, tmp_path):
    reader = reader_of(uniform_universe(), tmp_path)
    cells = outputs(simple.VoronoiCells(Input=reader, OutputType=kind))[0]
    assert cells["Density"] == pytest.approx(np.where(cells["DeclaredSpecies"], 0.84, 0.16))


def test_arrays_of_the_gas_alone_reach_the_outputs_or_are_missed(tmp_path):
    types = particles((50, 90, 0, 0, 0, 0))
    reader = reader_of(types, tmp_path)
    expected = np.r_[types[0]["SmoothingLength"], np.full(90, np.nan)]
    local = outputs(simple.LocalDensity(Input=reader))[0]
    np.testing.assert_array_equal(local["InputSmoothingLength"], expected)
    cells = outputs(simple.VoronoiCells(Input=reader))[0]
    np.testing.assert_array_equal(cells["SmoothingLength"], expected)
    assert "90 values" in density_of(reader, Species="Together", AveragedArrays=["U"]).text
    assert (
        "'SmoothingLength' has not reached"
        in density_of(simple.MergeBlocks(Input=reader), **SPH).text
    )
    assert not density_of(simple.ExtractBlock(Input=reader, Selectors=["//PartType1"]), **SPH).text


def test_a_filter_keeps_neighbours_until_its_points_change():
    positions = clumpy(2000)
    data = cloud(positions)
    source = produce(data)
    proxy = simple.ParticleDensity(Input=source, **SPH)
    assert outputs(proxy)[0]["Route"] == "windows"
    for view, route in [
        ("None", "kept neighbours, kept tree"),
        ("X", "kept neighbours, kept tree"),
    ]:
        proxy.Projection, proxy.Kernel = view, "Wendland C2"
        found = outputs(proxy)[0]
        expected = run("ParticleDensity", positions, Projection=view, Kernel="Wendland C2", **SPH)
        assert found["Route"].startswith(route)
        assert relative_l1(found["Density"], expected["Density"]) < 1e-9
    for is_announced in [True, False]:
        positions[0] /= 2
        data.GetPoints().SetPoint(0, positions[0])
        (data.GetPoints() if is_announced else data).Modified()
        proxy.Projection = "Y" if is_announced else "Z"
        found = outputs(proxy)[0]
        view = {"Projection": "Y" if is_announced else "Z", "Kernel": "Wendland C2"}
        assert found["Route"] == "windows"
        assert relative_l1(found["Density"], density(positions, **view, **SPH)["Density"]) < 1e-9


def test_a_further_zoom_follows_its_points_and_its_masses():
    positions, masses = clumpy(60_000), np.ones(60_000)
    data = cloud(positions, A=masses, B=2 * masses)
    window = {"UseInputBounds": 0, "Dimensions": [12] * 3, "MassArray": "A"}
    proxy = simple.ParticleDensity(Input=produce(data), **window)
    for step, name in enumerate("AABBA"):
        if step == 3:
            positions[0] = 0.17
            data.GetPoints().SetPoint(0, positions[0])
            data.Modified()
        proxy.Bounds, proxy.MassArray = [0.1 + 0.01 * step, 0.2] * 3, name
        given = cloud(positions, A=masses * (1 + (name == "B")))
        found, expected = outputs(proxy)[0], density(given, Bounds=list(proxy.Bounds), **window)
        assert "zoom" in found["Route"]
        assert found["InputMass"] == expected["InputMass"]
        assert relative_l1(found["Density"], expected["Density"]) < 1e-9


def test_a_snapshot_keeps_them_too(tmp_path):
    proxy = simple.ParticleDensity(
        Input=reader_of(particles((50, 90, 0, 0, 0, 0)), tmp_path), **SPH
    )
    outputs(proxy)
    proxy.Projection = "Z"
    assert "kept neighbours" in outputs(proxy)[0]["Route"]
