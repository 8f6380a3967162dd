"""Cases for on_ranks in which one rank alone meets something."""

import resource
import sys
from pathlib import Path

import numpy as np
from on_ranks import piece
from paraview import simple
from snapshot_files import BOX, gadget, particles
from support import cloud

USUAL_LIMIT = resource.getrlimit(resource.RLIMIT_AS)


def short_of_memory(rank, _):
    """The shim must turn the last rank's masses into reals, and has no room for them."""
    count = 12_000_000 if rank == 1 else 100
    source = piece(cloud(np.zeros((count, 3), "f4"), Mass=np.ones(count, "u1")))
    source.UpdatePipeline()
    density = simple.ParticleDensity(Input=source, MassArray="Mass", Dimensions=[4] * 3)

    def restrict(*_):
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        resource.setrlimit(
            resource.RLIMIT_AS, (pages * resource.getpagesize() + (16 << 20), USUAL_LIMIT[1])
        )

    if rank == 1:
        density.GetClientSideObject().AddObserver("StartEvent", restrict)
        density.GetClientSideObject().AddObserver(
            "ErrorEvent", lambda *_: resource.setrlimit(resource.RLIMIT_AS, USUAL_LIMIT)
        )
    return density


def one_outsider(rank, _):
    types = particles((0, 5000, 0, 0, 0, 0))
    types[1]["Points"][4321, 1] = 3 * BOX
    path = Path(sys.argv[2], f"snapshot of rank {rank}")
    path.write_bytes(gadget(types))
    return simple.ParticleDensity(
        Input=simple.SnapshotReader(FileName=str(path)), Estimator="CIC", Dimensions=[4] * 3
    )


CASES = {"short of memory": short_of_memory, "one outsider": one_outsider}
