"""average_over_time, against the mean of each step's density."""

import warnings

import numpy as np
import pytest
from binding import rho
from cells import CELLS, in_cell, write_xyz
from molecules import dcd, gro, tumbling

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("cell", [np.eye(3), CELLS["random"]], ids=["box", "skewed"])
@pytest.mark.parametrize("estimator", ["tess", "sph", "ngp", "kde"])
@pytest.mark.parametrize("projection", ["none", "z"])
def test_each_step_has_its_own_cell(cell, estimator, projection, tmp_path):
    cells = [cell * (1 + 0.05 * step) for step in range(3)]
    steps = [(in_cell(one, 200, i)[0], one) for i, one in enumerate(cells)]
    run = rho.open(write_xyz(tmp_path / "run.xyz", steps))
    grid = {"estimator": estimator, "dimensions": 10, "projection": projection}
    grid |= {"bandwidth": 0.2} if estimator == "kde" else {}
    window = {"bounds": [0.2, 1.4, 0.2, 1.4, 0.5, 1.2]}
    each = [rho.density(step, **grid, **window).values for step in run]
    mean = rho.density(run, average_over_time=True, **grid, **window)
    assert mean.values == pytest.approx(np.mean(each, axis=0), rel=1e-6, abs=1e-3)
    assert mean.input_mass == pytest.approx(200 * 63.546, rel=1e-4)
    first, twice = (
        rho.density(run[0], **grid),
        rho.density([run[0]] * 2, average_over_time=True, **grid),
    )
    assert twice.values == pytest.approx(first.values, rel=1e-6, abs=1e-3)
    fitted = rho.density(run, average_over_time=True, **grid)
    assert (fitted.origin, fitted.spacing) == (first.origin, first.spacing)
    assert 0.7 < fitted.values.mean() / first.values.mean() < 1


def test_means_of_arrays_weigh_each_step_by_its_mass():
    steps, shown = np.random.default_rng(0).random((4, 500, 3)), []
    tags, edges = np.arange(500.0), [np.linspace(0, 1, 4)] * 3
    mean = rho.density(
        iter(steps),
        average_over_time=True,
        estimator="ngp",
        dimensions=3,
        bounds=[0, 1] * 3,
        bounds_are="cell edges",
        averaged_arrays={"tag": tags},
        progress=shown.append,
    )
    counts = np.histogramdd(steps.reshape(-1, 3), edges)[0]
    sums = np.histogramdd(steps.reshape(-1, 3), edges, weights=np.tile(tags, 4))[0]
    assert mean.values == pytest.approx(27 * counts / 4)
    assert mean.averages["tag"] == pytest.approx(sums / counts)
    assert shown == [0.25, 0.5, 0.75, 0.99, 1]


def test_steps_that_leave_the_grid_and_what_is_no_series():
    cloud = np.random.default_rng(0).random((500, 3))
    with pytest.warns(UserWarning, match="first time step"):
        rho.density([cloud, cloud + 0.5], average_over_time=True, estimator="cic", dimensions=8)
    for given, cause in [(cloud, "series"), ([], "no time step")]:
        with pytest.raises(rho.InputError, match=cause):
            rho.density(given, average_over_time=True)


def long_run(folder, cell):
    """Each step has another box or cell."""
    run, start = 10 * tumbling(70), len(dcd(10 * tumbling(70)[:0], cell))
    files = [
        dcd(atoms[None], np.multiply(cell, [1 + i / 500, 1, 1, 1, 1, 1]))
        for i, atoms in enumerate(run)
    ]
    (folder / "run.dcd").write_bytes(dcd(run, cell)[:start] + b"".join(x[start:] for x in files))
    (folder / "run.gro").write_text(gro(tumbling(1)))
    return {"file_name": folder / "run.dcd", "topology": folder / "run.gro"}


@pytest.mark.parametrize(
    "cell", [[30, 90, 30, 90, 90, 30], [30, 80, 30, 90, 70, 30]], ids=["box", "skewed"]
)
@pytest.mark.parametrize(
    ("choice", "options"),
    [
        ({}, {"estimator": "cic"}),
        ({"selection": "name OW", "align_on": "name CA"}, {"estimator": "kde"}),
        ({"selection": "water"}, {"estimator": "sph", "mass": np.arange(120.0), "projection": "z"}),
        ({}, {"estimator": "ngp", "periodic": True, "periodic_box": [0, 25] * 3}),
    ],
)
def test_threads_that_take_whole_steps_give_the_same_mean(cell, choice, options, tmp_path):
    warnings.filterwarnings("ignore", ".*keep their shape")  # The run was wrapped into a cube.
    run, told = rho.open(**long_run(tmp_path, cell), **choice), []
    options = {"average_over_time": True, "dimensions": 8, **options}
    expected = rho.density(list(run), **options)
    for threads in (1, 2):
        found = rho.density(run, number_of_threads=threads, progress=told.append, **options)
        assert found.values == pytest.approx(expected.values, rel=1e-9, abs=1e-12)
        assert found.input_mass == pytest.approx(expected.input_mass) and told[-1] == 1


def test_a_file_that_shrinks_under_a_thread_is_an_error(tmp_path):
    run = rho.open(**long_run(tmp_path, [30, 90, 30, 90, 90, 30]))
    (tmp_path / "run.dcd").write_bytes((tmp_path / "run.dcd").read_bytes()[:90_000])
    with pytest.raises(rho.Error, match=r"run\.dcd"):
        rho.density(run, average_over_time=True, estimator="cic", dimensions=8)
