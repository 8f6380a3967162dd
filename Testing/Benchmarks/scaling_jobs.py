"""Rho beside itself: with more ranks, more threads, a larger job, or a GPU."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from measuring import halo_particles, middle_runs, rho, row
from meshes import synthetic
from project import BUILD, launch
from support import blocks


def on_ranks(number, *arguments):
    text = launch(
        "mpirun", "-n", number, "--bind-to", "none", BUILD / "bin" / "rank_bench", *arguments
    )
    return SimpleNamespace(**json.loads(text.splitlines()[-1]))


def side_by_side(*arguments):
    with ThreadPoolExecutor() as pool:
        pair = [pool.submit(on_ranks, 1, *arguments) for _ in range(2)]
    return SimpleNamespace(seconds=max(job.result().seconds for job in pair))


def ranks(full):
    count = 2_000_000 if full else 250_000
    for estimator, name in enumerate(["TESS", "SPH"]):
        alone, two, both = middle_runs(
            partial(on_ranks, 1, estimator, count),
            partial(on_ranks, 2, estimator, count),
            partial(side_by_side, estimator, count),
        )
        for number in (1, 2, 4, 8, 16):
            found = {1: alone, 2: two}.get(number) or on_ranks(number, estimator, count)
            shares = f"busiest over mean {found.imbalance:.2f}, {found.sent / 1e6:.0f} MB sent in all, peak {found.peak / 1e6:.0f} MB a rank"
            row(
                f"{name}, {count:,} CNFW on 256^3, {number} ranks",
                f"{found.seconds:.3g} s, " * (number < 4) + shares,
                "",
                alone.seconds / found.seconds if number == 2 else None,
                "1.7" * (number == 2),
            )
        row(
            "the machine's limit: two such jobs of one rank at once",
            f"{both.seconds:.3g} s",
            ratio=2 * alone.seconds / both.seconds,
        )


def jobs(scale):
    """Each with the property or input that grows by `scale`."""
    halo, side = halo_particles(int(100_000 * scale)), round(100 * scale ** (1 / 3))
    for name in ["TESS", "SPH", "ACIC"]:
        yield (
            f"{name}, clustered particles and grid",
            "ParticleDensity",
            halo,
            {"Estimator": name, "Dimensions": [side] * 3},
        )
    yield (
        "CIC, clustered particles and grid",
        "ParticleDensity",
        np.tile(halo, (10, 1)),
        {"Estimator": "CIC", "Dimensions": [side] * 3},
    )
    members = blocks(*synthetic(NumberOfMembers=round(10 * scale)))
    yield (
        "SDE, triangles and grid",
        "SurfaceDensity",
        members,
        {"Dimensions": [side] * 3, "BandwidthSelection": "Manual", "Bandwidth": 0.3},
    )
    yield (
        "Poisson disk, 3D",
        "PoissonDiskSource",
        None,
        {"Dimension": 3, "SizeBy": "Count", "NumberOfPoints": int(50_000 * scale)},
    )


def scaling(full):
    for small, large in zip(jobs(1 if full else 0.2), jobs(10 if full else 2), strict=True):
        few, many, alone = middle_runs(
            *(
                partial(rho, *job[1:3], 3, False, NumberOfThreads=threads, **job[3])
                for job, threads in [(small, 2), (large, 2), (large, 1)]
            )
        )
        growth = f"ten times the job takes {many.seconds / few.seconds:.1f} times the time and {many.memory / max(few.memory, 1):.1f} times the memory"
        row(
            small[0],
            growth,
            f"two threads {many.seconds:.3g} s, one {alone.seconds:.3g} s",
            alone.seconds / many.seconds,
            1.7,
        )


def gpu(full):
    script = Path(__file__).with_name("gpu_report.py")
    subprocess.run([sys.executable, script, "--scale", "1" if full else "0.125"], check=False)
