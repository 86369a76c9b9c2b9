"""What a Python expression can stand for while the instance is unknown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from varelim.logic.formula import FALSE, TRUE, Formula, Symbol, all_of, any_of, substituted
from varelim.logic.simplification import simplified


class RefusedError(Exception):
    """The cause. The interpreter adds the place on the way out."""

    place: str | None = None


class Value:
    """Subclasses that hold no function or generator are plain data, which collections may hold."""


@dataclass(frozen=True)
class Name(Value):
    """A variable of the instance, or a value of the variable `owner`."""

    symbol: Symbol
    owner: Symbol | None = None


@dataclass(frozen=True)
class Truth(Value):
    """A real `bool`."""

    formula: Formula


@dataclass(frozen=True)
class Level:
    """One `for` or `if` of a comprehension."""

    symbols: tuple[Symbol, ...]
    condition: Formula
    unordered: tuple[tuple[Symbol, ...], ...] = ()
    """The items of a combination. The condition admits each order, of which the code sees one."""


@dataclass(frozen=True)
class Family:
    """One element for each row of symbols that meets the conditions, in no known order."""

    levels: tuple[Level, ...]
    element: Value

    def within(self, *levels: Level) -> Family:
        return Family((*levels, *self.levels), self.element)

    def given(self, condition: Formula) -> Family:
        return self if condition == TRUE else self.within(Level((), condition))

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return tuple(symbol for level in self.levels for symbol in level.symbols)

    @property
    def condition(self) -> Formula:
        return all_of(level.condition for level in self.levels)

    def fresh(self, names: Mapping[Symbol, str] | None = None) -> Family:
        """The same over new symbols, so that two loops over it are independent."""
        new = {s: Symbol((names or {}).get(s, s.name), s.sort) for s in self.symbols}
        return _renamed_family(self, new) if new else self


Families = tuple[Family, ...]


@dataclass(frozen=True)
class Collection(Value):
    """A tuple, list, range, set, frozenset, or the keys of a dict. A set's elements differ."""

    kind: type
    families: Families

    @property
    def is_set(self) -> bool:
        return self.kind in (set, frozenset)


@dataclass(frozen=True)
class Table(Collection):
    """A dict whose values are known too."""

    entries: Family
    """Pairs of a key and its value. The key names each symbol, so no two rows share a key."""


@dataclass(frozen=True)
class Number(Value):
    """An `int`: the constant, plus one for each element of the families."""

    constant: int
    families: Families = ()


@dataclass(frozen=True)
class Extreme(Value):
    """The `max`, or else the `min`, of one or more numbers. It can only be compared."""

    largest: bool
    families: Families


@dataclass(frozen=True)
class Constant(Value):
    """None, a string, or a real function, class or module."""

    value: object


@dataclass(frozen=True)
class Record(Value):
    """An object of a frozen dataclass."""

    kind: type
    fields: tuple[tuple[str, Value], ...]


@dataclass(frozen=True)
class Opaque(Value):
    """Something other than None that depends on an order or on names. It may be passed on."""

    truth: bool | None = None
    kind: type = object
    """`str` for text, and `Name` for a variable or value."""


@dataclass(frozen=True)
class Unusable(Value):
    """What a variable holds if it must not be read."""

    cause: str


@dataclass(frozen=True)
class Choice(Value):
    """Exactly one of the conditions holds."""

    alternatives: tuple[tuple[Formula, Value], ...]


class Active(Value):
    """A function or generator, whose meaning depends on when it is used."""


@dataclass(frozen=True)
class Method(Active):
    function: Value
    receiver: Value


@dataclass(eq=False)
class Lazy(Active):
    """An iterator. It is run where it is consumed, which must happen once at most."""

    run: Callable[[], Families]
    loops: tuple[object, ...]
    """Those that were running when it was made."""
    used: bool = False


INSTANCE, NONE = Value(), Constant(None)
YES, NO = Truth(TRUE), Truth(FALSE)
UNBOUND = Unusable("may have no value here")


def listed(elements: Iterable[Value]) -> Families:
    return tuple(Family((), plain(element)) for element in elements)


def packed(elements: Iterable[Value]) -> Collection:
    return Collection(tuple, listed(elements))


def fixed(families: Families) -> list[Value] | None:
    """The elements, if there are just these on every instance."""
    return None if any(f.levels for f in families) else [f.element for f in families]


def plain(value: Value) -> Value:
    if any(isinstance(option, Active) for _, option in alternatives(value)):
        raise RefusedError("a function or generator is kept in a collection")
    return value


def alternatives(value: Value) -> Sequence[tuple[Formula, Value]]:
    return value.alternatives if isinstance(value, Choice) else [(TRUE, value)]


def merged(cases: Iterable[tuple[Formula, Value]]) -> Value:
    """One value for several cases, of which exactly one holds."""
    cases = [case for case in cases if case[0] != FALSE]
    if cases and all(value == cases[0][1] for _, value in cases):
        return cases[0][1]
    guards: dict[Value, list[Formula]] = {}
    for guard, value in cases:
        for inner, option in alternatives(value):
            guards.setdefault(option, []).append(all_of([guard, inner]))
    truths = [all_of([any_of(g), v.formula]) for v, g in guards.items() if isinstance(v, Truth)]
    if len(truths) == len(guards):
        return Truth(simplified(any_of(truths)))
    return Choice(tuple((simplified(any_of(g)), value) for value, g in guards.items()))


def described(value: Value) -> str:
    match value:
        case Name(_, owner):
            return "the name of a value" if owner else "the name of a variable"
        case Collection(kind) | Record(kind):
            return f"a {kind.__name__}"
        case Constant(real):
            return f"`{getattr(real, '__name__', None) or repr(real)}`"
        case Extreme(largest):
            return "a maximum" if largest else "a minimum"
        case Opaque():
            return "something that depends on an order or on names"
    words = {Truth: "a bool", Number: "a number", Lazy: "an iterator", Value: "the instance"}
    return words.get(type(value), "a function")


def renamed(value: Value, new: Mapping[Symbol, Symbol]) -> Value:
    match value:
        case Name(symbol, owner):
            return Name(new.get(symbol, symbol), owner and new.get(owner, owner))
        case Truth(formula):
            return Truth(substituted(formula, new))
        case Table(kind, keys, entries):
            families = tuple(_renamed_family(family, new) for family in keys)
            return Table(kind, families, _renamed_family(entries, new))
        case Collection() | Number() | Extreme():
            return replace(value, families=tuple(_renamed_family(f, new) for f in value.families))
        case Record(kind, fields):
            return Record(kind, tuple((name, renamed(part, new)) for name, part in fields))
        case Choice(options):
            return Choice(tuple((substituted(g, new), renamed(v, new)) for g, v in options))
    return value


def _renamed_family(family: Family, new: Mapping[Symbol, Symbol]) -> Family:
    def row(symbols: tuple[Symbol, ...]) -> tuple[Symbol, ...]:
        return tuple(new.get(symbol, symbol) for symbol in symbols)

    levels = (
        Level(row(one.symbols), substituted(one.condition, new), tuple(map(row, one.unordered)))
        for one in family.levels
    )
    return Family(tuple(levels), renamed(family.element, new))
