"""XTC, DCD and LAMMPS data files, and the maps for molecular viewers."""

import pickle
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from binding import FOLDER, rho
from cells import FCC, crystal
from molecules import DATA_FILE, dcd, tumbling, xtc_start
from project import BUILD, ENVIRONMENT, data_file, launch
from reading import read_text

REAL = "cell_shapes.xtc cobrotoxin.pdb cobrotoxin.xtc fixed-atoms.dcd gromos11_traj_solv.pdb.gz large_diff.xtc molid.lmp mrmd_h2so4-32bit-be.dcd triclinic-octane-cos.dcd triclinic-octane-vectors.dcd water.dcd"


def peers_python():
    python = BUILD / "other_readers" / "bin" / "python"
    if not python.exists():
        pytest.skip("./rho test installs the other readers")
    return python


def peer(job, given, folder):
    (folder / "given").write_bytes(pickle.dumps(given, 4))
    launch(peers_python(), Path(__file__).with_name("molecular_peers.py"), job, folder)
    return pickle.loads((folder / "found").read_bytes())


def assert_same_steps(path, expected):
    angstroms = 10 if path.suffix == ".xtc" else 1
    for step, (positions, cell) in zip(rho.open(path), expected, strict=True):
        assert angstroms * step.positions == pytest.approx(np.array(positions), rel=1e-6, abs=1e-6)
        edges = step.periodic_cell
        edges = np.diag(np.diff(step.box or [0] * 6)[::2]) if edges is None else edges
        assert angstroms * edges == pytest.approx(np.array(cell), rel=1e-6, abs=1e-5)


def test_real_files_as_chemfiles_reads_them(tmp_path):
    paths = {str(data_file(f"trajectories/{name}")): None for name in REAL.split()}
    for path, expected in peer("read", paths, tmp_path).items():
        assert_same_steps(Path(path), expected)


def test_files_that_chemfiles_writes(tmp_path):
    run, random = 10 * tumbling(), np.random.default_rng(0)
    runs = {"water.xtc": run, "water.dcd": run, "few.xtc": run[:, :9], "wide.xtc": run * 3000}
    runs["vast.xtc"] = run * [30000, 1, 1]
    runs["chain.xtc"] = np.cumsum(
        random.normal(size=(2, 900, 3)) * np.geomspace(0.01, 99, 900)[:, None], 1
    )
    given = {name: (x.tolist(), [30, 31, 32], [80, 100, 70]) for name, x in runs.items()}
    for name, expected in peer("write", given, tmp_path).items():
        assert_same_steps(tmp_path / name, expected)
        whole = (tmp_path / name).read_bytes()
        cut = read_text(whole[:-9], tmp_path)
        assert "last step is unfinished" in cut.text and len(cut.read.times) == len(expected) - 1
        assert "cut short" in read_text(whole[:130], tmp_path).text


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("mark", "iq")
@pytest.mark.parametrize("cell", [[4, 60, 5, 90, 90, 6], [4, 0.5, 5, 0, 0, 6]])
def test_kinds_of_dcd(order, mark, cell, tmp_path):
    run = tumbling().astype("f4")
    run[:, 3:] = run[0, 3:]
    found = read_text(dcd(run, cell, order, mark, [2, 0, 1]), tmp_path, 2)
    assert (found.joined("Points") == run[2]).all() and found.times == [100, 110, 120, 130]
    edges = [[4, 0, 0], [2.5, 5 * 0.75**0.5, 0], [0, 0, 6]]
    assert found.read.periodic_cell == pytest.approx(np.array(edges)) and not found.text
    parts = [rho.open(tmp_path / "trajectory")[2].read(part=i, parts=3) for i in range(3)]
    assert (np.concatenate([one.positions for one in parts]) == run[2]).all()


def test_damaged_steps_are_refused(tmp_path):
    few = xtc_start(2) + bytes(24)
    assert "another number" in read_text(few + xtc_start(3) + bytes(36), tmp_path).text
    assert "damaged" in read_text(xtc_start(10) + bytes(36), tmp_path).text
    whole = dcd(tumbling(1))
    assert "damaged" in read_text(whole[:-520] + b"x" + whole[-519:], tmp_path).text


