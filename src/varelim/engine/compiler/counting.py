"""Recognises "at least k", so that it can be one loop with a counter.

A formula has no counts. It says "at least three y satisfy P" with three different names:

    some y: P(y) and some z: z != y and P(z) and some w: w != y and w != z and P(w)

As nested loops, that tests P again for every order in which fewer members can be chosen. Each copy
of P binds names of its own, so the copies are compared by a form in which bound names are numbers.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from varelim.engine.compiler.conditions import (
    Condition,
    Exists,
    Junction,
    Literal,
    Name,
    joined,
    literal,
    opposite,
    parts_of,
)


def counted(node: Exists) -> tuple[Exists, int]:
    """A quantifier and a number k: the node's body has a witness just if that one has k."""
    for member, inner in _splits(node.name, parts_of(node.body)):
        if needed := _length(inner, [node.name], form_of(member, {node.name: 0})):
            return Exists(node.name, joined(member), node.sign), needed
    return node, 1


def _length(node: Exists, chosen: Sequence[Name], form: Hashable) -> int | None:
    """How many members there are with the chosen ones, if the node only asks for further ones."""
    name, parts = node.name, parts_of(node.body)
    different = [opposite(literal("equal", name, earlier)) for earlier in chosen]
    if not all(part in parts for part in different):
        return None
    others = [part for part in parts if part not in different]
    if form_of(others, {name: 0}) == form:
        return len(chosen) + 1
    for member, inner in _splits(name, others):
        if form_of(member, {name: 0}) == form:
            return _length(inner, [*chosen, name], form)
    return None


def _splits(name: Name, parts: Sequence[Condition]) -> Iterator[tuple[list[Condition], Exists]]:
    """Each part that could choose the next member, after the other parts."""
    for part in parts:
        if isinstance(part, Exists) and part.sign and part.name.owner is name.owner:
            yield [other for other in parts if other is not part], part


def form_of(parts: Iterable[Condition], bound: Mapping[Name, int]) -> Hashable:
    """Equal for conditions that differ only in their bound names and the order of their parts."""

    def of(part: Condition) -> Hashable:
        if isinstance(part, Literal):
            names = frozenset(bound.get(name, name) for name in (part.left, part.right))
            return part.relation, part.sign, names
        if isinstance(part, Junction):
            return "junction", part.sign, form_of(part.parts, bound)
        owner = part.name.owner and bound.get(part.name.owner, part.name.owner)
        return "exists", part.sign, owner, form_of([part.body], {**bound, part.name: len(bound)})

    return frozenset(map(of, parts))
