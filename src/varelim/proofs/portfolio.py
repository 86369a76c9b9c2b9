"""Puts goals to the provers in rounds of growing effort, and remembers what they said.

A goal has several forms, and each round has several ways to run a prover. The goal is closed as
soon as one run finds one form unsatisfiable. Only runs that settle nothing use up a round's
budget, which is counted in the provers' steps, so a slow machine finds the same proofs.
"""

import logging
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from varelim.errors import InternalError
from varelim.jobs import progress
from varelim.proofs.goals import Goal, Plan
from varelim.proofs.proof import Closing, Obligation
from varelim.solvers.smt import PROVERS, Attempt, Check

_log = logging.getLogger(__name__)


class Round(NamedTuple):
    attempts: tuple[Attempt, ...]
    budget: int
    """The effort that may go into attempts that settle nothing."""
    narrow: bool = False
    """Whether only the narrow forms of a goal are asked."""


def _each_way(effort: int, seed: int) -> tuple[Attempt, ...]:
    ways = (("cvc5", True), ("z3", False), ("cvc5", False), ("z3", True))
    return tuple(Attempt(prover, effort, matching, seed) for prover, matching in ways)


# The provers are erratic, so several short runs do better than one long one.
ROUNDS = (
    Round((Attempt("z3"), Attempt("cvc5", 2)), 45, narrow=True),
    Round((Attempt("cvc5", 2), Attempt("z3", 2, matching=False)), 150),
    Round(_each_way(8, seed=1), 300),
)
# The second round often closes its very first goal, which spares a long search.
BRIEF_ROUNDS = (ROUNDS[0], ROUNDS[1]._replace(budget=10))
_SECOND_OPINION = (*_each_way(4, 0), *_each_way(8, 1), *_each_way(30, 2))
_BUDGET_FOR_A_SECOND_OPINION = 150


class Portfolio:
    def __init__(self, check: Check, statement: str) -> None:
        self._check, self._statement = check, statement
        self._closings: dict[str, Closing] = {}
        self._satisfiable: set[str] = set()
        self._tried: set[tuple[str, Attempt]] = set()

    def start_round(self, number: int, brief: bool = False) -> None:
        self._number, self._round = number, (BRIEF_ROUNDS if brief else ROUNDS)[number]
        self._left = self._round.budget

    def first_closed(self, plans: Sequence[Plan]) -> Plan | None:
        return next((plan for plan in plans if all(map(self._close, plan.goals))), None)

    def open_goal(self, plan: Plan) -> Goal:
        return next(goal for goal in plan.goals if not self._closing(goal))

    def share_closed(self, plan: Plan) -> float:
        return plan.goals.index(self.open_goal(plan)) / len(plan.goals)

    def with_second_opinion(self, goal: Goal) -> Obligation:
        """A closed goal, once the prover that did not close it has had its turn."""
        first = self._closing(goal)
        assert first is not None
        [other] = PROVERS.keys() - {first.prover}
        progress(f"{self._statement}: proved; {PROVERS[other]} checks {goal.name}")
        scripts = dict.fromkeys([first.script, *(form.script for form in goal.forms)])
        attempts = [attempt for attempt in _SECOND_OPINION if attempt.prover == other]
        self._left = _BUDGET_FOR_A_SECOND_OPINION
        # Short runs on every form, then longer ones.
        pairs = (
            (s, a) for i in range(0, len(attempts), 2) for s in scripts for a in attempts[i : i + 2]
        )
        second = self._attempted(pairs)
        return Obligation(goal.name, goal.statement, (first, second) if second else (first,))

    def _closing(self, goal: Goal) -> Closing | None:
        return next(filter(None, (self._closings.get(form.script) for form in goal.forms)), None)

    def _close(self, goal: Goal) -> bool:
        if self._left <= 0 and "forms" not in vars(goal):
            return False  # with no budget left, it is not worth building its forms
        if self._closing(goal):
            return True
        spent = 100 - 100 * max(self._left, 0) // self._round.budget
        where = f"round {self._number + 1} of {len(ROUNDS)}, {spent}% spent"
        progress(f"{self._statement}: proving {goal.name} ({where})")
        forms = [form for form in goal.forms if form.narrow or not self._round.narrow]
        closing = self._attempted((f.script, a) for f in forms for a in self._round.attempts)
        _log.debug(
            "%s: %s", goal.name, f"closed by {closing.prover}" if closing else f"open ({where})"
        )
        if closing:
            self._closings[closing.script] = closing
        return closing is not None

    def _attempted(self, pairs: Iterable[tuple[str, Attempt]]) -> Closing | None:
        for script, attempt in pairs:
            if script in self._satisfiable or (script, attempt) in self._tried or self._left <= 0:
                continue
            self._tried.add((script, attempt))
            answer = self._check(script, attempt)
            if answer == "unsat":
                return Closing(attempt.prover, attempt.options(), script)
            if answer == "unknown":
                self._left -= attempt.effort
            elif script in self._closings:
                raise InternalError(f"Z3 and cvc5 contradict each other on this:\n{script}")
            else:
                self._satisfiable.add(script)
        return None
