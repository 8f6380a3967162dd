"""rho demo: the TESS density of a particle file, or of a model halo, as a volume and a picture."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
from image_files import is_whole_xml
from paraview import simple
from particle_files import (
    COMMAND,
    InputError,
    add_file_options,
    describe_settings,
    open_particles,
    why_empty,
)
from vtkmodules.util.numpy_support import vtk_to_numpy

ZOOM = 6


def densest_place(image: Any) -> list[float]:
    data = image.GetClientSideObject().GetOutputDataObject(0)
    return list(data.GetPoint(int(vtk_to_numpy(data.GetPointData().GetArray("Density")).argmax())))


def zoom_into(image: Any, settings: dict[str, Any], bounds: Sequence[float]) -> Any:
    """Through the same depth, about the peak, and ZOOM times narrower than what the active view shows."""
    x, y, _ = densest_place(image)
    half = simple.GetActiveView().CameraParallelScale / ZOOM
    window = [x - half, x + half, y - half, y + half, *bounds[4:]]
    return simple.ParticleDensity(UseInputBounds=0, Bounds=window, **settings)


def draw(image: Any, layout: Any, place: int, title: str) -> None:
    from rho_paraview import show  # which exists once ParaView has loaded the plugin

    view = simple.CreateView("RenderView", ViewSize=[900, 700], OrientationAxesVisibility=0)
    layout.AssignView(place, view)
    simple.GetScalarBar(show(image, view).LookupTable, view).Title = title


def save_picture(settings: dict[str, Any], bounds: Sequence[float], path: str) -> None:
    settings = {**settings, "Dimensions": [800] * 3, "Projection": "Z"}
    layout = simple.CreateLayout("Demo")
    layout.SplitHorizontal(0, 0.5)
    image = simple.ParticleDensity(**settings)
    draw(image, layout, 1, "Column density")
    draw(zoom_into(image, settings, bounds), layout, 2, f"Column density, {ZOOM} times closer")
    simple.SaveScreenshot(path, layout)
    simple.Disconnect()  # closes the window while its display is still open


def estimate(particles: Any, time: float | None, stem: str) -> None:
    if time is not None:
        simple.GetAnimationScene().AnimationTime = simple.GetTimeKeeper().Time = time
    settings = {"Input": particles, "Estimator": "TESS", "FindMassArray": 1}
    print("Estimating the density by TESS", flush=True)
    volume = simple.ParticleDensity(**settings)
    volume.UpdatePipeline(time)
    if "Density" not in volume.PointData.keys():  # noqa: SIM118
        raise InputError("The particles gave no density.")
    fields = volume.GetClientSideObject().GetOutputDataObject(0).GetFieldData()
    print(describe_settings(particles, time, fields))
    simple.SaveData(f"{stem}.vti", volume, DataMode="Binary")
    if not is_whole_xml(Path(f"{stem}.vti")):
        raise OSError(f"{stem}.vti: It could not be written whole. Is the disk full?")
    masses = (volume.FieldData[name].GetRange()[0] for name in ("GridMass", "InputMass"))
    print("The grid holds a mass of {:.12g}, of the particles' {:.12g}.".format(*masses))
    bounds = volume.GetDataInformation().GetBounds()
    if fields.HasArray("Periodic") and fields.GetArray("Periodic").GetValue(2):
        bounds = (*bounds[:5], fields.GetArray("PeriodicBox").GetValue(5))
    print("Drawing two projections", flush=True)
    save_picture(settings, bounds, f"{stem}.png")
    print(f"Wrote {stem}.vti and {stem}.png")


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        f"{COMMAND} demo", description="Draws the density of particles."
    )
    parser.add_argument("input", type=Path, nargs="?", help="default: a model halo")
    add_file_options(parser)
    options = parser.parse_args(arguments)
    if not options.input:
        halo = simple.NFWHalo(NumberOfParticles=1_000_000, Dimensions=[2] * 3)
        halo.UpdatePipeline()
        estimate(halo, None, "halo-density")
        return 0
    try:
        reader, time = open_particles(options.input, options)
        if reader.GetDataInformation().GetNumberOfPoints() == 0:
            raise why_empty(options.input)
        estimate(reader, time, f"{options.input.stem}-density")
    except (InputError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[2:]))
