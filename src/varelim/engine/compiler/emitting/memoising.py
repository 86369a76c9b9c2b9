"""Decides which quantifiers keep their answers, and writes the look-up."""

from varelim.engine.compiler.conditions import Exists, X, quantifiers
from varelim.engine.compiler.emitting.function import Context, Function

_KEY_PARTS = 4  # a memo key is two words, of two numbers each


def look_up(code: Function, node: Exists, place: Context) -> str | None:
    """Write a look-up in the memo if that can pay, and give the line that stores the answer.

    It can if the quantifier loops over variables, and some loop around it goes through a name that
    it does not depend on, and so will ask the same again. On wide domains, so does the caller of
    `test`, which goes through the words of the last operand.
    """
    owners = {name.owner for name in node.free}
    # A value's number identifies its variable too. The lanes are identified by their word.
    key = [
        f"point(s, {code.names[name.owner]}, {'k' if name is code.lane else code.names[name]})"
        if name.owner
        else code.names[name]
        for name in node.free
        if name is not X and name not in owners
    ]
    costly = any(inner.name.owner is None for inner in quantifiers(node))
    repeated = not set(place.loops) <= set(node.free)
    each_word = code.wide and code.module.lane is not None and code.module.lane not in node.free
    if not costly or len(key) > _KEY_PARTS or not (repeated or each_word):
        return None
    code.module.memoises = True
    key += ["0"] * (_KEY_PARTS - len(key))
    table = "memo_entry" if repeated else "word_entry"
    entry = f"{table}(s, SELF, {key[0]} << 32 | {key[1]}, {key[2]} << 32 | {key[3]})"
    code.write(
        f"entry = {entry}",
        "known, lanes = lanes & entry[HOLDS], lanes & ~entry[KNOWN]",
        "if not lanes: return known",
    )
    # It is looked up again, as an inner quantifier may have taken the slot.
    return f"memoise({entry}, lanes, rest)"
