"""The power of each mode, beside the direct sum."""

import numpy as np
import pytest
from binding import rho
from cells import CELLS, in_cell, write_xyz


def direct(field, samples):
    steps = np.moveaxis(np.indices(field.values.shape), 0, -1)
    waves = field.origin + (steps * field.spacing) @ field.direction.T
    power = np.mean([abs(np.exp(1j * waves @ x.T).sum(-1)) ** 2 / len(x) for x in samples], 0)
    return np.where(np.linalg.norm(waves, axis=-1) < 1e-9, 0, power)


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize(
    ("sides", "shape"),
    [
        ((2, 2, 0), (23, 23, 1)),
        ((0, 2, 1), (1, 23, 11)),
        ((2, 1, 0.5), (23, 11, 5)),
        ((0, 2, 0), (1, 23, 1)),
    ],
)
def test_each_mode(sides, shape, count):
    samples = list(np.random.default_rng(0).random((count, 200, 3)) * sides)
    bounds = [end for side in sides for end in (0, side or 1)]
    found = rho.periodogram(samples, number_of_waves=11, bounds=bounds)
    assert found.values.shape == shape
    assert found.values == pytest.approx(direct(found, samples), abs=1e-3)


def test_the_modes_of_a_triclinic_cell(tmp_path):
    cell = CELLS["random"]
    positions, _ = in_cell(cell)
    found = rho.periodogram(
        rho.read(write_xyz(tmp_path / "x.xyz", [(positions, cell)])), number_of_waves=4
    )
    assert cell @ (found.direction * found.spacing) == pytest.approx(2 * np.pi * np.eye(3))
    assert found.values == pytest.approx(direct(found, [positions]), rel=1e-3, abs=1e-3)


def test_samples_and_flat_bounds():
    samples = [rho.poisson_disk(radius=0.1, periodic=True, seed=seed) for seed in range(2)]
    for given, points in [(samples, samples), (samples[0], samples[:1])]:
        found = rho.periodogram(given, bounds=[0, 1, 0, 1], number_of_waves=5)
        flat = [np.pad(one.points, [(0, 0), (0, 1)]) for one in points]
        assert found.values == pytest.approx(direct(found, flat), abs=1e-3)
    with pytest.warns(rho.RhoWarning, match="only the first 2"):
        rho.poisson_disk(bounds=[0, 1] * 4, dimension=2, radius=0.4)
