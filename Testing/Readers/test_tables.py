"""Tables as people save them."""

import csv
import io

import numpy as np
import pytest
from reading import Snapshot, read_text

VALUES = np.array([[0.5, -1.25, 3, 2], [1e-3, 2, 0.75, 1], [4, 5.5, -6, 0.5]])
CLEAN = "x,y,z,mass\n0.5,-1.25,3,2\n1e-3,2,0.75,1\n4,5.5,-6,0.5\n"
ROWS = CLEAN.split("\n", 1)[1]
SEMICOLONS = CLEAN.replace(",", ";")
FORMS = {
    "clean": CLEAN,
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": CLEAN.replace(",", "    ").replace("\n", "  \n "),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": '"'
    + SEMICOLONS.replace(".", ",").replace(";", '","').strip().replace("\n", '"\n"')
    + '"',
    "windows": "sep=,\r\n" + CLEAN.replace("\n", "\r\n") + ",,,\r\n",
    "title": "Snapshot 12, 3 particles, z = 0\n\n" + CLEAN,
    "comments": "# made by hand\n" + CLEAN.replace("\n4", "\n\n# the last\n4"),
    "commented header": "# x y z [kpc] m\n" + ROWS.replace(",", " "),
    "units": CLEAN.replace("\n", "\nkpc,kpc,kpc,Msun\n", 1),
    "pasted from Markdown": f"```csv\n{CLEAN}```\n",
    "other names": "Points:0,POS_Y, Z (kpc),Mass\n" + ROWS,
    "other order": "name,MASS,z,y,x\nä,2,3,-1.25,0.5\nb,1,0.75,2,1D-3\nc,0.5,-6,5.5,4\n",
}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("form", FORMS)
def test_tables_as_people_save_them(form, encoding, tmp_path):
    (tmp_path / "table").write_bytes(FORMS[form].encode(encoding))
    found = Snapshot(tmp_path / "table")
    assert (np.c_[found.joined("Points"), found.joined("Mass")] == VALUES).all()


def test_tables_without_a_header(tmp_path):
    (tmp_path / "table").write_text("A title\n1 2 3\n4 5 6\n")
    assert list(Snapshot(tmp_path / "table").joined("Points")[:, 2]) == [3, 6]
    (tmp_path / "table").write_text("A title,,\n1,2,3\n4,5,6\n")
    assert list(Snapshot(tmp_path / "table").joined("Points")[:, 2]) == [3, 6]
    (tmp_path / "table").write_text(ROWS)
    assert list(
        Snapshot(tmp_path / "table", columns=["m", "z", "y", "x"]).joined("Points")[:, 0]
    ) == [2, 1, 0.5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ROWS, "--columns"),
        ("a,b,c\n1,2,3\n", "--columns"),
        (CLEAN.replace(".", ","), "line 2 has 6 values"),
        ("x;y;z\n1,250;2;3\n", "--decimal-comma"),
        ("x;y;z\n1.234,5;2;3\n", "line 2"),
        (CLEAN + "Total,,,3.5\n", "line 5"),
        (CLEAN + "#DIV/0!,1,2,3\n", "line 5"),
        ("name,x,y,z\na,1,2,3\nb,1,2,3\nTotal,2,4,6\n\n", "last row is a 'Total'"),
        ("n/a,2,3\n4,5,6\n", "'n/a,2,3' before line 2"),
        ("x,y,z,X\n1,2,3,4\n", "one column named 'x'"),
        ("x,y,z\n", "no particles"),
    ],
)
def test_ambiguous_tables_name_the_cause(text, words, tmp_path):
    (tmp_path / "table").write_text(text)
    found = Snapshot(tmp_path / "table")
    assert "ERROR" in found.text and words in found.text and not found


@pytest.mark.parametrize("name", ["m", "Masses", "particle_mass", "mass [Msun]"])
def test_the_names_of_a_mass_column(name, tmp_path):
    (tmp_path / "table").write_text(CLEAN.replace("mass", name))
    found = Snapshot(tmp_path / "table")
    assert (found.joined("Mass") == VALUES[:, 3]).all()


def test_numbers_are_rounded_correctly(tmp_path):
    random = np.random.default_rng(0)
    values = random.normal(size=(30_000, 3)) * 10.0 ** random.integers(-40, 40, (30_000, 3))
    np.savetxt(tmp_path / "table", values, ["%.17g", "%.7e", "%.25f"])
    assert (Snapshot(tmp_path / "table").joined("Points") == np.loadtxt(tmp_path / "table")).all()


def test_a_decimal_comma_by_choice(tmp_path):
    (tmp_path / "table").write_text("x;y;z\n1,250;2;3\n")
    assert Snapshot(tmp_path / "table", decimal_comma=True).joined("Points").tolist() == [
        [1.25, 2, 3]
    ]


@pytest.mark.parametrize("name", ["M", "mass [log10 Msun]", "logM", "log10_mass", "M (mag)"])
def test_magnitudes_and_logarithms_are_no_masses(name, tmp_path):
    found = read_text(f"x,y,z,{name}\n0,0,0,-20.5\n1,1,1,-21\n1,0,1,2\n", tmp_path)
    assert set(found["Particles"]) == {"Points", name} and f"'{name}'" in found.text


def test_the_most_telling_name_is_the_mass(tmp_path):
    found = read_text("x,y,z,m,Mass,logM\n0,0,0,14,100,2\n", tmp_path)
    assert list(found.joined("Mass")) == [100] and "not 'm'" in found.text
    assert (
        "one column named 'mass'" in read_text("x,y,z,mass [g],mass [kg]\n0,0,0,1,2", tmp_path).text
    )


@pytest.mark.parametrize("separator", ",;\t")
def test_quoted_cells_as_the_csv_module_writes_them(separator, tmp_path):
    random = np.random.default_rng(0)
    pieces = ["a", '"', "\n", "\r\n", separator, "7,8,9", "b c", "é"]
    notes = [f"<{''.join(random.choice(pieces, 5))}>" for _ in range(200)]
    writer = csv.writer(text := io.StringIO(), delimiter=separator)
    writer.writerows([["x", 'size 5"\nor so', "y", "z"], *([1, x, 2, 3] for x in notes)])
    found = read_text(text.getvalue(), tmp_path).joined('size 5" or so')
    assert [x.replace("\r", "") for x in found] == [x.replace("\r", "") for x in notes]


def test_stray_quotes_swallow_no_rows(tmp_path):
    text = 'x,y,z,note\n1,2,3,5" disc\n# a "remark\n4,5,6,he said "no\n7,8,9,7"\n'
    assert list(read_text(text, tmp_path).joined("Points")[:, 0]) == [1, 4, 7]
