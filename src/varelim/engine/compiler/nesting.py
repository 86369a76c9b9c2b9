"""Turns a formula into a condition, and so decides the order of its loops.

A formula binds several symbols at once, as in "there are y, b, z, c such that ...". Any order of
these gives the same truth value, provided that a value comes after its variable. The order decides
the cost, so it is chosen greedily, like the order of a database join: the name with the fewest
candidates comes next.

For example, with a fixed value a of x, take "there are y, b, z, c such that (x, a) is incompatible
with (y, b), and (y, b) with (z, c)". First comes y, among the neighbours of x; then b, among the
values incompatible with a; then z, among the neighbours of y. The last name, c, costs no loop, only
a test of whether a word is zero.

A kernel knows a value by its position in its variable's domain. So a formula is refused if it
orders names, or compares values of variables that may differ.
"""

from collections.abc import Collection, Mapping, Sequence

from varelim.engine.compiler import counting, locality
from varelim.engine.compiler.conditions import (
    FALSE,
    TRUE,
    Condition,
    Junction,
    Literal,
    Name,
    UncompilableError,
    X,
    exists,
    joined,
    literal,
    loops_over_variables,
    opposite,
    parts_of,
    quantifiers,
    renamed,
    signed,
)
from varelim.logic import formula as logic
from varelim.logic.formula import TARGET, Formula, Sort, Symbol, Term
from varelim.operations import MERGE

Names = Mapping[Term, Name]
Equalities = frozenset[frozenset[Term]]
"""Pairs of terms that may be assumed equal at some place in a formula."""
_OPERANDS = logic.operands_of(MERGE)
_BY_NAME = "it uses one value's name at two variables"


def condition_of(formula: Formula, operands: Names) -> Condition:
    """`operands` names the values of the target that the rule is asked about."""
    return _split(_converted(logic.unfolded(formula), {TARGET: X, **operands}, frozenset()))


def is_symmetric(formula: Formula, operands: Names) -> bool:
    """Whether it has two operands, and exchanging them gives the same condition."""
    if len(operands) != 2:
        return False
    exchanged = dict(zip(reversed([*operands]), operands.values(), strict=True))
    one, other = (counting.form_of([condition_of(formula, n)], {}) for n in (operands, exchanged))
    return one == other


def _split(condition: Condition) -> Condition:
    """Take out of each loop over values the case in which the value equals one chosen earlier.

    "Some b dominates a" is trivially true for b = a, but the inner loops would run to their ends to
    find that out. Where such a case simplifies to literals, it is tested before the loop.
    """
    if isinstance(condition, Literal):
        return condition
    if isinstance(condition, Junction):
        return joined(map(_split, condition.parts), condition.sign)
    name, body, easy = condition.name, _split(condition.body), []
    for sibling in body.free if name.owner else ():
        if sibling.owner is name.owner and sibling is not name and quantifiers(body):
            case = renamed(body, name, sibling)
            if case != FALSE and not quantifiers(case):
                easy.append(case)
                body = joined([opposite(literal("equal", name, sibling)), body])
    return signed(joined([*easy, exists(name, body)], False), condition.sign)


def _converted(formula: Formula, names: Names, equal: Equalities) -> Condition:
    match formula:
        case logic.Atom(predicate, arguments):
            same = {frozenset(names[term] for term in pair) for pair in equal}
            return _atom(predicate, [names[term] for term in arguments], same)
        case logic.Not(part):
            return opposite(_converted(part, names, equal))
        case logic.And(parts) | logic.Or(parts):
            sign = isinstance(formula, logic.And)
            equal |= _equalities(parts if sign else [logic.negated(part) for part in parts])
            return joined((_converted(part, names, equal) for part in parts), sign)
        case logic.Exists(symbols, body):
            return _block(symbols, body, names, equal)
        case logic.ForAll(symbols, condition, body):
            counterexample = logic.all_of([condition, logic.negated(body)])
            return opposite(_block(symbols, counterexample, names, equal))
    raise AssertionError(formula)


