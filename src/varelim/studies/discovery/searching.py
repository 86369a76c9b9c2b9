"""Short searches for an instance that refutes a chain or tells two apart, as circuits for CaDiCaL.

Finding none shows nothing, so a search may guess at the instance's form. What it finds is checked
by a plain solver and by `bitsliced` before it counts. Its limit is in conflicts, so that every
machine finds the same instance.

Saying that an instance has no solution takes a gate for each assignment. Path-consistent
counterexamples are often too large for that, so further searches guess why there is none:

- *Pigeons.* Each value of the n variables has one of n - 1 colours, and those of a colour clash.
- *Halves.* Each domain but the target's has two halves, and a value clashes with the other half of
  every such domain. So a solution would lie in one half.
- *Groups.* The variables other than the target are three copies of one group, with no constraint
  between them, and each value of the target fails within one. Any two values leave a group
  untouched, so the target's value for that group can be their common support.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, product, starmap

from varelim.circuits.circuit import FALSE, TRUE, Literal
from varelim.circuits.grounding import Grounder
from varelim.circuits.instance import Relations, UnknownInstance
from varelim.circuits.solving import solver_for
from varelim.claims.limits import LIMITS, ShortSearch
from varelim.errors import OutOfTimeError
from varelim.operations import REMOVE, Operation
from varelim.studies.discovery.batches import Batch
from varelim.studies.discovery.chain import Chain
from varelim.studies.discovery.writing import formula_of

_GROUPS = 3
_Goal = tuple[UnknownInstance, Literal]


def counterexample(chain: Chain, search: ShortSearch, assume: str) -> Batch | None:
    """An instance on which the chain applies and its step is wrong."""
    sides = (
        _sides(UnknownInstance.lopsided(*layer), chain.skeleton.operation)
        for layer in search.layers
    )
    goals = ((i, i.circuit.both(solved, -other.satisfiable())) for i, solved, other in sides)
    found = _first(goals, chain, assume, search.conflicts)
    if found is None and assume == "path-consistent":
        return _first(_guesses(chain.skeleton.operation), chain, assume, search.conflicts)
    return found


def separator(weak: Chain, strong: Chain, search: ShortSearch, assume: str) -> Batch | None:
    """An instance on which only the weak chain applies."""
    goals = ((i, -_applies(strong, i)) for i in starmap(UnknownInstance.lopsided, search.layers))
    return _first(goals, weak, assume, search.conflicts)


def _first(goals: Iterable[_Goal], chain: Chain, assume: str, conflicts: int) -> Batch | None:
    operands = tuple(range(len(chain.skeleton.operation.operands)))
    for instance, goal in goals:
        with solver_for(instance.circuit) as solver, suppress(OutOfTimeError):
            for needed in (instance.meets(assume), _applies(chain, instance), goal):
                solver.require(needed)
            if model := solver.model(conflicts=conflicts):
                return Batch.of(instance.decoded(model), instance.name(0), operands)
    return None


def _guesses(operation: Operation) -> Iterator[_Goal]:
    for size, values in LIMITS.groups:
        instance, solved, other = _sides(_in_groups(size, values, operation), operation)
        parts = (_with_its_group(other, a, size) for a in range(other.width))
        yield instance, instance.circuit.all([solved, *(-part.satisfiable() for part in parts)])
    for variables, values in LIMITS.halves:
        instance, solved, other = _sides(_in_halves(variables, values), operation)
        yield instance, instance.circuit.both(solved, -other.satisfiable())
    for variables, values in LIMITS.pigeons:
        whole = UnknownInstance.lopsided(variables, values)
        c, colours = whole.circuit, variables - 1
        # Colours go by position, so any value but the first may be missing.
        domains = tuple((TRUE, *(c.input() for _ in row[1:])) for row in whole.values)
        instance, solved, other = _sides(replace(whole, values=domains), operation)
        alike = (p for p in other.pairs() if (p[0] + p[1] - p[2] - p[3]) % colours == 0)
        yield instance, c.all([solved, *(-other.compatible(*pair) for pair in alike)])


def _in_halves(variables: int, half: int) -> UnknownInstance:
    whole = UnknownInstance.lopsided(variables, 2 * half)
    allowed = {
        (y, a, z, b): FALSE if y and z and (a < half) != (b < half) else literal
        for (y, a, z, b), literal in whole.relations.allowed.items()
    }
    return replace(whole, relations=Relations(whole.values, allowed))


def _in_groups(size: int, values: int, operation: Operation) -> UnknownInstance:
    own = max(values, _GROUPS + len(operation.operands))
    whole = UnknownInstance.lopsided(1 + _GROUPS * size, values, own)
    allowed = dict(whole.relations.allowed)
    for y, z in combinations(whole.positions[1:], 2):
        (group, i), (other, j) = divmod(y - 1, size), divmod(z - 1, size)
        for a, b in product(range(own), repeat=2):
            shared = allowed[i + 1, a, j + 1, b] if group == other else TRUE
            allowed[y, a, z, b] = allowed[z, b, y, a] = shared
    return replace(whole, relations=Relations(whole.values, allowed))


def _with_its_group(instance: UnknownInstance, a: int, size: int) -> UnknownInstance:
    """The target with this value alone, and the group in which that is to fail."""
    apart = [y > 0 and (y - 1) // size != a % _GROUPS for y in instance.positions]
    part = instance.without([TRUE if out else FALSE for out in apart])
    return part.restricted(lambda y, b: TRUE if y or b == a else FALSE)


def _sides(
    instance: UnknownInstance, operation: Operation
) -> tuple[UnknownInstance, Literal, UnknownInstance]:
    """With it: that the first values solve one side of the step, and the side that must fail."""
    after = instance.after(0, range(len(operation.operands)))
    solved, other = (instance, after) if operation == REMOVE else (after, instance)
    return instance, solved.restricted(lambda _, a: FALSE if a else TRUE).satisfiable(), other


def _applies(chain: Chain, instance: UnknownInstance) -> Literal:
    operation = chain.skeleton.operation
    return Grounder(instance, 0).step(formula_of(chain), operation, range(len(operation.operands)))
