"""Decides a claim about Python code for a whole scope, through the code's circuits.

A claim about single steps is one more circuit on top of the rules', for a SAT solver. For any other
claim, the circuits take the encodings' place in its program for clingo.

The verdict is `holds` only if no instance of the scope reaches anything that was not followed. If
one does, a counterexample may still be found, and counts once the real code has confirmed it. For
code that reads names or keeps state, a few real namings are tried to that end.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator
from copy import copy
from dataclasses import replace

from varelim.circuits.circuit import FALSE
from varelim.circuits.code import Answer
from varelim.circuits.embedding import Step, Views
from varelim.circuits.instance import Naming
from varelim.circuits.python.machine import Fault, Trouble
from varelim.circuits.solving import Model
from varelim.claims.claim import Claim, StepClaim
from varelim.claims.confirm import confirmed
from varelim.claims.oracle import Oracle
from varelim.claims.result import NOT_FOLLOWED, Result
from varelim.claims.scope import Scope
from varelim.claims.search.by_circuits import CircuitSearch, obstacle_among
from varelim.claims.search.layers import Layer, Mismatch
from varelim.claims.search.symbolic import Space
from varelim.jobs import checkpoint
from varelim.logic.terms import UntranslatableError
from varelim.model.instance import Instance, Variable
from varelim.rules.rule import RuleFailedError
from varelim.rules.user.script import counting_lines
from varelim.rules.validation import validated
from varelim.solvers import answer_sets

_log = logging.getLogger(__name__)

_NAMINGS: tuple[Naming, ...] = (
    lambda _, a: a,
    lambda _, a: a + 1,
    lambda x, a: f"{x}{'ba'[a % 2]}{a}",
)
"""Shared by all variables and from 0, shared and from 1, and strings that are not in order."""
_GUESSABLE = (Trouble.NAME, Trouble.STATE, Trouble.ORDER)


def decide(claim: Claim, scope: Scope, blank: Result) -> Result:
    """`blank` is the claim's result with the verdict `unknown`."""
    if why := obstacle_among(claim.rules) or _obstacle(claim, scope):
        return replace(blank, method=NOT_FOLLOWED).noted(why)
    search = _Search(claim, scope, blank)
    search.run()
    for naming in _NAMINGS if search.is_worth_guessing else ():
        if not search.witness:
            search.run(naming)
    return search.result(ended=True)


def decide_with_cuts(claim: Claim, scope: Scope, blank: Result) -> Result | None:
    """The second searcher, for a claim that clingo could search. None if it is left to clingo."""
    if not suits_circuits(claim, scope):
        return None
    search = _Search(claim, scope, blank)
    search.symmetric = True
    search.run()
    return None if search.doubt else search.result(ended=True)


def suits_circuits(claim: Claim, scope: Scope) -> bool:
    """Whether they can stand in for clingo, with the first variable and values as the step."""
    return not claim.plain and _is_one_circuit(claim) and Space(claim, scope).symmetric


def _obstacle(claim: Claim, scope: Scope) -> str | None:
    if not _with_circuits(claim, dict.fromkeys(range(len(claim.rules)), "")).searchable(scope):
        return f"a claim of kind {claim.kind} cannot be searched in this scope"
    return None


def _is_one_circuit(claim: Claim) -> bool:
    """Whether the claim has a circuit of its own, and each encoding in it a formula."""
    try:
        _ = [rule.built_in or validated(rule) for rule in claim.rules if rule.encoding]
    except UntranslatableError:
        return False
    return isinstance(claim, StepClaim) and type(claim).circuit is not StepClaim.circuit


def _with_circuits(claim: Claim, programs: dict[int, str]) -> Claim:
    other = copy(claim)
    other.exact, other.circuits = False, programs
    return other


