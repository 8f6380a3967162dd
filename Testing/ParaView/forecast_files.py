"""The GloSea4 forecast as a weather centre would hand it over."""

from functools import cache

import numpy as np
from scipy.io import netcdf_file
from support import read_points


@cache
def glosea_members():
    return [read_points(f"glosea4/member_{member:02}.vti") for member in range(13)]


def glosea_temperatures():
    """Over (time, member, lat, lon)."""
    return np.array([one["Temperature"] for one in glosea_members()]).transpose(3, 0, 2, 1)


def write_glosea(path):
    values, grid = glosea_temperatures(), glosea_members()[0].data
    axes = {
        "time": (30.0 * np.arange(6), "days since 2011-08-01"),
        "member": (np.arange(13.0), "1"),
        "lat": (grid.GetOrigin()[1] + grid.GetSpacing()[1] * np.arange(145), "degrees_north"),
        "lon": (grid.GetOrigin()[0] + grid.GetSpacing()[0] * np.arange(192), "degrees_east"),
    }
    with netcdf_file(path, "w") as file:
        for name, (coordinates, units) in axes.items():
            file.createDimension(name, len(coordinates))
            variable = file.createVariable(name, "d", [name])
            variable[:], variable.units = coordinates, units
        file.createVariable("Temperature", "f", list(axes))[:] = values
    return str(path)
