"""SnapshotReader beside other programs' readers, on real files and on those that they write."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from on_ranks import assemble
from paraview import simple
from project import BUILD, DATA, ENVIRONMENT, data_file, has_feature, launch, relative_l1
from snapshot_files import gadget, particles
from snapshot_reader import Snapshot
from support import HERE, outputs

# The axes that repeat, and the lower corner of the box.
REAL = {
    "snapshots/test_g2_snap.0": ("xyz", 0),
    "snapshots/test_g2_snap.1": ("xyz", 0),
    "snapshots/gassphere_littleendian.gadget2": ("", 0),
    "snapshots/tiny.000832": ("xyz", -0.5),
    "snapshots/galaxy_interaction.hdf5": ("", 0),
    "snapshots/m000.full.mpicosmo.50": ("xyz", 0),
    "snapshots/nacl.lammpstrj": ("xyz", -1.41005),
    "snapshots/detect_best_pos_repr.lammpstrj": ("xy", [10, -10.5, 0]),
    "snapshots/ubiquitin.gro": ("xyz", 0),
    "snapshots/extended.xyz": ("xyz", 0),
    "snapshots/trajectory.xyz": ("", 0),
    "1l2y.pdb": ("", 0),
}
WRITTEN = [
    *(f"ase.{suffix}" for suffix in ["xyz", "extxyz", "pdb"]),
    *(f"chemfiles.{suffix}" for suffix in ["xyz", "pdb", "gro", "lammpstrj"]),
    *(f"pynbody-{name}" for name in ["tipsy", "gadget"]),
]


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    python, folder = BUILD / "other_readers" / "bin" / "python", tmp_path_factory.mktemp("others")
    if not python.exists():
        pytest.skip("./rho test installs the other readers")
    launch(python, HERE / "other_readers.py", DATA, folder)
    return pickle.loads((folder / "expected.pickle").read_bytes())


def compare(found, wanted, name):
    positions = found.joined("Points")
    if "lammpstrj" in name and "Id" in found["Atoms"]:  # chemfiles sorts them
        positions = positions[np.argsort(found.joined("Id"))]
    if "detect_best" in name:  # It also unwraps them.
        offsets = (positions - wanted["Points"]) / wanted["sides"]
        assert np.abs(offsets - offsets.round()).max() < 1e-5
    else:
        assert positions == pytest.approx(np.array(wanted["Points"]), rel=1e-6, abs=1e-9)
    if "Mass" in wanted:  # Tables of the elements differ in their last digits.
        tolerance = 1e-3 if "Atoms" in found else 1e-7
        assert found.joined("Mass") == pytest.approx(wanted["Mass"], rel=tolerance)
    if any(wanted.get("sides", [])) and "1l2y" not in name:
        sides = np.diff(np.reshape(found.fields["DeclaredBox"], (3, 2))).ravel()
        assert sides == pytest.approx(wanted["sides"])


@pytest.mark.parametrize("name", [*REAL, *WRITTEN])
def test_positions_masses_and_boxes(name, expected):
    path = data_file(name) if name in REAL else next(p for p in expected if Path(p).name == name)
    assert max(len(Snapshot(path).times), 1) == len(expected[path])
    for step, wanted in enumerate(expected[path]):
        compare(Snapshot(path, step), wanted, name)


@pytest.mark.parametrize("name", REAL)
def test_what_repeats(name):
    found, (axes, corner) = Snapshot(data_file(name)), REAL[name]
    assert [side is not None for side in found.periodic_box] == [axis in axes for axis in "xyz"]
    assert not axes or found.fields["DeclaredBox"][::2] == pytest.approx(np.broadcast_to(corner, 3))
    assert not found.text and ("DeclaredCell" in found.fields) == ("extended" in name)


def test_the_masses_of_a_gro_file_are_those_of_its_formula():
    found = Snapshot(data_file("snapshots/ubiquitin.gro"))
    ubiquitin = 378 * 12.011 + 629 * 1.008 + 105 * 14.007 + 118 * 15.999 + 32.06
    assert found.joined("Mass").sum() == pytest.approx(ubiquitin + 58 * 18.015, rel=1e-4)


def test_three_ranks_share_the_particles(expected, tmp_path):
    if not has_feature("MPI"):
        pytest.skip("built without MPI")
    (tmp_path / "few").write_bytes(gadget(particles((1, 2, 0, 0, 0, 0))))
    (tmp_path / "cut").write_bytes(gadget(particles())[:500])
    paths = [*expected, str(tmp_path / "few")]
    environment = {**ENVIRONMENT, "RHO_SNAPSHOTS": json.dumps([*paths, str(tmp_path / "cut")])}
    launch(
        "mpirun",
        "-n",
        3,
        "pvbatch",
        "--symmetric",
        HERE / "snapshot_cases.py",
        tmp_path,
        env=environment,
    )
    ranks = [pickle.loads((tmp_path / f"{rank}.pickle").read_bytes()) for rank in range(3)]
    assert all("cut short" in rank[str(tmp_path / "cut")]["text"] for rank in ranks)
    for path in paths:
        for step in (0, -1):
            for kind, arrays in Snapshot(path, step).items():
                parts = [rank[path]["steps"][step][kind] for rank in ranks]
                assert np.ptp([len(part["Points"]) for part in parts]) <= 1
                for name in (name for name in arrays if not name.startswith("Declared")):
                    np.testing.assert_array_equal(
                        np.concatenate([part[name] for part in parts]), arrays[name]
                    )
        reader = simple.SnapshotReader(FileName=path)
        serial = outputs(
            simple.ParticleDensity(Input=reader, Estimator="SPH", Dimensions=[12] * 3)
        )[0]
        assert (
            relative_l1(assemble([rank[path]["density"] for rank in ranks]), serial["Density"])
            < 1e-9
        ), path
