"""./rho demo: the TESS density of a particle file, or of a model halo, as a volume and a picture."""

import argparse
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
from paraview import simple
from particle_files import (
    InputError,
    add_file_options,
    describe_settings,
    mass_array_of,
    open_particles,
    why_empty,
)

DECADES = 4.5


def save_picture(image: Any, path: str) -> None:
    view = simple.CreateView(
        "RenderView",
        ViewSize=[1000, 800],
        OrientationAxesVisibility=0,
        UseColorPaletteForBackground=0,
        Background=[0, 0, 0],
    )
    shown = simple.Show(image, view, Representation="Slice")
    simple.ColorBy(shown, ("POINTS", "Density"))
    peak = image.PointData["Density"].GetRange()[1]
    colours = simple.GetColorTransferFunction("Density")
    colours.ApplyPreset("Inferno (matplotlib)", True)
    colours.RescaleTransferFunction(peak / 10**DECADES, peak)
    colours.MapControlPointsToLogSpace()
    colours.UseLogScale, colours.AutomaticRescaleRangeMode = 1, "Never"
    shown.SetScalarBarVisibility(view, True)
    simple.GetScalarBar(colours, view).Title = "Column density"
    simple.Render(view)
    left, right, bottom, top, *_ = image.GetDataInformation().GetBounds()
    view.CameraParallelProjection, view.CameraParallelScale = 1, max(top - bottom, right - left) / 2
    simple.SaveScreenshot(path, view)
    simple.Disconnect()  # closes the window while its display is still open


def show(particles: Any, time: float | None, stem: str) -> None:
    if time is not None:
        simple.GetAnimationScene().AnimationTime = simple.GetTimeKeeper().Time = time
    settings = {"Input": particles, "Estimator": "TESS", "MassArray": mass_array_of(particles)}
    volume = simple.ParticleDensity(**settings)
    volume.UpdatePipeline(time)
    if "Density" not in volume.PointData.keys():  # noqa: SIM118
        raise InputError("The particles gave no density.")
    fields = volume.GetClientSideObject().GetOutputDataObject(0).GetFieldData()
    print(describe_settings(particles, time, fields))
    simple.SaveData(f"{stem}.vti", volume, DataMode="Binary")
    masses = (volume.FieldData[name].GetRange()[0] for name in ("GridMass", "InputMass"))
    print("The grid holds a mass of {:.12g}, of the particles' {:.12g}.".format(*masses))
    image = simple.ParticleDensity(Dimensions=[800] * 3, Projection="Z", **settings)
    image.UpdatePipeline(time)
    save_picture(image, f"{stem}.png")
    print(f"Wrote {stem}.vti and {stem}.png")


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("./rho demo", description="Draws the density of particles.")
    parser.add_argument("input", type=Path, nargs="?", help="default: a model halo")
    add_file_options(parser)
    options = parser.parse_args(arguments)
    if not options.input:
        halo = simple.NFWHalo(NumberOfParticles=1_000_000, Dimensions=[2] * 3)
        halo.UpdatePipeline()
        show(halo, None, "halo-density")
        return 0
    try:
        reader, time = open_particles(options.input, options)
        if reader.GetDataInformation().GetNumberOfPoints() == 0:
            raise why_empty(options.input)
        show(reader, time, f"{options.input.stem}-density")
    except (InputError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[2:]))
