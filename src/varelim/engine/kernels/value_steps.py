"""Removes and merges values wherever a compiled rule says so, one step at a time.

A compiled test answers for 64 values at once, but all about the same instance. Two values may each
be removable only because the other is there. So after a step, each further value is tested again,
alone, before it goes. The instance is arc consistent before every test.

A merge changes matrices, and constraints with equal relations share theirs. An arc therefore gets
a copy of its own before it is first written to.
"""

from varelim.engine.kernels import COPIED, EPOCH
from varelim.engine.kernels.arc_consistency import propagate
from varelim.engine.kernels.bits import call, discard, first_from, kernel, lowest, stopped
from varelim.engine.kernels.declaration import State, Words
from varelim.engine.kernels.state import domain, push, record, row, slot_of


@kernel
def take_values(s: State, x: int, rule: Words, queue: Words) -> bool:
    """Go once through the values of x, or its pairs. False if a domain is emptied."""
    values, merges = domain(s, x), rule[1] == 2
    s.counters[EPOCH] += 1
    # Until a step is taken, a symmetric rule has already refused each pair with b < a as (b, a).
    a, ascending = first_from(values, 0, s.width[x]), rule[3]
    while a >= 0 and not stopped(s):
        for k in range(a >> 6 if ascending else 0, s.width[x]):
            lanes = values[k] & ~(1 << (a & 63) if merges and a >> 6 == k else 0)
            if ascending and a >> 6 == k:
                lanes &= -1 << (a & 63)
            lanes = call(rule[2], s, x, a, k, lanes) if lanes else 0
            fresh = True
            while lanes and s.size[x] > 1:
                bit, b = lanes & -lanes, (k << 6) + lowest(lanes)
                lanes ^= bit
                # An answer from before the last step must be confirmed, and one that was
                # interrupted by the time limit means nothing.
                if not (fresh or call(rule[2], s, x, a, k, bit)) or stopped(s):
                    continue
                record(s, rule[0], x, b, a if merges else -1)
                discard(values, b)
                s.size[x] -= 1
                if merges:
                    _merge_rows(s, x, a, b)
                else:
                    s.lost[s.start[x] + k] |= bit
                    push(queue, s.n, x)
                    if not propagate(s, queue, 0):
                        return False
                s.counters[EPOCH] += 1
                lanes, fresh, ascending = lanes & values[k], False, 0
        a = first_from(values, a + 1, s.width[x]) if merges else -1
    return True


@kernel
def _merge_rows(s: State, x: int, a: int, b: int) -> None:
    """Make a compatible with all that b was. Every value keeps a support, so none is lost."""
    for arc in range(s.first_arc[x], s.first_arc[x] + s.degree[x]):
        y, mate = s.head[arc], s.mate[arc]
        across = s.width[y]
        for w in range(across):
            gained = row(s.matrix[arc], b, across)[w] & ~row(s.matrix[arc], a, across)[w]
            gained &= domain(s, y)[w]
            if gained and not s.copies <= s.matrix[arc] < s.copies + 8 * s.counters[COPIED]:
                _copy(s, x, arc)
                _copy(s, y, mate)
            if gained:
                row(s.matrix[arc], a, across)[w] |= gained
            while gained:
                c = (w << 6) + lowest(gained)
                row(s.matrix[mate], c, s.width[x])[a >> 6] |= 1 << (a & 63)
                gained &= gained - 1


@kernel
def _copy(s: State, x: int, arc: int) -> None:
    """Give an arc from x a matrix of its own, since other constraints may share the one it has."""
    y, address = s.head[arc], s.copies + 8 * s.counters[COPIED]
    width = s.width[y]
    for a in range(s.declared[x]):
        source, copy = row(s.matrix[arc], a, width), row(address, a, width)
        for w in range(width):
            copy[w] = source[w]
        if s.declared[y] & 63:  # the copy becomes a relation, whose spare bits are zeros
            copy[width - 1] &= ~(-1 << (s.declared[y] & 63))
    s.counters[COPIED] += s.declared[x] * width
    s.matrix[arc] = s.table[slot_of(s, x, s.head[arc]) + 1] = address
