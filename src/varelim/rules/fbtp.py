"""m-fBTP (`def:1fBTP`): the base of each broken triangle dies on at most m other variables."""

from collections.abc import Iterator
from itertools import combinations

from varelim.model.instance import Instance, Variable
from varelim.model.reason import Reason
from varelim.rules.broken import Broken, polyhedra
from varelim.rules.extension import completions, extend

recover = extend


def holds(instance: Instance, target: Variable, m: int) -> bool:
    return all(any(support_sets(instance, t, m)) for t in polyhedra(instance, target, 2))


def support_sets(instance: Instance, triangle: Broken, m: int) -> Iterator[tuple[Variable, ...]]:
    """The sets of at most m other variables to which the triangle's base does not extend."""
    rest = instance.others(triangle.target, *dict(triangle.base))
    for size in range(1, m + 1):
        for chosen in combinations(rest, size):
            if not any(completions(instance, triangle.base, chosen)):
                yield chosen


def explain(instance: Instance, target: Variable, m: int) -> list[Reason]:
    reasons = []
    for triangle in polyhedra(instance, target, 2):
        chosen = next(support_sets(instance, triangle, m), None)
        if chosen is None:
            others = "other variable" if m == 1 else f"set of up to {m} other variables"
            return [triangle.reason(remark=f"; no {others} rules out its base")]
        reasons.append(triangle.reason(remark=f"; its base does not extend to {', '.join(chosen)}"))
    return reasons or [Reason(f"there is no broken triangle on {target}")]
