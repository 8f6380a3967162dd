"""./rho density and ./rho demo."""

import resource
import signal

import numpy as np
import pytest
from binding import rho
from paraview import simple
from PIL import Image
from project import BUILD, ROOT, has_feature, launch, relative_l1
from samples import PERIODIC, clumpy
from snapshot_files import BOX, gadget, lammps, particles, uniform_universe
from support import cloud, density, outputs, produce


def command(*arguments, **options):
    return launch("bash", BUILD / "command.sh", "density", *arguments, **options)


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


def test_a_npy_file_is_indexed_x_y_z(tmp_path):
    (tmp_path / "table.txt").write_text("x y z heat\n1 2 3 9\n")
    flags = "--estimator ngp --dimensions 5 6 7 --bounds 0 4 0 5 0 6 --average heat"
    assert "Spacing 1 1 1" in command(tmp_path / "table.txt", tmp_path / "a.npy", *flags.split())
    values = np.load(tmp_path / "a.npy")
    assert values.shape == (5, 6, 7) and values[1, 2, 3] == values.sum() == 1
    assert np.load(tmp_path / "a-heat.npy")[1, 2, 3] == 9


def test_a_png_has_a_pixel_for_each_point_and_brightens_with_the_density(tmp_path):
    np.savetxt(tmp_path / "table.txt", clumpy(3000))
    flags = "--estimator cic --dimensions 21 8 27 --projection y --bounds 0 1 0 1 0.2 1.5"
    command(tmp_path / "table.txt", tmp_path / "a.png", *flags.split())
    grid = {"Dimensions": [21, 8, 27], "Bounds": [0, 1, 0, 1, 0.2, 1.5]}
    values = density(clumpy(3000), Estimator="CIC", Projection="Y", **grid)["Density"][:, 0]
    lightness = np.array(Image.open(tmp_path / "a.png").convert("L"), int)[::-1].T
    assert lightness.shape == values.shape and np.ptp(lightness) > 200
    assert np.diff(lightness.ravel()[values.argsort(axis=None)]).min() >= -1
    assert "needs --projection" in command(tmp_path / "table.txt", tmp_path / "b.png", status=2)


def test_a_kde_with_a_dispersion(tmp_path):
    np.savetxt(tmp_path / "table.txt", np.c_[np.zeros((2, 3)), [1, 4]], header="x y z heat")
    flags = "--estimator kde --bandwidth 2 --average heat --dispersion --dimensions 17"
    assert "Bandwidth: 2" in command(tmp_path / "table.txt", tmp_path / "kde.vti", *flags.split())
    found = outputs(simple.OpenDataFile(str(tmp_path / "kde.vti")))[0]
    assert found["Density"][8, 8, 8] == pytest.approx(2 / (8 * np.pi) ** 1.5, rel=1e-3)
    assert found["heatDispersion"][8, 8, 8] == pytest.approx(1.5)


def test_the_frame_of_an_oblique_pvti_is_in_its_field_data(tmp_path):
    np.savetxt(tmp_path / "table.txt", clumpy(300))
    text = command(tmp_path / "table.txt", tmp_path / "view.pvti", "--normal", 0, 3, 4)
    assert "field data Direction" in text
    found = outputs(simple.OpenDataFile(str(tmp_path / "view.pvti")))[0]
    assert np.reshape(found["Direction"], (3, 3))[:, 2] == pytest.approx([0, 0.6, 0.8])


def test_types_are_chosen_and_what_was_used_is_said(tmp_path):
    types = particles()
    (tmp_path / "snap").write_bytes(gadget(types))
    text = command(tmp_path / "snap", tmp_path / "gas.vti", "--types", "gas,4", "--dimensions", 8)
    found = outputs(simple.OpenDataFile(str(tmp_path / "gas.vti")))[0]
    assert found.masses.sum() == pytest.approx(types[0]["Mass"].sum() + types[4]["Mass"].sum())
    assert "Masses: the array Mass" in text and "periodic in x from 0 to 8" in text
    command(tmp_path / "snap", tmp_path / "all.vti", "--particle-mass", 1, "--dimensions", 8)
    found = outputs(simple.OpenDataFile(str(tmp_path / "all.vti")))[0]
    assert found.masses.sum() == pytest.approx(15) and found.data.GetSpacing() == (BOX / 8,) * 3
    assert "no type 'dust'" in command(
        tmp_path / "snap", tmp_path / "x.vti", "--types", "dust", status=1
    )


@pytest.mark.parametrize("suffix", ["vti", "pvti"])
def test_a_time_step_is_chosen(suffix, tmp_path):
    steps = [lammps(10 * count, [[0, 1]] * 3, "x y z", clumpy(count)) for count in (3, 5, 9)]
    (tmp_path / "dump").write_text("".join(steps))
    output = tmp_path / f"step.{suffix}"
    assert "1 of 0 to 2, at 50" in command(
        tmp_path / "dump", output, "--time-step", -2, "--dimensions", 8
    )
    assert outputs(simple.OpenDataFile(str(output)))[0].masses.sum() == pytest.approx(5)
    assert "steps are 0 to 2" in command(tmp_path / "dump", output, "--time-step", 3, status=1)


