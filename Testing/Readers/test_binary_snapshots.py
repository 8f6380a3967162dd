"""The variants of the binary formats, and their faults."""

import struct

import h5py
import numpy as np
import pytest
from project import has_feature
from reading import Snapshot
from snapshot_files import BOX, counts_of, gadget, generic_io, hdf5, part_of, particles, tipsy

TYPES = particles()
PERIODIC, OPEN = [[0, BOX]] * 3, [None] * 3
needs_hdf5 = pytest.mark.skipif(not has_feature("HDF5"), reason="built without HDF5")


def read(data, folder):
    (folder / "snapshot").write_bytes(data)
    return Snapshot(folder / "snapshot")


def assert_holds(found, types, names=None):
    assert "ERROR" not in found.text, found.text
    for block, arrays in zip(found.values(), types.values(), strict=True):
        for name in names or arrays:
            np.testing.assert_array_equal(block[name], arrays[name], name)


def assert_refused(found, *words):
    assert "ERROR" in found.text and not found
    assert all(word in found.text for word in words), found.text


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("labels", [False, True])
@pytest.mark.parametrize(("real", "ids"), [(4, 4), (4, 8), (8, 4), (8, 8)])
@pytest.mark.parametrize("table", [(), (1,)], ids=["block", "both"])
def test_gadget(order, labels, real, ids, table, tmp_path):
    types = particles(real=f"f{real}")
    found = read(gadget(types, order, labels, real, ids, table), tmp_path)
    assert_holds(found, types)
    assert list(found) == ["PartType0", "PartType1", "PartType4"]
    assert found.joined("Points").itemsize == real
    assert found.periodic_box == PERIODIC and not found.text


def test_gadget_with_all_masses_in_its_header(tmp_path):
    assert_holds(read(gadget({1: TYPES[1]}), tmp_path), {1: TYPES[1]})


@pytest.mark.parametrize("extra", [-7, 2**32])
def test_totals_of_zero_or_past_32_bits(extra, tmp_path):
    totals = np.add(counts_of({1: TYPES[1]}), [0, extra, 0, 0, 0, 0]).tolist()
    assert_holds(read(gadget({1: TYPES[1]}, totals=totals), tmp_path), {1: TYPES[1]})


def write_set(kind, folder):
    for part in range(3):
        types, path = part_of(TYPES, part, 3), folder / f"snap.{part}{kind}"
        if kind:
            hdf5(
                path,
                types,
                {
                    "Header": {
                        "NumFilesPerSnapshot": 3,
                        "NumPart_Total": counts_of(TYPES),
                    }
                },
            )
        else:
            path.write_bytes(gadget(types, files=3, totals=counts_of(TYPES)))
    return [folder / f"snap.{part}{kind}" for part in range(3)]


@pytest.mark.parametrize("kind", ["", pytest.param(".hdf5", marks=needs_hdf5)])
def test_any_file_of_a_set_gives_all(kind, tmp_path):
    paths = write_set(kind, tmp_path)
    for given in paths:
        found = Snapshot(given)
        assert_holds(found, TYPES)
        assert not found.times and not found.text
    paths[1].unlink()
    assert_refused(Snapshot(paths[2]), f"{paths[1].name} is missing")


def test_a_box_that_the_particles_leave_is_not_periodic(tmp_path):
    assert read(gadget(TYPES, box=BOX / 2), tmp_path).periodic_box == OPEN


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("padded", [False, True])
@pytest.mark.parametrize("real", ["f4", "f8"])
def test_tipsy(order, padded, real, tmp_path):
    found = read(tipsy(TYPES, order, padded, real), tmp_path)
    assert_holds(found, TYPES, ["Points", "Mass", "Velocity"])
    assert list(found) == ["Gas", "DarkMatter", "Stars"] and found.periodic_box == OPEN


def test_the_box_of_tipsy_is_in_its_parameters(tmp_path):
    (tmp_path / "run.00100").write_bytes(tipsy(TYPES))
    (tmp_path / "run.param").write_text(
        "bPeriodic = 1 # on\ndPeriod=20\n#dPeriod=5\ndzPeriod = 0\n"
    )
    assert Snapshot(tmp_path / "run.00100").periodic_box == [[-10, 10], [-10, 10], None]


