"""Snapshot Reader."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkCompositeDataSet, vtkPartitionedDataSetCollection
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from .. import _runs
from .._arrays import Array
from .._calls import InputError, warn
from .._library import c
from .._snapshots import species_named
from .._to_vtk import add_facts, clouds_of
from .algorithm import Algorithm, forget_time

CHOICES = {"Type": "ParticleTypes", "Point": "PointArrays"}


class SnapshotReader(Algorithm):
    INPUT_PORTS = 0
    OUTPUTS = ("vtkPartitionedDataSetCollection",)

    def __init__(self) -> None:
        super().__init__()
        self._run: _runs.Run | None = None

    def CanReadFile(self, path: str) -> int:
        return int(bool(c.rho_snapshot_format(os.fsencode(path))))

    def change(self, name: str, value: Any) -> None:
        if name not in CHOICES.values() and self.values[name] != value:
            self._run = None
        super().change(name, value)

    def _opened(self) -> _runs.Run:
        if not self.values["FileName"]:
            raise InputError("FileName is not set.")
        if self._run is None or any(file.has_changed() for file in self._run._files):
            self._run = None
            keywords = self.keywords(_runs.open, "FileName", "Region", *CHOICES.values())
            keywords["columns"] = ",".join(self.values["Columns"]) or ()
            self._run = _runs.open(
                self.values["FileName"],
                **keywords,
                region=self.values["Region"] if self.values["UseRegion"] else None,
                topology=self.values["TopologyFileName"] or None,
            )
        return self._run

    def _names(self, kind: str) -> list[str]:
        files = self._run._files if self._run else []
        lists = [file.type_names if kind == "Type" else file.array_names[1:] for file in files]
        return list(dict.fromkeys(name for names in lists for name in names))

    def _chosen(self, kind: str) -> list[str]:
        """A script may name only those that it wants, and types by their common names."""
        statuses = dict(self.values[CHOICES[kind]])
        wanted = [name for name, is_chosen in statuses.items() if is_chosen]
        others = [name for name in self._names(kind) if name not in statuses]
        return wanted + (others if len(wanted) < len(statuses) or not wanted else [])

    def _times(self) -> Array:
        times = self._opened().times
        return times if np.all(np.diff(times) > 0) else np.arange(float(len(times)))

    def describe(self, inputs: Any, output: Any) -> None:
        forget_time(output)
        if self.values["FileName"] and len(times := self._times().tolist()) > 1:
            output.Set(Pipeline.TIME_STEPS(), times, len(times))
            output.Set(Pipeline.TIME_RANGE(), [times[0], times[-1]], 2)

    def _step_asked_for(self, output: Any) -> int:
        times, key = self._times(), Pipeline.UPDATE_TIME_STEP()
        # A time that comes from a state file or a panel has lost digits.
        starts = times[1:] - 1e-3 * np.diff(times)
        return int(np.searchsorted(starts, output.Get(key), "right")) if output.Has(key) else 0

    def compute(self, inputs: list[list[Any]], output: Any) -> Sequence[Any]:
        step = self._opened()[self._step_asked_for(output)]
        types, arrays, file = self._chosen("Type"), self._chosen("Point"), step._file
        for name in set(types) - set(self._names("Type")):
            if species_named(name) not in file.species:
                warn(f"ParticleTypes names '{name}', but the file has only {self._names('Type')}.")
        if not self.values["UseRegion"] and self.values["Region"] != self.defaults["Region"]:
            warn("Region has no effect, since UseRegion is off.")
        file.narrow(types, arrays)
        snapshot = file.read(step._number, self.UpdateProgress)
        clouds, facts = clouds_of(snapshot, arrays, set(self._names("Point")) - set(arrays))
        whole = vtkPartitionedDataSetCollection()
        for block, (name, cloud) in enumerate(clouds.items()):
            whole.SetPartition(block, 0, cloud)
            whole.GetMetaData(block).Set(vtkCompositeDataSet.NAME(), name)
        time = snapshot.time if np.isfinite(snapshot.time) else None
        add_facts(whole, facts | {"Format": snapshot.format, "Time": time})
        return [whole]

    # The panel's lists ask for these.
    def GetNumberOfTypeArrays(self) -> int:
        return len(self._names("Type"))

    def GetTypeArrayName(self, index: int) -> str:
        return self._names("Type")[index]

    def GetTypeArrayStatus(self, name: str) -> int:
        return int(name in self._chosen("Type"))

    def GetNumberOfPointArrays(self) -> int:
        return len(self._names("Point"))

    def GetPointArrayName(self, index: int) -> str:
        return self._names("Point")[index]

    def GetPointArrayStatus(self, name: str) -> int:
        return int(name in self._chosen("Point"))
