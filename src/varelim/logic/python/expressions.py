"""Evaluates expressions, each operand under the conditions in which Python would reach it."""

from __future__ import annotations

import ast
import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

from varelim.logic.formula import FALSE, TRUE, Formula, Symbol, all_of, any_of
from varelim.logic.python import library, objects, operators, primitives, scopes, tables
from varelim.logic.python.context import Context
from varelim.logic.python.operators import integer, same
from varelim.logic.python.scopes import Scope
from varelim.logic.python.values import (
    NO,
    NONE,
    UNBOUND,
    YES,
    Collection,
    Constant,
    Extreme,
    Families,
    Family,
    Name,
    Number,
    RefusedError,
    Table,
    Truth,
    Value,
    described,
    fixed,
    listed,
    merged,
    plain,
)
from varelim.logic.simplification import opposite

_MOST_FAMILIES, _MANY = 200, (Collection, Number, Extreme)
_ON_SETS = {
    ast.Eq: library.equal_sets,
    ast.NotEq: library.unequal_sets,
    ast.LtE: library.issubset,
    ast.GtE: library.issuperset,
    ast.Lt: library.proper_subset,
    ast.Gt: library.proper_superset,
    ast.BitAnd: library.intersection,
    ast.BitOr: library.union,
    ast.Sub: library.difference,
    ast.BitXor: library.symmetric_difference,
}


