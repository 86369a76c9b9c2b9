"""Finding the steps of a reduction with the compiled kernels."""

from __future__ import annotations

import ctypes
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING

from varelim.engine import kernels
from varelim.engine.compiler import emitting, loading, nesting
from varelim.engine.compiler.conditions import Name, UncompilableError, X
from varelim.jobs import Deadline, progress
from varelim.logic.formula import Formula, Term, operands_of
from varelim.logic.terms import UntranslatableError
from varelim.model.banded import Banded
from varelim.model.instance import Instance
from varelim.model.steps import Elimination, Singleton, Step, Substituted, Unsupported
from varelim.operations import Operation
from varelim.rules import substitution
from varelim.rules.rule import Rule
from varelim.rules.user import EncodedRule

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from varelim.asp.encoding import Encoding
    from varelim.engine.kernels.layout import Memory

_log = logging.getLogger(__name__)

# Work that ends too soon for anyone to interrupt it, and so needs no thread.
_BRIEF = 3 * 10**8
_SECONDS_BETWEEN_LOOKS = 0.2

_last_uncompiled: list[tuple[Instance, object, Memory]] = []


def has_kernel(rule: Rule) -> bool:
    """Whether it has a hand-written one."""
    return rule.built_in and rule.name in (*kernels.RULES, substitution.NAME)


def can_run(rule: Rule) -> bool:
    return has_kernel(rule) or obstacle(rule) is None


def obstacle(rule: Rule) -> str | None:
    """Why the rule cannot be compiled, if it cannot."""
    program = _program(rule)
    if isinstance(program, str):
        return program
    if rule.has_justification and program.justification is None:
        return "its encoding names no justification"
    return None


def program_of(rule: Rule, wide: bool = False) -> emitting.Program:
    """The code that is generated from the rule's formula. It must have no `obstacle`."""
    program = _program(rule, wide)
    assert not isinstance(program, str)
    return program


def kernel_of(rule: Rule, wide: bool = False) -> loading.Kernel:
    return loading.loaded(program_of(rule, wide), rule.name + " for wide domains" * wide)


def _program(rule: Rule, wide: bool = False) -> emitting.Program | str:
    if rule.encoding:
        return _from_encoding(rule.encoding, wide)
    try:
        return _from_formula(rule.formula, rule.operation, wide)  # which was compared with the code
    except UntranslatableError as error:
        return str(error)


@cache
def _from_encoding(encoding: Encoding, wide: bool) -> emitting.Program | str:
    try:
        return _from_formula(_validated(encoding), encoding.operation, wide)
    except UntranslatableError as error:
        return str(error)


@cache
def _validated(encoding: Encoding) -> Formula:
    from varelim.rules.validation import validated  # it loads clingo, which --help should not

    return validated(EncodedRule(encoding.name, encoding.text))


@cache
def _from_formula(formula: Formula, operation: Operation, wide: bool) -> emitting.Program | str:
    operands: dict[Term, Name] = {symbol: Name(X) for symbol in operands_of(operation)}
    try:
        condition = nesting.condition_of(formula, operands)
        program = emitting.program(condition, list(operands.values()), wide)
        return replace(program, symmetric=nesting.is_symmetric(formula, operands))
    except (UntranslatableError, UncompilableError) as error:
        return str(error)


def is_wide(instance: Instance) -> bool:
    """Whether compiled rules need their wide programs, which alone can read a banded relation."""
    network = instance.network
    largest = max(map(len, network.domains.values()), default=0)
    return largest > 64 * kernels.NARROW_WORDS or Banded in set(map(type, network.relations))


@cache
def load() -> Callable[[int], None]:
    """The hand-written kernels, as a function of a `Memory`'s address. It releases the GIL."""
    from varelim.engine.kernels.cache import address_of

    def compile_them() -> object:
        from varelim.engine.kernels import entry, native

        return native.compiled_entry(entry.run)

    return ctypes.CFUNCTYPE(None, ctypes.c_void_p)(address_of("the kernels", "", compile_them))


@dataclass(frozen=True, eq=False)
class Log:
    """Steps as the kernels record them. Most callers want only what is left."""

    remainder: Instance
    entries: NDArray[np.int64]
    complete: bool
    rules: tuple[Rule, ...]
    """Those that were compiled, in the order of their numbers."""

    def steps(self) -> Iterator[Step]:
        domains = self.remainder.network.domains
        names = list(domains)
        for (kind, number, reason), run in groupby(
            self.entries.tolist(), lambda entry: (entry[0], entry[1], entry[3])
        ):
            x = names[number]
            values = tuple(domains[x][entry[2]] for entry in run if entry[2] >= 0)
            if kind == kernels.UNSUPPORTED:
                yield Unsupported(x, values, names[reason])
            elif kind == kernels.SUBSTITUTED:
                yield Substituted(x, values, domains[x][reason])
            elif kind == kernels.SINGLETON:
                yield Singleton(x, values[0])
            elif kind >= kernels.COMPILED:
                rule = self.rules[kind - kernels.COMPILED]
                step, into = (
                    rule.operation.step,
                    [domains[x][reason]] if values and reason >= 0 else [],
                )
                yield from (step(rule.name, x, (*into, b), None) for b in values)
                if not values:
                    choices = names if _justified_by_variable(rule) else domains[x]
                    yield step(
                        rule.name, x, (), choices[reason] if rule.has_justification else None
                    )
            else:
                reasons = names if kind == kernels.TRIANGLE else domains[x]
                yield Elimination(x, kernels.RULES[kind], None if reason < 0 else reasons[reason])


