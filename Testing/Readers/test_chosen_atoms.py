"""Topologies, selections, masses by type, and alignment."""

import pickle

import numpy as np
import pytest
from binding import rho
from molecules import CARBONS, NAMES, SIDE, dcd, gro, tumbling
from scipy.spatial.transform import Rotation
from snapshot_files import lammps

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RUN, BOX = tumbling(), [SIDE, 90, SIDE, 90, 90, SIDE]
NAME, RESIDUE = np.array(NAMES).T


@pytest.fixture(params=["with a topology", "by itself"])
def source(request, tmp_path):
    (tmp_path / "run.gro").write_text(gro(RUN))
    (tmp_path / "run.dcd").write_bytes(dcd(RUN, BOX))
    if request.param == "by itself":
        return {"file_name": tmp_path / "run.gro"}
    return {"file_name": tmp_path / "run.dcd", "topology": tmp_path / "run.gro"}


@pytest.mark.parametrize(
    "words, expected",
    [
        ("name OW CA", (NAME == "OW") | (NAME == "CA")),
        ("water and not name H*", NAME == "OW"),
        ("name HW1 or protein and name CA", (NAME == "HW1") | (NAME == "CA")),
        ("not(element H or resname ALA)", NAME == "OW"),
        ("all", NAME != ""),
    ],
)
def test_selections(source, words, expected):
    step = rho.open(**source, selection=words)[2]
    assert step.positions == pytest.approx(RUN[2, expected])
    assert list(step["AtomName"]) == list(NAME[expected])
    assert step["Mass"] == pytest.approx(
        [{"C": 12, "O": 16, "H": 1}[x[0]] for x in NAME[expected]], rel=0.01
    )
    parts = [step.read(part=i, parts=3).positions for i in range(3)]
    assert np.array_equal(np.concatenate(parts), step.positions)
    inside = rho.read(**source, time_step=2, selection=words, region=[0, 2, 0, 3, 0, 3])
    assert list(inside["AtomName"]) == list(NAME[expected & (RUN[2, :, 0] < 2)])
    streamed = rho.density(step, estimator="cic", dimensions=4, memory_limit=1e9)
    assert streamed.grid_mass == pytest.approx(step["Mass"].sum())


@pytest.mark.parametrize(
    "words, cause",
    [
        ("name ow", "matches none of its 128"),
        ("resid 5", "'resid' where name"),
        ("name", "ends where a value"),
        ("(water", r"'\)' should"),
        ("water name OW", "'and' or 'or'"),
        ("element Q", "symbol"),
        ("type 1", "do not have"),
        ("(" * 9999, "deeply"),
    ],
    ids=range(8),
)
def test_a_selection_that_is_of_no_use(source, words, cause):
    with pytest.raises(rho.InputError, match=cause):
        rho.open(**source, selection=words)


def test_a_topology_that_does_not_fit(tmp_path):
    (tmp_path / "run.gro").write_text(gro(RUN))
    (tmp_path / "run.dcd").write_bytes(dcd(RUN[:, 1:]))
    np.save(tmp_path / "a.npy", RUN[0])
    for name, keywords, cause in [
        ("run.dcd", {"topology": tmp_path / "run.gro"}, "127 atoms, but its topology has 128"),
        ("run.dcd", {"topology": tmp_path / "a.npy"}, "no GRO or PDB"),
        ("run.dcd", {"topology": tmp_path / "missing"}, "topology.*missing"),
        ("run.dcd", {"selection": "water"}, "A topology would"),
        ("run.gro", {"type_masses": [1]}, "named type"),
        ("a.npy", {"selection": "all"}, "no file of atoms"),
    ]:
        with pytest.raises(rho.InputError, match=cause):
            rho.read(tmp_path / name, **keywords)


def test_masses_by_type(tmp_path):
    path = tmp_path / "dump"
    path.write_text(
        lammps(0, [[0, 5]] * 3, "type x y z", [[2, 1, 1, 1], [1, 2, 2, 2], [2, 3, 3, 3]])
    )
    assert list(rho.read(path, type_masses={2: 4, 1: 16})["Mass"]) == [4, 16, 4]
    assert list(rho.read(path, type_masses=[16, 4], selection="type 2")["Mass"]) == [4, 4]
    for masses, cause in [([1], "type 2"), ({2: 1}, "gap"), ([1, -1], "no mass")]:
        with pytest.raises(rho.InputError, match=cause):
            rho.read(path, type_masses=masses)


def test_alignment_holds_the_molecule_still_and_turns_the_box(source):
    run = rho.open(**source, align_on="protein")
    for number, step in enumerate(run):
        assert step.positions[: CARBONS + 1] == pytest.approx(RUN[0, : CARBONS + 1], abs=2e-3)
        turn = Rotation.random(random_state=0) * Rotation.random(random_state=number).inv()
        edges = step.periodic_cell if number else np.diag(np.diff(step.box)[::2])
        assert edges == pytest.approx(turn.apply(SIDE * np.eye(3)), abs=0.01)
        volumes = rho.voronoi_cells(RUN[number], periodic_box=[0, SIDE] * 3).volume
        assert rho.voronoi_cells(step).volume == pytest.approx(volumes, rel=1e-4)
    water = rho.open(**source, selection="name OW", align_on="protein")
    mean = rho.density(
        water, average_over_time=True, estimator="ngp", dimensions=20, particle_mass=1
    )
    peak = np.unravel_index(mean.values.argmax(), mean.values.shape)
    assert mean.origin + np.multiply(peak, mean.spacing) == pytest.approx(RUN[0, CARBONS], abs=0.08)
    assert mean.values.max() * np.prod(mean.spacing) == pytest.approx(1)


def test_a_series_of_files_is_aligned_on_its_first(tmp_path):
    for step in range(2):
        (tmp_path / f"{step}.gro").write_text(gro(RUN[[step]]))
    run = pickle.loads(pickle.dumps(rho.open(tmp_path / "*.gro", align_on="name CA")))
    assert run[1].positions[:CARBONS] == pytest.approx(RUN[0, :CARBONS], abs=2e-3)


def test_words_that_are_taken_for_names_get_a_warning(source):
    with pytest.warns(UserWarning, match="'nearby' for a name"):
        rho.read(**source, selection="name OW nearby")


def test_atoms_that_drift_apart_are_nothing_to_align_on(source):
    with pytest.warns(UserWarning, match="do not keep their shape"):
        rho.read(**source, time_step=2, align_on="name OW")
