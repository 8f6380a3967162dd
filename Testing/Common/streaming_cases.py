"""Jobs that must give the same from a file within a tiny limit as from memory."""

import warnings

import numpy as np
from project import relative_l1
from snapshot_files import BOX, clumpy_universe, hdf5_set

LIMIT = 1.4e6
ZOOM = {"bounds": [2.2, 3.4, 2.2, 3.4, 2.2, 3.4]}
VIEWS = {
    "box": {},
    "open": {"periodic": False},
    "slab": {"periodic": "xy"},
    "image": {"projection": "z", "dimensions": 24},
    "oblique": {"projection_normal": [1, 2, 3], "periodic": False},
    "zoom": ZOOM,
    "corner": {"bounds": [-1, 1, -1, 1, BOX - 1, BOX + 1]},
    "slice": {"bounds": [0, BOX, 0, BOX, 3, 3], "dimensions": [20, 20, 1]},
    "averages": {"averaged_arrays": ["Velocity", "Temperature"], "compute_dispersion": True},
    "zoomed averages": {**ZOOM, "averaged_arrays": ["Velocity"], "projection": "y"},
    "together": {"species": "together", "use_input_masses": False},
}
ESTIMATORS = ["tess", "sph", "acic", "cic", "ngp", "tsc", "pcs", "kde"]
CASES = {
    f"{estimator} {name}": {"estimator": estimator, "dimensions": 12, **view}
    for estimator in ESTIMATORS
    for name, view in VIEWS.items()
    if estimator in ("tess", "sph", "acic", "cic", "kde") or name in ("box", "averages")
} | {
    name: {"dimensions": 12, **options}
    for name, options in {
        "tess fine": {"dimensions": 28, "species": "together"},
        "tess qhull": {"tessellator": "qhull", "periodic": False},
        "tess discard": {"outer_cells": "discard", "periodic": False},
        "tess to box": {"outer_cells": "clip to box", "periodic": False},
        "tess labels": {"species_array": "Label"},
        "sph found": {"estimator": "sph", "use_input_lengths": False, "neighbors": 12},
        "sph mixed": {"estimator": "sph", "species": "together"},
        "kde given": {"estimator": "kde", "bandwidth": 0.7},
        "kde wide": {"estimator": "kde", "bandwidth": 1.2, "dimensions": 32},
        "cic constant": {"estimator": "cic", "mass": 3},
    }.items()
}


def write_universe(folder):
    types = clumpy_universe((3000, 26000, 0, 0, 2000, 3))
    for arrays in types.values():
        arrays["Label"] = (arrays["Id"] % 3 == 0).astype("i4")
    return hdf5_set(folder, types, 3)


def with_warnings(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **keywords)
    return result, sorted(str(one.message) for one in caught)


def assert_same_density(found, expected, tolerance=1e-9):
    assert relative_l1(found.values, expected.values) < tolerance
    assert expected.values.any() and found.species == expected.species
    for name in ("origin", "spacing", "input_mass", "grid_mass", "skipped_particles"):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), 1e-9, 1e-12)
    assert found.averages.keys() == expected.averages.keys()
    for kind, slack in [("averages", 1e3), ("dispersions", 1e4)]:
        for name, values in getattr(expected, kind).items():
            own = getattr(found, kind)[name]
            assert relative_l1(np.nan_to_num(own), np.nan_to_num(values)) < slack * tolerance, name
