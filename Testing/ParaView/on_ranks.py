"""Runs a module's CASES under `pvbatch --symmetric`, and pickles what each rank got.

A case is a function of the rank and the number of ranks that returns a proxy, or a list of them.
"""

import importlib
import os
import pickle
import sys
import traceback
from pathlib import Path

import numpy as np
from paraview import servermanager, simple
from project import has_feature, launch
from support import HERE, outputs, produce


def record(case, rank, ranks):
    before = set(simple.GetSources().values())
    records = []
    made = case(rank, ranks)
    for output in (
        output
        for proxy in (made if isinstance(made, list) else [made])
        for output in outputs(proxy)
    ):
        kept = {**output, "text": output.text}
        if output.data.IsA("vtkImageData"):
            kept["extent"] = output.data.GetExtent()
        elif output.data.IsA("vtkPointSet"):
            kept["points"] = output.points
        records.append(kept)
    for source in reversed(list(simple.GetSources().values())):
        if source not in before:
            simple.Delete(source)
    return records


def piece(data):
    """A source whose output on this rank is `data`."""
    if servermanager.vtkProcessModule.GetProcessModule().GetNumberOfLocalPartitions() == 1:
        return produce(data)
    source = simple.ProgrammableSource(OutputDataSetType=data.GetDataObjectType(), Script="pass")
    source.GetClientSideObject().AddObserver(
        "EndEvent", lambda caller, _: caller.GetOutputDataObject(0).ShallowCopy(data)
    )
    return source


def run_cases(module, ranks, folder, seconds=280):
    """Returns {case: [what each rank got on each port]}."""
    if ranks == 1:
        cases = importlib.import_module(module).CASES
        # Every split is the same on one rank.
        whole = {name.split(", split")[0]: case for name, case in cases.items()}
        records = {name: [record(case, 0, 1)] for name, case in whole.items()}
        return {name: records[name.split(", split")[0]] for name in cases}
    if not has_feature("MPI"):
        import pytest

        pytest.skip("built without MPI")
    launch(
        "mpirun",
        "-n",
        ranks,
        "pvbatch",
        "--symmetric",
        HERE / "on_ranks.py",
        module,
        folder,
        seconds=seconds,
    )
    parts = [pickle.loads((folder / f"{rank}.pickle").read_bytes()) for rank in range(ranks)]
    return {name: [part[name] for part in parts] for name in parts[0]}


def assemble(parts, name="Density", port=0):
    """Joins the ranks' pieces of an image, checking that they agree where they overlap."""
    pieces = [part[port] for part in parts if np.size(part[port].get(name, [])) > 0]
    shape = np.max([part["extent"][1::2] for part in pieces], axis=0) + 1
    whole = np.full((*shape, *pieces[0][name].shape[3:]), np.nan)
    for part in pieces:
        region = whole[
            tuple(slice(low, high + 1) for low, high in np.reshape(part["extent"], (3, 2)))
        ]
        shared = ~np.isnan(region)
        assert np.allclose(
            region[shared], part[name][shared], rtol=1e-9, atol=1e-12 * np.abs(part[name]).max()
        )
        region[...] = part[name]
    assert not np.isnan(whole).any()
    return whole


def main():
    process = servermanager.vtkProcessModule.GetProcessModule()
    rank, ranks = process.GetPartitionId(), process.GetNumberOfLocalPartitions()
    results = {
        name: record(case, rank, ranks)
        for name, case in importlib.import_module(sys.argv[1]).CASES.items()
    }
    Path(sys.argv[2], f"{rank}.pickle").write_bytes(pickle.dumps(results))


if __name__ == "__main__":
    # A programmable source overwrites the names of __main__.
    try:
        importlib.import_module("on_ranks").main()
    except Exception:  # Ending as usual would wait for the other ranks.
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)
