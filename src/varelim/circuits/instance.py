"""An instance whose domains and compatibilities are literals of a circuit.

Variables and values are positions here, and have no names. One `UnknownInstance` stands for every
instance with so many variables and at most so many values, in every order.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, combinations, permutations, product
from math import prod

from varelim.circuits.circuit import FALSE, TRUE, Circuit, Literal, TooLargeError
from varelim.model.instance import Instance, Value, Variable

Point = tuple[int, int]
Naming = Callable[[int, int], Value]
"""The name of a variable's value, from the two positions."""

_MOST_ASSIGNMENTS = 100_000


@dataclass(frozen=True, eq=False)
class Relations:
    """What an instance shares with its sub-instances."""

    declared: tuple[tuple[Literal, ...], ...]
    allowed: Mapping[tuple[int, int, int, int], Literal]
    """Both ways round. It means nothing for a value that is not declared."""


@dataclass(frozen=True)
class UnknownInstance:
    circuit: Circuit = field(compare=False)
    relations: Relations
    variables: tuple[Literal, ...]
    values: tuple[tuple[Literal, ...], ...]
    """Whether each value is there. It never is without its variable."""

    @classmethod
    def of_size(cls, circuit: Circuit, variables: int, values: int) -> UnknownInstance:
        """Exactly so many variables, each with its first value and perhaps the next ones."""
        domains = tuple(
            tuple(
                accumulate((circuit.input() for _ in range(1, values)), circuit.both, initial=TRUE)
            )
            for _ in range(variables)
        )
        allowed = {}
        for x, y in combinations(range(variables), 2):
            for a, b in product(range(values), repeat=2):
                allowed[x, a, y, b] = allowed[y, b, x, a] = circuit.input()
        return cls(circuit, Relations(domains, allowed), (TRUE,) * variables, domains)

    @classmethod
    def lopsided(cls, variables: int, others: int, own: int | None = None) -> UnknownInstance:
        """The first variable has up to `own` values, and the rest have exactly `others`.

        It suits a search that may miss, since a copy of a value seldom spoils a witness.
        """
        whole = cls.of_size(Circuit(), variables, own or others)
        full = tuple(TRUE if a < others else FALSE for a in range(whole.width))
        return replace(whole, values=(whole.values[0], *[full] * (variables - 1)))

    @property
    def positions(self) -> range:
        return range(len(self.variables))

    @property
    def width(self) -> int:
        return len(self.values[0])

    def pairs(self) -> Iterator[tuple[int, int, int, int]]:
        """Each pair of values of two variables, once."""
        return (pair for pair in self.relations.allowed if pair[0] < pair[2])

    def compatible(self, x: int, a: int, y: int, b: int, sign: int = 1) -> Literal:
        if x == y:
            return FALSE
        there = self.circuit.both(self.values[x][a], self.values[y][b])
        return self.circuit.both(there, sign * self.relations.allowed[x, a, y, b])

    def incompatible(self, x: int, a: int, y: int, b: int) -> Literal:
        return self.compatible(x, a, y, b, -1)

    def supported(self, x: int, a: int, y: int) -> Literal:
        return self.circuit.any(self.compatible(x, a, y, b) for b in range(self.width))

    def linked(self, x: int, y: int) -> Literal:
        cells = product(range(self.width), repeat=2)
        return self.circuit.any(self.incompatible(x, a, y, b) for a, b in cells)

    def restricted(self, kept: Callable[[int, int], Literal]) -> UnknownInstance:
        both = self.circuit.both
        rows = enumerate(self.values)
        values = tuple(tuple(both(p, kept(x, a)) for a, p in enumerate(row)) for x, row in rows)
        return replace(self, values=values)

    def without(self, dropped: Sequence[Literal]) -> UnknownInstance:
        """`dropped` says for each variable whether it goes."""
        left = tuple(map(self.circuit.both, self.variables, (-p for p in dropped)))
        return replace(self.restricted(lambda x, _: -dropped[x]), variables=left)

    def eliminated(self, x: int) -> UnknownInstance:
        rest = self.restricted(lambda y, b: self.supported(y, b, x))
        return rest.without([TRUE if y == x else FALSE for y in self.positions])

    def removed(self, x: int, b: int) -> UnknownInstance:
        return self.restricted(lambda *point: FALSE if point == (x, b) else TRUE)

    def merged(self, x: int, a: int, b: int) -> UnknownInstance:
        allowed = dict(self.relations.allowed)
        for y, c in product(self.positions, range(self.width)):
            if y != x:
                wider = self.circuit.either(allowed[x, a, y, c], allowed[x, b, y, c])
                allowed[x, a, y, c] = allowed[y, c, x, a] = wider
        return replace(self.removed(x, b), relations=replace(self.relations, allowed=allowed))

    def after(self, x: int, values: Sequence[int]) -> UnknownInstance:
        """What a step leaves. The number of its values tells the operation."""
        if not values:
            return self.eliminated(x)
        return self.removed(x, *values) if len(values) == 1 else self.merged(x, *values)

    def meets(self, assume: str) -> Literal:
        c, names = self.circuit, range(self.width)
        needed = []
        for x, y in permutations(self.positions, 2) if assume != "none" else ():
            there = self.variables[y]
            needed += [c.any([-self.values[x][a], -there, self.supported(x, a, y)]) for a in names]
        for x, a, y, b in self.pairs() if assume == "path-consistent" else ():
            for z in (z for z in self.positions if z not in (x, y)):
                common = (
                    c.both(self.compatible(x, a, z, e), self.compatible(y, b, z, e)) for e in names
                )
                needed.append(c.any([-self.compatible(x, a, y, b), -self.variables[z], *common]))
        return c.all(needed)

    def satisfiable(self) -> Literal:
        """By trying every assignment."""
        c, allowed = self.circuit, self.relations.allowed
        if prod(sum(p != FALSE for p in row) or 1 for row in self.values) > _MOST_ASSIGNMENTS:
            raise TooLargeError(f"its instances have more than {_MOST_ASSIGNMENTS:,} assignments")

        def extends(x: int, free: tuple[tuple[Literal, ...], ...]) -> Literal:
            """`free` says which values of x and the later variables suit the earlier choices."""
            if not free:
                return TRUE
            ways = []
            for a, possible in enumerate(free[0]):
                if possible != FALSE:
                    later = tuple(
                        tuple(c.both(p, allowed[x, a, y, b]) for b, p in enumerate(row))
                        for y, row in enumerate(free[1:], x + 1)
                    )
                    ways.append(c.both(possible, extends(x + 1, later)))
            if self.variables[x] != TRUE:
                ways.append(c.both(-self.variables[x], extends(x + 1, free[1:])))
            return c.any(ways)

        return extends(0, self.values)

    def name(self, x: int) -> Variable:
        """Padded, so that the names are in the order of the positions."""
        return f"x{x + 1:0{len(str(len(self.variables)))}}"

    def decoded(self, true: Callable[[Literal], bool], naming: Naming = lambda _, a: a) -> Instance:
        """The instance that one setting of the inputs stands for."""
        domains = {
            self.name(x): [naming(x, a) for a, p in enumerate(self.values[x]) if true(p)]
            for x in self.positions
            if true(self.variables[x])
        }
        forbidden = [
            (self.name(x), naming(x, a), self.name(y), naming(y, b))
            for x, a, y, b in self.pairs()
            if true(self.values[x][a]) and true(self.values[y][b])
            if not true(self.relations.allowed[x, a, y, b])
        ]
        return Instance(domains, forbidden)

    def encoded(self, instance: Instance) -> list[Literal]:
        """The inputs that are true for a concrete instance. This one must be `of_size`."""
        names = instance.variables
        domains = [instance.domain(x) for x in names]
        present = (p for x, row in enumerate(self.values) for p in row[1 : len(domains[x])])
        true = [node for node in self.circuit.cone(present) if not self.circuit.gates[node]]
        return true + [
            self.relations.allowed[x, a, y, b]
            for x, a, y, b in self.pairs()
            if a < len(domains[x]) and b < len(domains[y])
            if instance.compatible(names[x], domains[x][a], names[y], domains[y][b])
        ]
