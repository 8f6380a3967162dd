"""Means over a run, and triclinic cells with their neighbours, beside the field's own tools."""

import tempfile
from functools import partial

import numpy as np
from binding import rho
from cells import FCC, crystal
from measuring import peer, row, seconds
from package_jobs import both, called
from project import DATA, relative_l1


def means(full):
    topology, steps = DATA / "trajectories" / "cobrotoxin.pdb", 1000 if full else 125
    if not topology.exists():
        raise FileNotFoundError("trajectories is not in RHO_DATA_DIR")
    with tempfile.TemporaryDirectory() as folder:
        files = {"topology": str(topology), "path": f"{folder}/run.xtc"}
        peer("write_run", trajectory=str(topology.with_suffix(".xtc")), steps=steps, **files)
        for selection in ["name OW", "all"]:

            def job(selection=selection):
                return rho.density(
                    rho.open(files["path"], topology=topology, selection=selection),
                    average_over_time=True,
                    estimator="ngp",
                    particle_mass=1e-3,
                    bounds=[0.60005, 4.60005] * 3,
                    bounds_are="cell edges",
                    dimensions=40,
                    use_input_box=False,
                )

            own = seconds(job, 5)
            time, expected = peer(
                "mdanalysis", selection=selection, centre=26.0005, side=40, delta=1, **files
            )
            row(
                f"the mean of {steps:,} steps of cobrotoxin, {selection}, NGP on 40^3",
                f"{own:.3g} s",
                f"MDAnalysis {time:.3g} s (off {relative_l1(job().values, expected):.0e})",
                time / own,
                5,
            )


def triclinic(full):
    cell = np.array([[1, 0, 0], [0.4, 0.9, 0], [0.3, -0.35, 0.8]])
    random, side = np.random.default_rng(0), 64 if full else 32
    lattice, edges = crystal(np.linalg.cholesky(FCC @ FCC.T), side)
    for kind, atoms, own_cell in [
        ("warm copper", lattice + random.normal(0, 0.1, lattice.shape), edges),
        ("a gas", random.random((side**3, 3)) @ cell * 150, cell * 150),
    ]:
        job = partial(
            rho.voronoi_cells,
            atoms,
            periodic_cell=own_cell,
            compute_neighbors=True,
            output_type="particles",
        )
        own, volumes = seconds(job, 5), job().volume
        peers = {
            x: peer(f"{x.lower()}_neighbors", atoms=atoms, cell=own_cell)
            for x in ("OVITO", "freud")
        }
        row(
            f"triclinic cells with neighbours, {len(atoms):,} atoms of {kind}",
            f"{own:.3g} s",
            "; ".join(
                f"{x} {time:.3g} s (off {relative_l1(volumes, y):.0e})"
                for x, (time, y) in peers.items()
            ),
            min(time for time, _ in peers.values()) / own,
            5,
        )


def plain_boxes(full):
    """Triclinic cells must cost the others nothing."""
    points, box = np.random.default_rng(0).random((400_000 if full else 50_000, 3)), [0, 1] * 3
    for job, run in {
        "Voronoi cells": partial(called, "voronoi_cells", part="volume", output_type="particles"),
        "local density": partial(called, "local_density", part="density"),
        "SPH on 128^3": partial(called, "density", estimator="sph"),
        "CIC on 128^3": partial(called, "density", estimator="cic", runs=31),
    }.items():
        both(
            f"{job}, {len(points):,} in a periodic box",
            1,
            partial(run, points, periodic_box=box),
            turns=3,
        )
