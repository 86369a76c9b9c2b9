"""∃subBTP: whatever clashes with some value of the target is safe with each of its supports."""

from collections.abc import Iterator

from varelim.model.instance import Assignment, Instance, Point, Value, Variable
from varelim.model.reason import Reason
from varelim.rules.extension import extend, extensions, no_values
from varelim.rules.snakes import conflicts
from varelim.rules.triangle import open_triangles


def holds(instance: Instance, target: Variable) -> bool:
    return any(justifies(instance, a, target) for a in candidates(instance, target))


def candidates(instance: Instance, target: Variable) -> tuple[Value, ...]:
    return instance.domain(target)


def justifies(instance: Instance, a: Value, target: Variable) -> bool:
    return next(patterns(instance, target, a), None) is None


def patterns(
    instance: Instance, target: Variable, a: Value
) -> Iterator[tuple[Value, Point, Point]]:
    """Each b, c and d such that c clashes with a, and b suits c but not d, which suits c."""
    for y, c in conflicts(instance, target, a):
        for b in extensions(instance, [(y, c)], target):
            yield from ((b, (y, c), d) for d in open_triangles(instance, y, c, target, b))


def recover(
    instance: Instance, target: Variable, solution: Assignment, a: Value
) -> Assignment | None:
    """Either a fits, or any support of a value in its way does."""
    return extend(instance, target, solution)


def explain(instance: Instance, target: Variable) -> list[Reason]:
    reasons = []
    for a in instance.domain(target):
        if justifies(instance, a, target):
            text = f"a value that clashes with {target}={a} can safely take any of its supports"
            return [Reason(text, points=((target, a),))]
        b, (y, c), (z, d) = next(patterns(instance, target, a))
        text = f"{target}={a} clashes with {y}={c}, which suits {target}={b} and {z}={d}, "
        text += "and those two clash"
        pairs = (target, a, y, c), (target, b, y, c), (y, c, z, d), (target, b, z, d)
        reasons.append(Reason(text, pairs))
    return reasons or [no_values(target)]
