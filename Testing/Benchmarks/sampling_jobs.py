"""Poisson-disk sampling beside the paper's Algorithm 1, SciPy, libigl and point-cloud-utils."""

import ctypes
from functools import partial
from types import SimpleNamespace

import numpy as np
from measuring import middle_runs, peer, rho, row, seconds
from meshes import read_mesh, triangles_of
from paraview import simple
from project import DATA
from references import call
from sampling import PACKING, deepest_gap, packing_of
from support import outputs, produce


def sample(dimension, count, **properties):
    made = rho(
        "PoissonDiskSource",
        None,
        1,
        Dimension=dimension,
        SizeBy="Count",
        NumberOfPoints=count,
        **properties,
    )
    made.count, made.radius = (
        made.outputs[0].data.GetNumberOfPoints(),
        float(made.outputs[0]["Radius"]),
    )
    made.rate = made.count / made.seconds
    return made


def algorithm_1(dimension, radius, room):
    points, counts = np.zeros(room * dimension), []
    time = seconds(
        lambda: counts.append(
            call("flat_quadtree", dimension, radius, points, returns=ctypes.c_int64)
        ),
        1,
    )
    return SimpleNamespace(seconds=time, rate=counts[0] / time)


def poisson(full):
    for dimension, count, table in [(2, 10**6, 88), (3, 300_000, 310), (4, 40_000, 1300)]:
        job = partial(sample, dimension, count if full else count // 8)
        first = job()
        own, plain = middle_runs(
            job, partial(algorithm_1, dimension, first.radius, 2 * first.count)
        )
        time, few = peer("bridson", dimension=dimension, radius=1500 ** (-1 / dimension))
        text = (
            f"Algorithm 1 {plain.rate:,.0f} a second; SciPy's, which leaves gaps, {few / time:,.0f}"
        )
        row(
            f"Poisson disk, {dimension}D, {own.count:,} points",
            f"{own.rate:,.0f} a second",
            text,
            own.rate / plain.rate,
            15,
        )
        row(
            "its memory for a point",
            f"{first.memory / first.count:.0f} bytes",
            target=f"under {table}",
        )
    few, many = middle_runs(
        *(partial(sample, 2, count if full else count // 8) for count in (10**6, 10**7))
    )
    row(
        f"2D, time for a point at {many.count:,}",
        f"{1e9 / many.rate:.0f} ns",
        f"at a tenth, {1e9 / few.rate:.0f} ns",
        few.rate / many.rate,
        "at most 1.5",
    )


def packing(full):
    for dimension, count in [(5, 30_000), (6, 3000)]:
        own = sample(dimension, count if full else count // 8, Periodic=1)
        found = packing_of(own.count, own.radius, dimension)
        row(
            f"packing, {dimension}D, {own.count:,} points",
            f"{found:.4f}, at {own.rate:,.0f} a second and {own.memory / own.count:,.0f} bytes a point",
            f"{PACKING[dimension]}",
            found / PACKING[dimension],
            1,
        )


def skull():
    name = "skull_low_resolution.obj"
    if not (DATA / name).exists():
        raise FileNotFoundError(f"{name} is not in RHO_DATA_DIR")
    return read_mesh(name)


def on_faces(source, count):
    made = rho("PoissonDiskSurface", source, SizeBy="Count", NumberOfPoints=count)
    made.points, made.radius = made.outputs[0].points, float(made.outputs[0]["Radius"])
    return made


def meshes(full):
    """The peers get Rho's radius, with which they leave gaps and so make fewer points."""
    data = skull()
    triangles, own = triangles_of(data), on_faces(data, 300_000 if full else 37_500)
    vertices, faces = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)

    def gap(points):
        return f"widest gap {deepest_gap(triangles, points, 0, 1e-4 * own.radius) / own.radius:.3f} radii"

    for name in ("libigl", "point_cloud_utils"):
        time, points = peer(name, vertices=vertices, faces=faces.reshape(-1, 3), radius=own.radius)
        row(
            f"Poisson disk on the skull, {len(own.points):,} points",
            f"{own.seconds:.2f} s, {gap(own.points)}",
            f"{name.replace('_', '-')} {time:.1f} s, {len(points):,} points, {gap(points)}",
            time / own.seconds,
            50,
        )


def mesh_scaling(full):
    count, coarse = 300_000 if full else 37_500, produce(skull())
    fine = outputs(simple.Subdivide(Input=coarse, NumberofSubdivisions=2))[0].data
    first = on_faces(coarse, count)
    row("on the skull, memory for a point", f"{first.memory / len(first.points):.0f} bytes")
    for name, source, points in [
        ("ten times the points", coarse, 10 * count),
        ("sixteen times the triangles", fine, count),
        ("both", fine, 10 * count),
    ]:
        own = on_faces(source, points)
        row(
            f"with {name}",
            f"{own.seconds:.2f} s and {own.memory / first.memory:.1f} times the memory",
            f"{first.seconds:.2f} s",
            own.seconds / first.seconds,
            "about 10 at most",
        )
