"""Looks for any witness in a few large layers, and gives up soon. Finding none shows nothing."""

from contextlib import suppress
from dataclasses import replace

from varelim.circuits.circuit import TRUE
from varelim.circuits.grounding import Grounder
from varelim.circuits.instance import UnknownInstance
from varelim.circuits.solving import solver_for
from varelim.claims.claim import Claim, StepClaim
from varelim.claims.confirm import confirmed
from varelim.claims.limits import LIMITS, ShortSearch
from varelim.claims.result import Result
from varelim.claims.scope import Scope
from varelim.claims.search import exact, symbolic
from varelim.claims.search.layers import formula_of
from varelim.errors import OutOfTimeError
from varelim.model.instance import Instance, Variable


def decide(claim: Claim, scope: Scope, search: ShortSearch, blank: Result) -> Result:
    """`refuted`, in a scope enlarged as far as the witness needs, or else `blank`."""
    # Circuits are quicker to build than a program is to ground, unless they must list assignments.
    if not claim.needs_unsatisfiable and exact.suits_circuits(claim, scope):
        method, found = "circuit", _by_circuits(claim, search, scope.assume)
    else:
        answer = symbolic.any_violation(claim, search, scope.assume)
        method, found = "clingo", (answer.instance, answer.target) if answer else None
    if not found:
        return blank
    scope = scope.including(found[0])
    witness = confirmed(claim, scope, *found)
    return replace(blank, verdict="refuted", scope=scope, method=method, witness=witness)


def _by_circuits(
    claim: Claim, search: ShortSearch, assume: str
) -> tuple[Instance, Variable] | None:
    assert isinstance(claim, StepClaim)
    values = range(len(claim.operation.operands))
    for layer in search.layers:
        instance = UnknownInstance.lopsided(*layer)
        grounder = Grounder(instance, 0)
        applies = [grounder.step(formula_of(rule), rule.operation, values) for rule in claim.rules]
        _, violated = claim.circuit(instance, 0, values, applies)
        found = None
        with solver_for(instance.circuit) as solver, suppress(OutOfTimeError):
            for needed in (instance.meets(assume), violated, *instance.values[0][: len(values)]):
                solver.require(needed)
            if model := solver.model(conflicts=search.conflicts):
                found = model
                # A narrow target keeps the scope small in which a smallest witness is sought.
                at_least = [TRUE, *instance.values[0]]
                for narrower in solver.fewest(model, at_least, conflicts=LIMITS.many_conflicts):
                    found = narrower
        if found:
            return instance.decoded(found), instance.name(0)
    return None
