"""./rho gpu: the kernel tests and large jobs on a GPU beside the CPU, as a report to send us."""

import argparse
import os
import re
import subprocess
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "Common"))
from binding import rho
from project import BUILD, ROOT, relative_l1

BOX = {"periodic_box": [0, 1] * 3}


def clumpy(count):
    """Half of them are spread evenly over the unit box, and half lie in clumps of many sizes."""
    random = np.random.default_rng(0)
    centres, sizes = random.random((64, 3)), 0.05 * 0.1 ** (2 * random.random((64, 1)))
    clumps = random.integers(64, size=count // 2)
    near = centres[clumps] + sizes[clumps] * random.standard_normal((count // 2, 3))
    return np.concatenate([random.random((count - count // 2, 3)), near % 1])


def sheets(triangles):
    """Eight wavy ones."""
    side = round((triangles / 16) ** 0.5) + 2
    x, y = np.mgrid[0 : 1 : side * 1j, 0 : 1 : side * 1j].reshape(2, -1)
    first = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    corners = (first + np.array([0, 1, side, 1, side + 1, side])).reshape(-1, 3)
    return [(np.c_[x, y, 0.5 + 0.03 * i * np.sin(5 * x + 3 * y + i)], corners) for i in range(8)]


def jobs(scale):
    """Each with its name, the difference that it may have, and a function of the device."""
    x, side = clumpy(round(1e6 * scale)), round(256 * scale ** (1 / 3))
    volume = partial(rho.density, x, dimensions=side)
    image = partial(rho.density, x, dimensions=4 * side, projection="z", **BOX)
    yield "TESS", 1e-9, partial(volume, **BOX)
    yield "TESS in a hull", 1e-9, volume
    yield "TESS on a coarse grid", 1e-9, partial(volume, dimensions=side // 2, **BOX)
    yield "a TESS image", 1e-9, partial(image, dimensions=2 * side)
    yield "SPH", 1e-6, partial(volume, estimator="sph", dimensions=side // 2, **BOX)
    yield "an SPH image", 1e-3, partial(image, estimator="sph")
    zoom = partial(image, bounds=[0.4, 0.63, 0.3, 0.53, 0.2, 0.7], dimensions=2 * side)
    yield "a zoom of an SPH slab", 1e-3, partial(zoom, estimator="sph", kernel="cubic spline")
    yield "ACIC", 1e-6, partial(volume, estimator="acic", dimensions=side // 2, **BOX)
    yield "a zoom of an ACIC slab", 1e-6, partial(zoom, estimator="acic")
    yield "CIC", 1e-9, partial(rho.density, clumpy(10 * len(x)), estimator="cic", dimensions=side)
    surfaces = partial(rho.surface_density, dimensions=side)
    many, few = sheets(1e6 * scale), sheets(2e4 * scale)
    yield "surfaces", 1e-6, partial(surfaces, many, bandwidth=1 / side)
    yield "surfaces in closed form", 1e-6, partial(surfaces, few, bandwidth=1 / side, tolerance=0)
    yield "surfaces with LSCV", 1e-6, partial(surfaces, many, bandwidth_selection="lscv")
    for dimension in (2, 3):
        sample = partial(rho.poisson_disk, dimension=dimension, number_of_points=len(x))
        yield f"sampling in {dimension}D", 1e-12, sample


def numbers_of(result):
    if isinstance(result, rho.Sample):
        return result.points[np.lexsort(result.points.T)]
    return result.values


def timed(job, device, runs):
    """The last result, and the least of the times. A first run on a device also loads its code."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = job(device=device)
        times.append(time.perf_counter() - start)
    return result, min(times)


def compare(allowed, job, runs):
    """The cells of a row, and what is wrong."""
    expected, cpu = timed(job, "cpu", runs)
    try:
        found, gpu = timed(job, "cuda", runs)
    except (RuntimeError, MemoryError) as error:
        return f"{cpu:.3g} | | | {allowed:g}", str(error)
    ours, theirs = numbers_of(found), numbers_of(expected)
    error = relative_l1(ours, theirs) if ours.shape == theirs.shape else np.inf
    fault = "" if error <= allowed else "the values differ"
    if found.device_used != "cuda":
        fault = "it ran on the CPU"
    return f"{cpu:.3g} | {gpu:.3g} | {error:.1e} | {allowed:g}", fault


def output_of(*command):
    try:
        done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    except OSError:
        return "unknown"
    return "; ".join(done.stdout.strip().splitlines()) if done.returncode == 0 else "unknown"


def describe_machine():
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    fields = "--query-gpu=name,compute_cap,memory.total,driver_version"
    return [
        f"- Rho {rho.__version__}, commit {output_of('git', 'describe', '--always', '--dirty')}",
        f"- GPU: {output_of('nvidia-smi', fields, '--format=csv,noheader')}",
        f"- toolkit: {output_of('nvcc', '--version').split('; ')[-1]}",
        f"- CPU: {processor[1] if processor else 'unknown'}, {len(os.sched_getaffinity(0))} cores",
    ]


def run_kernel_tests():
    """Gives the lines that say what failed."""
    done = subprocess.run(
        [BUILD / "bin" / "kernel_tests", "cuda"], capture_output=True, text=True, check=False
    )
    if done.returncode == 0:
        return []
    lines = (done.stdout + done.stderr).replace(f"{ROOT}/", "").splitlines()
    faults = [line for line in lines if re.search("ERROR|FAILED|LINE", line)]
    return [f"exit status {done.returncode}", *faults]


def main():
    parser = argparse.ArgumentParser("./rho gpu", description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="the size of the jobs; 1 by default")
    parser.add_argument("--runs", type=int, default=2, help="of each job; the fastest counts")
    parser.add_argument("--output", type=Path, default=Path("gpu-report.md"), help="the report")
    options = parser.parse_args()
    if not (options.scale >= 1e-4 and options.runs >= 1):
        parser.error("--scale must be at least 0.0001, and --runs at least 1")
    try:
        rho.poisson_disk(device="cuda")
    except RuntimeError as error:
        if "none can be used" in str(error):
            print(f"skipped: {error}")
            return 0
    # Line by line, so that a crash leaves all that came before it.
    with options.output.open("w", buffering=1) as report:

        def say(*lines):
            for stream in (sys.stdout, report):
                print(*lines, sep="\n", file=stream, flush=True)

        say("# Rho on a GPU", "", *describe_machine())
        faults = run_kernel_tests()
        say(f"- kernel tests: {'FAILED' if faults else 'passed'}", *(f"  - {x}" for x in faults))
        say("", f"The jobs have a scale of {options.scale:g}. Differences are relative L1.", "")
        say("| job | CPU, s | GPU, s | difference | allowed | verdict |", "| --- " * 6 + "|")
        warnings.simplefilter("ignore", rho.RhoWarning)
        for name, allowed, job in jobs(options.scale):
            cells, fault = compare(allowed, job, options.runs)
            say(f"| {name} | {cells} | {f'FAILED: {fault}' if fault else 'right'} |")
            faults += [fault] * bool(fault)
    print(f"\nThe report is in {options.output}. Please send it to us, whatever it says.")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
