"""Thinning beside point-cloud-utils and VTK, and samples in high dimensions, from Python."""

from functools import partial

import numpy as np
from measuring import middle_runs, peer, row
from package_jobs import both, called, timed
from scipy.spatial import cKDTree


def scan(count):
    """Hills, as a scanner in their middle would see them: ever more sparsely."""
    random = np.random.default_rng(0)
    angle, reach = 2 * np.pi * random.random(count), random.random(count) ** 0.75
    x, y = reach * np.cos(angle), reach * np.sin(angle)
    return np.c_[x, y, 0.1 * np.sin(7 * x) * np.cos(5 * y) + random.normal(0, 2e-4, count)]


def thinning(full):
    count = 10**7 if full else 1_250_000
    for kind, points, radius in [
        ("a scan", scan(count), 10 / count**0.5),
        ("a cube", np.random.default_rng(0).random((count, 3)), 2 / count ** (1 / 3)),
    ]:

        def described(seconds, kept, points=points, radius=radius):
            gap = cKDTree(kept).query(points, workers=2)[0].max() / radius
            return f"{seconds:.3g} s, {len(kept):,} points, widest gap {gap:.3f} radii"

        own = called("poisson_disk_thin", points, part="points", radius=radius)
        peers = {
            name: peer(job, cloud=points, radius=radius)
            for name, job in [("point-cloud-utils", "thin_by_pcu"), ("VTK", "thin_by_vtk")]
        }
        row(
            f"thinning {count:,} points of {kind}",
            described(own.seconds, own.result),
            "; ".join(f"{name} {described(*found)}" for name, found in peers.items()),
            min(time for time, _ in peers.values()) / own.seconds,
            5,
        )
    few, many = middle_runs(
        *(
            partial(called, "poisson_disk_thin", scan(size), part="radius", radius=10 / size**0.5)
            for size in (count // 10, count)
        ),
        turns=3,
    )
    row(
        "a tenth of the scan",
        f"{few.seconds:.3g} s and {few.added / 1e6:.0f} MB",
        f"the whole {many.seconds:.3g} s and {many.added / 1e6:.0f} MB",
        many.seconds / few.seconds,
        "about 10",
    )


def high_dimensions(full):
    for dimension, count in [(5, 30_000), (6, 1500)]:
        for periodic in (False, True):
            size = {"dimension": dimension, "number_of_points": count if full else count // 8}
            run = partial(timed, "sample_sums", periodic=periodic, **size)
            both(
                f"{dimension}D, {size['number_of_points']:,} points{', periodic' * periodic}",
                3,
                run,
            )


def paper_sizes(full):
    for dimension, count in [(4, 1_400_000), (5, 340_000), (6, 44_000)]:
        size = {"dimension": dimension, "number_of_points": count if full else count // 8}
        own = called("poisson_disk", part="points", runs=1, **size)
        row(
            f"{dimension}D, {len(own.result):,} points",
            f"{own.seconds:.3g} s and {own.added / 1e6:,.0f} MB",
        )
