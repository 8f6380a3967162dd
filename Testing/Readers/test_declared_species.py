"""Which types of a snapshot are one species."""

import numpy as np
import pytest
from binding import rho
from project import data_file, has_feature
from snapshot_files import gadget, hdf5, particles, tipsy

pytestmark = pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5")
APART, ZOOM = [0, 1, 2, 3, 4, 5], [0, 1, 1, 1, 4, 5]
EARLY = {"Header": {"Redshift": 1.0}}


def types_with(masses):
    types = particles((4, 40, 6, 6, 4, 3))
    for number, mass in {5: 0.01, **masses}.items():
        types[number]["Mass"] = np.full(len(types[number]["Mass"]), mass)
    return types


def species_of(path):
    return [one.species for one in rho.read(path).types.values()]


@pytest.mark.parametrize(
    ("groups", "masses", "expected"),
    [
        ({}, {}, APART),
        (EARLY, {}, ZOOM),
        ({"Header": {"Redshift": 0.0, "Time": 1.0, "Omega0": 0.3}}, {}, ZOOM),
        ({"Header": {"Redshift": 0.0, "Time": 1.0, "Omega0": 0.0}}, {}, APART),
        ({"Header": {"Redshift": 0.0, "Time": 2.0, "Omega0": 0.3}}, {}, APART),
        ({**EARLY, "Parameters": {"ComovingIntegrationOn": 0}}, {}, APART),
        ({"Header": {"ComovingIntegrationOn": 1}}, {}, ZOOM),
        ({"Cosmology": {"Cosmological run": [1]}, "HydroScheme": {}}, {}, [0, 1, 1, 3, 4, 5]),
        (EARLY, {2: 0.001}, [0, 1, 2, 1, 4, 5]),
        (EARLY, {5: 64.0}, [0, 1, 1, 1, 4, 1]),
        ({}, {5: 64.0}, APART),
    ],
    ids=[
        "no cosmology",
        "a zoom",
        "a zoom at the present time",
        "a galaxy at the time 1",
        "a galaxy with an idle Omega0",
        "parameters overrule the header",
        "GIZMO",
        "SWIFT's sinks",
        "neutrinos",
        "a boundary as type 5",
        "heavy black holes",
    ],
)
def test_hdf5(groups, masses, expected, tmp_path):
    assert species_of(hdf5(tmp_path / "snap", types_with(masses), groups)) == expected


def test_the_arrays_of_black_holes_decide(tmp_path):
    types = types_with({5: 64.0})
    types[5]["BH_Mass"] = types[5]["Mass"]
    assert species_of(hdf5(tmp_path / "snap", types, EARLY)) == ZOOM


def test_binary_formats_and_tables(tmp_path):
    for data, expected in [
        (gadget(types_with({})), ZOOM),
        (gadget(types_with({}), time=3, redshift=0), APART),
        (tipsy(particles()), [0, 1, 4]),
        (b"1 2 3\n4 5 6\n", [None]),
    ]:
        (tmp_path / "snap").write_bytes(data)
        assert species_of(tmp_path / "snap") == expected


def test_the_disc_and_the_bulge_of_a_real_galaxy_are_apart():
    assert species_of(data_file("snapshots/galaxy_interaction.hdf5")) == APART
