"""Reads the files that RHO_SNAPSHOTS lists on every rank, and pickles each one's first and last step."""

import json
import os
import pickle
import sys
from pathlib import Path

from paraview import servermanager, simple
from snapshot_reader import Snapshot
from support import outputs

found = {}
for path in json.loads(os.environ["RHO_SNAPSHOTS"]):
    steps = [Snapshot(path, step) for step in (0, -1)]
    reader = simple.SnapshotReader(FileName=path)
    density = outputs(simple.ParticleDensity(Input=reader, Estimator="SPH", Dimensions=[12] * 3))[0]
    kept = {**density, "extent": density.data.GetExtent()}
    found[path] = {
        "steps": [dict(step) for step in steps],
        "text": steps[0].text,
        "density": [kept],
    }
rank = servermanager.vtkProcessModule.GetProcessModule().GetPartitionId()
Path(sys.argv[1], f"{rank}.pickle").write_bytes(pickle.dumps(found))
