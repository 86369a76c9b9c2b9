"""What the wide program of a compiled rule may call, besides `runtime`.

A loop's *residue* is the variable or value that last ended its search. It is only a guess at the
next witness, so it is never cleared, and may even be left from another rule.

`State.own_memo` gives each loop two memo entries for each word of each domain. No other loop can
take them, so they suit what is asked for again and again, and is dear to find out.
"""

from varelim.engine.kernels import MEMO_WORDS
from varelim.engine.kernels.bits import at, kernel, lowest, ones, pointer
from varelim.engine.kernels.declaration import State, Words
from varelim.engine.kernels.runtime import HOLDS, KNOWN, claimed, listed
from varelim.engine.kernels.state import domain, row

__all__ = [
    "covered", "has_value", "has_variable", "keep_residue", "residue", "sure_entry", "turn",
    "wide_supports", "word_entry",
]  # fmt: skip

_RESIDUE = -3  # its place in the header of the loop's list


@kernel
def wide_supports(matrix: int, a: int, width: int, k: int) -> int:
    """As `supports`, for any matrix. Matrix 0 is no constraint, and allows all values."""
    if matrix > 0:  # the usual case, in one test
        return pointer(matrix)[a * width + k]
    return row(matrix, a, width)[k] if matrix else -1


@kernel
def has_variable(s: State, y: int) -> bool:
    return y < s.n and s.size[y] >= 0


@kernel
def has_value(s: State, y: int, a: int) -> bool:
    return a >> 6 < s.width[y] and domain(s, y)[a >> 6] >> (a & 63) & 1 != 0


@kernel
def residue(s: State, number: int) -> int:
    return listed(s, number)[_RESIDUE]


@kernel
def keep_residue(s: State, number: int, witness: int) -> None:
    listed(s, number)[_RESIDUE] = witness


@kernel
def turn(s: State, number: int, i: int, width: int) -> int:
    """The word that a loop over values visits i-th. It starts at that of its residue."""
    start = residue(s, number) >> 6
    j = i + start if start < width else i
    return j if j < width else j - width


@kernel
def word_entry(s: State, quantifier: int, first: int, second: int) -> Words:
    """As `memo_entry`, for an answer that the test of each word of a domain asks for again.

    Those come round in a long cycle, so one that is overwritten is lost every time. They have a
    table to themselves, and a linear hash, under which a run of values has no collision.
    """
    slot = (first >> 32) + 17 * first + 273 * (second >> 32) + 4369 * second + 30011 * quantifier
    entry = at(s.word_memo, (slot & s.memo_mask) * MEMO_WORDS)
    return claimed(s, entry, quantifier, first, second)


@kernel
def sure_entry(s: State, number: int, y: int, j: int, first: int, second: int) -> Words:
    """The entry for which values in word j of y are witnesses whatever the outer loops' values."""
    return claimed(s, _own_entries(s, number, y, j), number, first, second)


@kernel
def covered(
    s: State,
    number: int,
    flip: int,
    y: int,
    forth: int,
    j: int,
    values: int,
    z: int,
    back: int,
    k: int,
    lanes: int,
) -> int:
    """The lanes that are compatible with one of the values, or if `flip` is -1, incompatible.

    The values are from word j of y and the lanes from word k of z. The matrices lead from y and z.
    """
    rest = lanes
    if 2 * ones(rest) >= ones(values):
        # The entry has some values, and the union of their rows. It serves any set that has them.
        entry = claimed(s, at(_own_entries(s, number, z, k), MEMO_WORDS), number, forth, j ^ flip)
        used, union = (0, 0) if entry[KNOWN] & ~values else (entry[KNOWN], entry[HOLDS])
        values, rest = values & ~used, rest & ~union
        while values and 2 * ones(rest) >= ones(values):
            union |= wide_supports(forth, (j << 6) + lowest(values), s.width[z], k) ^ flip
            used |= values & -values
            values, rest = values & ~used, rest & ~union
        entry[KNOWN], entry[HOLDS] = used, union
    # Far fewer lanes than values are left, so each lane is tested against them all.
    few = rest if values else 0
    while few:
        if values & (wide_supports(back, (k << 6) + lowest(few), s.width[y], j) ^ flip):
            rest ^= few & -few
        few &= few - 1
    return lanes & ~rest


@kernel
def _own_entries(s: State, number: int, y: int, j: int) -> Words:
    words = s.start[s.n] + 1
    entries: Words = at(s.own_memo, 2 * MEMO_WORDS * (number * words + s.start[y] + j))
    return entries
