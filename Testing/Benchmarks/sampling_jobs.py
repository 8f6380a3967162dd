"""Poisson-disk sampling beside the paper's Algorithm 1 and SciPy."""

import ctypes
from functools import partial
from types import SimpleNamespace

import numpy as np
from measuring import middle_runs, peer, rho, row, seconds
from references import call
from sampling import PACKING, packing_of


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