def test_a_data_file(tmp_path):
    found = read_text(DATA_FILE, tmp_path)
    assert (found.joined("Points") == [[0, 1, 2], [1, 1, 2], [0, 2, 2]]).all() and not found.text
    assert list(found.joined("Mass")) == [15.999, 1.008, 1.008] and found.joined("q")[0] == -0.8
    assert (found.read.periodic_cell == [[4, 0, 0], [1, 5, 0], [0, 0.5, 6]]).all()
    assert found.read.cell_origin == (-1, 0, 0)
    assert read_text(DATA_FILE.replace("# full", ""), tmp_path).joined("q")[0] == -0.8
    assert "atom style" in read_text(DATA_FILE.replace("full", "dipole"), tmp_path).text
    assert "cut short" in read_text(DATA_FILE[: DATA_FILE.index("3 7 2")], tmp_path).text
    assert "ERROR" in read_text(DATA_FILE.replace("3 atoms", "4 atoms"), tmp_path).text
    assert "ERROR" in read_text(DATA_FILE.replace("3 atoms", "2 atoms"), tmp_path).text


def test_maps_open_in_other_programs(tmp_path):
    values = np.random.default_rng(0).random((4, 5, 7))
    field = rho.Field(values, (1, -2, 0.25), (0.1, 0.2, 0.3), length_units="nm")
    names = dict.fromkeys(["a.dx", "a.cube", "a.mrc"])
    for name in names:
        field.save(tmp_path / name)
    skewed = rho.density(crystal(FCC, 2)[0], periodic_cell=2 * FCC, dimensions=4)
    skewed.save(tmp_path / "skewed.cube")
    found = peer("maps", names | {"skewed.cube": None}, tmp_path)
    assert np.array(found.pop("skewed.cube")[2]) == pytest.approx(FCC / 2, abs=1e-5)
    for grid, origin, steps in found.values():
        assert np.array(grid) == pytest.approx(values, rel=1e-5)
        assert origin == pytest.approx([10, -20, 2.5], abs=1e-5)
        assert np.array(steps) == pytest.approx(np.diag([1, 2, 3]), abs=1e-5)
    with pytest.raises(rho.InputError, match="first axis is x"):
        skewed.save(tmp_path / "b.mrc")
    with pytest.warns(UserWarning, match="only along the axes"):
        skewed.save(tmp_path / "b.dx")


def test_an_mrc_file_has_the_angles_of_a_skewed_cell(tmp_path):
    cell = [[4, 0, 0], [2.5, 5 * 0.75**0.5, 0], [0, 0, 6]]
    field = rho.density(
        tumbling()[0], periodic_cell=cell, dimensions=4, averaged_arrays={"x": np.ones(128)}
    )
    with pytest.warns(UserWarning, match="only 'Density'"):
        field.save(tmp_path / "a.mrc")
    assert np.fromfile(tmp_path / "a.mrc", "f4")[10:16] == pytest.approx([4, 5, 6, 90, 90, 60])


def test_atoms_of_ase():
    code = """import ase.build, rho
copper = ase.build.bulk("Cu", a=3.615) * (3, 3, 3)
cells = rho.voronoi_cells(copper)
assert abs(cells.density * 3.615**3 / 4 / 63.546 - 1).max() < 1e-9
assert rho.density([copper] * 2, average_over_time=True, dimensions=4).units == "u / Angstrom^3"
"""
    launch(
        peers_python(),
        "-W",
        "error::UserWarning",
        "-c",
        code,
        env={**ENVIRONMENT, "PYTHONPATH": str(FOLDER)},
    )


def test_what_has_the_members_of_an_atom_group():
    run, step = tumbling(), SimpleNamespace(triclinic_dimensions=3 * np.eye(3), number=0)

    class Trajectory:
        ts = step

        def __iter__(self):
            for step.number in range(len(run)):
                yield step

    class Group:
        universe, masses = SimpleNamespace(trajectory=Trajectory()), np.full(128, 2)
        positions = property(lambda _: run[step.number])

    grid = {"average_over_time": True, "estimator": "cic", "dimensions": 4}
    expected = rho.density(run, mass=2, periodic_box=[0, 3] * 3, **grid)
    assert rho.density(Group(), **grid).values == pytest.approx(expected.values)


@pytest.mark.parametrize("line", ["1\xa00 0.5 xy xz yz", "1 0 xy xz yz", "1 0 0,5 xy xz yz"])
def test_a_tilt_that_cannot_be_read_is_not_dropped(line, tmp_path):
    (tmp_path / "data").write_text(DATA_FILE.replace("1 0 0.5 xy xz yz", line), "utf-8")
    with pytest.raises(rho.InputError, match="line 10"):
        rho.read(tmp_path / "data")
