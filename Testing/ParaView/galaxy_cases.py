"""A galaxy's maps, its centre and a halo's lens, for any number of ranks."""

import os
from functools import partial

from galaxies import CENTER, SPIN
from paraview import simple

FACE_ON = {"Projection": "Custom", "ProjectionNormal": SPIN.tolist(), "Dimensions": [24] * 3}
FACE_ON |= {"ProjectionCenter": CENTER.tolist(), "UseInputBounds": 0, "Bounds": [-20, 20] * 3}


def gas(**more):
    path = os.environ["RHO_GALAXY"]
    return simple.SnapshotReader(FileName=path, Units="Physical", ParticleTypes=["gas"], **more)


def maps(limit, *_):
    image = simple.ParticleDensity(
        Input=gas(),
        Estimator="SPH",
        AveragedArrays=["Density", "Velocity"],
        AverageWeightArray="Volume",
        TurnVectors=1,
        MemoryLimit=limit,
        **FACE_ON,
    )
    simple.SaveData(f"{os.environ['RHO_GALAXY']}-{limit}.fits", image)
    return image


def halo(*_):
    return simple.ParticleDensity(
        Input=simple.NFWHalo(NumberOfParticles=3000, Dimensions=[2] * 3),
        MassArray="Mass",
        Estimator="SPH",
        NeighborSelection="Cross Validation",
        Projection="Y",
        Dimensions=[40] * 3,
    )


CASES = {
    "maps": partial(maps, 0),
    "streamed maps": partial(maps, 10**9),
    "centre": lambda *_: simple.FindCenter(Input=gas(), ComputeSpinAxis=1),
    "neighbours": halo,
    "lens": lambda *_: simple.LensingMaps(Input=halo(), CriticalDensity=0.3),
}
