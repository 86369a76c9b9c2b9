"""Truth, equality, arithmetic and sets, on values that depend on the instance."""

from __future__ import annotations

import ast
from collections.abc import Iterator

from varelim.logic.formula import (
    FALSE,
    TRUE,
    Formula,
    Sort,
    Symbol,
    all_of,
    any_of,
    equal,
)
from varelim.logic.formula import value as value_of
from varelim.logic.python.context import Context
from varelim.logic.python.values import (
    INSTANCE,
    NONE,
    Active,
    Choice,
    Collection,
    Constant,
    Extreme,
    Families,
    Family,
    Level,
    Name,
    Number,
    Opaque,
    Record,
    RefusedError,
    Truth,
    Value,
    alternatives,
    described,
    fixed,
    listed,
    packed,
)
from varelim.logic.simplification import opposite

_MOST_ADDED = 16
_MIRRORED: dict[type, type[ast.cmpop]] = {
    ast.Eq: ast.Eq,
    ast.Lt: ast.Gt,
    ast.Gt: ast.Lt,
    ast.LtE: ast.GtE,
    ast.GtE: ast.LtE,
}


def truth(context: Context, value: Value) -> Formula:
    """What `bool(value)` is. That of a name is refused, as a value may be called 0."""
    match value:
        case Truth(formula):
            return formula
        case Choice():
            found = context.each(value, lambda option: Truth(truth(context, option)))
            return truth(context, found)
        case Collection(_, families):
            return context.some(families)
        case Number() | Extreme():
            return opposite(compared(context, ast.Eq(), value, Number(0)))
        case Constant(None | str() as known) | Opaque(bool() as known):
            return TRUE if known else FALSE
        case Record() | Active():
            return TRUE
    raise RefusedError(f"it tests the truth of {described(value)}")


def same(context: Context, left: Value, right: Value) -> Formula:
    """What `left == right` is, unless they are sets."""
    match left, right:
        case Choice(), _:
            return truth(context, context.each(left, lambda one: Truth(same(context, one, right))))
        case _, Choice():
            return same(context, right, left)
        case _ if NONE in (left, right):
            return TRUE if left == right else FALSE
        case Name(one, None), Name(other, None):
            return equal(one, other)
        case Name(one, Symbol() as y), Name(other, Symbol() as z):
            context.require(equal(y, z), "it compares the names of values of different variables")
            return equal(one, other)
        case Truth(p), Truth(q):
            return any_of([all_of([p, q]), all_of([opposite(p), opposite(q)])])
        case Truth() | Number() | Extreme(), Truth() | Number() | Extreme():
            return compared(context, ast.Eq(), left, right)
        case Constant(str()), Constant(str()):
            return TRUE if left == right else FALSE
        case Collection(kind, ours), Collection(second, theirs) if kind is second:
            lefts, rights = fixed(ours), fixed(theirs)
            if kind in (tuple, list) and lefts is not None and rights is not None:
                return _same_sequences(context, lefts, rights)
    raise RefusedError(f"it compares {described(left)} with {described(right)}")


def _same_sequences(context: Context, lefts: list[Value], rights: list[Value]) -> Formula:
    if len(lefts) != len(rights):
        return FALSE
    found: Formula = TRUE
    # Values come last: that their variables are equal makes them comparable.
    pairs = zip(lefts, rights, strict=True)
    for left, right in sorted(pairs, key=lambda p: isinstance(p[0], Name) and bool(p[0].owner)):
        with context.assuming(found):
            found = all_of([found, context.here(same(context, left, right))])
        if found == FALSE:
            break
    return found


def number(context: Context, value: Value) -> Number:
    match value:
        case Number():
            return value
        case Truth(formula) if formula in (TRUE, FALSE):
            return Number(int(formula == TRUE))
        case Truth(formula):
            return Number(0, (Family((), NONE).given(formula),))
        case Choice():
            options = [(guard, number(context, one)) for guard, one in context.possible(value)]
            least = min((one.constant for _, one in options), default=0)
            above = ((g, Number(one.constant - least, one.families)) for g, one in options)
            return Number(least, tuple(f.given(guard) for guard, one in above for f in units(one)))
    raise RefusedError(f"it computes with {described(value)}")


