"""Calling the libraries: threads, progress, Ctrl-C, errors and warnings."""

import inspect
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Literal, get_args

from ._library import c

if TYPE_CHECKING:
    from ._ranks import Ranks

Device = Literal["auto", "cpu", "cuda"]
Progress = bool | Callable[[float], object]
SECONDS_BETWEEN_REPORTS = 0.05


class Error(RuntimeError):
    """A call has failed."""


class InputError(Error, ValueError):
    """An argument or the data cannot be used."""


class RhoWarning(UserWarning):
    """There is a result, but something was left out or looks unintended."""


class Owned:
    """Takes over one of librho's opaque objects, and stands for it in calls."""

    def __init__(self, address: int | None, free: Callable[[int], object]) -> None:
        if not address:
            raise MemoryError
        self._as_parameter_ = address
        weakref.finalize(self, free, address).atexit = False


def chosen(keyword: str, word: str, choices: Any) -> int:
    """The place of `word` in a Literal, which lists its choices in the order of their enum."""
    words = get_args(choices)
    plain = str(word).lower().replace("_", " ").replace("-", " ")
    if plain not in words:
        raise InputError(f"{keyword} is {word!r}; it must be one of {', '.join(map(repr, words))}.")
    return words.index(plain)


def whole(keyword: str, number: Any, bits: int = 32) -> int:
    """ctypes would cut off the high bits in silence."""
    if not abs(number) < 2 ** (bits - 1) or number != int(number):
        raise InputError(f"{keyword} is {number}; it must be a whole number below 2^{bits - 1}.")
    return int(number)


def warn(text: str) -> None:
    """Points at the user's line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in (
        __package__,
        "contextlib",
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, RhoWarning, stacklevel=level)


def report(status: int, error: bytes, warned: bytes, prefix: str = "") -> None:
    """Turns a call's outcome into warnings and an exception."""
    for line in warned.decode(errors="replace").splitlines():
        warn(prefix + line)
    if status != c.RHO_OK:
        kinds = {c.RHO_ERROR_INPUT: InputError, c.RHO_ERROR_MEMORY: MemoryError}
        raise kinds.get(status, Error)(prefix + error.decode(errors="replace"))


def check(function: Any, *arguments: Any) -> None:
    """Calls function(context, *arguments), which takes no time, on this thread."""
    context = Owned(c.rho_context_create(), c.rho_context_free)
    status = function(context, *arguments)
    report(status, c.rho_context_error(context), c.rho_context_warnings(context))


def print_progress(fraction: float) -> None:
    print(f"\r{fraction:4.0%}", end="\n" * (fraction == 1), file=sys.stderr, flush=True)


def run(work: Callable[[Any], int], progress: Progress) -> int:
    """Gives the status of work(callback), which gets a thread of its own. This one is then free to
    take Ctrl-C, and OpenMP's threads end with the call, so that the process can fork afterwards."""
    show = print_progress if progress is True else progress or (lambda _: None)
    fraction, goes_on, done = 0.0, True, threading.Event()
    outcome: list[int | BaseException] = []

    def note(reached: float, _: object) -> bool:
        nonlocal fraction
        fraction = min(reached, 0.99)
        return goes_on

    def call() -> None:
        try:
            outcome.append(work(c.rho_progress_callback(note)) if goes_on else c.RHO_CANCELLED)
        except BaseException as error:
            outcome.append(error)
        done.set()

    worker = threading.Thread(target=call)
    try:
        worker.start()
        while not done.wait(SECONDS_BETWEEN_REPORTS):
            show(fraction)
    finally:
        goes_on = False
        # The arrays must outlive the call, however often Ctrl-C is pressed.
        while worker.ident is not None and not done.is_set():
            with suppress(KeyboardInterrupt):
                done.wait()
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    if outcome[0] == c.RHO_OK:
        show(1.0)
    return outcome[0]


def run_here(work: Callable[[Any], int], progress: Progress) -> int:
    """The same on this thread, which is the only one that MPI may allow."""
    show = print_progress if progress is True else progress or (lambda _: None)
    errors: list[BaseException] = []

    def note(reached: float, _: object) -> bool:
        try:
            show(min(reached, 0.99))
        except BaseException as error:
            errors.append(error)
        return not errors

    status = work(c.rho_progress_callback(note))
    if errors:
        raise errors[0]
    if status == c.RHO_OK:
        show(1.0)
    return status


def _in_bytes(limit: Any) -> float:
    try:
        return float(limit or 0)
    except (TypeError, ValueError):
        raise InputError(f"memory_limit is {limit!r}; give it in bytes, as in 4e9.") from None


@contextmanager
def called(
    function: Any,
    *arguments: Any,
    free: Callable[[Any], object] | None,
    threads: int = 0,
    device: Device = "cpu",
    progress: Progress = False,
    memory_limit: float | None = None,
    ranks: "Ranks | None" = None,
) -> Iterator[tuple[Any, str]]:
    """Calls function(context, *arguments, result). Yields the result and the device that was used,
    and then frees what has not been taken out of the result. Without `free` it has none."""
    settings = [
        (c.rho_context_set_threads, whole("number_of_threads", threads)),
        (c.rho_context_set_device, chosen("device", device, Device)),
        (c.rho_context_set_memory_limit, _in_bytes(memory_limit)),
    ]
    results = [function.argtypes[-1]._type_()] if free else []
    context = c.rho_context_create()
    if not context:
        raise MemoryError

    def work(callback: Any) -> int:
        c.rho_context_set_progress(context, callback, None)
        return function(context, *arguments, *results)

    def apply(setter: Any, value: float) -> None:
        report(setter(context, value), c.rho_context_error(context), b"")

    try:
        for setting in settings:
            apply(*setting)
        if ranks:
            ranks.gather()
            apply(c.rho_context_set_fortran_communicator, ranks.handle)
        status = (run_here if ranks else run)(work, progress)
        report(status, c.rho_context_error(context), c.rho_context_warnings(context))
        yield next(iter(results), None), get_args(Device)[c.rho_context_device_used(context)]
    finally:
        if free:
            free(results[0])
        c.rho_context_free(context)
