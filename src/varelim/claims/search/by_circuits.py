"""What the searches through circuits share: their course, and how it becomes a verdict."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import replace

from varelim.circuits.circuit import Literal, TooLargeError
from varelim.circuits.instance import Naming
from varelim.claims.claim import Claim
from varelim.claims.oracle import Oracle
from varelim.claims.result import NOT_FOLLOWED, Result, Witness
from varelim.claims.scope import Scope
from varelim.claims.search.layers import Layer, Mismatch, layer_of
from varelim.jobs import checkpoint, progress
from varelim.rules.rule import Rule

_log = logging.getLogger(__name__)


class CircuitSearch(ABC):
    """It gives `holds` only if it has gone through every size, and never had a `doubt`."""

    def __init__(self, claim: Claim, scope: Scope, blank: Result) -> None:
        self.claim, self.scope, self.blank = claim, scope, replace(blank, method="circuit")
        self.witness: Witness | None = None
        self.finished: Scope | None = None
        self.premise_met = False
        self.doubt: str | None = None
        """Why the search does not cover the scope."""

    @abstractmethod
    def search(self, layer: Layer) -> bool:
        """Looks for a smallest witness of one size. False if larger sizes are not worth a try."""

    def run(self, naming: Naming | None = None) -> None:
        try:
            for size in self.scope.sizes:
                progress(f"searching {size} variables, to see whether {self.claim.statement}")
                with layer_of(self.scope, size, naming) as layer:
                    goes_on = self.search(layer)
                    _log.info("%d variables: %s gates", size, f"{len(layer.circuit.gates):,}")
                if self.witness or not goes_on:
                    return
                if not self.doubt:
                    self.finished = replace(self.scope, variables=size)
                checkpoint(self.result())
        except TooLargeError as error:
            self.doubt = self.doubt or f"{self.claim.statement}: {error}"
        except Mismatch as mismatch:
            if self.doubt is None:  # otherwise a call that was not followed may be the cause
                raise mismatch.error() from None

    def result(self, ended: bool = False) -> Result:
        result = self.blank.noted(f"{NOT_FOLLOWED}: {self.doubt}") if self.doubt else self.blank
        if self.witness:
            witness = replace(self.witness, smallest=ended and not self.doubt)
            return replace(result, verdict="refuted", witness=witness)
        if ended and not self.doubt:
            assert self.finished == self.scope
            return replace(result, verdict="holds" if self.premise_met else "vacuous")
        method = NOT_FOLLOWED if self.doubt else result.method
        return replace(result, finished=self.finished, method=method)

    def look_for_the_premise(self, layer: Layer, premises: list[tuple[int, Literal]]) -> None:
        """Each target has a literal that says where it meets the premise."""
        if self.premise_met or self.witness or self.doubt:
            return
        if model := layer.solver.model(layer.circuit.any(met for _, met in premises)):
            instance = layer.instance(model)
            target = instance.variables[next(x for x, met in premises if model(met))]
            if instance not in self.scope or not self.claim.premise(instance, target, Oracle()):
                raise Mismatch(
                    f"a circuit and its source differ on a premise at {target}", instance
                )
            self.premise_met = True


def obstacle_among(rules: Iterable[Rule]) -> str | None:
    """Why one of the rules cannot be part of a claim about code."""
    for rule in (rule for rule in rules if not rule.in_python):
        if not rule.encoding:
            return f"{rule.name} is a program, which can be tried but not followed"
        if rule.encoding.sorts.ordered:
            return f"{rule.name} orders the names, which need not be the order that code sees"
    return None
