"""∃2triangle: what suits a value and not some other one lies on no triangle with the first."""

from collections.abc import Iterator

from varelim.model.instance import Instance, Value, Variable
from varelim.model.reason import Reason
from varelim.rules.snakes import suiting
from varelim.rules.stand_ins import explained, stand_in, stranded, stranding


def holds(instance: Instance, x: Variable, b: Value) -> bool:
    return stand_in(instance, x, b, obstacles) is not None


def obstacles(instance: Instance, x: Variable, a: Value, b: Value) -> Iterator[Reason]:
    for y, c in stranded(instance, x, a, b):
        for z in instance.others(x, y):
            for d in suiting(instance, x, b, z):
                if instance.compatible(y, c, z, d):
                    remark = f", and forms a triangle with {x}={b} and {z}={d}"
                    yield stranding(x, a, b, (y, c), remark, ((x, b), (z, d)), ((y, c), (z, d)))


def explain(instance: Instance, x: Variable, b: Value) -> list[Reason]:
    return explained(instance, x, b, obstacles)
