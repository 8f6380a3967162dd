"""Regions, fractions and previews of the snapshot RHO_SNAPSHOT, for on_ranks.py."""

import os

from paraview import simple
from streaming_cases import LIMIT

JOBS = {
    "tess": {"MemoryLimit": LIMIT},
    "sph image": {"Estimator": "SPH", "Projection": "Z", "MemoryLimit": LIMIT},
    "zoom": {"UseInputBounds": 0, "Bounds": [2.2, 3.4] * 3},
    "averages": {"Estimator": "CIC", "AveragedArrays": ["Velocity", "Temperature"]},
    "counts": {"Estimator": "KDE", "UseInputMasses": 0},
}
SELECTION = {"UseRegion": 1, "Region": [-2, 3, 1, 7, 0, 8], "Fraction": 0.7}


def reader(**properties):
    return simple.SnapshotReader(FileName=os.environ["RHO_SNAPSHOT"], **properties)


def density(job, **read):
    return lambda *_: simple.ParticleDensity(Input=reader(**read), Dimensions=[12] * 3, **job)


CASES = {
    **{name: density(job, PreviewLimit=500) for name, job in JOBS.items()},
    "selection": density({}, **SELECTION),
    "streamed selection": density({}, PreviewLimit=500, **SELECTION),
    "spectrum": lambda *_: simple.PowerSpectrum(Input=reader(PreviewLimit=500), NumberOfShells=4),
    "too little": density({"MemoryLimit": 1e4}),
    "no array": density({"MassArray": "Entropy"}, PreviewLimit=500),
}
