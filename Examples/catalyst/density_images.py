"""A Catalyst script that writes the column density at each step as a FITS image. Where there is a
display, it writes a picture too. ParaView must find Rho, for example through PV_PLUGIN_PATH."""

import os
from typing import Any

from paraview import catalyst, simple
from rho_paraview import show

options = catalyst.Options()
image = simple.ParticleDensity(
    Input=simple.TrivialProducer(registrationName="particles"),
    Projection="Z",
    Dimensions=[256] * 3,
    Periodic=[1, 1, 1],
    PeriodicBox=[0, 1] * 3,
)


def catalyst_execute(info: Any) -> None:
    name = f"density-{info.timestep:03}"
    image.UpdatePipeline(info.time)
    simple.SaveData(f"{name}.fits", image)
    if os.environ.get("DISPLAY"):
        view = simple.GetActiveViewOrCreate("RenderView")
        view.ViewSize, view.ViewTime = [800, 560], info.time
        show(image)
        simple.SaveScreenshot(f"{name}.png", ImageResolution=[800, 560])
