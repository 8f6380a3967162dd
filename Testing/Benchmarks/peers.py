"""Runs one peer on the arrays in a folder. Each function prepares all that is not the job itself,
and returns the job. Lengths are in the unit box; `radii` are those of the kernel's support."""

import importlib
import json
import statistics
import sys
import time
import warnings
from pathlib import Path

import exploring_peers
import molecular_peers
import numpy as np
import reading_peers


def pylians(positions, side, order):
    import MAS_library

    def job():
        grid = np.zeros((side,) * 3, "f4")
        (MAS_library.CICc3D if order == 2 else MAS_library.TSCc3D)(positions, grid, 1.0, 2)
        return grid

    return job


def pylians_serial(positions, side, order):
    import MAS_library

    def job():
        grid = np.zeros((side,) * 3, "f4")
        MAS_library.MA(positions, grid, 1.0, "CIC" if order == 2 else "TSC")
        return grid

    return job


def pylians_spectrum(positions, side):
    """Its compensated PCS field, up to half the Nyquist frequency. Its own shells start at whole
    wave numbers and Rho's are centred on them, so its modes are binned anew, by code that
    must also give its own shells."""
    import MAS_library
    import Pk_library

    def job():
        grid = np.zeros((side,) * 3, "f4")
        MAS_library.MA(positions.astype("f4"), grid, 1.0, "PCS")
        contrast = grid / grid.mean() - 1
        own = Pk_library.Pk(contrast, 1.0, 0, "PCS", 2, False).Pk[: side // 4, 0]
        waves = np.meshgrid(*[np.fft.fftfreq(side, 1 / side)] * 3)
        window = np.prod(np.sinc(np.divide(waves, side)), axis=0) ** 4
        power = np.abs(np.fft.fftn(contrast) / side**3 / window) ** 2
        k = np.linalg.norm(waves, axis=0)
        starting, centred = (
            (np.bincount(shell, power.ravel()) / np.bincount(shell))[1 : side // 4 + 1]
            for shell in ((k + shift).astype(int).ravel() for shift in (0, 0.5))
        )
        assert np.allclose(starting, own, rtol=1e-4)
        return centred

    return job


def abacusutils(positions, side, order):
    from abacusnbody.analysis import cic, tsc

    def job():
        grid = np.zeros((side,) * 3, "f4")
        if order == 2:
            cic.cic_serial(positions, grid, 1.0)
        else:
            tsc.tsc_parallel(positions, grid, 1.0, nthread=2, wrap=False)
        return grid

    return job


def swiftsimio(positions, radii, side, projected, periodic):
    axes, name = (
        (2, "projection_backends.fast") if projected else (3, "volume_render_backends.scatter")
    )
    backend = importlib.import_module(f"swiftsimio.visualisation.{name}")
    lengths = (radii / backend.kernel_gamma).astype("f4")
    arguments = [*positions.T[:axes].astype(float).copy(), np.ones(len(radii), "f4"), lengths, side]
    box = {f"box_{axis}": float(periodic) for axis in "xyz"[:axes]}
    return lambda: backend.scatter_parallel(*arguments, **box)


def pynbody(positions, radii, side, projected, periodic):
    import pynbody as package

    snapshot = package.new(dm=len(radii))
    snapshot["pos"], snapshot["smooth"], snapshot["mass"], snapshot["rho"] = (
        positions - 0.5,
        radii / 2,
        1.0,
        1.0,
    )
    for name, units in [
        ("pos", "kpc"),
        ("smooth", "kpc"),
        ("mass", "Msol"),
        ("rho", "Msol kpc^-3"),
    ]:
        snapshot[name].units = units
    if periodic:
        snapshot.properties["boxsize"] = package.units.Unit("1 kpc")
    package.config["number_of_threads"] = 2
    options = {"out_units": "Msol kpc^-2"} if projected else {"target": "volume"}
    renderer = package.sph.renderers.make_render_pipeline(
        snapshot,
        width=1.0,
        resolution=side,
        threaded=True,
        approximate_fast=False,
        denoise=False,
        **options,
    )
    return lambda: np.asarray(renderer.render()).T if projected else np.asarray(renderer.render())


def sarracen(positions, radii, side, projected, periodic):
    import sarracen as package
    from sarracen import interpolate

    columns = dict(zip("xyz", positions.T.astype(float), strict=True))
    frame = package.SarracenDataFrame({**columns, "h": radii / 2, "m": 1.0, "rho": 1.0}, params={})
    axes = "xy" if projected else "xyz"
    options = {f"{axis}_pixels": side for axis in axes} | {f"{axis}lim": (0, 1) for axis in axes}
    function = interpolate.interpolate_3d_proj if projected else interpolate.interpolate_3d_grid
    return lambda: (
        function(frame, "rho", dens_weight=False, normalize=False, backend="cpu", **options).T
    )


def yt(positions, radii, side, projected, periodic):
    from yt.utilities.lib import pixelization_routines as routines

    ones = np.ones(len(radii))
    particles = [
        *positions.T.astype(float).copy(),
        radii.astype(float),
        ones,
        ones,
        ones,
        [0.0, 1.0] * 3,
    ]

    def job():
        grid = np.zeros((side,) * (2 if projected else 3))
        if projected:
            routines.pixelize_sph_kernel_projection(
                grid,
                np.zeros(grid.shape, "u1"),
                *particles,
                _check_period=[periodic] * 3,
                period=[1.0] * 3,
            )
        else:
            routines.pixelize_sph_kernel_arbitrary_grid(
                grid, *particles, check_period=[periodic] * 3, period=[1.0] * 3
            )
        return grid

    return job


def pynbody_lengths(positions):
    import pynbody as package

    def job():
        tree = package.kdtree.KDTree(
            positions,
            np.ones(len(positions), positions.dtype),
            leafsize=16,
            boxsize=1.0,
            num_threads=2,
        )
        lengths = np.zeros(len(positions), positions.dtype)
        tree.set_array_ref("smooth", lengths)
        tree.populate("hsm", 33)
        return 2 * lengths

    return job


def pynbody_density(positions):
    import pynbody as package

    def job():
        masses, lengths, density = (np.ones(len(positions), positions.dtype) for _ in range(3))
        tree = package.kdtree.KDTree(positions, masses, leafsize=16, boxsize=1.0, num_threads=2)
        for name, array in [("smooth", lengths), ("mass", masses), ("rho", density)]:
            tree.set_array_ref(name, array)
        tree.populate("hsm", 33)
        tree.populate("rho", 33)
        return density

    return job


def kdepy(positions, sigma, side, low, high):
    from KDEpy import FFTKDE

    axes = np.meshgrid(*np.linspace(low, high, side).T, indexing="ij")
    grid = np.reshape(axes, (3, -1)).T.copy()
    return lambda: FFTKDE(bw=sigma).fit(positions).evaluate(grid).reshape((side,) * 3)


def scipy_lengths(positions):
    from scipy.spatial import cKDTree

    def job():
        tree = cKDTree(positions, boxsize=1, balanced_tree=False)
        lengths = np.empty(len(positions))
        lengths[tree.indices] = tree.query(positions[tree.indices], [33], workers=2)[0][:, 0]
        return lengths

    return job


def delaunay(positions):
    from scipy.spatial import Delaunay

    return lambda: Delaunay(positions).nsimplex


def labelling(positions, side):
    from scipy.spatial import cKDTree

    points = np.indices((side,) * 3).reshape(3, -1).T / side
    return lambda: np.bincount(cKDTree(positions, boxsize=1).query(points, workers=2)[1])


def bridson(dimension, radius):
    from scipy.stats import qmc

    return lambda: len(qmc.PoissonDisk(dimension, radius=radius, seed=0).fill_space())


def libigl(vertices, faces, radius):
    import igl

    return lambda: igl.blue_noise(vertices, faces, radius)[2]


def point_cloud_utils(vertices, faces, radius):
    import point_cloud_utils as package

    def job():
        found = package.sample_mesh_poisson_disk(vertices, faces, -1, radius, random_seed=1)
        return package.interpolate_barycentric_coords(faces, *found, vertices)

    return job


def gram(members, points):
    fields = np.random.default_rng(0).random((members, points), "f4")
    return lambda: fields @ fields.T


def contour_depth(fields):
    """It is given the masks, in the type that it is fastest on."""
    from contour_depth.depth import compute_epsilon_inclusion_depth

    masks = (fields > 0).astype("u1")
    return lambda: compute_epsilon_inclusion_depth(masks)


def trees_of_tracks(tracks, x, y, distance):
    """A tree for each track, of points a pixel apart, is asked only about the pixels around it."""
    from scipy.spatial import cKDTree

    def job():
        counts = np.zeros((len(x), len(y)))
        for track in tracks:
            along = np.r_[0, np.linalg.norm(np.diff(track, axis=0), axis=1).cumsum()]
            steps = np.linspace(0, along[-1], int(along[-1] / min(x[1] - x[0], y[1] - y[0])) + 2)
            tree = cKDTree(
                np.c_[np.interp(steps, along, track[:, 0]), np.interp(steps, along, track[:, 1])]
            )
            ends = zip((x, y), tree.mins - distance, tree.maxes + distance, strict=True)
            box = tuple(slice(*np.searchsorted(axis, [low, high])) for axis, low, high in ends)
            pixels = np.stack(np.meshgrid(x[box[0]], y[box[1]], indexing="ij"), axis=-1)
            counts[box] += np.isfinite(
                tree.query(pixels, distance_upper_bound=distance, workers=2)[0]
            )
        return counts / len(tracks)

    return job


def thin_by_pcu(cloud, radius):
    import point_cloud_utils as pcu

    return lambda: cloud[pcu.downsample_point_cloud_poisson_disk(cloud, radius)]


def thin_by_vtk(cloud, radius):
    from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
    from vtkmodules.vtkCommonCore import vtkPoints
    from vtkmodules.vtkCommonDataModel import vtkPolyData
    from vtkmodules.vtkFiltersPoints import vtkPoissonDiskSampler

    data = vtkPolyData(points=vtkPoints(data=numpy_to_vtk(cloud)))

    def job():
        sampler = vtkPoissonDiskSampler(radius=radius, input_data=data)
        sampler.Update()
        return vtk_to_numpy(sampler.GetOutput().GetPoints().GetData())

    return job


def main(name, folder):
    warnings.simplefilter("ignore")
    prepare = {
        **globals(),
        **vars(exploring_peers),
        **vars(molecular_peers),
        **vars(reading_peers),
    }[name]
    given = {
        key: value if value.ndim else value.item()
        for key, value in np.load(folder / "given.npz").items()
    }
    if "positions" in given:  # compiles what needs it
        prepare(
            **{
                key: value[:500].copy() * (0.01 if key == "radii" else 1)
                if np.ndim(value)
                else min(value, 64)
                if key == "side"
                else value
                for key, value in given.items()
            }
        )()
    job, times = prepare(**given), []
    while len(times) < 3 and sum(times[:1]) < 4:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    np.save(folder / "result.npy", result)
    (folder / "seconds.json").write_text(json.dumps(statistics.median(times)))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
