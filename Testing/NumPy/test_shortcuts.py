"""The faster ways that Rho chooses by itself give the values of the plain ones."""

import numpy as np
import pytest
from binding import rho
from project import relative_l1
from samples import clumpy
from scipy.integrate import quad

pytestmark = pytest.mark.filterwarnings("ignore:The grid")
PERIODIC = {"periodic_box": [0, 1] * 3}
RANDOM = np.random.default_rng(5)
# Enough for a zoom to leave some out: an even box, a clump, a void, and a few at one position.
EVEN = RANDOM.random((150_000, 3))
CROWD = np.r_[
    EVEN[np.linalg.norm(EVEN - [0.3, 0.3, 0.55], axis=1) > 0.17],
    RANDOM.normal(0.7, 0.01, (5000, 3)),
    [[0.12, 0.12, 0.5]] * 40,
    [[0.0] * 3, [1.0] * 3],
]
MASSES, HEAT = 1 + RANDOM.random(len(CROWD)), RANDOM.normal(size=len(CROWD))
LENGTHS = np.where(np.arange(len(CROWD)) % 5000 == 0, 0.2, 0.01)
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
        {"outer_cells": "Discard"},
        {"projection": "Z", "outer_cells": "Clip To Box"},
        {"projection": "X"},
        PERIODIC,
        {"estimator": "SPH"},
        {
            "estimator": "SPH",
            "smoothing_length_array": LENGTHS,
            "smoothing_length_factor": 2,
            **PERIODIC,
        },
        {"estimator": "ACIC", **PERIODIC},
    ],
    ids=lambda options: str({x: v for x, v in options.items() if v is not LENGTHS}),
)
def test_a_zoom_is_a_crop(options):
    data, options = CROWD, {**options, "mass": MASSES, "averaged_arrays": {"Heat": HEAT}}
    whole = rho.density(data, bounds=[0, 1] * 3, dimensions=[SIDE] * 3, **options)
    for name, corner in CORNERS.items():
        parts = [
            slice(0, SIDE) if size == 1 else slice(low, low + 13)
            for low, size in zip(corner, whole.values.shape, strict=True)
        ]
        bounds = [end / (SIDE - 1) for part in parts for end in (part.start, part.stop - 1)]
        zoom = rho.density(
            data, bounds=bounds, dimensions=[part.stop - part.start for part in parts], **options
        )
        assert "zoom" in zoom.route and "zoom" not in whole.route, name
        assert relative_l1(zoom.values, whole.values[tuple(parts)]) < 1e-9, name
        assert relative_l1(zoom.averages["Heat"], whole.averages["Heat"][tuple(parts)]) < 1e-9, name


@pytest.mark.parametrize(
    "options", [{}, PERIODIC, {"estimator": "SPH"}, {"estimator": "ACIC"}], ids=str
)
def test_a_zoom_beside_a_dense_core_is_a_crop(options):
    """Most particles are near the window, so it takes several rounds to tell which matter."""
    random = np.random.default_rng(3)
    offsets = random.normal(size=(300_000, 3)) * random.random((300_000, 1)) * [0.1, 0.08, 0.05]
    positions = np.r_[np.clip(0.5 + offsets, 0, 1), [[0.0] * 3, [1.0] * 3]]
    whole = rho.density(positions, bounds=[0, 1] * 3, dimensions=[257] * 3, **options).values
    for low in [(114, 118, 120), (126, 126, 96)]:
        bounds = [end / 256 for start in low for end in (start, start + 6)]
        zoom = rho.density(positions, bounds=bounds, dimensions=[7] * 3, **options)
        assert "zoom" in zoom.route
        assert (
            relative_l1(zoom.values, whole[tuple(slice(start, start + 7) for start in low)]) < 1e-9
        )


@pytest.mark.parametrize("estimator", ["tess", "sph", "acic"])
def test_a_zoom_through_the_faces_is_that_in_the_middle(estimator):
    """The core takes several rounds, whose finer grids reach through the faces too."""
    random = np.random.default_rng(3)
    core = random.normal(size=(300_000, 3)) * 0.03
    points = np.round(np.r_[core, random.random((200_000, 3))] * 2**20) / 2**20
    zooms = [
        rho.density(
            (points + centre) % 1,
            estimator=estimator,
            bounds=np.c_[centre - 2**-8, centre + 2**-8],
            dimensions=9,
            **PERIODIC,
        ).values
        for centre in np.array([[0.5, 0.5, 0.5], [0, 1, 0.5], [0, 0, 0]])
    ]
    assert max(relative_l1(zoom, zooms[0]) for zoom in zooms) < 1e-9


