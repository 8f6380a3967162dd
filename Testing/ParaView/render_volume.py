"""Renders a density as a volume, a slice and a contour, and writes it in pieces.

The arguments are a folder and, for a client, a server's port.
"""

import sys

from paraview import simple

folder = sys.argv[1]
if len(sys.argv) > 2:
    simple.Connect("localhost", int(sys.argv[2]))
halo = simple.NFWHalo(NumberOfParticles=20000, Dimensions=[2] * 3)
density = simple.ParticleDensity(Input=halo, Estimator="SPH", MassArray="Mass", Dimensions=[40] * 3)
density.UpdatePipeline()
simple.SaveData(f"{folder}/density.pvti", density, DataMode="Binary")
pictures = {
    "volume": density,
    "slice": simple.Slice(Input=density),
    "contour": simple.Contour(Input=density, Isosurfaces=[0.2], ComputeNormals=0),
}
view = simple.CreateView(
    "RenderView", ViewSize=[240, 240], OrientationAxesVisibility=0, RemoteRenderThreshold=0
)
for name, source in pictures.items():
    shown = simple.Show(source, view)
    simple.ColorBy(shown, ("POINTS", "Density"))
    shown.SetRepresentationType("Volume" if name == "volume" else "Surface")
    simple.GetColorTransferFunction("Density").RescaleTransferFunction(0, 1)
    simple.GetOpacityTransferFunction("Density").RescaleTransferFunction(0, 1)
    simple.Render(view)
    view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = [4, 2, 3], [0, 0, 0], [0, 0, 1]
    simple.SaveScreenshot(f"{folder}/{name}.png", view)
    simple.Hide(source, view)
