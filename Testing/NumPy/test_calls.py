"""How the Python package takes arrays, fails, reports and stops."""

import copy
import ctypes.util
import gc
import re
import sys
import threading
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from binding import FOLDER, rho
from project import ENVIRONMENT, ROOT, launch
from samples import clumpy
from snapshot_files import gadget, particles

POINTS = clumpy(300)
TRIANGLE = np.eye(3), [[0, 1, 2]]


def cic(positions, **options):
    return rho.density(positions, **{"estimator": "cic", "dimensions": 8, **options})


def test_values_are_indexed_x_y_z():
    found = cic([[1, 2, 3]], dimensions=[5, 6, 7], bounds=[0, 4, 0, 5, 0, 6], mass=2)
    assert found.values[1, 2, 3] == found.values.sum() == 2
    found = cic([[1, 2, 3]], dimensions=[5, 6, 7], bounds=[0, 4, 0, 5, 0, 6], projection="y")
    assert found.image[3, 1] == 1 and found.extent == (-0.5, 4.5, -0.5, 6.5)


def test_any_layout_gives_the_same():
    whole = np.round(100 * POINTS)
    records = np.zeros(len(whole), [("flag", "u1"), ("x", "f8", 3)])
    records["x"] = whole
    layouts = [np.asfortranarray(whole), whole[::-1], np.repeat(whole, 2, 1)[:, ::2], records["x"]]
    for given in [*layouts, whole.tolist(), *(whole.astype(kind) for kind in ("f4", ">f8", "i2"))]:
        found = cic(given, mass=np.broadcast_to(2.0, len(whole)))
        assert found.values == pytest.approx(2 * cic(whole).values)


def test_arrays_go_in_and_out_without_copies():
    positions = np.random.default_rng(0).random((400_000, 4), "f4")
    tracemalloc.start()
    found = cic(positions[:, :3], mass=positions[:, 3], dimensions=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200_000 and found.values.flags.writeable


def test_a_result_lives_as_long_as_a_view_of_it_and_no_longer():
    def resident():
        return int(re.search(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1e3

    def plane():
        return rho.density(POINTS, estimator="kde", dimensions=128).values[:, 64]

    kept, before = plane(), resident()
    for _ in range(20):  # of 17 MB each
        other = plane()
    gc.collect()
    assert kept == pytest.approx(other) and resident() - before < 150


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cic(POINTS.T), "shape (3, 300)"),
        (lambda: cic(POINTS * 1j), "real numbers"),
        (lambda: cic(POINTS, mass=[1, 2]), "300 particles"),
        (lambda: cic(POINTS, mass="Mass"), "names 'Mass'"),
        (lambda: cic(POINTS, mass=1, particle_mass=2), "twice"),
        (lambda: cic(POINTS, estimator="dtfe"), "'tess', 'sph'"),
        (lambda: cic(POINTS, dimensions=[8, 8]), "1 or 3"),
        (lambda: cic(POINTS, dimensions=8.5), "whole number"),
        (lambda: cic(POINTS, dimensions=0), "Dimensions"),
        (lambda: cic(POINTS, neighbors=2**32 + 8), "whole number"),
        (lambda: cic(POINTS, periodic=True), "periodic_box"),
        (lambda: cic(POINTS, number_of_threads=-1), "hreads"),
        (lambda: cic(POINTS).image, "no image"),
        (lambda: rho.local_density(POINTS, estimator="cic"), "SPH"),
        (lambda: rho.power_spectrum(rho.Field(POINTS), compensate=True), "assignment"),
        (lambda: rho.power_spectrum([cic(POINTS), POINTS]), "all fields"),
        (lambda: rho.surface_density([(np.eye(3), [[0, 1, -1]])]), "outside its 3 points"),
        (lambda: rho.surface_density([TRIANGLE, np.eye(3)]), "all surfaces"),
        (lambda: rho.ensemble_clusters([TRIANGLE] * 2, bandwidth=1, selected_node=9), "Node"),
        (lambda: rho.poisson_disk(radius=0.1, number_of_points=9), "not both"),
        (lambda: rho.poisson_disk(dimension=3, bounds=[0, 1, 0, 1]), "too few"),
        (lambda: rho.poisson_disk(dimension=7), "Dimension"),
        (lambda: rho.poisson_disk_surface(*TRIANGLE, radius_array=[1]), "radius_array"),
        (lambda: rho.read(ROOT / "LICENSE"), "LICENSE: "),
    ],
)
def test_bad_input_is_an_exception_that_names_the_cause(call, words):
    with pytest.raises(rho.InputError, match=re.escape(words)):
        call()


