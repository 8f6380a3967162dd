"""rho.open(), regions and fractions."""

import os
import pickle
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from binding import rho
from project import data_file
from samples import clumpy
from snapshot_files import (
    BOX,
    clumpy_universe,
    gadget,
    generic_io,
    hdf5,
    hdf5_set,
    lammps,
    particles,
    swift_with_cells,
)


def bytes_read():
    return int(re.search(r"rchar: (\d+)", Path("/proc/self/io").read_text())[1])


def cost_of(function):
    before = bytes_read()
    return function(), bytes_read() - before


def trajectory(path, steps, atoms=50):
    rows = [[i, 1, *x] for i, x in enumerate(clumpy(atoms))]
    box = [[0, 1]] * 3
    path.write_text("".join(lammps(10 * k, box, "id type x y z", rows) for k in range(steps)))
    return path


def brute_region(points, region, period=BOX):
    low, high = np.reshape(region, (3, 2)).T.astype(float)
    points = points.astype(float)
    if period:
        start = np.maximum(low, np.minimum(0, high - period))
        points = (points - start) % period + start
    is_inside = ((points >= low) & (points < high)).all(1)
    return points[is_inside], is_inside


def test_a_run_gives_any_step_or_range(tmp_path):
    run = rho.open(trajectory(tmp_path / "dump", 7))
    assert len(run) == 7 and [step.time for step in run] == [0, 10, 20, 30, 40, 50, 60]
    assert run[-2].time == 50 and run[1::2][::-1].times.tolist() == [50, 30, 10]
    expected = rho.read(tmp_path / "dump", time_step=3)
    assert np.array_equal(run[3].positions, expected.positions) and run[3].box == expected.box
    assert np.array_equal(pickle.loads(pickle.dumps(run[3])).arrays["Id"], expected.arrays["Id"])
    with pytest.raises(IndexError, match="7 time steps"):
        run[7]
    with pytest.raises(rho.InputError, match="Choose one"):
        rho.density(run)


def test_a_step_costs_the_same_in_a_long_trajectory(tmp_path):
    costs = []
    for steps in (3, 300):
        run = rho.open(trajectory(tmp_path / f"dump{steps}", steps))
        run[0].read()
        costs.append(cost_of(run[-1].read)[1])
    assert costs[1] < 1.5 * costs[0] + 10_000


def test_a_series_is_in_the_order_of_its_numbers_and_a_set_counts_once(tmp_path, monkeypatch):
    for number in (10, 9, 100):
        hdf5_set(tmp_path, particles((0, number + 2)), 2, f"snap_{number}")
    monkeypatch.chdir(tmp_path)
    run = rho.open("snap_*.hdf5")
    monkeypatch.chdir("/")
    assert [len(step.positions) for step in run] == [11, 12, 102]
    assert len(rho.open(sorted(tmp_path.iterdir()), single_file=True)) == 6
    with pytest.raises(FileNotFoundError):
        rho.open(tmp_path / "other_*")


def test_a_series_may_start_without_stars(tmp_path):
    for number in range(2):
        hdf5(tmp_path / f"snap_{number}.hdf5", particles((5, 7, 0, 0, 3 * number, 0)))
    run = rho.open(tmp_path / "snap_*", particle_types="PartType4")
    assert [len(step.positions) for step in run] == [0, 3]
    assert rho.density(run[0], estimator="cic", memory_limit=1e8).grid_mass == 0
    with pytest.raises(rho.InputError, match="the files have only"):
        rho.open(tmp_path / "snap_*", particle_types="PartType5")


def test_a_file_that_has_changed_is_refused_but_a_trajectory_may_grow(tmp_path):
    path = hdf5(tmp_path / "snap.hdf5", particles())
    run = rho.open(path)
    hdf5(path, particles((900, 7)))
    with pytest.raises(rho.InputError, match="changed since it was opened"):
        rho.density(run)
    run = rho.open(trajectory(tmp_path / "dump", 2))
    with (tmp_path / "dump").open("a") as file:
        file.write("ITEM: TIMESTEP\n")
    assert len(run[1].positions) == 50
    trajectory(tmp_path / "dump", 3, 60)
    with pytest.raises(rho.InputError, match="changed since it was opened"):
        run[1].read()


def test_a_region_as_wide_as_the_box_moves_it(tmp_path):
    path = hdf5(tmp_path / "snap.hdf5", clumpy_universe())
    moved, whole = rho.open(path, region=[-4, 4, -9, 9, 0, 8]), rho.read(path)
    assert moved[0].periodic_box == (-4, 4, 0, 8, 0, 8) and moved[0].positions.max(0)[0] <= 4
    found, expected = (rho.density(x, estimator="cic", dimensions=8) for x in (moved, whole))
    np.testing.assert_allclose(found.values, np.roll(expected.values, 4, 0), 1e-5)


def test_an_empty_region_says_so_and_has_its_arrays(tmp_path):
    path, region = hdf5(tmp_path / "snap.hdf5", particles()), [1, 1.001] * 3
    with pytest.warns(rho.RhoWarning, match="leave none"):
        assert rho.read(path, region=region).arrays["Mass"].shape == (0,)
    with pytest.warns(rho.RhoWarning, match="no mass"):
        rho.density(rho.open(path, region=region), memory_limit=1e8)


def test_a_long_series_keeps_no_file_open(tmp_path):
    for number in range(20):
        trajectory(tmp_path / f"dump.{number}.lammpstrj", 1)
    before = len(os.listdir("/proc/self/fd"))
    run = rho.open(tmp_path / "dump.*")
    assert sum(len(step.positions) for step in run) == 1000
    assert len(os.listdir("/proc/self/fd")) <= before


