"""Runs statements. Both sides of a branch are run, and their variables are merged afterwards.

A loop over a sequence of fixed length is unrolled. Any other is run once for each family, and
must then have the same effect in whichever order the elements come:

    for b in instance.domain(y):          there is no b with clashes(b): the loop ends
        if clashes(b):                    there is one: the function returns False
            return False

So all its early exits must be alike, unless they exclude each other, and a variable that it
changes is known afterwards only if it is a flag, a count or a collection.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import Literal

from varelim.logic.formula import FALSE, TRUE, Formula, all_of, any_of, substituted
from varelim.logic.python import operators, scopes
from varelim.logic.python.expressions import Expressions, untranslated
from varelim.logic.python.scopes import YIELDED, Carried, Growing, Origin, Variables
from varelim.logic.python.values import (
    NO,
    NONE,
    YES,
    Collection,
    Constant,
    Families,
    Family,
    Level,
    RefusedError,
    Truth,
    Unusable,
    Value,
    fixed,
    listed,
    merged,
)
from varelim.logic.simplification import opposite, simplified

Kind = Literal["next", "continue", "break", "return"]
_ORDERED = Unusable("depends on the order in which a loop meets its elements")
_ADDING = {"append": list, "extend": list, "add": set, "update": set}


@dataclass(frozen=True)
class Outcome:
    """One way in which statements can end. Exactly one of their outcomes' guards holds."""

    kind: Kind
    guard: Formula
    variables: Variables
    result: Value = NONE

    def given(self, condition: Formula) -> Outcome:
        return replace(self, guard=all_of([condition, self.guard]))


Round = tuple[Family, Outcome]
"""How a loop's body can end, for an element of the family."""


