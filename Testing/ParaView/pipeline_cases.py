"""Seeded pipelines around each filter, for any number of ranks. Each has a plain twin, which has the
same data in one piece and must give the same result. RHO_THOROUGH=1 makes ten times as many."""

import os
from functools import partial

import numpy as np
from paraview import simple
from support import GHOST_CELLS, GLOBAL_IDS

SEEDS = range(100 if os.environ.get("RHO_THOROUGH") == "1" else 5)
GRID = {"Dimensions": [9, 8, 10]}
KERNEL = {**GRID, "BandwidthSelection": "Manual", "Bandwidth": 2.5}
TIMES = [0, 1, 2]
# Makes a source vary in time, by a factor on its array or its points.
DESCRIBE = f"""
info, keys = self.GetOutputInformation(0), self.GetExecutive()
info.Set(keys.TIME_STEPS(), {TIMES}, {len(TIMES)})
info.Set(keys.TIME_RANGE(), [{TIMES[0]}, {TIMES[-1]}], 2)
"""
SCALE = """
info, keys = self.GetOutputInformation(0), self.GetExecutive()
now = info.Get(keys.UPDATE_TIME_STEP()) if info.Has(keys.UPDATE_TIME_STEP()) else 0
factor = 1 + {time} / 8
made = self.GetOutputDataObject(0)
made.ShallowCopy(self.GetInputDataObject(0, 0))
if made.GetNumberOfPoints() and made.IsA("vtkImageData"):
    output.PointData.append(inputs[0].PointData["RTData"] * factor, "Density")
elif made.GetNumberOfPoints():
    moved = made.GetPoints().NewInstance()
    moved.DeepCopy(made.GetPoints())
    for i in range(moved.GetNumberOfPoints()):
        moved.SetPoint(i, [factor * x for x in moved.GetPoint(i)])
    made.SetPoints(moved)
"""


def volume(variant):
    return simple.Wavelet(WholeExtent=[-6, 7, -5, 6, -7, 5], Maximum=255 + 9 * variant)


def contour(variant):
    return simple.Contour(
        Input=volume(variant), ContourBy=["POINTS", "RTData"], Isosurfaces=[200], ComputeNormals=0
    )


def ball(variant):
    return simple.Sphere(Radius=4 + variant, ThetaResolution=18, PhiResolution=9)


def tetrahedra(variant):
    return simple.Tetrahedralize(Input=volume(variant))


def particles(variant):
    return simple.PoissonDiskSource(Dimension=3, Radius=0.17, Seed=variant)


def grouped(source):
    return simple.GroupDatasets(Input=[source])


def with_ghosts(source):
    return GHOST_CELLS(Input=source, BuildIfRequired=0)


def with_ids(source):
    return GLOBAL_IDS(Input=source)


def as_blocks(source):
    return simple.ConvertToMultiBlock(Input=source)


def redistributed(source):
    return simple.RedistributeDataSet(Input=source)


def dense(inputs):
    return simple.ParticleDensity(Input=inputs[0], Estimator="SPH", Neighbors=20, **GRID)


