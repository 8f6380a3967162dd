"""KDE, the density at the particles and radical cells, beside their peers."""

import numpy as np
from measuring import peer, rho, row, seconds
from particle_jobs import beside_the_fastest, in_unit_box
from project import relative_l1
from references import voro_cells
from samples import PERIODIC
from support import cloud, produce


def kde(full):
    count, side = (2_000_000, 128) if full else (250_000, 64)
    positions = np.random.default_rng(0).normal(size=(count, 3))
    source = produce(positions)
    own = rho("ParticleDensity", source, Estimator="KDE", Dimensions=[side] * 3)
    found = own.outputs[0]
    low, high = np.reshape(found.data.GetBounds(), (3, 2)).T
    time, field = peer(
        "kdepy", positions=positions, sigma=found["Bandwidth"], side=side, low=low, high=high
    )
    remark = f" (off {relative_l1(field, found['Density'] / count):.0e})"
    beside_the_fastest(
        f"KDE, {count:,} normal on {side}^3", own, {"KDEpy's FFTKDE": (time, remark)}, 15
    )
    grid = {"Dimensions": [side] * 3, "UseInputBounds": 0, "Bounds": [-6, 6] * 3}
    spacings = [0.6, 1, 2, 5, 20, 100]
    times = [
        rho("ParticleDensity", source, Estimator="KDE", Bandwidth=width * 12 / side, **grid).seconds
        for width in spacings
    ]
    row(
        f"with sigmas of {', '.join(map(str, spacings))} spacings",
        ", ".join(f"{time:.2f}" for time in times) + " s",
    )
    times = [
        rho("LocalDensity", source, 3, Estimator="KDE", Bandwidth=sigma).seconds
        for sigma in (0.003, 0.03, 0.3, 3)
    ]
    row(
        "at the particles, with sigmas of 0.003, 0.03, 0.3, 3",
        ", ".join(f"{time:.2f}" for time in times) + " s",
    )


def local(full):
    positions = in_unit_box("abacus_z0.vtp", full)
    own = rho(
        "LocalDensity",
        cloud(positions, m=np.ones(len(positions))),
        MassArray="m",
        Kernel="Cubic Spline",
        **PERIODIC,
    )
    time, density = peer("pynbody_density", positions=positions)
    remark = f" (off {relative_l1(density, own.outputs[0]['Density']):.0e})"
    beside_the_fastest("local SPH density, abacus_z0.vtp", own, {"pynbody": (time, remark)}, 2)


def radical(full):
    """The radii are of up to half the mean distance, as in a loose packing."""
    count, random = 10**6 if full else 125_000, np.random.default_rng(0)
    positions, radii = random.random((count, 3)), random.uniform(0.1, 0.5, count) / np.cbrt(count)
    own = rho(
        "VoronoiCells",
        cloud(positions, r=radii),
        3,
        OutputType="Particles",
        RadiusArray="r",
        **PERIODIC,
    )
    found = []
    time = seconds(lambda: found.append(voro_cells(positions, 0, 1, True, 5.0, False, radii)[0]))
    remark = f" (off {relative_l1(found[0], own.outputs[0]['Volume']):.0e})"
    beside_the_fastest(f"radical volumes, {count:,} uniform", own, {"Voro++": (time, remark)}, 3)
