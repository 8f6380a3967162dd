"""What the examples share. Run each with ./rho run, which loads the plugin."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def parse_options(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("files", nargs="*", help="inputs, for an example that takes any")
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for the results")
    parser.add_argument("--small", action="store_true", help="a rough run of a few seconds")
    parser.add_argument("--value", type=float, default=300, help="at which files are contoured")
    options = parser.parse_args([word for word in sys.argv[1:] if word != "--"])
    options.out.mkdir(parents=True, exist_ok=True)
    return options


def arrays_of(proxy: Any, port: int = 0) -> dict[str, np.ndarray]:
    """Copies of all arrays of an output in this process. An image's are indexed [z, y, x]."""
    proxy.UpdatePipeline()
    data, found = proxy.GetClientSideObject().GetOutputDataObject(port), {}
    for kind in (data.POINT, data.FIELD, data.ROW):
        arrays = data.GetAttributesAsFieldData(kind)
        for array in filter(
            None, map(arrays.GetArray, range(arrays.GetNumberOfArrays())) if arrays else []
        ):
            values = vtk_to_numpy(array).copy()
            is_grid = kind == data.POINT and data.IsA("vtkImageData")
            found[array.GetName()] = (
                values.reshape(data.GetDimensions()[::-1] + values.shape[1:]) if is_grid else values
            )
    return found


@contextmanager
def temporary_pipeline() -> Iterator[None]:
    before = set(simple.GetSources())
    yield
    for key, source in sorted(simple.GetSources().items(), key=lambda item: -int(item[0][1])):
        if key not in before:
            simple.Delete(source)


def write_table(path: Path, header: list[str], rows: list[list[Any]]) -> None:
    cells = [
        [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows
    ]
    text = "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *cells])
    path.write_text(text)
    print(text)


def new_view(width: int = 600, height: int = 600) -> Any:
    return simple.CreateView(
        "RenderView",
        ViewSize=[width, height],
        OrientationAxesVisibility=0,
        UseColorPaletteForBackground=0,
        Background=[0, 0, 0],
    )
