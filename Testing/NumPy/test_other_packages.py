"""Arrays with units or missing values, results that travel, and limits on the process."""

import copy
import gc
import os
import pickle
import sys

import astropy.units
import numpy as np
import pandas as pd
import pint
import pytest
import unyt
from binding import FOLDER, rho
from project import has_feature, launch
from snapshot_files import gadget, hdf5, particles

X = np.random.default_rng(0).random((300, 3))
LINES = [radius * np.c_[np.cos(X[:20, 0]), np.sin(X[:20, 0])] for radius in (1, 2, 3)]
REGISTRY = pint.UnitRegistry()
QUANTITIES = {
    "unyt": lambda values, unit: unyt.unyt_array(np.array(values, float), unit),
    "astropy": astropy.units.Quantity,
    "pint": lambda values, unit: REGISTRY.Quantity(np.array(values, float), unit),
}


@pytest.mark.parametrize("package", QUANTITIES)
def test_lengths_are_converted_to_the_unit_of_the_positions(package):
    quantity, sph = QUANTITIES[package], {"estimator": "sph", "dimensions": 8}
    lengths = {
        "bounds": [0, 0.5] * 3,
        "smoothing_length_array": X[:, 0] / 4,
        "periodic_box": [0, 2] * 3,
    }
    in_metres = {name: quantity(np.multiply(x, 1000), "m") for name, x in lengths.items()}
    expected = pytest.approx(rho.density(X, **lengths, **sph).values)
    assert rho.density(quantity(X, "km"), **in_metres, **sph).values == expected
    assert rho.density(rho.prepare(quantity(X, "km")), **in_metres, **sph).values == expected
    in_metres["bounds"] = [quantity(0, "m"), quantity(50000, "cm")] * 3
    assert rho.density(particles=quantity(X, "km"), **in_metres, **sph).values == expected
    curves = [quantity(line, "km") for line in LINES]
    found = rho.surface_density(curves, bandwidth=quantity(500, "m"), dimensions=16)
    assert found.bandwidth == pytest.approx(0.5)
    assert rho.poisson_disk(
        bounds=quantity([0, 1] * 2, "km"), radius=quantity(200, "m")
    ).radius == pytest.approx(0.2)
    with pytest.raises(rho.InputError, match="bounds is in s"):
        rho.density(quantity(X, "km"), bounds=quantity([0, 1] * 3, "s"))
    with pytest.warns(rho.RhoWarning, match="no unit"):
        rho.density(X, bounds=quantity([0, 1] * 3, "km"), **sph)


def test_the_nullable_numbers_of_pandas():
    table = pd.DataFrame(X).convert_dtypes()
    masses = pd.Series([2] * 299 + [None], dtype="Int64")
    with pytest.warns(rho.RhoWarning, match="Skipped 1"):
        assert rho.density(table, mass=masses, dimensions=8).grid_mass == pytest.approx(598)
    with pytest.raises(rho.InputError, match="real numbers"):
        rho.density(table.astype(str))


def read(folder):
    (folder / "snapshot").write_bytes(gadget(particles()))
    return rho.read(folder / "snapshot")


RESULTS = {
    "snapshot": (read, lambda x: x.types["PartType4"].positions),
    "prepared": (lambda _: rho.prepare(X), lambda x: rho.local_density(x).density),
    "density": (lambda _: rho.density(X, dimensions=8), lambda x: x.values),
    "local": (lambda _: rho.local_density(X), lambda x: x.density),
    "cells": (lambda _: rho.voronoi_cells(X), lambda x: x.points[x.faces(5)[0]]),
    "spectrum": (lambda _: rho.power_spectrum(X), lambda x: x.power),
    "sample": (lambda _: rho.poisson_disk(radius=0.2), lambda x: x.points),
    "surfaces": (lambda _: rho.surface_density(LINES, bandwidth=0.2), lambda x: x.values),
    "clusters": (
        lambda _: rho.ensemble_clusters(LINES, bandwidth=0.2, number_of_leaves=2),
        lambda x: np.r_[x.density_of(3).values.ravel(), x.labels, x.cut(3), x.linkage.ravel()],
    ),
}


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
@pytest.mark.parametrize("kind", RESULTS)
def test_a_copy_outlives_its_original(kind, clone, tmp_path):
    make, look = RESULTS[kind]
    original = make(tmp_path)
    expected, twin = look(original).copy(), clone(original)
    del original
    gc.collect()
    assert look(twin) == pytest.approx(expected, 1e-12)


def test_threads_that_cannot_start_are_an_exception():
    script = """import resource, rho
resource.setrlimit(resource.RLIMIT_AS, (3 << 30,) * 2)
try:
    rho.poisson_disk(radius=0.001, number_of_threads=1000)
except MemoryError as error:
    print(error, len(rho.poisson_disk(radius=2).points))"""
    assert launch(sys.executable, "-c", script, cwd=FOLDER).endswith("NumberOfThreads. 1\n")


def test_a_file_whose_arrays_together_are_too_large_is_refused(tmp_path):
    """Each by itself is a third of the machine's memory, and the file has holes in their place."""
    count = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") // 3 // 24
    kind = [(name, "f8", 3) for name in ("pos", "vel", "a", "b")]
    np.lib.format.open_memmap(tmp_path / "large.npy", "w+", kind, (count,))
    with pytest.raises(MemoryError, match="Reading these types and arrays"):
        rho.read(tmp_path / "large.npy")


@pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5")
def test_a_hosts_own_hdf5_is_left_alone(tmp_path):
    (tmp_path / "other.c").write_text("#include <stdlib.h>\nint H5open(void) { abort(); }")
    launch("cc", "-shared", "-fPIC", "other.c", "-o", "other.so", cwd=tmp_path)
    hdf5(tmp_path / "snap.hdf5", particles())
    code = f"""import ctypes, sys
ctypes.CDLL("./other.so", ctypes.RTLD_GLOBAL)
sys.path.insert(0, {str(FOLDER)!r})
import rho
print(len(rho.read("snap.hdf5").positions))"""
    assert launch(sys.executable, "-c", code, cwd=tmp_path).strip() == "15"
