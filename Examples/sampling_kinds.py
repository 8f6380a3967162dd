"""Poisson-disk samples of a surface, with a radius that varies and with preset points, and a
density that is turned back into particles. Give a mesh file to sample that, and not a knot."""

import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
import numpy as np
from common import arrays_of, new_view, parse_options, write_table
from matplotlib.figure import Figure
from matplotlib.image import imread
from paraview import simple

options = parse_options(__doc__)
COUNT, BLUE, ORANGE = 1500 if options.small else 5000, [0.35, 0.6, 1], [1, 0.55, 0.1]


def picture(points: Any, faces: Any = None, presets: Any = None) -> np.ndarray:
    view = new_view(500, 500)
    if faces:
        simple.Show(faces, view, DiffuseColor=[0.25] * 3).ColorArrayName = [None, ""]
    for source, color, size in [(points, BLUE, 4), (presets, ORANGE, 6)]:
        if source:
            shown = simple.Show(source, view, PointSize=size, DiffuseColor=color)
            shown.ColorArrayName, shown.RenderPointsAsSpheres = [None, ""], 1
    simple.Render(view)
    view.ResetCamera(True)
    path = options.out / "sampling-kinds.png"
    simple.SaveScreenshot(str(path), view)
    return imread(path)


def knot() -> Any:
    turns = np.linspace(0, 2 * np.pi, 200)
    reach = 2 + np.cos(3 * turns)
    path = np.c_[reach * np.cos(2 * turns), reach * np.sin(2 * turns), np.sin(3 * turns)]
    line = simple.PolyLineSource(Points=path.ravel())
    return simple.Tube(Input=line, Radius=0.55, NumberofSides=40, Capping=0)


def particles_from(density: Any) -> Any:
    """Equal particles are as far apart as the density to the power of -1 over the dimension."""
    mean = arrays_of(density)["Density"].mean()
    radii = simple.Calculator(Input=density, Function=f"max(Density, {mean / 100})^(-1/2)")
    return simple.PoissonDiskFill(
        Input=density,
        Sizing=radii,
        RadiusArray="Result",
        SizeBy="Count",
        NumberOfPoints=COUNT,
        ExactCount=1,
    )


faces = simple.OpenDataFile(options.files[0]) if options.files else knot()
even = simple.PoissonDiskSurface(Input=faces, SizeBy="Count", NumberOfPoints=COUNT)
low, high = faces.GetDataInformation().GetBounds()[:2]
graded = simple.PoissonDiskSurface(
    Input=simple.Calculator(Input=faces, Function=f"8^((coordsX - ({low})) / {high - low})"),
    RadiusArray="Result",
    SizeBy="Count",
    NumberOfPoints=COUNT,
)
ring = simple.Disk(
    InnerRadius=0.2, OuterRadius=0.5, RadialResolution=1, CircumferentialResolution=60
)
seeded = simple.PoissonDiskFill(Input=ring, PresetPoints=ring, Radius=0.02)

halo = simple.NFWHalo(NumberOfParticles=20 * COUNT, Dimensions=[2] * 3)
grid = {"Projection": "Z", "Dimensions": [64, 64, 64], "UseInputBounds": 0, "Bounds": [-1, 1] * 3}
density = simple.ParticleDensity(Input=halo, MassArray="Mass", Estimator="SPH", **grid)
particles = particles_from(density)

given, again = (
    arrays_of(source)["Density"][0]
    for source in (density, simple.ParticleDensity(Input=particles, Estimator="CIC", **grid))
)
distances = np.hypot(*np.meshgrid(*[np.linspace(-1, 1, 64)] * 2))
rows = [
    [radius, *(float(field[distances < radius].sum() / field.sum()) for field in (given, again))]
    for radius in (0.2, 0.4, 0.8)
]
write_table(
    options.out / "sampling-kinds.md", ["within", "share of the mass", "of the points"], rows
)

pictures = {
    "On a surface": picture(even, faces),
    "With a radius array": picture(graded, faces),
    "Around preset points": picture(
        seeded, presets=simple.ConvertToPointCloud(Input=ring, CellGenerationMode="Vertex cells")
    ),
    f"A density as exactly {COUNT:,} points": picture(particles),
}
figure = Figure((8, 8.4), layout="constrained")
for axes, (title, pixels) in zip(figure.subplots(2, 2).flat, pictures.items(), strict=True):
    axes.imshow(pixels)
    axes.set(title=title, xticks=[], yticks=[])
figure.savefig(options.out / "sampling-kinds.png", dpi=110)
