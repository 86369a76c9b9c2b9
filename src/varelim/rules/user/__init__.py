"""Users' rules: an `.lp` encoding or a `.py` definition. Each carries its file's text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING

from varelim.errors import InputError
from varelim.model.instance import Instance, Value, Variable
from varelim.operations import ELIMINATE, OPERATIONS, Operation, Values
from varelim.rules.rule import Rule, RuleFailedError
from varelim.rules.user.script import Script

if TYPE_CHECKING:
    from varelim.asp.encoding import Encoding
    from varelim.pycode import Code


@dataclass(frozen=True)
class EncodedRule(Rule):
    name: str
    text: str

    @property
    def encoding(self) -> Encoding:
        return _parsed(self)

    def holds(self, instance: Instance, target: Variable, *values: Value) -> bool:
        return self.encoding.holds(instance, target, *values)

    def steps(self, instances: Sequence[Instance]) -> list[set[tuple[Variable, Values]]]:
        return self.encoding.steps(instances)


@dataclass(frozen=True)
class PythonRule(Rule):
    name: str
    text: str
    script: Script = field(init=False, repr=False)
    in_python = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "script", Script(self.name, self.text))

    @property
    def operation(self) -> Operation:
        """With `holds` it eliminates, whatever else it defines."""
        found = [op for op in OPERATIONS if hasattr(self.script.module, op.function)] or [ELIMINATE]
        if ELIMINATE not in found and len(found) > 1:
            raise InputError("a rule either removes or merges; split this file", self.name)
        return found[0]

    @property
    def code(self) -> Code:
        return self.script.code(self.operation.function)

    def holds(self, instance: Instance, target: Variable, *values: Value) -> bool:
        name = self.operation.function if values else ELIMINATE.function
        answer = self.script.run(
            lambda module: getattr(module, name)(instance, target, *values), instance, target
        )
        # A forgotten `return` or `any(...)` would otherwise pass for an answer.
        if type(answer).__name__ not in ("bool", "bool_"):
            what = f"{name}() returned {type(answer).__name__}, not True or False"
            what += " (is a `return` missing?)" * (answer is None)
            raise RuleFailedError(self.name, what, instance, target)
        return bool(answer)


@cache
def _parsed(rule: EncodedRule) -> Encoding:
    from varelim.asp.encoding import Encoding

    return Encoding(rule.name, rule.text)
