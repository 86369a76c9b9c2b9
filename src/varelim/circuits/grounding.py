"""Grounds a formula to a circuit: each quantifier becomes a gate over all that it ranges over.

The inner parts of a formula are grounded thousands of times. So it is first turned into nested
closures, which read the positions of its symbols from one list. A quantifier or a definition is
grounded once for each setting of the symbols that it mentions.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from operator import itemgetter

from varelim.circuits.circuit import FALSE, TRUE, Literal
from varelim.circuits.instance import UnknownInstance
from varelim.logic.evaluation import Searches
from varelim.logic.formula import (
    TARGET,
    And,
    Atom,
    Call,
    Definition,
    Exists,
    ForAll,
    Formula,
    Not,
    Or,
    Sort,
    Term,
    free,
    operands_of,
)
from varelim.operations import Operation

_Slots = Mapping[Term, int]
"""Where in the list each symbol's position is."""
_Ground = Callable[[], Literal]
_Rows = Callable[[], Iterator[Literal]]
_TARGET_SLOT = 0


class Grounder:
    """For one instance and target. `<` compares positions."""

    def __init__(self, instance: UnknownInstance, target: int) -> None:
        self._instance, self._circuit, self._positions = instance, instance.circuit, [target]
        self._searches = Searches()
        self._atoms: dict[str, Callable[..., Literal]] = {
            "value": lambda x, a: instance.values[x][a],
            "=": lambda p, q: TRUE if p == q else FALSE,
            "<": lambda p, q: TRUE if p < q else FALSE,
            "compatible": cache(instance.compatible),
            "incompatible": cache(instance.incompatible),
        }
        self._definitions: dict[Definition, Callable[..., Literal]] = {}
        # By identity, since a formula's hash walks all of it. The entry keeps its formula alive.
        self._formulas: dict[int, tuple[Formula, Callable[..., Literal]]] = {}

    def step(self, formula: Formula, operation: Operation, values: Iterable[int]) -> Literal:
        """Whether a rule's formula allows the step on these values of the target."""
        if id(formula) not in self._formulas:
            self._formulas[id(formula)] = formula, self._function(formula, operands_of(operation))
        return self._formulas[id(formula)][1](*values)

    def _function(self, formula: Formula, parameters: Sequence[Term]) -> Callable[..., Literal]:
        """From the positions of the parameters to the formula's literal."""
        first, positions = len(self._positions), self._positions
        body = self._closure(formula, self._with({TARGET: _TARGET_SLOT}, parameters))

        @cache
        def function(*arguments: int) -> Literal:
            assert len(arguments) == len(parameters)
            positions[first : first + len(arguments)] = arguments
            return body()

        return function

    def _with(self, slots: _Slots, symbols: Sequence[Term]) -> _Slots:
        """No definition calls itself, so a slot of its own for each binder is enough."""
        first = len(self._positions)
        self._positions += [0] * len(symbols)
        return {**slots, **{symbol: first + i for i, symbol in enumerate(symbols)}}

    def _closure(self, formula: Formula, slots: _Slots) -> _Ground:
        match formula:
            case Atom(predicate, arguments):
                return self._applied(self._atoms[predicate], [slots[term] for term in arguments])
            case Call(definition, arguments):
                if definition not in self._definitions:
                    function = self._function(definition.body, definition.parameters)
                    self._definitions[definition] = function
                return self._applied(self._definitions[definition], [slots[t] for t in arguments])
            case Not(part):
                inner = self._closure(part, slots)
                return lambda: -inner()
            case And(parts):
                return partial(self._all, [self._closure(part, slots) for part in parts])
            case Or(parts):
                each = [self._closure(part, slots) for part in parts]
                return lambda: self._circuit.any([one() for one in each])
        quantified = self._quantified(formula, slots)
        mentioned = [slots[symbol] for symbol in free(formula)]
        return self._applied(cache(lambda *_: quantified()), mentioned)

    def _applied(self, function: Callable[..., Literal], slots: Sequence[int]) -> _Ground:
        positions = self._positions
        if len(slots) < 2:  # `itemgetter` would give no tuple
            return lambda: function(*[positions[slot] for slot in slots])
        arguments = itemgetter(*slots)
        return lambda: function(*arguments(positions))

    def _quantified(self, formula: Exists | ForAll, slots: _Slots) -> _Ground:
        search, c = self._searches.search_of(formula), self._circuit
        count, sign = (1, -1) if isinstance(formula, ForAll) else (formula.count, 1)
        tests = [self._closure(test, slots) for test in search.tests]
        slots, rows = self._with(slots, search.symbols), None
        for loop in reversed(search.loops):
            is_variable = loop.symbol.sort is Sort.VARIABLE
            there = self._instance.variables if is_variable else [TRUE] * self._instance.width
            own = [self._closure(test, slots) for test in loop.tests]
            rows = partial(self._rows, slots[loop.symbol], there, own, rows, count > 1)

        def ground() -> Literal:
            if (outside := self._all(tests)) == FALSE:
                return sign * FALSE
            return sign * c.both(outside, c.at_least(count, rows() if rows else [TRUE]))

        return ground

    def _rows(
        self,
        slot: int,
        there: Sequence[Literal],
        tests: Sequence[_Ground],
        inner: _Rows | None,
        apart: bool,
    ) -> Iterator[Literal]:
        """Whether each row satisfies the body. Unless `apart`, rows with one start share a gate."""
        c = self._circuit
        for position, exists in enumerate(there):
            self._positions[slot] = position
            if exists == FALSE or (passed := self._all(tests, exists)) == FALSE:
                continue
            if inner is None:
                yield passed
            else:
                yield from (c.both(passed, row) for row in (inner() if apart else [c.any(inner())]))

    def _all(self, parts: Sequence[_Ground], given: Literal = TRUE) -> Literal:
        found = [] if given == TRUE else [given]
        for part in parts:
            if (literal := part()) == FALSE:
                return FALSE
            if literal != TRUE:
                found.append(literal)
        return found[0] if len(found) == 1 else self._circuit.all(found)
