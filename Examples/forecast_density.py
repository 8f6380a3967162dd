"""From a series of files, one for each member, through Contour to a volume of the surfaces' density."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
from common import arrays_of, new_view, parse_options
from paraview import simple
from rho_paraview import show

options = parse_options(__doc__)
if not options.files:
    sys.exit("Give the members' files, and the value to contour them at with --value.")
series = simple.OpenDataFile(options.files)
series.UpdatePipeline()
contours = simple.Contour(
    Input=series, ContourBy=["POINTS", series.PointData[0].Name], Isosurfaces=[options.value]
)
density = simple.SurfaceDensity(
    Input=contours, MembersFrom="Time Steps", BandwidthSelection="Auto", ScaleAxes=1
)

view = new_view(1000, 600)
show(density, view)
simple.SaveScreenshot(str(options.out / "forecast-density.png"), view)
found = arrays_of(density)
sigmas = ", ".join(f"{variance**0.5:.3g}" for variance in found["BandwidthMatrix"][0][::4])
print(f"{found['NumberOfMembers'][0]} members, and sigmas of {sigmas}")
