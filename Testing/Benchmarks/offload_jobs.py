"""What is left to the host when the device's work is free, counted on the stand-in."""

import numpy as np
from measuring import halo_particles, real_particles, row
from meshes import synthetic, triangles_of
from test_offload import count_offload, in_unit_box


def jobs(full):
    """Each with its label, name, input or count, and the side of its grid."""
    side, share = (256, 1) if full else (128, 8)
    box = in_unit_box(real_particles("abacus_z0.vtp", full))
    for name in ("TESS", "SPH", "ACIC"):
        yield f"{name} of the real box", name, box, side
    halo = halo_particles(500_000 // share)
    yield "TESS of CNFW, in its hull", "TESS in a hull", halo, side
    uniform = np.random.default_rng(1).random((10_000_000 // share, 3), "f4")
    yield "TESS on a coarse grid", "TESS", uniform[: len(uniform) // 4], side // 2
    yield "CIC", "CIC", uniform, side
    members = synthetic(NumberOfMembers=10, Resolution=side // 2)
    triangles = in_unit_box(np.concatenate([triangles_of(member) for member in members]))
    yield "surfaces", "surfaces", triangles, side
    yield "surfaces in closed form", "closed form", triangles[::16], side
    yield "surfaces with LSCV", "LSCV", triangles, side
    yield "sampling in 2D", "2D", 4_000_000 // share, 0
    yield "sampling in 3D", "3D", 1_000_000 // share, 0


def offload(full):
    for label, name, given, side in jobs(full):
        found = count_offload(name, given, side, runs=2)
        each = (found.up + found.down - found.grid) / found.items
        row(
            f"{label}, {found.items:,.0f}" + f" on {side}^3" * (side > 0),
            f"host {1e3 * found.host:.0f} ms, {found.up / 1e6:.1f} MB up, {found.down / 1e6:.1f} MB down "
            f"({each:.0f} bytes each beside the grid), {found.allocations:.0f} allocations, "
            f"{found.syncs:.0f} syncs, {found.handed_back / found.items:.2%} handed back",
            f"CPU {1e3 * found.alone:.0f} ms",
            found.host / found.alone,
            "0.25 at most",
        )