def hacc_ranks():
    return [
        {
            **dict(zip("xyz", arrays["Points"].T, strict=True)),
            "id": arrays["Id"],
            "mass": arrays["Mass"].astype("f4"),
        }
        for arrays in TYPES.values()
    ]


JOINED = {
    0: {
        name: np.concatenate([arrays[name] for arrays in TYPES.values()])
        for name in ["Points", "Id", "Mass"]
    }
}


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("compression", [None, b""], ids=["plain", "with block headers"])
def test_generic_io(order, compression, tmp_path):
    found = read(generic_io(hacc_ranks(), order, compression), tmp_path)
    assert_holds(found, JOINED)
    assert found.periodic_box == PERIODIC


def test_generic_io_in_several_files(tmp_path):
    ranks = {"$rank": np.arange(3, dtype="i4"), "$partition": np.array([0, 0, 1], "i4")}
    (tmp_path / "run").write_bytes(generic_io([ranks]))
    (tmp_path / "run#0").write_bytes(generic_io(hacc_ranks()[:2]))
    assert_refused(Snapshot(tmp_path / "run"), "run#1 is missing")
    (tmp_path / "run#1").write_bytes(generic_io(hacc_ranks()[2:]))
    for name in ["run", "run#1"]:
        assert_holds(Snapshot(tmp_path / name), JOINED)


def test_compressed_generic_io_is_refused_by_name(tmp_path):
    assert_refused(read(generic_io(hacc_ranks(), compression=b"BLOSC"), tmp_path), "BLOSC")


@pytest.mark.parametrize("kind", ["<f4", ">f8", "<i2"])
@pytest.mark.parametrize("order", "CF")
def test_a_numpy_matrix(kind, order, tmp_path):
    values = np.array(100 * np.random.default_rng(0).random((9, 4)), kind, order=order)
    np.save(tmp_path / "three.npy", values[:, :3].copy(order))
    assert (Snapshot(tmp_path / "three.npy").joined("Points") == values[:, :3]).all()
    np.save(tmp_path / "four.npy", values)
    assert_refused(Snapshot(tmp_path / "four.npy"), "--columns")
    assert (
        Snapshot(tmp_path / "four.npy", columns="m, x, y,z").joined("Mass") == values[:, 0]
    ).all()


def test_numpy_records(tmp_path):
    records = np.zeros(
        5,
        np.dtype([("name", "U3"), ("pos", "f4", 3), ("flag", "?"), ("Masses", ">f8")], align=True),
    )
    records["pos"], records["Masses"] = TYPES[0]["Points"], TYPES[0]["Mass"]
    np.save(tmp_path / "records.npy", records)
    found = Snapshot(tmp_path / "records.npy")
    assert_holds(found, {0: TYPES[0]}, ["Points", "Mass"])
    assert "'name' is left out" in found.text


def whole_file(kind, folder):
    if kind == "npy":
        np.save(folder / "whole.npy", TYPES[0]["Points"])
        return (folder / "whole.npy").read_bytes()
    if kind == "hdf5":
        return hdf5(folder / "whole", TYPES).read_bytes()
    return {
        "gadget": gadget(TYPES),
        "gadget 2": gadget(TYPES, labels=True),
        "tipsy": tipsy(TYPES),
        "hacc": generic_io(hacc_ranks()),
    }[kind]


