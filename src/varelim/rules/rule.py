"""What every rule offers, whichever way it is written."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar

from varelim.errors import VarelimError
from varelim.model.instance import Assignment, Instance, Value, Variable
from varelim.model.reason import Reason
from varelim.operations import ELIMINATE, Operation, Values
from varelim.rules.repair import component, repaired

if TYPE_CHECKING:
    from varelim.asp.encoding import Encoding
    from varelim.logic.formula import Formula
    from varelim.pycode import Code


class RuleFailedError(VarelimError):
    """A user's implementation gave no answer on an instance.

    `hung` says that the answer was waited for in vain, so that asking again is slow.
    """

    def __init__(
        self, rule: str, what: str, instance: Instance, target: Variable | None, hung: bool = False
    ) -> None:
        super().__init__(rule, what, instance, target, hung)
        self.hung = hung
        self.rule, self.what, self.instance, self.target = rule, what, instance, target

    def __str__(self) -> str:
        # Sampling invents names such as `8`, which would not be taken for a variable's.
        name = self.target if str(self.target).isidentifier() else f"the variable {self.target!r}"
        asked = "on" if self.target is None else f"when asked about {name} in"
        return f"{self.rule}: {self.what}, {asked} {self.instance!r}"


class Rule(ABC):
    """A condition under which an operation may be applied. Rules can be pickled."""

    name: str
    built_in: ClassVar[bool] = False
    """Whether we ship it, and so vouch for its soundness and its recovery."""
    in_python: ClassVar[bool] = False
    """Whether it has `code`."""

    @property
    def exempt(self) -> int:
        """How many variables may be left of a member of its class."""
        return 1

    @property
    def has_justification(self) -> bool:
        return False

    @property
    def encoding(self) -> Encoding | None:
        """The ASP form, if the rule was written in one."""
        return None

    @property
    def declarative(self) -> Encoding | None:
        """What clingo can search: the encoding, or one that is printed from the formula."""
        from varelim.rules.translated import forms_of

        return self.encoding or forms_of(self).encoding

    @property
    def code(self) -> Code | None:
        """The Python form, if the rule has no other."""
        return None

    @property
    def formula(self) -> Formula:
        """The first-order form. Raises `UntranslatableError` if there is none.

        Proofs and kernels take it through `validation.validated`. A subclass must not store it on
        the rule, which is pickled, as a formula's symbols are told apart by identity.
        """
        from varelim.logic.translation import formula_of

        if self.encoding is None:
            from varelim.rules.translated import forms_of

            return forms_of(self).formula
        return formula_of(self.encoding)

    @property
    def operation(self) -> Operation:
        return self.encoding.operation if self.encoding else ELIMINATE

    @abstractmethod
    def holds(self, instance: Instance, target: Variable, *values: Value) -> bool:
        """`values` are as many different values of the target as the operation is about."""

    def choices(self, instance: Instance, target: Variable) -> Iterator[Values]:
        """Each way in which it applies at the target."""
        candidates = self.operation.candidates(instance, target)
        return (values for values in candidates if self.holds(instance, target, *values))

    def steps(self, instances: Sequence[Instance]) -> list[set[tuple[Variable, Values]]]:
        """For each instance, all that it applies to."""
        return [{(x, v) for x in i.variables for v in self.choices(i, x)} for i in instances]

    def answers(self, instances: Sequence[Instance]) -> list[frozenset[Variable]]:
        """For each instance, the variables at which it applies."""
        return [frozenset(x for x, _ in found) for found in self.steps(instances)]

    def second_opinion(self, instance: Instance, target: Variable, *values: Value) -> bool:
        """The answer once more, by other means where the rule has them."""
        return self.holds(instance, target, *values)

    def explain(self, instance: Instance, target: Variable, *values: Value) -> list[Reason]:
        """Why the rule holds, or why it does not."""
        from varelim.logic.explanation import explained
        from varelim.logic.terms import UntranslatableError

        try:
            return explained(self.formula, self.operation, instance, target, values)
        except UntranslatableError:
            return []

    def justification(self, instance: Instance, target: Variable) -> Value | None:
        """The value or variable whose existence the rule claims, if it claims one."""
        return None

    def justified(self, instance: Instance, target: Variable, because: Value | None) -> bool:
        """Whether the rule holds for the stated justification."""
        return self.holds(instance, target)

    def recover(
        self,
        instance: Instance,
        target: Variable,
        solution: Assignment,
        because: Value | None,
        *values: Value,
    ) -> Assignment | None:
        """A solution of the instance from one after the step, or None if there is none.

        A user's rule comes with no proof to follow. When no value fits, a local repair is searched
        for, and PySAT is the last resort.
        """
        near = [(y, solution[y]) for y in instance.neighbours(target)]
        ways = self.operation.ways_back(instance, target, values, solution.get(target))
        for v in ways:
            if all(instance.compatible(target, v, *point) for point in near):
                return {**solution, target: v}
        if self.built_in:
            return None
        if (found := repaired(instance, target, solution, ways)) is not None:
            return found
        from varelim.solvers import sat

        # The step changed nothing outside the target's component, so the rest stays solved.
        part = sat.solve(component(instance, target))
        return None if part is None else {**solution, **part}
