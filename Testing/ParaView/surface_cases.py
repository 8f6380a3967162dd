"""Surface jobs for any number of ranks."""

from functools import cache, partial

import numpy as np
from meshes import circle, polylines, soup
from on_ranks import piece
from paraview import simple
from scipy.spatial import ConvexHull
from support import blocks


@cache
def blobs():
    random = np.random.default_rng(8)
    directions = random.normal(size=(80, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    ball = directions[ConvexHull(directions).simplices]
    return [ball * random.normal(1, 0.12, 3) + random.normal(0, 0.05, 3) for _ in range(7)]


def ensemble(split, rank, ranks):
    if split == "whole":
        return piece(
            blocks(
                *[
                    soup(blob) if member % ranks == rank else None
                    for member, blob in enumerate(blobs())
                ]
            )
        )
    if split == "cut":
        return piece(blocks(*[soup(blob[rank::ranks]) for blob in blobs()]))
    if split == "on rank 0":
        return piece(blocks(*map(soup, blobs() if rank == 0 else [])))
    runs = np.array_split(np.repeat(10 * np.arange(7), len(blobs()[0])), ranks)[rank]
    return piece(soup(np.array_split(np.concatenate(blobs()), ranks)[rank], Run=runs))


def job(proxy, split, settings, rank, ranks):
    members = {"MembersFrom": "Array", "MemberArray": "Run"} if split == "array" else {}
    return getattr(simple, proxy)(
        Input=ensemble(split, rank, ranks), **{"Dimensions": [44, 40, 42], **members, **settings}
    )


def tangle(*_):
    return simple.SurfaceDensity(
        Input=simple.SyntheticEnsemble(NumberOfMembers=4, Resolution=14), Dimensions=[40] * 3
    )


def curves(proxy, height, settings, rank, ranks, count=7):
    """The last rank has none. A filter that wants ghosts asks first."""
    shifts = np.random.default_rng(5).normal(size=(count, 3)) * [0.2, 0.1, height]
    owners = max(ranks - 1, 1)
    members = [
        polylines(circle(1) + shift) if i % owners == rank else None
        for i, shift in enumerate(shifts)
    ]
    made = getattr(simple, proxy)(
        Input=piece(blocks(*members)), Dimensions=[44, 40, 42], **settings
    )
    simple.Gradient(Input=made, ScalarArray=["POINTS", "Density"]).UpdatePipeline()
    return made


CASES = {
    "density tangle": tangle,
    "density of flat curves": partial(curves, "SurfaceDensity", 0, {"BandwidthSelection": 3}),
    "density of curves": partial(curves, "SurfaceDensity", 0.1, {}),
    "density of many curves": partial(curves, "SurfaceDensity", 0, {}, count=130),
    "clusters of flat curves": partial(curves, "EnsembleClusters", 0, {"SelectedNode": 10}),
}
for split in ["whole", "cut", "on rank 0", "array"]:
    CASES[f"density {split}"] = partial(job, "SurfaceDensity", split, {})
    CASES[f"clusters {split}"] = partial(
        job, "EnsembleClusters", split, {"SelectedNode": 10, "NumberOfLeaves": 3}
    )
for index, settings in enumerate(
    [
        {"Tolerance": 0, "MemberWeights": "Equal"},
        {"Method": "Intersection Count"},
        {"Method": "Intersection KDE"},
        {"Dimensions": [3, 2, 2]},
        {"BandwidthSelection": "LSCV Per Axis", "Periodic": [0, 1, 0], "PeriodicBox": [0, 3] * 3},
    ]
):
    CASES[f"density {index}"] = partial(job, "SurfaceDensity", "cut", settings)
