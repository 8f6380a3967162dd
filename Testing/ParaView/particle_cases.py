"""Particle jobs for any number of ranks. RHO_THOROUGH=1 crosses every setting with every split of all
the real particles."""

import os
from functools import cache, partial

import numpy as np
from on_ranks import piece
from paraview import simple
from project import DATA
from samples import (
    BOTH_TESSELLATORS,
    PERIODIC,
    VARIANTS,
    clumpy,
    cubic_lattice,
    name_of,
    on_a_sphere,
)
from support import cloud
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

SPLITS = ["on rank 0", "by index", "in space", "with ghosts", "with empty ranks"]
THOROUGH = os.environ.get("RHO_THOROUGH") == "1"


@cache
def positions_of(name):
    if name.endswith(".vtp"):
        reader = vtkXMLPolyDataReader()
        reader.SetFileName(str(DATA / name))
        reader.Update()
        return vtk_to_numpy(reader.GetOutput().GetPoints().GetData())[
            :: 1 if THOROUGH else 16
        ].copy()
    return {
        "clumps": clumpy(3000),
        "many": clumpy(40_000),
        "sphere": on_a_sphere(3000),
        "two": clumpy(2),
        "void": np.r_[0.1 * clumpy(2000), [[0.9, 0.8, 0.7], [0.2, 0.95, 0.5]]],
        "coincident": np.r_[clumpy(300), np.full((2000, 3), 0.31)],
        "lattice": (cubic_lattice(10) * 0.1).astype("f4"),
    }[name]


