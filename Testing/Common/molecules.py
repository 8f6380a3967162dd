"""A rigid molecule that tumbles in water, and the files that hold it."""

import struct

import numpy as np
from scipy.spatial.transform import Rotation

SIDE, CARBONS, WATERS = 3.0, 8, 40
NAMES = [("CA", "ALA")] * CARBONS + [("OW", "SOL"), ("HW1", "SOL"), ("HW2", "SOL")] * WATERS


def tumbling(steps=4, seed=0):
    """Positions in nm, of the shape (steps, atoms, 3), wrapped into the box. The first water stays
    in its place beside the molecule."""
    random = np.random.default_rng(seed)
    body = random.uniform(-0.45, 0.45, (CARBONS + 1, 3))
    run = random.uniform(0, SIDE, (steps, len(NAMES), 3))
    for step, atoms in enumerate(run):
        turn = Rotation.random(random_state=step)
        atoms[: CARBONS + 1] = turn.apply(body) + (random.uniform(0, SIDE, 3) if step else 1.5)
        for hydrogen in (1, 2):
            atoms[CARBONS + hydrogen :: 3] = atoms[CARBONS::3] + random.normal(0, 0.05, (WATERS, 3))
    return (run % SIDE).round(3)


def gro(run):
    def lines(atoms):
        return "".join(
            f"{1:5}{residue:<5}{name:>5}{i + 1:5}{x:8.3f}{y:8.3f}{z:8.3f}\n"
            for i, ((name, residue), (x, y, z)) in enumerate(zip(NAMES, atoms, strict=True))
        )

    return "".join(f"run\n{len(NAMES)}\n{lines(atoms)}{f' {SIDE}' * 3}\n" for atoms in run)


def dcd(run, cell=None, order="<", mark="i", free=None, version=24):
    """`cell` is its six numbers, and `free` lists the atoms that are not fixed."""

    def record(data):
        return (length := struct.pack(order + mark, len(data))) + data + length

    def words(values, kind="i4"):
        return np.asarray(values, order + kind).tobytes()

    count, first = run.shape[1], np.zeros(20)
    first[[0, 1, 2, 10, 19]] = len(run), 100, 10, cell is not None, version
    first[8] = 0 if free is None else count - len(free)
    records = [b"CORD" + words(first), words([1]) + b" " * 80, words([count])]
    records += [] if free is None else [words(np.add(free, 1))]
    for step, atoms in enumerate(run):
        records += [] if cell is None else [words(cell, "f8")]
        records += [words(x, "f4") for x in (atoms if free is None or step == 0 else atoms[free]).T]
    return b"".join(map(record, records))


def xtc_start(count):
    return struct.pack(">3i10fi", 1995, count, 0, 0.5, *(SIDE * np.eye(3)).ravel(), count)


def xtc(run):
    """Without runs of near atoms: each takes three numbers of 26 bits, and a flag of 0."""
    steps = []
    for atoms in np.rint(1000 * run).astype(int):
        bits = "".join(f"{x:026b}{y:026b}{z:026b}0" for x, y, z in atoms)
        bits += "0" * (-len(bits) % 32)
        header = struct.pack(">f8i", 1000, 0, 0, 0, *[2**25] * 3, 9, len(bits) // 8)
        steps.append(xtc_start(len(atoms)) + header + int(bits, 2).to_bytes(len(bits) // 8, "big"))
    return b"".join(steps)


DATA_FILE = """A title

3 atoms # three
2 atom types
1 bonds

-1 3 xlo xhi
0 5 ylo yhi
0 6 zlo zhi
1 0 0.5 xy xz yz

Masses

2 1.008 # H
1 15.999

Atoms # full

1 7 1 -0.8 0 1 2 0 0 0
2 7 2 0.4 1 1 2 0 0 0 # H
3 7 2 0.4 0 2 2 0 1 0

Bonds

1 1 1 2
"""
