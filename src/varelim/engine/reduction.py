"""The record of a reduction, whatever found its steps."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from varelim.engine.compiled import Log
from varelim.engine.lifting import lifted
from varelim.errors import InputError
from varelim.model.instance import Assignment, Instance, Value, Variable
from varelim.model.notebook import Drawn
from varelim.model.steps import (
    RuleStep,
    Singleton,
    Step,
    Substituted,
    Unsupported,
    remainder,
)
from varelim.operations import ELIMINATE, MERGE, REMOVE, Operation
from varelim.rules import substitution
from varelim.rules.rule import Rule


@dataclass(frozen=True)
class Counts:
    unsupported: int
    """Values removed by arc consistency."""
    singletons: int
    eliminated: dict[str, int]
    """Variables, for each rule that was asked for."""
    substituted: int | None = None
    """Values removed by neighbourhood substitution, if it was asked for."""
    removed: dict[str, int] = field(default_factory=dict)
    merged: dict[str, int] = field(default_factory=dict)
    """Values, for each other rule of those operations."""


@dataclass(frozen=True, repr=False)
class Reduction(Drawn):
    original: Instance
    rules: tuple[Rule, ...]
    record: tuple[Step, ...] | Log
    complete: bool
    """False if time ran out. The steps are valid all the same, but more may apply."""
    soundness: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """For each `trusted` rule, the result of a short attempt at a proof, as `sound` gives it."""

    @property
    def substitution(self) -> bool:
        return any(rule.name == substitution.NAME for rule in self.rules)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self.record.steps()) if isinstance(self.record, Log) else self.record

    @cached_property
    def instance(self) -> Instance:
        """What is left."""
        if isinstance(self.record, Log):
            return self.record.remainder
        return remainder(self.original, self.steps)

    @property
    def emptied(self) -> Variable | None:
        """A variable that has no value left."""
        return next((x for x in self.instance.variables if not self.instance.domain(x)), None)

    @property
    def status(self) -> Literal["reduced", "unsatisfiable"]:
        return "reduced" if self.emptied is None else "unsatisfiable"

    @cached_property
    def taken(self) -> dict[str, int]:
        """For each rule, how many variables or values it took away."""
        counts = Counter(step.rule for step in self.steps if isinstance(step, RuleStep))
        counts[substitution.NAME] += sum(
            len(s.values) for s in self.steps if isinstance(s, Substituted)
        )
        return {rule.name: counts[rule.name] for rule in self.rules}

    @cached_property
    def counts(self) -> Counts:
        def of(operation: Operation) -> dict[str, int]:
            return {r.name: self.taken[r.name] for r in self.rules if r.operation == operation}

        removed = of(REMOVE)
        return Counts(
            sum(len(step.values) for step in self.steps if isinstance(step, Unsupported)),
            sum(isinstance(step, Singleton) for step in self.steps),
            of(ELIMINATE),
            removed.pop(substitution.NAME, None),
            removed,
            of(MERGE),
        )

    @property
    def trusted(self) -> tuple[str, ...]:
        """Users' rules that took a step. The result is right only if they are sound."""
        return tuple(r.name for r in self.rules if not r.built_in and self.taken[r.name])

    @property
    def proved(self) -> tuple[str, ...]:
        """Those of the `trusted` rules that were proved sound."""
        return tuple(name for name, found in self.soundness.items() if found.verdict == "proved")

    def lift(self, solution: Mapping[Variable, Value]) -> Assignment:
        """A checked solution of the original, from a solution of what is left.

        It need not extend the given one: the snake rules change other variables' values.
        """
        if not isinstance(solution, Mapping):
            raise InputError(f"a solution maps variables to values, unlike {solution!r:.60}")
        if fault := self.instance.fault(solution):
            raise InputError(f"not a solution of the reduced instance: {fault}")
        # The domains' own values, where the caller has merely equal ones such as numpy's.
        own = {x: next(b for b in self.instance.domain(x) if b == a) for x, a in solution.items()}
        return lifted(self.original, self.steps, {rule.name: rule for rule in self.rules}, own)

    def __repr__(self) -> str:
        left = f"{len(self.instance.variables)} of {len(self.original.variables)} variables left"
        return f"<Reduction: {self.status}, {left}{'' if self.complete else ', incomplete'}>"
