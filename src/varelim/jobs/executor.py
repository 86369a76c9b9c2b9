"""The one executor: hands jobs to local processes or to a cluster, and reruns those it loses."""

from __future__ import annotations

import logging
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, TypeVar

from varelim.errors import InputError
from varelim.jobs.job import Deadline, Job, Outcome
from varelim.jobs.local import Child, Fork, Inbox, Runner, cores, next_event

if TYPE_CHECKING:
    from varelim.files import StrPath
    from varelim.jobs.cluster import Cluster
    from varelim.jobs.store import Store

T = TypeVar("T")

_TRIES = 2

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Executor:
    jobs: int | None = None
    cluster: Cluster | None = None
    store: Store | None = None

    @property
    def capacity(self) -> int:
        """How many jobs run at a time."""
        return self.cluster.capacity() if self.cluster else self.jobs or cores()


_current: ContextVar[Executor | None] = ContextVar("executor", default=None)


def current() -> Executor | None:
    """The executor of the enclosing `running` block."""
    return _current.get()


def capacity() -> int:
    """How many jobs run at a time."""
    return (current() or Executor()).capacity


@contextmanager
def running(
    *, jobs: int | None = None, scheduler: str | None = None, cache: StrPath | None = None
) -> Iterator[None]:
    """A context manager that says where searches :doc:`run <running>`.

    Outside one, no search is split and no verdict is cached.

    Args:
        jobs: Split deep searches among this many local processes.
        scheduler: Split them on the Dask cluster at this address instead.
        cache: Keep verdicts in this folder, and reuse them.

    >>> with varelim.running(jobs=2, cache="verdicts"):
    ...     [varelim.subsumes("ae-btp", "btp").reused for _ in range(2)]
    [False, True]
    """
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs must be a whole number from 1 up, not {jobs!r}")
    if jobs is not None and scheduler is not None:
        raise InputError("give a number of local jobs or a scheduler, not both")
    with ExitStack() as stack:
        executor = Executor(jobs)
        if cache is not None:
            from varelim.jobs.store import Store

            executor = replace(executor, store=Store(cache))
        if scheduler is not None:
            from varelim.jobs.cluster import connected

            executor = replace(executor, cluster=stack.enter_context(connected(scheduler)))
        stack.callback(_current.reset, _current.set(executor))
        yield


def run_one(job: Job[T], deadline: Deadline) -> Outcome[T]:
    """Run on this machine, and in this process unless there is a limit to keep."""
    if deadline.is_set or job.timeout or job.memory:
        [(_, outcome)] = _run([job], deadline, Executor(1), None, tries=1)
        return outcome
    start = time.monotonic()
    outcome = Outcome("done", job.call(), time.monotonic() - start)
    _log.debug("%s: done in this process after %.2f s", job, outcome.seconds)
    return outcome


def run_forked(job: Job[T]) -> Outcome[T]:
    """Run in a copy of this process, under the job's own limits. The system must have `fork`."""
    runner = Fork(SimpleQueue())
    try:
        runner.start(0, job)
        while True:
            event = next_event(runner.inbox, [runner], Deadline(None), wait=1)
            if event and (outcome := _noted(*event)):
                return outcome
    finally:
        runner.stop()


def _noted(runner: Runner, kind: str, payload: object) -> Outcome[Any] | None:
    """`Runner.note`, with a line in the log that says why a job stopped."""
    job = runner.job
    if kind == "error":
        _log.info("%s: failed: %s", job, payload)
    outcome = runner.note(kind, payload)
    if outcome is not None:
        own_limit = job.timeout is not None and outcome.seconds >= job.timeout
        why = {
            "out of time": ", at its own limit" if own_limit else ", at the run's deadline",
            "lost": ", as its process died",
        }.get(outcome.status, "")
        _log.info("%s: %s after %.2f s%s", job, outcome.status, outcome.seconds, why)
    return outcome


def run_together(jobs: Sequence[Job[T]], deadline: Deadline) -> dict[int, Outcome[T]]:
    """Under a deadline they run side by side, so that one cannot use up the others' time."""
    if deadline.is_set:
        return dict(run_all(jobs, deadline, workers=len(jobs)))
    return {i: run_one(job, deadline) for i, job in enumerate(jobs)}


