"""Runs each of Rho's three jobs with whichever plugin ParaView has found."""

import re
from pathlib import Path

from paraview import simple

grid = {"Dimensions": [24] * 3}
for job in [
    simple.ParticleDensity(Input=simple.NFWHalo(NumberOfParticles=1000, **grid), **grid),
    simple.SurfaceDensity(Input=simple.SyntheticEnsemble(NumberOfMembers=3), **grid),
    simple.PoissonDiskSource(),
]:
    job.UpdatePipeline()
    assert job.GetDataInformation().GetNumberOfPoints() > 100
print("librho is", re.search(r"/\S*librho\S*", Path("/proc/self/maps").read_text())[0])
