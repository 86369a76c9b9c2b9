"""Looks for a proof of a claim at every size. Nothing here relies on the bounded search.

A *goal* is a first-order statement for the provers. A *plan* is a strategy with the goals that
make it work. A *route* leads to the claim through one or more statements, each of which needs one
of its plans to close. For example, a rule that is a disjunction has the route "cases", whose
first case may close by a conflict and whose second by a repair.

Every route is valid whatever was guessed to build it, so a bad guess can only leave a goal open.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from varelim import rules
from varelim.asp.syntax import REPAIR_VALUE
from varelim.errors import InternalError
from varelim.logic.formula import Call, Formula, disjuncts
from varelim.logic.terms import UntranslatableError
from varelim.logic.translation import Translation
from varelim.proofs import repairs, strategies
from varelim.proofs.goals import Goal, Plan
from varelim.proofs.portfolio import BRIEF_ROUNDS, ROUNDS, Portfolio
from varelim.proofs.proof import HINTS, Proof, Unbounded
from varelim.proofs.theory import Setting
from varelim.rules.registry import shipped_rules
from varelim.rules.rule import Rule
from varelim.rules.validation import validated
from varelim.solvers import smt

_log = logging.getLogger(__name__)


class Theorem(NamedTuple):
    kind: str
    rules: tuple[Rule, ...]

    @property
    def statement(self) -> str:
        first, last = self.rules[0].name, self.rules[-1].name
        if self.kind == "sound":
            return f"{self.rules[0].operation.doing} by {last} never changes satisfiability"
        if self.kind == "agrees":
            return f"{first} and {last} give the same answer"
        return f"wherever {last} applies, {first} does"

    def within(self, scope: Unbounded) -> Setting:
        return Setting(self.rules[0].operation, scope)


class NotProvedError(Exception):
    """Says why, and what to try next. It is no evidence against the claim."""


class _Route(NamedTuple):
    strategy: str | None
    """None if it has one step, whose plan then names the strategy."""
    steps: dict[str, list[Plan]]
    """Each statement on the way, with the plans of which one must close."""
    via: str = ""


def prove(
    claim: Theorem,
    scope: Unbounded,
    plausible: Callable[[Theorem], bool] = lambda _: True,
    rounds: int = len(ROUNDS),
    brief: bool = False,
) -> Proof:
    """`plausible` only saves work: it keeps a chain from trying a link that is false."""
    if claim.kind == "agrees":
        return _both_ways(claim, scope, rounds, brief)
    own = _plans(claim, scope)
    routes = [_Route(None, {claim.statement: own}), *_cases(claim, scope)]
    hints, complaint = _hinted(claim, scope)
    with smt.provers() as check:
        portfolio = Portfolio(check, claim.statement)
        for number in range(min(rounds, len(BRIEF_ROUNDS)) if brief else rounds):
            if number == 1 and not brief:
                routes += _chains(claim, scope, plausible)
            if proof := _first_closed(portfolio, number, [*routes, *hints], brief):
                _log.info(
                    "%s: proved in round %d (%s)", claim.statement, number + 1, proof.strategy
                )
                return proof
            _log.info("%s: round %d used up its budget or its plans", claim.statement, number + 1)
    raise NotProvedError(_advice(claim, portfolio, own) + complaint)


def _ways(claim: Theorem) -> list[Theorem]:
    """Two rules agree if each subsumes the other."""
    return [Theorem("subsumes", pair) for pair in (claim.rules, claim.rules[::-1])]


def _both_ways(claim: Theorem, scope: Unbounded, rounds: int, brief: bool) -> Proof:
    ways = _ways(claim)
    # A chain through a shipped rule is no shorter where the two forms are of one rule.
    proofs = [prove(way, scope, lambda _: False, rounds, brief) for way in ways]
    return Proof(
        "both ways",
        tuple(obligation for proof in proofs for obligation in proof.obligations),
        tuple(f"{w.statement} ({p.strategy})" for w, p in zip(ways, proofs, strict=True)),
        ways=tuple(proofs),
    )


def closed_plans(claim: Theorem, scope: Unbounded) -> list[str]:
    """The strategies that succeed if each plan has a first round to itself: a guard on them."""
    if claim.kind == "agrees":
        return ["both ways"] * all(closed_plans(way, scope) for way in _ways(claim))
    steps = [_Route(None, {"": [plan]}) for plan in _plans(claim, scope)]
    with smt.provers() as check:
        portfolio = Portfolio(check, claim.statement)
        routes = [*steps, *_cases(claim, scope), *_hinted(claim, scope)[0]]
        proofs = [_first_closed(portfolio, 0, [route]) for route in routes]
    return [proof.strategy for proof in proofs if proof]


def plan_of(
    claim: Theorem, scope: Unbounded, proof: Proof, step: int = 0, case: Formula | None = None
) -> Plan:
    """The plan that closed one step of a proof. `claim` and `case` are what that step is about."""
    if proof.via == HINTS:
        return _hinted(claim, scope)[0][0].steps[claim.statement][0]
    return _plans(claim, scope, case)[proof.positions[step]]


def check_premise(claim: Theorem, scope: Unbounded) -> None:
    """Contradictory hypotheses would prove anything. For use once an instance has met them."""
    script = strategies.impossibility(formula_of(claim.rules[-1]), claim.within(scope))
    with smt.provers() as check:
        if check(script, smt.Attempt("z3")) == "unsat":
            raise InternalError(f"Z3 says that {claim.rules[-1].name} never applies, but it does")


def formula_of(rule: Rule) -> Formula:
    try:
        return validated(rule)
    except UntranslatableError as error:
        placed = str(error).startswith(f"{rule.name}, ")  # Python's refusals name their file
        raise NotProvedError(str(error) if placed else f"{rule.name}, {error}") from None


def _first_closed(
    portfolio: Portfolio, number: int, routes: Sequence[_Route], brief: bool = False
) -> Proof | None:
    portfolio.start_round(number, brief)
    for route in routes:
        closed: dict[str, Plan] = {}
        for statement, plans in route.steps.items():
            if (plan := portfolio.first_closed(plans)) is None:
                break
            closed[statement] = plan
        else:
            goals = [goal for plan in closed.values() for goal in reversed(plan.goals)]
            obligations = tuple(map(portfolio.with_second_opinion, goals))
            positions = tuple(route.steps[text].index(plan) for text, plan in closed.items())
            if route.strategy is None:
                return Proof(closed[statement].strategy, obligations, (), positions, route.via)
            lemmas = tuple(f"{text} ({plan.strategy})" for text, plan in closed.items())
            return Proof(route.strategy, obligations, lemmas, positions, route.via)
    return None


def _plans(claim: Theorem, scope: Unbounded, last: Formula | None = None) -> list[Plan]:
    """Those that mention no other rule. `last` stands in for the formula of the last rule."""
    last = formula_of(claim.rules[-1]) if last is None else last
    if claim.kind == "subsumes":
        return [
            strategies.subsumption(
                formula_of(claim.rules[0]), last, claim.within(scope), claim.statement
            )
        ]
    extending = list(strategies.extensions(last, claim.within(scope)))
    # Large conflicts are rare, and slow to rule out.
    return [*extending[:3], *repairs.guessed(last, claim.within(scope)), *extending[3:]]


def _cases(claim: Theorem, scope: Unbounded) -> Iterator[_Route]:
    """A rule that applies for any of several reasons may need another argument for each."""
    cases = alternatives(formula_of(claim.rules[-1]))
    if len(cases) > 1:
        steps = {
            f"case {i} of {len(cases)}": _plans(claim, scope, case)
            for i, case in enumerate(cases, 1)
        }
        yield _Route("cases", steps)


def alternatives(formula: Formula) -> list[Formula]:
    parts = disjuncts(formula.unfolded() if isinstance(formula, Call) else formula)
    if len(parts) == 1 and not isinstance(parts[0], Call):
        return [formula]
    return [case for part in parts for case in alternatives(part)]


def _hinted(claim: Theorem, scope: Unbounded) -> tuple[list[_Route], str]:
    """The route that the rule's hints give, or what is wrong with them."""
    encoding = claim.rules[-1].encoding
    if encoding is None:
        return [], ""
    clauses = (*encoding.clauses, *encoding.repair)
    if claim.kind != "sound" or all(c.head.signature != REPAIR_VALUE for c in clauses):
        return [], ""
    try:
        plan = repairs.hinted(
            formula_of(claim.rules[-1]), Translation(clauses, hints=True), claim.within(scope)
        )
    except UntranslatableError as error:
        return [], f" Its hints were not used: {error}."
    return [_Route(None, {claim.statement: [plan]}, HINTS)], ""


def _chains(
    claim: Theorem, scope: Unbounded, plausible: Callable[[Theorem], bool]
) -> Iterator[_Route]:
    """A shipped rule covers the claim's last rule, and the claim is true of it in that place."""
    *others, last = claim.rules
    for middle in map(rules.load, shipped_rules(last.operation)):
        links = Theorem("subsumes", (middle, last)), Theorem(claim.kind, (*others, middle))
        if middle not in claim.rules and all(map(plausible, links)):
            steps = {link.statement: _plans(link, scope) for link in links}
            yield _Route("chaining", steps, middle.name)


def _advice(claim: Theorem, portfolio: Portfolio, plans: Sequence[Plan]) -> str:
    nearest: dict[str, Goal] = {}
    for plan in sorted(plans, key=portfolio.share_closed, reverse=True):
        nearest.setdefault(plan.strategy, portfolio.open_goal(plan))
    left = "; ".join(f"{goal.name} ({goal.statement})" for goal in nearest.values())
    hints = ", or give hints as docs/proofs.md shows if its solutions must be repaired"
    return (
        f"neither prover closed {left}. The claim may fail in a larger scope: search with "
        f"--variables and --values, try a stronger --assume{hints * (claim.kind == 'sound')}."
    )
