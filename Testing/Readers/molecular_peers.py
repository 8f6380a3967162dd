"""Run by the Python that has the other readers. Arguments: a job, and a folder."""

import pickle
import sys
import warnings
from pathlib import Path

import chemfiles
import numpy as np
from ase.io.cube import read_cube
from gridData import Grid

job, folder = sys.argv[1], Path(sys.argv[2])
given, found = pickle.loads((folder / "given").read_bytes()), {}
warnings.simplefilter("ignore")
for name, value in given.items():
    path = str(folder / name)
    if job == "write":
        with chemfiles.Trajectory(path, "w") as file:
            for atoms in value[0]:
                frame = chemfiles.Frame()
                frame.resize(len(atoms))
                frame.positions[:] = atoms
                frame.cell = chemfiles.UnitCell(value[1], value[2])
                file.write(frame)
    if job == "maps" and name.endswith(".cube"):
        with open(path) as file:
            cube = read_cube(file)
        found[name] = cube["data"], cube["origin"], cube["spacing"]
    elif job == "maps":
        grid = Grid(path)
        found[name] = grid.grid, grid.origin, np.diag(grid.delta)
    else:
        with chemfiles.Trajectory(path, "r", "LAMMPS Data" * name.endswith(".lmp")) as file:
            found[name] = [(frame.positions.copy(), frame.cell.matrix.T) for frame in file]


def plain(value):
    """The tests' NumPy may be another."""
    return [plain(one) for one in value] if isinstance(value, list | tuple) else value.tolist()


(folder / "found").write_bytes(pickle.dumps({name: plain(x) for name, x in found.items()}, 4))
