"""A projected density as a gravitational lens."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arrays import Array, Views, adopt
from ._calls import InputError, Progress, called, check, chosen
from ._fields import Field, FieldArray, adopt_field, adopt_values, fields_of, view_field
from ._from_vtk import field_if_image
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

    def _arrays(self) -> dict[str, Field]:
        names = "Potential", "Deflection", "Shear", "Magnification"
        return {"Convergence": self} | fields_of(self, {x: getattr(self, x.lower()) for x in names})

    def plot(self, array: str | None = None, *, ax: Any = None, **style: Any) -> Any:
        """Like Field.plot(), with the critical curves and their caustics."""
        ax = super().plot(array, ax=ax, **style)
        shift = np.subtract(self.extent, self.extent_from())[::2]
        lines = {"linewidth": 1, "scalex": False, "scaley": False}
        for i, curve in enumerate(self.critical_curves):
            hidden = "_" * (i > 0)
            ax.plot(*(curve.points - shift).T, "w", label=f"{hidden}Critical curves", **lines)
            ax.plot(*(curve.caustic - shift).T, "#1ad9ff", label=f"{hidden}Caustics", **lines)
        if self.critical_curves:
            ax.legend(facecolor="0.2", labelcolor="w", loc="upper right")
        return ax


class _ColumnDensity(float):
    units = "Msun / kpc^2"


def _check_units(image: Field, critical: float) -> None:
    if image.units.endswith("^3"):
        raise InputError(
            f"Lensing needs a projected image, but the input is in {image.units}. Set the density's projection."
        )
    if isinstance(critical, _ColumnDensity) and image.units not in ("", critical.units):
        raise InputError(
            f'The critical density is in {critical.units}, but the image is in {image.units}. Read the file with units="physical".'
        )


def lensing_maps(
    image: Field,
    *,
    critical_density: float,
    boundary: Boundary = "isolated",
    number_of_threads: int = 0,
    progress: Progress = False,
) -> LensingMaps:
    """Solves the thin lens of a column density. `critical_density` is in the image's unit."""
    image = field_if_image(image)
    if not isinstance(image, Field):
        raise InputError(
            "image must be a Field. Give an array its spacing with rho.Field(values, spacing=...)."
        )
    _check_units(image, critical_density)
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
        length = image.length_units
        main = Field(
            *adopt_field(grid), name="Convergence", length_units=length, center=image.center
        )
        main.header = image.header | {
            "critical_density": float(critical_density),
            "einstein_radius": found.einstein_radius,
        }
        area = length and (f"({length})^2" if " " in length else f"{length}^2")
        units = {"potential": area, "deflection": length}
        described: dict[str, Any] = {
            key: FieldArray.beside(main, values, key.title(), units.get(key, ""))
            for key, values in maps.items()
        }
        return LensingMaps(
            **vars(main), **described, critical_curves=curves, einstein_radius=found.einstein_radius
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
    return _ColumnDensity(found[0])
