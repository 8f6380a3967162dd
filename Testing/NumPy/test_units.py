"""Headers, units and the gas's derived arrays, against a galaxy whose physical values are known."""

import h5py
import numpy as np
import pytest
from binding import rho
from galaxies import CENTER, CODES, KPC, SIDE, SUN, A, H, galaxy, write_galaxy
from project import data_file
from snapshot_files import BOX, gadget, hdf5, lammps, particles, swift_with_cells, tipsy

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
TYPES, TEMPERATURES = galaxy(400)
GAS = TYPES[0]


@pytest.fixture
def path(tmp_path):
    return write_galaxy(tmp_path / "galaxy.hdf5", types=TYPES)


@pytest.mark.parametrize("real", ["f4", "f8"])
@pytest.mark.parametrize("code", CODES)
def test_each_code_gives_the_same_physical_values(code, real, tmp_path):
    snapshot = rho.read(write_galaxy(tmp_path / "a.hdf5", code, TYPES, real), units="physical")
    for own, expected in zip(snapshot.types.values(), TYPES.values(), strict=True):
        for name, values in expected.items():
            found = own.positions if name == "Points" else own[name]
            assert found == pytest.approx(values, rel=1e-6), name
    gas = snapshot.types["gas"]
    assert gas.positions.dtype == gas["Temperature"].dtype == real
    assert gas["Volume"] == pytest.approx(GAS["Mass"] / GAS["Density"], rel=1e-6)
    assert gas["Temperature"] == pytest.approx(TEMPERATURES, rel=1e-5)
    assert snapshot.periodic_box == pytest.approx([0, SIDE] * 3)
    assert snapshot.header == pytest.approx(
        {"redshift": 1.5, "scale_factor": A, "hubble_parameter": H, "omega_matter": 0.3}
    )
    assert snapshot.units == {
        **dict.fromkeys(["Points", "SmoothingLength"], "kpc"),
        **{"Mass": "Msun", "Velocity": "km / s", "Density": "Msun / kpc^3", "Volume": "kpc^3"},
        **{"InternalEnergy": "(km / s)^2", "Temperature": "K", "ElectronAbundance": ""},
        "StarFormationRate": "Msun / yr",
    }


@pytest.mark.parametrize(
    ("code", "units"),
    [
        ("AREPO", ["ckpc / h", "1e10 Msun / h", "a^0.5 km / s", "1e10 Msun / h / (ckpc / h)^2"]),
        ("EAGLE", ["cMpc / h", "1e10 Msun / h", "a^0.5 km / s", "1e10 Msun / h / (cMpc / h)^2"]),
        ("SWIFT", ["cMpc", "1e10 Msun", "km / s", "1e10 Msun / cMpc^2"]),
    ],
)
def test_the_files_own_units_are_named(code, units, tmp_path):
    snapshot = rho.read(write_galaxy(tmp_path / "a.hdf5", code, TYPES))
    image = rho.density(snapshot, estimator="cic", dimensions=8, projection="z")
    assert [*map(snapshot.units.get, ["Points", "Mass", "Velocity"]), image.units] == units
    assert snapshot.types["gas"]["Temperature"] == pytest.approx(TEMPERATURES, rel=1e-5)


def test_an_unknown_array_goes_by_its_attributes_or_is_named_in_a_warning(tmp_path):
    path = write_galaxy(tmp_path / "a.hdf5", "SWIFT", TYPES)
    with h5py.File(path, "a") as file:
        gas = file["PartType0"]
        gas["Pressures"], gas["Mystery"] = np.ones((2, 400))
        gas["Pressures"].attrs.update(dict(gas["Density"].attrs))
        gas["Pressures"].attrs.update(
            {"U_L exponent": [-1], "U_t exponent": [-2], "a-scale exponent": [-5]}
            | {"Conversion factor to CGS (not including cosmological corrections)": [1e-20]}
        )
    with pytest.warns(rho.RhoWarning, match="does not give their units: Mystery."):
        gas = rho.read(path, units="physical").types["gas"]
    assert gas["Pressures"] == pytest.approx(1e-20 / A**5 / (SUN * 1e10 / KPC**3))
    assert (gas.units["Pressures"], gas.units["Mystery"]) == ("Msun (km / s)^2 / kpc^3", "")
    assert (gas["Mystery"] == 1).all()


