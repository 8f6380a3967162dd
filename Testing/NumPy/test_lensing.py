"""Lensing maps against closed forms, direct sums and Astropy."""

import pickle

import numpy as np
import pytest
from binding import rho
from scipy.optimize import brentq

pytestmark = pytest.mark.filterwarnings("error")


def gaussian(r):
    """The convergence, and its mean within r."""
    return 3 * np.exp(-(r**2) / 2), 6 * -np.expm1(-(r**2) / 2) / r**2


def isothermal(r, edge=4):
    """Of Einstein radius 1, with no mass beyond its edge."""
    return (r < edge) / (2 * r), np.minimum(r, edge) / r**2


def image_of(lens, shape=(200, 240), spacing=(0.05, 0.04)):
    """Each pixel has the mass that the closed form's deflection carries out through its sides."""
    x, y = ((np.arange(n) - (n - 1) / 2) * h for n, h in zip(shape, spacing, strict=True))
    x, y = np.meshgrid(x, y, indexing="ij")
    flux = 0
    for node, weight in zip(*np.polynomial.legendre.leggauss(8), strict=True):
        for sign in (-1, 1):
            u, v = x + sign * spacing[0] / 2, y + node * spacing[1] / 2
            flux += sign * weight * u * lens(np.hypot(u, v) + 1e-12)[1] / spacing[0]
            u, v = x + node * spacing[0] / 2, y + sign * spacing[1] / 2
            flux += sign * weight * v * lens(np.hypot(u, v) + 1e-12)[1] / spacing[1]
    return rho.Field(7 * flux / 4, (x[0, 0], y[0, 0]), spacing), x + 1j * y


def complex_of(pairs):
    return pairs[:, :, 0] @ [1, 1j]


@pytest.mark.parametrize("spacing", [(0.05, 0.04), (-0.05, 0.04)])
@pytest.mark.parametrize("lens", [gaussian, isothermal])
def test_closed_forms(lens, spacing):
    image, z = image_of(lens, spacing=spacing)
    found, r = rho.lensing_maps(image, critical_density=7), abs(z)
    convergence, mean = lens(r)
    is_resolved = (r > 0.5) & (abs(r - 4) > 0.3)
    assert abs(complex_of(found.deflection) / (mean * z) - 1)[is_resolved].max() < 0.01
    shear = (convergence - mean) * (z / r) ** 2
    assert abs(complex_of(found.shear) / shear - 1)[is_resolved].max() < 0.01
    inverse = (1 - convergence) ** 2 - abs(shear) ** 2
    assert abs(1 / found.magnification[..., 0] - inverse)[is_resolved].max() < 0.01
    assert found.einstein_radius == pytest.approx(
        brentq(lambda r: lens(r)[1] - 1, 0.1, 4), rel=2e-3
    )


def test_the_curves_and_caustics_of_a_gaussian():
    found = pickle.loads(pickle.dumps(rho.lensing_maps(image_of(gaussian)[0], critical_density=7)))
    ring, radial = found.critical_curves
    radius = brentq(lambda r: 1 - 2 * gaussian(r)[0] + gaussian(r)[1], 0.1, 4)
    assert (ring.is_tangential, radial.is_tangential) == (True, False)
    assert (ring.points[0] == ring.points[-1]).all() and abs(ring.caustic).max() < 0.005
    assert np.hypot(*radial.points.T) == pytest.approx(radius, rel=2e-3)
    assert np.hypot(*radial.caustic.T) == pytest.approx(
        radius * (gaussian(radius)[1] - 1), rel=2e-3
    )


@pytest.mark.parametrize("unit", [1e-20, 1, 1e22])
def test_the_potential_is_the_sum_over_the_pixels(unit):
    values = np.zeros((31, 1, 40), "f4")
    values[3, 0, 5], values[20, 0, 30] = 0.3, 0.1
    found = rho.lensing_maps(rho.Field(values, (0, 0, 0), [unit] * 3), critical_density=1)
    x, _, z = np.indices(values.shape)
    first, second = np.hypot(x - 3, z - 5), np.hypot(x - 20, z - 30)
    is_far = np.minimum(first, second) > 4
    expected = (0.3 * np.log(unit * first[is_far]) + 0.1 * np.log(unit * second[is_far])) / np.pi
    assert found.potential[is_far] / unit**2 == pytest.approx(expected, abs=2e-5)
    assert not found.critical_curves and np.isnan(found.einstein_radius)