def run_all(
    jobs: Sequence[Job[T]],
    deadline: Deadline,
    workers: int | None = None,
    needed: Callable[[int], bool] | None = None,
) -> Generator[tuple[int, Outcome[T]], None, None]:
    """Each job's position and outcome, as they end. An error in a job is raised here.

    `workers` asks for that many local processes, whatever the current executor is. A job whose
    position is no longer `needed` is cancelled, and has no outcome. Jobs that are appended to the
    list between two outcomes are run too.
    """
    executor = Executor(workers) if workers else current() or Executor()
    return _run(jobs, deadline, executor, needed, _TRIES)


def _run(
    jobs: Sequence[Job[T]],
    deadline: Deadline,
    executor: Executor,
    needed: Callable[[int], bool] | None,
    tries: int,
) -> Generator[tuple[int, Outcome[T]], None, None]:
    losses: Counter[int] = Counter()
    salvaged: dict[int, T | None] = {}
    with closing(_Dispatcher(executor, jobs)) as pool:
        for position, outcome in pool.outcomes(deadline, needed or (lambda _: True)):
            if outcome.status != "done" and outcome.value is None:
                outcome = replace(outcome, value=salvaged.get(position))
            if outcome.status == "lost":
                losses[position] += 1
                if losses[position] < tries and deadline.left():
                    _log.info("%s: will be run once more", jobs[position])
                    salvaged[position] = outcome.value
                    pool.queue_of(position).appendleft(position)
                    continue
            yield position, outcome


class _Dispatcher:
    """The state of one run. Waiting jobs are queued for `here` or for `away`, the cluster."""

    def __init__(self, executor: Executor, jobs: Sequence[Job[Any]]) -> None:
        self.jobs, self.cluster = jobs, executor.cluster
        self.processes = executor.jobs or cores()
        self.inbox: Inbox = SimpleQueue()
        self.idle: list[Child] = []
        self.busy: list[Runner] = []
        self.here: deque[int] = deque()
        self.away: deque[int] = deque()
        self.queued = 0

    def _has_work(self) -> bool:
        for position in range(self.queued, len(self.jobs)):
            self.queue_of(position).append(position)
        self.queued = len(self.jobs)
        return bool(self.here or self.away or self.busy)

    def queue_of(self, position: int) -> deque[int]:
        return self.away if self.cluster and self.jobs[position].portable else self.here

    def outcomes(
        self, deadline: Deadline, needed: Callable[[int], bool]
    ) -> Iterator[tuple[int, Outcome[Any]]]:
        while self._has_work():
            for runner in [runner for runner in self.busy if not needed(runner.position)]:
                _log.info("%s: cancelled, as it is no longer needed", runner.job)
                self.busy.remove(runner)
                runner.stop()
            for queue in (self.here, self.away):
                while queue and self._has_room(queue):
                    position = queue.popleft()
                    job = self.jobs[position]
                    if not needed(position):
                        _log.debug("%s: not started, as it is no longer needed", job)
                    elif deadline.left():
                        _log.debug("%s: started", job)
                        self.busy.append(self._runner(queue))
                        self.busy[-1].start(position, job)
                    else:
                        _log.info("%s: not started, as the deadline has passed", job)
                        yield position, Outcome("out of time", None)
            if self.cluster:
                self.cluster.check()
            event = next_event(self.inbox, self.busy, deadline, wait=1) if self.busy else None
            if event is None:
                continue
            runner, kind, payload = event
            if runner in self.busy and (outcome := _noted(runner, kind, payload)):
                self.busy.remove(runner)
                if isinstance(runner, Child) and runner.reusable(outcome):
                    self.idle.append(runner)
                else:
                    runner.stop()
                yield runner.position, outcome

    def close(self) -> None:
        for runner in self.busy:
            if job := getattr(runner, "job", None):  # Ctrl-C may come before it has one
                _log.info("%s: stopped, as the run has ended", job)
        for runner in (*self.idle, *self.busy):
            runner.stop()

    def _has_room(self, queue: deque[int]) -> bool:
        local = sum(isinstance(runner, Child) for runner in self.busy)
        if self.cluster and queue is self.away:
            return len(self.busy) - local < self.cluster.capacity()
        return local < self.processes

    def _runner(self, queue: deque[int]) -> Runner:
        if self.cluster and queue is self.away:
            return self.cluster.runner(self.inbox)
        return self.idle.pop() if self.idle else Child(self.inbox)