class Statements(Expressions):
    def block(self, statements: Sequence[ast.stmt]) -> list[Outcome]:
        return self._in_turn([partial(self._statement, node) for node in statements])

    def _in_turn(self, steps: Sequence[Callable[[], list[Outcome]]]) -> list[Outcome]:
        ended: list[Outcome] = []
        reached: Formula = TRUE
        for step in steps:
            with self.assuming(reached):
                outcomes = [outcome for outcome in step() if outcome.guard != FALSE]
            ended += [o.given(reached) for o in outcomes if o.kind != "next"]
            if not (going := [o for o in outcomes if o.kind == "next"]):
                return ended
            if len(going) < len(outcomes):
                reached = all_of([reached, simplified(any_of(o.guard for o in going))])
            self.scope.values = scopes.joined([(o.guard, o.variables) for o in going])
        return [*ended, Outcome("next", reached, self.scope.values)]

    def _statement(self, node: ast.stmt) -> list[Outcome]:
        self.unconditional = self.scope, self.conditions
        kind: Kind = "next"
        result: Value = NONE
        with self.at(node):
            match node:
                case ast.If(test, body, otherwise):
                    holds = self.test(test)
                    before = self.scope.values
                    first = self._branch(holds, before, body)
                    return first + self._branch(opposite(holds), before, otherwise)
                case ast.For():
                    return self._loop(node)
                case ast.Return(source):
                    kind, result = "return", self.value(source) if source else NONE
                case ast.Break() | ast.Continue():
                    kind = "break" if isinstance(node, ast.Break) else "continue"
                case _:
                    self._simple(node)
        return [Outcome(kind, TRUE, self.scope.values, result)]

    def _branch(self, guard: Formula, before: Variables, body: list[ast.stmt]) -> list[Outcome]:
        if guard == FALSE:
            return []
        self.scope.values = before
        with self.assuming(guard):
            return [outcome.given(guard) for outcome in self.block(body)]

    def _simple(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()) | ast.AnnAssign(ast.Name(), _, None):
                pass
            case ast.Assign(
                [ast.Name(name)],
                ast.BinOp(ast.Name(old), operator, source),
            ) if old == name and self._carried(name) in (int, bool):
                self._augmented(name, operator, source)
            case ast.Assign([ast.Name(name)], ast.BoolOp(word, [ast.Name(old), source])) if (
                old == name and self._carried(name) is bool
            ):
                if any(isinstance(part, ast.NamedExpr) for part in ast.walk(source)):
                    raise RefusedError("`:=` binds a name only on some condition")
                self._flag(name, isinstance(word, ast.Or), self.value(source))
            case ast.Assign([target], source) | ast.AnnAssign(target, _, ast.expr() as source):
                for one, value in list(self._paired(target, source)):
                    self.assign(one, value)
            case ast.Assign(targets, source):
                value = self.value(source)
                for each in targets:
                    self.assign(each, value)
            case ast.AugAssign(ast.Name(name), operator, source):
                self._augmented(name, operator, source)
            case ast.Expr(ast.Yield(source)):
                self._add(YIELDED, list, listed([self.value(source) if source else NONE]))
            case ast.Expr(ast.YieldFrom(source)):
                self._add(YIELDED, list, self.families(self.value(source)))
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), how), [source], [])) if (
                how in _ADDING
            ):
                before, value = self.scope.values, self.value(source)
                added = listed([value]) if how in ("append", "add") else self._drawn(value, [name])
                self._add(name, _ADDING[how] if self.scope.values is before else None, added)
            case ast.FunctionDef(name):
                self.assign(ast.Name(name), self.closure(node))
            case ast.Assert(test):
                self.require(self.test(test), "the assertion may fail")
            case ast.Raise():
                self.require(FALSE, "it may raise an exception")
            case _:
                raise untranslated(node)

    def _paired(self, target: ast.expr, source: ast.expr) -> Iterator[tuple[ast.expr, Value]]:
        """`ok, found = instance.compatible, []` is taken apart, as no tuple may hold those."""
        match target, source:
            case ast.Tuple(targets), ast.Tuple(sources) if len(targets) == len(sources) and not any(
                isinstance(part, ast.Starred) for part in sources
            ):
                for pair in zip(targets, sources, strict=True):
                    yield from self._paired(*pair)
            case _:
                is_new = isinstance(target, ast.Name) and self._is_new(source)
                value = self.value(source)
                yield target, Growing(Origin(value)) if is_new else value

    def _is_new(self, source: ast.expr) -> bool:
        """Whether it makes a list or set to which nothing else refers."""
        if isinstance(source, ast.Call) and isinstance(source.func, ast.Name):
            return self.value(source.func) in (Constant(list), Constant(set))
        return isinstance(source, ast.List | ast.ListComp | ast.Set | ast.SetComp)

    def _add(self, name: str, kind: type | None, added: Families) -> None:
        stored = self.scope.values.get(name, NONE)
        if kind is None or scopes.growth(self, stored) is not kind:
            raise RefusedError(f"it changes `{name}`, which something else may refer to")
        if kind is set:
            operators.distinct(self, added)  # refuses what cannot be hashed
        self.assign(ast.Name(name), scopes.grown(self, stored, added))

    def _augmented(self, name: str, operator: ast.operator, source: ast.expr) -> None:
        before, value = self.scope.values, self.value(source)
        if self.scope.values is not before:
            raise RefusedError("`:=` binds a name in the middle of an update")
        kind = scopes.growth(self, before[name])
        if kind is int and isinstance(operator, ast.Add):
            self._add(name, int, operators.units(operators.number(self, value)))
        elif kind is list and isinstance(operator, ast.Add):
            self._add(name, list, self._drawn(value, [name]))
        elif kind is bool and isinstance(operator, ast.BitOr | ast.BitAnd):
            self._flag(name, isinstance(operator, ast.BitOr), value)
        else:
            old = scopes.read(self, f"`{name}`", before[name])
            for _, option in self.possible(old):
                if isinstance(option, Collection) and option.kind in (list, set):
                    raise RefusedError(f"it changes `{name}`, which something else may refer to")
            self.assign(ast.Name(name), self.operated(operator, old, value))

    def _carried(self, name: str) -> type | None:
        stored = self.scope.values[name]
        in_a_loop = any(isinstance(option, Carried) for _, option in self.possible(stored))
        return scopes.growth(self, stored) if in_a_loop else None

    def _flag(self, name: str, raised: bool, value: Value) -> None:
        """`found = found or test` is `if test: found = True`, which does not read it."""
        if not isinstance(value, Truth):
            raise RefusedError(f"the flag `{name}` is joined with something other than a bool")
        sets = self.here(value.formula if raised else opposite(value.formula))
        cases = (sets, YES if raised else NO), (opposite(sets), self.scope.values[name])
        self.assign(ast.Name(name), merged(cases))

    def _drawn(self, source: Value, changing: Iterable[str]) -> Families:
        """A generator runs between the changes, so it must not read what they change."""
        before = self.scope.values
        origins = {name: Origin(before[name]) for name in changing if name in before}
        self.scope.values = {**before, **{name: Carried(o) for name, o in origins.items()}}
        families = self.families(source)
        self.scope.values = before
        for name in (name for name, origin in origins.items() if origin.read):
            raise RefusedError(f"`{name}` changes while an iterator reads it")
        return families

    def _loop(self, node: ast.For) -> list[Outcome]:
        source = self.value(node.iter)
        before = self.scope.values
        names = [name for name in scopes.changed([node.target, *node.body]) if name in before]
        origins = {name: Origin(before[name]) for name in names}
        start = {**before, **{name: Carried(origin) for name, origin in origins.items()}}
        families = self._drawn(source, names)
        if (elements := fixed(families)) is not None:
            outcomes = self._in_turn([partial(self._round, node, one) for one in elements])
        else:
            rounds: list[Round] = []
            for family in (self.opened(family, node.target) for family in families):
                self.scope.values = start
                with self.assuming(family.condition, repeatedly=True):
                    rounds += [(family, o) for o in self._round(node, family.element)]
            outcomes = self._summed_up(rounds, before, origins)
        found = []
        for outcome in outcomes:
            if outcome.kind == "next":
                found += self._branch(outcome.guard, outcome.variables, node.orelse)
            else:
                found.append(replace(outcome, kind="next") if outcome.kind == "break" else outcome)
        return found

    def _round(self, node: ast.For, element: Value) -> list[Outcome]:
        self.assign(node.target, element)
        outcomes = self.block(node.body)
        return [replace(o, kind="next") if o.kind == "continue" else o for o in outcomes]

    def _summed_up(
        self, rounds: list[Round], before: Variables, origins: dict[str, Origin]
    ) -> list[Outcome]:
        going = [one for one in rounds if one[1].kind == "next"]
        changing = {
            name
            for name, origin in origins.items()
            if any(value != Carried(origin) for _, value in self._held(going, name))
        }
        for name in (name for name in origins if name in changing and origins[name].read):
            raise RefusedError(f"the loop reads `{name}`, which an earlier round may have changed")
        exits: dict[tuple[Kind, Value], list[Round]] = {}
        for family, outcome in (one for one in rounds if one[1].kind != "next"):
            with self.assuming(all_of([family.condition, outcome.guard])):
                for guard, result in operators.summaries(self, outcome.result):
                    taken = family, outcome.given(guard)
                    exits.setdefault((outcome.kind, result), []).append(taken)
        outcomes = []
        for (kind, result), taken_in in exits.items():
            left = {n: self._at_exit(taken_in, n, o, n in changing) for n, o in origins.items()}
            happens = self._happens([(family, outcome.guard) for family, outcome in taken_in])
            outcomes.append(Outcome(kind, happens, {**before, **left}, result))
        for one, other in combinations(outcomes, 2):
            cause = "how the loop ends may depend on the order in which it meets its elements"
            self.require(opposite(all_of([one.guard, other.guard])), cause)
        ends = opposite(any_of(outcome.guard for outcome in outcomes))
        with self.assuming(ends):
            after = {n: self._at_end(going, n, o) for n, o in origins.items() if n in changing}
        return [*outcomes, Outcome("next", ends, {**before, **after})]

    def _happens(self, cases: list[tuple[Family, Formula]]) -> Formula:
        """That some element of a family meets a condition that goes with the family."""
        families = {id(family): family for family, _ in cases}.values()
        found = any_of(
            self.quantified(family.levels, simplified(any_of(g for f, g in cases if f is family)))
            for family in families
        )
        return substituted(found, {})  # the loop's symbols are still in use, so it binds new ones

    def _held(self, rounds: list[Round], name: str) -> list[tuple[tuple[Family, Formula], Value]]:
        """What the variable can hold at the end of these rounds, and in which case."""
        found = []
        for family, outcome in rounds:
            with self.assuming(all_of([family.condition, outcome.guard])):
                for guard, value in self.possible(outcome.variables[name]):
                    found.append(((family, all_of([outcome.guard, guard])), value))
        return found

    def _set_to(self, case: tuple[Family, Formula], value: Value) -> set[Value]:
        if isinstance(value, Growing):
            return {_ORDERED}
        with self.assuming(all_of([case[0].condition, case[1]])):
            return {summary for _, summary in operators.summaries(self, value)}

    def _at_exit(self, rounds: list[Round], name: str, origin: Origin, changing: bool) -> Value:
        held = self._held(rounds, name)
        if not changing and all(value == Carried(origin) for _, value in held):
            return origin.value
        values = set[Value]().union(*(self._set_to(*one) for one in held))
        return values.pop() if len(values) == 1 else _ORDERED

    def _at_end(self, rounds: list[Round], name: str, origin: Origin) -> Value:
        if scopes.was_unbound(origin.value):
            return Unusable("has no value if the loop has no round")
        held = [one for one in self._held(rounds, name) if one[1] != Carried(origin)]
        added = [(c, v) for c, v in held if isinstance(v, Carried) and v.origin is origin]
        if len(added) == len(held):
            families = (
                inner.given(guard).within(*family.levels, Level((), TRUE))
                for (family, guard), value in added
                for inner in value.added
            )
            return scopes.grown(self, origin.value, tuple(families))
        values = set[Value]().union(*(self._set_to(*one) for one in held))
        if len(values) > 1 or _ORDERED in values:
            return _ORDERED
        try:
            happens = self._happens([case for case, _ in held])
        except RefusedError:  # which matters only if the variable is read
            return _ORDERED
        return merged([*((happens, value) for value in values), (opposite(happens), origin.value)])
