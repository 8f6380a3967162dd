"""Surfaces beside the paper's method and NumPy."""

import numpy as np
from measuring import peer, rho, row, seconds
from meshes import areas_of, peak_error, synthetic, triangles_of
from paraview import simple
from references import call
from support import blocks, produce
from vtkmodules.util.numpy_support import vtk_to_numpy

SIGMA = 0.185
TANGLE = {"Dimensions": [249] * 3, "UseInputBounds": 0, "Bounds": [0, 31] * 3}
MANUAL = {"BandwidthSelection": "Manual", "Bandwidth": SIGMA}


def sde(full):
    members = synthetic(NumberOfMembers=50 if full else 6)
    triangles, source = (
        np.concatenate([triangles_of(member) for member in members]),
        produce(blocks(*members)),
    )
    own, values = rho("SurfaceDensity", source, **TANGLE, **MANUAL), np.zeros((249,) * 3)
    time = seconds(
        lambda: call("tabled_sde", triangles / SIGMA, len(triangles), 249, 0.125 / SIGMA, values), 1
    )
    error = peak_error(values.T / SIGMA / areas_of(triangles).sum(), own.outputs[0]["Density"])
    text = f"the paper's method {time:.3g} s (off {error:.0e} of the peak)"
    row(
        f"SDE, Tangle, {len(triangles):,} triangles on 249^3",
        f"{own.seconds:.3g} s, {own.memory / 1e6:.0f} MB",
        text,
        time / own.seconds,
        40,
    )
    # A corner of the same lattice leaves the search as it is, and next to nothing to estimate.
    search = rho(
        "SurfaceDensity", source, 3, Dimensions=[2] * 3, UseInputBounds=0, Bounds=[0, 0.125] * 3
    )
    text = f"{search.seconds:.3g} s, for a sigma of {search.outputs[0]['Bandwidth']:.3g}"
    row(
        "its bandwidth search, in estimates",
        text,
        ratio=search.seconds / own.seconds,
        target="at most 5",
    )


def ocean_like():
    """600 members of about 500 triangles in a flat box, as in the paper's MBST-98."""
    members = synthetic(
        Shape="Spheres", RadiusDistribution="Bimodal", NumberOfMembers=600, Resolution=17
    )
    for member, shift in zip(
        members, np.random.default_rng(0).normal(0, [8, 5, 1], (600, 3)), strict=True
    ):
        points = vtk_to_numpy(member.GetPoints().GetData())
        points[:] = points * [30, 20, 6] + [89, 52, 15] + shift
        member.GetPoints().Modified()
    return members, {
        "Dimensions": [179, 105, 31],
        "UseInputBounds": 0,
        "Bounds": [0, 178, 0, 104, 0, 30],
        **MANUAL,
        "Bandwidth": 0.76,
    }


def clusters(full):
    for members, settings in [(synthetic(), {**TANGLE, **MANUAL}), ocean_like()]:
        members = members[:: 1 if full else 8]
        source, points = produce(blocks(*members)), int(np.prod(settings["Dimensions"]))
        one, own = (
            rho(name, source, 3, False, **settings)
            for name in ["SurfaceDensity", "EnsembleClusters"]
        )
        gram, _ = peer("gram", members=len(members), points=points)
        job, allowed = (
            f"clusters, {len(members)} members on {' x '.join(map(str, settings['Dimensions']))}",
            3 * one.seconds + gram,
        )
        row(
            job,
            f"{own.seconds:.3g} s",
            f"3 x SurfaceDensity's {one.seconds:.3g} s + NumPy's Gram {gram:.3g} s",
            allowed / own.seconds,
            1,
        )
        dense = 4 * points * len(members)
        row(
            "its memory",
            f"{own.memory / 1e6:.0f} MB",
            f"dense floats {dense / 1e6:.0f} MB",
            dense / own.memory,
            2,
        )
        proxy, times = simple.EnsembleClusters(Input=source, **settings), []
        proxy.UpdatePipeline()
        for proxy.SelectedNode in range(2 * len(members) - 2, 2 * len(members) - 9, -1):
            times.append(seconds(proxy.UpdatePipeline, 1))
        row(
            "a new node, of the seven largest",
            f"{np.median(times):.2g} s; the root {times[0]:.2g} s",
            target="0.1 s",
        )
        simple.Delete(proxy)
