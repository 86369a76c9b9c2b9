"""Why a rule's formula is true or false: the choices that satisfy it, or what breaks it.

What exists is shown by one example. What holds of all is shown case by case, down to a depth, and
below that it is only stated.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeVar, cast

from varelim.logic import wording
from varelim.logic.evaluation import MOST_STEPS, Binding, Evaluator, Search, UndecidedError
from varelim.logic.formula import (
    TARGET,
    And,
    Atom,
    Call,
    Exists,
    Formula,
    Not,
    Or,
    Sort,
    children,
    operands_of,
)
from varelim.model.instance import Instance, Pair, Point, Value, Variable
from varelim.model.reason import Reason
from varelim.operations import Operation, Values

MOST_CASES = 4
_LONGEST_GLOSS = 90

_T = TypeVar("_T")


def explained(
    formula: Formula,
    operation: Operation,
    instance: Instance,
    target: Variable,
    values: Values = (),
    steps: int = MOST_STEPS,
) -> list[Reason]:
    """A few reasons for the answer, or none if it cannot be found here."""
    operands = operands_of(operation)
    if not len(operands) == len(values) == len(set(values) & set(instance.domain(target))):
        return []  # no rule applies to those, whatever its formula says
    binding: Binding = {TARGET: target, **dict(zip(operands, values, strict=True))}
    try:
        evaluator = Evaluator(instance, target, steps)
        # A failure is shown a level deeper: each choice that was open, and each reply to it.
        depth = 1 if evaluator.true(formula, binding) else 2
        if isinstance(formula, Call):  # the heading says as much as `eliminable` would
            binding, formula = evaluator.inside(formula, binding), formula.definition.body
        cases = _Account(evaluator).of(formula, binding, depth, apart=True)
    except UndecidedError:
        return []
    shown = [case for case in cases if case.text][:MOST_CASES]
    more = sum(case.unshown + bool(case.text) for case in cases) - len(shown)
    own = tuple((target, a) for a in values)
    reasons = [case.reason(own) for case in shown]
    return reasons + [Reason(f"and {more} more {'case' if more == 1 else 'cases'}")] * (more > 0)


@dataclass(frozen=True)
class _Case:
    """One line: for these `choices`, the user's `predicate` is so because of these `facts`."""

    choices: tuple[str, ...] = ()
    predicate: str = ""
    facts: tuple[str, ...] = ()
    pairs: tuple[Pair, ...] = ()
    points: tuple[Point, ...] = ()
    variables: tuple[Variable, ...] = ()
    subjects: tuple[str, ...] = ()
    """What the predicate and the facts name, which the choices need not repeat."""
    unshown: int = 0
    """How many cases after this one were not looked into."""

    def __add__(self, other: _Case) -> _Case:
        return _Case(
            _union(self.choices, other.choices),
            self.predicate or other.predicate,
            _union(self.facts, other.facts),
            _union(self.pairs, other.pairs),
            _union(self.points, other.points),
            _union(self.variables, other.variables),
            _union(self.subjects, other.subjects),
            self.unshown + other.unshown,
        )

    @property
    def text(self) -> str:
        choices = [choice for choice in self.choices if choice not in self.subjects]
        given = f"for {wording.listed(choices)}" if choices else ""
        said = ": ".join(filter(None, [self.predicate, wording.listed(self.facts)]))
        if given and not said:
            return f"this is decided by {wording.listed(choices)}"
        return ", ".join([given, said]) if given else said

    def reason(self, operands: tuple[Point, ...]) -> Reason:
        # Points that come without pairs are drawn as a clique, so the operands only fill a gap.
        points = () if self.pairs else self.points or operands
        return Reason(self.text, self.pairs, points, self.variables)


