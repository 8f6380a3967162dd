"""The plugin, Python and the command line resolve each setting alike: explicit, unset or declared."""

import numpy as np
import pytest
from binding import rho
from paraview import simple
from project import BUILD, has_feature, launch, relative_l1
from samples import neighbor_radii
from snapshot_files import BOX, hdf5, particles
from support import outputs

pytestmark = pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5")
TYPES = particles((120, 150, 0, 0, 0, 0))
for arrays in TYPES.values():
    arrays["Half"], arrays["Size"] = arrays["Id"] % 2, 1.5 + arrays["Id"] % 3 / 4
JOINED = {x: np.concatenate([one[x] for one in TYPES.values()]).astype(float) for x in TYPES[1]}
DECLARED = {
    "mass": JOINED["Mass"],
    "box": [0, BOX] * 3,
    "axes": "xyz",
    "lengths": np.r_[TYPES[0]["SmoothingLength"], np.zeros(150)],
    "factor": 1.9,
    "kernel": "wendland c2",
    "species": JOINED["Id"] >= 120,
}
NO_LENGTHS = {"lengths": np.zeros(270), "kernel": "gaussian"}
SIZES = {"lengths": JOINED["Size"], "factor": 1, "kernel": "gaussian"}
UNIT_BOX = [0, 1] * 3
# What is meant, and how it is said to the plugin, to Python and on the command line.
TABLE = {
    "all declared": ({}, {}, {}, ""),
    "the kernel Auto": ({}, {"Kernel": "Auto"}, {"kernel": "auto"}, "--kernel auto"),
    "the Gaussian": (
        {"kernel": "gaussian"},
        {"Kernel": "Gaussian"},
        {"kernel": "gaussian"},
        "--kernel gaussian",
    ),
    "a mass of 1": ({"mass": 1}, {"UseInputMasses": 0}, {"mass": 1}, "--particle-mass 1"),
    "a mass of 2": ({"mass": 2}, {"ParticleMass": 2}, {"particle_mass": 2}, "--particle-mass 2"),
    "other masses": (
        {"mass": JOINED["Size"]},
        {"MassArray": "Size"},
        {"mass": "Size"},
        "--mass Size",
    ),
    "no masses": (
        {"mass": 1},
        {"UseInputMasses": 0},
        {"use_input_masses": False},
        "--no-input-masses",
    ),
    "a box of 0 to 1, and the Gaussian": (
        {"box": UNIT_BOX, "kernel": "gaussian"},
        {"UseInputBox": 0, "Periodic": [1, 1, 1], "PeriodicBox": UNIT_BOX, "Kernel": "Gaussian"},
        {"periodic_box": UNIT_BOX, "kernel": "gaussian"},
        "--kernel gaussian --periodic 0 1 0 1 0 1",
    ),
    "another box": (
        {"box": [0, 9] * 3},
        {"PeriodicBox": [0, 9] * 3},
        {"periodic_box": [0, 9] * 3},
        "--periodic 0 9 0 9 0 9",
    ),
    "other axes": (
        {"axes": "xz"},
        {"Periodic": [1, 0, 1]},
        {"periodic": "xz"},
        "--periodic-axes xz",
    ),
    "no box": ({"axes": ""}, {"UseInputBox": 0}, {"use_input_box": False}, "--no-input-box"),
    "a factor of 1": (
        {"factor": 1},
        {"UseInputLengths": 0, "SmoothingLengthArray": "SmoothingLength", "Kernel": "Wendland C2"},
        {"smoothing_length_factor": 1},
        "--smoothing-length-factor 1",
    ),
    "another factor": (
        {"factor": 1.2},
        {"SmoothingLengthFactor": 1.2},
        {"smoothing_length_factor": 1.2},
        "--smoothing-length-factor 1.2",
    ),
    "other lengths": (
        SIZES,
        {"SmoothingLengthArray": "Size"},
        {"smoothing_length_array": "Size"},
        "--smoothing-length Size",
    ),
    "no lengths": (
        NO_LENGTHS,
        {"UseInputLengths": 0},
        {"use_input_lengths": False},
        "--no-input-lengths",
    ),
    "together": (
        {"species": np.zeros(270)},
        {"Species": "Together"},
        {"species": "together"},
        "--species together",
    ),
    "separate": ({}, {"Species": "Separate"}, {"species": "separate"}, "--species separate"),
    "other species": (
        {"species": JOINED["Half"]},
        {"SpeciesArray": "Half"},
        {"species_array": "Half"},
        "--species-array Half",
    ),
    "nothing declared": (
        {**NO_LENGTHS, "mass": 1, "axes": "", "species": np.zeros(270)},
        {"UseInputSettings": 0},
        {"use_input_settings": False},
        "--no-input-settings --no-input-masses --species together",
    ),
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    scheme = {"Kernel function": np.bytes_("Wendland C2"), "Kernel gamma": [1.9]}
    return hdf5(tmp_path_factory.mktemp("table") / "snap.hdf5", TYPES, {"HydroScheme": scheme})


def field_of(mass, box, axes, lengths, factor, kernel, species):
    """From bare positions, with SciPy's radii, so that nothing is left to resolve."""
    periods = [box[1] * (axis in axes) for axis in "xyz"]
    positions = np.where(periods, JOINED["Points"] % box[1], JOINED["Points"])
    radii = factor * lengths
    for own in (species == label for label in set(species)):
        radii[own] = np.where(radii[own] > 0, radii[own], neighbor_radii(positions[own], periods))
    options = {"mass": mass, "periodic": axes, "periodic_box": box, "kernel": kernel}
    return rho.density(
        positions, estimator="sph", smoothing_length_array=radii, dimensions=10, **options
    ).values


@pytest.mark.filterwarnings("ignore:PeriodicBox is left")
@pytest.mark.parametrize("row", TABLE)
def test_all_give_the_field_that_is_meant(row, path, tmp_path):
    meant, properties, keywords, flags = TABLE[row]
    reader = simple.SnapshotReader(FileName=str(path))
    proxy = simple.ParticleDensity(Input=reader, Estimator="SPH", Dimensions=[10] * 3, **properties)
    command = ["bash", BUILD / "command.sh", "density", path, tmp_path / "o.npy"]
    launch(*command, "--estimator", "sph", "--dimensions", 10, *flags.split())
    expected = field_of(**DECLARED | meant)
    for found in [
        outputs(proxy)[0]["Density"],
        rho.density(rho.read(path), estimator="sph", dimensions=10, **keywords).values,
        np.load(tmp_path / "o.npy"),
    ]:
        assert relative_l1(found, expected) < 1e-9