def test_without_electrons_gas_is_neutral_when_cold_and_ionised_when_hot(tmp_path):
    energies = np.geomspace(1, 1e5, 400)
    gas = {name: x for name, x in GAS.items() if name != "ElectronAbundance"}
    path = write_galaxy(
        tmp_path / "a.hdf5", "Gadget", {0: gas | {"InternalEnergy": energies}, 1: TYPES[1]}
    )
    found = rho.read(path).types["gas"]["Temperature"]
    weights = found / (2 / 3 * energies * 1e10 * 1.67262192e-24 / 1.380649e-16)
    assert weights[found < 9999] == pytest.approx(1.2195, rel=1e-4)
    assert weights[found > 10001] == pytest.approx(0.5882, rel=1e-4)
    assert (np.diff(found) >= 0).all()


def test_regions_fractions_sets_and_streams_are_physical_too(path):
    region = [380, 410, 100, 140, -10, 10]
    found = rho.read(path, units="physical", region=region, fraction=0.5, particle_types="gas")
    near = np.abs((GAS["Points"] - [395, 120, 0] + 200) % SIDE - 200) < [15, 20, 10]
    assert 0.35 < len(found.positions) / near.all(axis=1).sum() < 0.65
    rows = [np.argmin(abs(GAS["Mass"] - mass / 2)) for mass in found["Mass"]]
    assert found.positions % SIDE == pytest.approx(GAS["Points"][rows])
    assert found["Temperature"] == pytest.approx(TEMPERATURES[rows], rel=1e-5)
    assert found["Volume"] == pytest.approx((GAS["Mass"] / GAS["Density"])[rows])
    job = {"estimator": "cic", "dimensions": 9, "averaged_arrays": ["Temperature"]}
    job["average_weight_array"] = "Volume"
    whole = rho.density(rho.read(path, units="physical"), **job)
    streamed = rho.density(rho.open(path, units="physical"), memory_limit=1e9, **job)
    assert "stream" in streamed.route and streamed.units == whole.units == "Msun / kpc^3"
    assert streamed.input_mass == pytest.approx(GAS["Mass"].sum() + 400 * 2e7)
    assert streamed.averages["Temperature"] == pytest.approx(whole.averages["Temperature"])


def test_swifts_index_of_cells_is_scaled(tmp_path):
    points = swift_with_cells(tmp_path / "a", BOX * np.random.default_rng(0).random((40000, 3)), 4)
    with h5py.File(tmp_path / "a", "a") as file:
        units = {"length in cgs (U_L)": 7 * KPC, "mass in cgs (U_M)": SUN, "time in cgs (U_t)": 1}
        file.create_group("Units").attrs.update({f"Unit {name}": x for name, x in units.items()})
        file["Header"].attrs["Redshift"] = 0
        file.create_group("HydroScheme").attrs["Kernel gamma"] = 1
    found = rho.read(tmp_path / "a", units="physical", region=[8, 22] * 3)
    assert len(found.positions) == ((7 * points >= 8) & (7 * points < 22)).all(axis=1).sum() > 100


@pytest.mark.parametrize(
    ("name", "write", "cause"),
    [
        ("a.hdf5", lambda path: hdf5(path, particles((90,))), "attribute UnitLength_in_cm"),
        ("a.hdf5", lambda path: write_galaxy(path, types=TYPES, Redshift=None), "no Redshift"),
        ("a.hdf5", lambda path: write_galaxy(path, types=TYPES, HubbleParam=None), "HubbleParam"),
        ("a", lambda path: path.write_bytes(gadget(particles((90,)))), "UnitLength_in_cm"),
        ("a.01", lambda path: path.write_bytes(tipsy(particles())), "dKpcUnit"),
        ("a.csv", lambda path: path.write_text("x,y,z\n1,2,3\n"), "has no units"),
    ],
)
def test_a_file_without_units_is_refused(name, write, cause, tmp_path):
    write(tmp_path / name)
    rho.read(tmp_path / name)
    with pytest.raises(rho.InputError, match=cause):
        rho.read(tmp_path / name, units="physical")


