"""The trusted part of the prover of inclusions: clauses about a supposed counterexample.

The counterexample is an instance on which the weak chain applies and the strong one does not. Its
variables and points are known only by *constants*, which are numbers. An atom says that two
constants are the same variable, or that two points clash. Quantifiers go in two ways:

- *Skolemising* "some y, c of y with ..." makes constants for y and c, and states the conditions.
- *Instantiating* "no y, c of y with ..." at existing constants says that they miss a condition, or
  that the next block has a choice after all. That is a "some", which is skolemised in turn.

For example, "no c of y with a-c; ..." at c1 gives the clause `not clash(a,c1) or g`, and the next
block is skolemised under the new atom g.

Invariants:

- If a counterexample exists, the constants can be given meanings in it that make every clause true.
  That holds whichever instantiations are asked for, and in whatever order.
- Each constant has a *guard*, the literal under which it exists. No clause says anything of a
  constant whose guard is false.
- Variable 0 is the target, and no other constant is. In a removal, point 0 is the removed value,
  and no other is. Any other two points may be one value, since no chain can tell.
- Origins only order the work. No clause depends on them.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from varelim.claims.scope import Scope
from varelim.studies.discovery.blocks import TARGET, Block, first_block
from varelim.studies.discovery.chain import Chain
from varelim.studies.discovery.finiteness import Extreme, impossible_blocks

TRUE, REMOVED = 1, 0
"""The literal that is always true, and the constant for the removed value."""

SUPPORTED_TOGETHER = {"none": 0, "arc-consistent": 1, "path-consistent": 2}
"""How many compatible points have a common support at any other variable, by assumption."""

Constants = tuple[int, ...]
Binding = tuple[Constants, Constants]
"""The constants for a chain's first variables and for its first points."""
Origin = int
"""The instantiations that led to something, as a bit mask. Its *cost* is the number of bits."""
_ONLY_THE_TARGET: Binding = (TARGET,), ()


class Tactic(NamedTuple):
    """How to look for a proof. Instantiations go in order of cost, and a delay adds to that."""

    rounds: int
    """The most calls of the SAT solver."""
    strong_delay: int = 0
    """For the strong chain, since the weak one is often contradictory by itself."""
    idle_delay: int = 0
    """For a variable or a value that exists only because an instance must have some."""
    reuse_penalty: int = 0
    """A delay for each earlier use of the same statement, so that the others get their turn."""
    extreme: Extreme | None = None
    """Which consequence of finiteness to assume. One at a time keeps the search narrow."""
    spare_variables: int = 0
    """How many it may make beyond those of two chains. Few proofs need any."""


class Universal(NamedTuple):
    """The statement that a block is false under a binding, provided that the guard is true."""

    guard: int
    block: Block
    bound: Binding
    origin: Origin
    used: set[Binding]
    """The choices at which it has been instantiated."""


class Constant(NamedTuple):
    guard: int
    origin: Origin


