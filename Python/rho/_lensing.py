"""A projected density as a gravitational lens."""

from dataclasses import dataclass, field

import numpy as np

from ._arrays import Array, Views, adopt
from ._calls import InputError, Progress, called, check, chosen
from ._fields import Field, adopt_field, adopt_values, view_field
from ._library import c
from ._spectra import Boundary


@dataclass(eq=False)
class CriticalCurve:
    """Its points are rows of two coordinates along the image's axes, as `extent` measures them."""

    points: Array = field(repr=False)
    caustic: Array = field(repr=False)
    """Each point less its deflection."""
    is_tangential: bool
    einstein_radius: float
    """That of the circle with the same area, or NaN if the curve leaves the image."""


@dataclass(eq=False, kw_only=True)
class LensingMaps(Field):
    """The `values` are the convergence. The other maps are like them, with any components last."""

    potential: Array = field(repr=False)
    deflection: Array = field(repr=False)
    shear: Array = field(repr=False)
    magnification: Array = field(repr=False)
    critical_curves: list[CriticalCurve] = field(repr=False)
    """The tangential ones first, and each kind by falling size."""
    einstein_radius: float
    """That of the largest tangential curve, or NaN."""

    @property
    def convergence(self) -> Array:
        return self.values


def lensing_maps(
    image: Field,
    *,
    critical_density: float,
    boundary: Boundary = "isolated",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> LensingMaps:
    """Solves the thin lens of a column density. `critical_density` is in the image's unit."""
    if not isinstance(image, Field):
        raise InputError(
            "image must be a Field. Give an array its spacing with rho.Field(values, spacing=...)."
        )
    views = Views()
    arguments = (
        view_field("image", image, views),
        float(critical_density),
        chosen("boundary", boundary, Boundary),
        None,
    )
    with called(
        c.rho_lensing_maps,
        *arguments,
        free=c.rho_lensing_free,
        threads=number_of_threads,
        progress=progress,
    ) as (found, _):
        grid = found.convergence
        axes = np.reshape(grid.direction[:], (3, 3))[:, np.array(grid.dimensions) > 1]
        points, caustics = (
            adopt(found, key, [found.point_count, 3]) @ axes for key in ("points", "caustics")
        )
        curves = [
            CriticalCurve(
                points[one.first :][: one.count],
                caustics[one.first :][: one.count],
                one.is_tangential,
                one.einstein_radius,
            )
            for one in found.curves[: found.curve_count]
        ]
        maps = {key: adopt_values(grid, found, key) for key in ("potential", "magnification")}
        maps |= {key: adopt_values(grid, found, key, [2]) for key in ("deflection", "shear")}
        return LensingMaps(
            *adopt_field(grid),
            critical_curves=curves,
            einstein_radius=found.einstein_radius,
            **maps,
        )


def critical_density(
    lens_redshift: float,
    source_redshift: float,
    *,
    hubble_parameter: float = 0.6766,
    omega_matter: float = 0.3111,
) -> float:
    """The critical column density in Msun / kpc^2, with physical kpc. The universe is flat, and by
    default that of Planck 2018."""
    found = np.zeros(1)
    check(
        c.rho_critical_density,
        lens_redshift,
        source_redshift,
        hubble_parameter,
        omega_matter,
        found.ctypes.data,
    )
    return float(found[0])
