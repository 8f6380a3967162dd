"""An orbit around a halo: an image from every side, all with the same frame and the same colours."""

import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
import numpy as np
from common import arrays_of, new_view, parse_options
from paraview import simple
from rho_paraview import show

options = parse_options(__doc__)
particles, side, frames = (20_000, 160, 4) if options.small else (2_000_000, 800, 36)
halo = simple.NFWHalo(NumberOfParticles=particles, Dimensions=[2] * 3)

# Fitted to the input, the frame would change its size from one side to the next.
image = simple.ParticleDensity(
    Input=halo,
    MassArray="Mass",
    Projection="Custom",
    ProjectionNormal=[1, 0, 0],
    ProjectionUp=[0, 0, 1],
    UseInputBounds=0,
    Bounds=[-1.5, 1.5, -1.5, 1.5, -2.7, 2.7],
    Dimensions=[side] * 3,
)
view = new_view(side, side)
view.CameraParallelProjection = 1
for frame in range(frames):
    angle = 2 * np.pi * frame / frames
    normal = [np.cos(angle), np.sin(angle), 0]
    image.ProjectionNormal = normal
    start = time.perf_counter()
    image.UpdatePipeline()
    print(f"frame {frame}: {time.perf_counter() - start:.2f} s")
    if frame == 0:
        colours = show(image, view).LookupTable
        peak = arrays_of(image)["Density"].max()
        colours.RescaleTransferFunction(1e-3 * peak, peak)
        colours.AutomaticRescaleRangeMode = "Never"
    # The image stands across its normal, so the camera goes round with it.
    view.CameraFocalPoint, view.CameraViewUp = [0, 0, 0], [0, 0, 1]
    view.CameraPosition, view.CameraParallelScale = [10 * x for x in normal], 1.5
    simple.SaveScreenshot(str(options.out / f"orbit-{frame:03}.png"), view)
