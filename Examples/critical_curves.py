"""A halo as a gravitational lens: its critical curves by TESS, and by SPH with chosen neighbours.

Takes a file of particles, or else a model halo.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
import numpy as np
from common import arrays_of, new_view, parse_options
from paraview import simple
from rho_paraview import show

options = parse_options(__doc__)
side = 256 if options.small else 512
if options.files:
    halo = simple.OpenDataFile(options.files[0])
else:
    halo = simple.NFWHalo(
        NumberOfParticles=20_000 if options.small else 200_000, Dimensions=[2] * 3
    )
masses = {"MassArray": "Mass"} if "Mass" in halo.PointData.keys() else {}  # noqa: SIM118
found = arrays_of(simple.FindCenter(Input=halo, **masses))
center, radius = found["Center"][0].tolist(), float(found["Radius"][0])

# A lens feels only the mass on its image, so that reaches well beyond the curves.
view_of_halo = {"Projection": "Z", "ProjectionCenter": center, "Dimensions": [side] * 3}
view_of_halo |= {
    "UseInputBounds": 0,
    "Bounds": [-2 * radius, 2 * radius] * 2 + [-1e3 * radius, 1e3 * radius],
}
images = {
    "TESS": simple.ParticleDensity(Input=halo, **masses, **view_of_halo),
    "SPH": simple.ParticleDensity(
        Input=halo, Estimator="SPH", NeighborSelection="Cross Validation", **masses, **view_of_halo
    ),
}
# For a real lens, rho.critical_density() gives this from the two redshifts.
critical = float(np.quantile(arrays_of(images["SPH"])["Density"], 0.995))
layout = simple.CreateLayout()
for place, (name, image) in enumerate(images.items(), layout.SplitHorizontal(0, 0.5)):
    lens, view = simple.LensingMaps(Input=image, CriticalDensity=critical), new_view()
    layout.AssignView(place, view)
    show(lens, view).LookupTable.RescaleTransferFunction(0.05, 4)
    show(simple.OutputPort(lens, 1), view)
    simple.Show(simple.Text(Text=name), view)
    view.CameraFocalPoint = [*center[:2], view.CameraFocalPoint[2]]
    view.CameraParallelScale = 0.6 * radius
    curves = simple.OutputPort(lens, 1).GetDataInformation().GetNumberOfCells() // 2
    print(
        f"{name}: {curves} critical curves, Einstein radius {arrays_of(lens)['EinsteinRadius'][0]:.4g}"
    )
print(f"Cross-validation chose {arrays_of(images['SPH'])['Neighbors'][0]} neighbours.")
layout.SetSize(*(800, 400) if options.small else (1400, 700))
simple.SaveScreenshot(str(options.out / "critical-curves.png"), layout)