# The proxy, the sources that it takes, and how many at once.
FILTERS = {
    "ParticleDensity": (dense, [volume, contour, ball, tetrahedra, particles], 1),
    "VoronoiCells": (
        lambda inputs: simple.VoronoiCells(
            Input=inputs[0], OuterCells="Clip To Box", OutputType="Particles"
        ),
        [volume, tetrahedra, particles],
        1,
    ),
    "LocalDensity": (
        lambda inputs: simple.LocalDensity(Input=inputs[0], Kernel="Cubic Spline"),
        [volume, particles],
        1,
    ),
    "SurfaceDensity": (
        lambda inputs: simple.SurfaceDensity(Input=inputs, **KERNEL),
        [contour, ball],
        2,
    ),
    "EnsembleClusters": (
        lambda inputs: simple.EnsembleClusters(Input=inputs, SelectedNode=1, **KERNEL),
        [contour, ball],
        2,
    ),
    "PoissonDiskFill": (
        lambda inputs: simple.PoissonDiskFill(Input=inputs[0], SizeBy="Count", NumberOfPoints=200),
        [volume, contour, ball, tetrahedra],
        1,
    ),
    "PoissonDiskSurface": (
        lambda inputs: simple.PoissonDiskSurface(
            Input=inputs[0], SizeBy="Count", NumberOfPoints=200
        ),
        [volume, contour, tetrahedra],  # A ball's pieces round its points differently.
        1,
    ),
    "Periodogram": (
        lambda inputs: simple.Periodogram(Input=inputs, NumberOfWaves=3),
        [particles],
        2,
    ),
    "PowerSpectrum of images": (lambda inputs: simple.PowerSpectrum(Input=inputs), [volume], 2),
    "PowerSpectrum of points": (
        lambda inputs: simple.PowerSpectrum(Input=inputs, NumberOfShells=3),
        [contour, ball, particles],
        2,
    ),
    "CompareDensities": (
        lambda inputs: simple.CompareDensities(Input=inputs[0], Reference=inputs[1]),
        [volume],
        2,
    ),
    "NFWHalo": (lambda _: simple.NFWHalo(NumberOfParticles=50, **GRID), [], 0),
    "SyntheticEnsemble": (
        lambda _: simple.SyntheticEnsemble(
            Shape="Spheres", NumberOfMembers=2, Resolution=5, **GRID
        ),
        [],
        0,
    ),
}
IMAGE_PORTS = {
    "ParticleDensity": 0,
    "SurfaceDensity": 0,
    "EnsembleClusters": 0,
    "CompareDensities": 0,
    "NFWHalo": 1,
    "SyntheticEnsemble": 1,
}


def at_time(source, time):
    """With None it has time steps, and follows them."""
    return simple.ProgrammableFilter(
        Input=source,
        Script=SCALE.format(time="now" if time is None else time),
        RequestInformationScript=DESCRIBE if time is None else "",
    )


def pick(random, choices):
    return choices[random.integers(len(choices))]


def pipeline(name, seed, is_plain, *_):
    """Returns the filter, and if it makes an image, a corner of that."""
    make, sources, count = FILTERS[name]
    random = np.random.default_rng([seed, *name.encode()])
    time, inputs = pick(random, TIMES), []
    for variant in range(count):
        source, moves = pick(random, sources), random.random() < 0.5
        # Redistribution turns an image into a mesh, and cannot join the sphere's rounded seam.
        splits = [None, with_ghosts, with_ids] + [redistributed] * (
            source in (tetrahedra, particles)
        )
        steps = [pick(random, splits), pick(random, [None, grouped, as_blocks])]
        inputs.append(at_time(source(variant), None if moves and not is_plain else time * moves))
        for step in [] if is_plain else filter(None, steps):
            inputs[-1] = step(inputs[-1])
    proxy = make(inputs)
    consumers = [
        simple.PassArrays(Input=simple.OutputPort(proxy, port))
        for port in range(proxy.SMProxy.GetNumberOfOutputPorts())
    ]
    results = [proxy]
    if name in IMAGE_PORTS:
        image = simple.OutputPort(proxy, IMAGE_PORTS[name])
        results.append(simple.ExtractSubset(Input=image, VOI=[0, 2] * 3))
        array = "Difference" if name == "CompareDensities" else "Density"
        consumers += [
            results[-1],
            simple.Gradient(Input=image, ScalarArray=["POINTS", array]),
        ]  # which wants ghosts
    for consumer in [] if is_plain else random.permutation(consumers):
        consumer.UpdatePipeline(pick(random, [time, *TIMES]))
    for result in results:
        result.UpdatePipeline(time)
    return results


def cancelled_on_the_last_rank(rank, ranks):
    proxy = dense([particles(0)])
    algorithm = proxy.GetClientSideObject()
    watch = algorithm.AddObserver(
        "ProgressEvent", lambda *_: algorithm.SetAbortExecute(rank == ranks - 1)
    )
    proxy.UpdatePipeline()
    assert algorithm.GetOutputInformation(0).Get(algorithm.ABORTED())
    algorithm.RemoveObserver(watch)
    proxy.UpdatePipeline(0)
    return proxy


CASES = {
    f"{name} {seed}": partial(pipeline, name, seed, False) for name in FILTERS for seed in SEEDS
}
CASES["cancelled"] = cancelled_on_the_last_rank
PLAIN_CASES = {
    f"{name} {seed}": partial(pipeline, name, seed, True) for name in FILTERS for seed in SEEDS
}
PLAIN_CASES["cancelled"] = lambda *_: dense([particles(0)])