def test_opening_reads_no_particle_and_a_constant_mass_takes_no_memory(tmp_path):
    (tmp_path / "snap").write_bytes(gadget(particles((0, 400_000))))
    run, cost = cost_of(lambda: rho.open(tmp_path / "snap", fraction=0.5))
    masses = run[0].read().arrays["Mass"]
    assert cost < 1.5e6 and masses.strides == (0,) and masses[0] == 0.5


@pytest.mark.parametrize("seed", range(8))
def test_a_region_wraps_round_the_box(tmp_path, seed):
    random, path = np.random.default_rng(seed), hdf5_set(tmp_path, clumpy_universe(), 2)
    low = random.uniform(-2 * BOX, 2 * BOX, 3)
    region = np.c_[low, low + random.uniform(2, 1.3 * BOX, 3)].ravel()
    whole, found = rho.read(path), rho.read(path, region=region)
    points, is_inside = brute_region(whole.positions, region)
    assert found.arrays["Id"].tolist() == whole.arrays["Id"][is_inside].tolist()
    np.testing.assert_allclose(found.positions, points, atol=1e-5)
    assert found.periodic == tuple(np.diff(region)[::2] >= BOX)


@pytest.mark.parametrize("has_bounds", [True, False])
def test_a_region_uses_swifts_cells(tmp_path, has_bounds):
    path, region = tmp_path / "snap.hdf5", [-0.3, 0.4, 3, 3.5, 7.7, 8.2]
    points = swift_with_cells(
        path, BOX * np.random.default_rng(0).random((10**6, 3)), 16, has_bounds
    )
    run = rho.open(path, region=region)
    found, cost = cost_of(run[0].read)
    assert found.arrays["Id"].tolist() == np.flatnonzero(brute_region(points, region)[1]).tolist()
    assert cost < path.stat().st_size / 5
    with h5py.File(path, "a") as file:  # as a tool does that knows nothing of the cells
        file["PartType1/Coordinates"][:] = points[::-1]
    assert len(rho.read(path, region=region).positions) == len(found.positions)


def test_a_region_uses_generic_ios_blocks(tmp_path):
    points = np.random.default_rng(0).random((8, 40_000, 3)) * [BOX / 8, BOX, BOX]
    points = (points + np.arange(8)[:, None, None] * [BOX / 8, 0, 0]).astype("f4")
    path, region = tmp_path / "snap.gio", [2.2, 2.8, 0, 3, 0, 3]
    path.write_bytes(generic_io([dict(zip("xyz", rank.T, strict=True)) for rank in points]))
    found, cost = cost_of(rho.open(path, region=region)[0].read)
    assert np.array_equal(found.positions, brute_region(points.reshape(-1, 3), region)[0])
    assert cost < path.stat().st_size / 2


@pytest.mark.parametrize("region", [[0, 20, 0, 20, 0, 20], [-9, 9, 50, 70, 10, 40]])
def test_a_region_of_a_real_generic_io_file(region):
    path = data_file("snapshots/m000.full.mpicosmo.50")
    whole = rho.read(path)
    expected, _ = brute_region(whole.positions, region, whole.box[1] if any(whole.periodic) else 0)
    np.testing.assert_allclose(rho.read(path, region=region).positions, expected, atol=1e-4)


def test_a_fraction_is_fair_and_stands_for_all(tmp_path):
    path = hdf5(tmp_path / "snap.hdf5", clumpy_universe())
    whole, half, tenth = (rho.read(path, fraction=x) for x in (1, 0.5, 0.1))
    assert len(tenth.positions) == pytest.approx(1400, abs=4 * 36)
    assert set(tenth.arrays["Id"]) < set(half.arrays["Id"])
    assert half.arrays["Mass"] == pytest.approx(2 * whole.arrays["Mass"][half.arrays["Id"]])
    for switch in ("use_input_masses", "use_input_settings"):
        counted = rho.density(half, estimator="cic", dimensions=4, **{switch: False})
        assert counted.input_mass == 2 * len(half.positions)
    with pytest.warns(rho.RhoWarning, match="only their array Mass"):
        rho.density(half, estimator="cic", dimensions=4, mass="Id")


@pytest.mark.parametrize(
    "wrong",
    [
        {"fraction": 0},
        {"fraction": 2},
        {"fraction": np.nan},
        {"region": [1, 0] * 3},
        {"region": [1]},
    ],
)
def test_a_wrong_selection_is_refused(tmp_path, wrong):
    with pytest.raises(rho.InputError, match=f"(?i){next(iter(wrong))}"):
        rho.read(hdf5(tmp_path / "snap.hdf5", particles()), **wrong)


@pytest.mark.parametrize("form", ["csv", "lammpstrj"])
@pytest.mark.parametrize("fraction", [1, 0.3])
def test_each_part_of_a_text_is_read_alone(tmp_path, form, fraction):
    path = tmp_path / f"points.{form}"
    if form == "csv":
        np.savetxt(path, clumpy(100_000), delimiter=",", header="x,y,z", comments="")
    else:
        trajectory(path, 1, 100_000)
    step = rho.open(path, fraction=fraction)[0]
    whole = step.read()
    parts, costs = zip(
        *(cost_of(lambda i=i: step.read(part=i, parts=5)) for i in range(5)), strict=True
    )
    assert np.array_equal(np.concatenate([part.positions for part in parts]), whole.positions)
    assert max(costs) < path.stat().st_size / 5 + 2.5e6  # and its first lines
