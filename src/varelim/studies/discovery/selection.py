"""Chooses the instantiations that the prover of inclusions adds next.

A model of the clauses is read as a small instance: its variables are the classes of equal
constants, and its values are the points whose guards are true. A statement that is false there is
worth instantiating where it fails, since the solver must then find another model.

For example, given "no c of y with a-c" and a model in which a clashes with c1 of y, it picks c1.

Most instantiations make new constants, which call for further ones without end. So the cheapest go
first, and only a few a round. The *cost* of one is the number of earlier ones that it rests on. A
proof is usually a short line of steps, and this puts it before the many ways to combine unrelated
constants. Nothing here can make a proof wrong; it can only miss one.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations
from typing import NamedTuple

from varelim.claims.scope import Scope
from varelim.studies.discovery.blocks import Block, BlockPoint
from varelim.studies.discovery.grounding import REMOVED, Binding, Constants, Grounding, Origin

_ALL_POINTS = -1


class Instantiation(NamedTuple):
    cost: int
    add: Callable[[], None]


class Model:
    """The instance that a model describes. Sets of points are bit masks."""

    def __init__(self, grounding: Grounding, literals: Sequence[int], steps: int) -> None:
        self.steps = steps
        """How many more choices may be looked at. After that, statements seem to have none."""
        self._grounding, true = grounding, set(literals)
        existing = {y for y, constant in enumerate(grounding.variables) if constant.guard in true}
        self._equals = {y: {y} for y in range(len(grounding.variables))}
        for (y, z), atom in grounding.sames.items():
            if atom in true:
                self._equals[y].add(z)
                self._equals[z].add(y)
        self._representative = {z: min(self._equals[z] & existing) for z in sorted(existing)}
        self._domains = dict.fromkeys(self._representative.values(), 0)
        for p, constant in enumerate(grounding.points):
            if constant.guard in true and grounding.owners[p] in self._representative:
                self._domains[self._representative[grounding.owners[p]]] |= 1 << p
        self._clashing = [0] * len(grounding.points)
        for (p, q), atom in grounding.clashes.items():
            if atom in true:
                self._clashing[p] |= 1 << q
                self._clashing[q] |= 1 << p
        costs = [constant.origin.bit_count() for constant in grounding.points]
        self._points_up_to = cache(
            lambda most: sum(1 << p for p, cost in enumerate(costs) if cost <= most)
        )
        self._universals = [
            universal
            for universal in grounding.universals
            if universal.guard in true and self._representative.keys() >= set(universal.bound[0])
        ]

    def free_instantiations(self) -> list[Instantiation]:
        """All the violated ones that make no new constants. Equality comes first."""
        intransitive = [
            Instantiation(0, partial(self._grounding.assume_transitivity, y, z, w))
            for z, equals in self._equals.items()
            for y, w in combinations(sorted(equals), 2)
            if w not in self._equals[y]
        ]
        return intransitive or [
            Instantiation(0, partial(self._grounding.instantiate, universal, chosen, 0))
            for universal in self._universals
            if universal.block.following is None
            for chosen in self._choices(universal.block, universal.bound)
        ]

    def violated(self, most: int) -> Iterator[Instantiation]:
        """Those that make new constants, up to a cost.

        A statement about cheap constants counts as met only by points that are nearly as cheap.
        Otherwise the solver could meet it with the newest point in every round, and so put it off.
        """
        delay = self._grounding.tactic.idle_delay
        if len(self._domains) < Scope.min_variables and delay <= most:
            yield Instantiation(delay, self._grounding.assume_enough_variables)
        yield from self._missing_supports(most)
        yield from self._violated_universals(most)

    def _violated_universals(self, most: int) -> Iterator[Instantiation]:
        """For each statement, the cheapest choice at which the following block is not true."""
        is_full = len(self._domains) >= self._grounding.most_variables
        for universal in self._universals:
            penalty = self._grounding.tactic.reuse_penalty * len(universal.used)
            if not universal.block.following or universal.origin.bit_count() + penalty > most:
                continue
            if universal.block.following.variables and is_full:
                continue
            # What the proof starts from is used at once, even if this model happens to meet it.
            is_premise = not universal.origin and not universal.used
            cheap = self._points_up_to(most - penalty)
            origins = {
                chosen: universal.origin | self._origin(*chosen)
                for chosen in self._choices(universal.block, universal.bound, cheap)
                if chosen not in universal.used
            }
            for cost, chosen in sorted((one.bit_count(), c) for c, one in origins.items()):
                if cost + penalty > most:
                    break
                among = self._points_up_to(cost + 1)
                if is_premise or not self._is_true(universal.block.following, chosen, among):
                    add = partial(self._grounding.instantiate, universal, chosen, origins[chosen])
                    yield Instantiation(cost + penalty, add)
                    break

    def _missing_supports(self, most: int) -> Iterator[Instantiation]:
        for z, domain in self._domains.items():
            if self._grounding.variables[z].origin.bit_count() > most:
                continue
            for points in self._entitled_to_support(z, most):
                supports = domain
                for p in points:
                    supports &= ~self._clashing[p]
                cost = (origin := self._origin((z,), points)).bit_count()
                if not supports & self._points_up_to(cost + 1):
                    # The solver makes a pair clash only when it must. If every value of z clashes,
                    # a statement probably forbids all supports, and adding one may end the proof.
                    cost = cost // 2 if domain and not supports else cost + bool(supports)
                    if cost <= most:
                        add = partial(self._grounding.assume_support, points, z, origin)
                        yield Instantiation(cost, add)

    def _entitled_to_support(self, z: int, most: int) -> Iterator[Constants]:
        """Sets of points to which the assumption gives a support at z."""
        together, domain = self._grounding.supported_together, self._domains[z]
        others = sum(self._domains.values()) - domain if together else 0
        if not domain and not others:
            yield ()
        unsupported = others if domain else 0
        for q in _members(domain):
            unsupported &= self._clashing[q]
        yield from ((p,) for p in _members(unsupported | others & self._points_up_to(most)))
        for one, other in combinations(self._domains.values(), 2) if together > 1 else ():
            for p in _members(one & others):
                yield from ((p, q) for q in _members(other & others & ~self._clashing[p]))

    def _origin(self, variables: Constants, points: Constants) -> Origin:
        origin = 0
        for y in variables:
            origin |= self._grounding.variables[y].origin
        for p in points:
            origin |= self._grounding.points[p].origin
        return origin

    def _is_true(self, block: Block, bound: Binding, among: int = _ALL_POINTS) -> bool:
        for chosen in self._choices(block, bound, among):
            if block.following is None or not self._is_true(block.following, chosen):
                return True
        return False

    def _choices(self, block: Block, bound: Binding, among: int = _ALL_POINTS) -> Iterator[Binding]:
        """Each way to extend the binding so that the block's conditions are true."""
        choices = [bound[0]]
        for _ in range(block.variables):
            choices = [
                (*variables, y)
                for variables in choices
                for y in self._domains.keys()
                - map(self._representative.__getitem__, variables[: block.distinct_from])
            ]
        for variables in choices:
            yield from self._with_points(block.points, variables, bound[1], among)

    def _with_points(
        self, wanted: Sequence[BlockPoint], variables: Constants, points: Constants, among: int
    ) -> Iterator[Binding]:
        if not wanted:
            yield variables, points
            return
        point, clashing = wanted[0], self._clashing
        mask = among & self._domains[self._representative[variables[point.variable]]]
        mask &= ~(point.avoids_removed << REMOVED)
        for earlier, compatible in point.edges:
            mask &= ~clashing[points[earlier]] if compatible else clashing[points[earlier]]
        rest = wanted[1:]
        while mask and self.steps:
            self.steps -= 1
            longer = *points, (mask & -mask).bit_length() - 1
            mask &= mask - 1
            if rest:
                yield from self._with_points(rest, variables, longer, among)
            else:
                yield variables, longer


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
