"""Gets one search or one proof done: from the store, as a job, or in parts."""

import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Literal, NamedTuple

from varelim.claims import cache
from varelim.claims.claim import Claim
from varelim.claims.limits import ShortSearch
from varelim.claims.result import Result
from varelim.claims.scope import Given, Scope
from varelim.claims.search import splitting
from varelim.jobs import Deadline, Job, Outcome, current, listening, run_all, run_one
from varelim.rules.user.fingerprint import Inputs


class Task(NamedTuple):
    claim: Claim
    scope: Scope | Given
    seconds: float | None = None
    """A time limit of its own."""
    proving: Literal["briefly", "fully"] | None = None
    """In place of a search. The scope has been searched, and `holds`."""
    short: ShortSearch | None = None
    """In place of covering the scope, whose assumption still counts. Never gives `holds`."""

    @property
    def blank(self) -> Result:
        """The result if nothing is found out."""
        claim = self.claim
        words = claim.description(), claim.statement
        return Result(*words, "unknown", self.scope, "none", denial=claim.denial)

    def perform(self) -> Result:
        from varelim.claims.search import sampled, symbolic

        claim, scope = self.claim, self.scope
        if isinstance(scope, Given):
            return sampled.decide_given(claim, scope, self.blank)
        if self.proving:
            from varelim.claims.search import proof

            return proof.attempt(claim, scope, self.blank, brief=self.proving == "briefly")
        if self.short:
            if not claim.searchable(scope):
                return self.blank
            from varelim.claims.search import shortly

            return shortly.decide(claim, scope, self.short, self.blank)
        if claim.searchable(scope):
            found = None
            if claim.searcher == "circuit":
                from varelim.claims.search import exact

                found = exact.decide_with_cuts(claim, scope, self.blank)
            return symbolic.decide(claim, scope, self.blank) if found is None else found
        if claim.exact and claim.has_script:
            from varelim.claims.search import scripts

            return scripts.decide(claim, scope, self.blank)
        if claim.exact and not claim.ignores_names:
            from varelim.claims.search import exact

            return exact.decide(claim, scope, self.blank)
        return sampled.decide(claim, scope, self.blank)


def results(
    tasks: list[Task], deadline: Deadline, alone: bool = False
) -> Generator[tuple[int, Result], None, None]:
    """Each task's position and result, as they come. Tasks may be appended meanwhile.

    A task that is `alone` may be done in this process.
    """
    executor = current()
    workers = executor.capacity if executor else 1
    # With enough tasks to go round, splitting would only add work.
    workers = workers if len(tasks) < 2 * workers else 1
    works: list[_Work] = []
    todo: list[tuple[int, int]] = []
    jobs: list[Job[Result]] = []

    def admitted() -> Iterator[tuple[int, Result]]:
        while (i := len(works)) < len(tasks):
            works.append(work := _Work(tasks[i], workers))
            todo.extend((i, n) for n in work.open)
            jobs.extend(work.pieces[n].job for n in work.open)
            if work.result is not None:
                yield i, work.result

    yield from admitted()
    if alone and len(jobs) == 1 and not deadline.is_set and not (executor and executor.cluster):
        [(i, n)] = todo
        with listening("checkpoint", None):  # the caller may itself be a job, about another claim
            outcome = run_one(jobs[0], deadline)
        yield i, works[i].finish(n, outcome)
        return
    outcomes = run_all(jobs, deadline, needed=lambda at: todo[at][1] in works[todo[at][0]].open)
    with closing(outcomes):
        for position, outcome in outcomes:
            i, n = todo[position]
            result = works[i].finish(n, outcome)
            if not works[i].open:
                yield i, result
                yield from admitted()


class _Piece:
    """A task, or a part of one, as a job."""

    def __init__(self, task: Task) -> None:
        executor = current()
        self.task, self.store = task, executor and executor.store
        inputs = self._inputs() if self.store or (executor and executor.cluster) else None
        self.key = inputs and inputs.key
        portable = bool(inputs and inputs.portable)
        self.job = Job(task.perform, task.seconds, portable=portable, name=task.claim.statement)

    def _inputs(self) -> Inputs:
        return cache.inputs(self.task.claim, self.task.scope, self.task.proving or self.task.short)

    def fetched(self) -> Result | None:
        result = cache.fetched(self.store, self.key) if self.store and self.key else None
        if self.store and result is not None:
            self.store.reused += 1
        return result

    def keep(self, result: Result) -> None:
        # Asked again, because a file that the job read may have been edited meanwhile.
        if self.store and self.key and self._inputs().key == self.key:
            cache.keep(self.store, self.key, result)


class _Work:
    """One task's pieces, and what is known of them."""

    def __init__(self, task: Task, workers: int) -> None:
        self.whole = _Piece(task)
        self.result = self.whole.fetched()
        self.pieces = [self.whole]
        self.open = [0] if self.result is None else []
        divisible = self.open and not task.seconds and not task.proving and not task.short
        self.parts = splitting.parts(task.claim, task.scope, workers) if divisible else []
        self.began, self.interrupted = time.monotonic(), False
        if self.parts:
            self.pieces = [_Piece(Task(*part)) for part in self.parts]
            self.known = [piece.fetched() for piece in self.pieces]
            merged = self._merged()
            self.result = None if self.open else merged

    def finish(self, number: int, outcome: Outcome[Result]) -> Result:
        """What can be said of the task once this piece has ended, in whatever way."""
        piece = self.pieces[number]
        result = piece.task.blank if outcome.value is None else outcome.value
        result = replace(result, seconds=outcome.seconds)
        if outcome.status == "done":
            piece.keep(result)
        else:
            self.interrupted = True
            result = result.noted(outcome.status.replace("lost", "its process was lost"))
        if not self.parts:
            self.open = []
            return result
        self.known[number] = result
        return self._merged()

    def _merged(self) -> Result:
        self.open = [
            number
            for number, part in enumerate(self.parts)
            if self.known[number] is None and splitting.matters(part, self.known)
        ]
        result = splitting.merged(self.whole.task.blank, self.parts, self.known)
        result = replace(result, seconds=time.monotonic() - self.began)
        if not self.open and not self.interrupted:
            self.whole.keep(result)
        return result
