"""Density fields from particles and surfaces, and Poisson-disk samples, for NumPy.

Keywords are the ParaView plugin's properties in snake case, and choices are in lower case. Where a
keyword defaults to None, it follows from the others or from what a snapshot declares.
"""

from ._at_particles import Cells, LocalDensity, local_density, voronoi_cells
from ._calls import Error, InputError, RhoWarning
from ._centers import find_center, spin_axis
from ._ensembles import Clusters, SurfaceDensity, ensemble_clusters, surface_density
from ._fields import Field
from ._lensing import CriticalCurve, LensingMaps, critical_density, lensing_maps
from ._library import c as _c_api
from ._members import ensemble_members
from ._particles import Density, density, prepare
from ._prepared import Prepared
from ._probabilities import ContourBoxplot, contour_boxplot, ensemble_probability
from ._runs import Run, Step, read
from ._runs import open as open  # not in __all__, where it would hide the built-in one
from ._sampling import (
    Sample,
    poisson_disk,
    poisson_disk_fill,
    poisson_disk_surface,
    poisson_disk_thin,
)
from ._snapshots import Snapshot
from ._spectra import Spectrum, periodogram, power_spectrum

__version__: str = _c_api.VERSION
__all__ = [
    "Cells",
    "Clusters",
    "ContourBoxplot",
    "CriticalCurve",
    "Density",
    "Error",
    "Field",
    "InputError",
    "LensingMaps",
    "LocalDensity",
    "Prepared",
    "RhoWarning",
    "Run",
    "Sample",
    "Snapshot",
    "Spectrum",
    "Step",
    "SurfaceDensity",
    "contour_boxplot",
    "critical_density",
    "density",
    "ensemble_clusters",
    "ensemble_members",
    "ensemble_probability",
    "find_center",
    "lensing_maps",
    "local_density",
    "periodogram",
    "poisson_disk",
    "poisson_disk_fill",
    "poisson_disk_surface",
    "poisson_disk_thin",
    "power_spectrum",
    "prepare",
    "read",
    "spin_axis",
    "surface_density",
    "voronoi_cells",
]
