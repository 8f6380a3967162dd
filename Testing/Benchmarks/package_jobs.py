"""Further views of prepared particles, and inputs that are hard for their size, from Python."""

import os
import pickle
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from binding import FOLDER
from measuring import halo_particles, middle_runs, peer, real_particles, row
from project import relative_l1
from release import package_of_1_1
from samples import on_a_sphere
from surface_jobs import ocean_like
from vtkmodules.util.numpy_support import vtk_to_numpy


def timed(name, runs=3, package=FOLDER, **keywords):
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(pickle.dumps((name, runs, keywords)))
        subprocess.run(
            [sys.executable, "-Wignore", Path(__file__).with_name("package_job.py"), file.name],
            env=os.environ | {"PYTHONPATH": str(package)},
            check=True,
        )
        return SimpleNamespace(**pickle.loads(Path(file.name).read_bytes()))


def called(function, *arguments, part="values", **options):
    return timed("call", function=function, arguments=arguments, part=part, **options)


def beside_1_1(job, target, own, old, clock="seconds"):
    now, before = getattr(own, clock), getattr(old, clock)
    unit = "s" if clock == "seconds" else "processor s"
    off = relative_l1(own.result, old.result)
    row(job, f"{now:.3g} {unit}", f"release 1.1 {before:.3g} (off {off:.0e})", before / now, target)


def both(job, target, run, clock="seconds", turns=1):
    own, old = middle_runs(run, partial(run, package=package_of_1_1()), turns=turns)
    beside_1_1(job, target, own, old, clock)
    return own, old


def frames(full):
    positions = halo_particles(2 * 10**6 if full else 250_000)
    side = 1024 if full else 512
    for estimator in ["tess", "sph"]:
        run = partial(timed, "orbit", 1, positions=positions, estimator=estimator, dimensions=side)
        old, first, further = middle_runs(
            partial(run, is_prepared=False, package=package_of_1_1()),
            partial(run, is_prepared=False),
            partial(run, is_prepared=True),
        )
        job = f"{estimator.upper()}, {len(positions):,} clustered on {side}^2"
        beside_1_1(f"{job}, a first frame", "1.3" * (estimator == "tess"), first, old)
        beside_1_1(f"{job}, a further frame", 3, further, old)
    box = {"periodic_box": [-16, 16] * 3, "dimensions": side // 4}
    run = partial(called, "density", real_particles("abacus_z0.vtp", full), **box)
    both(f"TESS, abacus_z0.vtp, {side // 4}^3", 1.3, run, turns=5)


def further_zooms(full):
    count = 4 * 10**6 if full else 500_000
    for estimator in ["tess", "sph"]:
        for check in [False, True]:
            run = partial(timed, "zoom", 9, count=count, check=check, estimator=estimator)
            few, many = middle_runs(partial(run, times=1), partial(run, times=10), turns=3)
            row(
                f"{estimator.upper()}, a further zoom into {count:,} on 128^3, check={check}",
                f"{few.seconds:.3g} s",
                f"with ten times as many outside {many.seconds:.3g} s",
                many.seconds / few.seconds,
                "at most 1.1",
            )


def spheres(full):
    rng = np.random.default_rng(0)
    jobs = {
        "TESS on 256^2": partial(called, "density", dimensions=256, projection="z"),
        "TESS on 256^3": partial(called, "density", dimensions=256),
        "Voronoi cells": partial(called, "voronoi_cells", part="volume"),
    }
    for job, run in jobs.items():
        many = on_a_sphere(200_000 if full else 20_000, 1)
        few = many[: len(many) // 10]
        runs = middle_runs(*(partial(run, x) for x in (few, rng.random(few.shape))))
        own, cloud = (one.processor for one in runs)
        job = f"{job}, {len(few):,} on a sphere"
        row(job, f"{own:.3g} processor s", f"uniform {cloud:.3g}", own / cloud, "at most 5")
        for name, points, target in [
            ("in floats", few.astype("f4"), ""),
            ("1% thick", few * rng.normal(1, 0.01, (len(few), 1)), ""),
            ("ten times as many", many, "at most about 10"),
        ]:
            other = run(points).processor
            row(f"the same, {name}", f"{other:.3g} processor s", "", other / own, target)


def slivers(full):
    count = 2500
    i = np.arange(count)
    j = (i + 1) % count
    ring = np.c_[np.cos(2 * np.pi * i / count), np.sin(2 * np.pi * i / count), np.zeros(count)]
    points = np.r_[ring, ring + np.array([0, 0, 4]), [[0, 0, 0], [0, 0, 4]]]
    centre = np.full(count, 2 * count)
    corners = [(i, j, i + count), (j, j + count, i + count), (i, j, centre)]
    triangles = np.hstack([*corners, (i + count, j + count, centre + 1)]).T
    upright, tilted = (
        called("poisson_disk_fill", points @ turn, triangles, part="points", radius=0.08).processor
        for turn in (np.eye(3), np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0])
    )
    row(
        f"filling a tilted cylinder of {len(triangles):,} long triangles",
        f"{tilted:.3g} processor s",
        f"upright {upright:.3g}",
        tilted / upright,
        "at most 2",
    )


def rings(count):
    turns = np.linspace(0, 2 * np.pi, 100)
    radii = 1 + 0.1 * np.random.default_rng(0).normal(size=count)
    return [radius * np.c_[np.cos(turns), np.sin(turns)] for radius in radii]


def ocean(step):
    def arrays(member):
        corners = vtk_to_numpy(member.GetPolys().GetConnectivityArray()).reshape(-1, 3)
        return vtk_to_numpy(member.GetPoints().GetData()).copy(), corners.copy()

    return [arrays(member) for member in ocean_like()[0][::step]]


def large_ensembles(full):
    """A corner of the usual lattice leaves the search as it is, and next to nothing to estimate."""
    curves, surfaces = rings(2000 if full else 250), ocean(1 if full else 8)
    for job, members, side in [("curves", curves, 0.02), ("surfaces", surfaces, 1)]:
        corner = {"dimensions": 2, "bounds": [0, side] * 3}
        run = partial(called, "surface_density", members, part="bandwidth", **corner)
        both(f"the bandwidth search for {len(members):,} {job}", 10, run, "processor")
    run = partial(called, "ensemble_clusters", curves, part="linkage", runs=1, bandwidth=0.1)
    own, old = both(f"clusters, {len(curves):,} curves on 128^2", 5, run, "processor")
    row(
        "its whole process",
        f"{own.memory / 1e6:.0f} MB",
        f"release 1.1 {old.memory / 1e6:.0f} MB",
        target="250 MB",
    )


def field_spectra(full):
    side = 512 if full else 256
    own, (time, _) = timed("spectrum", 5, side=side, boundary="periodic"), peer("rfftn", side=side)
    row(
        f"the periodic spectrum of {side}^3",
        f"{own.seconds:.3g} s",
        f"SciPy's rfftn alone, in floats, {time:.3g} s",
        own.seconds / time,
        "at most 2",
    )
    both("the isolated one", 4, partial(timed, "spectrum", side=side, boundary="isolated"))
