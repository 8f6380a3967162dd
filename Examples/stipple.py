"""Stipples a picture, or a ball on a tiled floor, with 30,000 dots under each ConflictRule."""

import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
import numpy as np
from common import parse_options, write_table
from matplotlib.figure import Figure
from matplotlib.image import imread
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData


def ball_on_tiles() -> np.ndarray:
    y, x = np.mgrid[-1:1:500j, -1:1:500j]
    depth = np.sqrt(np.maximum(0.36 - x**2 - y**2, 0))
    ball = 0.08 + 0.85 * np.maximum((0.5 * y - 0.5 * x + 0.7 * depth) / 0.6, 0) ** 2
    is_joint = (abs((x + y) % 0.5 - 0.25) < 0.012) | (abs((x - y) % 0.5 - 0.25) < 0.012)
    return np.where(depth > 0, ball, np.where(is_joint, 1, 0.35 + 0.25 * y))


def lightness_of(path: str) -> np.ndarray:
    pixels = np.atleast_3d(imread(path))[::-1]
    pixels = pixels / (255 if pixels.dtype == np.uint8 else 1)
    opacity = pixels[..., 3] if pixels.shape[2] == 4 else 1
    return 1 - opacity * (1 - pixels[..., :3].mean(axis=2))


options = parse_options(__doc__)
darkness = np.maximum(
    1 - (lightness_of(options.files[0]) if options.files else ball_on_tiles()), 0.01
)
height, width = darkness.shape
image = vtkImageData()
image.SetDimensions(width, height, 1)
image.GetPointData().SetScalars(numpy_to_vtk(darkness.ravel() ** -0.5, deep=True))
image.GetPointData().GetScalars().SetName("Radius")
radii = simple.TrivialProducer()
radii.GetClientSideObject().SetOutput(image)

count, table = 8000 if options.small else 30_000, []
figure = Figure((11, 5.8 * height / width), layout="constrained")
for rule, axes in zip(["Earlier", "Smaller"], figure.subplots(1, 2), strict=True):
    dots = simple.PoissonDiskFill(
        Input=radii, Sizing=radii, ConflictRule=rule, SizeBy="Count", NumberOfPoints=count
    )
    dots.UpdatePipeline()
    x, y, _ = vtk_to_numpy(
        dots.GetClientSideObject().GetOutputDataObject(0).GetPoints().GetData()
    ).T
    axes.scatter(x, y, 6e4 / count * height / width, "black", linewidths=0)
    axes.set(title=rule, aspect=1, xlim=(0, width), ylim=(0, height), xticks=[], yticks=[])
    tiles: dict[str, Any] = {"bins": 16, "range": [(0, height), (0, width)]}
    rows, columns = np.indices(darkness.shape).reshape(2, -1)
    wanted = np.histogram2d(rows, columns, weights=darkness.ravel() / darkness.sum(), **tiles)[0]
    table.append(
        [rule, len(x), float(100 * abs(np.histogram2d(y, x, **tiles)[0] / len(x) - wanted).sum())]
    )
figure.savefig(options.out / "stipple.png", dpi=110)
write_table(options.out / "stipple.md", ["rule", "dots", "error of the tone, %"], table)
