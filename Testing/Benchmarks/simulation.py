"""./rho simulate: weak scaling on SimGrid's simulated ranks, as a Markdown table."""

import argparse
import json
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RHO_BUILD_DIR", ROOT / "build"))
SIDES = {"TESS": 24, "CIC": 48, "surfaces": 48, "sampling": 24, "spectrum": 36}
MOST_RANKS = {"spectrum": 256}  # Simulating its transposes on 1,024 takes over half an hour.
RUNS = 3  # The last is reported, in which each stretch of computing has the least of its times.
SETTINGS = {
    # Without CUDA librho has no global state, and simgrid/least_times.c times its computing.
    "smpi/privatization": "no",
    "smpi/simulate-computation": "no",
    # A link has just its stated latency and bandwidth, and every send waits for its receiver.
    "network/model": "CM02",
    "network/crosstraffic": 0,
    "smpi/send-is-detached-thresh": 0,
    # Trees and recursive doubling, as real libraries use for short messages.
    "smpi/allreduce": "rdb",
    "smpi/allgather": "rdb",
    "smpi/allgatherv": "mpich_rdb",
    "smpi/reduce_scatter": "ompi_basic_recursivehalving",
    "smpi/barrier": "ompi_recursivedoubling",
    "smpi/bcast": "binomial_tree",
}


def simulate(ranks, job, cubes, runs):
    command = [
        *("smpirun", "-np", ranks, "-platform", Path(__file__).parent / "simgrid" / "cluster.xml"),
        *(f"--cfg={name}:{value}" for name, value in SETTINGS.items()),
        "--log=root.thres:warning",
        *(BUILD / "simulation" / "lib" / "libsimulated_scaling.so", job, cubes, SIDES[job], runs),
    ]
    text = subprocess.check_output(list(map(str, command)), text=True, cwd=BUILD)
    return SimpleNamespace(**json.loads(text.splitlines()[-1]))


def main():
    parser = argparse.ArgumentParser("./rho simulate", description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"by default {', '.join(SIDES)}")
    powers = [2**power for power in range(11)]
    parser.add_argument(
        "--ranks", type=int, nargs="+", choices=powers, help="by default 8, 64, and 256 or 1024"
    )
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(SIDES):
        parser.error(f"no such job: {', '.join(unknown)}")
    print(
        "| job | ranks | ms | efficiency | messages | MB sent | collectives | their kB | MB held "
        "| busiest | off serial |\n" + "| --- " * 11 + "|"
    )
    for job in options.jobs or SIDES:
        first = None
        for ranks in options.ranks or [8, 64, MOST_RANKS.get(job, 1024)]:
            found, serial = simulate(ranks, job, ranks, RUNS), simulate(1, job, ranks, 1)
            error = abs(found.digest - serial.digest) / serial.norm
            first = first or found.seconds
            print(
                f"| {job} | {ranks:,} | {1e3 * found.seconds:.0f} | {first / found.seconds:.0%} | {found.messages:,} "
                f"| {found.bytes / 1e6:.1f} | {found.collectives} "
                f"| {found.collective_bytes / 1e3:.0f} | {found.memory / 1e6:.1f} "
                f"| {found.work / found.mean_work:.2f} | {error:.0e} |",
                flush=True,
            )
            if not error < 1e-5:
                raise SystemExit(f"{job} on {ranks} ranks differs from the serial result.")


if __name__ == "__main__":
    main()
