"""Jobs that give the same with either plugin. As a script, it loads the Python plugin at the first
argument, and pickles the results for the files in the folder that is the second."""

import pickle
import sys
from pathlib import Path

import numpy as np
from paraview import simple

if __name__ == "__main__":
    assert not hasattr(simple, "ParticleDensity")
    simple.LoadPlugin(sys.argv[1], ns=vars(simple))

from support import Output, blocks, cloud, messages, outputs, produce

RANDOM = np.random.default_rng(0)
X, V = RANDOM.random((2, 400, 3))
SMALL = {"Dimensions": [9, 8, 7]}


def particles(_):
    return produce(cloud(X, Weight=1 + X[:, 0], Velocity=V, Size=0.1 + X[:, 1] / 10))


def snapshot(folder, **properties):
    return simple.SnapshotReader(FileName=[str(folder / "snapshot.hdf5")], **properties)


def trajectory(folder, **properties):
    return simple.SnapshotReader(FileName=[str(folder / "run.gro")], **properties)


def sphere(radius=0.5):
    return simple.Sphere(Radius=radius, ThetaResolution=10, PhiResolution=9)


def spheres(_):
    return produce(blocks(*(outputs(sphere(r))[0].data for r in (0.5, 0.55, 0.7))))


def rings(_):
    made = (simple.Ellipse(MajorRadiusVector=[r, 0, 0], Ratio=0.7) for r in (1, 1.1, 1.3))
    return produce(blocks(*(outputs(one)[0].data for one in made)))


def graded_sphere(_):
    return simple.Calculator(Input=sphere(), ResultArrayName="R", Function="0.12+0.1*coordsZ")


def job(name, source=None, **properties):
    def run(folder):
        given = {"Input": source(folder)} if source else {}
        return getattr(simple, name)(**given, **properties)

    return run


def density(source, **properties):
    return job("ParticleDensity", source, **SMALL, **properties)


JOBS = {
    "a snapshot": snapshot,
    "one type": lambda folder: snapshot(folder, ParticleTypes=["PartType1"], PointArrays=["Mass"]),
    "a selection": lambda folder: trajectory(folder, Selection="name OW"),
    "TESS of a snapshot": density(snapshot),
    "SPH of a snapshot": density(snapshot, Estimator="SPH", Projection="Z"),
    "no input box": density(snapshot, UseInputBox=0, Estimator="CIC"),
    "a mean over time": density(trajectory, AverageOverTime=1, Estimator="KDE"),
    "masses and averages": density(
        particles, MassArray="Weight", AveragedArrays=["Velocity"], ComputeDispersion=1
    ),
    "a periodic zoom": density(
        particles,
        Estimator="SPH",
        Kernel="Wendland C2",
        SmoothingLengthArray="Size",
        Periodic=[1, 0, 1],
        UseInputBounds=0,
        Bounds=[0.2, 0.9] * 3,
    ),
    "an oblique image": density(particles, Projection="Custom", ProjectionNormal=[1, 2, 3]),
    "local densities": job("LocalDensity", particles, MassArray="Weight"),
    "local SPH": job("LocalDensity", snapshot, Estimator="SPH"),
    "surfaces": job("SurfaceDensity", spheres, **SMALL),
    "a given bandwidth": job(
        "SurfaceDensity", spheres, **SMALL, BandwidthSelection="Manual", Bandwidth=0.2
    ),
    "curves": job("SurfaceDensity", rings, **SMALL),
    "a box": job("PoissonDiskSource", Radius=0.2, Seed=3),
    "a square by count": job("PoissonDiskSource", Dimension=2, SizeBy="Count", NumberOfPoints=99),
    "five dimensions": job("PoissonDiskSource", Dimension=5, Radius=0.7),
    "a solid": job("PoissonDiskFill", lambda _: sphere(), Radius=0.15),
    "a surface": job("PoissonDiskSurface", lambda _: sphere(), Radius=0.1),
    "the default radius": job("PoissonDiskSurface", lambda _: sphere(3)),
    "the default of a unit size": job("PoissonDiskSurface", lambda _: sphere(0.3), Radius=0.025),
    "a graded surface": job("PoissonDiskSurface", graded_sphere, RadiusArray="R"),
    "thinning": job("PoissonDiskThin", particles, Radius=0.2),
}


def plain(output):
    """Everything in an output, as arrays by name."""
    data = output.data
    if data.IsA("vtkPartitionedDataSetCollection"):
        found = dict(output)
        for block in range(data.GetNumberOfPartitionedDataSets()):
            name = data.GetMetaData(block).Get(data.NAME())
            part = plain(Output(data.GetPartition(block, 0)))
            found |= {f"{name}/{key}": values for key, values in part.items()}
        return found
    if data.IsA("vtkImageData"):
        grid = {"origin": data.GetOrigin(), "spacing": data.GetSpacing(), "frame": output.frame}
        return {**output, **grid}
    return {**output, "points": output.points} if data.IsA("vtkPointSet") else dict(output)


def results_of(name, folder):
    with messages() as caught:
        proxy = JOBS[name](folder)
    found = outputs(proxy)
    assert "ERROR" not in caught.text + found[0].text, caught.text + found[0].text
    return [plain(one) for one in found]


def refusal(folder):
    return outputs(density(particles, MassArray="Absent")(folder))[0].text


if __name__ == "__main__":
    folder = Path(sys.argv[2])
    results = {"a refusal": refusal(folder)}
    for name in JOBS:
        try:
            results[name] = results_of(name, folder)
        except AssertionError as error:
            results[name] = str(error)
    (folder / "results.pickle").write_bytes(pickle.dumps(results))