class _Account:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._plain: dict[object, bool] = {}

    def of(
        self, formula: Formula, binding: Binding, depth: int, apart: bool = False
    ) -> list[_Case]:
        """Why it is true, or else why it is false. With `apart`, each condition gets a line."""
        true = self._evaluator.true(formula, binding)
        match formula:
            case Atom():
                return [self._atom(formula, binding, true)]
            case Call():
                return self._call(formula, binding, depth, true)
            case Not(part):
                return self.of(part, binding, depth, apart)
            case And(parts) | Or(parts):
                if true == isinstance(formula, And):
                    return self._all(parts, binding, depth, apart)
                decisive = next(p for p in parts if self._evaluator.true(p, binding) == true)
                return self._decisive(decisive, binding, depth)
        search = self._evaluator.search_of(formula)
        needed = formula.count if isinstance(formula, Exists) else 1
        rows = list(islice(self._evaluator.rows(search, binding), needed))
        if needed > 1 and rows:
            return [self._counted(search, binding, rows, len(rows) == needed)]
        if rows:
            chosen = self._chosen(search, rows[0])
            return [chosen + case for case in self._all(search.parts, rows[0], depth)]
        return self._none(search, binding, depth)

    def _all(
        self, parts: Sequence[Formula], binding: Binding, depth: int, apart: bool = False
    ) -> list[_Case]:
        accounts = [self.of(part, binding, depth) for part in parts]
        if apart:
            return [case for cases in accounts for case in cases]
        singles = [cases[0] for cases in accounts if len(cases) == 1]
        several = [case for cases in accounts if len(cases) > 1 for case in cases]
        if several or sum(bool(case.predicate) for case in singles) > 1:
            singles = list(map(_unheaded, singles))
        common = sum(singles, _Case())
        return [common + case for case in several] or [common]

    def _decisive(self, part: Formula, binding: Binding, depth: int) -> list[_Case]:
        """Of a part that settles the matter alone, so that even a comparison is worth saying."""
        match part.part if isinstance(part, Not) else part:
            case Atom("=", (left, right)):
                verb = "is" if binding[left] == binding[right] else "is not"
                return [_Case(facts=(f"{binding[left]} {verb} {binding[right]}",))]
        return self.of(part, binding, depth)

    def _atom(self, atom: Atom, binding: Binding, true: bool) -> _Case:
        names = [binding[t] for t in atom.arguments]
        if atom.predicate == "=":
            return _Case()
        if atom.predicate == "<":
            return _Case(facts=(f"{names[0]} {'<' if true else '>='} {names[1]}",))
        points = cast(list[Point], list(zip(names[::2], names[1::2], strict=True)))
        for y, a in points:
            if not self._evaluator.has(y, a):
                return _Case(facts=(f"{a} is not a value of {y}",))
        if atom.predicate == "value":
            return _Case(points=tuple(points))
        first, second = (f"{y}={a}" for y, a in points)
        if points[0][0] == points[1][0]:
            return _Case(facts=(f"{first} and {second} are of one variable",))
        verb = "suits" if true == (atom.predicate == "compatible") else "clashes with"
        fact, pair = f"{first} {verb} {second}", (*points[0], *points[1])
        subjects = first, second, points[0][0], points[1][0]
        return _Case(facts=(fact,), pairs=(pair,), subjects=subjects)

    def _call(self, call: Call, binding: Binding, depth: int, true: bool) -> list[_Case]:
        names = wording.named(call.arguments, self._evaluator.ties(call), binding)
        predicate = "not " * (not true) + wording.applied(call.definition.name, names)
        body, inside = call.definition.body, self._evaluator.inside(call, binding)
        if not true and (depth == 0 or self._is_pattern(call)):
            # The name says what is missing, and the definition too if that is short.
            if self._is_pattern(call):
                why = " and ".join(f for case in self.of(body, inside, 0) for f in case.facts)
                if why.startswith("there is no") and len(why) <= _LONGEST_GLOSS:
                    predicate += f" ({why})"
            return [_Case(facts=(predicate,), subjects=tuple(names))]
        cases = self.of(body, inside, depth)
        heading = _Case(predicate=predicate, subjects=tuple(names))
        return [heading + _unheaded(case) for case in cases]

    def _none(self, search: Search, binding: Binding, depth: int) -> list[_Case]:
        """Why each row that has the pattern fails on the rest, or that none has it."""
        ranges = [part for part in search.parts if self._is_pattern(part)]
        rest = [part for part in search.parts if not self._is_pattern(part)]
        candidates = self._evaluator.search(search.symbols, ranges)
        missing = search.parts
        ranged = wording.owners(search.symbols, candidates.ties)
        if depth and rest and all(s in ranged for s in search.symbols if s.sort is Sort.VALUE):
            rows = self._evaluator.rows(candidates, binding)
            cases = []
            for row in islice(rows, MOST_CASES):
                failed = next(part for part in rest if not self._evaluator.true(part, row))
                met = [part for part in ranges if isinstance(part, Atom)]
                [given] = self._all(met, row, 0)
                chosen = self._chosen(candidates, row) + given
                cases += [chosen + case for case in self._decisive(failed, row, depth - 1)]
            if cases:
                return [*cases[:-1], cases[-1] + _Case(unshown=sum(1 for _ in rows))]
            missing = candidates.parts
        return [_Case(facts=(f"there is no {wording.pattern(search.symbols, missing, binding)}",))]

    def _counted(
        self, search: Search, binding: Binding, rows: Sequence[Binding], enough: bool
    ) -> _Case:
        members = [self._chosen(search, row) for row in rows]
        found = wording.listed([" with ".join(member.choices) for member in members])
        what = wording.pattern(search.symbols, search.parts, binding)
        amount = f"{'at least' if enough else 'only'} {len(rows)}"
        verb, noun = ("is", "choice") if len(rows) == 1 else ("are", "choices")
        fact = f"there {verb} {amount} {noun} of {what}, namely {found}"
        evidence = [case for row in rows for case in self._all(search.parts, row, 0)]
        shown = sum([*members, *evidence], _Case())
        variables = _union(*(member.variables for member in members))
        return _Case(facts=(fact,), pairs=shown.pairs, points=shown.points, variables=variables)

    def _chosen(self, search: Search, row: Binding) -> _Case:
        owner = wording.owners(search.symbols, search.ties)
        alone = [s for s in search.symbols if s.sort is Sort.VARIABLE and s not in owner.values()]
        return _Case(
            choices=tuple(wording.named(search.symbols, search.ties, row)),
            points=tuple((_variable(row[owner[s]]), row[s]) for s in search.symbols if s in owner),
            variables=tuple(_variable(row[s]) for s in alone),
        )

    def _is_pattern(self, formula: Formula) -> bool:
        """Whether it only asks that something exist, so that its failure has nothing to show."""
        match formula:
            case Call(definition):
                if definition not in self._plain:
                    self._plain[definition] = self._is_pattern(definition.body)
                return self._plain[definition]
            case Not(part):
                return isinstance(part, Atom)
            case Atom() | And() | Or() | Exists():
                return all(map(self._is_pattern, children(formula)))
        return False


def _unheaded(case: _Case) -> _Case:
    """A line has one heading. A predicate further in gives way to its facts, if it has any."""
    if not case.predicate:
        return case
    if not case.facts:
        return replace(case, predicate="", facts=(case.predicate,))
    named = (name for y, a, z, b in case.pairs for name in (f"{y}={a}", f"{z}={b}", y, z))
    return replace(case, predicate="", subjects=tuple(named))


def _union(*groups: tuple[_T, ...]) -> tuple[_T, ...]:
    return tuple(dict.fromkeys(item for group in groups for item in group))


def _variable(name: Value) -> Variable:
    return cast(Variable, name)
