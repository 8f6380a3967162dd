"""Sampling jobs for any number of ranks."""

from functools import partial

import numpy as np
from meshes import soup
from on_ranks import piece
from paraview import simple
from samples import TURN
from sampling import box_triangles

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
