"""./rho density and ./rho demo, and the tables that they read."""

import sys

import numpy as np
import pytest
from paraview import simple
from PIL import Image
from samples import PERIODIC, clumpy
from support import ROOT, cloud, density, has_feature, launch, outputs, produce, relative_l1

sys.path.insert(0, str(ROOT / "Tools"))
from tables import InputError, read_table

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
    "other names": "Points:0,POS_Y, Z (kpc),Mass\n" + ROWS,
    "other order": "name,MASS,z,y,x\nä,2,3,-1.25,0.5\nb,1,0.75,2,1D-3\nc,0.5,-6,5.5,4\n",
}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("form", FORMS)
def test_tables_as_people_save_them(form, encoding, tmp_path):
    (tmp_path / "table").write_bytes(FORMS[form].encode(encoding))
    table = read_table(tmp_path / "table")
    assert (np.transpose([table.column(name) for name in ["x", "y", "z", "mass"]]) == VALUES).all()


def test_tables_without_a_header(tmp_path):
    (tmp_path / "table").write_text("A title\n1 2 3\n4 5 6\n")
    assert list(read_table(tmp_path / "table").column("z")) == [3, 6]
    (tmp_path / "table").write_text(ROWS)
    assert list(read_table(tmp_path / "table", ["m", "z", "y", "x"]).column("x")) == [2, 1, 0.5]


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
        ("x,y,z,X\n1,2,3,4\n", "one column named 'x'"),
        ("x,y,z\n", "no particles"),
    ],
)
def test_ambiguous_tables_name_the_cause(text, words, tmp_path):
    (tmp_path / "table").write_text(text)
    with pytest.raises(InputError, match=words):
        read_table(tmp_path / "table").column("x")


def command(*arguments, **options):
    return launch(
        "pvpython", "--no-mpi", ROOT / "Tools" / "density.py", "--", *arguments, **options
    )


@pytest.mark.parametrize(("ranks", "suffix"), [(1, "vti"), (3, "vti"), (2, "pvti")])
def test_a_batch_job(ranks, suffix, tmp_path):
    if ranks > 1 and not has_feature("MPI"):
        pytest.skip("built without MPI")
    rows, output = np.c_[clumpy(300), 1 + clumpy(300, 1)[:, :2]], tmp_path / f"density.{suffix}"
    np.savetxt(tmp_path / "table.txt", rows, header="x y z M heat")
    text = command(
        tmp_path / "table.txt",
        output,
        "--ranks",
        ranks,
        "--estimator",
        "SPH",
        "--dimensions",
        20,
        "--average",
        "heat",
    )
    found = outputs(simple.OpenDataFile(str(output)))[0]
    expected = density(
        cloud(rows[:, :3], M=rows[:, 3], heat=rows[:, 4]),
        Estimator="SPH",
        Dimensions=[20] * 3,
        MassArray="M",
        AveragedArrays=["heat"],
    )
    assert "100%" in text
    assert all(relative_l1(found[name], expected[name]) < 1e-9 for name in ["Density", "heat"])
    assert found.data.GetBounds() == pytest.approx(expected.data.GetBounds())


DEEP = "-0.25 0.25 -0.25 0.25 -5e-1 5e-1"
VIEWS = {
    "--bounds 0.2 0.5 0.2 0.5 0 1 --projection z --depth-sampling grid-points": {
        "Bounds": [0.2, 0.5, 0.2, 0.5, 0, 1],
        "Projection": "Z",
        "DepthSampling": "Grid Points",
    },
    f"--bounds {DEEP} --center 0.5 0.5 0.25 --projection z": {
        "Bounds": [0.25, 0.75, 0.25, 0.75, -0.25, 0.75],
        "Projection": "Z",
    },
    "--bounds 0 1 0.35 0.35 0 1": {"Bounds": [0, 1, 0.35, 0.35, 0, 1]},
    f"--bounds {DEEP} --normal 1 2 3 --up 0 0 1 --center 0.9 0 0.5 --periodic 0 1 0 1 0 1": {
        "Bounds": [float(word) for word in DEEP.split()],
        "Projection": "Custom",
        "ProjectionNormal": [1, 2, 3],
        "ProjectionUp": [0, 0, 1],
        "ProjectionCenter": [0.9, 0, 0.5],
        **PERIODIC,
    },
}


@pytest.mark.parametrize("flags", VIEWS)
def test_zooms_slabs_slices_and_oblique_views(flags, tmp_path):
    np.savetxt(tmp_path / "table.txt", clumpy(300))
    command(tmp_path / "table.txt", tmp_path / "view.vti", "--dimensions", 16, *flags.split())
    found = outputs(simple.OpenDataFile(str(tmp_path / "view.vti")))[0]
    expected = density(clumpy(300), Dimensions=[16] * 3, **VIEWS[flags])
    assert relative_l1(found["Density"], expected["Density"]) < 1e-9
    assert found.data.GetBounds() == pytest.approx(expected.data.GetBounds())


def test_the_frame_of_an_oblique_pvti_is_in_its_field_data(tmp_path):
    np.savetxt(tmp_path / "table.txt", clumpy(300))
    text = command(tmp_path / "table.txt", tmp_path / "view.pvti", "--normal", 0, 3, 4)
    assert "field data Direction" in text
    found = outputs(simple.OpenDataFile(str(tmp_path / "view.pvti")))[0]
    assert np.reshape(found["Direction"], (3, 3))[:, 2] == pytest.approx([0, 0.6, 0.8])


def test_a_failed_job_leaves_the_output_as_it_was(tmp_path):
    output, particles = tmp_path / "density.vti", tmp_path / "particles.vtp"
    output.write_text("earlier")
    simple.SaveData(str(particles), produce(clumpy(30)), DataMode="Binary")
    assert "'Absent', which is missing" in command(particles, output, "--mass", "Absent", status=1)
    simple.SaveData(str(particles), produce(clumpy(0)), DataMode="Appended")
    assert "Data Mode set to Binary" in command(particles, output, status=1)
    assert output.read_text() == "earlier"
    assert sorted(tmp_path.iterdir()) == [output, particles]


def test_the_demo(tmp_path):
    np.savetxt(tmp_path / "clumps.csv", clumpy(3000), delimiter=",")
    assert "mass of 3000, of the particles' 3000" in launch(
        ROOT / "rho", "demo", "clumps.csv", cwd=tmp_path
    )
    assert outputs(simple.OpenDataFile(str(tmp_path / "clumps-density.vti")))[
        0
    ].masses.sum() == pytest.approx(3000)
    assert len(np.unique(Image.open(tmp_path / "clumps-density.png"))) > 200
