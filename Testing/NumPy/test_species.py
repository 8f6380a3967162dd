"""Each species gets its own neighbours and cells, and the fields are summed."""

import h5py
import numpy as np
import pytest
from binding import rho
from project import data_file, has_feature, relative_l1
from samples import clumpy
from scipy.spatial import cKDTree
from snapshot_files import BOX, hdf5, particles, uniform_universe

pytestmark = [
    pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5"),
    pytest.mark.filterwarnings("error"),
]
TYPES = particles((300, 400, 0, 0, 20, 50))
TYPES[0]["Heat"] = 5 + TYPES[0]["Points"][:, 0]
ADAPTIVE = ["tess", "sph", "acic"]


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    return rho.read(hdf5(tmp_path_factory.mktemp("species") / "snap", TYPES))


def test_a_uniform_universe_is_uniform(tmp_path):
    universe = rho.read(hdf5(tmp_path / "snap", uniform_universe(), table=()))
    found = rho.density(universe, dimensions=32)
    assert found.values == pytest.approx(1, rel=1e-12) and found.species == "gas, dark matter"
    together = rho.density(universe, dimensions=32, species="together")
    assert (together.values.min(), together.values.max()) == pytest.approx((0.32, 1.68), rel=0.1)
    cells = rho.voronoi_cells(universe, output_type="particles")
    assert cells.density == pytest.approx(universe.arrays["Mass"])


def test_the_gas_of_arepo_gets_its_own_densities():
    """Its mesh repeats in the header's box, although its gravity does not."""
    path = data_file("snapshots/galaxy_interaction.hdf5")
    galaxies = rho.read(path)
    with h5py.File(path) as file:
        own, side = file["PartType0/Density"][:], file["Header"].attrs["BoxSize"]
    with pytest.warns(rho.RhoWarning, match="'black holes'.*no cells"):
        cells = rho.voronoi_cells(galaxies, output_type="particles")
    assert np.median(cells.density[: len(own)] / own) == pytest.approx(1, rel=1e-5)
    assert list(cells.volume[-2:]) == [0, 0]
    cells = rho.voronoi_cells(galaxies, output_type="particles", periodic_box=[0, side] * 3)
    assert cells.density[: len(own)] == pytest.approx(own, rel=1e-3)  # Its positions are floats.


@pytest.mark.parametrize("estimator", ADAPTIVE)
@pytest.mark.parametrize(
    "view",
    [{}, {"projection": "y"}, {"projection_normal": [1, 2, 3], "bounds": [-2, 3] * 3}],
    ids=["volume", "image", "oblique"],
)
def test_the_field_is_the_sum_and_few_particles_and_black_holes_are_points(
    estimator, view, snapshot
):
    kernel = {"sph": "wendland c2"}.get  # A type without lengths would have the Gaussian alone.
    found = rho.density(
        snapshot, estimator=estimator, kernel=kernel(estimator), dimensions=20, **view
    )
    parts = [
        rho.density(one, estimator=method, kernel=kernel(method), dimensions=20, **view).values
        for one, method in zip(
            snapshot.types.values(), [estimator, estimator, "cic", "cic"], strict=True
        )
    ]
    assert relative_l1(found.values, sum(parts)) < 1e-12
    assert "point masses" in found.route


@pytest.mark.parametrize("seed", range(12))
def test_labels_in_any_order_give_the_sum_of_their_particles(seed):
    random = np.random.default_rng(seed)
    positions, masses = clumpy(600, seed), 1 + random.random(600)
    labels = random.choice([-7, 0, 3, 2**40], 600, p=[0.5, 0.3, 0.18, 0.02])
    order = np.argsort(labels + (labels == 0) * 3, kind="stable") if seed % 2 else slice(None)
    positions, labels = positions[order], labels[order]
    box = {"periodic": random.random(3) < 0.5, "periodic_box": [0, 1] * 3}
    grid = {"bounds": [0, 1] * 3, "bounds_are": "cell edges", "dimensions": 14, **box}
    estimator = ADAPTIVE[seed % 3]
    found = rho.density(positions, mass=masses, species_array=labels, estimator=estimator, **grid)
    local = rho.local_density(positions, mass=masses, species_array=labels, **box)
    cells = rho.voronoi_cells(positions, mass=masses, species_array=labels, **box)
    expected = 0
    for own in (labels == label for label in set(labels)):
        given = {"particles": positions[own], "mass": masses[own]}
        method = estimator if own.sum() > 32 else "cic"
        expected += rho.density(**given, estimator=method, **grid).values
        assert local.density[own] == pytest.approx(rho.local_density(**given, **box).density)
        assert cells.volume[own] == pytest.approx(rho.voronoi_cells(**given, **box).volume)
    assert relative_l1(found.values, expected) < 1e-12


