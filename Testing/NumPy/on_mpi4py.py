"""What each rank of test_mpi4py.py runs: a function's name, and a snapshot's path."""

import sys
import warnings

import numpy as np
import pytest
import rho
from mpi4py import MPI
from samples import clumpy
from streaming_cases import CASES, LIMIT, assert_same_density

WORLD = MPI.COMM_WORLD
RANK, SIZE = WORLD.rank, WORLD.size
POINTS = clumpy(3000)
OWN = np.split(POINTS, [0, 1000])[RANK]  # The first rank has none.


def streams(path):
    warnings.simplefilter("ignore", rho.RhoWarning)
    snapshot, run = rho.read(path), rho.open(path)
    for name, options in CASES.items():
        if RANK == 0:
            print(name, flush=True)
        found = rho.density(run, memory_limit=LIMIT, comm=WORLD, **options)
        if RANK == 0:
            assert_same_density(found, rho.density(snapshot, **options))
            assert "blocks" in found.route or name != "tess box"
        else:
            assert found.values.size == 0
    found = rho.power_spectrum(run, number_of_shells=4, memory_limit=LIMIT, comm=WORLD)
    expected = rho.power_spectrum(snapshot, number_of_shells=4)
    np.testing.assert_allclose(found.power, expected.power, 2e-6)


def own_particles(path):
    masses = 1 + POINTS[:, 0]
    for estimator in ["tess", "sph", "cic", "kde"]:
        options = {"estimator": estimator, "dimensions": 12}
        found = rho.density(OWN, mass=1 + OWN[:, 0], comm=WORLD, **options)
        if RANK == 0:
            assert_same_density(found, rho.density(POINTS, mass=masses, **options))
    part = rho.open(path)[0].read(part=RANK, parts=SIZE)
    found = rho.density(part, dimensions=12, comm=WORLD)
    if RANK == 0:
        assert_same_density(found, rho.density(rho.read(path), dimensions=12))
    for function, options, name in [
        (rho.local_density, {}, "density"),
        (rho.voronoi_cells, {"output_type": "particles"}, "volume"),
    ]:
        parts = WORLD.allgather(getattr(function(OWN, comm=WORLD, **options), name))
        np.testing.assert_allclose(
            np.concatenate(parts), getattr(function(POINTS, **options), name)
        )
    pair = WORLD.Split(RANK > 0)
    assert rho.density(OWN, dimensions=4, bounds=[0, 1] * 3, comm=pair).input_mass == 3000 * (
        RANK > 0
    )


def failures(path):
    def stop(_):
        raise KeyboardInterrupt

    for kind, text, wrong in [
        (rho.InputError, "shape", {"particles": np.zeros((4, 5))}),
        (rho.InputError, "agree on dimensions", {"dimensions": 9}),
        (rho.InputError, "agree on mass", {"mass": np.ones(len(OWN))}),
        (rho.InputError, "agree on the input", {"particles": rho.open(path)}),
        (rho.InputError, "Threads", {"number_of_threads": -1}),
        (MemoryError, "MemoryLimit", {"memory_limit": 100}),
        (KeyboardInterrupt if RANK == 1 else rho.Error, None, {"progress": stop}),
    ]:
        options = {"particles": OWN, "dimensions": 8, **(wrong if RANK == 1 else {})}
        with pytest.raises(kind, match=text):
            rho.density(**options, comm=WORLD)
    for same in (rho.prepare(rho.open(path)), POINTS):
        with pytest.raises(rho.InputError, match="the same particles"):
            rho.density(same, dimensions=8, comm=WORLD)
    region = [0, 4] * 3 if RANK else np.array([0.0, 4.0] * 3)
    rho.density(rho.open(path, region=region), estimator="cic", bounds=region, comm=WORLD)
    run = rho.open(path)
    WORLD.Barrier()
    if RANK == 0:
        with open(path.replace(".0.", ".2."), "r+b") as file:
            file.truncate(20_000)
    WORLD.Barrier()
    with pytest.raises(rho.Error, match=r"snap\.2"):
        rho.density(run, dimensions=8, memory_limit=LIMIT, comm=WORLD)
    assert rho.density(OWN, dimensions=8, comm=WORLD).grid_mass == pytest.approx(3000)


globals()[sys.argv[1]](sys.argv[2])
