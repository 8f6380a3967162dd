"""PowerSpectrum and CompareDensities against NumPy."""

import numpy as np
import pytest
from paraview import simple
from samples import PERIODIC
from support import assert_refused, density, image, outputs, produce, run

RANDOM = np.random.default_rng(6)


def shell_means(power, waves, lengths, count):
    """`waves` lists the whole numbers of waves along each axis."""
    k = np.linalg.norm(
        np.meshgrid(*[n / length for n, length in zip(waves, lengths, strict=True)], indexing="ij"),
        axis=0,
    )
    shells = np.floor(k * max(lengths) + 0.5 + 1e-9)
    rows = [(2 * np.pi * k[shells == i], power[shells == i]) for i in range(1, count + 1)]
    return {
        "k": [k.mean() for k, _ in rows],
        "Power": [power.mean() for _, power in rows],
        "Modes": [len(k) for k, _ in rows],
        "Anisotropy": [
            10 * np.log10(max(power.var() / power.mean() ** 2, 1e-15)) for _, power in rows
        ],
    }


def assert_matches(found, expected):
    for column in ["k", "Power", "Modes"]:
        assert found[column] == pytest.approx(expected[column], rel=1e-4)
    varied = np.array(expected["Anisotropy"]) > -40
    assert found["Anisotropy"][varied] == pytest.approx(
        np.array(expected["Anisotropy"])[varied], abs=0.01
    )


@pytest.mark.parametrize("boundary", ["Isolated", "Periodic"])
@pytest.mark.parametrize("shape", [(20, 18, 23), (30, 41, 1), (1, 16, 16), (1, 50, 1)])
def test_images_match_numpy(shape, boundary):
    samples, spacing = 1e30 * RANDOM.random((2, *shape)), np.array([0.1, 0.13, 0.07])
    found = run("PowerSpectrum", *(image(sample, spacing) for sample in samples), Boundary=boundary)
    spacing = spacing[np.array(shape) > 1]
    sizes = np.array(samples[0].squeeze().shape) * (2 if boundary == "Isolated" else 1)
    power = np.mean([abs(np.fft.fftn(sample.squeeze(), sizes)) ** 2 for sample in samples], 0)
    waves, count = (
        [np.fft.fftfreq(size, 1 / size) for size in sizes],
        int(max(sizes * spacing) / spacing.max() / 2 + 1e-9),
    )
    assert_matches(
        found, shell_means(power * spacing.prod() / samples[0].size, waves, sizes * spacing, count)
    )


@pytest.mark.parametrize("lengths", [[2, 1.3], [1, 1.5, 0.8]])
def test_points_match_the_direct_sum(lengths):
    points = RANDOM.random((300, len(lengths))) * lengths
    bounds = np.c_[[0, 0, 0], [*lengths, 1][:3]].ravel()
    found = run(
        "PowerSpectrum",
        np.c_[points, np.zeros((300, 3 - len(lengths)))],
        UseInputBounds=0,
        Bounds=list(bounds),
        NumberOfShells=9,
    )
    waves = [np.arange(-10, 11)] * len(lengths)
    k = np.stack(np.meshgrid(*waves, indexing="ij"), -1) / lengths
    assert_matches(
        found,
        shell_means(abs(np.exp(2j * np.pi * k @ points.T).sum(-1)) ** 2 / 300, waves, lengths, 9),
    )


def test_a_sine_wave_has_one_shell():
    x, y, _ = np.indices((32, 32, 32))
    found = run(
        "PowerSpectrum",
        image(5 + 3 * np.sin(2 * np.pi * (3 * x + 4 * y) / 32), [0.5] * 3),
        Boundary="Periodic",
    )
    totals = found["Power"] * found["Modes"] / 16**3
    assert totals[4] == pytest.approx(3**2 / 2, rel=1e-5)
    assert np.delete(totals, 4).max() < 1e-10
    assert found["k"][4] == pytest.approx(2 * np.pi * 5 / 16, rel=0.03)


def test_shot_noise():
    points = RANDOM.random((50000, 3))
    counts = density(points, Estimator="NGP", Dimensions=[48] * 3, **PERIODIC).data
    for found, level in [
        (run("PowerSpectrum", counts, Boundary="Periodic", DensityContrast=1), 1 / 50000),
        (run("PowerSpectrum", points, NumberOfShells=24), 1),
    ]:
        assert np.average(found["Power"], weights=found["Modes"]) == pytest.approx(level, rel=0.02)
        assert abs(found["Anisotropy"][8:]).max() < 0.8


def compare(estimate, truth):
    return outputs(simple.CompareDensities(Input=produce(estimate), Reference=produce(truth)))[0]


def test_a_comparison():
    estimate, truth = RANDOM.random((2, 7, 8, 9))
    estimate = (estimate * (estimate > 0.1)).astype("f4")
    found = compare(image(estimate), image(truth))
    assert found["Difference"] == pytest.approx(estimate - truth)
    assert found["Ratio"] == pytest.approx(
        truth / np.where(estimate > 0, estimate, np.nan), nan_ok=True
    )
    assert found["PSNR"] == pytest.approx(
        10 * np.log10(truth.max() ** 2 / ((estimate - truth) ** 2).mean())
    )
    assert found["RelativeL1"] == pytest.approx(abs(estimate - truth).sum() / truth.sum())


def test_refusals():
    ones = np.ones((4, 4, 4))
    assert_refused(compare(image(ones), image(ones[1:])), "4 x 4 x 4", "3 x 4 x 4")
    assert_refused(compare(image(ones), image(ones, [1, 2, 1])), "axis 2")
    assert_refused(run("PowerSpectrum", image(ones * np.nan)), "not finite")
    assert_refused(run("PowerSpectrum", image(ones), ones[0, :, :3]), "all images")
    assert_refused(run("PowerSpectrum", ones[0, :, :3]), "single point")
    assert_refused(run("PowerSpectrum", RANDOM.random((9, 3)), NumberOfShells=60000), "GB")
