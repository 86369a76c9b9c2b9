"""Grounds a formula to a circuit: each quantifier becomes a gate over all that it ranges over."""

from collections.abc import Iterator, Sequence
from functools import cache

from varelim.circuits.circuit import FALSE, TRUE, Literal
from varelim.circuits.instance import UnknownInstance
from varelim.logic.evaluation import Search, Searches
from varelim.logic.formula import (
    TARGET,
    And,
    Atom,
    Call,
    Definition,
    ForAll,
    Formula,
    Not,
    Or,
    Sort,
    Term,
)

_Binding = dict[Term, int]


class Grounder:
    """For one instance and target. `<` compares positions."""

    def __init__(self, instance: UnknownInstance, target: int) -> None:
        self._instance, self._circuit, self._target = instance, instance.circuit, target
        self._searches = Searches()
        self._compatible = cache(instance.compatible)
        self._calls: dict[tuple[Definition, tuple[int, ...]], Literal] = {}

    def literal(self, formula: Formula, binding: _Binding) -> Literal:
        match formula:
            case Atom(predicate, arguments):
                return self._atom(predicate, *[binding[term] for term in arguments])
            case Call(definition, arguments):
                key = definition, tuple(binding[term] for term in arguments)
                if key not in self._calls:
                    inside: _Binding = dict(zip(definition.parameters, key[1], strict=True))
                    inside[TARGET] = self._target
                    self._calls[key] = self.literal(definition.body, inside)
                return self._calls[key]
            case Not(part):
                return -self.literal(part, binding)
            case And(parts):
                return self._all(parts, binding)
            case Or(parts):
                return self._circuit.any(self.literal(part, binding) for part in parts)
        search = self._searches.search_of(formula)
        if (outside := self._all(search.tests, binding)) == FALSE:
            return TRUE if isinstance(formula, ForAll) else FALSE
        count = 1 if isinstance(formula, ForAll) else formula.count
        rows = self._rows(search, 0, dict(binding), apart=count > 1)
        found = self._circuit.both(outside, self._circuit.at_least(count, rows))
        return -found if isinstance(formula, ForAll) else found

    def _rows(self, search: Search, depth: int, binding: _Binding, apart: bool) -> Iterator[int]:
        """Whether each row satisfies the body. Unless `apart`, rows with one start share a gate."""
        if depth == len(search.loops):
            yield TRUE
            return
        loop, instance, circuit = search.loops[depth], self._instance, self._circuit
        variable = loop.symbol.sort is Sort.VARIABLE
        for position, there in enumerate(
            instance.variables if variable else [TRUE] * instance.width
        ):
            binding[loop.symbol] = position
            if there == FALSE or (passed := self._all(loop.tests, binding, there)) == FALSE:
                continue
            inner = self._rows(search, depth + 1, binding, apart)
            yield from (
                circuit.both(passed, row) for row in (inner if apart else [circuit.any(inner)])
            )

    def _all(self, parts: Sequence[Formula], binding: _Binding, given: Literal = TRUE) -> Literal:
        found = [given]
        for part in parts:
            found.append(self.literal(part, binding))
            if found[-1] == FALSE:
                return FALSE
        return self._circuit.all(found)

    def _atom(self, predicate: str, *at: int) -> Literal:
        if predicate == "value":
            return self._instance.values[at[0]][at[1]]
        if predicate in ("=", "<"):
            return TRUE if (at[0] == at[1] if predicate == "=" else at[0] < at[1]) else FALSE
        x, a, y, b = at
        return self._compatible(x, a, y, b, 1 if predicate == "compatible" else -1)
