"""What other programs read in the real files, and in files that they write themselves. It runs in an
environment of its own, and pickles {path: [a dict for each step]} into a folder."""

import pickle
import struct
import sys
import warnings
from pathlib import Path

import ase.build
import ase.io
import chemfiles
import h5py
import numpy as np
import pynbody


def by_pynbody(path):
    snapshot = pynbody.load(str(path))
    box = float(
        snapshot.properties.get("boxsize", 0).ratio(snapshot["pos"].units)
        if hasattr(snapshot.properties.get("boxsize", 0), "ratio")
        else snapshot.properties.get("boxsize", 0)
    )
    return [
        {
            "Points": np.array(snapshot["pos"]),
            "Mass": np.array(snapshot["mass"]),
            "sides": [box] * 3,
        }
    ]


def by_h5py(path):
    with h5py.File(path) as file:
        groups = {n: file[f"PartType{n}"] for n in range(6) if f"PartType{n}" in file}
        table = file["Header"].attrs["MassTable"]
        masses = [
            g["Masses"] if "Masses" in g else np.full(len(g["Coordinates"]), table[n])
            for n, g in groups.items()
        ]
        positions = np.concatenate([group["Coordinates"] for group in groups.values()])
        return [
            {
                "Points": positions,
                "Mass": np.concatenate(masses),
                "sides": [file["Header"].attrs["BoxSize"]] * 3,
            }
        ]


def by_chemfiles(path):
    unit = 10 if path.suffix == ".gro" else 1  # It converts nanometres.
    steps = []
    for frame in chemfiles.Trajectory(str(path)):
        if not frame.atoms:  # what follows a PDB's last model
            continue
        steps.append({"Points": frame.positions / unit})
        if frame.cell.shape == chemfiles.CellShape.Orthorhombic:
            steps[-1]["sides"] = np.divide(frame.cell.lengths, unit)
        if path.suffix in (".xyz", ".pdb"):
            steps[-1]["Mass"] = np.array([atom.mass for atom in frame.atoms])
    return steps


def by_ase(path):
    return [
        {"Points": atoms.positions, "Mass": atoms.get_masses()}
        | ({"sides": atoms.cell.lengths()} if atoms.pbc.any() and atoms.cell.orthorhombic else {})
        for atoms in ase.io.read(path, ":")
    ]


def by_numpy(path):
    """GenericIO has no reader on PyPI. Its first three variables are x, y and z."""
    data = path.read_bytes()
    ranks, size, first = struct.unpack_from("<3Q", data, 72)
    blocks = [struct.unpack_from("<2Q", data, first + size * rank + 24) for rank in range(ranks)]
    positions = [np.ndarray((n, 3), "<f4", data, start, (4, 4 * n + 8)) for n, start in blocks]
    return [{"Points": np.concatenate(positions), "sides": struct.unpack_from("<3d", data, 128)}]


REAL = {
    "snapshots/test_g2_snap.0": lambda path: by_pynbody(path.with_suffix("")),
    "snapshots/test_g2_snap.1": lambda path: by_pynbody(path.with_suffix("")),
    "snapshots/gassphere_littleendian.gadget2": by_pynbody,
    "snapshots/tiny.000832": by_pynbody,
    "snapshots/galaxy_interaction.hdf5": by_h5py,
    "snapshots/m000.full.mpicosmo.50": by_numpy,
    "snapshots/nacl.lammpstrj": by_chemfiles,
    "snapshots/detect_best_pos_repr.lammpstrj": by_chemfiles,
    "snapshots/ubiquitin.gro": by_chemfiles,
    "snapshots/extended.xyz": by_chemfiles,
    "snapshots/trajectory.xyz": by_chemfiles,
    "1l2y.pdb": by_chemfiles,
}


def written(folder):
    salt = ase.build.bulk("NaCl", "rocksalt", a=5.64, cubic=True).repeat(2)
    frames = [salt.copy(), salt[:40], salt.copy()]
    frames[2].set_cell(salt.cell * 1.1, scale_atoms=True)
    for seed, atoms in enumerate(frames):
        atoms.rattle(0.1, seed)
    for name, kind in [("ase.extxyz", "extxyz"), ("ase.pdb", "proteindatabank")]:
        ase.io.write(folder / name, frames if kind == "extxyz" else frames[::2], kind)
        yield folder / name, by_ase
    ase.io.write(folder / "ase.xyz", [ase.build.molecule("CH3CH2OH")] * 2, "xyz")
    yield folder / "ase.xyz", by_ase
    for suffix in ["xyz", "pdb", "gro", "lammpstrj"]:
        with chemfiles.Trajectory(str(folder / f"chemfiles.{suffix}"), "w") as trajectory:
            for frame in chemfiles.Trajectory(str(folder / "ase.extxyz"), "r", "XYZ"):
                trajectory.write(frame)
        yield folder / f"chemfiles.{suffix}", by_chemfiles
    random = np.random.default_rng(0)
    for name, kind in [
        ("tipsy", pynbody.snapshot.tipsy.TipsySnap),
        ("gadget", pynbody.snapshot.gadget.GadgetSnap),
    ]:
        snapshot = pynbody.new(gas=5, dm=7, star=3, order="gas,dm,star")
        snapshot["pos"], snapshot["vel"], snapshot["mass"] = (
            random.random((15, 3)),
            1.0,
            1 + random.random(15),
        )
        snapshot.properties.update(
            a=0.5,
            z=1.0,
            time=0.5,
            h=0.7,
            omegaM0=0.3,
            omegaL0=0.7,
            boxsize=pynbody.units.Unit("1 kpc"),
        )
        snapshot["pos"].units = "kpc"
        snapshot.write(fmt=kind, filename=str(folder / f"pynbody-{name}"))
        expected = {"Points": np.array(snapshot["pos"]), "Mass": np.array(snapshot["mass"])}
        yield folder / f"pynbody-{name}", lambda _, expected=expected: [expected]


def main(data, folder):
    warnings.simplefilter("ignore")
    chemfiles.set_warnings_callback(lambda _: None)
    files = [(data / name, read) for name, read in REAL.items() if (data / name).exists()]
    found = {str(path): read(path) for path, read in [*files, *written(folder)]}
    # As lists, for another version of NumPy.
    plain = {
        path: [{k: np.asarray(v).tolist() for k, v in step.items()} for step in steps]
        for path, steps in found.items()
    }
    (folder / "expected.pickle").write_bytes(pickle.dumps(plain))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
