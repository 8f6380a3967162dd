"""The test of Ebeida, Mitchell, Patney and others, "A Simple Algorithm for Maximal Poisson-Disk Sampling
in High Dimensions": radial power, anisotropy and periodograms over ten samplings, in 2D and 3D, and
the cells, darts and points of each round."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
import numpy as np
from common import arrays_of, parse_options, write_table
from matplotlib.figure import Figure
from paraview import simple

options = parse_options(__doc__)
figure, rows = Figure((12, 7), layout="constrained"), []
panels = figure.subplot_mosaic("ppaarr;222333")
power, anisotropy, rounds = panels["p"], panels["a"], panels["r"]
images = panels["2"], panels["3"]
for dimension, radius in [(2, 0.03), (3, 0.15)] if options.small else [(2, 0.006), (3, 0.05)]:
    samples = [
        simple.PoissonDiskSource(Dimension=dimension, Radius=radius, Periodic=1, Seed=seed)
        for seed in range(10)
    ]
    found = arrays_of(
        simple.PowerSpectrum(Input=samples, UseInputBounds=0, NumberOfShells=int(3 / radius))
    )
    waves = found["k"] * radius / (2 * np.pi)
    power.plot(waves, found["Power"], label=f"{dimension}D")
    anisotropy.plot(waves, found["Anisotropy"])
    level = found["Anisotropy"][waves > 0.5]
    rows.append([f"{dimension}D", float(level.mean()), float(level.std())])
    modes = simple.Periodogram(Input=samples, UseInputBounds=0, NumberOfWaves=int(3 / radius))
    planes = arrays_of(modes)["Power"]
    images[dimension - 2].imshow(planes[len(planes) // 2], "gray", vmax=3, extent=(-3, 3, -3, 3))
    images[dimension - 2].set(title=f"Periodogram, {dimension}D", xlabel="waves in a radius")
    counts = arrays_of(samples[0], 1)
    for name, style in [("Cells", "-"), ("Darts", "--"), ("Accepted", ":")]:
        label = f"{name}, {dimension}D"
        rounds.semilogy(counts[name], style, color=f"C{dimension - 2}", label=label)
rounds.set(title="Rounds", xlabel="round", ylim=0.8)
rounds.legend()
power.set(title="Radial power", xlabel="waves in a radius")
anisotropy.set(title="Anisotropy, in dB", xlabel="waves in a radius", ylim=(-15, 0))
power.legend()
figure.savefig(options.out / "sampling.png", dpi=80)
write_table(options.out / "sampling.md", ["sample", "anisotropy, in dB", "its deviation"], rows)
