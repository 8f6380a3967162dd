"""The density of a LAMMPS trajectory, averaged over its time steps on a grid that stays put."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
from common import arrays_of, new_view, parse_options
from paraview import simple
from rho_paraview import show

options = parse_options(__doc__)
if not options.files:
    sys.exit("Give a dump, or a series of them.")
atoms = simple.SnapshotReader(FileName=options.files)

# Fitted to the input, the grid would follow each step's box, and the mean would mix places.
side = 32 if options.small else 128
first = simple.ParticleDensity(Input=atoms, Estimator="KDE", Dimensions=[side] * 3)
first.UpdatePipeline()
bounds = first.GetDataInformation().GetBounds()
spacing = max(high - low for low, high in zip(bounds[::2], bounds[1::2], strict=True)) / (side - 1)
density = simple.ParticleDensity(
    Input=atoms,
    Estimator="KDE",
    Bandwidth=1.5 * spacing,
    Dimensions=[side] * 3,
    UseInputBounds=0,
    Bounds=bounds,
)
statistics = simple.TemporalStatistics(Input=density, ComputeMinimum=0, ComputeMaximum=0)
mean = simple.Calculator(Input=statistics, ResultArrayName="Density", Function="Density_average")

simple.SaveData(str(options.out / "trajectory-average.vti"), mean, DataMode="Binary")
view = new_view()
show(mean, view)
simple.SaveScreenshot(str(options.out / "trajectory-average.png"), view)
print(f"The mean density reaches {arrays_of(mean)['Density'].max():.3g}")
