"""Jobs that are made up while others run, each with a callback for its outcome.

The callbacks come in the order in which the jobs were submitted, whichever ends first. So the
choice of the next job does not depend on how fast the machine is.
"""

from collections.abc import Callable
from typing import Any, Self

from varelim.jobs import Deadline, Job, Outcome, capacity, listening, run_all

_JOBS_A_WORKER = 3


class JobQueue:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._jobs: list[Job[Any]] = []
        self._outcomes = run_all(self._jobs, deadline)
        self._callbacks: dict[int, Callable[[Outcome[Any]], None]] = {}
        """Those still to be called, by position."""
        self._early: dict[int, Outcome[Any]] = {}
        """The outcomes that wait for their turn."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._outcomes.close()

    def submit(self, job: Job[Any], callback: Callable[[Outcome[Any]], None]) -> None:
        self._callbacks[len(self._jobs)] = callback
        self._jobs.append(job)

    def fill(self, start_next: Callable[[], bool]) -> bool:
        """Asks for work until there is enough or no more. Says whether there is any to wait for."""
        # More than can run, so that no worker idles while this process waits for a long one.
        while (
            len(self._callbacks) < _JOBS_A_WORKER * capacity()
            and self._deadline.left()
            and start_next()
        ):
            pass
        return bool(self._callbacks and self._deadline.left())

    def finish_one(self) -> None:
        """Waits for the oldest job and calls back, unless the run's deadline cut the job short."""
        position = min(self._callbacks)
        with listening("progress", None):
            while position not in self._early:
                self._early.update([next(self._outcomes)])
        outcome = self._early.pop(position)
        if outcome.status == "done" or self._deadline.left():
            self._callbacks.pop(position)(outcome)
            self._jobs[position] = Job(bool)  # a placeholder, so that its arguments are freed
