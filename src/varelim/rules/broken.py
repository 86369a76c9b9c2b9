"""Broken triangles and polyhedra, the patterns behind the BTP family of rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from varelim.model.instance import Instance, Value, Variable
from varelim.model.reason import Reason, spelled
from varelim.rules.extension import Base, assignments, extensions


@dataclass(frozen=True)
class Broken:
    """The broken polyhedra over one consistent base; with two points, the broken triangles.

    `apexes[j]` are the target's values that suit every point of the base but the j-th. Taking
    one from each list gives a polyhedron. The lists are disjoint, so its apexes are distinct.
    """

    target: Variable
    base: Base
    apexes: tuple[list[Value], ...]

    def has_apex(self, v: Value) -> bool:
        return any(v in values for values in self.apexes)

    def reason(self, *preferred: Value, remark: str = "") -> Reason:
        chosen = [next((v for v in side if v in preferred), side[0]) for side in self.apexes]
        tips = [(self.target, v) for v in chosen]
        pairs = [(*p, *q) for p, q in combinations(self.base, 2)]
        pairs += [(*point, *tip) for point in self.base for tip in tips]
        text = (
            f"broken {shape(len(tips))} with base {spelled(self.base)} and apexes {spelled(tips)}"
        )
        return Reason(text + remark, tuple(pairs))


def over(instance: Instance, target: Variable, base: Base) -> Broken | None:
    apexes = []
    for j, (y, b) in enumerate(base):
        suit_the_rest = extensions(instance, base[:j] + base[j + 1 :], target)
        apexes.append([u for u in suit_the_rest if not instance.compatible(y, b, target, u)])
        if not apexes[-1]:
            return None
    return Broken(target, base, tuple(apexes))


def polyhedra(instance: Instance, target: Variable, dimension: int) -> Iterator[Broken]:
    """All those on the target. Each base point clashes with an apex, so it is a neighbour's."""
    for base in assignments(instance, instance.neighbours(target), dimension):
        if broken := over(instance, target, base):
            yield broken


def completing(instance: Instance, target: Variable, part: Base) -> Iterator[Broken]:
    """Those whose base is the given part and one more point."""
    taken = dict(part)
    for z in instance.neighbours(target):
        if z not in taken:
            for c in extensions(instance, part, z):
                if broken := over(instance, target, (*part, (z, c))):
                    yield broken


def shape(apexes: int) -> str:
    """What a polyhedron with so many apexes is called."""
    return {2: "triangle", 3: "tetrahedron"}.get(apexes, f"{apexes}-polyhedron")
