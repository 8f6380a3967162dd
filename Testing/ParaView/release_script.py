"""A script in the words of release 1.0, which uses every proxy. Run with that release's plugin, it
stores a digest of each output array:

    PV_PLUGIN_PATH=... pvpython release_script.py Data/results-1.0.json
"""

import json
import sys
from pathlib import Path

import numpy as np
from paraview import simple
from support import outputs

GRID = {"Dimensions": [12, 10, 11]}
PERIODIC = {"Periodic": [1, 0, 1], "PeriodicBox": [-1.5, 1.5] * 3}
ZOOM = {**GRID, "UseInputBounds": 0, "Bounds": [-0.2, 0.2, -0.2, 0.2, -1.5, 1.5], "Projection": "Z"}
SLAB = {**GRID, "UseInputBounds": 0, "Bounds": [-1.5, 1.5, -1.5, 1.5, 0, 0.4], "Projection": "Z"}
DENSITIES = {
    "defaults": {},
    **{name: {**GRID, "Estimator": name} for name in ["SPH", "ACIC", "CIC", "NGP", "TSC", "PCS"]},
    "periodic": {**GRID, **PERIODIC, "Tessellator": "Qhull", "AveragedArrays": ["Mass"]},
    "discarded": {**GRID, "OuterCells": "Discard", "OutputPrecision": "Float"},
    "projected": {**GRID, "Estimator": "SPH", "Kernel": "Wendland C2", "Projection": "Y"},
    "oblique": {**GRID, "Projection": "Custom", "ProjectionNormal": [1, 2, 3]},
    "one plane": {"Dimensions": [12, 1, 11], "Estimator": "ACIC", "Weighting": "Linear"},
    "corrected zoom": ZOOM,
    "corrected slab": {**SLAB, "Estimator": "CIC"},
    "corrected periodic depth": {**ZOOM, **PERIODIC, "Estimator": "SPH", "Neighbors": 12},
}


def proxies():
    """The names that start with "corrected" need the setting that the changelog gives."""
    halo = simple.NFWHalo(NumberOfParticles=2000, **GRID)
    tangle = simple.SyntheticEnsemble(NumberOfMembers=5, Resolution=12, **GRID)
    spheres = simple.SyntheticEnsemble(Shape="Spheres", NumberOfMembers=4, Resolution=8, **GRID)
    volume = simple.ParticleDensity(
        Input=halo, MassArray="Mass", UseInputBounds=0, Bounds=[-1.5, 1.5] * 3, **GRID
    )
    square = simple.PoissonDiskSource(Radius=0.05, Periodic=1, Seed=3)
    manual = {**GRID, "BandwidthSelection": "Manual", "Bandwidth": 0.4}
    return {
        "halo": halo,
        "corrected halo": simple.NFWHalo(
            Model="NFW", Projection="Z", Bounds=SLAB["Bounds"], **GRID
        ),
        "tangle": tangle,
        "spheres": spheres,
        "square": square,
        "four dimensions": simple.PoissonDiskSource(Dimension=4, SizeBy="Count", NumberOfPoints=60),
        "ball": simple.PoissonDiskFill(Input=simple.Sphere(), Radius=0.1),
        **{
            name: simple.ParticleDensity(Input=halo, ParticleMass=2, **settings)
            for name, settings in DENSITIES.items()
        },
        "cells": simple.VoronoiCells(Input=halo, MassArray="Mass", OutputType="Particles"),
        "searched": simple.SurfaceDensity(Input=spheres, Dimensions=[32] * 3),
        "counted": simple.SurfaceDensity(Input=spheres, Method="Intersection KDE", **manual),
        "clusters": simple.EnsembleClusters(Input=tangle, SelectedNode=6, **manual),
        "comparison": simple.CompareDensities(Input=volume, Reference=simple.OutputPort(halo, 1)),
        "image's spectrum": simple.PowerSpectrum(Input=volume, DensityContrast=1),
        "points' spectrum": simple.PowerSpectrum(Input=square, NumberOfShells=8),
        "halo's spectrum": simple.PowerSpectrum(Input=halo, NumberOfShells=4),
    }


def digest(values):
    """Text as it is; of numbers, their count and four sums that depend on their order."""
    values = np.ravel(values)
    if values.dtype.kind == "U":
        return values.tolist()
    values = np.nan_to_num(values.astype(float), nan=-1, posinf=-2, neginf=-3)
    weights = 2 + np.sin(np.outer([0.01, 0.3, 1, 2.4], np.arange(values.size)))
    return [values.size, *(float(f"{total:.9g}") for total in weights @ values)]


def digests(proxy):
    found = {}
    for port, output in enumerate(outputs(proxy)):
        arrays = {name: values for name, values in output.items() if name != "DeviceUsed"}
        if output.data.IsA("vtkImageData") and arrays:
            arrays["geometry"] = [*output.data.GetOrigin(), *output.data.GetSpacing()]
            arrays["frame"] = output.frame
        elif output.data.IsA("vtkPointSet"):
            arrays["points"] = output.points
        if proxy.GetXMLName().startswith("PoissonDisk"):  # whose order is no promise
            arrays = {name: np.sort(np.ravel(values)) for name, values in arrays.items()}
        found |= {f"{port} {name}": digest(values) for name, values in arrays.items()}
    return found


if __name__ == "__main__":
    rows = [f"{json.dumps(name)}: {json.dumps(digests(one))}" for name, one in proxies().items()]
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(rows) + "\n}\n")
