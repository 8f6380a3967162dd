"""Times one job of whichever Python package is on the path: this one, or an earlier release's.

Each function prepares all that is not the job itself, and returns the job. The file that is named
holds the function's name and its keywords, and then gets the measurements.
"""

import itertools
import pickle
import re
import statistics
import sys
import time
from pathlib import Path

import numpy as np
import rho


def call(function, arguments, part, **options):
    return lambda: getattr(getattr(rho, function)(*arguments, **options), part)


def sample_sums(**options):
    """They do not depend on the order of the points."""
    return lambda: rho.poisson_disk(**options).points.sum(axis=0)


def orbit(positions, is_prepared, **options):
    """Each run is the next frame."""
    angles = itertools.count(0.3, 0.2)
    particles = rho.prepare(positions) if is_prepared else positions

    def frame():
        angle = next(angles)
        view = {
            "projection_normal": [np.cos(angle), np.sin(angle), 0.2],
            "projection_up": [0, 0, 1],
        }
        return rho.density(particles, **view, **options).values

    if is_prepared:
        frame()
    else:
        next(angles)
    return frame


def zoom(count, times, check, **options):
    """Each run shows another window. Far from them are `times` as many particles."""
    positions = np.random.default_rng(0).random((times * count, 3), "f4")
    is_far = ((positions < 0.25) | (positions > 0.62)).any(1)
    positions = positions[is_far | (np.arange(len(positions)) < count)]
    kept = rho.prepare(positions, periodic_box=[0, 1] * 3, check=check)
    corners = itertools.count(0.37, 0.003)

    def window():
        low = next(corners)
        return rho.density(kept, bounds=[low, low + 0.1] * 3, **options).values

    window()
    return window


def spectrum(side, **options):
    field = rho.Field(np.random.default_rng(0).random((side,) * 3).T)
    return lambda: rho.power_spectrum(field, **options).power


def resident(name):
    return 1024 * int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def main(path):
    name, runs, keywords = pickle.loads(path.read_bytes())
    job = globals()[name](**keywords)
    results, wall, processor = [], [], []
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    while len(wall) < runs and sum(wall[:1]) < 10:
        starts = time.perf_counter(), time.process_time()
        results = [*results, job()][:1]
        wall.append(time.perf_counter() - starts[0])
        processor.append(time.process_time() - starts[1])
    found = {
        "seconds": statistics.median(wall),
        "processor": statistics.median(processor),
        "memory": resident("VmHWM"),
        "added": resident("VmHWM") - before,
        "result": results[0],
    }
    path.write_bytes(pickle.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
