"""Files that are streamed, beside the same in memory."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from binding import FOLDER, rho
from measuring import middle_runs, row, seconds
from paraview import simple
from project import BUILD, relative_l1
from scipy import fft
from snapshot_files import hdf5, lammps

STEP = 2.0**-13  # Multiples of it below 2,048 are exact as floats, so copies of a tile are too.


@contextmanager
def folder_on_disk():
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        yield Path(name)


def cosmic_web(side):
    """A lattice of spacing 1 that the Zel'dovich approximation has moved by 1.5 along each axis."""
    k = np.meshgrid(
        *[fft.fftfreq(side).astype("f4")] * 2,
        fft.rfftfreq(side).astype("f4"),
        indexing="ij",
        sparse=True,
    )
    squares = np.maximum(sum(x**2 for x in k), np.float32(side**-2.0))
    noise = np.random.default_rng(0).standard_normal((side,) * 3, "f4")
    potential = fft.rfftn(noise) * squares**-1.25 * np.exp(-8 * squares)
    points = np.empty((side**3, 3), "f4")
    for axis, places in enumerate(np.indices((side,) * 3, "f4", sparse=True)):
        shifts = fft.irfftn(1j * k[axis] * potential, (side,) * 3)
        points[:, axis] = (
            np.round((places + 1.5 / shifts.std() * shifts) / STEP) * STEP
        ).ravel() % side
    return points


def write_tiles(folder, tile, side, copies, lengths=None):
    """A periodic box of copies^3 tiles, each in a file of its own."""
    header = {
        "NumPart_Total": [0, copies**3 * len(tile), 0, 0, 0, 0],
        "NumFilesPerSnapshot": copies**3,
        "BoxSize": float(copies * side),
    }
    groups = {"Header": header, "Parameters": {"PeriodicBoundariesOn": 1}}
    others = {} if lengths is None else {"SmoothingLength": lengths}
    for i, place in enumerate(np.ndindex(*[copies] * 3)):
        arrays = {"Points": tile + side * np.float32(place), **others}
        hdf5(folder / f"box{copies}x{side}.{i}.hdf5", {1: arrays}, groups)
    os.sync()
    return folder / f"box{copies}x{side}.0.hdf5"


def density(path, streams=False, **job):
    given, result = {"path": str(path), "streams": streams, **job}, path.with_name("result.npy")
    command = [
        sys.executable,
        Path(__file__).with_name("streamed_job.py"),
        json.dumps(given),
        result,
    ]
    said = subprocess.check_output(command, env={**os.environ, "PYTHONPATH": str(FOLDER)})
    return SimpleNamespace(**json.loads(said), values=np.load(result))


def described(run):
    return f"{run.seconds:.3g} s, {run.peak / 1e6:,.0f} MB"


def streams(full):
    sides, limit = ((120, 258), 1e8) if full else ((80, 172), 4e7)
    with folder_on_disk() as folder:
        paths = [write_tiles(folder, cosmic_web(n), n, 1, np.full(n**3, 2, "f4")) for n in sides]
        image = {"projection": "z", "dimensions": 512}
        for name, job in {
            "CIC on 128^3": {"estimator": "cic"},
            "KDE on 128^3": {"estimator": "kde", "bandwidth": 3},
            "SPH with given lengths on 128^3": {
                "estimator": "sph",
                "smoothing_length_array": "SmoothingLength",
            },
            "SPH on 128^3": {"estimator": "sph", "use_input_lengths": False},
            "ACIC on 128^3": {"estimator": "acic"},
            "TESS on 128^3": {},
            "TESS on 512^2": image,
            "a TESS zoom on 64^3": {"dimensions": 64, "bounds": [10, 40] * 3},
            "a spectrum of 32 shells": {"is_spectrum": True, "number_of_shells": 32},
        }.items():
            small, large, whole = middle_runs(
                *(partial(density, path, True, memory_limit=limit, **job) for path in paths),
                partial(density, paths[1], **job),
                turns=3 if density(paths[0], **job).seconds < 1 else 1,
            )
            assert relative_l1(large.values, whole.values) < 1e-5, name
            row(
                f"{name}, {sides[1] ** 3:,} particles streamed in {limit / 1e6:g} MB",
                described(large),
                f"in memory {described(whole)}",
                large.seconds / whole.seconds,
                "at most 2" if name.startswith("TESS") else "at most 3",
            )
            row(
                "the same",
                "",
                f"a tenth of them {described(small)}",
                large.seconds / small.seconds,
                "about 10",
            )


