"""Which tractable classes an instance is in (`sec:tractability`), within a time limit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from varelim.engine.interpreted import unsupported
from varelim.engine.reducer import loaded_rules, reduce
from varelim.engine.reduction import Reduction
from varelim.errors import InputError, InternalError
from varelim.jobs import (
    Deadline,
    Job,
    Outcome,
    checkpoint,
    listening,
    progress,
    reached,
    run_one,
    run_together,
)
from varelim.model.instance import Assignment, Instance, Variable
from varelim.model.steps import Elimination, Removal
from varelim.rules import RuleLike, substitution
from varelim.rules.extension import extend
from varelim.rules.registry import BuiltinRule
from varelim.rules.rule import Rule
from varelim.solvers import backtracking

CLASSES = ("exists-snake", "de-snake", "triangle", "btp", "ae-btp", "bt-degree", "polyhedron-3")


@dataclass(frozen=True)
class Classification:
    variables: int
    unsupported: int | None
    """How many values arc consistency removed, or None if time ran out first."""
    emptied: Variable | None
    """A variable that arc consistency left without values. Then no class is asked about."""
    classes: dict[str, Membership]
    """By the rule's name. They speak of the instance after arc consistency."""

    @property
    def solution(self) -> Assignment | None:
        return next((m.solution for m in self.classes.values() if m.solution is not None), None)

    @property
    def status(self) -> Literal["solved", "unsatisfiable", "unsolved"]:
        if self.emptied is not None or any(m.satisfiable is False for m in self.classes.values()):
            return "unsatisfiable"
        return "unsolved" if self.solution is None else "solved"

    @property
    def complete(self) -> bool:
        return all(found.complete for found in self.classes.values())


def classify(
    instance: Instance,
    rules: Sequence[RuleLike] | RuleLike | None = None,
    timeout: float | None = None,
) -> Classification:
    """Find the :doc:`tractable classes <classes>` that the `instance` is in, within `timeout`.

    It enforces arc consistency, then decides for each of the `rules` whether some order
    eliminates every variable.

    Returns:
        A result with a `status`, a `solution` or None, and `classes`, which maps each rule to its
        `answer`, `reason` and `order`.

    >>> edge = varelim.Instance({"x": [0, 1], "y": [0, 1]}, forbidden=[("x", 0, "y", 0)])
    >>> found = varelim.classify(edge).classes["triangle"]
    >>> found.answer, found.order, found.solution
    ('yes', ('x', 'y'), {'x': 1, 'y': 0})
    """
    deadline = Deadline(timeout)
    if not isinstance(instance, Instance):
        raise InputError(f"expected an instance, as varelim.read gives, not {instance!r:.60}")
    loaded = loaded_rules(CLASSES if rules is None else rules)
    for rule in (rule for rule in loaded if rule.operation.operands):
        raise InputError(f"{rule.name} eliminates no variable, so it defines no class")
    size = len(instance.variables)
    first = reached(run_one(Job(partial(_consistent, instance)), deadline), "reducing")
    if first is None:
        late = Membership("unknown", "out of time", complete=False)
        return Classification(size, None, None, {rule.name: late for rule in loaded})
    if first.emptied is not None:
        return Classification(size, first.counts.unsupported, first.emptied, {})

    jobs = [Job(partial(_decide, first, rule)) for rule in loaded]
    outcomes = run_together(jobs, deadline)
    classes = {rule.name: _settled(instance, outcomes[i]) for i, rule in enumerate(loaded)}
    return Classification(size, first.counts.unsupported, None, classes)


def _consistent(instance: Instance) -> Reduction:
    progress("enforcing arc consistency")
    return Reduction(instance, (), tuple(unsupported(instance)), complete=True)


def _decide(consistent: Reduction, rule: Rule) -> Membership:
    progress(f"trying {rule.name}")
    return membership(consistent.instance, rule)


def _settled(original: Instance, outcome: Outcome[Membership]) -> Membership:
    found = outcome.value or Membership("unknown", outcome.status)
    if outcome.status != "done":
        reason = "its process died" if outcome.status == "lost" else outcome.status
        found = replace(found, reason=reason, complete=False)
    if found.solution is None:
        return found
    if fault := original.fault(found.solution):
        raise InternalError(f"the recovered solution does not solve the original: {fault}")
    return replace(found, solution={x: found.solution[x] for x in original.variables})


Belonging = Literal["yes", "no", "unknown"]
Order = tuple[Variable, ...]
"""The first to go comes first, which is the reverse of the paper's order."""

MOST_SEARCHED = 12
"""With more variables than this, their subsets are not searched."""


@dataclass(frozen=True)
class Membership:
    answer: Belonging
    reason: str
    order: Order | None = None
    """With `yes`, all the variables, the first to be eliminated first."""
    satisfiable: bool | None = None
    """None unless the eliminations have settled it."""
    solution: Assignment | None = None
    with_substitution: Belonging | None = None
    """For `triangle`: whether it leaves one variable when substitution may help."""
    complete: bool = True
    """False if time or memory ran out."""


