"""Turning a solution of what is left into a solution of the original."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import dropwhile, pairwise

from varelim.errors import InternalError, VarelimError
from varelim.model.instance import Assignment, Instance, Network, Variable
from varelim.model.steps import (
    Elimination,
    Merged,
    Removal,
    Singleton,
    Step,
    after_merges,
    last_domains,
    operands,
)
from varelim.operations import OPERATIONS, Values
from varelim.rules.rule import Rule

_MOST_KEPT = 256


class UnsoundRuleError(VarelimError):
    """Lifting showed that a step by your rule changed whether the instance has a solution.

    It has the step's `rule`, `variable` and `values`.
    """

    def __init__(self, rule: str, variable: Variable, values: Values = ()) -> None:
        super().__init__(rule, variable, values)
        self.rule, self.variable, self.values = rule, variable, values

    def __str__(self) -> str:
        operation = OPERATIONS[len(self.values)]
        had = "a solution" if operation.loses else "no solution"
        step = f"{operation.name}d {operation.spelled(self.variable, self.values)}"
        return f"{self.rule} is unsound: the instance had {had} until the rule {step}"


def lifted(
    original: Instance, steps: Sequence[Step], rules: Mapping[str, Rule], solution: Assignment
) -> Assignment:
    """Undo the steps, last first, on a solution of what they leave."""
    solution = dict(solution)
    last = last_domains(original, steps)
    earlier = _backwards(original.network, [step for step in steps if isinstance(step, Merged)])
    network = next(earlier)
    # One dictionary for all the instances on the way back: a copy each would be quadratic.
    domains = {x: last[x] for x in solution}
    # Putting values back spoils no solution; it matters only to an earlier step of another kind.
    undone = dropwhile(
        lambda step: isinstance(step, Removal) and not isinstance(step, Merged), steps
    )
    for step in reversed(list(undone)):
        x = step.variable
        if isinstance(step, Removal):
            present = {*domains[x], *step.values}
            domains[x] = tuple(a for a in original.domain(x) if a in present)
        else:
            domains[x] = last[x]
        if isinstance(step, Merged):
            network = next(earlier)
        if isinstance(step, Singleton):
            [solution[x]] = last[x]
        elif isinstance(step, Elimination) or (
            isinstance(step, Merged) and solution[x] == step.into
        ):
            before = Instance.over(network, domains)
            solution.update(_recovered(before, step, rules[step.rule], solution))
    if fault := original.fault(solution):
        raise InternalError(f"the lifted solution does not solve the original: {fault}")
    return {x: solution[x] for x in original.variables}


def _backwards(network: Network, merges: Sequence[Merged]) -> Iterator[Network]:
    """The relations after all the merges, then after one fewer, down to none.

    Each takes room for every variable, so only a few are kept and the others are made again.
    """
    parts = min(len(merges), _MOST_KEPT)
    stretches = list(pairwise(len(merges) * i // max(parts, 1) for i in range(parts + 1)))
    kept = [network]
    for start, end in stretches:
        kept.append(after_merges(kept[-1], merges[start:end]))
    yield kept.pop()
    for start, end in reversed(stretches):
        yield from _backwards(kept.pop(), merges[start : end - 1])


def _recovered(
    before: Instance, step: Elimination | Merged, rule: Rule, solution: Assignment
) -> Assignment:
    """The value of the step's variable, and of any other that has to change with it."""
    x, values, because = step.variable, operands(step), getattr(step, "because", None)
    if not rule.built_in:
        whole = rule.recover(before, x, solution, because, *values)
        if whole is None:
            raise UnsoundRuleError(rule.name, x, values)
        return whole
    # The rules' proofs read only the neighbours and the justifying variable.
    local = {y: solution[y] for y in (*before.neighbours(x), x, because) if y in solution}
    part = rule.recover(before, x, local, because, *values)
    if part is None:
        raise InternalError(
            f"{rule.name} {rule.operation.name}d {x} but cannot recover a value for it"
        )
    return part
