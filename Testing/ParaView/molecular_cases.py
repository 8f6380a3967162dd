"""A run in a skewed cell, and one that is aligned, for any number of ranks."""

import os
from functools import partial

from paraview import simple

ESTIMATORS = ["TESS", "SPH", "ACIC", "CIC", "KDE"]
WINDOW = {"UseInputBounds": 0, "Bounds": [-0.5, 0.6] * 3}


def reader(name, **more):
    return simple.SnapshotReader(FileName=os.path.join(os.environ["RHO_RUNS"], name), **more)


def mean(estimator, view, *_):
    return simple.ParticleDensity(
        Input=reader("skewed.xyz"),
        Estimator=estimator,
        Dimensions=[9] * 3,
        AverageOverTime=1,
        **view,
    )


def neighbors(*_):
    return simple.VoronoiCells(
        Input=reader("skewed.xyz"), OutputType="Particles", ComputeNeighbors=1
    )


def water(*_):
    topology = os.path.join(os.environ["RHO_RUNS"], "run.gro")
    atoms = reader("run.dcd", TopologyFileName=topology, Selection="name OW", AlignOn="protein")
    return simple.ParticleDensity(
        Input=atoms, Estimator="CIC", Dimensions=[9] * 3, AverageOverTime=1
    )


CASES = {
    **{name: partial(mean, name, {}) for name in ESTIMATORS},
    **{f"{name} in a window": partial(mean, name, WINDOW) for name in ESTIMATORS},
    "neighbours": neighbors,
    "local": lambda *_: simple.LocalDensity(Input=reader("skewed.xyz")),
    "spectrum": lambda *_: simple.PowerSpectrum(Input=reader("skewed.xyz"), NumberOfShells=4),
    "water": water,
}