def membership(instance: Instance, rule: Rule) -> Membership:
    if not isinstance(rule, BuiltinRule):
        # Not `reduce`: it takes singleton domains away, and a user's rule need not allow that.
        gone = greedily_gone(instance, rule)
        rest = instance.without(*gone).variables
        if len(rest) <= rule.exempt:
            return _along(instance, rule, (*gone, *rest), "greedy elimination")
        return _searched(instance, rule, len(rest))

    greedy = _reduced(instance, *([name] for name in (*rule.facts.cheaper, rule.name)))
    left = len(greedy.instance.variables)
    if left <= rule.exempt:
        found = _solved(greedy, "greedy elimination")
        return replace(found, with_substitution="yes") if rule.family == "triangle" else found
    if rule.facts.hereditary:
        return Membership("no", f"every order stops, at {left:,} variables")
    if rule.family == "triangle":
        return _triangle(instance, rule, greedy)
    return _searched(instance, rule, left)


def _triangle(instance: Instance, rule: Rule, greedy: Reduction) -> Membership:
    """With substitution greedy misses no member, but it accepts other instances too."""
    helped = _reduced(greedy.instance, [rule.name, substitution.NAME])
    if len(helped.instance.variables) > 1:
        reason = f"even with substitution, {len(helped.instance.variables):,} variables stay"
        return Membership("no", reason, with_substitution="no")
    solution = greedy.lift(helped.lift(backtracking.solve(helped.instance) or {}))
    solved = Membership("unknown", "out of time", None, True, solution, "yes", complete=False)
    checkpoint(solved)
    exact = _searched(instance, rule, len(greedy.instance.variables))
    return replace(exact, satisfiable=True, solution=solution, with_substitution="yes")


def _reduced(instance: Instance, *stages: list[str]) -> Reduction:
    """One reduction after another. All the work on a large instance is done here."""
    whole = Reduction(instance, (), (), complete=True)
    for names in stages:
        with listening("checkpoint", None):  # steps so far say nothing about membership
            part = reduce(whole.instance, names)
        whole = replace(whole, rules=whole.rules + part.rules, record=whole.steps + part.steps)
    return whole


def _searched(instance: Instance, rule: Rule, left: int) -> Membership:
    """For a rule with which a stuck greedy elimination may only have chosen badly."""
    if left == len(instance.variables):
        return Membership("no", "no variable satisfies the rule")
    if len(instance.variables) > MOST_SEARCHED:
        return Membership("unknown", f"one order stops at {left:,} variables; another may not")
    order = search(instance, rule)
    if order is None:
        return Membership("no", "every order was searched")
    return _along(instance, rule, order, "a search over orders")


def _along(instance: Instance, rule: Rule, order: Order, reason: str) -> Membership:
    """The answer for an order that is known to work."""
    if not isinstance(rule, BuiltinRule):
        solution = _extended(instance, order)
        return Membership("yes", reason, order, None if solution is None else True, solution)
    steps, rest = [], instance
    for x in order[: -rule.exempt]:
        steps.append(Elimination(x, rule.name, rule.justification(rest, x)))
        rest = rest.without(x)
    return _solved(Reduction(instance, (rule,), tuple(steps), complete=True), reason)


def _solved(reduction: Reduction, reason: str) -> Membership:
    gone = (step.variable for step in reduction.steps if not isinstance(step, Removal))
    order = (*gone, *reduction.instance.variables)
    # Only the exempt variables are left. Up to two, arc consistency makes this backtrack-free.
    core = backtracking.solve(reduction.instance)
    solution = None if core is None else reduction.lift(core)
    return Membership("yes", reason, order, core is not None, solution)


def _extended(instance: Instance, order: Order) -> Assignment | None:
    """A user's rule has no proof to follow, so each variable takes the first value that fits."""
    solution: Assignment | None = {}
    for i in reversed(range(len(order))):
        if solution is not None:
            solution = extend(instance.without(*order[:i]), order[i], solution)
    return solution


def greedily_gone(instance: Instance, rule: Rule) -> Order:
    """The variables that go if each goes as soon as it is seen to satisfy the rule."""
    gone: list[Variable] = []
    while True:
        before = len(gone)
        for x in instance.variables:
            if len(instance.variables) > rule.exempt and rule.holds(instance, x):
                gone.append(x)
                instance = instance.without(x)
        if len(gone) == before:
            return tuple(gone)


def search(instance: Instance, rule: Rule) -> Order | None:
    """An order, if there is one. Each subset of the variables is visited at most once."""
    seen: set[tuple[Variable, ...]] = set()

    def finish(rest: Instance) -> Order | None:
        if len(rest.variables) <= rule.exempt:
            return rest.variables
        seen.add(rest.variables)
        for x in rest.variables:
            smaller = rest.without(x)
            promising = smaller.variables not in seen and rule.holds(rest, x)
            if promising and (order := finish(smaller)):
                return (x, *order)
        return None

    return finish(instance)
