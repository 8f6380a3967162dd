"""The tests of He, Guo, Shen and Peterka, "eFESTA: Ensemble Feature Exploration with Surface Density
Estimates": bandwidth and PSNR on ever more spheres, and SDE against two baselines on ever finer grids."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
from common import arrays_of, parse_options, temporary_pipeline, write_table
from matplotlib.figure import Figure
from paraview import simple

METHODS = ["SDE", "Intersection KDE", "Intersection Count"]
options = parse_options(__doc__)
COUNTS, SIDES = (
    ([16, 128], [16, 48]) if options.small else ([128, 256, 512, 1024, 2048], [32, 64, 128, 256])
)


def measure(
    distribution: str, count: int, side: int, method: str = "SDE", sigma: float = 0
) -> tuple[float, float]:
    """The bandwidth, by LSCV unless it is given, and the PSNR. One octant of the grid stands for all."""
    grid = {"Dimensions": [side // 2] * 3, "Bounds": [1.5 / (side - 1), 1.5] * 3}
    kernel = {"BandwidthSelection": "Manual", "Bandwidth": sigma} if sigma else {}
    with temporary_pipeline():
        spheres = simple.SyntheticEnsemble(
            Shape="Spheres",
            RadiusDistribution=distribution,
            NumberOfMembers=count,
            Resolution=16 if options.small else 24,
            **grid,
        )
        estimate = simple.SurfaceDensity(
            Input=spheres, UseInputBounds=0, Method=method, **grid, **kernel
        )
        sigma = float(arrays_of(estimate)["Bandwidth"][0])
        if method != "SDE":  # The baselines have a mass of 1 on their grid.
            estimate = simple.Calculator(
                Input=estimate, Function="Density / 8", ResultArrayName="Density"
            )
        compared = simple.CompareDensities(Input=estimate, Reference=simple.OutputPort(spheres, 1))
        return sigma, float(arrays_of(compared)["PSNR"][0])


figure, by_count, by_side = Figure((13, 4), layout="constrained"), [], []
bandwidths, quality, baselines = figure.subplots(1, 3)
for number, name in enumerate(["Gaussian", "Exponential", "Bimodal"]):
    sigmas, psnrs = zip(*(measure(name, count, SIDES[-1]) for count in COUNTS), strict=True)
    bandwidths.loglog(COUNTS, sigmas, "o-", label=name)
    quality.semilogx(COUNTS, psnrs, "o-")
    by_count.append(
        [name, *(f"{sigma:.3f}, {psnr:.1f} dB" for sigma, psnr in zip(sigmas, psnrs, strict=True))]
    )
    for method, style in zip(METHODS, ["-", "--", ":"], strict=True):
        found = [
            psnrs[-1]
            if (method, side) == ("SDE", SIDES[-1])
            else measure(name, COUNTS[-1], side, method, sigmas[-1])[1]
            for side in SIDES
        ]
        baselines.semilogx(
            SIDES, found, style, color=f"C{number}", label=method if number == 0 else None
        )
        by_side.append([name, method, *found])
bandwidths.set(title="Bandwidth by LSCV", xlabel="spheres")
quality.set(title="PSNR of SDE, in dB", xlabel="spheres")
baselines.set(title=f"PSNR at {COUNTS[-1]} spheres, in dB", xlabel="grid points a side")
for axes, ticks in [(bandwidths, COUNTS), (quality, COUNTS), (baselines, SIDES)]:
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_xticks([], minor=True)
bandwidths.legend()
baselines.legend()
figure.savefig(options.out / "spheres.png", dpi=75)
write_table(options.out / "spheres-by-count.md", ["radii", *map(str, COUNTS)], by_count)
write_table(
    options.out / "spheres-by-grid.md",
    ["radii", "method", *(f"{side}^3" for side in SIDES)],
    by_side,
)
