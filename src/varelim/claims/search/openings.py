"""A short search for an instance on which one of an algorithm's first steps is wrong.

Whole runs make circuits that are too large for all but small scopes. But some faults need a large
instance, and only a step or two. Most witnesses can be renamed so that those steps are at the first
variables, in order, and most survive a copy of a value. So this follows only such runs, on domains
of fixed sizes: the last step's variable has all the values that the scope allows, and the others
one fewer. Finding nothing shows nothing.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import chain, product

from varelim.circuits.circuit import FALSE, TRUE, Circuit, TooLargeError
from varelim.circuits.instance import UnknownInstance
from varelim.circuits.solving import solver_for
from varelim.claims.confirm import confirmed
from varelim.claims.kinds.algorithms import Reduces
from varelim.claims.result import Witness
from varelim.claims.scope import Scope
from varelim.claims.search.layers import Layer
from varelim.claims.search.runs import Runs
from varelim.claims.search.sampled import Trial
from varelim.errors import OutOfTimeError
from varelim.jobs import progress
from varelim.model.instance import Instance

_STEPS = (1, 2)
"""The second is the first to rest on what an algorithm has updated."""
_CONFLICTS = 100_000


def wrong_opening(claim: Reduces, scope: Scope) -> Witness | None:
    """A confirmed witness, shrunk for as long as one change makes it smaller."""
    trial = Trial(claim)
    for size, steps in product(scope.sizes, _STEPS):
        progress(f"searching step {steps} on {size} variables, to see whether {claim.statement}")
        with suppress(OutOfTimeError, TooLargeError):
            instance = _suspect(claim, scope, size, steps)
            if instance and trial.violates(instance, instance.variables[0]):
                case = trial.shrunk((instance, instance.variables[0]), scope)
                return confirmed(claim, scope, *case)
    return None


def _suspect(claim: Reduces, scope: Scope, size: int, steps: int) -> Instance | None:
    c, width = Circuit(), scope.values
    sizes = (width if x == steps - 1 else max(width - 1, 1) for x in range(size))
    domains = tuple((TRUE,) * n + (FALSE,) * (width - n) for n in sizes)
    whole = UnknownInstance.of_size(c, size, width)
    whole = replace(whole, relations=replace(whole.relations, declared=domains), values=domains)
    with solver_for(c) as solver:
        layer = Layer(solver, whole, scope, None)
        runs = Runs(claim, layer, scope.assume != "none", opening=steps)
        goal = c.any(chain(*runs.judgement.faults.values()))
        model = solver.model(goal, conflicts=_CONFLICTS)
        return model and layer.instance(model)