def test_pythons_own_exceptions_serve_where_they_fit(tmp_path):
    with pytest.raises(MemoryError):
        cic(POINTS, dimensions=50_000)
    with pytest.raises(FileNotFoundError):
        rho.read(tmp_path / "absent")


def test_masked_particles_are_skipped_with_a_warning_at_the_callers_line():
    with pytest.warns(rho.RhoWarning) as caught:
        found = cic(POINTS, mass=np.ma.masked_less(np.arange(300), 7))
    assert found.skipped_particles == 7 and caught[0].filename == __file__


def test_a_snapshots_box_can_be_overruled_but_not_outdated(tmp_path):
    (tmp_path / "snap").write_bytes(gadget(particles()))
    snapshot = rho.read(tmp_path / "snap")
    assert cic(snapshot).spacing == (1, 1, 1)
    assert cic(snapshot, periodic="xz").spacing[1] != 1
    assert cic(snapshot, periodic=False, mass=1).values == pytest.approx(
        cic(snapshot.positions).values
    )
    with pytest.raises(ValueError, match="read-only"):
        snapshot.positions *= 2
    with pytest.raises(AttributeError):
        snapshot.positions = 2 * snapshot.positions


def test_progress_comes_on_the_callers_thread_while_the_job_runs(capsys):
    seen = []

    def note(fraction):
        assert threading.current_thread() is threading.main_thread()
        seen.append(fraction)

    rho.poisson_disk(dimension=3, number_of_points=100_000, number_of_threads=1, progress=note)
    assert seen == sorted(seen) and seen[-1] == 1 and 0 < seen[-2] < 1
    cic(POINTS, progress=True)
    assert capsys.readouterr().err.endswith("100%\n")


def test_another_malloc_may_be_preloaded(tmp_path):
    if not (library := ctypes.util.find_library("jemalloc")):
        pytest.skip("jemalloc is not installed")
    np.savetxt(tmp_path / "table.txt", POINTS)
    script = "import rho; rho.density(rho.read('table.txt'), dimensions=8); print('freed')"
    environment = {**ENVIRONMENT, "PYTHONPATH": str(FOLDER), "LD_PRELOAD": library}
    assert launch(sys.executable, "-c", script, env=environment, cwd=tmp_path) == "freed\n"


# The sample would take many minutes.
CTRL_C_AND_FORK = """
import multiprocessing, os, signal, threading, rho
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    rho.poisson_disk(dimension=6, number_of_points=60000, number_of_threads=2)
except KeyboardInterrupt:
    print("stopped")
def count(seed):
    return len(rho.poisson_disk(number_of_points=50000, exact_count=True, number_of_threads=2).points)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(count(0), pool.map(count, [1]))
"""


def test_ctrl_c_cancels_and_the_process_goes_on_and_may_fork():
    environment = {**ENVIRONMENT, "PYTHONPATH": str(FOLDER)}
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    text = launch(sys.executable, "-c", script + CTRL_C_AND_FORK, env=environment, seconds=60)
    assert "stopped\n50000 [50000]" in text


def test_a_copy_of_clusters_outlives_its_original():
    turns = np.linspace(0, 6, 30)
    circles = [radius * np.c_[np.cos(turns), np.sin(turns)] for radius in (1, 2, 3)]
    clusters = rho.ensemble_clusters(circles, bandwidth=0.2, dimensions=16)
    expected, twin = clusters.density_of(3).values, copy.copy(clusters)
    del clusters
    gc.collect()
    assert np.array_equal(twin.density_of(3).values, expected)


def test_no_particles_have_empty_averages():
    found = cic(POINTS[:0], averaged_arrays={"v": POINTS[:0]}, compute_dispersion=True)
    assert found.averages["v"].shape == (*found.values.shape, 3)
    assert found.dispersions["v"].size == 0
