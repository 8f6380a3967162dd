"""./rho bench: Rho beside its baselines and peers, on two threads, as a Markdown table."""

import argparse
import importlib
import os
import sys
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["NUMBA_NUM_THREADS"] = os.environ[
    "OPENBLAS_NUM_THREADS"
] = "2"
sys.path[:0] = [str(Path(__file__).resolve().parents[1] / name) for name in ("ParaView", "Common")]

USUAL = {
    "particle_jobs": ["splines", "sph", "lengths", "tess", "voronoi"],
    "estimate_jobs": ["kde", "local", "radical"],
    "reader_jobs": ["readers"],
    "surface_jobs": ["sde", "clusters"],
    "forecast_jobs": ["depths", "proximity", "hovering"],
    "sampling_jobs": ["poisson"],
}
ON_REQUEST = {
    "particle_jobs": ["spectra", "interpolator", "largest"],
    "exploring_jobs": [
        "zooms",
        "outside",
        "coarse",
        "images",
        "rays",
        "transforms",
        "point_spectra",
    ],
    "sampling_jobs": ["packing", "meshes", "mesh_scaling"],
    "streaming_jobs": ["streams", "beyond_memory", "steps", "preview"],
    "neighbor_jobs": ["neighbors"],
    "molecular_jobs": ["means", "triclinic", "plain_boxes"],
    "thinning_jobs": ["thinning", "high_dimensions", "paper_sizes"],
    "offload_jobs": ["offload"],
    "package_jobs": [
        "frames",
        "further_zooms",
        "spheres",
        "slivers",
        "large_ensembles",
        "field_spectra",
    ],
    "python_jobs": ["python"],
    "response_jobs": ["responses"],
    "scaling_jobs": ["ranks", "scaling", "gpu"],
}


def main():
    usual = {job: module for module, jobs in USUAL.items() for job in jobs}
    every = usual | {job: module for module, jobs in ON_REQUEST.items() for job in jobs}
    parser = argparse.ArgumentParser("./rho bench", description=__doc__)
    parser.add_argument(
        "jobs",
        nargs="*",
        help=f"by default {', '.join(usual)}; also {', '.join(list(every)[len(usual) :])}",
    )
    parser.add_argument(
        "--full", action="store_true", help="the sizes of docs/benchmarks.md, not an eighth of them"
    )
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(every):
        parser.error(f"no such job: {', '.join(unknown)}")
    print("| job | Rho | beside | ratio | target |\n| --- | --- | --- | --- | --- |")
    for job in options.jobs or usual:
        try:
            getattr(importlib.import_module(every[job]), job)(options.full)
        except FileNotFoundError as error:
            print(f"| {job} | skipped: {error} | | | |")


if __name__ == "__main__":
    main()