def units(count: Number) -> Families:
    """Families with as many elements as the number says."""
    if not 0 <= count.constant <= _MOST_ADDED:
        raise RefusedError(f"it adds {count.constant} to a count")
    return (*listed([NONE] * count.constant), *count.families)


def integer(value: Value) -> int:
    if not isinstance(value, Number) or value.families:
        raise RefusedError(f"it needs a fixed number, and has {described(value)} that may vary")
    return value.constant


def compared(context: Context, operator: ast.cmpop, left: Value, right: Value) -> Formula:
    """One of `==`, `<`, `<=`, `>` and `>=`, on numbers."""
    if isinstance(left, Extreme):
        return _extreme_compared(context, operator, left, right)
    if isinstance(right, Extreme):
        return _extreme_compared(context, _MIRRORED[type(operator)](), right, left)
    ours, theirs = number(context, left), number(context, right)
    if ours.families and theirs.families:
        raise RefusedError("it compares two counts, where one must be a fixed number")

    def ahead(one: Number, other: Number, by: int) -> Formula:
        gap = other.constant + by - one.constant
        if other.families:
            return opposite(context.at_least(1 - gap, other.families))
        return context.at_least(gap, one.families)

    if isinstance(operator, ast.Eq):
        return all_of([ahead(ours, theirs, 0), ahead(theirs, ours, 0)])
    sides = (ours, theirs) if isinstance(operator, ast.Gt | ast.GtE) else (theirs, ours)
    return ahead(*sides, isinstance(operator, ast.Gt | ast.Lt))


def _extreme_compared(context: Context, operator: ast.cmpop, one: Extreme, other: Value) -> Formula:
    """A maximum is above a bound if some number is, and below it if all are."""
    if isinstance(operator, ast.Eq):
        return all_of(_extreme_compared(context, o, one, other) for o in (ast.LtE(), ast.GtE()))

    def passes(item: Value) -> Formula:
        return compared(context, operator, item, other)

    number(context, other)  # refuses what is no number
    if one.largest == isinstance(operator, ast.Gt | ast.GtE):
        return context.some(one.families, passes)
    return opposite(context.some(one.families, lambda item: opposite(passes(item))))


def calculated(context: Context, operator: ast.operator, left: Value, right: Value) -> Value:
    """A binary operator, on anything but sets."""
    match operator, left, right:
        case ast.Add(), Collection(kind, ours), Collection(other, theirs):
            if kind is other and kind in (tuple, list):
                return Collection(kind, ours + theirs)
        case ast.Add(), Constant(str()) | Opaque(_, _), Constant(str()) | Opaque(_, _):
            if is_text(left) and is_text(right):
                return text([left, right])
        case ast.BitAnd() | ast.BitOr(), Truth(p), Truth(q):
            return Truth((all_of if isinstance(operator, ast.BitAnd) else any_of)([p, q]))
        case ast.BitXor(), Truth(), Truth():
            return Truth(opposite(same(context, left, right)))
        case ast.Add(), _, _:
            one, two = number(context, left), number(context, right)
            return Number(one.constant + two.constant, one.families + two.families)
        case ast.Sub(), _, _:
            one = number(context, left)
            return Number(one.constant - integer(right), one.families)
        case ast.Mult(), Number(), Number():
            return Number(integer(left) * integer(right))
    raise RefusedError(f"this operation on {described(left)} is not translated")


def is_text(value: Value) -> bool:
    return isinstance(getattr(value, "value", None), str) or value in (
        Opaque(None, str),
        Opaque(True, str),
    )


