"""A chain as the prover of inclusions reads it: blocks that are alternately true and false."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from varelim.studies.discovery.chain import COMPATIBLE, Chain

TARGET = 0
"""The first variable of every chain."""


class BlockPoint(NamedTuple):
    """A value that a block quantifies. Numbers are positions in a `Binding`."""

    variable: int
    avoids_removed: bool
    edges: list[tuple[int, bool]]
    """Earlier points, each with whether this one must be compatible with it."""


class Block(NamedTuple):
    """It is true if some choice meets its conditions and makes the following block false."""

    variables: int
    """How many it quantifies."""
    points: list[BlockPoint]
    following: Block | None = None
    distinct_from: int | None = None
    """Its variables differ from only the first so many. By default, from all before them."""


@lru_cache(maxsize=256)
def first_block(chain: Chain) -> Block:
    """Its variables and points must be in the order of their blocks, as a candidate's are."""
    skeleton, edges, block = chain.skeleton, chain.edges, None
    for number in reversed(range(max(skeleton.last_block, 0) + 1)):
        variables, points = skeleton.members(number)
        own = [
            BlockPoint(
                skeleton.points[q].variable,
                skeleton.avoids_removed(q),
                [(p, sign == COMPATIBLE) for p, later, sign in edges if later == q],
            )
            for q in points
        ]
        block = Block(len(variables), own, block)
    assert block is not None
    return block
