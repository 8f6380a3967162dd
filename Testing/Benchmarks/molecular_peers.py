"""MDAnalysis, OVITO and freud, for peers.py."""

import numpy as np


def write_run(topology, trajectory, path, steps):
    """A real run's frames again and again, each moved as a whole."""
    import MDAnalysis

    def job():
        universe, random = MDAnalysis.Universe(topology, trajectory), np.random.default_rng(0)
        with MDAnalysis.Writer(path, len(universe.atoms)) as writer:
            for step in range(steps):
                frame = universe.trajectory[step % len(universe.trajectory)]
                frame.positions += random.uniform(-1, 1, 3)
                frame.time = step
                writer.write(universe.atoms)
        return 0

    return job


def mdanalysis(topology, path, selection, centre, side, delta):
    import MDAnalysis
    from MDAnalysis.analysis.density import DensityAnalysis

    def job():
        atoms = MDAnalysis.Universe(topology, path).select_atoms(selection)
        sides = dict.fromkeys(["xdim", "ydim", "zdim"], side)
        analysis = DensityAnalysis(atoms, delta, gridcenter=np.full(3, centre), **sides)
        return analysis.run().results.density.grid

    return job


def ovito_neighbors(atoms, cell):
    from ovito.data import DataCollection
    from ovito.modifiers import VoronoiAnalysisModifier

    def job():
        data = DataCollection()
        data.create_cell(np.c_[cell.T, np.zeros(3)], pbc=(True,) * 3)
        data.create_particles().create_property("Position", data=atoms)
        data.apply(VoronoiAnalysisModifier(compute_indices=True, generate_bonds=True))
        return np.array(data.particles["Atomic Volume"])

    return job


def freud_neighbors(atoms, cell):
    import freud

    box = freud.box.Box.from_matrix(cell.T)
    wrapped = box.wrap(atoms)

    def job():
        cells = freud.locality.Voronoi().compute((box, wrapped))
        return cells.volumes if len(cells.nlist.weights) else None

    return job
