"""Writes particles in the binary formats, from their documentation."""

import struct

import h5py
import numpy as np
from samples import clumpy

BOX = 8.0


def particles(counts=(5, 7, 0, 0, 3, 0), seed=0, real="f4"):
    """{type: {array: values}}, inside the box. Type 1 has one mass, and only gas has lengths."""
    random, types, first = np.random.default_rng(seed), {}, 0
    for number, count in enumerate(counts):
        if count:
            types[number] = {
                "Points": (BOX * random.random((count, 3))).astype(real),
                "Velocity": random.normal(size=(count, 3)).astype(real),
                "Id": np.arange(first, first + count),
                "Mass": np.full(count, 0.25)
                if number == 1
                else (1 + random.random(count)).astype(real),
            }
            first += count
    if 0 in types:
        types[0]["SmoothingLength"] = (1 + random.random(counts[0])).astype(real)
    return types


def uniform_universe():
    """Gas and dark matter on two lattices, whose densities sum to 1."""
    lattice, ones = np.indices((8, 8, 8)).reshape(3, -1).T + 0.25, np.ones(512)
    common = {"Velocity": 0 * lattice, "Id": np.arange(512)}
    gas = {"Points": lattice + 0.5, "Mass": 0.16 * ones, "SmoothingLength": 2 * ones, **common}
    return {0: gas, 1: {"Points": lattice, "Mass": 0.84 * ones, **common}}


def part_of(types, part, parts):
    return {
        number: {name: np.array_split(values, parts)[part] for name, values in arrays.items()}
        for number, arrays in types.items()
    }


def counts_of(types):
    return [len(types[number]["Points"]) if number in types else 0 for number in range(6)]


def gadget(
    types,
    order="<",
    labels=False,
    real=4,
    ids=4,
    table=(1,),
    totals=None,
    files=1,
    time=0.5,
    redshift=1,
    box=BOX,
):
    """The types in `table` have their mass in the header."""

    def record(label, data):
        marker = struct.pack(order + "I", len(data))
        head = struct.pack(order + "I4sII", 8, label.ljust(4).encode(), len(data) + 8, 8)
        return (head if labels else b"") + marker + data + marker

    def block(label, name, numbers, kind=f"f{real}"):
        data = b"".join(
            types[n][name].astype(order + kind).tobytes() for n in types if n in numbers
        )
        return record(label, data) if data else b""

    counts = counts_of(types)
    totals = counts if totals is None else totals
    masses = [types[n]["Mass"][0] if n in table and counts[n] else 0 for n in range(6)]
    low, high = [total % 2**32 for total in totals], [total >> 32 for total in totals]
    header = struct.pack(
        order + "6I6d2d2i6I2i4d2i6I",
        *counts,
        *masses,
        time,
        redshift,
        0,
        0,
        *low,
        0,
        files,
        box,
        0.3,
        0.7,
        0.7,
        0,
        0,
        *high,
    )
    return b"".join(
        [
            record("HEAD", header.ljust(256, b"\0")),
            block("POS", "Points", types),
            block("VEL", "Velocity", types),
            block("ID", "Id", types, f"u{ids}"),
            block("MASS", "Mass", set(types) - set(table)),
            *(block(label, "Mass", [0]) for label in ["U", "RHO"]),
            block("HSML", "SmoothingLength", [0]),
        ]
    )


def hdf5(path, types, groups=None, names=None, order="<", table=(1,), **options):
    """`groups` adds to the attributes, `names` renames datasets, and `options` are h5py's."""
    names = {
        "Points": "Coordinates",
        "Mass": "Masses",
        "Velocity": "Velocities",
        "Id": "ParticleIDs",
        **(names or {}),
    }
    counts = counts_of(types)
    header = {
        "NumPart_ThisFile": counts,
        "NumPart_Total": counts,
        "MassTable": [0.25 if number in table else 0 for number in range(6)],
        "NumFilesPerSnapshot": 1,
        "BoxSize": BOX,
        "Time": 0.5,
    }
    groups = {**(groups or {}), "Header": header | (groups or {}).get("Header", {})}
    with h5py.File(path, "w") as file:
        for group, attributes in groups.items():
            file.create_group(group).attrs.update(attributes)
        for number, arrays in types.items():
            for name, values in arrays.items():
                if name != "Mass" or number not in table:
                    values = values.astype(values.dtype.newbyteorder(order))
                    file.create_dataset(
                        f"PartType{number}/{names.get(name, name)}", data=values, **options
                    )
    return path


