"""Writing a whole density, by its file's suffix."""

import sys
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

import numpy as np

from .._fields import Field
from .png import pixels_of, save_pixels
from .vti import write_vti


def _describe_grid(field: Field) -> None:
    """For the formats that cannot hold it."""
    for name, numbers in [("Origin", field.origin), ("Spacing", field.spacing)]:
        # In one piece, since MPI's launcher mixes the pieces of its streams.
        sys.stdout.write(f"{name} {' '.join(f'{number:.17g}' for number in numbers)}\n")


def _write_npy(field: Field, path: Path) -> None:
    """Indexed x, y, z, with any components last. Each further array has a file of its own."""
    for name, one in field._arrays().items():
        own = path if one is field else path.with_stem(f"{path.stem}-{quote(name, safe='')}")
        np.save(own, np.asarray(one.values))
    _describe_grid(field)


def _write_png(field: Field, path: Path) -> None:
    pixels, bottom, top = pixels_of(field)
    save_pixels(pixels, path)
    print(f"Colours: logarithmic, from {bottom:.4g} to {top:.4g}", file=sys.stderr)
    _describe_grid(field)


WRITERS: dict[str, Callable[[Field, Path], None]] = {
    ".vti": write_vti,
    ".npy": _write_npy,
    ".png": _write_png,
    **dict.fromkeys([".fits", ".dx", ".cube", ".mrc"], Field.save),
}
SUFFIXES = (".pvti", *WRITERS)
