"""Particles beside the peers. "Off" is the relative L1 difference of a peer's result from Rho's."""

import numpy as np
from measuring import ABACUS, halo_particles, peer, real_particles, rho, row, seconds
from paraview import simple
from project import relative_l1
from references import voro_cells
from samples import PERIODIC
from scipy.spatial import cKDTree
from support import cloud, produce


def in_unit_box(name, full):
    positions = real_particles(name, full).astype(float)
    if "abacus" in name:
        return (positions + 16) / 32 % 1
    return (positions - positions.min(0)) / np.ptp(positions, axis=0).max() * 0.98 + 0.01


def beside_the_fastest(job, own, peers, target):
    """`peers` has the seconds of each, and a remark."""
    ranked = sorted(peers.items(), key=lambda item: item[1][0])
    text = "; ".join(f"{name} {time:.3g} s{remark}" for name, (time, remark) in ranked)
    row(job, f"{own.seconds:.3g} s", text, ranked[0][1][0] / own.seconds, target)


def splines(full):
    count, side = (10**7, 256) if full else (1_250_000, 128)
    uniform = np.random.default_rng(0).random((count, 3), "f4")
    for kind, positions in [("uniform", uniform), ("clustered", halo_particles(count))]:
        for order, name in [(2, "CIC"), (3, "TSC")]:
            own, peers = (
                rho(
                    "ParticleDensity", positions, Estimator=name, Dimensions=[side] * 3, **PERIODIC
                ),
                {},
            )
            for other in ["pylians", "pylians_serial", "abacusutils"]:
                time, grid = peer(other, positions=positions, side=side, order=order)
                peers[other] = time, f" (off {relative_l1(grid, own.outputs[0].masses):.0e})"
            beside_the_fastest(f"{name}, {count:,} {kind} on {side}^3", own, peers, 2)