def tipsy(types, order=">", padded=True, real="f4"):
    """Types 0, 1 and 4 are its gas, dark matter and stars."""
    counts = [counts_of(types)[number] for number in (0, 1, 4)]
    data = struct.pack(order + "d5i", 0.5, sum(counts), 3, *counts) + b"\0" * 4 * padded
    for number, others in [(0, 5), (1, 2), (4, 4)]:
        fields = [
            ("Mass", "f4"),
            ("Points", real, 3),
            ("Velocity", "f4", 3),
            ("rest", "f4", others),
        ]
        records = np.zeros(counts_of(types)[number], np.dtype(fields).newbyteorder(order))
        for name in ["Mass", "Points", "Velocity"]:
            records[name] = types[number][name]
        data += records.tobytes()
    return data


def generic_io(ranks, order="<", compression=None):
    """Each rank is {variable: values}. Checksums are left 0."""
    names, flags = list(ranks[0]), {"f": 3, "i": 2, "u": 0}
    variables = b"".join(
        struct.pack(order + "256s2Q", name.encode(), flags[values.dtype.kind], values.itemsize)
        for name, values in ranks[0].items()
    )
    ranks_start = 168 + len(variables)
    blocks_start = ranks_start + 48 * len(ranks)
    size = blocks_start + (48 * len(ranks) * len(names) if compression is not None else 0)
    heads = blocks = data = b""
    for number, rank in enumerate(ranks):
        heads += struct.pack(
            order + "6Q", number, 0, 0, len(rank[names[0]]), size + 8 + len(data), number
        )
        for values in rank.values():
            blocks += struct.pack(
                order + "32s2Q", compression or b"", size + 8 + len(data), values.nbytes
            )
            data += values.astype(values.dtype.newbyteorder(order)).tobytes() + bytes(8)
    header = struct.pack(
        order + "8s12Q6d2Q",
        b"HACC01L" if order == "<" else b"HACC01B",
        *(size, sum(len(rank[names[0]]) for rank in ranks), len(ranks), 1, 1),
        *(len(names), 272, 168, len(ranks), 48, ranks_start, 168),
        *(0, 0, 0, BOX, BOX, BOX),
        *((48, blocks_start) if compression is not None else (0, 0)),
    )
    return (
        header + variables + heads + (blocks if compression is not None else b"") + bytes(8) + data
    )


def lammps(step, box, columns, rows, flags="pp pp pp"):
    lines = [
        "ITEM: TIMESTEP",
        step,
        "ITEM: NUMBER OF ATOMS",
        len(rows),
        f"ITEM: BOX BOUNDS {flags}",
    ]
    table = [*(" ".join(map(str, side)) for side in box), f"ITEM: ATOMS {columns}"]
    return "".join(
        f"{line}\n" for line in [*lines, *table, *(" ".join(map(str, row)) for row in rows)]
    )


def clumpy_universe(counts=(3000, 9000, 0, 0, 2000, 3), real="f4"):
    """Gas with lengths and a temperature, dark matter, stars and black holes, in the same clumps."""
    types = particles(counts, real=real)
    for number, arrays in types.items():
        arrays["Points"] = (BOX * clumpy(counts[number], number)).astype(real)
    if 0 in types:
        types[0]["SmoothingLength"] *= 0.3
        types[0]["Temperature"] = 100 * types[0]["Mass"]
    return types


def hdf5_set(folder, types, files, name="snap", **options):
    """Gives the first file's path."""
    header = {"NumPart_Total": counts_of(types), "NumFilesPerSnapshot": files}
    for i in range(files):
        hdf5(folder / f"{name}.{i}.hdf5", part_of(types, i, files), {"Header": header}, **options)
    return folder / f"{name}.0.hdf5"


def swift_with_cells(path, points, side, has_bounds=True):
    """Dark matter that is sorted into side^3 cells. Gives the points in the file's order."""
    width = BOX / side
    cell = np.ravel_multi_index((points // width).astype(int).T, (side,) * 3)
    points, counts = points[np.argsort(cell, kind="stable")], np.bincount(cell, minlength=side**3)
    groups = {"Code": {"Code": b"SWIFT"}, "Policy": {"periodic": 1}}
    groups["Cells/Meta-data"] = {"size": [width] * 3}
    hdf5(path, {1: {"Points": points, "Id": np.arange(len(points))}}, groups)
    centres = width * (0.5 + np.indices((side,) * 3).reshape(3, -1).T)
    with h5py.File(path, "a") as file:
        file["Cells/Centres"] = centres
        file["Cells/Counts/PartType1"] = counts
        file["Cells/OffsetsInFile/PartType1"] = np.cumsum(counts) - counts
        if has_bounds:
            file["Cells/MinPositions/PartType1"] = centres - width / 2
            file["Cells/MaxPositions/PartType1"] = centres + width / 2
    return points
