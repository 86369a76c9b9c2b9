"""∃invsubBTP: where some value of the target clashes, its supports suit all its other supports."""

from collections.abc import Iterator

from varelim.model.instance import Assignment, Instance, Point, Value, Variable
from varelim.model.reason import Reason
from varelim.rules.extension import no_values
from varelim.rules.snakes import conflicts, suiting


def holds(instance: Instance, target: Variable) -> bool:
    return any(justifies(instance, a, target) for a in candidates(instance, target))


def candidates(instance: Instance, target: Variable) -> tuple[Value, ...]:
    return instance.domain(target)


def justifies(instance: Instance, a: Value, target: Variable) -> bool:
    return not any(patterns(instance, target, a))


def patterns(
    instance: Instance, target: Variable, a: Value
) -> Iterator[tuple[Point, Value, Point]]:
    for y, c in dict(conflicts(instance, target, a)).items():
        yield from (((y, c), e, d) for e, d in quarrels(instance, target, a, y))


def quarrels(
    instance: Instance, target: Variable, a: Value, y: Variable
) -> Iterator[tuple[Value, Point]]:
    """Each support of a at y that is incompatible with a support of a at a third variable."""
    for e in suiting(instance, target, a, y):
        for z in instance.neighbours(y):
            for d in suiting(instance, target, a, z) if z != target else ():
                if not instance.compatible(y, e, z, d):
                    yield e, (z, d)


def recover(
    instance: Instance, target: Variable, solution: Assignment, a: Value
) -> Assignment | None:
    """Give the target a, and each variable in its way any support of a."""
    repaired = {**solution, target: a}
    for y in instance.neighbours(target):
        if not instance.compatible(target, a, y, solution[y]):
            if not (supports := suiting(instance, target, a, y)):
                return None
            repaired[y] = supports[0]
    return repaired


def explain(instance: Instance, target: Variable) -> list[Reason]:
    reasons = []
    for a in instance.domain(target):
        if justifies(instance, a, target):
            text = f"where {target}={a} has a clash, its supports suit its supports elsewhere"
            return [Reason(text, points=((target, a),))]
        (y, c), e, (z, d) = next(patterns(instance, target, a))
        text = f"{target}={a} clashes with {y}={c}, and suits {y}={e} and {z}={d}, which clash"
        pairs = (target, a, y, c), (target, a, y, e), (target, a, z, d), (y, e, z, d)
        reasons.append(Reason(text, pairs))
    return reasons or [no_values(target)]
