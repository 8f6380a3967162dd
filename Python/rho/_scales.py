"""The colour scales of librho, which the ParaView plugin has too."""

from typing import Any

import numpy as np

from ._arrays import REALS, Array, Views, reals
from ._library import c


def scale_of_density(values: Array, are_pixels: bool = True) -> Any:
    """A rho_scale, or None if no value is positive."""
    flat = np.ascontiguousarray(reals("values", values)).ravel()
    extent = 0, flat.size - 1, 0, 0, 0, 0
    field = c.rho_field((flat.size, 1, 1), extent, type=REALS.index(flat.dtype))
    field.values = flat.ctypes.data
    survey, picture = c.rho_field_survey(), c.rho_picture()
    c.rho_survey_field(field, survey)
    kind = c.RHO_PICTURE_OF_IMAGE if are_pixels else c.RHO_PICTURE_OF_CELLS
    if not c.rho_plan_picture(survey, flat.size, kind, picture):
        return None
    return c.rho_scale(c.RHO_LOGARITHMIC_SCALE, picture.bottom, picture.top)


def scale_of_average(values: Array, density: Array, is_signed: bool) -> Any:
    """A rho_scale, or None if there is no value."""
    views, survey, scale = Views(), c.rho_average_survey(), c.rho_scale()
    own, masses = (views.of(reals("values", one).ravel()) for one in (values, density))
    c.rho_survey_average(own, masses, values.size, survey)
    return scale if c.rho_plan_scale(survey, is_signed, scale) else None
