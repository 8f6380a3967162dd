"""The mean over a long trajectory of a small system. There one step is too little work to share among
threads, or to pay for a Snapshot, so each thread takes steps of its own and reads only their positions."""

import ctypes
import math
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ._calls import Owned, Progress, check, report, run
from ._files import File
from ._library import c
from ._particle_input import ParticleInput
from ._runs import Run, Step

# Each thread opens the files again, and has a grid of its own.
FEWEST_STEPS_EACH, MOST_THREADS, MOST_GRID_POINTS, MOST_ATOMS = 32, 8, 2**22, 500_000
# In these, nothing but the positions and the cell changes.
FORMATS = ("XTC", "DCD")


def suits(series: Any, first: Any, grid: Any) -> bool:
    sides = (ctypes.c_int64 * 3)()
    c.rho_grid_field_dimensions(grid, sides)
    return (
        isinstance(series, Run)
        and isinstance(first, ParticleInput)
        and len(series) >= FEWEST_STEPS_EACH
        and 0 < first.count <= MOST_ATOMS
        and math.prod(sides) <= MOST_GRID_POINTS
        and all(
            file.format in FORMATS and file.choice.region is None and file.choice.fraction == 1
            for file in series._files
        )
    )


class _Share:
    """One thread's steps. A failure ends it, and is kept for the calling thread to report."""

    def __init__(self, steps: list[Step], given: ParticleInput, deposit: Owned) -> None:
        self.steps, self.deposit, self._given = steps, deposit, given
        self.messages: dict[tuple[int, bytes, bytes, str], None] = {}
        self.done = 0
        self._context = Owned(c.rho_context_create(), c.rho_context_free)
        c.rho_context_set_threads(self._context, 1)
        c.rho_context_set_device(self._context, c.RHO_DEVICE_CPU)

    def _note(self, status: int, file: File | None = None) -> bool:
        if file:
            texts = c.rho_snapshot_error(file._handle), c.rho_snapshot_warnings(file._handle)
        else:
            texts = c.rho_context_error(self._context), c.rho_context_warnings(self._context)
        self.messages[status, texts[0], texts[1], f"{file.name}: " if file else ""] = None
        return bool(status == c.RHO_OK)

    def _add(self, step: Step, frame: Any, target: Owned) -> bool:
        file, given = step._file, self._given
        if not self._note(file.read_positions(step._number, frame), file):
            return False
        part, declared = frame.types[0], frame.declared
        if part.count != given.count or part.columns[0].number != c.RHO_FLOAT32:
            error = b"It has another number of atoms than the first file."
            self.messages[c.RHO_ERROR_INPUT, error, b"", f"{file.name}: "] = None
            return False
        box = declared.periodic.box[:]
        cell = file._cell_of(step._number)
        given.declared.set_box(
            declared.periodic.axes[:], box if declared.has_box else None, cell, box[::2]
        )
        return self._note(given.move(self._context, part.columns[0].values, target)) and self._note(
            c.rho_deposit_add_step(self._context, self.deposit, target, given.settings)
        )

    def add_all(self, stop: threading.Event, tell: Callable[[], bool]) -> None:
        with self._given.passing_set() as target:
            for step in self.steps:
                with step._file._frame() as frame:
                    if stop.is_set() or not self._add(step, frame, target) or not tell():
                        stop.set()
                        return
                self.done += 1


def _with_own_files(steps: list[Step]) -> list[Step]:
    """An open file serves one thread at a time."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They have been given.
        twins = {file: file.twin() for file in {step._file for step in steps}}
    return [Step(twins[step._file], step._number) for step in steps]


def add_later_steps(
    series: Run,
    opened: Callable[[Step], ParticleInput],
    deposit: Owned,
    new_deposit: Callable[[], Owned],
    threads: int,
    progress: Progress,
) -> None:
    """To a deposit that has the first."""
    context = Owned(c.rho_context_create(), c.rho_context_free)
    c.rho_context_set_threads(context, threads)
    count = min(c.rho_context_threads(context), MOST_THREADS, len(series) // FEWEST_STEPS_EACH)
    shares = []
    for number, places in enumerate(np.array_split(range(1, len(series)), count)):
        steps = list(series[places[0] : places[-1] + 1])
        own = new_deposit() if number else deposit
        if number:
            check(c.rho_deposit_branch, deposit, own)
        shares.append(_Share(_with_own_files(steps) if number else steps, opened(series[0]), own))

    def work(callback: Any) -> int:
        def tell() -> bool:
            return bool(callback(sum(one.done for one in shares) / len(series), None))

        stop = threading.Event()
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(lambda one: one.add_all(stop, tell), shares))
        return c.RHO_CANCELLED if stop.is_set() else c.RHO_OK

    run(work, progress)
    for message in dict.fromkeys(message for one in shares for message in one.messages):
        report(*message)
    for one in shares[1:]:
        check(c.rho_deposit_merge, deposit, one.deposit)
