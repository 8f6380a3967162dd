"""Contour boxplots and probabilities beside their peers, and the response to the pointer."""

import numpy as np
from binding import rho
from forecast_files import glosea_members
from forecasts import blobs, storm_tracks
from measuring import peer, row, seconds
from paraview import simple
from project import DATA
from support import blocks, produce


def depths(full):
    side = 128 if full else 64
    smooth = blobs(100, (side,) * 3, 0).astype("f4")
    noise = np.random.default_rng(0).standard_normal(smooth.shape, "f4")
    for kind, fields in [("rough balls", smooth), ("white noise", noise)]:
        own = seconds(lambda fields=fields: rho.contour_boxplot(fields, isovalue=0), 5)
        time, expected = peer("contour_depth", fields=fields)
        off = np.abs(rho.contour_boxplot(fields, isovalue=0).depths - expected).max()
        text = f"contour-depth {time:.3g} s (off {off:.0e})"
        row(f"depths, 100 members of {side}^3, {kind}", f"{own:.3g} s", text, time / own, 10)


def proximity(full):
    tracks, _ = storm_tracks(0, (600, 399, 1) if full else (75, 49, 1))

    def job():
        return rho.ensemble_probability(tracks, distance=1, dimensions=1024)

    own, found = seconds(job, 5), job()
    x, y = (found.origin[axis] + found.spacing[axis] * np.arange(1024) for axis in (0, 1))
    time, expected = peer("trees_of_tracks", tracks=tracks, x=x, y=y, distance=1)
    text = f"SciPy's trees {time:.3g} s (off {np.abs(found.values[..., 0] - expected).max():.0e})"
    row(f"proximity, {len(tracks):,} tracks on 1024^2", f"{own:.3g} s", text, time / own, 20)


def hovering(_):
    """With a new panel's settings, over all nodes of the tree."""
    if not (DATA / "glosea4").exists():
        raise FileNotFoundError("glosea4 is not in RHO_DATA_DIR")
    fields = produce(blocks(*[member.data for member in glosea_members()]))
    month = simple.ExtractSubset(Input=fields, VOI=[0, 191, 0, 144, 0, 0])
    for kind, source, settings in [
        ("one month", month, {"Dimensions": [1024, 289, 1]}),
        ("six months", fields, {"Dimensions": [323, 81, 81], "ScaleAxes": 1}),
    ]:
        contours = simple.Contour(
            Input=source, ContourBy=["POINTS", "Temperature"], Isosurfaces=[300]
        )
        clusters = simple.EnsembleClusters(
            Input=contours,
            BandwidthSelection="Auto",
            ClusterScale="Spread",
            Periodic=[1, 0, 0],
            PeriodicBox=[0, 360, 0, 1, 0, 1],
            **settings,
        )
        first, times = seconds(clusters.UpdatePipeline, 1), []
        for clusters.SelectedNode in range(25):
            times.append(seconds(clusters.UpdatePipeline, 1))
        text = f"{np.median(times):.2g} s, at most {max(times):.2g}; the tree {first:.2g} s"
        row(f"hovering, GloSea4, {kind}", text, target="0.1 s")
