"""The jobs of someone who explores a large snapshot: zooms, quick looks, large images and spectra."""

import numpy as np
from measuring import halo_particles, peer, rho, row
from particle_jobs import in_unit_box
from project import relative_l1
from samples import PERIODIC
from scipy.spatial import cKDTree
from support import cloud, image, produce


def boxes(full):
    count = 10**7 if full else 1_250_000
    yield f"{count:,} uniform", np.random.default_rng(0).random((count, 3), "f4")
    yield f"{count:,} clustered", halo_particles(count)


def alone(job, positions, arrays=None, name="ParticleDensity", **properties):
    own = rho(name, cloud(positions, **(arrays or {})), 3, **properties)
    row(job, f"{own.seconds:.3g} s")
    return own


def window(low, full):
    return {
        "UseInputBounds": 0,
        "Bounds": [low, low + 0.1] * 3,
        "Dimensions": [128 if full else 64] * 3,
        **PERIODIC,
    }


def zooms(full):
    for kind, positions in boxes(full):
        inside = ((positions > 0.37) & (positions < 0.47)).all(1).sum()
        for estimator in ["TESS", "SPH"]:
            job = f"{estimator}, {kind}, a thousandth of the box with {inside:,}"
            alone(job, positions, Estimator=estimator, **window(0.37, full))


def outside(full):
    """The window and its surroundings stay, and the rest of the box gets ten times the particles."""
    count = 4 * 10**6 if full else 500_000
    positions = np.random.default_rng(0).random((10 * count, 3), "f4")
    is_far = ((positions < 0.25) | (positions > 0.59)).any(1)
    few, many = (
        produce(positions[:count]),
        produce(positions[is_far | (np.arange(10 * count) < count)]),
    )
    passes = [
        rho("ParticleDensity", source, 3, Estimator="NGP", **window(0.37, full)).seconds
        for source in (few, many)
    ]
    for estimator in ["TESS", "SPH"]:
        times = [
            rho("ParticleDensity", source, 3, Estimator=estimator, **window(0.37, full)).seconds
            for source in (few, many)
        ]
        added, plain = times[1] - times[0], passes[1] - passes[0]
        row(
            f"{estimator}, that zoom of {count:,}, and ten times as many outside it",
            f"{times[0]:.3g} s, and {added:.3g} s more",
            f"NGP on the same window {plain:.3g} s more",
            plain / added,
            1,
        )


def coarse(full):
    for kind, positions in boxes(full):
        side = 128 if full else 64
        alone(f"TESS, {kind}, on {side}^3", positions, Dimensions=[side] * 3)


def images(full):
    for name, box in [("abacus_z0.vtp", PERIODIC), ("dm_halo.vtp", {})]:
        positions = in_unit_box(name, full)
        radii = cKDTree(positions, boxsize=1 if box else None).query(positions, [33], workers=2)[0][
            :, 0
        ]
        for kernel, side in [("Cubic Spline", 4096), ("Gaussian", 1024)]:
            side //= 1 if full else 2
            view = {"Projection": "Z", "Dimensions": [side] * 3, "Kernel": kernel, **box}
            job = f"SPH, {name}, {kernel}, {side}^2"
            own = alone(
                job, positions, {"H": radii}, Estimator="SPH", SmoothingLengthArray="H", **view
            )
            if box and kernel != "Gaussian":
                time, found = peer("sphviewer", positions=positions, radii=radii, side=side)
                off = relative_l1(found / found.sum() * len(radii), own.outputs[0].masses.squeeze())
                row(
                    job,
                    f"{own.seconds:.3g} s",
                    f"py-sphviewer2 {time:.3g} s (off {off:.2f})",
                    time / own.seconds,
                    1,
                )


def transforms(full):
    def spectrum(*shape):
        values = np.random.default_rng(0).random(shape)
        return rho("PowerSpectrum", image(values), 3, Boundary="Periodic").seconds

    for prime, power in [((127,) * 3, (128,) * 3), ((509, 509, 1), (512, 512, 1))]:
        own, time = spectrum(*prime), spectrum(*power)
        axes = 2 if prime[2] == 1 else 3
        row(
            f"spectrum of {prime[0]}^{axes}",
            f"{own:.3g} s",
            f"of {power[0]}^{axes} {time:.3g} s",
            time / own,
            0.25,
        )


def point_spectra(full):
    shells = 128 if full else 64
    box = {"UseInputBounds": 0, "Bounds": [0, 1] * 3, "NumberOfShells": shells}
    for kind, positions in boxes(full):
        job = f"spectrum, {kind}, {shells} shells"
        exact = alone(job, positions, name="PowerSpectrum", **box).outputs[0]["Power"]
        own = rho("PowerSpectrum", positions, 3, Tolerance=0.01, **box)
        time, _ = peer("abacusutils_spectrum", positions=positions, side=2 * shells)
        worst = np.abs(own.outputs[0]["Power"] / exact - 1).max()
        row(
            f"{job}, Tolerance 0.01",
            f"{own.seconds:.3g} s (worst shell off {worst:.0e})",
            f"abacusutils' interlaced TSC on {2 * shells}^3 {time:.3g} s",
            time / own.seconds,
            2,
        )


def rays(full):
    """vortrace integrates given densities along one ray for each pixel, so it gets them for free."""
    positions, side = np.unique(in_unit_box("abacus_z0.vtp", full), axis=0), 512 if full else 256
    cells = rho("VoronoiCells", positions, 1, OutputType="Particles", **PERIODIC).outputs[0]
    view = {"UseInputBounds": 0, "Bounds": [0.5 / side, 1 - 0.5 / side] * 2 + [0, 1]}
    own = rho("ParticleDensity", positions, 3, Dimensions=[side, side, 1], **view, **PERIODIC)
    time, found = peer("vortrace", positions=positions, densities=cells["Density"], side=side)
    off = relative_l1(found, own.outputs[0]["Density"].squeeze())
    row(
        f"TESS, abacus_z0.vtp, {side}^2",
        f"{own.seconds:.3g} s",
        f"vortrace {time:.3g} s (off {off:.2f})",
        time / own.seconds,
        1,
    )
