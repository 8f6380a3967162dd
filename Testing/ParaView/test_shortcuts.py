"""The faster ways that Rho chooses by itself give the values of the plain ones."""

import numpy as np
import pytest
from samples import PERIODIC, clumpy
from scipy.integrate import quad
from support import cloud, density, image, relative_l1, run

RANDOM = np.random.default_rng(5)
# Enough for a zoom to leave some out: an even box, a clump, a void, and a few at one position.
EVEN = RANDOM.random((150_000, 3))
CROWD = np.r_[
    EVEN[np.linalg.norm(EVEN - [0.3, 0.3, 0.55], axis=1) > 0.17],
    RANDOM.normal(0.7, 0.01, (5000, 3)),
    [[0.12, 0.12, 0.5]] * 40,
    [[0.0] * 3, [1.0] * 3],
]
ARRAYS = {"Mass": 1 + RANDOM.random(len(CROWD)), "Heat": RANDOM.normal(size=len(CROWD))}
WEIGHED = {"MassArray": "Mass", "AveragedArrays": ["Heat"]}
SIDE = 129
CORNERS = {
    "by a void": (12, 20, 62),
    "in the void": (32, 32, 64),
    "in a corner": (0, 0, 116),
    "in a clump": (84, 84, 84),
}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"OuterCells": "Discard"},
        {"Projection": "Z", "OuterCells": "Clip To Box"},
        {"Projection": "X"},
        PERIODIC,
        {"Estimator": "SPH"},
        {
            "Estimator": "SPH",
            "SmoothingLengthArray": "Length",
            "SmoothingLengthFactor": 2,
            **PERIODIC,
        },
        {"Estimator": "ACIC", **PERIODIC},
    ],
    ids=str,
)
def test_a_zoom_is_a_crop(options):
    lengths = np.where(np.arange(len(CROWD)) % 5000 == 0, 0.2, 0.01)
    data, options = cloud(CROWD, Length=lengths, **ARRAYS), {**options, **WEIGHED}
    whole = density(data, Bounds=[0, 1] * 3, Dimensions=[SIDE] * 3, **options)
    for name, corner in CORNERS.items():
        parts = [
            slice(0, SIDE) if size == 1 else slice(low, low + 13)
            for low, size in zip(corner, whole["Density"].shape, strict=True)
        ]
        bounds = [end / (SIDE - 1) for part in parts for end in (part.start, part.stop - 1)]
        zoom = density(
            data, Bounds=bounds, Dimensions=[part.stop - part.start for part in parts], **options
        )
        for array in ["Density", "Heat"]:
            assert relative_l1(zoom[array], whole[array][tuple(parts)]) < 1e-9, name


@pytest.mark.parametrize(
    "options", [{}, PERIODIC, {"Estimator": "SPH"}, {"Estimator": "ACIC"}], ids=str
)
def test_a_zoom_beside_a_dense_core_is_a_crop(options):
    """Most particles are near the window, so it takes several rounds to tell which matter."""
    random = np.random.default_rng(3)
    offsets = random.normal(size=(300_000, 3)) * random.random((300_000, 1)) * [0.1, 0.08, 0.05]
    positions = np.r_[np.clip(0.5 + offsets, 0, 1), [[0.0] * 3, [1.0] * 3]]
    whole = density(positions, Bounds=[0, 1] * 3, Dimensions=[257] * 3, **options)["Density"]
    for low in [(114, 118, 120), (126, 126, 96)]:
        bounds = [end / 256 for start in low for end in (start, start + 6)]
        zoom = density(positions, Bounds=bounds, Dimensions=[7] * 3, **options)["Density"]
        assert relative_l1(zoom, whole[tuple(slice(start, start + 7) for start in low)]) < 1e-9


def test_an_oblique_zoom_across_the_faces_is_a_crop():
    view = {
        "Projection": "Custom",
        "ProjectionNormal": [1, 2, 2],
        "ProjectionCenter": [1, 0, 0.5],
        "Estimator": "SPH",
        **PERIODIC,
    }
    whole = density(
        CROWD, Bounds=[-0.6, 0.6, -0.6, 0.6, -0.4, 0.4], Dimensions=[121, 121, 2], **view
    )
    zoom = density(
        CROWD, Bounds=[-0.04, 0.04, -0.04, 0.04, -0.4, 0.4], Dimensions=[9, 9, 2], **view
    )
    assert relative_l1(zoom["Density"], whole["Density"][56:65, 56:65]) < 1e-9


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"OuterCells": "Clip To Box", "Projection": "Y"},
        PERIODIC,
        {**PERIODIC, "Bounds": [0.5, 2] * 3, "Projection": "Z"},
    ],
    ids=str,
)
def test_nearest_particles_give_the_cells(options):
    """Qhull always builds cells, and on so coarse a grid Clipping builds none."""
    data = cloud(CROWD[-9000:], **{name: values[-9000:] for name, values in ARRAYS.items()})
    found, expected = (
        density(data, Dimensions=[25] * 3, Tessellator=name, **WEIGHED, **options)
        for name in ["Clipping", "Qhull"]
    )
    assert all(relative_l1(found[name], expected[name]) < 1e-9 for name in ["Density", "Heat"])