def _justified_by_variable(rule: Rule) -> bool:
    return program_of(rule).justification == "variable"


def run(instance: Instance, rules: Sequence[Rule], deadline: Deadline) -> Log:
    """Arc consistency, singleton domains, then the rules until none applies or time is up."""
    generated = tuple(rule for rule in rules if not has_kernel(rule))
    if not deadline.left():
        memory, complete = _memory(instance, rules, lambda rule, wide: 0), False
    elif finished := without_compiling(instance, rules):
        memory, complete = finished, True
    else:
        kernel = load()
        memory = _memory(instance, rules, lambda rule, wide: kernel_of(rule, wide).address)
        if complete := memory.effort <= _BRIEF and not generated:
            kernel(memory.address)
        else:
            complete = _watched(kernel, memory, deadline)
    entries = memory.entries()
    left = memory.remainder(instance) if len(entries) else instance
    ending = "no rule applies" if not complete or memory["size"].all() else "a domain is empty"
    _log.info(
        "the kernels stopped after %d tests, with %d variables left: %s",
        memory["counters"][kernels.TESTS],
        len(left.variables),
        ending if complete else "out of time",
    )
    return Log(left, entries, complete, generated)


def without_compiling(instance: Instance, rules: Sequence[Rule]) -> Memory | None:
    """The kernels' memory after a whole run as plain Python, if that beats loading them.

    The last one is kept, as callers ask first to learn whether to compile before the clock starts.
    """
    from varelim.engine.kernels import uncompiled

    if load.cache_info().currsize:
        return None
    # Equal rules have other code once a module that they import has been edited.
    code = [rule if has_kernel(rule) else (rule, program_of(rule).source) for rule in rules]
    for earlier, same_code, memory in _last_uncompiled:
        if earlier is instance and same_code == code:
            return memory
    if not uncompiled.may_run(instance):
        return None

    def address(rule: Rule, wide: bool) -> int:
        return uncompiled.address_of(loading.as_python(program_of(rule, wide).source))

    memory = _memory(instance, rules, address)
    if not uncompiled.run(memory.address):
        _log.info("this is too much work for uncompiled kernels")
        return None
    _log.info("the instance is small, so the kernels ran uncompiled")
    _last_uncompiled[:] = [(instance, code, memory)]
    return memory


def _memory(
    instance: Instance, rules: Sequence[Rule], address: Callable[[Rule, bool], int]
) -> Memory:
    """Ready for a run. `address` says where a generated test is."""
    from varelim.engine.kernels.layout import Memory, RuleEntry

    wide = not all(map(has_kernel, rules)) and is_wide(instance)
    generated = {rule: program_of(rule, wide) for rule in rules if not has_kernel(rule)}
    table, reaches = [], []
    for rule in rules:
        if rule in generated:
            number = kernels.COMPILED + [*generated].index(rule)
            operands, symmetric = len(rule.operation.operands), generated[rule].symmetric
            table.append(RuleEntry(number, operands, address(rule, wide), symmetric))
            reaches.append(generated[rule].reach)
        else:
            if rule.name != substitution.NAME:  # which has a queue of its own
                table.append(RuleEntry(kernels.RULES.index(rule.name)))
            reaches.append(_reach(rule, rules))
    reach = -1 if None in reaches else max((n or 0 for n in reaches), default=0)
    lists = max((program.lists for program in generated.values()), default=0)
    memoises = any(program.memoises for program in generated.values())
    _log.debug("running the kernels, with reach %s", "unbounded" if reach < 0 else reach)
    return Memory(instance, table, len(table) < len(rules), reach, lists, memoises, wide)


def _reach(rule: Rule, beside: Sequence[Rule]) -> int:
    """How far away a step can make a hand-written kernel apply."""
    # Fewer values can make a variable a justifier, two constraints away.
    shrinks = any(other.operation.operands for other in beside)
    return 2 if shrinks or rule.name in kernels.RULES[: kernels.TRIANGLE] else 1


def _watched(kernel: Callable[[int], None], memory: Memory, deadline: Deadline) -> bool:
    """Run in a thread, so that this one can watch the clock and Ctrl-C. Whether it finished."""
    counters = memory["counters"]
    thread = threading.Thread(target=lambda: kernel(memory.address))
    thread.start()
    try:
        while True:
            thread.join(min(_SECONDS_BETWEEN_LOOKS, deadline.left()))
            if not thread.is_alive():
                return True
            if not deadline.left():
                return False
            progress(f"reducing: {counters[kernels.LEFT]:,} variables left")
    finally:
        counters[kernels.STOP] = 1
        thread.join()
