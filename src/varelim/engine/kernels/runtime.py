"""What the code of a compiled rule may call. On wide domains, `wide` adds to it.

Besides reading the instance, it offers two things.

- A memo of quantifiers' answers. An entry covers the 64 lanes of one word, and says which of them
  have been answered and which of those hold. It is valid for one `EPOCH`. A new entry overwrites
  whichever has its slot, so an answer can be forgotten but is never wrong.
- Lists of variables for loops to visit: `begin_list`, then `enlist` for each centre, then
  `widen_list` for a breadth-first search from them. On the path a - b - c - d - e, the centre a
  with radius 2 and a representative gives [a, b, c, d]. Lists are built one at a time, as they
  share `State.visited`.
"""

from varelim.engine.kernels import (
    COMPARED,
    EPOCH,
    JUSTIFICATION,
    LEFT,
    LIST_HEADER,
    MEMO_WORDS,
    VISIT,
)
from varelim.engine.kernels.bits import at, kernel, lowest, ones, pointer, stopped
from varelim.engine.kernels.declaration import State, Words
from varelim.engine.kernels.state import between, domain

__all__ = [
    "HOLDS", "KNOWN", "arcs", "begin_list", "between", "domain", "enlist", "justify", "kernel",
    "listed", "lowest", "matrix_of", "memo_entry", "memoise", "ones", "only", "point",
    "record_comparison", "stopped", "supports", "widen_list",
]  # fmt: skip

# A memo entry is a tag, two words of key, the lanes whose answer is known, and those that hold.
KNOWN, HOLDS = 3, 4
# The two words before a list's members: how many there are, and the epoch in which it was built.
_LENGTH, _BUILT = -1, -2


@kernel
def justify(s: State, choice: int) -> None:
    s.counters[JUSTIFICATION] = choice


@kernel
def point(s: State, y: int, a: int) -> int:
    """A number for the value a of y, different from that of any other variable's value."""
    return s.start[y] * 64 + a


@kernel
def arcs(s: State, y: int) -> tuple[int, int]:
    return s.first_arc[y], s.first_arc[y] + s.degree[y]


@kernel
def matrix_of(s: State, y: int, z: int) -> int:
    """The matrix from y to z. Without a constraint it is one of ones, which saves a branch."""
    return between(s, y, z) or s.unconstrained


@kernel
def supports(matrix: int, a: int, width: int, k: int) -> int:
    """Word k of the values compatible with a. The matrix must not be banded."""
    return pointer(matrix)[a * width + k]


@kernel
def only(a: int, k: int) -> int:
    """Word k of the set whose one member is a."""
    return 1 << (a & 63) if a >> 6 == k else 0


@kernel
def memo_entry(s: State, quantifier: int, first: int, second: int) -> Words:
    """The entry for a quantifier and two words of arguments, emptied if it held anything else."""
    mixed = (first + quantifier) * 0x2545F4914F6CDD1D
    mixed = (mixed ^ mixed >> 32 ^ second) * 0x5851F42D4C957F2D
    return claimed(
        s, at(s.memo, (mixed >> 40 & s.memo_mask) * MEMO_WORDS), quantifier, first, second
    )


@kernel
def claimed(s: State, entry: Words, quantifier: int, first: int, second: int) -> Words:
    tag = s.counters[EPOCH] << 16 | quantifier
    if entry[0] != tag or entry[1] != first or entry[2] != second:
        entry[0], entry[1], entry[2], entry[KNOWN], entry[HOLDS] = tag, first, second, 0, 0
    return entry


@kernel
def memoise(entry: Words, lanes: int, failing: int) -> None:
    entry[KNOWN] |= lanes
    entry[HOLDS] |= lanes & ~failing


@kernel
def listed(s: State, number: int) -> Words:
    members: Words = at(s.lists, number * (s.n + LIST_HEADER) + LIST_HEADER)
    return members


@kernel
def begin_list(s: State, number: int, reusable: int) -> bool:
    """Empty a list, unless it is reusable and was built in this epoch. Whether it was emptied."""
    members = listed(s, number)
    if reusable and members[_BUILT] == s.counters[EPOCH]:
        return False
    members[_BUILT], members[_LENGTH] = s.counters[EPOCH], 0
    s.counters[VISIT] += 1
    return True


@kernel
def enlist(s: State, number: int, y: int) -> None:
    members, visit = listed(s, number), s.counters[VISIT]
    if s.visited[y] != visit:
        s.visited[y], members[members[_LENGTH]] = visit, y
        members[_LENGTH] += 1


@kernel
def record_comparison(s: State, y: int, z: int) -> None:
    """If y is the dummy variable, add z to the variables that it has been compared with."""
    if y == s.n:
        enlist(s, COMPARED, z)


@kernel
def widen_list(s: State, number: int, radius: int, representative: int) -> None:
    """Add the variables within the radius, nearest first, or all variables if it is -1.

    If `representative` is 1, add one from beyond the radius too, if there is any.
    """
    members, left = listed(s, number), s.counters[LEFT]
    i, steps = 0, abs(radius)
    while steps:
        steps, frontier_end = steps - 1, members[_LENGTH]
        while i < frontier_end and members[_LENGTH] < left:
            arc, end = arcs(s, members[i])
            while arc < end:
                enlist(s, number, s.head[arc])
                arc += 1
            i += 1
    y, wanted = 0, left if radius < 0 else min(left, members[_LENGTH] + representative)
    while members[_LENGTH] < wanted:
        if s.size[y] >= 0:
            enlist(s, number, y)
        y += 1
