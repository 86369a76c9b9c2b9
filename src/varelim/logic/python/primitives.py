"""The built-in functions that the translator knows. They are found by identity, not by name."""

from __future__ import annotations

import itertools
from collections.abc import Callable, ItemsView, Sequence
from functools import partial

from varelim.logic import formula
from varelim.logic.formula import TRUE, Formula, Sort, Symbol, all_of, any_of, differ, equal
from varelim.logic.python import operators, tables
from varelim.logic.python.context import Context
from varelim.logic.python.operators import distinct, integer, number, truth, units
from varelim.logic.python.values import (
    NO,
    NONE,
    Collection,
    Constant,
    Extreme,
    Families,
    Family,
    Lazy,
    Level,
    Name,
    Number,
    Opaque,
    RefusedError,
    Table,
    Truth,
    Value,
    described,
    fixed,
    listed,
    merged,
    packed,
)
from varelim.logic.simplification import opposite
from varelim.model.instance import Instance

_LONGEST = 8
"""For a range, or for the tuples of `product` and the like."""


def variables() -> Value:
    y = Symbol("y", Sort.VARIABLE)
    return Collection(tuple, (Family((Level((y,), TRUE),), Name(y)),))


def elements(context: Context, value: Value) -> list[Value]:
    """Those of a sequence whose length and order are the same on every instance."""
    found = fixed(context.families(value))
    if found is None:
        raise RefusedError(
            f"it depends on the length or order of {described(value)}; "
            "loop over it, or over its `permutations`"
        )
    return found


def collected(kind: type, context: Context, items: Value | None = None, /) -> Value:
    families = () if items is None else context.families(items)
    return Collection(kind, families if kind in (tuple, list) else distinct(context, families))


def _variable(value: Value) -> Symbol:
    if not isinstance(value, Name) or value.owner:
        raise RefusedError(f"a variable is needed, and this is {described(value)}")
    return value.symbol


def _domain(context: Context, instance: Value, x: Value) -> Value:
    y, b = _variable(x), Symbol("b", Sort.VALUE)
    return Collection(tuple, (Family((Level((b,), formula.value(y, b)),), Name(b, y)),))


def _point(context: Context, variable: Value, value: Value) -> tuple[Symbol, Symbol]:
    y = _variable(variable)
    if not isinstance(value, Name) or not value.owner:
        raise RefusedError(f"a value is needed, and this is {described(value)}")
    context.require(equal(y, value.owner), "`compatible` may be given another variable's value")
    return value.owner, value.symbol


def _compatible(context: Context, instance: Value, x: Value, a: Value, y: Value, b: Value) -> Value:
    first, second = _point(context, x, a), _point(context, y, b)
    context.require(differ(first[0], second[0]), "`compatible` may be given one variable twice")
    return Truth(formula.compatible(*first, *second))


def _any(context: Context, items: Value, /) -> Value:
    return Truth(context.some(context.families(items), partial(truth, context)))


def _all(context: Context, items: Value, /) -> Value:
    fails = context.some(context.families(items), lambda item: opposite(truth(context, item)))
    return Truth(opposite(fails))


def _len(context: Context, items: Value, /) -> Value:
    if not isinstance(items, Collection):
        raise RefusedError(f"it takes the length of {described(items)}")
    varying = tuple(family for family in items.families if family.levels)
    return Number(len(items.families) - len(varying), varying)


def _sum(context: Context, items: Value, /) -> Value:
    families = context.expanded(context.families(items), lambda n: units(number(context, n)))
    return _len(context, Collection(list, families))


def _extreme(
    largest: bool, context: Context, first: Value, /, *more: Value, default: Value | None = None
) -> Value:
    if more and default is not None:
        raise RefusedError("`default` is given with several arguments")
    items = listed([first, *more]) if more else context.families(first)
    numbers = context.expanded(items, lambda item: listed([number(context, item)]))
    found, extreme = context.some(numbers), Extreme(largest, numbers)
    if default is None:
        context.require(found, f"`{'max' if largest else 'min'}` may get nothing; give a `default`")
        return extreme
    return merged([(found, extreme), (opposite(found), default)])


def _type(context: Context, value: Value, /) -> Value:
    if not isinstance(value, Collection) or not value.is_set:
        raise RefusedError(f"it asks for the type of {described(value)}")
    return Constant(value.kind)


def _range(context: Context, first: Value, /, *more: Value) -> Value:
    bounds = [integer(bound) for bound in (first, *more)]
    if len(bounds) > 3 or bounds[2:] == [0] or range(*bounds)[_LONGEST:]:
        raise RefusedError(f"this is not a range of at most {_LONGEST} numbers")
    return Collection(range, listed(map(Number, range(*bounds))))


def _next(context: Context, items: Value, default: Value | None = None, /) -> Value:
    if not isinstance(items, Lazy):
        raise RefusedError(f"it takes the next of {described(items)}")
    families = context.families(items)
    if known := fixed(families):
        return known[0]

    def summarised(item: Value) -> Families:
        return tuple(Family((), s).given(g) for g, s in operators.summaries(context, item))

    kinds = {family.element for family in context.expanded(families, summarised)}
    if len(kinds) > 1:
        if NONE in kinds:
            raise RefusedError("the answer may depend on which element comes first")
        kinds = {Opaque()}
    found = context.some(families)
    if default is None:
        context.require(found, "`next` may find nothing")
        return next(iter(kinds), NO)
    return merged([*((found, kind) for kind in kinds), (opposite(found), default)])


