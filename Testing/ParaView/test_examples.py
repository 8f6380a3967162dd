"""Small versions of the examples, held to the papers' claims."""

import numpy as np
import pytest
from paraview import simple
from PIL import Image
from project import ROOT, launch
from snapshot_files import lammps
from support import ON_A_DISPLAY, image, outputs, produce


def run_example(name, folder, *arguments):
    text = launch(
        *ON_A_DISPLAY,
        "pvbatch",
        ROOT / "Examples" / name,
        "--",
        "--small",
        "--out",
        folder,
        *arguments,
    )
    assert "ERR|" not in text, text
    return text


def table_in(path):
    return [
        [cell.strip() for cell in line.split("|")[1:-1]]
        for line in path.read_text().splitlines()[2:]
    ]


def greens_in(path):
    red, green, _ = np.asarray(Image.open(path).convert("RGB"), int).T
    return green > red + 20


def test_adaptive_estimators_beat_cic(tmp_path):
    run_example("density_paper.py", tmp_path)
    errors = {
        (halo, name): float(error) for halo, name, error, *_ in table_in(tmp_path / "estimators.md")
    }
    assert all(
        error < 0.6 * errors[halo, "CIC"] for (halo, name), error in errors.items() if name != "CIC"
    )


def test_sde_gains_from_members_and_beats_the_baselines(tmp_path):
    run_example("surface_paper.py", tmp_path)
    few, many = np.mean(
        [
            [float(cell.split()[1]) for cell in row[1:]]
            for row in table_in(tmp_path / "spheres-by-count.md")
        ],
        0,
    )
    assert many > few
    coarse = np.array([row[2] for row in table_in(tmp_path / "spheres-by-grid.md")], float).reshape(
        3, 3
    )
    assert (coarse.argmax(1) == 0).all()


def test_anisotropy_is_flat_at_minus_ten(tmp_path):
    run_example("sampling_paper.py", tmp_path)
    for _, level, deviation in table_in(tmp_path / "sampling.md"):
        assert float(level) == pytest.approx(-10, abs=0.6)
        assert float(deviation) < 1.2


def test_a_density_becomes_particles(tmp_path):
    run_example("sampling_kinds.py", tmp_path)
    for _, mass, points in table_in(tmp_path / "sampling-kinds.md"):
        assert float(points) == pytest.approx(float(mass), rel=0.08)


def test_a_file_series_becomes_a_volume(tmp_path):
    x, y, z = np.indices((30, 20, 8))
    for member in range(5):
        field = image(303 + 0.4 * member - np.hypot(x - 15, y - 10 + np.sin(z)) / 2)
        simple.SaveData(str(tmp_path / f"member_{member}.vti"), produce(field), DataMode="Binary")
    assert "5 members" in run_example("forecast_density.py", tmp_path, *sorted(tmp_path.iterdir()))
    assert greens_in(tmp_path / "forecast-density.png").mean() > 0.05


def test_a_trajectory_is_averaged_in_place_while_its_box_grows(tmp_path):
    steps = [
        lammps(step, [[0, 8 + step]] * 3, "x y z", [[x, 4, 4]])
        for step, x in enumerate([2, 6, 6, 6])
    ]
    (tmp_path / "dump").write_text("".join(steps))
    run_example("trajectory_average.py", tmp_path, tmp_path / "dump")
    masses = outputs(simple.OpenDataFile(str(tmp_path / "trajectory-average.vti")))[0].masses
    assert [masses[:16].sum(), masses[16:].sum()] == pytest.approx([0.25, 0.75], rel=1e-3)
    assert np.unravel_index(masses.argmax(), masses.shape) == (24, 16, 16)


def test_an_orbit_keeps_its_frame_and_its_colours(tmp_path):
    run_example("halo_orbit.py", tmp_path)
    front, side, back, _ = (
        np.asarray(Image.open(path).convert("L")).T / 255 for path in sorted(tmp_path.iterdir())
    )
    middle = slice(55, 105), slice(50, 78)  # clear of the legend
    assert front[middle].std() > 0.05
    assert abs(front[::-1] - back)[middle].mean() < 0.5 * abs(front - side)[middle].mean()


def test_stream_surfaces_fall_into_their_groups(tmp_path):
    text = run_example("stream_surfaces.py", tmp_path)
    assert text.count("stands for 4.") == 3 and "Member 12 is an outlier." in text
    below, above = np.array_split(greens_in(tmp_path / "stream-surfaces.png")[:, 420:], 2)
    assert np.nonzero(above)[1].mean() + 50 < np.nonzero(below)[1].mean()


def test_the_linked_views(tmp_path):
    run_example("linked_views.py", tmp_path)
    tree, volume, _ = np.array_split(greens_in(tmp_path / "linked-views.png"), 3)
    assert tree.mean() > 0.01
    assert volume.mean() > 0.05


def test_chosen_neighbours_give_fewer_false_critical_curves(tmp_path):
    text = run_example("critical_curves.py", tmp_path)
    tess, sph = (int(text.split(f"{name}: ")[1].split()[0]) for name in ("TESS", "SPH"))
    assert 2 <= sph < tess
    red, green, blue = np.asarray(Image.open(tmp_path / "critical-curves.png").convert("RGB")).T
    assert ((red < 60) & (green > 190) & (blue > 230)).sum() > 100


def test_sharp_edges_give_a_part_its_volume(tmp_path):
    run_example("mesh_a_part.py", tmp_path)
    plain, sharp = (float(row[-1]) for row in table_in(tmp_path / "part.md"))
    assert sharp < 0.6 * plain


def test_the_smaller_radius_gives_a_picture_its_tone(tmp_path):
    run_example("stipple.py", tmp_path)
    earlier, smaller = (float(row[-1]) for row in table_in(tmp_path / "stipple.md"))
    assert smaller < min(earlier, 10)
