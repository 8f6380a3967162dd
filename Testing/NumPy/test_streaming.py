"""Densities and spectra of particles that stay in their file."""

import os
import sys

import numpy as np
import pytest
from binding import FOLDER, rho
from project import ENVIRONMENT, launch
from samples import clumpy
from snapshot_files import BOX, clumpy_universe, gadget, hdf5, lammps, tipsy
from streaming_cases import CASES, LIMIT, assert_same_density, with_warnings, write_universe


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write_universe(tmp_path_factory.mktemp("universe"))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Afterwards it must be empty, and no file in it open."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    assert not list(folder.iterdir()) and not open_in(folder)


def open_in(folder):
    with os.scandir("/proc/self/fd") as entries:
        return [x for x in entries if os.path.realpath(x.path).startswith(str(folder))]


def compare(path, selection=None, limit=LIMIT, **options):
    expected, said = with_warnings(rho.density, rho.read(path, **selection or {}), **options)
    run = rho.open(path, **selection or {})
    found, says = with_warnings(rho.density, run, memory_limit=limit, **options)
    assert_same_density(found, expected)
    assert "stream" in found.route and says == said
    return found


@pytest.mark.parametrize("name", CASES)
def test_a_stream_gives_the_result_in_memory(path, name, scratch):
    found = compare(path, **CASES[name])
    if name in ("tess box", "sph image", "acic open", "tess fine"):
        assert "blocks" in found.route


@pytest.mark.parametrize("estimator", ["tess", "sph", "cic"])
@pytest.mark.parametrize(
    "selection",
    [{"region": [-2, 3, 1, 7, 0, BOX]}, {"fraction": 0.6}, {"particle_types": ["PartType1"]}],
    ids=["region", "fraction", "type"],
)
def test_a_selection_is_streamed(path, estimator, selection):
    compare(path, selection, estimator=estimator, dimensions=12)


def test_a_stream_that_fits_needs_no_scratch_file(path):
    assert "blocks" not in compare(path, limit=1e9, dimensions=12).route


@pytest.mark.parametrize("form", ["gadget", "tipsy", "npy", "csv", "lammps", "packed"])
@pytest.mark.parametrize("estimator", ["tess", "cic"])
def test_each_format_is_streamed(tmp_path, form, estimator):
    types, file = (
        clumpy_universe((0 if form == "gadget" else 2000, 20000, 0, 0, 500, 0)),
        tmp_path / f"particles.{form}",
    )
    points = BOX * clumpy(20000)
    rows = [[i, 1, *x] for i, x in enumerate(points)]
    {
        "gadget": lambda: file.write_bytes(gadget(types)),
        "tipsy": lambda: file.write_bytes(tipsy(types)),
        "npy": lambda: np.save(file, points),
        "csv": lambda: np.savetxt(file, points, delimiter=",", header="x,y,z", comments=""),
        "lammps": lambda: file.write_text(lammps(0, [[0, BOX]] * 3, "id type x y z", rows)),
        "packed": lambda: hdf5(file, types, compression="gzip", shuffle=True),
    }[form]()
    compare(file, estimator=estimator, dimensions=12)


