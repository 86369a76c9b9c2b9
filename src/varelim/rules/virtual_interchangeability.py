"""Virtual interchangeability: two values have the same supports at all variables but one."""

from varelim.model.instance import Instance, Value, Variable
from varelim.model.reason import Reason


def holds(instance: Instance, x: Variable, a: Value, b: Value) -> bool:
    return len(differences(instance, x, a, b)) <= 1


def differences(instance: Instance, x: Variable, a: Value, b: Value) -> list[Variable]:
    near = instance.neighbours(x)
    return [y for y in near if instance.supports(x, a, y) != instance.supports(x, b, y)]


def explain(instance: Instance, x: Variable, a: Value, b: Value) -> list[Reason]:
    where = differences(instance, x, a, b)
    text = f"their supports {'differ at ' + ', '.join(where) if where else 'are the same'}"
    pairs = tuple(
        (x, v, y, c)
        for y in where
        for c in instance.domain(y)
        if instance.compatible(x, a, y, c) != instance.compatible(x, b, y, c)
        for v in (a, b)
    )
    return [Reason(text, pairs, points=((x, a), (x, b)), variables=tuple(where))]
