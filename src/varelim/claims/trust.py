"""The short attempt to prove a user's rule sound, once a reduction has used it.

The question is that of `varelim sound RULE --prove --min-variables 1`. The engine takes each step
from an arc-consistent instance and may go on to the last variable, so that scope covers every step.
Each step keeps satisfiability by itself, so rules that are proved one by one may be mixed.

As it is the same question, the two share the store. A proof that takes too long here is found there
once, and reused here from then on.

An attempt that settles nothing is no verdict, as the machine may only have been busy. It is
remembered for a while, during which later runs look in the store but start no search or proof.
"""

import logging
import math

from varelim.claims import cache
from varelim.claims.decide import decide_all
from varelim.claims.dispatch import Task
from varelim.claims.kinds.soundness import Sound
from varelim.claims.limits import LIMITS
from varelim.claims.policy import Question
from varelim.claims.result import Result
from varelim.claims.scope import Scope
from varelim.errors import VarelimError
from varelim.jobs import Deadline, current, progress
from varelim.rules.rule import Rule
from varelim.rules.user.fingerprint import Inputs

_log = logging.getLogger(__name__)

_SCOPE = Scope(min_variables=1, assume="arc-consistent")
# Python has no store unless it asks for one, and may reduce many instances by one rule.
_without_a_store: dict[str, Result] = {}


def soundness(rule: Rule, as_applied: str | None, deadline: Deadline) -> Result:
    """`as_applied` is the key of the rule's `Inputs` from before the reduction.

    The proof is made in another process, which reads the rule's helper modules again. It counts
    only if that must have been the rule that took the steps.
    """
    claim = Sound(rule)
    claim.plain = claim.exact = False  # as `sound` sets them, for they are part of the key
    question = Question(rule.name, claim, _SCOPE, prove=True)
    blank = Task(claim, _SCOPE).blank
    if as_applied is None:
        return blank.noted("not tried, as the rule may depend on more than the text of its files")
    result = _attempt(question, deadline) if Inputs(rule).key == as_applied else None
    if result is None or Inputs(rule).key != as_applied:
        return blank.noted("a module that the rule imports was edited meanwhile")
    return result


def _attempt(question: Question, deadline: Deadline) -> Result:
    executor = current()
    store = executor.store if executor else None
    key = _key(question)
    if key is not None and store is None and key in _without_a_store:
        return _without_a_store[key]
    earlier = cache.recalled(store, key, LIMITS.seconds_between_attempts) if key and store else None
    if earlier is not None:
        _log.info("%s: a recent attempt stopped short, so only the store is asked", question.name)
        stored = _decided(question, deadline.within(math.ulp(0)))
        return stored if stored.proof or stored.witness else earlier
    progress(f"trying to prove {question.name} sound")
    had_its_time = deadline.left() >= LIMITS.seconds_at_use
    result = _decided(question, deadline.within(LIMITS.seconds_at_use))
    if key is None or key != _key(question):
        return result
    if store is None and (had_its_time or result.proof or result.witness):
        _without_a_store[key] = result
    elif store and had_its_time and not result.proof:
        cache.note(store, key, result)
    return result


def _key(question: Question) -> str | None:
    return cache.inputs(question.claim, _SCOPE, "at the point of use").key


def _decided(question: Question, deadline: Deadline) -> Result:
    try:
        return decide_all([question], deadline, alone=True)[0]
    except VarelimError as error:  # such as code that raises on a tiny instance
        # The reduction has succeeded, and must not be lost to a check that nobody asked for.
        return Task(question.claim, _SCOPE).blank.noted(str(error))
