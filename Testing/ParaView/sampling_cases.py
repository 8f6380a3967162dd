"""Sampling jobs for any number of ranks."""

from functools import partial

import numpy as np
from meshes import mesh, soup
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


def lines(rank, ranks):
    own = np.array_split(FACES[:, :2], ranks)[rank].reshape(-1, 3)
    data = mesh(own, np.arange(len(own)).reshape(-1, 2), "Lines")
    return simple.PoissonDiskSurface(Input=piece(data), Radius=0.03, FeatureAngle=30)


def design(rank, ranks):
    presets = piece(cloud(PRESETS[rank::ranks] * [1, 50, 1]))
    box = {"Dimension": 3, "Bounds": [0, 1, 0, 50, 0, 1], "ScaleAxes": 1, "Periodic": 1}
    return simple.PoissonDiskSource(
        Constraints=[1, 0.02, 1, 1.7], PresetPoints=presets, **box, **EXACT
    )


def part_to_mesh(*_):
    radii = simple.Calculator(
        Input=simple.Wavelet(WholeExtent=[0, 8] * 3), Function="0.7 + abs(RTData) / 200"
    )
    grid = simple.MergeBlocks(Input=simple.GroupDatasets(Input=[radii]))
    return simple.PoissonDiskFill(
        Input=grid, RadiusArray="Result", SampleBoundary=1, FeatureAngle=30, ConflictRule="Smaller"
    )


def thinned(settings, rank, ranks):
    points = np.random.default_rng(4).random((6000, 3)) ** 2
    points[::50] = [np.nan, 0, 0]
    own = np.array_split(points, ranks)[rank]
    data = cloud(own, r=0.02 + 0.1 * np.nan_to_num(own[:, 1]))
    return simple.PoissonDiskThin(Input=piece(data), **settings)


SMALLER = {"RadiusArray": "r", "ConflictRule": "Smaller"}
CASES["faces, with features"] = partial(faces, SHELL, {"FeatureAngle": 30, "Radius": 0.05})
CASES["faces, smaller"] = partial(faces, FACES, {"FeatureAngle": 30, **SMALLER})
CASES["lines"] = lines
CASES["design"] = design
CASES["simplex"] = partial(box, {"Dimension": 5, "Radius": 0.3, "Constraints": [1] * 6})
CASES["part"] = part_to_mesh
CASES["thinned"] = partial(thinned, {"Radius": 0.05})
CASES["thinned, smaller"] = partial(thinned, SMALLER)
CASES["thinned, exact"] = partial(thinned, EXACT)
