"""A Boolean circuit of AND gates and negated wires, in which equal gates are shared.

A *literal* is the number of a gate or an input, negative if it is negated, as in DIMACS. A gate's
inputs always have smaller numbers than the gate.

>>> c = Circuit()
>>> p, q = c.input(), c.input()
>>> c.both(p, q) == c.both(q, p), c.both(c.both(p, q), -p) == FALSE
(True, True)
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

Literal = int
TRUE, FALSE = 1, -1

# About 2 GB, with a solver's copy.
_MOST_GATES = 4_000_000
_SHORT = 8


class TooLargeError(Exception):
    """Building the circuit would take too much memory or work. The message says which."""


class Circuit:
    def __init__(self) -> None:
        self.gates: list[tuple[Literal, ...]] = [(), ()]
        """What each number is the conjunction of. Inputs, and `TRUE`, have nothing here."""
        self._known: dict[tuple[Literal, ...], Literal] = {}

    def input(self) -> Literal:
        self.gates.append(())
        return len(self.gates) - 1

    def both(self, p: Literal, q: Literal) -> Literal:
        if p in (TRUE, q):
            return q
        if q == TRUE:
            return p
        if p in (FALSE, -q) or q == FALSE:
            return FALSE
        if abs(p) > abs(q):
            p, q = q, p
        # Looking one gate deep settles most of what a branch already knows about its condition.
        if len(parts := self.gates[abs(q)]) <= _SHORT:
            if -p in parts:
                return FALSE if q > 0 else p
            if p in parts and q > 0:
                return q
            if p in parts and len(parts) == 2:
                return self.both(p, -parts[parts[0] == p])
        return self._gate((p, q) if p < q else (q, p))

    def either(self, p: Literal, q: Literal) -> Literal:
        return -self.both(-p, -q)

    def all(self, literals: Iterable[Literal]) -> Literal:
        parts = set(literals)
        parts.discard(TRUE)
        if len(parts) <= 2:
            return self.both(*parts, *[TRUE] * (2 - len(parts)))
        if FALSE in parts or any(-p in parts for p in parts):
            return FALSE
        return self._gate(tuple(sorted(parts)))

    def any(self, literals: Iterable[Literal]) -> Literal:
        return -self.all([-p for p in literals])

    def choose(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        if then == otherwise:
            return then
        if then == TRUE:
            return self.either(condition, otherwise)
        if otherwise == TRUE:
            return self.either(-condition, then)
        return self.either(self.both(condition, then), self.both(-condition, otherwise))

    def same(self, p: Literal, q: Literal) -> Literal:
        return self.choose(p, q, -q)

    def differ(self, p: Literal, q: Literal) -> Literal:
        return -self.same(p, q)

    def plainly_implies(self, p: Literal, q: Literal) -> bool:
        """False may only mean that it does not show in the gate itself."""
        return q in (TRUE, p) or p == FALSE or (p > 0 and q in self.gates[p])

    def counted(self, at_least: Sequence[Literal], one: Literal) -> list[Literal]:
        """A count in unary, after one more literal. `at_least[k]` says that k or more are true."""
        if self.plainly_implies(one, at_least[-1]):
            return [*at_least, one]
        more = zip([*at_least[1:], FALSE], at_least, strict=True)
        return [TRUE, *(self.either(had, self.both(one, less)) for had, less in more)]

    def count(self, literals: Iterable[Literal], most: int | None = None) -> list[Literal]:
        """The k-th says that at least k of the literals are true, for k up to `most`."""
        at_least = [TRUE]
        for literal in literals:
            if literal != FALSE:
                at_least = self.counted(at_least, literal)[: None if most is None else most + 1]
        return at_least

    def at_least(self, number: int, literals: Iterable[Literal]) -> Literal:
        if number == 1:
            return self.any(literals)
        counts = self.count(literals, number)
        return counts[number] if number < len(counts) else FALSE

    def cone(self, roots: Iterable[Literal]) -> list[int]:
        """The gates and inputs below the roots, in order."""
        found: set[int] = set()
        pending = [abs(root) for root in roots]
        while pending:
            if (node := pending.pop()) not in found:
                found.add(node)
                pending += map(abs, self.gates[node])
        return sorted(found)

    def relied_on(self, roots: Iterable[Literal], done: set[Literal]) -> list[Literal]:
        """The roots, and the literals that may be needed to make them true, inputs first.

        `done` ones are skipped, and it grows.
        """
        found, pending = [], list(roots)
        while pending:
            if (literal := pending.pop()) not in done:
                done.add(literal)
                found.append(literal)
                parts = self.gates[abs(literal)]
                pending += parts if literal > 0 else [-part for part in parts]
        return sorted(found, key=abs)

    def clauses(self, literals: Iterable[Literal]) -> Iterator[list[Literal]]:
        """Each literal is true only if its gate's inputs make it so (Plaisted and Greenbaum).

        Most gates are needed with one sign only, so this halves the clauses. A model is then right
        about the inputs and the literals that it makes true, and need not be about the others.
        """
        for literal in literals:
            if literal > 0:
                yield from ([-literal, part] for part in self.gates[literal])
            elif parts := self.gates[-literal]:
                yield [-literal, *(-part for part in parts)]

    def with_inputs_false(self, inputs: Iterable[Literal], roots: Sequence[Literal]) -> list[int]:
        new = dict.fromkeys(inputs, FALSE)

        def renewed(literal: Literal) -> Literal:
            return new.get(literal, literal) if literal > 0 else -new.get(-literal, -literal)

        for node in self.cone(roots) if new else ():
            if any(abs(part) in new for part in self.gates[node]):
                new[node] = self.all(map(renewed, self.gates[node]))
        return list(map(renewed, roots))

    def _gate(self, parts: tuple[Literal, ...]) -> Literal:
        if (known := self._known.get(parts)) is None:
            if (known := len(self.gates)) > _MOST_GATES:
                raise TooLargeError(f"its circuit has more than {_MOST_GATES:,} gates")
            self._known[parts] = known
            self.gates.append(parts)
        return known


class Simulation:
    """A circuit's values on many inputs at once. Bit i of each number belongs to the i-th."""

    def __init__(self, circuit: Circuit, inputs: Sequence[Iterable[Literal]]) -> None:
        """Each of the `inputs` lists those that are true."""
        self._circuit, self._all, self._values = circuit, (1 << len(inputs)) - 1, [0]
        self._given: dict[Literal, int] = {TRUE: self._all}
        for i, true in enumerate(inputs):
            for literal in true:
                self._given[literal] = self._given.get(literal, 0) | 1 << i

    @classmethod
    def of_words(cls, circuit: Circuit, words: Mapping[Literal, int], width: int) -> "Simulation":
        """From the bits of each input."""
        simulation = cls(circuit, [()] * width)
        simulation._given = {**words, TRUE: simulation._all}
        return simulation

    def __getitem__(self, literal: Literal) -> int:
        values, gates = self._values, self._circuit.gates
        for node in range(len(values), abs(literal) + 1):
            bits = self._all if gates[node] else self._given.get(node, 0)
            for part in gates[node]:
                bits &= values[part] if part > 0 else ~values[-part]
            values.append(bits)
        return values[literal] if literal > 0 else self._all & ~values[-literal]
