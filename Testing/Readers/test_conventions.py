"""Where codes that share a format differ, the values tell what a file holds."""

import ctypes
import struct
import sys

import h5py
import numpy as np
import pytest
from binding import FOLDER, rho
from project import has_feature, launch
from reading import Snapshot
from reading import read_text as read
from snapshot_files import BOX, gadget, hdf5, particles

needs_hdf5 = pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5")
N = 300
RANDOM = np.random.default_rng(0)
X = (BOX * RANDOM.random((N, 3))).astype("f4")
MASS = (1 + RANDOM.random(N)).astype("f4")
RHO = (10 ** RANDOM.uniform(0, 3, N)).astype("f4")
BLOCKS = {
    "Points": X,
    "Velocity": -X,
    "Id": np.arange(N, dtype="u4"),
    "CHID": (np.arange(N) % 9 == 0).astype("u4") << 29,
    "GEID": (np.arange(N) % 9 == 0).astype("u4"),
    "Mass": MASS,
    "U": 100 * MASS,
    "RHO": RHO,
    "SmoothingLength": np.cbrt(48 * MASS / RHO / (4 / 3 * np.pi)).astype("f4"),
    "VOL": MASS / RHO,
    "NE": RANDOM.uniform(1, 1.2, N).astype("f4"),
    "NH": RANDOM.uniform(0, 1e-3, N).astype("f4"),
    "Extra1": (RHO > 500) * RHO,
    "Extra2": np.full(N, 0.02, "f4"),
}


def format_1(names, has_cooling=False, **changes):
    counts = [N, 0, 0, 0, 0, 0]
    header = struct.pack("<6I8d2i6I2id", *counts, *[0] * 10, *counts, has_cooling, 1, BOX)
    blocks = [{**BLOCKS, **changes}[name].tobytes() for name in names.split()]
    records = [header.ljust(256, b"\0"), *blocks]
    return b"".join(struct.pack(f"<I{len(x)}sI", len(x), x, len(x)) for x in records)


START = "Points Velocity Id Mass U RHO"
ORDERS = {
    "Gadget-2": (f"{START} SmoothingLength Extra1", False, False),
    "Gadget-3": (f"{START} NE NH SmoothingLength Extra1", True, False),
    "GIZMO": ("Points Velocity Id CHID GEID Mass U RHO NE NH SmoothingLength", True, False),
    "Gadget-4": (f"{START} SmoothingLength Extra1 Extra2", True, True),
    "AREPO": (f"{START} VOL", False, True),
    "AREPO with cooling": (f"{START} NE NH Extra1", True, True),
}


@pytest.mark.parametrize("code", ORDERS)
def test_the_blocks_of_format_1(code, tmp_path):
    names, has_cooling, warns = ORDERS[code]
    found = read(format_1(names, has_cooling), tmp_path)
    gas = found["PartType0"]
    if "RHO" in gas:
        assert gas.pop("Volume") == pytest.approx(gas["Mass"] / gas["RHO"])
    np.testing.assert_equal(gas, {name: BLOCKS[name] for name in names.split()})
    assert ("no labels" in found.text) == warns == bool(found.text)


@pytest.mark.parametrize("bits", [32, 64])
def test_integer_positions_and_half_velocities_in_format_1(bits, tmp_path):
    integers = (X.astype(float) / BOX * 2.0**bits).astype(f"u{bits // 8}")
    found = read(format_1(START, Points=integers, Velocity=X.astype("f2")), tmp_path)
    assert found.joined("Points") == pytest.approx(X, abs=1e-8) and "integers" in found.text
    assert (found.joined("Velocity") == X.astype("f2")).all()


def with_outsider(place):
    types = particles((0, 5000, 0, 0, 3000, 0))
    types[4]["Points"][place, 1] = 3 * BOX
    return gadget(types)


