"""∃2snake: what suits a value and not some other one loses nothing by any support of the other."""

from collections.abc import Iterator

from varelim.model.instance import Instance, Value, Variable
from varelim.model.reason import Reason
from varelim.rules.snakes import losses, suiting
from varelim.rules.stand_ins import explained, stand_in, stranded, stranding


def holds(instance: Instance, x: Variable, b: Value) -> bool:
    return stand_in(instance, x, b, obstacles) is not None


def obstacles(instance: Instance, x: Variable, a: Value, b: Value) -> Iterator[Reason]:
    for y, c in stranded(instance, x, a, b):
        for e in suiting(instance, x, a, y):
            for z, d in losses(instance, x, y, c, e):
                remark = f", and changing it to {y}={e} loses {z}={d}"
                edges = ((x, a), (y, e)), ((y, c), (z, d)), ((y, e), (z, d))
                yield stranding(x, a, b, (y, c), remark, *edges)


def explain(instance: Instance, x: Variable, b: Value) -> list[Reason]:
    return explained(instance, x, b, obstacles)
