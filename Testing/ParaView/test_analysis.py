"""PowerSpectrum and CompareDensities against NumPy."""

import itertools

import numpy as np
import pytest
from meshes import soup
from paraview import simple
from samples import PERIODIC, clumpy
from support import (
    add_arrays,
    assert_refused,
    blocks,
    cloud,
    density,
    image,
    outputs,
    partitions,
    produce,
    read_points,
    run,
)
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkRectilinearGrid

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
    power = np.mean(
        [abs(np.fft.fftn(sample.squeeze(), sizes, range(len(sizes)))) ** 2 for sample in samples], 0
    )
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


def test_weighted_points_match_the_direct_sum():
    lengths, waves = np.array([1, 1.5, 0.8]), [np.arange(-7, 8)] * 3
    k = np.stack(np.meshgrid(*waves, indexing="ij"), -1) / lengths
    samples = [
        (RANDOM.random((count, 3)) * lengths, 1e43 * RANDOM.uniform(-0.2, 1, count))
        for count in (200, 90)
    ]
    for normalization, subtracts in itertools.product(["White Noise", "Volume"], [0, 1]):
        found = run(
            "PowerSpectrum",
            *(cloud(x, W=m) for x, m in samples),
            MassArray="W",
            UseInputBounds=0,
            Bounds=[0, 1, 0, 1.5, 0, 0.8],
            NumberOfShells=6,
            Normalization=normalization,
            SubtractShotNoise=subtracts,
        )
        units = [
            lengths.prod() * (m @ m) / m.sum() ** 2 if normalization == "Volume" else 1
            for _, m in samples
        ]
        powers = [
            unit * (abs(np.exp(2j * np.pi * k @ x.T) @ m) ** 2 / (m @ m) - subtracts)
            for unit, (x, m) in zip(units, samples, strict=True)
        ]
        expected = shell_means(np.mean(powers, 0), waves, lengths, 6)["Power"]
        assert found["Power"] == pytest.approx(expected, abs=1e-4 * np.mean(units))


@pytest.mark.parametrize(("order", "estimator"), list(enumerate(["NGP", "CIC", "TSC", "PCS"], 1)))
def test_compensation_divides_out_the_estimators_window(order, estimator):
    made = density(clumpy(500), Estimator=estimator, Dimensions=[16, 12, 14], **PERIODIC)
    sizes = made["Density"].shape
    waves = [np.fft.fftfreq(size, 1 / size) for size in sizes]
    window = np.prod(
        np.meshgrid(*[np.sinc(np.fft.fftfreq(size)) for size in sizes], indexing="ij"), 0
    )
    power = abs(np.fft.fftn(made["Density"]) / np.prod(sizes) / window**order) ** 2
    bare = image(made["Density"], made.data.GetSpacing())
    for data, settings in [
        (made.data, {}),
        (blocks(made.data), {}),
        (bare, {"Assignment": estimator}),
    ]:
        found = run("PowerSpectrum", data, Boundary="Periodic", Compensate=1, **settings)
        assert_matches(found, shell_means(power, waves, [1] * 3, 6))
    assert_refused(run("PowerSpectrum", bare, Compensate=1), "Compensate", "Assignment")


def test_the_real_box_has_one_spectrum_as_a_grid_and_as_points():
    particles, box = read_points("abacus_z0.vtp").data, [-16, 16] * 3
    grid = density(
        particles, Estimator="PCS", Dimensions=[128] * 3, Periodic=[1, 1, 1], PeriodicBox=box
    )
    found = run("PowerSpectrum", grid.data, Boundary="Periodic", DensityContrast=1, Compensate=1)
    expected = run(
        "PowerSpectrum",
        particles,
        UseInputBounds=0,
        Bounds=box,
        NumberOfShells=32,
        Normalization="Volume",
    )
    assert found["Power"][:32] == pytest.approx(expected["Power"], rel=0.01)


def rectilinear(values, axes):
    data = vtkRectilinearGrid()
    data.SetExtent([end for size in values.shape for end in (3, size + 2)])
    for name, axis in zip("XYZ", axes, strict=True):
        getattr(data, f"Set{name}Coordinates")(numpy_to_vtk(np.float32(axis), deep=True))
    add_arrays(data.GetPointData(), {"Density": values.ravel("F")})
    return data


def test_images_in_other_forms_are_taken_as_images():
    values, spacing = RANDOM.random((10, 9, 8)), (0.1, 0.2, 0.3)
    plain, lower, upper = (
        image(part, spacing) for part in (values, values[..., :4], values[..., 3:])
    )
    upper.SetExtent(0, 9, 0, 8, 3, 7)
    even = rectilinear(
        values, [step * np.arange(size) for step, size in zip(spacing, values.shape, strict=True)]
    )
    expected = run("PowerSpectrum", plain)["Power"]
    for data in [blocks(None, blocks(plain)), partitions(upper, lower), even, blocks(even)]:
        found = run("PowerSpectrum", data)
        assert not found.text
        assert found["Power"] == pytest.approx(expected, rel=1e-5)
        assert compare(data, data)["Difference"].shape == values.shape
    for data in [blocks(plain), partitions(upper, lower)]:
        for pair, sign in [
            ((data, image(2 * values, spacing)), -1),
            ((image(2 * values, spacing), data), 1),
        ]:
            assert compare(*pair)["Difference"] == pytest.approx(sign * values)
    other = image(values**2, spacing)
    assert run("PowerSpectrum", blocks(plain, other))["Power"] == pytest.approx(
        run("PowerSpectrum", plain, other)["Power"]
    )
    assert_refused(compare(blocks(plain, other), plain), "not a single image")
    upper.SetExtent(0, 9, 0, 8, 5, 9)
    assert_refused(run("PowerSpectrum", partitions(upper, lower)), "do not join")


def test_the_field_of_another_mesh_is_said_not_to_be_measured():
    uneven = rectilinear(RANDOM.random((4, 4, 4)), [[0, 1, 2, 4]] * 3)
    for data in [uneven, soup(RANDOM.random((5, 3, 3)))]:
        assert (
            "its points are measured, not its field"
            in run("PowerSpectrum", data, NumberOfShells=2).text
        )


def test_the_array_can_be_chosen_and_a_setting_without_effect_is_named():
    values = RANDOM.random((8, 8, 8))
    both = image(values)
    add_arrays(both.GetPointData(), {"Heat": 3 * values.ravel("F")})
    assert run("PowerSpectrum", both, Array="Heat")["Power"] == pytest.approx(
        9 * run("PowerSpectrum", both)["Power"], rel=1e-5
    )
    assert_refused(run("PowerSpectrum", both, Array="Absent"), "Array", "Absent")
    assert "SubtractShotNoise has no effect" in run("PowerSpectrum", both, SubtractShotNoise=1).text
    assert "Compensate has no effect" in run("PowerSpectrum", clumpy(9), Compensate=1).text


@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_a_mean_of_zero_to_rounding_has_no_contrast(kind):
    noise = (100 * RANDOM.normal(size=(16, 16, 16))).astype(kind)
    assert_refused(
        run("PowerSpectrum", image(noise - noise.mean()), DensityContrast=1), "DensityContrast"
    )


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
