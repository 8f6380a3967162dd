"""A step of a run as librho's particle set, which takes it from the file a part at a time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import length_hint
from typing import Any

import numpy as np

from ._calls import InputError, Owned, Progress, print_progress
from ._library import c
from ._other_atoms import as_snapshot, steps_of
from ._particle_input import ParticleInput, Particles, PointArray, missing_array, translate
from ._prepared import Prepared
from ._ranks import Ranks, plain
from ._runs import Run, Step, only_step
from ._settings import Settings
from ._snapshots import Snapshot, encoded

SMALL_STEP = 64e6  # bytes. Reading it once is quicker than the several passes of a stream.


class StreamedInput:
    """It stands for a ParticleInput whose arrays are all named."""

    def __init__(self, step: Step, keywords: Mapping[str, Any], settings: Settings) -> None:
        self.settings, self._step = settings, step
        self._parts = list(step._outline.types.values())
        self.units, self.header = step.units, step.header
        self._averaged: list[str] = []
        translate(keywords, settings)
        settings.resolve(step._outline, self._parts, has_particles=True)
        for keyword in ("mass_array", "smoothing_length_array", "species_array"):
            if name := settings.text(keyword):
                self._shape_of(keyword, name)

    def _shape_of(self, keyword: str, name: str) -> tuple[int, ...]:
        for one in self._parts:
            if name in one.arrays:
                return one.arrays[name].shape[1:]
        raise missing_array(keyword, name, self._step._outline, self._parts)

    def average(self, given: Mapping[str, Sequence[PointArray]]) -> list[tuple[int, ...]]:
        self._averaged = [str(name) for own in given.values() for name in own]
        return [self._shape_of(x, str(name)) for x, own in given.items() for name in own]

    @contextmanager
    def particle_set(self) -> Iterator[Owned]:
        names = c.rho_stream_arrays(
            encoded(self.settings.text("mass_array")),
            encoded(self.settings.text("smoothing_length_array")),
            encoded(self.settings.text("species_array")),
            bool(self.settings.number("find_missing_lengths")),
        )
        target = Owned(c.rho_particle_set_create(), c.rho_particle_set_free)
        with self._step._file.stream(self._step._number, names, self._averaged) as stream:
            c.rho_particle_set_stream(target, stream)
            yield target

    passing_set = particle_set


def in_memory(given: Particles, ranks: Ranks | None) -> Any:
    """Of a step, each rank reads its part, without the texts, which no computation uses."""
    step = only_step(given) if isinstance(given, Run) else given
    if not isinstance(step, Step):
        return as_snapshot(given)
    if ranks:
        step._file.survey(ranks)
    part, parts = (ranks.rank, ranks.size) if ranks else (0, 1)
    return step._file.read(
        step._number, False, part=part, parts=parts, folds_masses=True, has_texts=False
    )


def time_steps(series: Any, progress: Progress) -> Iterator[Particles]:
    """Those of a mean over time, of which there is at least one."""
    series = steps_of(series)
    is_one = isinstance(series, Snapshot | Step | Prepared) or getattr(series, "ndim", 3) < 3
    if is_one or not isinstance(series, Iterable):
        raise InputError("average_over_time needs a run from rho.open(), or a series of particles.")
    show = print_progress if progress is True else progress or (lambda _: None)
    count, done = length_hint(series), 0
    for done, one in enumerate(series, 1):
        yield one
        show(min(done / count, 0.99) if count else 0)
    if done == 0:
        raise InputError("There is no time step to average over.")
    show(1.0)


def _origin_of(given: Particles) -> Any:
    if not isinstance(given, Step):
        return "particles in memory"
    file, choice = given._file, given._file.choice
    chosen = {
        x: plain(x, getattr(choice, x))
        for x in ("particle_types", "region", "fraction", "units", "selection", "align_on")
    }
    return {"file": file.paths[0], "time_step": given._number, **chosen}


def _refuse_copies(held: ParticleInput, ranks: Ranks) -> None:
    samples = ranks.gather(held.sample)
    if ranks.size > 1 and held.count > 0 and len(set(samples)) == 1:
        raise InputError(
            "Every rank has given the same particles, so each would count once for each rank. Give "
            "a step of rho.open() as it is, or on each rank its own part, as from "
            "step.read(part=comm.rank, parts=comm.size)."
        )


def open_input(
    given: Particles,
    keywords: Mapping[str, Any],
    settings: Settings,
    ranks: Ranks | None,
    *,
    may_stream: bool = False,
    is_limited: bool = False,
) -> Any:
    """A StreamedInput or a ParticleInput, which is alike on all ranks."""
    step = only_step(given) if isinstance(given, Run) else given
    if ranks:
        ranks.require_same({"the input": _origin_of(step)})
    arrays = [value for x, value in keywords.items() if x == "mass" or x.endswith("_array")]
    if not (
        isinstance(step, Step)
        and may_stream
        and "periodic_cell" not in keywords
        and step._file.bytes_of(step._number) > 0
        and all(np.ndim(one) == 0 for one in arrays)
        and (ranks or is_limited or step._file.bytes_of(step._number) > SMALL_STEP)
        and step.periodic_cell is None
    ):
        held = ParticleInput(in_memory(step, ranks), keywords, settings)
        if ranks:
            ranks.require_same(held.likeness())
            _refuse_copies(held, ranks)
        return held
    if ranks:
        step._file.survey(ranks)
    return StreamedInput(step, keywords, settings)
