"""A density's image as a PNG file, with no library for pictures."""

import ctypes
import struct
import zlib
from pathlib import Path

import numpy as np

from .._arrays import Array, copied
from .._fields import Field
from .._library import c
from .._scales import scale_of_density

MOST_STRETCHED_PIXELS = 8192


def _with_square_pixels(field: Field) -> Array:
    """By rows. It repeats the points of the coarser axis, so no detail is lost and no value is new."""
    axes = [axis for axis, side in enumerate(field.values.shape) if side > 1]
    sides = np.array([field.values.shape[axis] for axis in axes] + [1] * 2)[:2]
    values = field.values.reshape(sides).T
    if len(axes) < 2:
        return values
    lengths = sides * np.take(field.spacing, axes)
    pixel = max(min(lengths / sides), max(lengths) / max(*sides, MOST_STRETCHED_PIXELS))
    counts = np.maximum(np.round(lengths / pixel), 1).astype(int)
    x, y = ((2 * np.arange(n) + 1) * side // (2 * n) for n, side in zip(counts, sides, strict=True))
    return values[np.ix_(y, x)]


def palette() -> Array:
    address = ctypes.cast(c.rho_density_colors(), ctypes.c_void_p).value or 0
    return copied(address, 3 * c.RHO_DENSITY_COLORS, float).reshape(-1, 3)


def pixels_of(field: Field) -> tuple[Array, float, float]:
    """Rows from the top, and the ends of their logarithmic scale."""
    values = _with_square_pixels(field)[::-1]
    scale = scale_of_density(values)
    bottom, top = (scale.bottom, scale.top) if scale else (1, 10)  # All is then black.
    shares = np.log(np.clip(np.nan_to_num(values), bottom, top) / bottom) / np.log(top / bottom)
    stops = np.linspace(0, 1, c.RHO_DENSITY_COLORS)
    colors = np.stack([np.interp(shares, stops, channel) for channel in palette().T], axis=-1)
    return np.round(255 * colors).astype(np.uint8), bottom, top


def save_pixels(pixels: Array, path: Path) -> None:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    height, width, _ = pixels.shape
    rows = np.pad(
        pixels.reshape(height, -1), [(0, 0), (1, 0)]
    )  # Each starts with its filter: none.
    header = struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0)  # 8 bits of red, green and blue
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows.tobytes()))
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunks + chunk(b"IEND", b""))