def test_a_failed_job_leaves_the_output_as_it_was(tmp_path):
    output, particles = tmp_path / "density.vti", tmp_path / "particles.vtp"
    output.write_text("earlier")
    simple.SaveData(str(particles), produce(clumpy(30)), DataMode="Binary")
    assert "names 'Absent', but" in command(particles, output, "--mass", "Absent", status=1)
    simple.SaveData(str(particles), produce(clumpy(0)), DataMode="Appended")
    assert "Data Mode set to Binary" in command(particles, output, status=1)
    assert output.read_text() == "earlier"
    assert sorted(tmp_path.iterdir()) == [output, particles]


@pytest.mark.parametrize(("suffix", "ranks"), [("vti", 1), ("pvti", 1), ("npy", 2)])
def test_a_write_that_fails_midway_leaves_it_too(suffix, ranks, tmp_path):
    if ranks > 1 and not has_feature("MPI"):
        pytest.skip("built without MPI")
    np.savetxt(table := tmp_path / "table.txt", clumpy(50))
    (output := tmp_path / f"density.{suffix}").write_text("earlier")

    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        # Open MPI's shared memory is a file too, of up to 16 MB.
        resource.setrlimit(resource.RLIMIT_FSIZE, (20 << 20, 20 << 20))

    flags = f"--estimator kde --dimensions 160 --ranks {ranks}".split()
    assert f"{output.name}: " in command(table, output, *flags, status=1, preexec_fn=limit_files)
    assert output.read_text() == "earlier" and sorted(tmp_path.iterdir()) == [output, table]


@pytest.mark.parametrize("suffix", ["vti", "pvti"])
def test_any_name_of_an_array_is_valid_xml(suffix, tmp_path):
    (tmp_path / "table.csv").write_text("x,y,z,<v_r>,a&b\n0,0,0,2,3\n1,1,1,2,3\n")
    flags = ["--estimator", "cic", "--dimensions", 2, "--average", "<v_r>", "--average", "a&b"]
    command(tmp_path / "table.csv", tmp_path / f"out.{suffix}", *flags)
    found = outputs(simple.OpenDataFile(str(tmp_path / f"out.{suffix}")))[0]
    assert (found["<v_r>"].max(), found["a&b"].max()) == (2, 3)


def test_the_demo_sums_the_species(tmp_path):
    (tmp_path / "snap").write_bytes(gadget(uniform_universe(), table=()))
    assert "Species: gas, dark matter" in launch(ROOT / "rho", "demo", "snap", cwd=tmp_path)
    found = outputs(simple.OpenDataFile(str(tmp_path / "snap-density.vti")))[0]["Density"]
    assert np.abs(found - 1).max() < 1e-6


def test_the_demo(tmp_path):
    np.savetxt(tmp_path / "clumps.csv", clumpy(3000), delimiter=",")
    assert "mass of 3000, of the particles' 3000" in launch(
        ROOT / "rho", "demo", "clumps.csv", cwd=tmp_path
    )
    assert outputs(simple.OpenDataFile(str(tmp_path / "clumps-density.vti")))[
        0
    ].masses.sum() == pytest.approx(3000)
    assert len(np.unique(Image.open(tmp_path / "clumps-density.png"))) > 200


def test_a_png_has_square_pixels(tmp_path):
    (tmp_path / "table.txt").write_text("3 0.5 0\n")
    flags = "--estimator kde --bandwidth 0.2 --dimensions 40 --projection z --bounds 0 4 0 1 -1 1"
    command(
        tmp_path / "table.txt", tmp_path / "a.png", *flags.split(), "--bounds-are", "cell-edges"
    )
    lightness = np.array(Image.open(tmp_path / "a.png").convert("L"), int)
    rows, columns = np.nonzero(lightness > 0.9 * lightness.max())
    assert lightness.shape == (40, 160) and abs(columns.mean() - 119.5) < 1
    assert abs(np.ptp(rows) - np.ptp(columns)) <= 4


def test_the_flags_for_edges_a_scale_and_one_file(tmp_path):
    types = particles()
    (tmp_path / "set.0").write_bytes(gadget(types, files=2, box=0))
    x = np.concatenate([one["Points"] for one in types.values()])
    common = "--single-file --no-input-masses --dimensions 8 --bounds -2 2 -2 2 -2 2 --center 6 6 6"
    grid = {"dimensions": 8, "bounds": [4, 8] * 3}
    for flags, keywords in [
        ("--estimator pcs --edges open", {"estimator": "pcs", "edges": "open"}),
        (
            "--estimator kde --bandwidth 1 --bandwidth-scale 1 2 3",
            {"estimator": "kde", "bandwidth": [1, 2, 3]},
        ),
    ]:
        command(tmp_path / "set.0", tmp_path / "a.npy", *common.split(), *flags.split())
        assert np.load(tmp_path / "a.npy") == pytest.approx(
            rho.density(x, **grid, **keywords).values
        )
