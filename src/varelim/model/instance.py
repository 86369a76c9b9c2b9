"""The immutable binary constraint satisfaction problem."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations

from varelim.model.notebook import Drawn
from varelim.model.relation import Relation

Variable = str
Value = int | str
Assignment = dict[Variable, Value]
Point = tuple[Variable, Value]
Pair = tuple[Variable, Value, Variable, Value]

OBJECTIVE_DROPPED = "the objective was dropped: a solution need not be optimal"
"""What every output says about the constraints of an optimisation problem."""


class Network:
    """The declared domains and relations, shared by an instance and all its sub-instances.

    `scopes` holds three numbers per constrained pair: the two variables' positions in `domains`
    and the relation's position in `relations`, where equal relations stand once.
    """

    objective_dropped = False

    def __init__(
        self,
        domains: Mapping[Variable, Iterable[Value]],
        relations: Iterable[tuple[Variable, Variable, Relation]],
        objective_dropped: bool = False,
    ) -> None:
        self.objective_dropped = objective_dropped
        self.domains = {x: tuple(values) for x, values in domains.items()}
        number = {x: i for i, x in enumerate(self.domains)}
        merged: dict[tuple[int, int], Relation] = {}
        for x, y, relation in relations:
            i, j = number[x], number[y]
            if i > j:
                i, j, relation = j, i, relation.transposed
            earlier = merged.get((i, j))
            merged[i, j] = relation if earlier is None else earlier & relation
        pool: dict[Relation, int] = {}
        self.scopes = array("q")
        for (i, j), relation in merged.items():
            self.scopes.extend((i, j, pool.setdefault(relation, len(pool))))
        self.relations = tuple(pool)

    def constraints(self) -> Iterator[tuple[Variable, Variable, Relation]]:
        names, numbers = list(self.domains), iter(self.scopes)
        for i, j, kind in zip(numbers, numbers, numbers, strict=True):
            yield names[i], names[j], self.relations[kind]

    @cached_property
    def numbers(self) -> dict[Variable, int]:
        return {x: i for i, x in enumerate(self.domains)}

    @cached_property
    def positions(self) -> dict[Variable, dict[Value, int]]:
        tables = {d: {a: i for i, a in enumerate(d)} for d in set(self.domains.values())}
        return {x: tables[domain] for x, domain in self.domains.items()}

    @cached_property
    def rows(self) -> dict[Variable, dict[Variable, tuple[int, ...]]]:
        """rows[x][y][i] has a bit for each value of y that suits the i-th value of x."""
        rows: dict[Variable, dict[Variable, tuple[int, ...]]] = {x: {} for x in self.domains}
        for x, y, relation in self.constraints():
            rows[x][y], rows[y][x] = relation.rows, relation.transposed.rows
        return rows

    def widened(self, x: Variable, a: Value, b: Value) -> Network:
        """The network in which x = a also suits all that x = b does. This one stays as it is."""
        i, j = self.positions[x][a], self.positions[x][b]
        rows = {**self.rows, x: dict(self.rows[x])}
        for y, own in self.rows[x].items():
            if gained := own[j] & ~own[i]:
                rows[x][y] = (*own[:i], own[i] | gained, *own[i + 1 :])
                back = tuple(row | (gained >> k & 1) << i for k, row in enumerate(rows[y][x]))
                rows[y] = {**rows[y], x: back}
        return _Widened(self, rows)


class _Widened(Network):
    """Merges come by the thousand, so its relations are packed only if someone asks for them."""

    def __init__(
        self, before: Network, rows: dict[Variable, dict[Variable, tuple[int, ...]]]
    ) -> None:
        self._first: Network = getattr(before, "_first", before)
        self.domains, self.positions, self.rows = before.domains, before.positions, rows
        self.numbers, self.objective_dropped = before.numbers, before.objective_dropped

    def __getattr__(self, name: str) -> object:
        if name not in ("scopes", "relations"):
            raise AttributeError(name)
        old, new = self._first.rows, self.rows
        relations = [
            (x, y, r if new[x][y] is old[x][y] else Relation.from_rows(new[x][y], r.width))
            for x, y, r in self._first.constraints()
        ]
        Network.__init__(self, self.domains, relations, self.objective_dropped)
        self.domains = self._first.domains
        return getattr(self, name)


class Instance(Drawn):
    """An immutable binary CSP: variables, their domains, and the pairs that are compatible.

    Args:
        variables: Maps each name to its values, which are integers or strings.
        forbidden: Tuples `(x, a, y, b)`. All other pairs are compatible.

    >>> edge = varelim.Instance({"x": [0, 1], "y": [0, 1]}, forbidden=[("x", 0, "y", 0)])
    >>> edge.compatible("y", 0, "x", 0), edge.compatible("x", 0, "y", 1), edge.size()
    (False, True, (2, 4, 1))
    """

    def __init__(
        self, variables: Mapping[Variable, Iterable[Value]], forbidden: Iterable[Pair] = ()
    ) -> None:
        domains = {x: tuple(values) for x, values in variables.items()}
        positions = {x: {a: i for i, a in enumerate(domain)} for x, domain in domains.items()}
        for x, domain in domains.items():
            if len(positions[x]) < len(domain):
                raise ValueError(f"the domain of {x!r} lists a value twice")
        rows: dict[tuple[Variable, Variable], list[int]] = {}
        for x, a, y, b in forbidden:
            if x == y or a not in positions.get(x, ()) or b not in positions.get(y, ()):
                raise ValueError(_not_a_pair(x, a, y, b))
            if (x, y) not in rows:
                rows[x, y] = [(1 << len(domains[y])) - 1] * len(domains[x])
            rows[x, y][positions[x][a]] &= ~(1 << positions[y][b])
        relations = [(x, y, Relation.from_rows(r, len(domains[y]))) for (x, y), r in rows.items()]
        self.network = Network(domains, relations)
        self._domains = self.network.domains

    @classmethod
    def over(
        cls, network: Network, domains: dict[Variable, tuple[Value, ...]] | None = None
    ) -> Instance:
        """The network as an instance, or its part on some variables and values, in their order."""
        instance = cls.__new__(cls)
        instance.network = network
        instance._domains = network.domains if domains is None else domains
        return instance

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        """The names, in their order."""
        return tuple(self._domains)

    def domain(self, x: Variable) -> tuple[Value, ...]:
        """The values of x."""
        return self._domains[x]

    @property
    def objective_dropped(self) -> bool:
        """Whether these are the constraints of an optimisation problem, without its objective."""
        return self.network.objective_dropped

    @property
    def is_whole(self) -> bool:
        """True only if nothing of the network has been taken away."""
        return self._domains is self.network.domains

    def compatible(self, x: Variable, a: Value, y: Variable, b: Value) -> bool:
        """Whether x = a and y = b satisfy the constraint between two distinct variables."""
        network = self.network
        try:
            i, j = network.positions[x][a], network.positions[y][b]
        except KeyError:
            raise ValueError(_not_a_pair(x, a, y, b)) from None
        rows = network.rows[x].get(y)
        if rows is not None:
            return rows[i] >> j & 1 == 1
        if x == y:
            raise ValueError(_not_a_pair(x, a, y, b))
        return True

    def others(self, *excluded: Variable) -> list[Variable]:
        """All variables but the given ones."""
        skipped = set(excluded)
        return [x for x in self._domains if x not in skipped]

    def supports(self, x: Variable, a: Value, y: Variable) -> frozenset[Value]:
        """The values of y that are compatible with x = a."""
        rows = self.network.rows[x].get(y)
        row = -1 if rows is None else rows[self.network.positions[x][a]]
        found = self._supports.get((y, row))
        if found is None:
            position = self.network.positions[y]
            found = frozenset([b for b in self._domains[y] if row >> position[b] & 1])
            self._supports[y, row] = found
        return found

    def neighbours(self, x: Variable) -> tuple[Variable, ...]:
        """The variables that have a value incompatible with some value of x, in their order."""
        if x not in self._neighbours:
            own = [self.network.positions[x][a] for a in self._domains[x]]
            found = (
                y
                for y, rows in self.network.rows[x].items()
                if y in self._domains and any(self.mask(y) & ~rows[i] for i in own)
            )
            # Equal instances give the same answer, however their constraints were listed.
            self._neighbours[x] = tuple(sorted(found, key=self.network.numbers.__getitem__))
        return self._neighbours[x]

    def constraints(self) -> Iterator[tuple[Variable, Variable, Relation]]:
        """Each constrained pair once, with its relation over the present domains."""
        declared = self.network.domains
        cut: dict[tuple[Relation, int, int], Relation] = {}
        for x, y, relation in self.network.constraints():
            if x not in self._domains or y not in self._domains:
                continue
            if (relation.height, relation.width) != (len(self._domains[x]), len(self._domains[y])):
                key = (relation, self.mask(x), self.mask(y))
                if key not in cut:
                    rows, columns = (
                        [i for i in range(len(declared[z])) if self.mask(z) >> i & 1]
                        for z in (x, y)
                    )
                    cut[key] = relation.part(rows, columns)
                relation = cut[key]
            everything = (1 << relation.width) - 1
            if any(row != everything for row in relation.rows):
                yield x, y, relation

    def forbidden(self) -> Iterator[Pair]:
        """Each incompatible pair once."""
        for x, y, relation in self.constraints():
            for a, row in zip(self._domains[x], relation.rows, strict=True):
                for j, b in enumerate(self._domains[y]):
                    if not row >> j & 1:
                        yield x, a, y, b

    def size(self) -> tuple[int, int, int]:
        """Variables, values and forbidden pairs: the order in which witnesses are smallest."""
        values = sum(map(len, self._domains.values()))
        return len(self._domains), values, sum(1 for _ in self.forbidden())

    def consistent(self, points: Sequence[Point]) -> bool:
        """Whether assignments to distinct variables are pairwise compatible."""
        return all(self.compatible(*p, *q) for p, q in combinations(points, 2))

    def fault(self, assignment: Mapping[Variable, Value]) -> str | None:
        """Why the assignment is not a solution, or None if it is one."""
        for x, domain in self._domains.items():
            if x not in assignment:
                return f"{x} has no value"
            if assignment[x] not in domain:
                return f"{assignment[x]!r} is not in the domain of {x}"
        for x in assignment.keys() - self._domains.keys():
            return f"{x} is not a variable of the instance"
        for x, y, _ in self.network.constraints():
            if x in assignment and y in assignment:
                a, b = assignment[x], assignment[y]
                if not self.compatible(x, a, y, b):
                    return f"{x} = {a} and {y} = {b} are incompatible"
        return None

    def without(self, *dropped: Variable) -> Instance:
        """The sub-instance on the other variables, with their domains unchanged."""
        domains = dict(self._domains)
        for x in dropped:
            del domains[x]
        rest = Instance.over(self.network, domains)
        rest._supports, rest._masks = self._supports, self._masks
        return rest

    def restricted(self, kept: Mapping[Variable, Iterable[Value]]) -> Instance:
        """The sub-instance in which the given variables keep only the given values."""
        domains = dict(self._domains)
        for x, values in kept.items():
            domains[x] = tuple(filter(frozenset(values).__contains__, domains[x]))
        return Instance.over(self.network, domains)

    def compacted(self) -> Instance:
        """The same instance, on a network that declares nothing more."""
        return Instance.over(Network(self._domains, self.constraints(), self.objective_dropped))

    def eliminated(self, x: Variable) -> Instance:
        """Delete every value that has no support at x, then x and its constraints."""
        kept = {
            y: [b for b in self._domains[y] if self.supports(y, b, x)]
            for y in (self.neighbours(x) if self._domains[x] else self.others(x))
        }
        return self.restricted(kept).without(x)

    def merged(self, x: Variable, a: Value, b: Value) -> Instance:
        """Delete the value b of x, and let a suit all that either did."""
        domains = {**self._domains, x: tuple(v for v in self._domains[x] if v != b)}
        return Instance.over(self.network.widened(x, a, b), domains)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    def __repr__(self) -> str:
        if sum(map(len, self._domains.values())) > 40:
            return f"<Instance of {len(self._domains)} variables>"
        return f"Instance({self._domains!r}, forbidden={list(self.forbidden())!r})"

    @cached_property
    def _content(self) -> tuple[object, ...]:
        return tuple(self._domains.items()), frozenset(self.constraints())

    @cached_property
    def _supports(self) -> dict[tuple[Variable, int], frozenset[Value]]:
        return {}

    @cached_property
    def _neighbours(self) -> dict[Variable, tuple[Variable, ...]]:
        return {}

    @cached_property
    def _masks(self) -> dict[Variable, int]:
        return {}

    def mask(self, x: Variable) -> int:
        """The domain of x, as a bit for each position in its declared domain."""
        if x not in self._masks:
            position = self.network.positions[x]
            self._masks[x] = sum(1 << position[a] for a in self._domains[x])
        return self._masks[x]


def _not_a_pair(x: Variable, a: Value, y: Variable, b: Value) -> str:
    if x == y:
        return f"compatibility is defined between two distinct variables, but both are {x!r}"
    return f"({x!r}, {a!r}, {y!r}, {b!r}) is not two variables, each with a value of its domain"