def share(name, split, rank, ranks):
    positions = positions_of(name)
    index = np.arange(len(positions))
    slab = np.argsort(np.argsort(positions[:, 1])) * ranks // len(positions)
    owner = {
        "on rank 0": 0 * index,
        "by index": index % ranks,
        "with empty ranks": ranks - 1 - 2 * (index % ((ranks + 1) // 2)),
    }.get(split, slab)
    held = (owner == rank) | (split == "with ghosts") & (abs(owner - rank) == 1) & (index % 3 == 0)
    if not held.any():
        return piece(cloud(positions[held]))
    arrays = {
        "Id": index,
        "Mass": 1 + np.sin(index) ** 2,
        "Velocity": np.cos(np.outer(index, [1, 2, 3])),
        "H": 0.1 * np.ptp(positions) * np.cos(index) ** 2,
        "Kind": np.where(index < 9, 5, index // 2 % 2),
        "vtkGhostType": (owner != rank).astype("u1"),
    }
    return piece(cloud(positions[held], **{key: values[held] for key, values in arrays.items()}))


def estimate(name, split, settings, rank, ranks):
    return simple.ParticleDensity(Input=share(name, split, rank, ranks), **settings)


def tessellate(name, split, settings, rank, ranks):
    return simple.VoronoiCells(Input=share(name, split, rank, ranks), MassArray="Mass", **settings)


def at_particles(name, split, settings, rank, ranks):
    return simple.LocalDensity(Input=share(name, split, rank, ranks), MassArray="Mass", **settings)


def lacking_on_one_rank(rank, ranks):
    arrays = {} if rank == ranks - 1 else {"Mass": np.ones(50)}
    return simple.ParticleDensity(Input=piece(cloud(clumpy(50, rank), **arrays)), MassArray="Mass")


FULL = {"Dimensions": [24, 20, 28], "MassArray": "Mass", "AveragedArrays": ["Velocity"]}
SCENES = [
    ("clumps", FULL),
    ("clumps", {**FULL, **PERIODIC, "Projection": "X"}),
    ("clumps", {**FULL, "Projection": "Custom", "ProjectionNormal": [1, 2, 3]}),
    (
        "void",
        {**FULL, **PERIODIC, "Periodic": [1, 0, 1], "UseInputBounds": 0, "Bounds": [-0.2, 0.9] * 3},
    ),
    ("dm_halo.vtp", FULL),
    ("abacus_z0.vtp", {**FULL, "Periodic": [1, 1, 1], "PeriodicBox": [-16, 16] * 3}),
]
CASES = {
    "refusal": lacking_on_one_rank,
    "halo": lambda *_: simple.NFWHalo(NumberOfParticles=1001, Dimensions=[9, 8, 7]),
}
for row, settings in enumerate([*VARIANTS, {"Estimator": "SPH", "SmoothingLengthArray": "H"}]):
    for column, (name, grid) in enumerate(SCENES):
        if not THOROUGH and (row + column) % 2:
            continue
        for split in SPLITS if THOROUGH and column > 3 else [SPLITS[(row + column) % len(SPLITS)]]:
            if (DATA / name).exists() or not name.endswith(".vtp"):
                CASES[f"density {name} {column} {name_of(settings)}, split {split}"] = partial(
                    estimate, name, split, {**grid, **settings}
                )
for settings in BOTH_TESSELLATORS:
    for label, name, grid in [
        ("few particles", "two", {"Dimensions": [9] * 3}),
        ("few periodic particles", "two", {"Dimensions": [9] * 3, **PERIODIC}),
        ("few planes", "clumps", {"Dimensions": [2, 3, 2]}),
        ("coincident", "coincident", {"Dimensions": [12] * 3}),
        ("lattice", "lattice", {"Dimensions": [20] * 3, **PERIODIC}),
    ]:
        CASES[f"density {label} {name_of(settings)}"] = partial(
            estimate, name, "by index", {**grid, **settings}
        )
NARROW = {**FULL, "UseInputBounds": 0, "Bounds": [0.62, 0.66] * 3, "Dimensions": [12] * 3}
WIDE = {**FULL, "Estimator": "SPH", "Projection": "Z", "Dimensions": [300] * 3, **PERIODIC}
for label, name, split, settings in [
    ("culled cells", "many", "in space", NARROW),
    ("culled neighbours", "many", "with empty ranks", {**NARROW, "Estimator": "SPH", **PERIODIC}),
    ("a sphere", "sphere", "by index", {**FULL, "Projection": "Z", "Dimensions": [200] * 3}),
    ("wide balls", "clumps", "by index", WIDE),
]:
    CASES[f"density {label}"] = partial(estimate, name, split, settings)
VIEWS = {
    "oblique": {
        **PERIODIC,
        "Bounds": [-0.4, 0.5] * 3,
        "Projection": "Custom",
        "ProjectionNormal": [1, 2, 3],
        "ProjectionCenter": [0.9, 0.1, 0.4],
    },
    "slab": {**PERIODIC, "Bounds": [0, 1, 0.3, 0.42, 0, 1], "Projection": "Y"},
    "zoom": {"Bounds": [0.6, 0.75, 0.6, 0.75, 0, 1], "Projection": "Z"},
    "slice": {"Bounds": [0.35, 0.35, 0, 1, 0, 1]},
}
for row, estimator in enumerate(["TESS", "SPH", "ACIC", "TSC"]):
    for column, (label, view) in enumerate(VIEWS.items()):
        CASES[f"density {label} {estimator}"] = partial(
            estimate,
            "clumps",
            SPLITS[row + column - 2],
            {**FULL, **view, "UseInputBounds": 0, "Estimator": estimator},
        )
for index, settings in enumerate(
    [{}, PERIODIC, {"OutputType": "Particles", "Tessellator": "Qhull"}, {"OuterCells": "Discard"}]
):
    CASES[f"voronoi {index}"] = partial(tessellate, "clumps", SPLITS[index], settings)
WALLS = {"OuterCells": "Clip To Box", "UseInputBounds": 0, "Bounds": [-0.1, 1.2] * 3}
for index, settings in enumerate([WALLS, PERIODIC]):
    CASES[f"voronoi with radii {index}"] = partial(
        tessellate,
        "clumps",
        SPLITS[-index],
        {"RadiusArray": "H", "OutputType": "Particles", **settings},
    )
for index, (name, settings) in enumerate(
    [
        ("clumps", {}),
        ("void", PERIODIC),
        ("coincident", {"Kernel": "Cubic Spline"}),
        ("clumps", {"Estimator": "KDE", **PERIODIC}),
        ("many", {"Estimator": "KDE", "Bandwidth": 0.004, **PERIODIC}),
    ]
):
    CASES[f"local {index}"] = partial(at_particles, name, SPLITS[index], settings)
for index, view in enumerate(
    [{}, PERIODIC, *({**view, "UseInputBounds": 0} for view in VIEWS.values())]
):
    CASES[f"density KDE {index}"] = partial(
        estimate,
        "clumps",
        SPLITS[index % 5],
        {**FULL, **view, "Estimator": "KDE", "ComputeDispersion": 1},
    )


def seen_again(*place):
    """The first view is too coarse for most balls, whose radii must be exact all the same."""
    proxy = estimate(
        "clumps", "in space", {**KINDS, "Estimator": "SPH", "Dimensions": [4] * 3}, *place
    )
    proxy.UpdatePipeline()
    proxy.Dimensions, proxy.Projection = [60] * 3, "X"
    return proxy


KINDS = {"SpeciesArray": "Kind"}
CASES["density seen again"] = seen_again
for index, settings in enumerate([{}, {"Estimator": "SPH", **PERIODIC}, {"Estimator": "ACIC"}]):
    CASES[f"density of species {index}"] = partial(
        estimate, "clumps", SPLITS[-index], {**FULL, **KINDS, **settings}
    )
for index, settings in enumerate([{"OutputType": "Particles"}, PERIODIC]):
    CASES[f"voronoi of species {index}"] = partial(
        tessellate, "clumps", SPLITS[3 + index], {**KINDS, **settings}
    )
for index, settings in enumerate([{}, {"Estimator": "KDE"}]):
    CASES[f"local of species {index}"] = partial(
        at_particles, "clumps", SPLITS[2 + index], {**KINDS, **settings}
    )


def halo_image(projection, exact):
    halo = simple.NFWHalo(NumberOfParticles=3000, Dimensions=[17, 14, 15], Projection=projection)
    grid = {"Dimensions": [17, 14, 15], "UseInputBounds": 0, "Bounds": [-1.5, 1.5] * 3}
    return (
        simple.OutputPort(halo, 1)
        if exact
        else simple.ParticleDensity(Input=halo, MassArray="Mass", Projection=projection, **grid)
    )


def compare(projection, *_):
    return simple.CompareDensities(
        Input=halo_image(projection, False), Reference=halo_image(projection, True)
    )


def spectrum(projection, *_):
    return simple.PowerSpectrum(Input=halo_image(projection, False))


for projection in ["None", "Z"]:
    CASES[f"compare {projection}"] = partial(compare, projection)
    CASES[f"spectrum {projection}"] = partial(spectrum, projection)
CASES["spectrum of points"] = lambda *place: simple.PowerSpectrum(
    Input=share("clumps", "with ghosts", *place), NumberOfShells=6
)
CASES["spectrum of masses"] = lambda *place: simple.PowerSpectrum(
    Input=share("clumps", "with empty ranks", *place),
    NumberOfShells=6,
    MassArray="Mass",
    Normalization="Volume",
    SubtractShotNoise=1,
)
