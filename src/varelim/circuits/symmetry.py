"""Leaves out most renamed copies of an instance. Only for rules that ignore names and order.

An instance is a string of bits: which values are there, then which pairs are forbidden. Of all its
copies, the greatest is not improved by swapping two adjacent values or variables, so asking for
that keeps a copy of every instance. The target is the first variable and a step is about its
first values, and those keep their places.
"""

from collections.abc import Iterator
from itertools import product

from varelim.circuits.circuit import TRUE, Literal
from varelim.circuits.instance import Point, UnknownInstance


def is_representative(instance: UnknownInstance, operands: int) -> Literal:
    c, points = instance.circuit, list(product(instance.positions, range(instance.width)))
    # Any order keeps a copy. With the target's relations last, the solver needs half the conflicts.
    pairs = sorted(instance.pairs(), key=lambda p: (-p[0], -p[2], p[1], p[3]))

    def bits(swap: dict[Point, Point]) -> list[Literal]:
        def image(point: Point) -> Point:
            return swap.get(point, point)

        present = [instance.values[x][a] for x, a in map(image, points)]
        return present + [instance.incompatible(*image(p[:2]), *image(p[2:])) for p in pairs]

    own, needed = bits({}), []
    for swap in _swaps(instance, operands):
        no_less = TRUE
        for p, q in reversed(list(zip(own, bits(swap), strict=True))):
            if p != q:
                no_less = c.both(c.either(p, -q), c.either(c.both(p, -q), no_less))
        needed.append(no_less)
    return c.all(needed)


def _swaps(instance: UnknownInstance, operands: int) -> Iterator[dict[Point, Point]]:
    values = range(instance.width)
    for x in instance.positions:
        for a in values[operands if x == 0 else 0 : -1]:
            yield {(x, a): (x, a + 1), (x, a + 1): (x, a)}
    for x in instance.positions[1:-1]:
        yield {(y, a): (z, a) for y, z in ((x, x + 1), (x + 1, x)) for a in values}