class Expressions(Context, ABC):
    scope: Scope
    unconditional: tuple[Scope, tuple[Formula, ...]]
    """Where the current statement began. Only there can `:=` bind a name for certain."""

    @abstractmethod
    def call(self, function: Value, arguments: Families, keywords: dict[str, Value]) -> Value: ...

    @abstractmethod
    def closure(self, node: ast.Lambda | ast.FunctionDef) -> Value: ...

    @contextmanager
    def inside(self, scope: Scope) -> Iterator[None]:
        before, self.scope = (self.scope, self.unconditional), scope
        try:
            yield
        finally:
            self.scope, self.unconditional = before

    @contextmanager
    def at(self, node: ast.expr | ast.stmt) -> Iterator[None]:
        """A refusal gets the innermost line that is not the library's."""
        self.step()
        file = self.scope.function.__code__.co_filename
        try:
            yield
        except RefusedError as error:
            if error.place is None and file != library.__file__:
                error.place = f"{file}, line {node.lineno}"
            raise

    def test(self, node: ast.expr) -> Formula:
        with self.at(node):
            match node:
                case ast.BoolOp(operator, [first, *rest]) if rest:
                    # Unlike their value, the truth of `a and b` needs no choice between the two.
                    holds, later = self.test(first), ast.BoolOp(operator, rest, lineno=node.lineno)
                    goes_on = holds if isinstance(operator, ast.And) else opposite(holds)
                    if goes_on == FALSE:
                        return holds
                    with self.assuming(goes_on):
                        after = self.test(later if rest[1:] else rest[0])
                    join = all_of if isinstance(operator, ast.And) else any_of
                    return self.here(join([holds, after]))
            return self.here(operators.truth(self, self.value(node, escapes=False)))

    def value(self, node: ast.expr, escapes: bool = True) -> Value:
        with self.at(node):
            if isinstance(node, ast.Name):
                found = self._variable(node.id, escapes)
            else:
                found = self._value(node)
            if isinstance(found, Truth):
                self.step(found.formula)
            elif isinstance(found, _MANY) and len(found.families) > _MOST_FAMILIES:
                raise RefusedError("it builds too long a list")
            return found

    def _value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(constant) if isinstance(constant, int | str | None):
                return objects.lifted(constant, "")
            case ast.Tuple(items) | ast.List(items) | ast.Set(items):
                kind = {ast.Tuple: tuple, ast.List: list, ast.Set: set}[type(node)]
                families = self._items(items)
                for family in families:
                    plain(family.element)
                return primitives.collected(kind, self, Collection(list, families))
            case ast.GeneratorExp():
                return self._generator(node)
            case ast.ListComp() | ast.SetComp():
                kind = list if isinstance(node, ast.ListComp) else set
                return primitives.collected(kind, self, self._generator(node))
            case ast.DictComp(key, item, clauses):
                pair = ast.copy_location(ast.Tuple([key, item], ast.Load()), key)
                pairs = ast.copy_location(ast.GeneratorExp(pair, clauses), node)
                return tables.made(self.families(self._generator(pairs)))
            case ast.UnaryOp(ast.Not(), operand):
                return Truth(opposite(self.test(operand)))
            case ast.UnaryOp(ast.USub(), operand):
                return Number(-integer(self.value(operand)))
            case ast.BoolOp(operator, operands):
                return self._either(isinstance(operator, ast.And), operands)
            case ast.IfExp(test, body, otherwise):
                holds, cases = self.test(test), []
                for guard, branch in ((holds, body), (opposite(holds), otherwise)):
                    if guard != FALSE:
                        with self.assuming(guard):
                            cases.append((guard, self.value(branch)))
                return merged(cases)
            case ast.Compare(left, comparisons, rights):
                return Truth(self._chain(self.value(left, escapes=False), comparisons, rights))
            case ast.BinOp(left, operator, right):
                return self.operated(operator, self.value(left), self.value(right))
            case ast.Attribute(owner, name):
                return self.each(self.value(owner), lambda one: objects.attribute(one, name))
            case ast.Subscript(items, index):
                return self.each(self.value(items, escapes=False), partial(self._item, index))
            case ast.Call(function, arguments, keywords) if all(k.arg for k in keywords):
                callee, given = self.value(function), self._items(arguments)
                return self.call(
                    callee, given, {k.arg or "": self.value(k.value) for k in keywords}
                )
            case ast.Lambda():
                return self.closure(node)
            case ast.NamedExpr(target, source):
                if self.unconditional != (self.scope, self.conditions):
                    raise RefusedError("`:=` binds a name only on some condition")
                self.assign(target, found := self.value(source))
                return found
            case ast.JoinedStr(parts):
                return operators.text([self.value(part) for part in parts])
            case ast.FormattedValue(part, _, None):
                return self.value(part)
        raise untranslated(node)

    def assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            self.scope.values = {**self.scope.values, target.id: value}
        elif isinstance(target, ast.Tuple | ast.List):
            parts = primitives.elements(self, value)
            if len(parts) != len(target.elts):
                raise RefusedError(f"{len(parts)} items are unpacked into {len(target.elts)}")
            for inner, part in zip(target.elts, parts, strict=True):
                self.assign(inner, part)
        else:
            raise RefusedError(f"assigning to `{ast.unparse(target)}` is not translated")

    def opened(self, family: Family, target: ast.expr) -> Family:
        """The family over new symbols, which are called what the code calls them."""
        ours = self.scope.function.__code__.co_filename == library.__file__
        return family.fresh(None if ours else dict(_names(target, family.element)))

    def operated(self, operator: ast.operator | ast.cmpop, left: Value, right: Value) -> Value:
        def apply(one: Value, other: Value) -> Value:
            if type(operator) in _ON_SETS and _is_set(one) and _is_set(other):
                return self.call(Constant(_ON_SETS[type(operator)]), listed([one, other]), {})
            if isinstance(operator, ast.operator):
                return operators.calculated(self, operator, one, other)
            return Truth(self._compared(operator, one, other))

        return self.each(left, lambda one: self.each(right, partial(apply, one)))

    def _compared(self, operator: ast.cmpop, left: Value, right: Value) -> Formula:
        match operator:
            case ast.Eq():
                return same(self, left, right)
            case ast.Is():
                both_bools = isinstance(left, Truth) and isinstance(right, Truth)
                if NONE not in (left, right) and not both_bools:
                    raise RefusedError("`is` compares only with None, or two bools")
                return same(self, left, right)
            case ast.In():
                if isinstance(right, Collection) and (right.is_set or right.kind is dict):
                    operators.require_hashable(left)
                return self.some(self.families(right), partial(same, self, left))
            case ast.NotEq() | ast.IsNot() | ast.NotIn():
                positive = {ast.NotEq: ast.Eq, ast.IsNot: ast.Is, ast.NotIn: ast.In}
                return opposite(self._compared(positive[type(operator)](), left, right))
        if isinstance(left, Name) or isinstance(right, Name):
            raise RefusedError("it compares names by order")
        return operators.compared(self, operator, left, right)

    def _chain(
        self, left: Value, comparisons: Sequence[ast.cmpop], rights: Sequence[ast.expr]
    ) -> Formula:
        right = self.value(rights[0], escapes=False)
        holds = self.here(operators.truth(self, self.operated(comparisons[0], left, right)))
        if holds == FALSE or len(rights) == 1:
            return holds
        with self.assuming(holds):
            return all_of([holds, self._chain(right, comparisons[1:], rights[1:])])

    def _either(self, conjunction: bool, operands: Sequence[ast.expr]) -> Value:
        """`and` and `or` give one of their operands, which need not be a bool."""
        first = self.value(operands[0])
        if len(operands) == 1:
            return first
        holds = self.here(operators.truth(self, first))
        goes_on = holds if conjunction else opposite(holds)
        if goes_on == FALSE:
            return first
        with self.assuming(goes_on):
            rest = self._either(conjunction, operands[1:])
        if isinstance(first, Truth):
            first = NO if conjunction else YES
        return merged([(opposite(goes_on), first), (goes_on, rest)])

    def _variable(self, name: str, escapes: bool) -> Value:
        scope: Scope | None = self.scope
        while scope is not None:
            if name in scope.values:
                return scopes.read(self, f"`{name}`", scope.values[name], escapes)
            scope = scope.parent
        real = self.scope.function
        if name in real.__code__.co_freevars:
            cell = (real.__closure__ or ())[real.__code__.co_freevars.index(name)]
            with suppress(ValueError):  # it is empty
                return objects.lifted(cell.cell_contents, name)
        elif not name.startswith("__"):  # within a class, Python would rename it
            for space in (real.__globals__, operator.attrgetter("__builtins__")(real)):
                if name in space:
                    return objects.lifted(space[name], name)
        raise RefusedError(f"`{name}` is not defined")

    def _items(self, nodes: Sequence[ast.expr]) -> Families:
        """Arguments, or the items of a display. Unlike a collection's, they may be functions."""
        found: list[Family] = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                found += self.families(self.value(node.value, escapes=False))
            else:
                found.append(Family((), self.value(node)))
        return tuple(found)

    def _item(self, index: ast.expr, items: Value) -> Value:
        if isinstance(items, Table):
            return self.each(self.value(index), partial(tables.looked_up, self, items))
        if not isinstance(items, Collection) or items.kind not in (tuple, list):
            raise RefusedError(f"it indexes {described(items)}")
        known = primitives.elements(self, items)
        if isinstance(index, ast.Slice):
            ends = (index.lower, index.upper, index.step)
            bounds = [integer(self.value(end)) if end else None for end in ends]
            if bounds[2] != 0:
                return Collection(items.kind, listed(known[slice(*bounds)]))
        elif -len(known) <= (position := integer(self.value(index))) < len(known):
            return known[position]
        raise RefusedError("the index is out of range")

    def _generator(self, node: ast.GeneratorExp | ast.ListComp | ast.SetComp) -> Value:
        clauses = node.generators
        names = [name for clause in clauses for name in set(scopes.bound([clause.target]))]
        for part in ast.walk(node):
            match part:
                case ast.Name(name, ast.Load()) if names.count(name) > 1:
                    raise RefusedError(f"a comprehension binds `{name}` twice")
        scope = Scope(self.scope.function, dict.fromkeys(names, UNBOUND), self.scope)
        source = self.value(clauses[0].iter)  # Python does not put this one off

        def run() -> Families:
            with self.inside(scope), self.at(node):
                return tuple(self._rows(source, clauses, node.elt))

        return primitives.lazily(self, run, source)

    def _rows(
        self, source: Value, clauses: Sequence[ast.comprehension], element: ast.expr
    ) -> list[Family]:
        clause, before, found = clauses[0], self.scope.values, []
        for family in (self.opened(f, clause.target) for f in self.families(source)):
            with self.assuming(family.condition, bool(family.levels)):
                self.assign(clause.target, family.element)
                tests = ast.BoolOp(ast.And(), clause.ifs, lineno=element.lineno)
                holds = (
                    self.test(tests if clause.ifs[1:] else clause.ifs[0]) if clause.ifs else TRUE
                )
                if holds != FALSE:
                    with self.assuming(holds):
                        inner: Sequence[Family] = (
                            self._rows(self.value(clauses[1].iter), clauses[1:], element)
                            if clauses[1:]
                            else listed([self.value(element)])
                        )
                    found += [row.given(holds).within(*family.levels) for row in inner]
            self.scope.values = before
        return found


def untranslated(node: ast.expr | ast.stmt) -> RefusedError:
    text = ast.unparse(node).splitlines()[0]
    shown = text if len(text) <= 60 else f"{text[:57]}..."
    advice = "; a dict comprehension is" if isinstance(node, ast.Dict) else ""
    return RefusedError(f"`{shown}` is not translated{advice}")


def _is_set(value: Value) -> bool:
    return isinstance(value, Collection) and value.is_set


def _names(target: ast.expr, element: Value) -> Iterator[tuple[Symbol, str]]:
    match target, element:
        case ast.Name(name), Name(symbol) if name != "_":
            yield symbol, name
        case ast.Tuple(targets), Collection(_, families):
            for inner, part in zip(targets, fixed(families) or (), strict=False):
                yield from _names(inner, part)