def test_a_periodic_wave():
    k = 2 * np.pi * np.array([3 / 22, -2 / 13])
    phase = np.tensordot(k, np.indices((44, 13)) * np.array([0.5, 1])[:, None, None], 1)
    image = rho.Field(5 + 0.2 * np.cos(phase), (0, 0), (0.5, 1))
    found = rho.lensing_maps(image, critical_density=1, boundary="periodic")
    wave, direction = 0.2 * np.cos(phase), k @ [1, 1j]
    assert found.convergence[..., 0] == pytest.approx(wave)
    assert found.potential[..., 0] == pytest.approx(-2 * wave / (k @ k), abs=1e-6)
    assert complex_of(found.deflection) == pytest.approx(
        0.4 * np.sin(phase) * direction / (k @ k), abs=1e-6
    )
    assert complex_of(found.shear) == pytest.approx(wave * direction**2 / (k @ k), abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_each_change_of_sign_is_on_one_curve(seed):
    image = rho.Field(np.random.default_rng(seed).exponential(size=(23, 17)))
    with pytest.warns(rho.RhoWarning, match="leaves the image"):
        found = rho.lensing_maps(image, critical_density=1)
    assert np.isnan(found.einstein_radius)
    for sign in (-1, 1):
        is_negative = (1 - found.convergence + sign * np.linalg.norm(found.shear, axis=-1)) < 0
        changes = sum(np.diff(is_negative, axis=axis).sum() for axis in (0, 1))
        curves = [one for one in found.critical_curves if one.is_tangential == (sign < 0)]
        assert sum(len(one.points) - (one.einstein_radius >= 0) for one in curves) == changes > 50
        assert all(abs(np.diff(one.points, axis=0)).max() <= 1 for one in curves)


def test_the_einstein_radius_of_a_sampled_halo():
    """Hernquist's, seen askew and away from the origin."""
    random = np.random.default_rng(0)
    root = np.sqrt(random.uniform(0, 0.9, 100_000))
    directions = random.normal(size=(len(root), 3))
    positions = (root / (1 - root) / np.linalg.norm(directions, axis=1))[:, None] * directions
    radii = np.geomspace(1e-4, 1 / (0.9**-0.5 - 1), 10**5)
    masses = np.diff((radii / (1 + radii)) ** 2) / 0.9 * len(root)
    within = masses @ (1 - np.sqrt(np.maximum(1 - (0.6 / radii[1:]) ** 2, 0)))
    image = rho.density(
        positions + 40,
        estimator="sph",
        projection_normal=(1, 2, 3),
        projection_center=[40] * 3,
        bounds=[-2, 2, -2, 2, -20, 20],
        edges="open",
    )
    found = rho.lensing_maps(image, critical_density=within / (np.pi * 0.6**2))
    assert found.einstein_radius == pytest.approx(0.6, rel=0.03)
    middle = np.reshape(found.extent, (2, 2)).mean(axis=1)
    assert np.percentile(found.critical_curves[0].points, [0, 100], axis=0).mean(
        axis=0
    ) == pytest.approx(middle, abs=0.03)


@pytest.mark.parametrize(
    ("values", "critical", "cause"),
    [
        (np.ones((4, 4, 4)), 1, "needs a projected image"),
        (np.ones((4, 1)), 1, "needs a projected image"),
        (np.full((4, 4), np.nan), 1, "not finite"),
        *((np.ones((4, 4)), bad, "must be positive") for bad in (0, -1, np.nan)),
    ],
)
def test_refusals(values, critical, cause):
    with pytest.raises(rho.InputError, match=cause):
        rho.lensing_maps(rho.Field(values), critical_density=critical)


@pytest.mark.parametrize(("lens", "source"), [(0.3, 2), (0.01, 0.02), (2, 1089)])
def test_the_critical_density_is_astropys(lens, source):
    cosmology, constants = (pytest.importorskip(f"astropy.{x}") for x in ("cosmology", "constants"))
    universe = cosmology.FlatLambdaCDM(70, 0.3)
    ratio = universe.angular_diameter_distance(source) / universe.angular_diameter_distance(lens)
    ratio /= (universe.comoving_distance(source) - universe.comoving_distance(lens)) / (1 + source)
    expected = (constants.c**2 / (4 * np.pi * constants.G) * ratio).to_value("Msun / kpc2")
    found = rho.critical_density(lens, source, hubble_parameter=0.7, omega_matter=0.3)
    assert found == pytest.approx(expected, rel=1e-7)
    with pytest.raises(rho.InputError, match="the source's the greater"):
        rho.critical_density(source, lens)
