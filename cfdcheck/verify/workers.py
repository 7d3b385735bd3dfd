"""Processes that take calls one at a time: on this machine, or the ranks of an MPI job.

Python's own process pool will not do. The death of one worker ends them all, its workers outlive a killed parent,
and it runs the caller's script again in each of them.
"""

import ctypes
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from cfdcheck.errors import InputError
from cfdcheck.files import module_path
from cfdcheck.process import hasten

_PR_SET_PDEATHSIG = 1


class WorkerDied(RuntimeError):
    pass


@dataclass(frozen=True)
class Pool:
    submit: Callable[..., Future]
    size: int
    shares_memory: bool = True


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(size: int) -> Iterator[Pool]:
    """Workers start when first needed. A pool of one works in this process."""
    if size == 1:
        yield Pool(_call_here, 1)
        return
    workers = [_Worker() for _ in range(size)]
    idle: queue.LifoQueue[_Worker] = queue.LifoQueue()
    for worker in workers:
        idle.put(worker)

    def call(*task: Any) -> Any:
        worker = idle.get()
        try:
            return worker.call(task)
        finally:
            idle.put(worker)

    with ThreadPoolExecutor(size) as threads:
        try:
            yield Pool(lambda *task: threads.submit(call, *task), size)
        finally:
            for worker in workers:
                worker.close()


@contextmanager
def mpi_pool() -> Iterator[Pool | None]:
    """Every rank of the job enters. Rank 0 gets the pool; the others work until it leaves, and then get None."""
    # dolfinx must be loaded on every rank, and before mpi4py picks an MPI library.
    from cfdcheck.solver.stack import MPI

    # isort: split
    from mpi4py.futures import MPICommExecutor

    if MPI.COMM_WORLD.size < 2:
        raise InputError("--mpi: needs two ranks or more, as in `mpiexec -n 4 cfdcheck verify --mpi`")
    executor: Any  # mpi4py's stubs give the wrong type
    with MPICommExecutor(MPI.COMM_WORLD) as executor:
        yield None if executor is None else Pool(executor.submit, MPI.COMM_WORLD.size - 1, shares_memory=False)


def _call_here(function: Callable[..., Any], *arguments: Any) -> Future:
    future: Future = Future()
    future.set_result(function(*arguments))
    return future


class _Worker:
    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.closed = False
        self.lock = threading.Lock()

    def call(self, task: tuple[Any, ...]) -> Any:
        with self.lock:
            if self.closed:
                raise WorkerDied("the study was stopped")
            if self.process is None or self.process.poll() is not None:
                self.process = _start()
            process = self.process
        assert process.stdin and process.stdout
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            raised, answer = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            status = _end(process)
            cause = "was killed, perhaps for lack of memory" if status == -signal.SIGKILL else f"died (status {status})"
            raise WorkerDied(f"its process {cause}") from None
        if raised:
            raise answer
        return answer

    def close(self) -> None:
        with self.lock:
            self.closed = True
            if self.process:
                _end(self.process)


def _start() -> subprocess.Popen[bytes]:
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({os.getpid()})"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=threads | dict(os.environ, PYTHONPATH=module_path()),
    )


def _end(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    with suppress(OSError), process:  # closes the pipes
        pass
    return process.wait()


def serve(parent: int) -> None:
    """A worker's life: answer each call on standard input."""
    hasten()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers itself
    if sys.platform == "linux":  # acts even while compiled code keeps the thread below from running
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    threading.Thread(target=_follow, args=(parent,), daemon=True).start()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what libraries print must not mix with the answers
    with suppress(EOFError):
        while True:
            function, *arguments = pickle.load(sys.stdin.buffer)
            try:
                answer = False, function(*arguments)
            except Exception as error:
                answer = True, error
            pickle.dump(answer, answers)
            answers.flush()


def _follow(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