class Grounding:
    """The clauses so far, and the ways to add more."""

    def __init__(self, strong: Chain, weak: Chain, assume: str, tactic: Tactic) -> None:
        operation = weak.skeleton.operation
        self.tactic, self.supported_together = tactic, SUPPORTED_TOGETHER[assume]
        widest = max(len(chain.skeleton.variables) for chain in (strong, weak))
        self.most_variables = 2 * max(widest, Scope.min_variables) - 1 + tactic.spare_variables
        self.clauses, self.atoms = [[TRUE]], TRUE
        self.variables = [Constant(TRUE, 0)]
        self.points: list[Constant] = []
        self.owners: list[int] = []
        """The variable of each point."""
        self.sames: dict[tuple[int, int], int] = {}
        self.clashes: dict[tuple[int, int], int] = {}
        """The atoms, by their two constants in ascending order."""
        self._removes, self._bits = operation.loses, 0
        step = (TARGET,), tuple(self._new_point(TARGET, TRUE, 0) for _ in operation.operands)
        delayed = self._further(0, tactic.strong_delay)
        self.universals = [Universal(TRUE, first_block(strong), step, delayed, set())]
        self._skolemise(TRUE, first_block(weak), step, 0)
        for block in impossible_blocks(tactic.extreme, self._removes) if tactic.extreme else ():
            self.universals.append(Universal(TRUE, block, _ONLY_THE_TARGET, 0, set()))

    def instantiate(self, universal: Universal, chosen: Binding, origin: Origin) -> None:
        """The choice misses a condition of the block, or else the following block is true."""
        universal.used.add(chosen)
        block = universal.block
        clause = [-universal.guard, *(-condition for condition in self._conditions(block, chosen))]
        if block.following:
            clause.append(guard := self._new_atom())
            self._skolemise(guard, block.following, chosen, self._further(origin, 1))
        self.clauses.append(clause)

    def assume_transitivity(self, y: int, z: int, w: int) -> None:
        """If y is z and z is w, then y is w. Few of these are ever needed."""
        self.clauses.append([-self._same(y, z), -self._same(z, w), self._same(y, w)])

    def assume_enough_variables(self) -> None:
        """As many as the smallest instance of a scope has, of which the target is one."""
        delayed = self._further(0, self.tactic.idle_delay)
        self._skolemise(TRUE, Block(Scope.min_variables - 1, []), _ONLY_THE_TARGET, delayed)

    def assume_support(self, points: Constants, z: int, origin: Origin) -> None:
        """Compatible points of other variables have a common support at z.

        With no points, this says that z has a value.
        """
        assert len(points) <= self.supported_together
        unless = [-self.variables[z].guard, *(-self.points[p].guard for p in points)]
        unless += [self._same(self.owners[p], z) for p in points]
        for p, q in combinations(points, 2):
            unless += [self._same(self.owners[p], self.owners[q]), -self._compatible(p, q)]
        guard = self._new_atom()
        origin = self._further(origin, 1 if points else self.tactic.idle_delay)
        supports = {guard: self._new_point(z, guard, origin)}
        if self._removes and z == TARGET:
            # A new constant is never the removed value, yet that may be the only support.
            supports[self._new_atom()] = REMOVED
        self.clauses.append([*unless, *supports])
        for case, q in supports.items():
            self.clauses += [[-case, self._compatible(p, q)] for p in points]

    def _skolemise(self, guard: int, block: Block, bound: Binding, origin: Origin) -> None:
        """States that the block is true if the guard is, with new constants for its choice."""
        new = (self._new_variable(guard, origin) for _ in range(block.variables))
        variables = (*bound[0], *new)
        points = (self._new_point(variables[p.variable], guard, origin) for p in block.points)
        chosen = variables, (*bound[1], *points)
        self.clauses += [[-guard, condition] for condition in self._conditions(block, chosen)]
        if block.following:
            self.universals.append(Universal(guard, block.following, chosen, origin, set()))

    def _conditions(self, block: Block, chosen: Binding) -> Iterator[int]:
        """Literals that together say that the binding's last constants are a choice for it."""
        variables, points = chosen
        for i in range(len(variables) - block.variables, len(variables)):
            yield self.variables[variables[i]].guard
            yield from (-self._same(y, variables[i]) for y in variables[:i][: block.distinct_from])
        for q, point in zip(points[len(points) - len(block.points) :], block.points, strict=True):
            assert not (point.avoids_removed and q == REMOVED)
            yield self.points[q].guard
            yield self._same(self.owners[q], variables[point.variable])
            for earlier, compatible in point.edges:
                yield self._compatible(points[earlier], q) * (1 if compatible else -1)

    def _further(self, origin: Origin, steps: int) -> Origin:
        self._bits += steps
        return origin | ((1 << steps) - 1) << (self._bits - steps)

    def _new_atom(self) -> int:
        self.atoms += 1
        return self.atoms

    def _new_point(self, owner: int, guard: int, origin: Origin) -> int:
        self.points.append(Constant(guard, origin))
        self.owners.append(owner)
        return len(self.points) - 1

    def _new_variable(self, guard: int, origin: Origin) -> int:
        self.variables.append(Constant(guard, origin))
        return len(self.variables) - 1

    def _same(self, y: int, z: int) -> int:
        if y == z or TARGET in (y, z):
            return TRUE if y == z else -TRUE
        return self._atom(self.sames, y, z)

    def _compatible(self, p: int, q: int) -> int:
        """The atom is the clash, so that a pair is compatible unless a clause forces otherwise."""
        return -self._atom(self.clashes, p, q)

    def _atom(self, known: dict[tuple[int, int], int], one: int, other: int) -> int:
        pair = (one, other) if one < other else (other, one)
        if pair not in known:
            known[pair] = self._new_atom()
        return known[pair]
