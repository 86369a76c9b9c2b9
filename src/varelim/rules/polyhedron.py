"""The ∀∃ broken k-dimensional polyhedron property (`def:bpp`), with the guard of `thm:poly`."""

from collections.abc import Iterator

from varelim.model.instance import Instance, Variable
from varelim.model.reason import Reason, spelled
from varelim.rules.broken import completing, shape
from varelim.rules.extension import Base, around, assignments, dead_end, extend, extensions

recover = extend


def holds(instance: Instance, target: Variable, k: int) -> bool:
    return len(instance.variables) >= k and not any(unserved(instance, target, k))


def unserved(instance: Instance, target: Variable, k: int) -> Iterator[Base]:
    """The assignments to k - 1 variables whose every extension is an apex over them."""
    for part in assignments(instance, around(instance, target), k - 1):
        polyhedra = list(completing(instance, target, part))
        if all(any(p.has_apex(v) for p in polyhedra) for v in extensions(instance, part, target)):
            yield part


def explain(instance: Instance, target: Variable, k: int) -> list[Reason]:
    if len(instance.variables) < k:
        return [Reason(f"there are fewer than {k} variables")]
    for part in unserved(instance, target, k):
        polyhedra = list(completing(instance, target, part))
        return [
            next(p for p in polyhedra if p.has_apex(v)).reason(
                v, remark=f" spoils {target}={v} as an extension of {spelled(part)}"
            )
            for v in extensions(instance, part, target)
        ] or [dead_end(instance, part, target)]
    others = "one other variable" if k == 2 else f"{k - 1} other variables"
    return [
        Reason(
            f"every consistent assignment to {others} extends to a value of {target} "
            f"that is the apex of no broken {shape(k)} over it"
        )
    ]
