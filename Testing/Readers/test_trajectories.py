"""LAMMPS dumps, XYZ, GRO and PDB."""

import numpy as np
import pytest
from reading import Snapshot
from reading import read_text as read
from snapshot_files import lammps

BOX = [[-1, 3], [0, 2], [10, 18]]
FRACTIONS = np.array([[0.25, 0.5, 0.75], [0, 0.125, 0.5], [0.5, 0.875, 0.25]])
ATOMS = np.array(BOX)[:, 0] + FRACTIONS * np.ptp(BOX, axis=1)
WATER = "3\n{}\nO 0 0 0.1\nH 0.75 0 -0.5\nH -0.75 0 -0.5\n"
EXTENDED = """2
pbc="T F T" Properties=Z:I:1:pos:R:3:masses:R:1 Lattice="2 0 0 0 3 0 0 0 4"
8 0 0 0.1 18
1 1 0 0.5 2
"""
GRO = """Water t= {:.1f}
    4
    1SOL     OW    1   0.126   1.624   1.679  0.1227 -0.0580  0.0434
    1SOL    HW1    2   0.190   1.661   1.747  0.8085  0.3191 -0.7791
    1SOL    HW2    3-100.177-101.568   1.613 -0.9045 -2.6469  1.3180
    2NA      NA    4   1.275   0.053   0.622  0.2519  0.3140 -0.1734
   1.82060   1.9   2.0
"""
MODEL = """MODEL        {0}
ATOM      1  CA  GLY A   1      {0}1.000  -2.000   3.000  1.00  0.00           C
ATOM      2  HA2 GLY A   1       1.500-102.500-103.500  1.00  0.00
HETATM    3 CA    CA A   2       4.000   5.000   6.000  1.00  0.00          CA
ENDMDL
"""


@pytest.mark.parametrize(
    ("columns", "given", "expected"),
    [
        ("x y z", ATOMS, ATOMS),
        ("xs ys zs", FRACTIONS, ATOMS),
        ("xu yu zu", ATOMS + 8, ATOMS + 8),
        ("xsu ysu zsu", FRACTIONS - 1, ATOMS - np.ptp(BOX, axis=1)),
        ("z xu y x yu zu", np.c_[ATOMS, ATOMS + 8][:, [2, 3, 1, 0, 4, 5]], ATOMS),
    ],
)
def test_each_kind_of_coordinates(columns, given, expected, tmp_path):
    rows = [[number, *row, 2.5] for number, row in zip([3, 1, 2], given, strict=True)]
    found = read(lammps(0, BOX, f"id {columns} mass", rows), tmp_path)
    assert (found.joined("Points") == expected).all()
    assert list(found.joined("Id")) == [3, 1, 2] and list(found.joined("Mass")) == [2.5] * 3
    assert found.periodic_box == BOX and not found.text


def test_each_step_has_its_own_box_and_count(tmp_path):
    wider = [[-5, 5]] * 3
    text = lammps(0, BOX, "x y z", ATOMS) + lammps(50, wider, "xs ys zs", FRACTIONS[:2], "pp fm pp")
    found = read(text + lammps(70, BOX, "x y z", []), tmp_path, 1)
    assert found.times == [0, 50, 70]
    assert (found.joined("Points") == 10 * FRACTIONS[:2] - 5).all()
    assert found.periodic_box == [[-5, 5], None, [-5, 5]]
    assert len(Snapshot(tmp_path / "trajectory", 2).joined("Points")) == 0


def test_a_triclinic_box_is_a_cell(tmp_path):
    bounds = [[0, 5, 1], [0, 2, 0], [0, 8, 0]]
    found = read(lammps(0, bounds, "xs ys zs", FRACTIONS, "xy xz yz pp pp pp"), tmp_path)
    assert (found.joined("Points") == FRACTIONS @ [[4, 0, 0], [1, 2, 0], [0, 0, 8]]).all()
    assert (found.read.periodic_cell == [[4, 0, 0], [1, 2, 0], [0, 0, 8]]).all() and not found.text


STEPS = {
    "lammps": [lammps(step, BOX, "x y z", ATOMS) for step in range(3)],
    "xyz": [WATER.format(step) for step in "abc"],
    "gro": [GRO.format(step) for step in range(3)],
    "pdb": [MODEL.format(step) for step in range(1, 4)],
}


@pytest.mark.parametrize("kind", STEPS)
def test_an_unfinished_last_step_is_left_out(kind, tmp_path):
    first, second, last = STEPS[kind]
    assert len(read(first + second + last, tmp_path).times) == 3
    for size in range(8, len(last) - 8, 7):
        found = read(first + second + last[:size], tmp_path, -1)
        assert len(found.times) == 2 and "unfinished" in found.text, last[:size]


@pytest.mark.parametrize("kind", STEPS)
def test_the_line_ends_of_windows(kind, tmp_path):
    expected = read("".join(STEPS[kind]), tmp_path, 1)
    found = read("".join(STEPS[kind]).replace("\n", "\r\n"), tmp_path, 1)
    np.testing.assert_equal(dict(found), dict(expected))
    assert not found.text


def test_a_bad_line_is_named(tmp_path):
    text = "".join(STEPS["lammps"]).replace("ITEM: TIMESTEP\n2", "ITEM: TIMESTEP\n\x1b[2J")
    assert "line 26 has '?[2J' where the time step should be" in read(text, tmp_path).text
    text = WATER.format("") + WATER.format("").replace("-0.75", "-0,75")
    assert "line 10 has '-0,75'" in read(text, tmp_path, 1).text


def test_xyz_as_molecules_and_as_bare_columns(tmp_path):
    found = read(WATER.format("1 2 3"), tmp_path, name="water.xyz")
    assert found.joined("Mass") == pytest.approx([15.999, 1.008, 1.008])
    found = read("1 2 3\n4 5 6\n7 8 9\n", tmp_path, name="scan.xyz")
    assert found.joined("Points").tolist() == [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    assert "Mass" not in found.read.arrays


def test_extended_xyz(tmp_path):
    found = read(EXTENDED, tmp_path)
    assert list(found.joined("Mass")) == [18, 2]
    assert found.periodic_box == [[0, 2], None, [0, 4]]


def test_gro(tmp_path):
    found = read(GRO.format(0) + GRO.format(2.5), tmp_path)
    assert found.times == [0, 2.5]
    assert found.joined("Points")[2].tolist() == [-100.177, -101.568, 1.613]
    assert found.joined("Velocity")[0].tolist() == [0.1227, -0.058, 0.0434]
    assert found.joined("Mass") == pytest.approx([15.999, 1.008, 1.008, 22.99], rel=1e-4)
    assert found.periodic_box == [[0, 1.8206], [0, 1.9], [0, 2]]


def test_a_pdb_has_all_atoms_and_a_model_in_each_step(tmp_path):
    found = read("".join(STEPS["pdb"]), tmp_path, 2)
    assert found.joined("Points").tolist() == [[31, -2, 3], [1.5, -102.5, -103.5], [4, 5, 6]]
    assert found.joined("Mass") == pytest.approx([12.011, 1.008, 40.078])