def beyond_memory(full):
    """Rho is told of no limit, and finds the cap itself. Each result is checked against one tile."""
    side, share = (256, 1) if full else (128, 1 / 8)
    with folder_on_disk() as folder:
        if shutil.disk_usage(folder).free < share * 18e9:
            raise FileNotFoundError(f"{BUILD} lacks {share * 18:g} GB of room")
        points = cosmic_web(side)
        tile = write_tiles(folder, points, side, 1)

        def compare(name, path, cap, copies, job, own_job):
            found, expected = density(path, True, cap=share * cap, **job), density(tile, **own_job)
            error = relative_l1(
                found.values, expected.values if copies is None else copies(expected.values)
            )
            assert error < 1e-6, (name, error)
            row(
                f"{name}, under a cap of {share * cap / 1e9:g} GB",
                described(found),
                f"{found.route}; differs by {error:.0e}",
            )

        path, cic = write_tiles(folder, points, side, 4), {"estimator": "cic"}
        compare(
            f"{4 * side}^3 in 64 files by CIC on {2 * side}^3",
            path,
            4e9,
            partial(np.tile, reps=(4, 4, 4)),
            {**cic, "dimensions": 2 * side},
            {**cic, "dimensions": side // 2},
        )
        zoom = {"dimensions": side, "bounds": [-side / 4, side / 4] * 3}
        compare(f"a TESS zoom into their corner on {side}^3", path, 4e9, None, zoom, zoom)
        for file in folder.glob("box4x*"):
            file.unlink()
        image = {"projection": "z", "dimensions": 4 * side}
        compare(
            f"{2 * side}^3 by TESS on {4 * side}^2",
            write_tiles(folder, points, side, 2),
            2e9,
            lambda values: 2 * np.tile(values, (2, 2, 1)),
            image,
            {**image, "dimensions": 2 * side},
        )


def steps(full):
    rows = [[i, 1, *x] for i, x in enumerate(np.random.default_rng(0).random((2000, 3)).round(5))]
    text, costs = lammps(0, [[0, 1]] * 3, "id type x y z", rows), []
    lengths = (100, 10_000 if full else 1000)
    with folder_on_disk() as folder:
        for length in lengths:
            (folder / "dump").write_text(text * length)
            costs.append(
                seconds(lambda: sum(len(x.positions) for x in rho.open(folder / "dump"))) / length
            )
    row(
        f"a step of 2,000 atoms among {lengths[1]:,}, opening included",
        f"{1e3 * costs[1]:.3g} ms",
        f"among {lengths[0]} {1e3 * costs[0]:.3g} ms",
        costs[1] / costs[0],
        "about 1",
    )


def preview(full):
    side, copies = 256, 4 if full else 2
    with folder_on_disk() as folder:
        path = write_tiles(folder, cosmic_web(side), side, copies)

        def read():
            reader = simple.SnapshotReader(
                FileName=str(path), PreviewLimit=2_500_000, WarnOfPreview=0
            )
            reader.UpdatePipeline()
            assert 2e6 < reader.GetDataInformation().GetNumberOfPoints() < 2.6e6

        row(
            f"a preview of {copies * side}^3 particles in {copies**3} files",
            f"{seconds(read):.3g} s",
        )
