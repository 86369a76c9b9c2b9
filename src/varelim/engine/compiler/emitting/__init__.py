"""Writes a condition as Python for numba. Names are numbers: no text of the rule gets here.

Each quantifier becomes a function with one loop. As in SIMD code, a function answers for up to 64
values of one free name at once. That name is its *lane* name: the function is given a set of values
from word `k` of that domain, as the bits of `lanes`, and returns those for which it holds. If it
has no lane name, `lanes` is 1 and it returns 1 or 0.

For example, "b is incompatible with some value of y", for many values b of x, is in outline:

    rest = lanes                      # the lanes that have no witness yet
    for each value e of y, while rest:
        found = rest & ~supports(matrix from y to x, e, k)
        rest ^= found
    return lanes & ~rest

The code keeps three invariants:

- A mask only ever loses lanes, so any loop or branch may be skipped once its mask is empty.
- Every loop that calls another looks at `stopped`. After that, answers mean nothing, and the caller
  of `test` drops them.
- A function's text depends on its own number only through `SELF`, so quantifiers with equal code
  are one function, and share their memoised answers.

A condition has two programs with the same answers. The *wide* one is right for any instance, and
takes `shortcuts` that pay on domains of many words. The *narrow* one is for all other instances.

In the code, `s` is the state and `x` the target. The other names are a letter and a number: `p` for
a parameter, `v` a variable, `e` a value, `r` and `q` a matrix, `t` a mask, and `c` a counter. What
it calls is in `kernels/runtime.py` and `kernels/wide.py`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from varelim.engine.compiler import counting, hoisting, locality
from varelim.engine.compiler.conditions import TRUE, Condition, Exists, Name, parts_of
from varelim.engine.compiler.emitting import memoising, value_loops, variable_loops
from varelim.engine.compiler.emitting.function import Context, Function, Module, parameters
from varelim.engine.kernels import COMPARED


@dataclass(frozen=True)
class Program:
    source: str
    """Defines `test(s, x, a, k, lanes)`, where a is the first of two operands."""
    lists: int
    """How many lists of variables it needs room for."""
    reach: int | None
    """How many constraints away a step can make the rule apply. None if any number."""
    justification: str | None
    """The word variable or value, if the rule says that one exists. The test reports it."""
    memoises: bool
    """Whether it needs room for the memo."""
    symmetric: bool = False
    """Whether the order of its two operands is known not to matter."""


def program(condition: Condition, operands: Sequence[Name], wide: bool) -> Program:
    """The last of the operands, if there are any, is the lane name of `test`."""
    candidates = [part for part in parts_of(condition) if isinstance(part, Exists) and part.sign]
    justifying = candidates[0] if len(candidates) == 1 and not operands else None
    lane = operands[-1] if operands else None
    module = Module(_quantifier, justifying, lane, wide)
    entry = Function(module, lane)
    if len(operands) > 1:
        entry.names[operands[0]] = "a"
    entry.narrow(condition, "lanes", lane, "k", Context((), True))
    entry.write("return lanes")
    header = "".join(
        f"from varelim.engine.kernels.{name} import *\n" for name in ["runtime", *["wide"] * wide]
    )
    texts = [
        f"@kernel\ndef f{number}{text.replace('SELF', str(number))}\n"
        for text, number in module.functions.items()
    ]
    source = "\n\n".join([header, *texts, f"def test(s, x, a, k, lanes):\n{entry.text()}\n"])
    reach = locality.reach(condition)
    justification = None if justifying is None else "value" if justifying.name.owner else "variable"
    lists = COMPARED + 1 + len(module.functions)
    return Program(source, lists, reach, justification, module.memoises)


def _quantifier(code: Function, node: Exists, place: Context) -> str:
    """The function that decides the quantifier, ignoring its sign, from the "(" on."""
    names = parameters(node, code.lane)
    code.names.update((name, code.fresh("p")) for name in names)
    code.free = node.free
    storing = memoising.look_up(code, node, place)
    if code.module.dummy is None and (needed := hoisting.precondition(node)) != TRUE:
        code.narrow(needed, "lanes", code.lane, "k", place)
        code.write(f"if not lanes: return {'known' if storing else 0}")
    code.write("rest = lanes")  # those with too few witnesses yet
    node, code.needed = _as_count(code.module, node)
    code.write(*(f"c{number} = 0" for number in range(1, code.needed)))
    inside = Context((*place.loops, node.name), place.positive)
    (value_loops if node.name.owner else variable_loops).write(code, node, inside)
    if storing:
        code.write(storing)
    code.write(f"return lanes & ~rest{' | known' * bool(storing)}")
    given = [*(code.names[name] for name in names), *code.needs.values()]
    return f"({', '.join(['s, x', *given, 'k, lanes' if code.lane else 'lanes'])}):\n{code.text()}"


def _as_count(module: Module, node: Exists) -> tuple[Exists, int]:
    """The loop that decides the quantifier, and how many witnesses that must find."""
    member, needed = counting.counted(node)
    if needed == 1 or node is module.justifying:
        return node, 1
    if node.name.owner is None:
        where = locality.range_of(member.name, member.body)
        # A representative would count once for many, and a trial must not build a list.
        if where.representative or (module.dummy and not where.neighbours_only):
            return node, 1
    return member, needed
