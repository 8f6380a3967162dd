"""What each rank of rho density runs."""

import argparse
import json
import os
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
from image_files import WRITERS, escape_names
from paraview import simple
from particle_files import (
    InputError,
    describe_settings,
    open_particles,
    report_plainly,
    why_empty,
)
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkParallelCore import vtkCommunicator, vtkMultiProcessController

PEERS = vtkMultiProcessController.GetGlobalController()
RANK, RANKS = PEERS.GetLocalProcessId(), PEERS.GetNumberOfProcesses()
PIECE_TAG = 7301
PARTICLES_BESIDE_STREAM = 10_000


def largest(value: int) -> int:
    found = [0]
    PEERS.AllReduce([value], found, 1, vtkCommunicator.MAX_OP)
    return found[0]


def show_progress(algorithm: Any) -> None:
    shown: set[int] = set()

    def report(*_: object) -> None:
        percent = 10 * int(10 * algorithm.GetProgress())
        if percent not in shown:
            shown.add(percent)
            print(f"{percent}%", end="\n" if percent == 100 else " ", file=sys.stderr, flush=True)

    algorithm.AddObserver("ProgressEvent", report)


def gather(piece: vtkImageData, extent: list[int]) -> vtkImageData:
    """The whole image, on the first rank."""
    if RANK > 0:
        PEERS.Send(piece, 0, PIECE_TAG)
    if RANK > 0 or RANKS == 1:
        return piece
    whole = vtkImageData()
    whole.CopyStructure(piece)
    whole.SetExtent(extent)
    whole.SetFieldData(piece.GetFieldData())
    whole.GetPointData().CopyAllocate(piece.GetPointData(), whole.GetNumberOfPoints())
    for rank in range(RANKS):
        part = PEERS.ReceiveDataObject(rank, PIECE_TAG) if rank else piece
        if part.GetNumberOfPoints():
            whole.GetPointData().CopyStructuredData(
                part.GetPointData(), part.GetExtent(), extent, rank == 0
            )
    return whole


def run(job: dict[str, Any]) -> int:
    path, output = Path(job["input"]), Path(job["output"])
    properties, options = job["properties"], argparse.Namespace(**job["file"])
    limit = PARTICLES_BESIDE_STREAM if properties.get("MemoryLimit") else 0
    reader, time = open_particles(path, options, job["arrays"], limit)
    if limit and largest("DeclaredCell" in reader.FieldData.keys()):  # noqa: SIM118
        raise InputError(
            f"{path}: Its cell is triclinic, so it cannot be streamed within --memory."
        )
    if largest(min(reader.GetDataInformation().GetNumberOfPoints(), 1)) == 0:
        if options.region or options.fraction < 1:
            raise InputError(f"{path}: --region and --fraction leave none of its particles.")
        raise why_empty(path)
    density = simple.ParticleDensity(Input=reader, ExplicitSettings=list(properties), **properties)
    errors = report_plainly(density)
    algorithm = density.GetClientSideObject()
    if RANK == 0 and not job["quiet"]:
        show_progress(algorithm)
    density.UpdatePipeline(time)
    piece = algorithm.GetOutputDataObject(0)
    numbers = piece.GetFieldData()
    if not numbers.HasArray("GridMass"):
        raise InputError(errors[0] if errors else f"{path}: It gave no density.")
    if largest(piece.GetPointData().GetNumberOfArrays()) == 0:
        raise InputError(f"{path}: None of its particles is usable.")
    if output.suffix == ".pvti":
        if time is not None:
            simple.GetTimeKeeper().Time = time  # which the writer goes by
        escape_names(piece)
        simple.SaveData(str(output), density, DataMode="Binary")
        if RANK == 0 and numbers.HasArray("Direction"):
            print(
                "A .pvti file has no direction, so this image will open along the axes. Its frame "
                "is in the field data Direction, a matrix by rows; a .vti file keeps it.",
                file=sys.stderr,
            )
    else:
        whole = gather(
            piece, algorithm.GetOutputInformation(0).Get(algorithm.GetExecutive().WHOLE_EXTENT())
        )
        if RANK == 0:
            WRITERS[output.suffix](whole, output)
    if RANK == 0:
        print(
            describe_settings(
                reader,
                None if properties["AverageOverTime"] else time,
                numbers,
                properties.get("ParticleMass", 1),
            ),
            file=sys.stderr,
        )
        print(
            ", ".join(
                f"{name} {numbers.GetArray(name).GetValue(0):.12g}"
                for name in ("InputMass", "GridMass", "SkippedParticles")
            )
        )
    return 0


def main() -> int:
    job = json.loads(os.environ["RHO_JOB"])
    try:
        return run(job)
    except InputError as error:
        if RANK == 0:
            print(error, file=sys.stderr)
    except OSError as error:
        print(f"{Path(job['output']).name}: {error}", file=sys.stderr)
    return 1


# The first rank may fail alone, as it writes.
if __name__ == "__main__" and largest(main()) != 0:
    # Exiting skips MPI's own ending, which the launcher takes for a failure.
    PEERS.Barrier()
    sys.exit(1)
