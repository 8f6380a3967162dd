"""The tests of Peterka and others, "Self-Adaptive Density Estimation of Particle Data": four estimators
on two haloes, as images, ratios, a cross-section, and the spectra of twenty samples."""

import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
import numpy as np
from common import arrays_of, parse_options, temporary_pipeline, write_table
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from paraview import simple

ESTIMATORS = ["CIC", "SPH", "ACIC", "TESS"]
options = parse_options(__doc__)
SIDE, PARTICLES, SAMPLES = (192, 4000, 4) if options.small else (1024, 100_000, 20)
GRID = {"Dimensions": [SIDE] * 3, "Projection": "Z", "Bounds": [-1.5, 1.5] * 3}


def spectrum_of(image: Any) -> dict[str, np.ndarray]:
    """Of the inner half, as in the paper, where no estimator has an edge."""
    inner = simple.ExtractSubset(Input=image, VOI=[SIDE // 4, 3 * SIDE // 4 - 1] * 2 + [0, 0])
    return arrays_of(simple.PowerSpectrum(Input=inner))


def judge(model: str) -> list[list[Any]]:
    empty = simple.NFWHalo(Model=model, NumberOfParticles=0, **GRID)
    exact = simple.OutputPort(empty, 1)
    truth, expected = arrays_of(empty, 1)["Density"][0], spectrum_of(exact)
    figure, rows = Figure((14, 9), layout="constrained"), []
    images, ratios, charts = (
        part.subplots(1, count) for part, count in zip(figure.subfigures(3), (5, 5, 3), strict=True)
    )
    scale, x = LogNorm(truth.max() / 1e4, truth.max(), clip=True), np.linspace(-1.5, 1.5, SIDE)
    images[0].imshow(truth, norm=scale, cmap="inferno", origin="lower")
    images[0].set_title(f"{model}, exact")
    for column, name in enumerate(ESTIMATORS, 1):
        powers, errors = [], []
        for seed in range(SAMPLES):
            with temporary_pipeline():
                halo = simple.NFWHalo(
                    Model=model, NumberOfParticles=PARTICLES, Seed=seed, Dimensions=[2] * 3
                )
                estimate = simple.ParticleDensity(
                    Input=halo, Estimator=name, MassArray="Mass", UseInputBounds=0, **GRID
                )
                image = arrays_of(estimate)["Density"][0]
                compared = arrays_of(simple.CompareDensities(Input=estimate, Reference=exact))
                powers.append(spectrum_of(estimate)["Power"] / expected["Power"])
                errors.append(compared["RelativeL1"][0])
        low, median, high = np.quantile(powers, [0.1, 0.5, 0.9], axis=0)
        images[column].imshow(image, norm=scale, cmap="inferno", origin="lower")
        images[column].set_title(name)
        shown = ratios[column].imshow(
            np.where(truth > 0, compared["Ratio"][0], np.nan),
            norm=LogNorm(0.25, 4, clip=True),
            cmap="coolwarm",
            origin="lower",
        )
        charts[0].semilogy(x, image[SIDE // 2], linewidth=0.6, label=name)
        charts[1].loglog(expected["k"], median)
        charts[1].fill_between(expected["k"], low, high, alpha=0.2)
        charts[2].loglog(expected["k"], (high - low) / median)
        rows.append(
            [
                model,
                name,
                np.mean(errors),
                np.abs(np.log10(median)).mean(),
                np.mean((high - low) / median),
            ]
        )
    charts[0].semilogy(x, truth[SIDE // 2], "k", linewidth=0.8, label="exact")
    charts[0].set(
        title="Cross-section at y = 0", xlabel="x", ylim=(truth.max() / 1e4, 2 * truth.max())
    )
    charts[0].legend()
    charts[1].set(title="Power over the exact: median, 10% to 90%", xlabel="k")
    charts[2].set(title="That spread over the median", xlabel="k")
    for axes in [*images, *ratios]:
        axes.set_axis_off()
    figure.colorbar(
        shown,
        cax=ratios[0].inset_axes((0.6, 0.1, 0.07, 0.8)),
        label="exact over estimate",
    )
    figure.savefig(options.out / f"estimators-{model.lower()}.png", dpi=70)
    return rows


header = ["halo", "estimator", "relative L1", "spectrum's error, in decades", "spectrum's spread"]
write_table(options.out / "estimators.md", header, judge("NFW") + judge("CNFW"))
