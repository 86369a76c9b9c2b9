"""Decides claims: runs the steps that `policy` asks for, many claims side by side."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial

from varelim.claims import dispatch, policy
from varelim.claims.claim import Claim
from varelim.claims.dispatch import Task
from varelim.claims.policy import Question, Step
from varelim.claims.result import Result
from varelim.claims.scope import Given, Scope
from varelim.jobs import Deadline, Job, listening, progress, run_one

_log = logging.getLogger(__name__)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the verdict that had been reached by then."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def decide(
    claim: Claim,
    scope: Scope | Given,
    deadline: Deadline,
    *,
    prove: bool = False,
    effort: float = 0,
    witnesses: int | None = None,
    beyond: Task | None = None,
) -> Result:
    """With `witnesses`, the result lists up to that many."""
    question = Question("", claim, scope, None, prove, effort, beyond=beyond)
    batch = _Batch([question], deadline, alone=True)
    try:
        [result] = batch.run()
    except KeyboardInterrupt:
        if not batch.results:
            raise
        raise Interrupted(batch.results[0].noted("interrupted after this search")) from None
    return result if witnesses is None else _listed(result, claim, witnesses, deadline)


def decide_all(
    questions: Sequence[Question], deadline: Deadline, alone: bool = False
) -> list[Result]:
    """Side by side, on the current executor. One that is `alone` may stay in this process."""
    return _Batch(questions, deadline, alone).run()


class _Batch:
    def __init__(self, questions: Sequence[Question], deadline: Deadline, alone: bool) -> None:
        self.questions, self.deadline, self.alone = questions, deadline, alone
        self.results: dict[int, Result] = {}
        """Each true as it stands, though for a smaller scope if a proof is still to be tried."""

    def run(self) -> list[Result]:
        plans = list(map(policy.steps, self.questions))
        waiting = {i: next(plan) for i, plan in enumerate(plans)}
        while waiting:
            stage = min(step.stage for step in waiting.values())
            now = {i: step for i, step in waiting.items() if step.stage is stage}
            for i, result in self._done(now):
                what = (
                    f"{self.questions[i].claim.statement}: {stage.name.replace('_', ' ').lower()}"
                )
                _log.info("%s: %s in %.1f s", what, result.verdict, result.seconds)
                try:
                    waiting[i] = step = plans[i].send(result)
                    self.results[i] = result if step.so_far is None else step.so_far
                except StopIteration as stop:
                    self.results[i] = stop.value
                    del waiting[i]
        return [self.results[i] for i in range(len(plans))]

    def _done(self, steps: dict[int, Step]) -> Iterator[tuple[int, Result]]:
        tasks: dict[int, Task] = {}
        for i, step in steps.items():
            if isinstance(step.work, Task):
                tasks[i] = step.work
            else:  # it takes all the workers
                yield i, step.work.run(self.deadline)
        which = list(tasks)
        with closing(dispatch.results(list(tasks.values()), self.deadline, self.alone)) as coming:
            for done in range(1, len(tasks) + 1):
                # Of many, the count says more than each one's own steps.
                with nullcontext() if self.alone else listening("progress", None):
                    position, result = next(coming)
                i = which[position]
                if not self.alone and not tasks[i].short:
                    word = "not proved" if tasks[i].proving and not result else result.verdict
                    progress(f"[{done}/{len(tasks)}] {self.questions[i].name}: {word}")
                yield i, result


def _listed(result: Result, claim: Claim, most: int, deadline: Deadline) -> Result:
    from varelim.claims.search import witnesses

    if result.witness is None or not isinstance(result.scope, Scope):
        return replace(
            result, exhaustive=result.verdict in ("proved", "holds", "vacuous") and not result.tried
        )
    scope, result = result.scope, replace(result, exhaustive=False)
    outcome = run_one(Job(partial(witnesses.extended, result, claim, scope, most)), deadline)
    found = result if outcome.value is None else outcome.value
    found = replace(found, seconds=result.seconds + outcome.seconds)
    return found if outcome.status == "done" else found.noted(outcome.status)