def text(parts: list[Value]) -> Opaque:
    """A message made of the parts. It may be passed on, but not read."""
    for part in parts:
        if not (is_text(part) or isinstance(part, Name | Number) or part == Opaque(None, Name)):
            raise RefusedError(f"it makes text of {described(part)}")
    filled = (p == Opaque(True, str) or (isinstance(p, Constant) and p.value) for p in parts)
    return Opaque(any(filled) or None, str)


def require_hashable(value: Value) -> None:
    for _, option in alternatives(value):
        if isinstance(option, Collection) and option.kind in (tuple, frozenset):
            for family in option.families:
                require_hashable(family.element)
        elif not isinstance(option, Name | Number | Truth | Constant) and option is not INSTANCE:
            raise RefusedError(f"it hashes {described(option)}")


def distinct(context: Context, families: Families) -> Families:
    """The elements without repeats: "every row that is equal to one of them"."""
    elements = fixed(families)
    if elements is not None and all(isinstance(e, Number) and not e.families for e in elements):
        return listed(dict.fromkeys(elements))
    rows = [list(leaves(family.element)) for family in families]
    if len({_shape(family.element) for family in families}) > 1:
        raise RefusedError("a set holds things of different kinds")
    symbols = [leaf.symbol.copy() for leaf in rows[0]]
    names = []
    for i, symbol in enumerate(symbols):
        owners = [_owners(f, row, i, symbols) for f, row in zip(families, rows, strict=True)]
        owner = next((y for y in owners[0] if all(y in others for others in owners)), None)
        if symbol.sort is Sort.VALUE and owner is None:
            raise RefusedError("a set holds the names of values of different variables")
        names.append(Name(symbol, owner))

    def is_the_row(element: Value) -> Formula:
        return all_of(equal(s, e.symbol) for s, e in zip(symbols, leaves(element), strict=True))

    owned = [value_of(name.owner, name.symbol) for name in names if name.owner]
    level = Level(tuple(symbols), all_of([*owned, context.some(families, is_the_row)]))
    return (Family((level,), _filled(families[0].element, iter(names))),)


def _owners(family: Family, row: list[Name], i: int, symbols: list[Symbol]) -> list[Symbol]:
    """What could stand for the variable of the i-th leaf, outside the family."""
    if (owner := row[i].owner) is None:
        return []
    inside = [new for new, leaf in zip(symbols, row, strict=True) if leaf.symbol is owner]
    return inside + [owner] * (owner not in family.symbols)


def _parts(element: Value) -> list[Value]:
    is_tuple = isinstance(element, Collection) and element.kind is tuple
    parts = fixed(element.families) if isinstance(element, Collection) and is_tuple else None
    if parts is None:
        raise RefusedError(f"a set holds {described(element)}")
    return parts


def leaves(element: Value) -> Iterator[Name]:
    if isinstance(element, Name):
        yield element
    else:
        for part in _parts(element):
            yield from leaves(part)


def _shape(element: Value) -> object:
    return element.symbol.sort if isinstance(element, Name) else tuple(map(_shape, _parts(element)))


def _filled(element: Value, names: Iterator[Name]) -> Value:
    if isinstance(element, Name):
        return next(names)
    return packed([_filled(part, names) for part in _parts(element)])


def summaries(context: Context, value: Value) -> Iterator[tuple[Formula, Value]]:
    """What can be said of it, case by case, without knowing which element of a loop gave it."""
    for guard, option in context.possible(value):
        match option:
            case Truth(formula):
                for side, constant in ((formula, TRUE), (opposite(formula), FALSE)):
                    if (both := context.here(all_of([guard, side]))) != FALSE:
                        yield both, Truth(constant)
            case Constant() | Opaque() | Number(_, ()):
                yield guard, option
            case Name():
                yield guard, Opaque(None, Name)
            case Record():
                yield guard, Opaque(True)
            case Collection(_, families):
                yield guard, Opaque(any(not family.levels for family in families) or None)
            case _:
                yield guard, Opaque() if isinstance(option, Number | Extreme | Active) else option
