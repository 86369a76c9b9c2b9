"""Writes a loop over the words of a domain, and within it one over the values of a word.

Conjuncts that do not mention the lane name filter a whole word first, with the new value as their
lane name. Only the values that pass are tried one by one against the other conjuncts.
"""

from dataclasses import replace

from varelim.engine.compiler.conditions import (
    Condition,
    Exists,
    Junction,
    Name,
    joined,
    loops_over_variables,
    parts_of,
    quantifiers,
)
from varelim.engine.compiler.emitting import shortcuts
from varelim.engine.compiler.emitting.function import Context, Function
from varelim.engine.kernels import NARROW_WORDS


def write(code: Function, node: Exists, inside: Context) -> None:
    e, y = node.name, code.names[node.name.variable]
    filters = _filters(node, code.lane, inside.positive)
    left = joined(part for part in parts_of(node.body) if part not in filters)
    # In a wide domain the order of the words decides the cost. Where it cannot decide the answer,
    # the search starts at the word of its last witness. Before that it tries the lanes' own word,
    # as constraints such as != forbid pairs near the diagonal.
    turning = code.wide and code.any_witness_will_do(node)
    own_word = turning and code.lane is not None
    code.write(f"i, end = 0, s.width[{y}]")
    if own_word:
        code.write(f"if end > {NARROW_WORDS} and 0 < k < end: i = -1")
    with code.block(f"while i < end and rest{_running(node.body)}:"):
        j = f"{'k if i < 0 else ' * own_word}turn(s, SELF, i, end)" if turning else "i"
        code.write(f"j = {j}", "i += 1", f"word = domain(s, {y})[j]")
        code.narrow(
            Junction(filters, True), "word", e, "j", replace(inside, loops=inside.loops[:-1])
        )
        if turning:
            code.write("first = (j << 6) + lowest(word)")
        if not left.free and code.any_witness_will_do(node):
            code.write("if word: rest = 0")
        elif not (turning and shortcuts.cover(code, e, left)):
            _each_value(code, node, left, inside)
        if turning:
            code.write("if i and not rest: keep_residue(s, SELF, first)")


def _filters(node: Exists, lane: Name | None, positive: bool) -> tuple[Condition, ...]:
    """The conjuncts to test on whole words, cheap ones first."""
    own = [part for part in parts_of(node.body) if lane not in part.free]
    literals = [part for part in own if not quantifiers(part)]
    # Under negative polarity a witness refutes the rule, and the first value tried is usually one.
    # Running a loop over variables for a whole word would then be wasted.
    nested = [
        part
        for part in own
        if part not in literals and (positive or not loops_over_variables(part, node.name))
    ]
    return (*literals, *nested)


def _each_value(code: Function, node: Exists, left: Condition, inside: Context) -> None:
    e, lane = node.name, code.lane
    shortcut = shortcuts.chosen(code, node, left)
    shortcut.before_the_values()
    with code.block(f"while word and rest{_running(left)}:"):
        if lane and not quantifiers(left) and code.needed == 1:
            _swap_lanes(code, left, e, lane)
        code.names[e] = code.let("e", "(j << 6) + lowest(word)")
        code.write("word &= word - 1")
        code.test_candidate(node, left, inside)
        shortcut.after_a_value(inside)


def _swap_lanes(code: Function, condition: Condition, e: Name, lane: Name) -> None:
    """When far fewer lanes than values are left, loop over the lanes and test whole words."""
    with code.block("if 2 * ones(rest) < ones(word):"):
        code.write("few = rest")
        with code.block("while few:"):
            code.names[lane] = code.let("e", "(k << 6) + lowest(few)")
            code.write(f"if word & {code.word(condition, e, 'j')}: rest ^= few & -few")
            code.write("few &= few - 1")
            del code.names[lane]
        code.write("break")


def _running(body: Condition) -> str:
    return " and not stopped(s)" * bool(quantifiers(body))
