"""rho demo: the TESS density of a particle file, or of a model halo, as a volume and a picture."""

import argparse
import ctypes
import importlib.util
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Array, adopt
from .._calls import check
from .._library import c
from .._particles import Density, density
from .._plots import matplotlib
from .._prepared import Prepared
from .._streamed_input import in_memory
from .options import COMMAND, add_file_options
from .particles import Particles
from .png import palette, pixels_of, save_pixels
from .vti import write_vti

HALO_PARTICLES, PIXELS, ZOOM = 1_000_000, 800, 6
# The closer picture is this many times narrower than the part that holds this share of the mass.
FRAMED_MASS = 0.97


def _halo() -> Array:
    positions = (ctypes.c_void_p * 1)()
    check(c.rho_halo_sample, c.rho_halo_cnfw(), 0, 0, HALO_PARTICLES, positions)
    return adopt(positions, 0, [HALO_PARTICLES, 3])


def _framed_side(image: Density) -> float:
    sides = []
    for axis in (0, 1):
        below = np.cumsum(image.values.sum(axis=(1 - axis, 2)))
        ends = np.searchsorted(below, below[-1] * (0.5 + FRAMED_MASS * np.array([-0.5, 0.5])))
        sides.append((ends[1] - ends[0] + 1) * image.spacing[axis])
    return float(max(sides))


def _bounds_about_peak(image: Density, volume: Density) -> list[float]:
    """Through the whole depth."""
    peak = np.unravel_index(image.values.argmax(), image.values.shape)
    x, y, _ = np.add(image.origin, image.direction @ np.multiply(peak, image.spacing))
    half = _framed_side(image) / (2 * ZOOM)
    depths = volume.values.shape[2] - (0 if volume.periodic[2] else 1)
    bottom, depth = volume.origin[2], depths * volume.spacing[2] * volume.direction[2, 2]
    return [x - half, x + half, y - half, y + half, bottom, bottom + (depth or half)]


def _draw(images: dict[str, Density], path: Path) -> None:
    if not importlib.util.find_spec("matplotlib"):
        panels = [pixels_of(image)[0] for image in images.values()]
        height = max(map(len, panels))
        padded = [np.pad(one, [(0, height - len(one)), (0, 10), (0, 0)]) for one in panels]
        save_pixels(np.concatenate(padded, axis=1)[:, :-10], path)
        print("With Matplotlib installed, the picture would have axes and colour bars.")
        return
    colors = matplotlib("colors").LinearSegmentedColormap.from_list("Rho", palette())
    figure = matplotlib("figure").Figure((14, 5.8), 125, layout="constrained")
    for ax, (title, image) in zip(figure.subplots(1, 2), images.items(), strict=True):
        image.plot(ax=ax, cmap=colors).set_title(title)
    figure.savefig(path)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        f"{COMMAND} demo", description="Draws the density of particles."
    )
    parser.add_argument("input", type=Path, nargs="?", help="default: a model halo")
    add_file_options(parser)
    options = parser.parse_args(arguments)
    file = Particles(options) if options.input else None
    stem = f"{options.input.stem if file else 'halo'}-density"
    keywords = {"find_mass_array": True} if file else {"particle_mass": 1 / HALO_PARTICLES}
    particles = Prepared(in_memory(file.chosen_step(), None) if file else _halo(), keywords)
    print("Estimating the density by TESS", flush=True)
    volume = density(particles)
    if file:
        file.require_mass(volume)
        print(file.describe(volume))
    write_vti(volume, Path(f"{stem}.vti"))
    print(
        f"The grid holds a mass of {volume.grid_mass:.12g}, of the particles' {volume.input_mass:.12g}."
    )
    print("Drawing two projections", flush=True)
    view: dict[str, Any] = {"dimensions": PIXELS, "projection": "z"}
    whole = density(particles, **view)
    closer = density(particles, **view, bounds=_bounds_about_peak(whole, volume))
    _draw({"Column density": whole, "Around its peak": closer}, Path(f"{stem}.png"))
    print(f"Wrote {stem}.vti and {stem}.png")
    return 0
