"""The Python plugin's proxies: the compiled plugin's names and properties, over the package."""

from .densities import LocalDensity, ParticleDensity, SurfaceDensity
from .proxies import exported
from .reader import SnapshotReader
from .samplers import PoissonDiskFill, PoissonDiskSource, PoissonDiskSurface, PoissonDiskThin

PROXIES = {
    algorithm.__name__: exported(algorithm)
    for algorithm in (
        SnapshotReader,
        ParticleDensity,
        LocalDensity,
        SurfaceDensity,
        PoissonDiskSource,
        PoissonDiskFill,
        PoissonDiskSurface,
        PoissonDiskThin,
    )
}
