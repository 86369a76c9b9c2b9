"""The order in which a claim is searched and proved. Every command and discovery follow this one.

A counterexample is cheap to find where there is one, and a proof is cheap where it is easy. So
the two take turns, each trying harder than before, until one of them succeeds:

    search a small scope, prove briefly, search deeper, prove fully, search the rest of the scope

`steps` is a generator and runs nothing itself. It yields the next piece of work and is sent that
work's result, so that a caller can run many claims side by side, or one in its own process.

Two things always hold. The result so far is true as it stands, so Ctrl-C may report it. And a
proof counts only once the rule is known to apply somewhere, because contradictory hypotheses
would prove anything.

Python code takes these turns only with `exact` or `prove`. Otherwise it is sampled, and then takes
them in a small scope, from which only a counterexample is kept. Conversely, code that passes
its search without a proof may then be sampled in a larger scope.

For example, `varelim sound btp` covers 4x3, finds a brief proof, and so skips the deeper search.
"""

import logging
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from varelim.claims.claim import Claim
from varelim.claims.deepening import Deepening
from varelim.claims.dispatch import Task
from varelim.claims.limits import LIMITS, ShortSearch
from varelim.claims.result import NOT_FOLLOWED, Result
from varelim.claims.scope import Given, Scope

_log = logging.getLogger(__name__)


class Question(NamedTuple):
    name: str
    claim: Claim
    scope: Scope | Given
    seconds: float | None = None
    """A time limit for its search."""
    prove: bool = False
    effort: float = 0
    """Seconds for searching past the scope."""
    covers: bool = True
    """If false, only short searches are made, and the verdict is proved, refuted or unknown.

    The caller must then know that the rule applies somewhere.
    """
    searches: tuple[ShortSearch, ShortSearch] = (LIMITS.first_search, LIMITS.last_search)
    """Those short searches: the one before a brief proof, and the one before a full proof."""
    beyond: Task | None = None
    """Sampling in a larger scope, if the claim passes but is not proved."""


class Stage(IntEnum):
    """Of many claims, all finish a stage before any starts the next, so cheap work comes first."""

    SMALL_SEARCH = 1
    WHOLE_SEARCH = 2
    UNTIL_IT_APPLIES = 3
    BRIEF_PROOF = 4
    DEEPER_SEARCH = 5
    FULL_PROOF = 6
    REST_OF_THE_SCOPE = 7
    SAMPLES_BEYOND = 8


class Step(NamedTuple):
    stage: Stage
    work: Task | Deepening
    """Only a question with an effort is deepened."""
    so_far: Result | None


Steps = Generator[Step, Result, Result]


def steps(question: Question) -> Steps:
    result = yield from _within_scope(question)
    if question.beyond is None or result.proof or result.verdict not in ("holds", "tested"):
        return result
    found = yield Step(Stage.SAMPLES_BEYOND, question.beyond, result)
    if found.witness:
        return replace(found, seconds=result.seconds + found.seconds)
    if found.tried:
        note = f"also no counterexample among {found.tried:,} tried of {found.scope}"
        result = result.noted(note)
    return replace(result, seconds=result.seconds + found.seconds)


def _within_scope(question: Question) -> Steps:
    claim = question.claim
    if claim.exact or not claim.has_code or not isinstance(question.scope, Scope):
        return (yield from _turns(question))
    exactly = question._replace(claim=claim.exactly())
    if question.prove:
        result = yield from _turns(exactly)
        if result.method != NOT_FOLLOWED:
            return result
        sampled = yield from _turns(question._replace(prove=False))
        return _after(result.noted("not proved for all sizes"), sampled)
    result = yield from _turns(question)
    if result.verdict in ("tested", "vacuous"):
        result = yield from _search_for_faults(exactly, question.scope, result)
    return result


def _search_for_faults(exactly: Question, scope: Scope, sampled: Result) -> Steps:
    """Code that has passed its samples is still searched, though a pass stays `tested`."""
    small, seconds = _part(scope, LIMITS.before_a_proof), LIMITS.seconds_for_code
    asked = [exactly._replace(scope=small, seconds=seconds)]
    if scope not in (small, LIMITS.scope_for_samples) and scope.samples is None:
        asked.append(exactly._replace(seconds=seconds))
    for question in asked:
        found = yield from _showing(sampled, _turns(question))
        spent = sampled.seconds + found.seconds
        if found.witness:
            return replace(found, seconds=spent, tried=sampled.tried)
        sampled = replace(sampled, seconds=spent, reused=sampled.reused and found.reused)
        if found.verdict != "holds":
            break
    if found.verdict == "holds":
        return sampled.noted(f"also searched {found.scope}; --exact calls that `holds`")
    refusals = (note for note in found.notes if note.startswith(NOT_FOLLOWED))
    return replace(sampled, notes=(*sampled.notes, *refusals))


def _showing(so_far: Result, inner: Steps) -> Steps:
    """The same steps, during which Ctrl-C reports another result."""
    try:
        step = next(inner)
        while True:
            step = inner.send((yield step._replace(so_far=so_far)))
    except StopIteration as stop:
        result: Result = stop.value
        return result


