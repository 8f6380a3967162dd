"""Checks the direction of the includes in Kernels/, and that none of them goes round in a circle."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

MOST_FILES = 25
FOUNDATION = ["base", "geometry", "parallel", "spatial"]
PARTICLES = [*FOUNDATION, "settings", "points"]
DOMAINS = ["voronoi", "density", "ensembles", "sampling"]
# What each folder may include, beside itself and the public headers.
MAY_INCLUDE = {
    "include": [],
    "base": [],
    "geometry": ["base"],
    "parallel": ["base", "geometry"],
    "spatial": ["base", "geometry"],
    "grid": ["base", "geometry", "parallel"],
    "settings": ["base", "geometry", "parallel"],
    "points": [*FOUNDATION, "settings"],
    "voronoi": PARTICLES,
    "density": [*PARTICLES, "grid", "voronoi"],
    "ensembles": [*FOUNDATION, "grid", "settings"],
    "sampling": [*FOUNDATION, "grid", "settings"],
    "analysis": [*PARTICLES, "grid"],
    "files": ["base", "geometry", "grid"],
    "synthetic": [*FOUNDATION, "grid"],
    "cuda": [*FOUNDATION, "grid", "points", *DOMAINS],
}


def faults(kernels: Path) -> Iterator[str]:
    # A source and its header are one unit.
    needs: dict[str, set[str]] = {}
    for path in sorted(kernels.glob("*/**/*.*")):
        name = path.relative_to(kernels)
        folder, unit = name.parts[0], str(name.with_suffix(""))
        if folder not in MAY_INCLUDE:
            yield f"{name}: {folder}/ has no place in the layers of {Path(__file__).name}."
            continue
        for mark, header in re.findall(
            r'^\s*#\s*include\s*(["<])(.*?)[">]', path.read_text(), re.M
        ):
            target = header.split("/")[0]
            if header.startswith("vtk"):
                yield f"{name}: the kernels must know nothing of VTK."
            elif target != "rho" and (mark == '"' or target in MAY_INCLUDE):
                if target not in [folder, *MAY_INCLUDE[folder]] or ".." in header:
                    yield f"{name}: {folder}/ must not include {header}."
                needs.setdefault(unit, set()).update({header.rsplit(".")[0]} - {unit})
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as error:
        yield f"These include each other in a circle: {', '.join(error.args[1][1:])}."
    for place in kernels.glob("**/"):
        if sum(path.is_file() for path in place.iterdir()) > MOST_FILES:
            yield f"{place} has more than {MOST_FILES} files."


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