@pytest.mark.parametrize("place", [0, 1234, 2999])
@pytest.mark.parametrize("chosen", [None, "PartType1"])
def test_one_particle_far_outside_opens_the_box(place, chosen, tmp_path):
    (tmp_path / "snapshot").write_bytes(with_outsider(place))
    found = Snapshot(tmp_path / "snapshot", particle_types=chosen)
    assert found.periodic_box == [None] * 3 and "far outside" in found.text


def test_parts_of_a_survey_cover_each_particle_once(tmp_path):
    (tmp_path / "snapshot").write_bytes(with_outsider(1234))
    c, file, has_outsider = rho._library.c, ctypes.c_void_p(), ctypes.c_bool()
    assert c.rho_snapshot_open(bytes(tmp_path / "snapshot"), None, ctypes.byref(file)) == 0
    found = []
    for part in range(5):
        assert c.rho_snapshot_survey(file, part, 5, ctypes.byref(has_outsider)) == 0
        found.append(has_outsider.value)
    c.rho_snapshot_free(file)
    assert found == [False, False, True, False, False]


def test_one_file_of_a_set_alone(tmp_path):
    types = particles()
    (tmp_path / "snap.1").write_bytes(gadget(types, files=4, totals=[99] * 6))
    assert "--single-file" in Snapshot(tmp_path / "snap.1").text
    found = Snapshot(tmp_path / "snap.1", single_file=True)
    assert (found["PartType4"]["Points"] == types[4]["Points"]).all() and not found.text


def tipsy(positions, velocities):
    records = np.zeros(N, [("m", ">f4"), ("x", positions, 3), ("v", velocities, 3), ("", ">f4", 2)])
    records["x"], records["v"] = RANDOM.random((2, N, 3)) - 0.5
    return struct.pack(">d6i", 1, N, 3, 0, N, 0, 0) + records.tobytes(), records


@pytest.mark.parametrize("parameters", ["", "bDoublePos = {}\nbDoubleVel = {}\n"])
@pytest.mark.parametrize("kinds", [(">f8", ">f4"), (">f4", ">f8")])
def test_either_of_tipsys_vectors_may_be_double(kinds, parameters, tmp_path):
    data, records = tipsy(*kinds)
    (tmp_path / "run.param").write_text(parameters.format(*(int(x == ">f8") for x in kinds)))
    found = read(data, tmp_path, name="run.00001")
    assert (found.joined("Points") == records["x"]).all()
    assert (found.joined("Velocity") == records["v"]).all()
    assert bool(found.text) == (not parameters and kinds[1] == ">f8")


@pytest.mark.parametrize(
    ("name", "text", "side"),
    [
        ("other.param", "achOutName = out/box # name\nbPeriodic = 1\ndPeriod = 2\n", 2),
        ("box.par", "bPeriodic = True\ndPeriod = 4.0\n", 4),
        ("other.par", 'achOutName = "box"\nbPeriodic = True\n', 1),
        ("other.param", "achOutName = box2\nbPeriodic = 1\n", None),
    ],
)
def test_tipsys_parameters_under_other_names(name, text, side, tmp_path):
    (tmp_path / name).write_text(text)
    found = read(tipsy(">f4", ">f4")[0], tmp_path, name="box.00100")
    assert found.periodic_box == [side and [-side / 2, side / 2]] * 3


def test_every_half_precision_number(tmp_path):
    halves = np.arange(65535, dtype="u2").view("f2").reshape(-1, 3)
    for stored in (halves, halves.astype(">f2"), np.asfortranarray(halves), halves.T.copy()):
        np.save(tmp_path / "half.npy", stored)
        np.testing.assert_equal(Snapshot(tmp_path / "half.npy").joined("Points"), halves)


def changed_hdf5(folder, change, groups=None):
    types = {0: {name: BLOCKS[name] for name in ("Points", "Velocity", "Id", "Mass")}}
    with h5py.File(hdf5(folder / "snapshot", types, groups), "a") as file:
        change(file["PartType0"])
    return Snapshot(folder / "snapshot")


def replacing(name, new_name=None, **options):
    def change(group):
        del group[name]
        return group.create_dataset(new_name or name, **options)

    return change


