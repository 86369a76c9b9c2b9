"""What the prover of inclusions may assume because instances are finite. It is trusted.

Some inclusions fail only on infinite instances. For example, "each value of y has another with
strictly fewer supports at z" cannot go on for ever. First-order reasoning does not see that, so it
is given one fact at a time: in some transitive order, there is an element with none beyond it.

- Values are ordered by their sets of supports. Some d has the "most": no rival f has all the
  supports of d and a further one. Likewise some d has the "fewest".
- "variables at x": z is below y if each value of z is outdone or equalled by one of y.
- "relations": variables are ordered by the set of the target's values that have a clash there.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from varelim.studies.discovery.blocks import TARGET, Block, BlockPoint

Rivals = Literal[
    "all at x", "y at z", "x at y", "y at x", "x at all", "all at y", "variables at x", "relations"
]
"""Whose values are compared, by their supports at which variables. x is the target."""


class Extreme(NamedTuple):
    """Of finitely many rivals, one is not outdone by any other."""

    supports: Literal["most", "fewest"]
    among: Rivals


def impossible_blocks(extreme: Extreme, removes: bool) -> Iterator[Block]:
    """Blocks that are false on every finite instance. Each says that there is no extreme."""
    most = extreme.supports == "most"

    def point(variable: int, *edges: tuple[int, bool]) -> BlockPoint:
        return BlockPoint(variable, removes and variable == TARGET, list(edges))

    def beats(f: int, d: int, w: int) -> BlockPoint:
        """A value of w at which f does better than d."""
        return point(w, (d, not most), (f, most))

    def beaten(d: int, home: int, w: int, distinct_from: int | None = None) -> Block:
        """Some f of `home` beats d at one value of w, and d beats f at none."""
        f = d + 1
        rival = [point(home), beats(f, d, w)]
        never_worse = Block(0, [beats(d, f, w)])
        return Block(0 if distinct_from is None else 1, rival, never_worse, distinct_from)

    def given(home: int) -> list[BlockPoint]:
        """Any value to start from, if the target may have none but the removed one."""
        return [point(home)] * (removes and home == TARGET)

    def clash(y: int, a: int) -> list[BlockPoint]:
        return [point(TARGET), point(y, (a, False))]

    if extreme.among.startswith("all"):
        # Variables up to w are the target and w, then come those of d and of f, which may be one.
        w = TARGET if extreme.among == "all at x" else 1
        yield Block(w, [], Block(1, [point(w + 1)], beaten(0, w + 2, w, w + 1)))
    elif extreme.among == "x at all":
        d = len(given(TARGET))
        never_worse = Block(1, [beats(d, d + 1, 2)], distinct_from=1)
        rival = Block(1, [point(TARGET), beats(d + 1, d, 1)], never_worse)
        yield Block(0, given(TARGET), Block(0, [point(TARGET)], rival))
    elif extreme.among == "relations":
        # Variables 1 to 3 are any, the extreme one and its rival, each with a clash at the target.
        wide, narrow = (3, 2) if most else (2, 3)
        not_at_narrow = Block(0, [point(narrow, (9, False))])
        also_at_wide = Block(0, [point(wide, (6, False)), *clash(wide, 9)], not_at_narrow)
        includes = Block(0, clash(narrow, 6), also_at_wide)
        yield Block(1, clash(1, 0), Block(1, clash(2, 2), Block(1, clash(3, 4), includes, 1), 1))
    else:
        if extreme.among == "variables at x":
            # Strictly below: some c of y beats each d of z somewhere, and each d beats some e of y
            # nowhere. The points are c, d, the place where c beats d, and e.
            each_d = Block(0, [beats(0, 1, TARGET), point(1)], Block(0, [beats(1, 3, TARGET)]))
            yield Block(0, [], Block(1, [], Block(1, [point(1)], Block(0, [point(2)], each_d))))
        home, w = {"x at y": (TARGET, 1), "y at z": (1, 2)}.get(extreme.among, (1, TARGET))
        unbeaten = Block(0, [point(home)], beaten(len(given(home)), home, w))
        yield Block(max(home, w), given(home), unbeaten)
