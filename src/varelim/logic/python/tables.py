"""Dict comprehensions, such as `{y: instance.supports(x, a, y) for y in instance.others(x)}`.

If a key could come twice, its value would depend on the order. So the key must name everything
that the loops range over. Looking one up then puts its names in the place of the loops' symbols.
"""

from __future__ import annotations

from collections.abc import ValuesView
from functools import partial

from varelim.logic.python import operators
from varelim.logic.python.context import Context
from varelim.logic.python.values import (
    Collection,
    Families,
    Family,
    RefusedError,
    Table,
    Value,
    renamed,
)


def made(pairs: Families) -> Table:
    if len(pairs) != 1 or any(level.unordered for level in pairs[0].levels):
        raise RefusedError("a dict is made from a fixed list, several lists or combinations")
    keys = _column(pairs[0], 0)
    try:
        named = {leaf.symbol for leaf in operators.leaves(keys.element)}
    except RefusedError:
        raise RefusedError("a dict's keys are not variables, values or tuples of them") from None
    if not named.issuperset(keys.symbols):
        raise RefusedError("a dict may be given one key twice")
    return Table(dict, (keys,), pairs[0])


def looked_up(context: Context, table: Table, key: Value) -> Value:
    operators.require_hashable(key)
    present = context.some(table.families, partial(operators.same, context, key))
    context.require(present, "the dict may lack this key")
    entries = table.entries.fresh()
    ours, theirs = (list(operators.leaves(one)) for one in (_column(entries, 0).element, key))
    if [one.symbol.sort for one in ours] != [one.symbol.sort for one in theirs]:
        # Only in code that is never reached, where anything follows.
        raise RefusedError("the dict may lack this key")
    names = {one.symbol: other.symbol for one, other in zip(ours, theirs, strict=True)}
    return renamed(_column(entries, 1).element, {one: names[one] for one in entries.symbols})


def values(context: Context, table: Table, /) -> Value:
    return Collection(ValuesView, (_column(table.entries, 1),))


def _column(entries: Family, position: int) -> Family:
    assert isinstance(entries.element, Collection)
    return Family(entries.levels, entries.element.families[position].element)