KERNELS = {
    "Gaussian": lambda q: np.exp(-4.5 * q * q),
    "Cubic Spline": lambda q: (1 - q) ** 3 - 4 * max(0.5 - q, 0) ** 3,
    "Wendland C2": lambda q: (1 - q) ** 4 * (1 + 4 * q),
}


def line_integrals(kernel, distances, low, high):
    def through(distance):
        chord = np.sqrt(1 - distance**2)
        ends = np.clip([low, high], -chord, chord)
        return quad(lambda depth: KERNELS[kernel](np.hypot(distance, depth)), *ends)[0]

    steps = np.sin(np.linspace(0, np.pi / 2, 400))
    return np.interp(distances, steps, [through(step) for step in steps], right=0)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("pixels", [28.1, 32.1, 56.1, 64.2, 112.2, 128.5, 260])
@pytest.mark.parametrize(
    ("aspect", "low", "high"), [(1, -2, 2), (2.5, -2, 2), (1, -0.2, 0.45), (1, 0.1, 0.11)]
)
def test_one_wide_ball_is_its_line_integral(kernel, pixels, aspect, low, high):
    """Its radius is 1. A periodic box leaves its weights whole."""
    sides = np.ceil(2.6 * pixels * np.array([1, aspect])).astype(int)
    axes = [
        np.arange(side) / (pixels * scale) - 1.3123
        for side, scale in zip(sides, [1, aspect], strict=True)
    ]
    bounds = [*axes[0][[0, -1]], *axes[1][[0, -1]], low, high]
    box = {"Periodic": [1, 1, 1], "PeriodicBox": [-50, 50] * 3}
    found = density(
        cloud(np.zeros(3), R=[1.0]),
        Estimator="SPH",
        Kernel=kernel,
        SmoothingLengthArray="R",
        Bounds=bounds,
        Dimensions=[*sides, 1],
        **box,
    )["Density"][..., 0]
    mass = quad(lambda q: 4 * np.pi * q * q * KERNELS[kernel](q), 0, 1)[0]
    expected = (
        line_integrals(kernel, np.hypot(*np.meshgrid(*axes, indexing="ij")), low, high) / mass
    )
    assert found.min() >= 0
    assert relative_l1(found, expected) < 1e-3


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("options", [{}, PERIODIC], ids=["open", "periodic"])
def test_wide_balls_keep_the_mass_and_sum_the_volume(kernel, options):
    data = cloud(clumpy(12), R=np.linspace(0.2, 0.49, 12), Heat=np.full(12, 7.0))
    grid = {
        "Estimator": "SPH",
        "Kernel": kernel,
        "SmoothingLengthArray": "R",
        "Dimensions": [201, 180, 170],
        **options,
    }
    found, volume = (
        density(data, Projection="Z", AveragedArrays=["Heat"], **grid),
        density(data, **grid),
    )
    assert found.masses.sum() == pytest.approx(12, rel=1e-12)
    assert relative_l1(found.masses[..., 0], volume.masses.sum(2)) < 1e-3
    assert found["Heat"][found["Density"] > 0] == pytest.approx(7)


@pytest.mark.parametrize("tolerance", [1e-5, 1e-4, 1e-3, 0.01, 0.1])
@pytest.mark.parametrize("sides", [(1, 1, 1), (1, 0.37, 0), (0, 2, 0), (0.2, 1, 0.05)], ids=str)
def test_the_tolerance_bounds_each_shell(tolerance, sides):
    positions, shells = np.random.default_rng(1).random((60, 3)) * sides, 9
    waves = np.reshape(
        np.meshgrid(*[np.arange(-10, 11) / side if side else [0] for side in sides]), (3, -1)
    ).T
    numbers = np.floor(np.linalg.norm(waves, axis=1) * max(sides) + 0.5 + 1e-9)
    power = np.abs(np.exp(2j * np.pi * waves @ positions.T).sum(1)) ** 2 / 60
    bounds = [end for side in sides for end in (0, side)]
    found = run(
        "PowerSpectrum",
        positions,
        Tolerance=tolerance,
        NumberOfShells=shells,
        UseInputBounds=0,
        Bounds=bounds,
    )
    assert found["Power"] == pytest.approx(
        [power[numbers == n + 1].mean() for n in range(shells)], rel=tolerance
    )
    assert list(found["Modes"]) == [np.sum(numbers == n + 1) for n in range(shells)]


@pytest.mark.parametrize("shape", [(13, 31, 22), (127, 1, 53), (1, 1, 509), (16, 15, 14)], ids=str)
def test_sides_with_large_prime_factors(shape):
    values = np.random.default_rng(2).normal(size=shape)
    spacing = [1 / side for side in shape]
    found = run("PowerSpectrum", image(values, spacing), Boundary="Periodic")
    numbers = np.floor(
        np.linalg.norm(
            np.meshgrid(*(np.fft.fftfreq(side, 1 / side) for side in shape), indexing="ij"), axis=0
        )
        + 0.5
    )
    power = np.abs(np.fft.fftn(values) / values.size) ** 2
    assert found["Power"] == pytest.approx(
        [
            power[numbers == n + 1].mean()
            for n in range(min(side for side in shape if side > 1) // 2)
        ],
        rel=2e-5,
    )
