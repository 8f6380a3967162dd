"""What Snapshot Reader adds to the readers: series, choices, messages and its place among ParaView's."""

import numpy as np
from paraview import simple
from snapshot_files import counts_of, gadget, lammps, part_of, particles
from snapshot_reader import Snapshot

TYPES = particles()
ATOM = "ATOM      1  CA  GLY A   1       1.000  -2.000   3.000  1.00  0.00           C\n"


def test_the_files_of_a_set_are_one_step(tmp_path):
    paths = []
    for time in (0.5, 0.75):
        for part in range(3):
            paths.append(tmp_path / f"at{time}.{part}")
            types = part_of(TYPES, part, 3)
            paths[-1].write_bytes(gadget(types, files=3, totals=counts_of(TYPES), time=time))
    found = Snapshot(paths[:3])
    assert list(found.joined("Id")) == list(range(15)) and not found.times and not found.text
    assert Snapshot(paths).times == [0.5, 0.75]
    paths[1].unlink()
    found = Snapshot(paths[2])
    assert "ERROR" in found.text and f"{paths[1].name} is missing" in found.text and not found


def test_a_series_whose_times_do_not_rise_is_counted(tmp_path):
    for seed, name in enumerate("abc"):
        (tmp_path / name).write_bytes(gadget(particles(seed=seed)))
    found = Snapshot([tmp_path / name for name in "abc"], 2)
    assert found.times == [0, 1, 2]
    assert np.array_equal(found["PartType0"]["Points"], particles(seed=2)[0]["Points"])


def test_each_step_has_its_own_box_and_may_be_empty(tmp_path):
    steps = [lammps(0, [[0, 1]] * 3, "x y z", np.eye(3)), lammps(50, [[0, 2]] * 3, "x y z", [])]
    (tmp_path / "dump").write_text("".join(steps))
    found = Snapshot(tmp_path / "dump", 1)
    assert found.times == [0, 50] and found.periodic_box == [[0, 2]] * 3
    assert len(found.joined("Points")) == 0 and "DeclaredMassArray" not in found.fields


def test_only_what_is_chosen_is_read(tmp_path):
    (tmp_path / "snap").write_bytes(gadget(TYPES))
    found = Snapshot(
        tmp_path / "snap", ParticleTypes=["PartType4", "PartType0"], PointArrays=["Id"]
    )
    assert list(found.joined("Id")) == [*range(5), *range(12, 15)]
    assert not {"Mass", "Velocity"} & set(found["PartType0"])
    found = Snapshot(tmp_path / "snap", ParticleTypes=["plasma"])
    assert "names 'plasma', which the file lacks" in found.text


def test_the_options_of_tables(tmp_path):
    (tmp_path / "table").write_text("7;1,250;2;3\n")
    found = Snapshot(tmp_path / "table", Columns=["m", "x, y,z"], DecimalComma=1)
    assert found.joined("Points").tolist() == [[1.25, 2, 3]]
    assert list(found.joined(found.fields["DeclaredMassArray"])) == [7]


def test_paraview_keeps_its_extensions(tmp_path):
    for name, text, readers in [
        ("models.pdb", ATOM, "pdbreader VisItProteinDataBankReader"),
        ("table.csv", "x,y,z\n1,2,3\n", "CSVReader"),
        ("table.txt", "x,y,z\n1,2,3\n", "CSVReader"),
        ("dump.42", lammps(0, [[0, 1]] * 3, "x y z", np.eye(3)), "SnapshotReader"),
    ]:
        (tmp_path / name).write_text(text)
        assert simple.OpenDataFile(str(tmp_path / name)).GetXMLName() in readers.split()
