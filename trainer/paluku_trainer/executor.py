"""Maps a function over utterances: in this process, on local workers or on a Dask cluster."""

from __future__ import annotations

import ctypes
import itertools
import multiprocessing
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from paluku.errors import PalukuError

Item = TypeVar("Item")
Result = TypeVar("Result")
Function = Callable[[Any, Any], Any]

MAX_JOBS = 256
ITEMS_PER_JOB = 4  # items begun and not yet yielded: what bounds the memory of a map
_QUEUED_PER_WORKER = 2  # one in hand and one waiting, so that a worker never idles
_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL")
_PR_SET_PDEATHSIG = 1


class Executor:
    """Runs in this process. The other executors give the same results."""

    jobs = 1

    def map(
        self,
        function: Callable[[Any, Item], Result],
        items: Iterable[Item],
        *,
        shared: Any = None,
        description: str = "",
    ) -> Iterator[Result]:
        """Yields `function(shared, item)` in item order, and raises what `function` raises.

        `function` is a module's own function. It must not change `shared`, and a cluster may run
        it twice for one item. Paths must be absolute: a cluster's workers start elsewhere.
        """
        with closing(self._results(function, items, shared)) as results:
            if not (description and sys.stderr.isatty()):
                yield from results
                return
            from tqdm import tqdm

            total = len(items) if isinstance(items, Sized) else None
            with tqdm(results, description, total, leave=False, dynamic_ncols=True) as bar:
                yield from bar

    def _results(self, function: Function, items: Iterable[Any], shared: Any) -> Generator[Any]:
        pools = ThreadpoolController()
        for item in items:
            with pools.limit(limits=1):  # BLAS rounds differently on more threads
                result = function(shared, item)
            yield result

    def close(self) -> None:
        """Ends the workers."""


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """`jobs` local processes (default: one a core), or the Dask cluster at `scheduler`."""
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise PalukuError(f"the number of jobs must be from 1 to {MAX_JOBS}, not {jobs}")
    executor: Executor
    if scheduler is not None:
        from paluku_trainer.dask_executor import DaskExecutor

        executor = DaskExecutor(scheduler)
    else:
        jobs = jobs or min(_count_cores(), MAX_JOBS)
        executor = Executor() if jobs == 1 else _ProcessExecutor(jobs)
    with closing(executor):
        yield executor


def _count_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Work:
    """One map's function and shared value, as a worker holds them."""

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled
        self._loaded: tuple[Function, Any] | None = None
        self._lock = threading.Lock()

    def run(self, item: bytes) -> bytes:
        """The pickled result or error, for `open_outcome`."""
        try:
            with self._lock:
                if self._loaded is None:
                    self._loaded = pickle.loads(self._pickled)
                    self._pickled = b""
                    _use_one_thread()  # after the function's module has loaded its libraries
            function, shared = self._loaded
            return pack((function(shared, pickle.loads(item)), None))
        except Exception as error:
            where = "In a worker:\n" + traceback.format_exc()
            try:
                if not isinstance(error, PalukuError):
                    error.add_note(where)
                outcome = pack((None, error))
                pickle.loads(outcome)
            except Exception:
                outcome = pack((None, RuntimeError(where)))
            return outcome


def pack(value: Any) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


def open_outcome(outcome: bytes) -> Any:
    result, error = pickle.loads(outcome)
    if error is not None:
        raise error
    return result


def _use_one_thread() -> None:
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in _THREAD_VARIABLES})
    if numba := sys.modules.get("numba"):
        numba.set_num_threads(1)  # first, since it may load a pool of its own
    ThreadpoolController().limit(limits=1)


class _Worker:
    """A process, and the (map, item) numbers that it has been sent and has not answered."""

    def __init__(self, others: list[_Worker]) -> None:
        # A fork starts in milliseconds, with the modules loaded. It is safe on Linux only.
        forks = sys.platform == "linux"
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self.pipe, far_end = context.Pipe()
        inherited = [worker.pipe for worker in (*others, self)] if forks else []
        self.process = context.Process(target=_serve, args=(far_end, inherited), daemon=True)
        self.process.start()
        far_end.close()
        self.pending: deque[tuple[int, int]] = deque()

    def send(self, verb: str, map_number: int, payload: bytes) -> None:
        try:
            self.pipe.send((verb, map_number, payload))
        except OSError:
            raise self._death() from None

    def receive(self) -> bytes:
        try:
            return bytes(self.pipe.recv_bytes())
        except (EOFError, OSError):
            raise self._death() from None

    def _death(self) -> PalukuError:
        self.process.join(1)
        status = self.process.exitcode or 0
        cause = f"signal {-status}" if status < 0 else f"status {status}"
        return PalukuError(
            f"a worker process ended with {cause}; if memory ran out, use fewer jobs"
        )


class _ProcessExecutor(Executor):
    """Maps may overlap: each has a number, under which its outcomes wait for their turn."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._workers: list[_Worker] = []
        self._map_numbers = itertools.count()
        self._outcomes: dict[int, dict[int, bytes]] = {}
        for _ in range(jobs):
            self._workers.append(_Worker(self._workers))

    def _results(self, function: Function, items: Iterable[Any], shared: Any) -> Generator[Any]:
        number = next(self._map_numbers)
        work = pack((function, shared))
        outcomes = self._outcomes[number] = {}
        informed: set[_Worker] = set()
        unsent = map(pack, items)
        item = next(unsent, None)
        sent = yielded = 0
        try:
            while item is not None or yielded < sent:
                worker = min(self._workers, key=lambda worker: len(worker.pending))
                has_room = len(worker.pending) < _QUEUED_PER_WORKER
                if item is not None and has_room and sent - yielded < ITEMS_PER_JOB * self.jobs:
                    if worker not in informed:
                        worker.send("begin", number, work)
                        informed.add(worker)
                    worker.send("run", number, item)
                    worker.pending.append((number, sent))
                    sent += 1
                    item = next(unsent, None)
                elif yielded in outcomes:
                    yield open_outcome(outcomes.pop(yielded))
                    yielded += 1
                else:
                    self._collect()
        finally:
            del self._outcomes[number]
            for worker in informed:
                with suppress(PalukuError):
                    worker.send("end", number, b"")

    def _collect(self) -> None:
        ready = wait([worker.pipe for worker in self._workers])
        for worker in self._workers:
            if worker.pipe in ready:
                outcome = worker.receive()
                map_number, item_number = worker.pending.popleft()
                if map_number in self._outcomes:  # else the caller left that map early
                    self._outcomes[map_number][item_number] = outcome

    def close(self) -> None:
        for worker in self._workers:
            worker.process.kill()
        for worker in self._workers:
            worker.process.join()
            worker.pipe.close()


def _serve(pipe: Connection, inherited: list[Connection]) -> None:
    """A worker's life. It ends when the parent's end of the pipe closes, however that happens."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    for parents_end in inherited:
        parents_end.close()
    if sys.platform == "linux":  # also ends a worker that is deep in a call that holds the GIL
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    messages: queue.SimpleQueue[tuple[str, int, bytes]] = queue.SimpleQueue()

    def listen() -> None:
        # Always reading, so that parent and worker never both wait to write.
        try:
            while True:
                messages.put(pipe.recv())
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    works: dict[int, Work] = {}
    with suppress(OSError):
        while True:
            verb, number, payload = messages.get()
            if verb == "begin":
                works[number] = Work(payload)
            elif verb == "run":
                pipe.send_bytes(works[number].run(payload))
            else:
                del works[number]