class _Search(CircuitSearch):
    symmetric = False
    is_worth_guessing = False
    """Whether the doubt is one that real names and a fresh call may get round."""
    _failure: RuleFailedError | None = None

    def search(self, layer: Layer) -> bool:
        if self.symmetric:
            layer.break_symmetry(len(self.claim.operation.operands))
        if _is_one_circuit(self.claim):
            self._by_sat(layer)
        else:
            self._by_clingo(layer, len(layer.whole.variables))
        return not self.is_worth_guessing or layer.naming is not None

    def _by_sat(self, layer: Layer) -> None:
        claim, c = self.claim, layer.circuit
        assert isinstance(claim, StepClaim)
        by_rule = [layer.answers(rule) for rule in claim.rules]
        steps = {step: [answers[step] for answers in by_rule] for step in by_rule[0]}
        premises, goals = {}, {}
        for step, answers in steps.items():
            asked, unclear = layer.is_step(step), c.any(answer.unclear for answer in answers)
            if (
                layer.naming is None
                and not self.doubt
                and (model := layer.model(c.both(asked, unclear)))
            ):
                self._doubt(next(a.why(model) for a in answers if model(a.unclear)))
            premise, violated = claim.circuit(layer.whole, *step, [a.applies for a in answers])
            premises[step] = c.both(asked, premise)
            goals[step] = c.all([asked, -unclear, c.any([violated, *(a.fails for a in answers)])])
        if self.is_worth_guessing and layer.naming is None:
            return
        for rule, own in zip(claim.rules, by_rule, strict=True) if not self.doubt else ():
            layer.compare(rule, own)
        for model in self._models(layer, goals):
            step = next(step for step, goal in goals.items() if model(goal))
            self._take(layer, model, step, steps[step])
        if self._failure:
            raise self._failure
        self.look_for_the_premise(layer, [(x, met) for (x, _), met in premises.items()])

    def _models(self, layer: Layer, goals: dict[Step, int]) -> Iterator[Model]:
        left = list(goals.values())
        while left:
            if model := layer.model(left[0]):
                yield from layer.ever_smaller(model, layer.circuit.any(left))
                return
            del left[0]

    def _take(self, layer: Layer, model: Model, step: Step, answers: list[Answer]) -> None:
        """Runs the real code on an instance that the circuits call a counterexample."""
        instance = layer.instance(model)
        if self.witness and self.witness.instance.size() <= instance.size():
            return
        target = instance.variables[step[0]]
        values = [instance.domain(target)[a] for a in step[1]]
        failing = [(r, a) for r, a in zip(self.claim.rules, answers, strict=True) if model(a.fails)]
        with counting_lines(bool(failing) or layer.naming is not None):
            for rule, answer in failing:
                try:
                    rule.holds(instance, target, *values)
                except RuleFailedError as error:
                    if not self.claim.failure_refutes:
                        self._failure = error  # raised once it is a smallest
                        return
                else:
                    self._doubt(answer.why(model), ", though it did not when it was run")
                    return
            if self._is_real(instance, target):
                self.witness = confirmed(self.claim, self.scope, instance, target)
                self._failure = None
                checkpoint(self.result())
            elif not self.doubt:
                what = f"a circuit gave a witness against “{self.claim.statement}” at {target}"
                raise Mismatch(f"{what}, but the rules and PySAT do not confirm it", instance)

    def _is_real(self, instance: Instance, target: Variable) -> bool:
        """Twice, as code that keeps state may go wrong only once."""
        return all(self.claim.refuted_by(instance, target, Oracle()) for _ in range(2))

    def _doubt(self, fault: Fault | None, remark: str = "") -> None:
        assert fault is not None
        if self.doubt is None:
            _log.info("not followed: %s", fault)
            self.doubt, self.is_worth_guessing = f"{fault}{remark}", fault.trouble in _GUESSABLE

    def _by_clingo(self, layer: Layer, size: int) -> None:
        claim, c, views = self.claim, layer.circuit, Views(layer.whole)
        answers = {}
        for i, rule in enumerate(claim.rules):
            if not rule.encoding:
                answer = layer.answerer(rule)
                answers[i] = {
                    step: answer(views.around(step[0]), step) for step in layer.steps(rule)
                }
        scope = replace(self.scope, min_variables=size, variables=size)

        def space(troubles: bool) -> Space:
            programs = {i: views.program(f"r{i + 1}", own, troubles) for i, own in answers.items()}
            return Space(_with_circuits(claim, programs), scope)

        faulty = [
            a
            for own in answers.values()
            for a in own.values()
            if c.either(a.fails, a.unclear) != FALSE
        ]
        if faulty and self._is_troubled(layer, space(True), size, faulty):
            return
        for i in answers:
            layer.compare(claim.rules[i], layer.answers(claim.rules[i]))
        plain = space(False)
        for found in plain.violations(size):
            self.witness = confirmed(claim, self.scope, found.instance, found.target)
            checkpoint(self.result())
        self.premise_met = self.premise_met or bool(self.witness) or plain.meets_premise()

    def _is_troubled(self, layer: Layer, space: Space, size: int, faulty: list[Answer]) -> bool:
        """Whether a run has a fault on some view that the claim may ask about."""
        c = layer.circuit
        for found in answer_sets.instances(
            space.program + ":- not trouble.", space.constants(size)
        ):
            with counting_lines(True):
                for target in found.instance.variables:  # an exception is a finding
                    if self.claim.refuted_by(found.instance, target, Oracle()):
                        self.witness = confirmed(self.claim, self.scope, found.instance, target)
            for answer in faulty:
                if model := layer.solver.model(c.either(answer.fails, answer.unclear)):
                    self._doubt(answer.why(model))
            self.is_worth_guessing = False
            assert self.doubt
            return True
        return False