@pytest.mark.parametrize(
    "kind", ["gadget", "gadget 2", "tipsy", "hacc", "npy", pytest.param("hdf5", marks=needs_hdf5)]
)
def test_a_truncated_file_is_refused_with_the_place(kind, tmp_path):
    data = whole_file(kind, tmp_path)
    for size in [len(data) - 9, len(data) * 4 // 5]:
        assert_refused(read(data[:size], tmp_path), "cut short", "byte")


def test_counts_that_the_file_cannot_hold_are_refused(tmp_path):
    data = bytearray(gadget(TYPES))
    struct.pack_into("<I", data, 8, 2**31)
    assert_refused(read(data, tmp_path), "2147483648 particles of type 1")
    data = bytearray(tipsy(TYPES))
    struct.pack_into(">5i", data, 8, 2**30, 3, 0, 2**30, 0)
    assert_refused(read(data, tmp_path), "need 38654705696 bytes")


@needs_hdf5
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("real", ["f4", "f8"])
@pytest.mark.parametrize("options", [{}, {"compression": "gzip", "shuffle": True}, {"table": ()}])
def test_hdf5(order, real, options, tmp_path):
    types = particles(real=real)
    found = Snapshot(hdf5(tmp_path / "snapshot", types, order=order, **options))
    assert_holds(found, types)
    assert found.periodic_box == PERIODIC and not found.text


BOXES = [
    ({"Config": {"GRAVITY_NOT_PERIODIC": ""}, "Parameters": {"PeriodicBoundariesOn": 1}}, OPEN),
    ({"Parameters": {"PeriodicBoundariesOn": 0}}, OPEN),
    ({"Parameters": {"InitialConditions:periodic": np.bytes_("0")}}, OPEN),
    ({"Config": {"SELFGRAVITY": ""}, "Parameters": {"GravityConstantInternal": 0.0}}, OPEN),
    ({"Config": {"PERIODIC": "", "LONG_X": 2.0}}, [[0, 2 * BOX], [0, BOX], [0, BOX]]),
    ({"Header": {"BoxSize": [8.0, 9, 10]}}, [[0, 8], [0, 9], [0, 10]]),
    ({"Header": {"BoxSize": 0.0}}, OPEN),
]


@needs_hdf5
@pytest.mark.parametrize(("groups", "box"), BOXES)
def test_what_each_code_says_of_its_box(groups, box, tmp_path):
    assert Snapshot(hdf5(tmp_path / "snapshot", TYPES, groups)).periodic_box == box


@needs_hdf5
def test_a_cut_down_snapshot_gives_what_is_there(tmp_path):
    with h5py.File(hdf5(tmp_path / "snapshot", TYPES), "a") as file:
        del file["PartType1"]
    found = Snapshot(tmp_path / "snapshot")
    assert_holds(found, {0: TYPES[0], 4: TYPES[4]})
    assert "counts 7 particles of PartType1, but it holds 0" in found.text
    found = read(gadget({0: TYPES[0]}, totals=counts_of(TYPES)), tmp_path)
    assert_holds(found, {0: TYPES[0]})
    assert "counts 7 particles of PartType1, but it holds 0" in found.text


@needs_hdf5
def test_a_virtual_snapshot_needs_its_parts(tmp_path):
    layout = h5py.VirtualLayout((7, 3), "f4")
    layout[:] = h5py.VirtualSource("part.hdf5", "PartType1/Coordinates", (7, 3))
    with h5py.File(hdf5(tmp_path / "all.hdf5", {}), "a") as file:
        file.create_group("PartType1").create_virtual_dataset("Coordinates", layout)
    assert_refused(Snapshot(tmp_path / "all.hdf5"), "part.hdf5 is missing")
    hdf5(tmp_path / "part.hdf5", TYPES)
    assert_holds(Snapshot(tmp_path / "all.hdf5"), {1: TYPES[1]}, ["Points", "Mass"])


@needs_hdf5
@pytest.mark.parametrize("mode", ["r", "a"])
def test_a_file_that_h5py_has_open(mode, tmp_path):
    path = hdf5(tmp_path / "snapshot", TYPES, compression="gzip")
    with h5py.File(path, mode) as file:
        ids = file["PartType0/ParticleIDs"]
        assert_holds(Snapshot(path), TYPES)
        assert list(ids) == list(TYPES[0]["Id"])
    h5py.File(path, "w").close()  # which fails if anything in it were still open


@needs_hdf5
@pytest.mark.parametrize("order", [2, 4, 6])
def test_the_wendland_kernels_of_gadget_4(order, tmp_path):
    groups = {"Config": {f"WENDLAND_C{order}_KERNEL": ""}}
    assert Snapshot(hdf5(tmp_path / "snapshot", TYPES, groups)).read.kernel == "wendland c2"