def _zip(context: Context, /, *parts: Value, strict: Value = NO) -> Value:
    def run() -> Families:
        columns = [elements(context, part) for part in parts]
        if strict != NO and len(set(map(len, columns))) > 1:
            raise RefusedError("`zip` is given sequences of different lengths")
        return listed(map(packed, zip(*columns, strict=False)))

    return lazily(context, run, *parts)


def _enumerate(context: Context, items: Value, /, start: Value | None = None) -> Value:
    first = 0 if start is None else integer(start)

    def run() -> Families:
        return listed(packed([Number(i), e]) for i, e in enumerate(elements(context, items), first))

    return lazily(context, run, items)


def lazily(context: Context, run: Callable[[], Families], *sources: Value) -> Lazy:
    """Python checks at once that the sources are iterable, even if they are never read."""
    for _, source in (option for one in sources for option in context.possible(one)):
        if not isinstance(source, Collection | Lazy):
            raise RefusedError(f"it iterates over {described(source)}")
    return Lazy(run, context.loops)


def _length(size: Value) -> int:
    if not 0 <= integer(size) <= _LONGEST:
        raise RefusedError(f"tuples of {integer(size)} items are not translated")
    return integer(size)


def _together(context: Context, chosen: Sequence[Family]) -> Family:
    context.step()
    levels = tuple(level for family in chosen for level in family.levels)
    return Family(levels, packed(family.element for family in chosen))


def _product(context: Context, /, *parts: Value, repeat: Value | None = None) -> Value:
    pools = [context.families(part) for part in parts] * (1 if repeat is None else _length(repeat))
    rows = [_together(context, [f.fresh() for f in row]) for row in itertools.product(*pools)]
    return lazily(context, lambda: tuple(rows))


def _selections(ordered: bool, context: Context, iterable: Value, r: Value) -> Value:
    families, size = context.families(iterable), _length(r)
    if fixed(families) is not None or size <= 1:
        choose = itertools.permutations if ordered else itertools.combinations
        rows = [_together(context, row) for row in choose(families, size)]
        return lazily(context, lambda: tuple(rows))
    family = _as_one(context, families)
    copies = [family.fresh() for _ in range(size)]
    apart: list[Formula] = [
        any_of(map(differ, one.symbols, other.symbols))
        for one, other in itertools.combinations(copies, 2)
    ]
    items = tuple(copy.symbols for copy in copies)
    condition = all_of([*(copy.condition for copy in copies), *apart])
    level = Level(sum(items, ()), condition, () if ordered else items)
    return lazily(context, lambda: (Family((level,), packed(c.element for c in copies)),))


def _as_one(context: Context, families: Families) -> Family:
    """One family with the same elements, as often as they occur."""
    if any(level.unordered for family in families for level in family.levels):
        raise RefusedError("it chooses among combinations")
    if len(families) == 1:
        return families[0]
    cause = "it chooses from a list that may have repeats"
    for i, family in enumerate(families):
        if not set(family.symbols) <= {leaf.symbol for leaf in operators.leaves(family.element)}:
            raise RefusedError(cause)

        def comes_again(item: Value, later: Families = families[i + 1 :]) -> Formula:
            return context.some(later, partial(operators.same, context, item))

        context.require(opposite(context.some((family,), comes_again)), cause)
    return distinct(context, families)[0]


def _dict(context: Context, pairs: Value, /) -> Value:
    """Only its keys are known, as the last of the values that a key is given depends on order."""

    def key(pair: Value) -> Families:
        match elements(context, pair):
            case [Name() as first, Name()]:
                return listed([first])
        raise RefusedError("a dict is made of something other than points")

    if isinstance(pairs, Collection) and pairs.kind is dict:
        return pairs
    return Collection(dict, distinct(context, context.expanded(context.families(pairs), key)))


def _items(context: Context, keys: Value, /) -> Value:
    if isinstance(keys, Table):
        return Collection(ItemsView, (keys.entries,))
    pairs = context.expanded(
        context.families(keys), lambda key: listed([packed([key, Opaque(None, Name)])])
    )
    return Collection(ItemsView, pairs)


def _join(context: Context, separator: Value, parts: Value, /) -> Value:
    found = elements(context, parts)
    if not all(map(operators.is_text, found)):
        raise RefusedError("it joins something other than text")
    return operators.text(found)


PRIMITIVES: dict[object, Callable[..., Value]] = {
    Instance.domain: _domain,
    Instance.compatible: _compatible,
    any: _any,
    all: _all,
    len: _len,
    sum: _sum,
    min: partial(_extreme, False),
    max: partial(_extreme, True),
    type: _type,
    bool: lambda context, value, /: Truth(truth(context, value)),
    int: lambda context, value, /: number(context, value),
    range: _range,
    next: _next,
    zip: _zip,
    enumerate: _enumerate,
    dict: _dict,
    dict.items: _items,
    dict.values: tables.values,
    str.join: _join,
    **{kind: partial(collected, kind) for kind in (tuple, list, set, frozenset)},
    itertools.product: _product,
    itertools.permutations: partial(_selections, True),
    itertools.combinations: partial(_selections, False),
}
