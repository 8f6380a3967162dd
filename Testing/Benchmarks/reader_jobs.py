"""SnapshotReader beside plain reads, on files that the system has cached."""

import tempfile
from pathlib import Path

import numpy as np
from measuring import peer, rho, row
from snapshot_files import BOX, gadget, hdf5, lammps, particles


def write_text(path, head, arrays, separator):
    """Repeats a block of rows, since NumPy takes minutes to print them all."""
    rows = np.c_[arrays["Id"], arrays["Points"], arrays["Velocity"], arrays["Mass"]][:125_000]
    line = separator.join(["%d", *["%.7g"] * 7]) + "\n"
    path.write_text(
        head + "".join(line % tuple(values) for values in rows) * (len(arrays["Id"]) // len(rows))
    )


def write(kind, count, path):
    """Returns the bytes of the arrays, as the file has them or as doubles."""
    types = particles((0, 0, count, 0, 0, 0))
    types[2]["Id"] = types[2]["Id"].astype("u4")
    if kind == "HDF5":
        hdf5(path, types)
    elif kind == "Gadget":
        path.write_bytes(gadget(types))
    elif kind == "CSV":
        write_text(path, "id,x,y,z,vx,vy,vz,mass\n", types[2], ",")
    else:
        head = lammps(0, [[0, BOX]] * 3, "id x y z vx vy vz mass", [])
        write_text(path, head.replace("ATOMS\n0", f"ATOMS\n{count}"), types[2], " ")
    return count * (32 if kind in ("HDF5", "Gadget") else 64)


def readers(full):
    count = 10**7 if full else 1_250_000
    for kind, other, target in [
        ("HDF5", "h5py", 0.67),
        ("Gadget", "numpy", 0.67),
        ("CSV", "pandas", 1),
        ("LAMMPS", "pandas", 1),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            path, runs = Path(folder, "particles"), []
            for size in (count // 10, count):
                arrays = write(kind, size, path)
                runs.append(rho("SnapshotReader", FileName=str(path), keep=False))
            time, _ = peer(f"read_by_{other}", path=str(path), skipped=9 * (kind == "LAMMPS"))
        small, own = runs
        row(
            f"reading {count:,} particles, {kind}",
            f"{own.seconds:.3g} s, {own.memory / arrays:.2f} of the arrays' memory, {own.seconds / small.seconds:.1f} times a tenth's time",
            f"{other} {time:.3g} s",
            time / own.seconds,
            target,
        )