def test_neighbours_are_those_of_the_own_species(snapshot):
    gas = TYPES[0]["Points"].astype(float)
    radii = cKDTree(gas, boxsize=BOX).query(gas, [33])[0][:, 0]
    assert rho.local_density(snapshot).smoothing_length[:300] == pytest.approx(radii)
    smooth = {"estimator": "kde", "bandwidth": 1}
    alone = rho.local_density(snapshot.types["PartType0"], **smooth).density
    assert rho.local_density(snapshot, **smooth).density[:300] == pytest.approx(alone)


def test_together_is_one_cloud_and_separate_parts_a_zoom(tmp_path):
    types = particles((0, 200, 100, 0, 0, 0))
    zoom = rho.read(hdf5(tmp_path / "snap", types, {"Header": {"Redshift": 1.0}}))
    bare = {"mass": zoom.arrays["Mass"], "periodic_box": zoom.box, "dimensions": 16}
    cloud = rho.density(zoom.positions, **bare).values
    parts = sum(rho.density(one, dimensions=16).values for one in zoom.types.values())
    for species, expected in [("auto", cloud), ("together", cloud), ("separate", parts)]:
        found = rho.density(zoom, species=species, dimensions=16)
        assert relative_l1(found.values, expected) < 1e-12


@pytest.mark.parametrize("estimator", [*ADAPTIVE, "cic", "kde"])
def test_averages_are_over_the_species_that_have_the_array(estimator, snapshot):
    options = {"estimator": estimator, "dimensions": 10, "compute_dispersion": True}
    options |= {"bandwidth": 1} if estimator == "kde" else {}
    found = rho.density(snapshot, averaged_arrays=["Heat", "Velocity"], **options)
    gas = rho.density(snapshot.types["PartType0"], averaged_arrays=["Heat"], **options)
    every = rho.density(snapshot, averaged_arrays=["Velocity"], **options)
    assert relative_l1(found.averages["Heat"], gas.averages["Heat"]) < (
        1e-5 if estimator == "kde" else 1e-9
    )
    assert found.dispersions["Heat"] == pytest.approx(gas.dispersions["Heat"], abs=1e-4)
    assert relative_l1(found.averages["Velocity"], every.averages["Velocity"]) < 1e-9


def test_nan_within_a_species_is_left_out_with_a_warning():
    positions, heat = clumpy(200), np.where(np.arange(200) % 10, 7.0, np.nan)
    with pytest.warns(rho.RhoWarning, match="^20 values"):
        found = rho.density(positions, estimator="tsc", dimensions=3, averaged_arrays={"T": heat})
    assert found.averages["T"] == pytest.approx(7) and found.grid_mass == pytest.approx(200)


def test_tess_warns_of_a_species_in_a_corner_of_the_box():
    positions, labels = np.r_[clumpy(200), (0.2 * clumpy(200) - 0.1) % 1], np.arange(400) // 200
    with pytest.warns(rho.RhoWarning, match="'label 1'.*small part of the periodic box") as caught:
        rho.density(positions, species_array=labels, periodic_box=[0, 1] * 3, dimensions=8)
    assert len(caught) == 1


def test_progress_rises_through_all_species():
    seen, positions = [], clumpy(120_000)
    labels = np.arange(len(positions)) % 3
    rho.density(positions, species_array=labels, number_of_threads=1, progress=seen.append)
    assert seen == sorted(seen) and 0 < seen[len(seen) // 2] < 0.9


@pytest.mark.parametrize(
    ("labels", "words"),
    [(np.arange(300), "more than 256"), (np.full(300, 0.5), "0.5"), (np.full(300, np.nan), "nan")],
)
def test_an_array_that_is_no_species_is_refused(labels, words):
    with pytest.raises(rho.InputError, match=f"SpeciesArray.*{words}"):
        rho.density(clumpy(300), species_array=labels, dimensions=4)


@pytest.mark.parametrize(
    ("keywords", "name"),
    [
        ({"species": "together", "species_array": "Id"}, "SpeciesArray"),
        ({"kernel": "gaussian"}, "Kernel"),
        ({"smoothing_length_array": "SmoothingLength"}, "SmoothingLengthArray"),
        ({"estimator": "sph", "use_input_lengths": False, "smoothing_length_factor": 2}, "Factor"),
    ],
)
def test_a_keyword_without_effect_is_named(keywords, name, snapshot):
    with pytest.warns(rho.RhoWarning, match=f"{name} has no effect"):
        rho.density(snapshot, dimensions=4, **keywords)
