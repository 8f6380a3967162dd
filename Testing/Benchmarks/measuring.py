"""Medians of times, peaks of memory, and peers in their own environment."""

import ctypes
import json
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from paraview import simple
from project import BUILD, DATA
from support import outputs, produce, read_points

ABACUS = {"Periodic": [1, 1, 1], "PeriodicBox": [-16, 16] * 3}


def row(job, rho, beside="", ratio=None, target=""):
    print(
        f"| {job} | {rho} | {beside} | {'' if ratio is None else f'{ratio:.3g}'} | {target} |",
        flush=True,
    )


def middle_runs(*jobs, turns=5):
    """Each one's run of median `seconds`. They take turns, because a shared machine's speed drifts."""
    rounds = [[job() for job in jobs] for _ in range(turns)]
    return [
        sorted(runs, key=lambda run: run.seconds)[turns // 2] for runs in zip(*rounds, strict=True)
    ]


def seconds(work, repeats=3):
    """The median. What takes more than ten seconds is timed once."""
    times = []
    while len(times) < repeats and sum(times[:1]) < 10:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def resident(name):
    return 1024 * int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def rho(name, source=None, repeats=5, keep=True, **properties):
    """Times whole updates of a proxy whose input is ready. `memory` is the peak above that input."""
    if source is not None:
        properties["Input"] = source if hasattr(source, "SMProxy") else produce(source)
    found, times = SimpleNamespace(), []
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    for repeat in range(repeats):
        start = time.perf_counter()
        proxy = getattr(simple, name)(**properties)
        opening = time.perf_counter() - start if "FileName" in properties else 0
        if "Device" in proxy.ListProperties():
            proxy.Device = properties.get("Device", "CPU")
        times.append(opening + seconds(proxy.UpdatePipeline, 1))
        found.memory = found.memory if repeat else resident("VmHWM") - before
        found.outputs = outputs(proxy) if keep and repeat == repeats - 1 else None
        simple.Delete(proxy)
        del proxy
    if source is not None and source is not properties["Input"]:
        simple.Delete(properties["Input"])
    found.seconds = statistics.median(times)
    return found


def peer(name, **arrays):
    """Returns its seconds and its result."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "given.npz"), **arrays)
        command = [
            BUILD / "peers" / "bin" / "python",
            Path(__file__).with_name("peers.py"),
            name,
            folder,
        ]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return json.loads(Path(folder, "seconds.json").read_text()), np.load(
            Path(folder, "result.npy")
        )


def real_particles(name, full):
    if not (DATA / name).exists():
        raise FileNotFoundError(f"{name} is not in RHO_DATA_DIR")
    return read_points(name).points[:: 1 if full else 8].copy()


def halo_particles(count):
    """CNFW, in random order in the unit box."""
    halo = rho("NFWHalo", repeats=1, NumberOfParticles=count, Dimensions=[2] * 3).outputs[0]
    return ((halo.points + 1.6) / 3.2).astype("f4")
