"""Finds a test that can rule out a whole loop over variables before it starts.

Many rules say "for some y, nothing goes wrong outside y". If something goes wrong at two different
variables, then whichever y is chosen, one of them is outside it. So

    some y: no z != y has P(z)      implies      fewer than two z have P(z)

and the right side, which does not mention y, is tested once in place of once for each y. It is got
by weakening the loop's body wherever that mentions y or a value of y. Under a negation, a part is
strengthened instead. Like `conditions`, this assumes arc consistency.
"""

from collections.abc import Mapping

from varelim.engine.compiler.conditions import (
    FALSE,
    TRUE,
    Condition,
    Exists,
    Junction,
    Literal,
    Name,
    exists,
    joined,
    literal,
    opposite,
    parts_of,
    quantifiers,
    signed,
)
from varelim.engine.compiler.counting import counted


def precondition(node: Exists) -> Condition:
    """It holds if some variable satisfies the node's body. TRUE unless it rests on such a count."""
    if node.name.owner:
        return TRUE
    weaker = without(node.name, node.body, True)
    gained = {one for one in quantifiers(weaker) if counted(one)[1] > 1} - {*quantifiers(node)}
    return weaker if gained else TRUE


def without(y: Name, condition: Condition, weaker: bool) -> Condition:
    """One that does not mention the name y, and follows from the condition, or else implies it."""
    if y not in condition.free:
        return condition
    if isinstance(condition, Literal):
        return TRUE if weaker else FALSE
    if isinstance(condition, Junction):
        return joined((without(y, part, weaker) for part in condition.parts), condition.sign)
    name, parts, weaker = condition.name, list(parts_of(condition.body)), weaker == condition.sign
    if not weaker and name.owner is y:
        # Some value of y is a support, so one such demand is met for free.
        supports = (p for p in parts if isinstance(p, Literal) and p.relation == "allowed")
        if support := next((p for p in supports if p.sign and name in p.free), None):
            parts.remove(support)
    elif not weaker and not name.owner and (other := opposite(literal("equal", name, y))) in parts:
        member, second = without(y, joined(p for p in parts if p != other), False), Name()
        different = opposite(literal("equal", name, second))
        parts = [member, exists(second, joined([different, _copy(member, {name: second})]))]
    return signed(exists(name, without(y, joined(parts), weaker)), condition.sign)


def _copy(condition: Condition, names: Mapping[Name, Name]) -> Condition:
    """With these free names replaced, and with bound names of its own."""
    if isinstance(condition, Literal):
        left, right = (names.get(name, name) for name in (condition.left, condition.right))
        return signed(literal(condition.relation, left, right), condition.sign)
    if isinstance(condition, Junction):
        return Junction(tuple(_copy(part, names) for part in condition.parts), condition.sign)
    owner = condition.name.owner
    fresh = Name(owner and names.get(owner, owner))
    return Exists(fresh, _copy(condition.body, {**names, condition.name: fresh}), condition.sign)
