"""Cuts a run into chunks and adds them up in order, so any number of workers gives the same result."""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

from dss.engine.warming import wait_for_warming
from dss.errors import InputError

if TYPE_CHECKING:
    from dss.engine.program import Program

T = TypeVar("T")

MAX_HISTORIES = 1_000_000_000
MAX_WORK = 1e11
_PILOT = 32
_CHUNK_WORK = 500_000
_DEFAULT_WORK = 3_000_000
_NETWORK_EVENT = 3
"""What an event of a network costs, in events of a block model."""


@dataclass(frozen=True)
class Run:
    """How to simulate. Only `histories`, `seed` and `within` affect the result."""

    histories: int | None = None
    seed: int = 1
    within: float | None = None
    """The precision to run to: the run goes on until the interval is within this share of the value."""
    workers: int | None = field(default=None, repr=False, compare=False)
    executor: Executor | None = field(default=None, repr=False, compare=False)
    progress: Callable[[float, str], None] = field(
        default=lambda share, doing: None, repr=False, compare=False
    )

    def __post_init__(self) -> None:
        if self.histories is not None and not 1 <= self.histories <= MAX_HISTORIES:
            raise InputError(f"histories must be from 1 to {MAX_HISTORIES:,}.")
        if self.seed < 0:
            raise InputError("the seed must be 0 or more.")
        if self.workers is not None and not 1 <= self.workers <= 1024:
            raise InputError("workers must be from 1 to 1,024.")
        if self.within is not None and not 0 < self.within < 1:
            raise InputError("the precision to run to must be between 0 and 100%.")

    def quiet(self) -> "Run":
        """A copy for one step of longer work, which tells its own progress. Only compiling is announced."""

        def progress(share: float, doing: str) -> None:
            if doing == COMPILING:
                self.progress(share, doing)

        return replace(self, progress=progress)

    def unwatched(self) -> "Run":
        """A copy with no progress or executor, for work that may be done after whoever asked has gone."""
        return Run(self.histories, self.seed, self.within, self.workers)


@contextmanager
def announcing_compile(run: Run) -> Iterator[None]:
    """Tells the run's progress when Numba really compiles, and not when it only loads its cache."""
    from numba.core import event

    wait_for_warming(lambda: run.progress(0.0, COMPILING))

    class Announcer(event.Listener):  # type: ignore[misc]
        told = False
        thread = threading.get_ident()  # a listener hears every thread

        def on_start(self, _: object) -> None:
            if not self.told and threading.get_ident() == self.thread:
                self.told = True
                run.progress(0.0, COMPILING)

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


COMPILING = "Compiling the simulation engine. This happens once, and takes about half a minute."


def _in_order(task: Callable[[int, int, int], T], total: int, size: int, run: Run) -> Iterator[T]:
    chunks = ((first, min(size, total - first)) for first in range(0, total, size))
    workers = run.workers or os.cpu_count() or 1
    if run.executor is None and (workers == 1 or total <= size):
        yield from (task(run.seed, *chunk) for chunk in chunks)
        return
    # Only a few chunks are in flight, so memory does not grow with the number of histories.
    pending: deque[Future[T]] = deque()
    with ExitStack() as stack:
        executor = run.executor or stack.enter_context(ThreadPoolExecutor(workers))
        stack.callback(lambda: [future.cancel() for future in pending])
        for chunk in chunks:
            pending.append(executor.submit(task, run.seed, *chunk))
            if len(pending) > 3 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _work_of_a_history(program: "Program", seed: int) -> float:
    """What one history costs, in events of a block model, from a short trial."""
    from dss.engine.chunks import execute  # Numba is slow to import

    events = execute(program, seed, 0, _PILOT)["events"] / _PILOT
    if "dynamic" in program.values:
        events *= _NETWORK_EVENT
    return float(events + program.values["n_components"] / 3 + 2)


def gather(
    task: Callable[[int, int, int], Any],
    programs: Sequence["Program"],
    run: Run,
    enough: Callable[[Any], bool] | None = None,
    effort: float = 1.0,
    fewest: int = 100,
    mostly_skipped: bool = False,
) -> Any:
    """Run `task(seed, first, count)` over the histories and add up its tallies.

    Unless told, the number of histories is what a fixed budget of events buys, times `effort`.
    """
    with announcing_compile(run):
        if mostly_skipped:  # loading a program then costs more than running it, so that is done seldom
            work = _work_of_a_history(programs[0], run.seed) * len(programs)
            chunk_work = _CHUNK_WORK * len(programs)
        else:
            work = sum(_work_of_a_history(program, run.seed) for program in programs)
            chunk_work = _CHUNK_WORK
    size = 2 ** int(min(max(math.log2(chunk_work / work), 0), 17))
    bought = min(max(_DEFAULT_WORK * effort / work, fewest), 200_000 * effort)
    total = run.histories or int(round(bought, -int(math.log10(bought))))
    if enough and not run.histories:
        total = int(min(MAX_HISTORIES, 2e9 / work))
    if total * work > MAX_WORK:
        raise InputError(
            f"{total:,} histories would take the work of {total * work:.0e} events "
            f"and the limit is {MAX_WORK:.0e}. Ask for at most {int(MAX_WORK / work):,}."
        )
    tally = None
    with closing(_in_order(task, total, size, run)) as chunks:  # type: ignore[type-var]
        for chunk in chunks:
            if tally is None:
                tally = chunk
            else:
                tally.absorb(chunk)
            run.progress(tally.histories / total, "Simulating")
            if enough and enough(tally):
                break
    return tally