def coarsened(masses):
    """Kernels differ, and some peers lose what falls between their grid points."""
    shape = [size for side in masses.shape for size in (16, side // 16)]
    return masses.reshape(shape).sum(tuple(range(1, len(shape), 2)))


def sph(full):
    for name, periodic in [("dm_halo.vtp", False), ("abacus_z0.vtp", True)]:
        positions = in_unit_box(name, full)
        radii = cKDTree(positions, boxsize=1 if periodic else None).query(
            positions, [33], workers=2
        )[0][:, 0]
        for projected, side in [(False, 256 if full else 128), (True, 1024 if full else 512)]:
            grid = {
                "Dimensions": [side] * 3,
                "UseInputBounds": 0,
                "Bounds": [0.5 / side, 1 - 0.5 / side] * 3,
                "Projection": "Z" if projected else "None",
            }
            own, peers = (
                rho(
                    "ParticleDensity",
                    cloud(positions, H=radii),
                    Estimator="SPH",
                    Kernel="Cubic Spline",
                    SmoothingLengthArray="H",
                    **grid,
                    **(PERIODIC if periodic else {}),
                ),
                {},
            )
            expected = coarsened(own.outputs[0].masses.squeeze())
            for other in ["swiftsimio", "pynbody", "sarracen", "yt"] + ["meshoid"] * projected:
                time, found = peer(
                    other,
                    positions=positions,
                    radii=radii,
                    side=side,
                    projected=projected,
                    periodic=periodic,
                )
                peers[other] = (
                    time,
                    f" (off {relative_l1(coarsened(found) / found.size, expected):.2f})",
                )
            beside_the_fastest(f"SPH, {name}, {side}^{2 if projected else 3}", own, peers, 2)


def lengths(full):
    positions = in_unit_box("abacus_z0.vtp", full)
    own = rho("ParticleDensity", positions, Estimator="SPH", Dimensions=[4] * 3, **PERIODIC)
    (first, exact), (second, found) = (
        peer(name, positions=positions) for name in ["scipy_lengths", "pynbody_lengths"]
    )
    peers = {
        "cKDTree": (first, ""),
        "pynbody": (second, f" (off {relative_l1(found, exact):.0e} from cKDTree)"),
    }
    beside_the_fastest("smoothing lengths, T = 32, with a deposit on 4^3", own, peers, 2)


def tess(full):
    positions, side = real_particles("abacus_z0.vtp", full), 256 if full else 128
    own = rho("ParticleDensity", positions, Dimensions=[4 * side] * 3, Projection="Z", **ABACUS)
    time, _ = peer("delaunay", positions=positions)
    row(
        f"TESS, abacus_z0.vtp, {4 * side}^3 projected",
        f"{own.seconds:.3g} s, {own.memory / 1e6:.0f} MB",
        f"SciPy's Delaunay {time:.3g} s",
        time / own.seconds,
        12,
    )
    time, _ = peer("labelling", positions=in_unit_box("abacus_z0.vtp", full), side=side)
    for name, target in [("TESS", 10), ("SPH", 5)]:
        own = rho("ParticleDensity", positions, Estimator=name, Dimensions=[side] * 3, **ABACUS)
        beside_the_fastest(
            f"{name}, abacus_z0.vtp, {side}^3", own, {"labelling by cKDTree": (time, "")}, target
        )


def spectra(full):
    positions, side = in_unit_box("abacus_z0.vtp", full), 128
    grid = rho("ParticleDensity", positions, 1, Estimator="PCS", Dimensions=[side] * 3, **PERIODIC)
    of_grid = {"Boundary": "Periodic", "DensityContrast": 1, "Compensate": 1}
    of_points = {"UseInputBounds": 0, "Bounds": [0, 1] * 3, "NumberOfShells": side // 4}
    _, expected = peer("pylians_spectrum", positions=positions, side=side)
    for name, own in {
        f"compensated PCS on {side}^3": rho("PowerSpectrum", grid.outputs[0].data, **of_grid),
        "points": rho("PowerSpectrum", positions, Normalization="Volume", **of_points),
    }.items():
        error = np.abs(own.outputs[0]["Power"][: side // 4] / expected - 1).max()
        remark = f"Pylians' compensated PCS: the worst of {side // 4} shells is off by {error:.0e}"
        row(f"P(k), abacus_z0.vtp, {name}", f"{own.seconds:.3g} s", remark)


def interpolator(full):
    positions, side = real_particles("abacus_z0.vtp", full), 256 if full else 128
    source = produce(cloud(positions, Mass=np.ones(len(positions))))
    other = simple.SPHVolumeInterpolator(Input=source, Source="Bounded Volume")
    other.Kernel.SpatialStep = 64 / side
    other.Source.Origin, other.Source.Scale, other.Source.Resolution = (
        [-16] * 3,
        [32] * 3,
        [side - 1] * 3,
    )
    peers = {"SPH Volume Interpolator": (seconds(other.UpdatePipeline, 1), "")}
    beside_the_fastest(
        f"SPH, abacus_z0.vtp, {side}^3",
        rho(
            "ParticleDensity",
            source,
            Estimator="SPH",
            Dimensions=[side] * 3,
            UseInputMasses=0,
            **ABACUS,
        ),
        peers,
        15,
    )


def voronoi(full):
    uniform = np.random.default_rng(0).random((10**6 if full else 125_000, 3))
    for name, positions, per_block in [
        (f"{len(uniform):,} uniform", uniform, 5.0),
        ("abacus_z0.vtp", np.unique(in_unit_box("abacus_z0.vtp", full), axis=0), 0.1),
    ]:
        own, found = rho("VoronoiCells", positions, 3, OutputType="Particles", **PERIODIC), []
        time = seconds(lambda: found.append(voro_cells(positions, 0, 1, True, per_block, False)[0]))  # noqa: B023
        remark = f" (off {relative_l1(found[0], own.outputs[0]['Volume']):.0e})"
        peers = {"Voro++": (time, remark)}
        for other in ["geogram", "OVITO"]:
            time, volumes = peer(other.lower(), positions=positions)
            peers[other] = time, f" (off {relative_l1(volumes, own.outputs[0]['Volume']):.0e})"
        peers["vtkVoronoiFlower3D"] = (
            peer("flower", positions=positions)[0],
            " (not periodic, no volumes)",
        )
        beside_the_fastest(f"Voronoi volumes, {name}", own, peers, 2)


def largest(full):
    side = 512 if full else 128
    source = produce(np.random.default_rng(0).random((side**3, 3), "f4"))
    own = rho("ParticleDensity", source, 1, Dimensions=[16 * side] * 3, Projection="Z")
    error = own.outputs[0].masses.sum() / side**3 - 1
    text = f"{own.seconds:.0f} s, {(own.memory + 12 * side**3) / 1e9:.2g} GB with its input, mass off by {abs(error):.0e}"
    row(f"TESS, {side}^3 uniform on {16 * side}^3, projected", text, target="900 s, 12 GB")