@pytest.mark.parametrize("seed", range(6))
def test_awkward_particles_are_streamed(tmp_path, seed):
    """A lattice, a plane, a line of clumps, twins, lost particles, and a file sorted in space."""
    random = np.random.default_rng(seed)
    count = 26**3
    points = [
        np.indices((26, 26, 26)).reshape(3, -1).T + 0.25,
        np.c_[random.random((count, 2)), np.ones(count)],
        random.normal(size=(count, 3)) + 100 * random.integers(0, 4, (count, 1)),
        np.repeat(clumpy(count // 2), 2, 0),
        np.where(random.random((count, 3)) < 0.01, np.nan, clumpy(count)),
        np.sort(clumpy(count).view("f8,f8,f8"), 0).view("f8"),
    ][seed]
    np.save(tmp_path / "points.npy", points)
    for estimator in ["tess", "sph"]:
        compare(
            tmp_path / "points.npy", estimator=estimator, dimensions=[13, 12, 1 + 10 * (seed != 1)]
        )


@pytest.mark.parametrize("seed", range(8))
def test_cells_that_reach_through_a_shell_that_wraps(tmp_path, seed):
    random = np.random.default_rng(seed)
    path = hdf5(tmp_path / "snap.hdf5", {1: {"Points": BOX * random.random((40_000, 3)) ** 3}})
    compare(path, limit=random.uniform(2e6, 5e6), dimensions=random.integers(16, 40, 3))


@pytest.mark.parametrize("options", [{}, {"use_input_box": False}, {"normalization": "volume"}])
def test_a_spectrum_is_streamed(path, options):
    options = {"number_of_shells": 4, "subtract_shot_noise": True, **options}
    expected = rho.power_spectrum(rho.read(path), **options)
    found = rho.power_spectrum(rho.open(path), memory_limit=LIMIT, **options)
    np.testing.assert_allclose(found.power, expected.power, 2e-6)  # Its grid holds floats.
    assert found.modes.tolist() == expected.modes.tolist()


def test_other_functions_read_a_step(path):
    step, snapshot = (
        rho.open(path, particle_types="PartType4")[0],
        rho.read(path).types["PartType4"],
    )
    assert rho.local_density(step).density == pytest.approx(rho.local_density(snapshot).density)
    assert rho.voronoi_cells(step).volume.sum() == pytest.approx(BOX**3)
    given = {"estimator": "cic", "mass": np.arange(2000), "dimensions": 8}
    assert_same_density(rho.density(step, **given), rho.density(snapshot, **given))


def test_progress_rises_in_small_steps(tmp_path):
    np.save(tmp_path / "points.npy", clumpy(500_000))
    seen = []
    run = rho.open(tmp_path / "points.npy")
    rho.density(run, dimensions=12, memory_limit=8e6, progress=seen.append)
    assert seen[-1] == 1 and 0 <= np.diff(seen).min() < np.diff(seen).max() < 0.4


@pytest.mark.parametrize("estimator", ["tess", "cic"])
def test_a_limit_too_small_for_the_grid_is_refused(path, estimator, scratch):
    with pytest.raises(MemoryError, match="MemoryLimit"):
        rho.density(rho.open(path), estimator=estimator, dimensions=100, memory_limit=LIMIT)
    with pytest.raises(rho.InputError, match="MemoryLimit"):
        rho.density(rho.open(path), estimator=estimator, memory_limit=-1)


def test_a_cancel_leaves_nothing(tmp_path, scratch):
    np.save(tmp_path / "points.npy", clumpy(300_000))

    def stop(_):
        if open_in(scratch):
            raise KeyboardInterrupt

    run = rho.open(tmp_path / "points.npy")
    with pytest.raises(KeyboardInterrupt):
        rho.density(run, dimensions=12, memory_limit=8e6, progress=stop)
    assert rho.density(run, estimator="cic", memory_limit=1e8).grid_mass == pytest.approx(300_000)


@pytest.mark.parametrize("form", ["npy", "csv", "hdf5"])
def test_a_file_that_shrinks_midway_is_an_error(tmp_path, form, scratch, monkeypatch):
    file, points = tmp_path / f"points.{form}", clumpy(40_000)
    {
        "npy": lambda: np.save(file, points),
        "csv": lambda: np.savetxt(file, points, delimiter=",", header="x,y,z", comments=""),
        "hdf5": lambda: hdf5(file, {1: {"Points": BOX * points}}),
    }[form]()

    def shrink(_):
        os.truncate(file, 500_000)

    monkeypatch.setattr(rho._calls, "run", rho._calls.run_here)  # which reports at its start
    with pytest.raises(rho.Error, match=f"points.{form}.*(short|changed|ends)"):
        rho.density(rho.open(file), dimensions=12, memory_limit=LIMIT, progress=shrink)


def test_a_full_scratch_disk_is_an_error(path, scratch):
    """A limit on the size of files stands for it."""
    program = f"""
import resource, rho
resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))
rho.density(rho.open({str(path)!r}), dimensions=12, memory_limit={LIMIT})
"""
    environment = {**ENVIRONMENT, "PYTHONPATH": str(FOLDER), "TMPDIR": str(scratch)}
    said = launch(sys.executable, "-c", program, env=environment, status=1)
    assert "scratch file" in said and str(scratch) in said and "TMPDIR" in said


def test_a_missing_scratch_folder_is_an_error(path, monkeypatch):
    monkeypatch.setenv("TMPDIR", "/nowhere")
    with pytest.raises(MemoryError, match="/nowhere"):
        rho.density(rho.open(path), dimensions=12, memory_limit=LIMIT)


@pytest.mark.parametrize("keyword", ["mass", "species_array", "averaged_arrays"])
def test_a_missing_array_is_named(path, keyword):
    with pytest.raises(rho.InputError, match=r"Entropy.*Velocity"):
        rho.density(rho.open(path), memory_limit=1e9, **{keyword: "Entropy"})