def _turns(question: Question) -> Steps:
    claim, scope = question.claim, question.scope
    small = _small_part(question, LIMITS.before_a_proof)
    least = _small_part(question, LIMITS.before_proving_agreement)
    if claim.theorem() == "agrees" and least != small:
        result = yield Step(Stage.SMALL_SEARCH, Task(claim, least, question.seconds), None)
        if result.verdict == "holds":
            result = yield from _proof(question, least, result, Stage.BRIEF_PROOF)
        if result.proof:
            return result
    result = yield from _first_search(question, small)
    if result.verdict == "vacuous" and question.effort and _is_searched(claim):
        result = yield from _deeper_search(question, result, Stage.UNTIL_IT_APPLIES)
        if result.verdict != "holds":
            return result
    if (question.effort or not question.covers) and _may_be_proved(question, result):
        result = yield from _proof(question, small, result, Stage.BRIEF_PROOF)
    if not result.proof:
        result = yield from _deeper_search(question, result, Stage.DEEPER_SEARCH)
    if question.prove and not result.proof and (result or _may_be_proved(question, result)):
        result = yield from _proof(question, small, result, Stage.FULL_PROOF)
    if small != scope and result.scope == small and result.verdict == "holds" and not result.proof:
        whole = yield Step(Stage.REST_OF_THE_SCOPE, Task(claim, scope, question.seconds), result)
        result = _after(result, whole)
    _log.info("%s: stopped with the verdict %s", claim.statement, result.verdict)
    return result


def attempts(question: Question) -> Iterator[Task]:
    """The tasks for a question that covers no scope, in order, as long as none settles it.

    The caller runs each in its own way, and stops at the first witness or proof.
    """
    assert not question.covers
    plan = steps(question)
    with suppress(StopIteration):
        task = next(plan).work
        while True:
            assert isinstance(task, Task)
            yield task
            task = plan.send(task.blank).work


def settled(question: Question) -> Result:
    """The first of the `attempts` with a witness or a proof, or else the last, in this process."""
    for task in attempts(question):
        if (result := task.perform()).witness or result.proof:
            break
    return result


def _small_part(question: Question, size: tuple[int, int]) -> Scope | Given:
    """What is searched before a proof is tried."""
    scope = question.scope
    if not (question.prove and question.covers and isinstance(scope, Scope)):
        return scope
    return _part(scope, size) if question.claim.searchable(scope) or question.claim.exact else scope


def _is_searched(claim: Claim) -> bool:
    return claim.exact or claim.program() is not None


def _part(scope: Scope, size: tuple[int, int]) -> Scope:
    variables, values = size
    variables = min(scope.variables, max(variables, scope.min_variables))
    return replace(scope, variables=variables, values=min(scope.values, values))


def _first_search(question: Question, small: Scope | Given) -> Steps:
    short = None if question.covers else question.searches[0]
    task = Task(question.claim, small, question.seconds, short=short)
    result = yield Step(Stage.SMALL_SEARCH, task, None)
    if result.method == NOT_FOLLOWED:  # nor would it be in the whole scope
        return replace(result, scope=question.scope)
    # A witness from a part of the scope need not be the smallest of the whole.
    if small != question.scope and result.verdict != "holds":
        whole = yield Step(Stage.WHOLE_SEARCH, task._replace(scope=question.scope), result)
        result = _after(result, whole)
    return result


def _deeper_search(question: Question, result: Result, stage: Stage) -> Steps:
    claim, scope, effort = question.claim, result.scope, question.effort
    if result.witness or not isinstance(scope, Scope):
        return result
    if not question.covers:
        task = Task(claim, scope, question.seconds, short=question.searches[1])
    elif not effort or result.verdict == "unknown":
        return result
    else:
        until_it_applies = stage is Stage.UNTIL_IT_APPLIES
        result = yield Step(stage, Deepening(result, claim, effort, until_it_applies), result)
        if not result.frontier:  # it found what it looked for, or could only sample
            return result
        seconds = effort * LIMITS.share_for_short_searches
        task = Task(claim, scope, seconds, short=LIMITS.far_search)
    found = yield Step(stage, task, result)
    spent = result.seconds + found.seconds
    if not found.witness:
        return replace(result, seconds=spent)
    return replace(found, notes=result.notes, seconds=spent, proving_seconds=result.proving_seconds)


def _may_be_proved(question: Question, result: Result) -> bool:
    """Whether there is no counterexample so far, and the rule is known to apply."""
    unrefuted = result.verdict == ("holds" if question.covers else "unknown")
    return unrefuted and question.claim.theorem() is not None


def _proof(question: Question, small: Scope | Given, result: Result, stage: Stage) -> Steps:
    brief = stage is Stage.BRIEF_PROOF
    seconds = None if question.covers else question.seconds
    task = Task(question.claim, small, seconds, proving="briefly" if brief else "fully")
    attempt = yield Step(stage, task, result)
    found = result
    if attempt.proof and _may_be_proved(question, result):
        found = attempt if question.prove else replace(result, proof=attempt.proof)
    elif not brief:
        found = result.noted(f"not proved for all sizes: {'; '.join(attempt.notes)}")
    return replace(
        found,
        seconds=result.seconds + attempt.seconds,
        proving_seconds=result.proving_seconds + attempt.seconds,
        reused=result.reused and attempt.reused,
    )


def _after(part: Result, whole: Result) -> Result:
    """The result for a whole scope, with what was done on a part of it before."""
    if whole.verdict == "unknown" and whole.finished is None:
        cleared = part.scope if part.verdict == "holds" else part.finished
        whole = replace(whole, finished=cleared if isinstance(cleared, Scope) else None)
    return replace(
        whole,
        notes=whole.notes if whole.witness else tuple(dict.fromkeys(whole.notes + part.notes)),
        seconds=part.seconds + whole.seconds,
        proving_seconds=part.proving_seconds,
    )
