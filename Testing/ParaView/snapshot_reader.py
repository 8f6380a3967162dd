"""Reads any file through Snapshot Reader."""

import numpy as np
from paraview import simple
from support import Output, messages


def blocks_of(collection):
    """{type: {array: values}}"""
    found = {}
    for index in range(collection.GetNumberOfPartitionedDataSets()):
        block = Output(collection.GetPartition(index, 0))
        name = collection.GetMetaData(index).Get(collection.NAME())
        fields = block.data.GetFieldData()
        found[name] = {**block, "Points": block.points}
        for own in [x for x in block if fields.HasArray(x) and not x.startswith("Declared")]:
            del found[name][own]
    return found


class Snapshot(dict):
    """What Rho reads: its blocks, and the field data and the messages beside them."""

    def __init__(self, path, step=0, **properties):
        with messages() as caught:
            paths = [str(name) for name in (path if isinstance(path, list) else [path])]
            reader = simple.SnapshotReader(FileName=paths, **properties)
            self.times = list(reader.GetProperty("TimestepValues"))
            reader.UpdatePipeline(self.times[step] if self.times else None)
        output = reader.GetClientSideObject().GetOutputDataObject(0)
        self.text, self.fields = caught.text, Output(output)
        self.update(blocks_of(output))
        simple.Delete(reader)

    def joined(self, name):
        assert "ERROR" not in self.text, self.text
        return np.concatenate([arrays[name] for arrays in self.values()])

    @property
    def periodic_box(self):
        """The bounds of each axis that repeats, or None for it."""
        box = np.reshape(self.fields.get("DeclaredBox", np.zeros(6)), (3, 2)).tolist()
        return [
            side if repeats else None
            for side, repeats in zip(box, self.fields["DeclaredPeriodic"], strict=True)
        ]
