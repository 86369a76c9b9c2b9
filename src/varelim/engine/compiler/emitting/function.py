"""One function while it is written: how it tests a condition, and calls those of quantifiers."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from itertools import pairwise

from varelim.engine.compiler.conditions import (
    Condition,
    Exists,
    Junction,
    Name,
    UncompilableError,
    X,
    quantifiers,
)
from varelim.engine.compiler.emitting.code import Code
from varelim.engine.kernels import COMPARED

_MOST_FUNCTIONS = 120


@dataclass(frozen=True)
class Context:
    """Where a condition stands."""

    loops: tuple[Name, ...]
    """The names that the loops around it go through."""
    positive: bool
    """Its polarity: whether its truth helps the rule to apply."""


@dataclass
class Module:
    """The functions written so far."""

    define: Callable[[Function, Exists, Context], str]
    """Writes a quantifier's function, and gives its text."""
    justifying: Exists | None
    """The quantifier whose witness is the rule's justification."""
    lane: Name | None
    """That of `test`."""
    wide: bool
    functions: dict[str, int] = field(default_factory=dict)
    """For each text, the number of the function and of its list of variables."""
    numbers: dict[Exists, int] = field(default_factory=dict)
    """The function that was last written for each quantifier."""
    memoises: bool = False
    dummy: Name | None = None
    """The variable whose loop starts with a trial of the dummy, while that loop is written."""

    def add(self, node: Exists, text: str) -> int:
        # The narrow program alone decides whether a rule is compiled.
        if len(self.functions) >= _MOST_FUNCTIONS and not self.wide:
            raise UncompilableError(f"its formula needs over {_MOST_FUNCTIONS} loops")
        self.numbers[node] = self.functions.setdefault(text, COMPARED + 1 + len(self.functions))
        return self.numbers[node]


class Function(Code):
    def __init__(self, module: Module, lane: Name | None) -> None:
        super().__init__(module.wide)
        self.module, self.lane = module, lane
        self.needed = 1
        """How many witnesses its quantifier asks for."""

    def any_witness_will_do(self, node: Exists) -> bool:
        """Whether its loop may try candidates in any order, and need not say which one it found."""
        return node is not self.module.justifying and self.needed == 1

    def test_candidate(self, node: Exists, condition: Condition, inside: Context) -> None:
        """Drop from `rest` the lanes for which the loop's choice is the last witness needed."""
        self.write("found = rest")
        self.narrow(condition, "found", self.lane, "k", inside)
        # `c2` holds the lanes with two witnesses so far, and so on.
        counters = ["-1", *(f"c{number}" for number in range(1, self.needed))]
        self.write(f"rest ^= found{f' & {counters[-1]}' * (self.needed > 1)}")
        self.write(*(f"{more} |= found & {fewer}" for fewer, more in [*pairwise(counters)][::-1]))
        if node is self.module.justifying:
            self.write(f"if found: justify(s, {self.names[node.name]})")

    def narrow(
        self, condition: Condition, mask: str, lane: Name | None, k: str, at: Context
    ) -> None:
        """Code that keeps in `mask` the lanes for which the condition holds."""
        if not quantifiers(condition):
            self.write(f"{mask} &= {self.word(condition, lane, k)}")
        elif isinstance(condition, Exists):
            self._call(condition, mask, lane if lane in condition.free else None, k, at)
        elif isinstance(condition, Junction):
            # A lane is undecided while all parts so far hold, or in a disjunction, while none does.
            undecided = mask if condition.sign else self.let("t", mask)
            for part in sorted(condition.parts, key=lambda part: len(quantifiers(part))):
                with self.block(f"if {undecided}:") if quantifiers(part) else nullcontext():
                    if condition.sign:
                        self.narrow(part, mask, lane, k, at)
                    else:
                        self.narrow(part, holds := self.let("t", undecided), lane, k, at)
                        self.write(f"{undecided} ^= {holds}")
            if not condition.sign:
                self.write(f"{mask} ^= {undecided}")

    def _call(self, node: Exists, mask: str, lane: Name | None, k: str, at: Context) -> None:
        callee = Function(self.module, lane)
        text = self.module.define(callee, node, Context(at.loops, at.positive == node.sign))
        number = self.module.add(node, text)
        given = [self.names[name] for name in parameters(node, lane)]
        given += map(self.matrix, callee.needs)
        call = f"f{number}({', '.join(['s, x', *given, f'{k}, {mask}' if lane else '1'])})"
        # Without a lane name the answer is 1 or 0, and a minus turns that into all lanes or none.
        self.write(f"{mask} &= {'~' * (not node.sign)}{'-' * (not lane)}{call}")


def parameters(node: Exists, lane: Name | None) -> list[Name]:
    return [name for name in node.free if name is not X and name is not lane]