def test_an_oblique_zoom_across_the_faces_is_a_crop():
    view = {
        "projection": "Custom",
        "projection_normal": [1, 2, 2],
        "projection_center": [1, 0, 0.5],
        "estimator": "SPH",
        **PERIODIC,
    }
    whole = rho.density(
        CROWD, bounds=[-0.6, 0.6, -0.6, 0.6, -0.4, 0.4], dimensions=[121, 121, 2], **view
    )
    zoom = rho.density(
        CROWD, bounds=[-0.04, 0.04, -0.04, 0.04, -0.4, 0.4], dimensions=[9, 9, 2], **view
    )
    assert "zoom" in zoom.route
    assert relative_l1(zoom.values, whole.values[56:65, 56:65]) < 1e-9


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"outer_cells": "Clip To Box", "projection": "Y"},
        PERIODIC,
        {**PERIODIC, "bounds": [0.5, 2] * 3, "projection": "Z", "depth_sampling": "grid points"},
    ],
    ids=str,
)
def test_nearest_particles_give_the_cells(options):
    """Qhull always builds cells, and on so coarse a grid Clipping builds none."""
    options = {"mass": MASSES[-9000:], "averaged_arrays": {"Heat": HEAT[-9000:]}, **options}
    found, expected = (
        rho.density(CROWD[-9000:], dimensions=25, tessellator=name, **options)
        for name in ["clipping", "qhull"]
    )
    assert (found.route, expected.route) == ("by nearest", "windows")
    assert relative_l1(found.values, expected.values) < 1e-9
    assert relative_l1(found.averages["Heat"], expected.averages["Heat"]) < 1e-9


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
    box = {"periodic_box": [-50, 50] * 3}
    image = rho.density(
        np.zeros((1, 3)),
        estimator="SPH",
        kernel=kernel,
        smoothing_length_array=[1.0],
        bounds=bounds,
        dimensions=[*sides, 1],
        **box,
    )
    found = image.values[..., 0]
    # The polynomial kernels have a line integral without it, until they fill a coarser level.
    assert ("pyramid" in image.route) == (pixels > (28 if kernel == "Gaussian" else 32))
    mass = quad(lambda q: 4 * np.pi * q * q * KERNELS[kernel](q), 0, 1)[0]
    expected = (
        line_integrals(kernel, np.hypot(*np.meshgrid(*axes, indexing="ij")), low, high) / mass
    )
    assert found.min() >= 0
    assert relative_l1(found, expected) < 1e-3


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("options", [{}, PERIODIC], ids=["open", "periodic"])
def test_wide_balls_keep_the_mass_and_sum_the_volume(kernel, options):
    data = clumpy(12)
    grid = {
        "estimator": "SPH",
        "kernel": kernel,
        "smoothing_length_array": np.linspace(0.2, 0.49, 12),
        "dimensions": [201, 180, 170],
        **options,
    }
    found, volume = (
        rho.density(data, projection="Z", averaged_arrays={"Heat": np.full(12, 7.0)}, **grid),
        rho.density(data, **grid),
    )
    assert (found.route, volume.route) == ("windows, pyramid", "windows")
    assert found.values.sum() * np.prod(found.spacing[:2]) == pytest.approx(12, rel=1e-12)
    assert relative_l1(found.values[..., 0], volume.values.sum(2) * volume.spacing[2]) < 1e-3
    assert found.averages["Heat"][found.values > 0] == pytest.approx(7)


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
    found = rho.power_spectrum(
        positions,
        tolerance=tolerance,
        number_of_shells=shells,
        bounds=bounds,
    )
    assert found.power == pytest.approx(
        [power[numbers == n + 1].mean() for n in range(shells)], rel=tolerance
    )
    assert list(found.modes) == [np.sum(numbers == n + 1) for n in range(shells)]


@pytest.mark.parametrize("shape", [(13, 31, 22), (127, 1, 53), (1, 1, 509), (16, 15, 14)], ids=str)
def test_sides_with_large_prime_factors(shape):
    values = np.random.default_rng(2).normal(size=shape)
    spacing = [1 / side for side in shape]
    found = rho.power_spectrum(rho.Field(values, spacing=spacing), boundary="Periodic")
    numbers = np.floor(
        np.linalg.norm(
            np.meshgrid(*(np.fft.fftfreq(side, 1 / side) for side in shape), indexing="ij"), axis=0
        )
        + 0.5
    )
    power = np.abs(np.fft.fftn(values) / values.size) ** 2
    assert found.power == pytest.approx(
        [
            power[numbers == n + 1].mean()
            for n in range(min(side for side in shape if side > 1) // 2)
        ],
        rel=2e-5,
    )