def test_units_follow_into_every_result(path, tmp_path):
    gas = rho.read(path, units="physical").types["gas"]
    view = {"estimator": "cic", "dimensions": 8, "projection": "x"}
    assert rho.density(gas, **view).units == "Msun / kpc^2"
    assert rho.density(rho.prepare(gas), **view).length_units == "kpc"
    assert rho.density(gas, mass="StarFormationRate", **view).units == "Msun / yr / kpc^2"
    assert rho.density(gas, use_input_masses=False, **view).units == "1 / kpc^2"
    assert rho.density(gas, mass=3, **view).units == ""
    assert rho.density(gas, mass=2 * gas["Mass"], **view).units == ""
    assert rho.density(gas.positions, **view).length_units == ""
    bounds = [0, 300, 0, 300, 1, 1]
    assert rho.density(gas, estimator="cic", dimensions=8, bounds=bounds).units == "Msun / kpc^3"
    assert rho.local_density(gas).units == rho.voronoi_cells(gas).units == "Msun / kpc^3"
    rows = [[i % 7 + 0.01 * i, i // 7, 0, 2] for i in range(49)]
    dump = lammps(0, [[0, 8], [0, 8], [-0.5, 0.5]], "x y z mass", rows)
    (tmp_path / "flat").write_text("ITEM: UNITS\nmetal\n" + dump)
    with pytest.warns(rho.RhoWarning, match="2 dimensions"):
        assert rho.voronoi_cells(rho.read(tmp_path / "flat")).units == "u / Angstrom^2"


def test_lengths_with_units_are_converted_to_kpc(path):
    from astropy import units

    gas, bounds = rho.read(path, units="physical").types["gas"], np.array([-0.02, 0.02] * 3)
    image = rho.density(
        gas, bounds=bounds * units.Mpc, projection_center=CENTER, dimensions=5, estimator="cic"
    )
    assert image.spacing == pytest.approx([10] * 3)


def test_a_selection_keeps_what_the_file_declares(path):
    snapshot = rho.read(path, units="physical")
    mask = np.random.default_rng(0).random(800) < 0.5
    some = snapshot[mask]
    assert some.types["gas"]["Temperature"] == pytest.approx(TEMPERATURES[mask[:400]], rel=1e-5)
    assert np.array_equal(
        some.types["dm"].positions, snapshot.types["PartType1"][mask[400:]].positions
    )
    gas = snapshot.types["gas"]
    hot, job = gas["Temperature"] > 3e5, {"estimator": "sph", "dimensions": 40}
    parts = [rho.density(gas[rows], **job).values for rows in (hot, np.flatnonzero(~hot)[::-1])]
    assert sum(parts) == pytest.approx(rho.density(gas, **job).values)
    assert len(rho.open(path)[0][10:500].types["dark matter"].positions) == 100
    for key, cause in [(mask[1:], "does not fit"), ([500, 1], "order of the types"), (3, "mask")]:
        with pytest.raises(rho.InputError, match=cause):
            snapshot[key]
    with pytest.raises(KeyError, match="types have more"):
        snapshot["Temperature"]


def test_types_have_common_names(tmp_path):
    types = particles((50, 60, 70, 0, 80, 0))
    path = hdf5(tmp_path / "zoom.hdf5", types, {"Header": {"Redshift": 1}})
    snapshot = rho.read(path)
    assert [len(snapshot.types[x].positions) for x in ("Gas", "dm", "stars")] == [50, 130, 80]
    assert "black holes" not in snapshot.types and snapshot.types.get("bh") is None
    assert list(rho.read(path, particle_types=["dm"]).types) == ["PartType1", "PartType2"]
    with pytest.raises(rho.InputError, match="only"):
        rho.read(path, particle_types="black holes")


def test_the_subhalo_of_illustris():
    path = data_file("extracts/tng_subhalo.hdf5")
    with pytest.warns(rho.RhoWarning):
        gas = rho.read(path, units="physical").types["gas"]
    with h5py.File(path) as file:
        a, h, own = (
            file["Header"].attrs["Time"],
            file["Header"].attrs["HubbleParam"],
            file["PartType0"],
        )
        assert gas.positions == pytest.approx(own["Coordinates"][:] * a / h, rel=1e-5)
        assert gas["Mass"] == pytest.approx(own["Masses"][:] * 1e10 / h, rel=1e-3)
        assert gas["Velocity"] == pytest.approx(own["Velocities"][:] * a**0.5, rel=1e-5)
