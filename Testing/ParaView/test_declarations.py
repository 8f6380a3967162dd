"""The filters use what a file declares, wherever a property is at its default."""

import numpy as np
import pytest
from paraview import simple
from project import has_feature, relative_l1
from samples import neighbor_radii
from snapshot_files import BOX, gadget, hdf5, particles
from support import cloud, density, outputs, run

TYPES = particles((150, 200, 0, 0, 40, 0))
POSITIONS, MASSES = (
    np.concatenate([a[name] for a in TYPES.values()]) for name in ["Points", "Mass"]
)
KINDS = np.repeat([0, 1, 4], [150, 200, 40])
CLOUD = cloud(POSITIONS, Mass=MASSES, Kind=KINDS)
GRID = {"Dimensions": [16] * 3}
DECLARED = {
    "MassArray": "Mass",
    "Periodic": [1, 1, 1],
    "PeriodicBox": [0, BOX] * 3,
    "SpeciesArray": "Kind",
}


@pytest.fixture
def reader(tmp_path):
    (tmp_path / "snapshot").write_bytes(gadget(TYPES))
    return simple.SnapshotReader(FileName=str(tmp_path / "snapshot"))


def group(*sources):
    return simple.GroupDatasets(Input=list(sources), OutputType="vtkPartitionedDataSet")


def density_of(source, **properties):
    return outputs(simple.ParticleDensity(Input=source, **GRID, **properties))[0]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({}, DECLARED),
        ({"UseInputSettings": 0}, {"UseInputSettings": 0}),
        ({"ParticleMass": 2}, {**DECLARED, "MassArray": "None", "ParticleMass": 2}),
        ({"Periodic": [1, 0, 1]}, {**DECLARED, "Periodic": [1, 0, 1]}),
        ({"PeriodicBox": [-1, 9] * 3}, {**DECLARED, "PeriodicBox": [-1, 9] * 3}),
        ({"Projection": "Custom", "ProjectionNormal": [1, 2, 3]}, DECLARED),
    ],
)
def test_what_is_set_comes_first(given, meant, reader):
    found = density_of(reader, **given)
    assert (
        relative_l1(found["Density"], density(CLOUD, **GRID, **(given | meant))["Density"]) < 1e-9
    )
    assert bool(found.text) == ("Projection" in given)  # An oblique view shows copies of the box.


def test_cells_and_spectra(reader):
    cells = outputs(simple.VoronoiCells(Input=reader, OutputType="Particles"))[0]
    assert cells["Volume"].sum() == pytest.approx(3 * BOX**3)
    assert cells["Density"] * cells["Volume"] == pytest.approx(MASSES)
    expected = run("PowerSpectrum", CLOUD, MassArray="Mass", UseInputBounds=0, Bounds=[0, BOX] * 3)
    assert outputs(simple.PowerSpectrum(Input=reader))[0]["Power"] == pytest.approx(
        expected["Power"]
    )


def sph_with_radii(factor, kernel):
    radii = np.concatenate([neighbor_radii(one["Points"], [BOX] * 3) for one in TYPES.values()])
    radii[:150] = factor * TYPES[0]["SmoothingLength"].astype(float)
    data = cloud(POSITIONS, Mass=MASSES, R=radii, Kind=KINDS)
    return density(
        data, Estimator="SPH", SmoothingLengthArray="R", Kernel=kernel, **GRID, **DECLARED
    )["Density"]


def test_types_without_smoothing_lengths_reach_their_neighbours(reader):
    for given, factor, kernel in [
        ({}, 1, "Cubic Spline"),
        ({"SmoothingLengthArray": "SmoothingLength"}, 1, "Cubic Spline"),
        ({"SmoothingLengthFactor": 1.5, "Kernel": "Wendland C2"}, 1.5, "Wendland C2"),
    ]:
        found = density_of(reader, Estimator="SPH", **given)
        assert relative_l1(found["Density"], sph_with_radii(factor, kernel)) < 1e-9
        assert (found["SmoothingLengthFactor"], found["Kernel"]) == (factor, kernel)


@pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5")
def test_swift_has_its_own_factor_and_kernel(tmp_path):
    scheme = {"Kernel function": np.bytes_("Wendland C2"), "Kernel gamma": [1.936492]}
    path = hdf5(
        tmp_path / "swift", TYPES, {"HydroScheme": scheme}, {"SmoothingLength": "SmoothingLengths"}
    )
    found = density_of(simple.SnapshotReader(FileName=str(path)), Estimator="SPH")
    assert relative_l1(found["Density"], sph_with_radii(1.936492, "Wendland C2")) < 1e-9


@pytest.mark.parametrize("factor", [0, -1, np.nan])
def test_a_factor_must_be_positive(factor, reader):
    found = density_of(reader, Estimator="SPH", SmoothingLengthFactor=factor)
    assert "SmoothingLengthFactor" in found.text and not found


def test_they_hold_behind_filters_that_select_or_merge(reader):
    for source, mass in [
        (simple.MergeBlocks(Input=reader), MASSES.sum()),
        (simple.ExtractBlock(Input=reader, Selectors=["//PartType1"]), 50),
        (
            simple.Threshold(Input=reader, Scalars="Id", LowerThreshold=0, UpperThreshold=99),
            MASSES[:100].sum(),
        ),
        (simple.Calculator(Input=reader, Function="2*Mass"), MASSES.sum()),
        (group(reader, reader), 2 * MASSES.sum()),
    ]:
        found = density_of(source)
        assert found["GridMass"] == pytest.approx(mass) and not found.text
        assert list(found["PeriodicBox"]) == [0, BOX] * 3


@pytest.mark.parametrize("change", [{"Scale": [1e-3] * 3}, {"Translate": [0, -4, 0]}])
def test_the_box_of_moved_particles_is_not_used(change, reader):
    moved = simple.Transform(Input=reader)
    simple.SetProperties(moved.Transform, **change)
    found = density_of(moved)
    assert "moved or scaled" in found.text and "Periodic" not in found
    assert found["InputMass"] == pytest.approx(MASSES.sum())


def test_blocks_with_different_boxes_have_none(reader, tmp_path):
    (tmp_path / "other").write_bytes(gadget(TYPES, box=9))
    other = simple.SnapshotReader(FileName=str(tmp_path / "other"))
    found = density_of(group(reader, other))
    assert "DeclaredBox" in found.text and "Periodic" not in found


def test_masses_that_are_not_read_are_missed(reader):
    reader.PointArrays = ["Id"]
    found = density_of(reader)
    assert "'Mass' has not reached Input" in found.text and found["InputMass"] == 390


def test_a_choice_before_the_file_is_named(tmp_path):
    (tmp_path / "snapshot").write_bytes(gadget(TYPES))
    reader = simple.SnapshotReader(ParticleTypes=["PartType1"], FileName=str(tmp_path / "snapshot"))
    assert density_of(reader)["InputMass"] == 50