@needs_hdf5
def test_unusual_numbers_in_hdf5(tmp_path):
    halves = replacing("Velocities", data=np.tile(X.astype("f2"), 40))
    assert (changed_hdf5(tmp_path, halves).joined("Velocity")[:, :3] == X.astype("f2")).all()
    integers = replacing("Coordinates", "IntCoordinates", data=(X / BOX * 2.0**32).astype("u4"))
    assert changed_hdf5(tmp_path, integers).joined("Points") == pytest.approx(X, abs=1e-8)
    is_open = {"Parameters": {"PeriodicBoundariesOn": 0}}
    assert "periodic box" in changed_hdf5(tmp_path, integers, is_open).text
    found = changed_hdf5(tmp_path, replacing("Masses", shape=(N,), dtype="f4", fillvalue=3))
    assert (found.joined("Mass") == 3).all() and "fill value" in found.text


def packed_by(number, name, values, chunk, settings):
    """Stores a chunk as it is given, with no need for the filter."""

    def change(group):
        options = {"shape": values.shape, "dtype": values.dtype, "chunks": values.shape}
        options |= {"compression": number, "compression_opts": settings}
        dataset = replacing(name, **options, allow_unknown_filter=True)(group)
        dataset.id.write_direct_chunk((0,) * values.ndim, chunk)

    return change


def in_new_process(path):
    """h5py gives its own filters to the HDF5 of this one."""
    script = f"import rho; print(rho.read({str(path)!r}).positions.sum(dtype=float))"
    return float(launch(sys.executable, "-c", script, cwd=FOLDER))


@needs_hdf5
def test_lzf_and_blosc(tmp_path):
    blosc, room = ctypes.CDLL("libblosc.so.1"), ctypes.create_string_buffer(2 * X.nbytes)
    values, size = X.round(), ctypes.c_size_t
    arguments = (
        size(4),
        size(X.nbytes),
        values.tobytes(),
        room,
        size(len(room)),
        b"zstd",
        size(0),
        1,
    )
    length = blosc.blosc_compress_ctx(5, 2, *arguments)
    chunk = room.raw[:length]
    assert len(chunk) < X.nbytes / 2
    by_blosc = packed_by(32001, "Coordinates", values, chunk, (2, 2, 4, X.nbytes))
    for change in (
        by_blosc,
        replacing("Coordinates", data=values, compression="lzf", shuffle=True),
    ):
        assert (changed_hdf5(tmp_path, change).joined("Points") == values).all()
        assert in_new_process(tmp_path / "snapshot") == values.sum(dtype=float)


@needs_hdf5
def test_a_missing_filter_is_named(tmp_path):
    said = changed_hdf5(tmp_path, packed_by(32017, "Coordinates", X, b"packed", (1,))).text
    assert "ERROR" in said and "SZ" in said and "HDF5_PLUGIN_PATH" in said
    found = changed_hdf5(tmp_path, packed_by(32017, "Velocities", X, b"packed", (1,)))
    assert "Velocity" not in found["PartType0"] and "Velocities is left out" in found.text


@needs_hdf5
def test_a_virtual_array_whose_file_is_missing(tmp_path):
    layout = h5py.VirtualLayout((N,), "i8")
    layout[:] = h5py.VirtualSource("membership.hdf5", "Halo", (N,))
    found = changed_hdf5(tmp_path, lambda group: group.create_virtual_dataset("Halo", layout))
    assert set(found["PartType0"]) == {"Points", "Velocity", "Id", "Mass"}
    assert "membership.hdf5 is missing" in found.text


@needs_hdf5
def test_the_gas_of_arepo_repeats_even_if_its_gravity_does_not(tmp_path):
    groups = {"Config": {"VORONOI": "", "GRAVITY_NOT_PERIODIC": ""}}
    assert changed_hdf5(tmp_path, len, groups).periodic_box == [[0, BOX]] * 3
    outside = replacing("Coordinates", data=2 * X)
    assert changed_hdf5(tmp_path, outside, groups).periodic_box == [None] * 3
