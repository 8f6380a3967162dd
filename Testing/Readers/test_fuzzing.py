"""Each parser under libFuzzer, ASan and UBSan, from the files of the other tests.

It is a short pass with a fixed seed, unless RHO_FUZZ_SECONDS gives each parser a time."""

import gzip
import io
import os
import struct

import h5py
import numpy as np
import pytest
import test_atoms as atoms
import test_binary_snapshots as binary
import test_conventions as conventions
import test_tables
import test_trajectories as text
from molecules import DATA_FILE, dcd, xtc_start
from project import BUILD, ENVIRONMENT, ROOT, has_feature, launch
from snapshot_files import gadget, generic_io, hdf5, lammps, tipsy

SECONDS = int(os.environ.get("RHO_FUZZ_SECONDS", 0))


def npy(values):
    np.save(file := io.BytesIO(), values)
    return file.getvalue()


def listing(groups=None, **options):
    """An HDF5 file as Testing/Readers/hdf5_listing.h describes it."""

    def describe(path, item):
        for name, value in item.attrs.items():
            kind = "s" if isinstance(value, str | bytes) else np.asarray(value).dtype.str[1:]
            lines.append(f"A|{path}|{name}|{kind}|{' '.join(np.ravel(value).astype(str))}")
        if isinstance(item, h5py.Dataset):
            sizes = " ".join(map(str, item.shape))
            lines.append(f"D|{path}|{'z' if item.chunks else 'c'}|{item.dtype.str[1:]}|{sizes}")

    lines = []
    with h5py.File(hdf5(io.BytesIO(), binary.TYPES, groups, **options)) as file:
        file.visititems(describe)
    return "\n".join(lines)


SEEDS = {
    "Gadget": lambda: [
        gadget(binary.TYPES),
        gadget(binary.TYPES, ">", True, 8, 8, ()),
        *(
            conventions.format_1(names, has_cooling)
            for names, has_cooling, _ in conventions.ORDERS.values()
        ),
    ],
    "HDF5 snapshot": lambda: [
        listing(
            {"HydroScheme": {"Kernel function": "Wendland C2", "Kernel gamma": 1.9}},
            compression="gzip",
        ),
        listing().replace("Coordinates|c|f4", "IntCoordinates|c|u4"),
        *(listing(groups) for groups, _ in binary.BOXES),
    ],
    "Tipsy": lambda: [
        tipsy(binary.TYPES),
        tipsy(binary.TYPES, "<", False, "f8"),
        conventions.tipsy(">f4", ">f8")[0],
    ],
    "GenericIO": lambda: [
        generic_io(binary.hacc_ranks()),
        generic_io(binary.hacc_ranks(), ">", b""),
        generic_io([{"$partition": np.zeros(2, "i4")}]),
    ],
    "NumPy array": lambda: [
        npy(np.ones((4, 3))),
        npy(np.ones((3, 9), "f2")),
        npy(np.ones((4, 4), ">f4", "F")),
        npy(np.ones(3, [("pos", "f4", 3), ("name", "U2"), ("mass", "i8")])),
    ],
    "LAMMPS dump": lambda: [
        "".join(text.STEPS["lammps"]),
        gzip.compress("".join(text.STEPS["lammps"]).encode(), 0, mtime=0),
        lammps(0, [[0, 5]] * 3, "x y z radius density", [[1, 1, 1, 2, 3]]),
        lammps(
            0, [[0, 5, 1]] * 3, "id xs ys zs element", [[1, 0, 0.5, 1, "Na"]], "xy xz yz pp pp ff"
        ),
    ],
    "XYZ": lambda: ["".join(text.STEPS["xyz"]), text.EXTENDED, "2\nVMD\n8 0 0 0\nCA 1 1 1 x\n"],
    "GRO": lambda: [
        "".join(text.STEPS["gro"]),
        atoms.gro([("CL", "CL-"), ("Si1", "ZEO"), ("BB", "LIG")], "1000.000" * 3),
    ],
    "PDB": lambda: [
        "CRYST1   10.000   10.000   10.000  90.00  90.00  90.00 P 1\n" + "".join(text.STEPS["pdb"]),
        "".join(atoms.atom("CD", "LIG", "A0000", x, 0.5) for x in "AB")
        + "END\n"
        + atoms.CELL.format(5),
    ],
    "XTC": lambda: [
        2 * (xtc_start(2) + bytes(24)),
        *(
            xtc_start(12)
            + struct.pack(">f8i", 1000, 0, 0, 0, *[side] * 3, 20, 200)
            + bytes([0x13] * 200)
            for side in (99, 2**21, 2**25)
        ),
    ],
    "DCD": lambda: [
        dcd(np.ones((2, 5, 3)), [4, 60, 5, 90, 90, 6], free=[1, 3]),
        dcd(np.ones((2, 3, 3)), [4, 1, 5, 1, 1, 6], ">", "q", version=36),
    ],
    "LAMMPS data": lambda: [DATA_FILE, DATA_FILE.replace("# full", "# sphere")],
    "table": lambda: [
        *test_tables.FORMS.values(),
        test_tables.CLEAN.encode("utf-16"),
        test_tables.ROWS,
        'x,"a\nb",y,z,M\n1,"c ""d""\n",2,3,-4\n',
        b"\xf3\xb8\xbe",
    ],
}


@pytest.fixture(scope="module")
def fuzzer():
    folder = BUILD / "fuzzers"
    launch("cmake", "-S", ROOT, "-B", folder, "--preset", "fuzzers")
    launch("cmake", "--build", folder, "--target", "fuzz_readers", "--parallel", 2)
    return folder / "bin" / "fuzz_readers"


@pytest.mark.parametrize("name", SEEDS)
def test_no_input_breaks_a_parser(name, fuzzer, tmp_path):
    if "HDF5" in name and not has_feature("HDF5"):
        pytest.skip("built without HDF5")
    (tmp_path / "corpus").mkdir()
    for number, seed in enumerate(SEEDS[name]()):
        (tmp_path / "corpus" / str(number)).write_bytes(
            seed.encode() if isinstance(seed, str) else seed
        )
    length = f"-max_total_time={SECONDS}" if SECONDS else f"-runs={300 if 'HDF5' in name else 3000}"
    limits = ["-rss_limit_mb=1024", "-malloc_limit_mb=256", "-timeout=20"]
    environment = {**ENVIRONMENT, "RHO_FUZZ_FORMAT": name, "ASAN_OPTIONS": "quarantine_size_mb=64"}
    # libFuzzer reads the peak of memory, which exec inherits from pytest; `timeout` forks first.
    log = launch(
        "timeout",
        SECONDS + 190,
        fuzzer,
        "corpus",
        "-seed=1",
        length,
        *limits,
        cwd=tmp_path,
        env=environment,
        seconds=SECONDS + 200,
        errors="replace",
    )
    assert "DONE" in log
    print(name, *log.splitlines()[-1:], *(line for line in log.splitlines() if "DONE" in line))