def _equalities(facts: Sequence[Formula]) -> Equalities:
    """The equations among the facts.

    In "y = z and P", as in "y != z or P", P matters only when y = z. It may therefore compare a
    value of y with one of z, which is how a count tells two points apart.
    """
    return frozenset(
        frozenset(fact.arguments)
        for fact in facts
        if isinstance(fact, logic.Atom) and fact.predicate == "="
    )


def _atom(predicate: str, names: Sequence[Name], same: Collection[frozenset[Name]]) -> Condition:
    if predicate == "<":
        raise UncompilableError("it depends on the order of names")
    if predicate == "=":
        left, right = names
        if left.owner is not right.owner and {left.variable, right.variable} not in same:
            raise UncompilableError(_BY_NAME)
        return literal("equal", left, right)
    if any(a.owner is not y for y, a in zip(names[::2], names[1::2], strict=True)):
        raise UncompilableError(_BY_NAME)
    if predicate == "value":
        return TRUE
    y, a, z, b = names
    if predicate == "incompatible":
        return opposite(literal("allowed", a, b))
    return joined([opposite(literal("equal", y, z)), literal("allowed", a, b)])


def _block(symbols: Sequence[Symbol], body: Formula, outer: Names, equal: Equalities) -> Condition:
    """That the symbols can be chosen to satisfy the body, as nested quantifiers."""
    names = dict(outer)
    names.update((s, Name()) for s in symbols if s.sort is Sort.VARIABLE)
    for symbol in symbols:
        if symbol.sort is Sort.VALUE:
            if (owner := logic.owner(symbol, body)) is None:
                raise UncompilableError("it uses a value apart from its variable")
            names[symbol] = Name(names[owner])
    operands = [name for term, name in outer.items() if term in _OPERANDS]
    lane = operands[-1] if operands else None
    return _nested([names[symbol] for symbol in symbols], _converted(body, names, equal), lane)


def _nested(names: Sequence[Name], body: Condition, lane: Name | None) -> Condition:
    """The most selective loop goes outside, and the last value is left to a word operation."""
    ready = [name for name in names if name.owner not in names]
    if not ready:
        return body
    first = max(ready, key=lambda name: _selectivity(name, names, body, lane))
    return exists(first, _nested([name for name in names if name is not first], body, lane))


def _selectivity(
    name: Name, unbound: Sequence[Name], body: Condition, lane: Name | None
) -> tuple[int, ...]:
    """How good a choice the name is for the next loop; greater is better. The ranks are:

    4. a value that must be incompatible with one already chosen, as few are;
    3. a variable that must be a neighbour of one already chosen. Unless that leads to rank 4, it
       yields to a value that settles an inner loop over variables: that loop's memoised answer
       then serves all later choices, before the next value needs one;
    2. a value that an inner quantifier tests;
    1. any other variable;
    0. any other value, which is best left innermost, where it is a word operation.
    """
    later = set(unbound) - {name}
    tests = [p for p in parts_of(body) if name in p.free and later.isdisjoint(p.free)]
    clashes = [
        p for p in tests if isinstance(p, Literal) and p.relation == "allowed" and not p.sign
    ]
    if name.owner and clashes:
        # `lane` stands for up to 64 values at once, and many values clash with one of those.
        return (4, sum(lane not in clash.free for clash in clashes), len(clashes))
    if name.owner and any(later.isdisjoint(one.free) for one in loops_over_variables(body, name)):
        return (3, 4)
    if name.owner:
        return (2 if any(map(quantifiers, tests)) else 0, len(tests))
    bound = [one for one in body.free if one.owner is None and one not in unbound]
    local = locality.near(name, _nested_plainly(later, body), bound)
    if not (local and local.neighbours_only):
        return (1, bool(local))
    rest = [one for one in unbound if one is not name]
    its_values = (_selectivity(e, rest, body, lane) for e in rest if e.owner is name)
    return (3, *max(its_values, default=()))


def _nested_plainly(names: set[Name], body: Condition) -> Condition:
    """The names quantified in any valid order, which is enough for `locality` to judge."""
    for name in sorted(names, key=lambda name: (name.owner is None, name.number)):
        body = exists(name, body)
    return body
