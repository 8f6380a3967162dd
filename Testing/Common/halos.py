"""NFW and CNFW, with their exact images, without ParaView."""

import ctypes

from binding import rho
from rho._arrays import adopt
from rho._calls import called, check
from rho._fields import adopt_field, make_grid
from rho._library import c


def halo_and_image(model, count, side, seed=0):
    """Gives the positions, the exact column density, and the keywords that estimate that."""
    halo, address = getattr(c, f"rho_halo_{model}")(), (ctypes.c_void_p * 1)()
    check(c.rho_halo_sample, halo, seed, 0, count, address)
    keywords = {"dimensions": side, "bounds": [-1.5, 1.5] * 3, "projection": "z", "mass": 1 / count}
    grid = make_grid(side, keywords["bounds"], None, "double")
    grid.projection = c.RHO_PROJECT_Z
    with called(c.rho_halo_density, halo, grid, free=c.rho_field_free) as (found, _):
        return adopt(address, 0, [count, 3]), rho.Field(*adopt_field(found)).values, keywords
