"""Sampling jobs for any number of ranks."""

from functools import partial

import numpy as np
from meshes import soup
from on_ranks import piece
from paraview import simple
from samples import TURN
from sampling import box_triangles
from support import add_arrays, cloud

SHELL = np.r_[box_triangles([0] * 3, [1] * 3), box_triangles([0.2] * 3, [0.7] * 3)] @ TURN


def box(settings, *_):
    return simple.PoissonDiskSource(**settings)


def region(triangles, rank, ranks):
    return simple.PoissonDiskFill(
        Input=piece(soup(triangles[rank::ranks])), SizeBy="Count", NumberOfPoints=1500
    )


CASES = {"solid": partial(region, SHELL), "flat": partial(region, SHELL[:2])}
for dimension, radius in [(2, 0.01), (2, 0.4), (2, 3), (3, 0.06), (4, 0.22), (5, 0.6)]:
    for periodic in (0, 1):
        CASES[f"{dimension} {radius} {periodic}"] = partial(
            box, {"Dimension": dimension, "Radius": radius, "Periodic": periodic, "Seed": 3}
        )

FACES = np.random.default_rng(2).random((23, 3, 3))
PRESETS = np.random.default_rng(3).random((40, 3))
EXACT = {"SizeBy": "Count", "NumberOfPoints": 1500, "ExactCount": 1}


def faces(triangles, settings, rank, ranks):
    own = np.array_split(triangles, ranks)[rank]
    data = soup(own)
    add_arrays(data.GetPointData(), {"r": 0.01 + own[..., 0].ravel() ** 2})
    presets = piece(cloud(PRESETS[rank::ranks]))
    return simple.PoissonDiskSurface(Input=piece(data), PresetPoints=presets, **settings)


def volume(*_):
    return simple.PoissonDiskSurface(Input=simple.Wavelet(), Radius=1)


def sized(rank, ranks):
    radii = simple.Calculator(Input=simple.Wavelet(), Function="RTData / 100")
    return simple.PoissonDiskFill(
        Input=piece(soup(5 * SHELL[rank::ranks])),
        PresetPoints=piece(cloud(PRESETS[rank::ranks])),
        Sizing=radii,
        **EXACT,
    )


CASES["exact"] = partial(box, EXACT)
CASES["sized"] = sized
CASES["faces"] = partial(faces, FACES, {"Radius": 0.03})
CASES["faces, varying"] = partial(faces, FACES, {"RadiusArray": "r"})
CASES["faces, exact"] = partial(faces, FACES, {"RadiusArray": "r", **EXACT})
CASES["faces, on one rank"] = partial(faces, FACES[:1], {"RadiusArray": "r"})
CASES["faces of a volume"] = volume
