"""Rank k (`sec:theory`): no broken (k+1)-polyhedron, and strong (k+1)-consistency at the target."""

from collections.abc import Iterator

from varelim.model.instance import Instance, Variable
from varelim.model.reason import Reason
from varelim.rules.broken import polyhedra, shape
from varelim.rules.extension import Base, assignments, dead_end, extend, extensions

recover = extend


def holds(instance: Instance, target: Variable, k: int) -> bool:
    if next(dead_ends(instance, target, k), None) is not None:
        return False
    return not any(polyhedra(instance, target, k + 1))


def dead_ends(instance: Instance, target: Variable, k: int) -> Iterator[Base]:
    """Assignments to at most k variables with no extension. Only neighbours take values away."""
    for size in range(k + 1):
        for base in assignments(instance, instance.neighbours(target), size):
            if not extensions(instance, base, target):
                yield base


def explain(instance: Instance, target: Variable, k: int) -> list[Reason]:
    for base in dead_ends(instance, target, k):
        return [dead_end(instance, base, target)]
    for broken in polyhedra(instance, target, k + 1):
        return [broken.reason()]
    others = "one other variable" if k == 1 else f"up to {k} other variables"
    return [
        Reason(
            f"every consistent assignment to {others} extends to {target}, "
            f"and there is no broken {shape(k + 1)} on it"
        )
    ]
