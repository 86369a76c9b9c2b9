"""The instances with one number of variables as a circuit, and each rule's answers on them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import permutations
from random import Random

from varelim.circuits import sweeping
from varelim.circuits.circuit import Circuit, Literal, Simulation
from varelim.circuits.code import Answer, Runner
from varelim.circuits.embedding import Step
from varelim.circuits.grounding import Grounder
from varelim.circuits.instance import Naming, UnknownInstance
from varelim.circuits.solving import CircuitSolver, Model, solver_for
from varelim.circuits.symmetry import is_representative
from varelim.claims.confirm import disagreement
from varelim.claims.scope import Scope
from varelim.errors import OutOfTimeError
from varelim.logic.formula import Formula
from varelim.model.instance import Instance
from varelim.rules.rule import Rule, RuleFailedError
from varelim.rules.validation import validated
from varelim.sampling import generation, variations

_SAMPLES, _COMPARED = 64, 16
_CONFLICTS_BEFORE_SWEEPING = 500
_CONFLICTS_FOR_A_GUESS = 3_000
_CONFLICTS_FOR_A_LOOP = 50_000


class Layer:
    def __init__(
        self, solver: CircuitSolver, whole: UnknownInstance, scope: Scope, naming: Naming | None
    ) -> None:
        self.solver, self.whole, self.circuit, self.naming = solver, whole, whole.circuit, naming
        self._in_scope = whole.meets(scope.assume)
        solver.require(self._in_scope)
        random, size = Random(0), len(whole.variables)
        drawn = (
            generation.random_instance(random, size, scope.values, scope.assume)
            for _ in range(_SAMPLES)
        )
        # Under other names and in other orders, so that a comparison also tests their opacity.
        self.samples = [variations.relabelled(i, random)[0] for i in drawn if i in scope]
        self.simulation = Simulation(self.circuit, list(map(whole.encoded, self.samples)))
        self._last: Model | None = None
        self._only: Step | None = None

    def break_symmetry(self, operands: int) -> None:
        """For rules that ignore names and order. Each is then grounded from its formula."""
        self._only = 0, tuple(range(operands))
        self.solver.require(is_representative(self.whole, operands))

    def possible(self, literal: Literal) -> bool:
        """False only if no instance makes it true."""
        if self.simulation[literal] or (self._last and self._last(literal)):
            return True
        with suppress(OutOfTimeError):
            found = self.solver.model(literal, conflicts=_CONFLICTS_FOR_A_LOOP)
            self._last = found or self._last
            return found is not None
        return True

    def model(self, goal: Literal) -> Model | None:
        """None only if the scope has none."""
        if self._only:  # the cuts do more than sweeping would
            return self.solver.model(goal)
        with suppress(OutOfTimeError):
            return self.solver.model(goal, conflicts=_CONFLICTS_BEFORE_SWEEPING)
        if sweeping.is_impossible(self.circuit, goal, self._in_scope):
            return None
        return self.solver.model(goal)

    def steps(self, rule: Rule) -> list[Step]:
        """Code sees an order, so no target and no value can stand for the others."""
        choices = list(permutations(range(self.whole.width), len(rule.operation.operands)))
        if self._only:
            return [self._only] * (self._only[1] in choices)
        return [(x, values) for x in self.whole.positions for values in choices]

    def is_step(self, step: Step) -> Literal:
        return self.circuit.all(self.whole.values[step[0]][a] for a in step[1])

    def answerer(self, rule: Rule) -> Callable[[UnknownInstance, Step], Answer]:
        """Raises `UntranslatableError` for an encoding that has no formula."""
        if not self._only and (code := rule.code):
            runner = Runner(code, self.whole, self.possible, self.naming)
            return lambda instance, step: runner.answer(instance, *step)
        formula = formula_of(rule)
        grounders: dict[tuple[UnknownInstance, int], Grounder] = {}

        def grounded(instance: UnknownInstance, step: Step) -> Answer:
            target, values = step
            if (instance, target) not in grounders:
                grounders[instance, target] = Grounder(instance, target)
            return Answer(grounders[instance, target].step(formula, rule.operation, values))

        return grounded

    def answers(self, rule: Rule) -> dict[Step, Answer]:
        """On the whole instance."""
        answer = self.answerer(rule)
        return {step: answer(self.whole, step) for step in self.steps(rule)}

    def compare(self, rule: Rule, answers: dict[Step, Answer]) -> None:
        """Raises `Mismatch` if the rule itself answers otherwise on one of the samples."""
        samples, bits = self.samples[:_COMPARED], self.simulation
        if rule.encoding and rule.encoding.sorts.ordered:
            samples = [variations.tidied(instance)[0] for instance in samples]  # `<` is by position
        encoded = rule.encoding.steps(samples) if rule.encoding else None
        for step, answer in answers.items():
            clean = bits[self.is_step(step)] & ~bits[answer.fails] & ~bits[answer.unclear]
            for i, instance in enumerate(samples):
                if not clean >> i & 1:
                    continue
                x = instance.variables[step[0]]
                values = tuple(instance.domain(x)[a] for a in step[1])
                real = (x, values) in encoded[i] if encoded else _really(rule, instance, x, *values)
                differs = real != bool(bits[answer.applies] >> i & 1)
                if differs and not self._may_be_unclear(answer, i):
                    what = (
                        f"{rule.name} and its circuit differ at {rule.operation.spelled(x, values)}"
                    )
                    raise Mismatch(what, instance)

    def _may_be_unclear(self, answer: Answer, sample: int) -> bool:
        """The simulation takes each set in one order, and Python may have taken another."""
        relations = self.whole.relations
        fixed = (*relations.allowed.values(), *(p for row in relations.declared for p in row))
        pinned = (p if self.simulation[p] >> sample & 1 else -p for p in fixed)
        return self.solver.model(answer.unclear, *pinned) is not None

    def instance(self, model: Model) -> Instance:
        return self.whole.decoded(model, self.naming or (lambda _, a: a))

    def ever_smaller(self, model: Model, goal: Literal) -> Iterator[Model]:
        """From that model on, ever smaller ones of the goal. The last is a smallest.

        Under real names that could not be said of all instances, so little is spent on it.
        """
        conflicts = _CONFLICTS_FOR_A_GUESS if self.naming else None
        c, whole = self.circuit, self.whole
        bounds: list[Literal] = []
        # The solver can simplify by what it is told for good. A search with cuts asks nothing more.
        keep_to = self.solver.require if self._only else bounds.append
        yield model
        keep_to(goal)
        optional = [p for row in whole.values for p in row[1:]]
        for literals in (optional, [whole.incompatible(*pair) for pair in whole.pairs()]):
            counts = c.count(literals, sum(map(model, literals)) + 1)
            with suppress(OutOfTimeError):
                for smaller in self.solver.fewest(model, counts, *bounds, conflicts=conflicts):
                    yield (model := smaller)
            for more in counts[sum(map(model, counts)) :][:1]:
                keep_to(-more)


class Mismatch(Exception):
    """A circuit and its source give different answers on an instance."""

    def error(self) -> Exception:
        return disagreement(*self.args)


def formula_of(rule: Rule) -> Formula:
    # The tests validate the built-in rules' formulas, of which a claim may have fifteen.
    return rule.formula if rule.built_in else validated(rule)


def _really(rule: Rule, instance: Instance, target: str, *values: int | str) -> bool | None:
    try:
        return rule.holds(instance, target, *values)
    except RuleFailedError:
        return None


@contextmanager
def layer_of(scope: Scope, variables: int, naming: Naming | None = None) -> Iterator[Layer]:
    circuit = Circuit()
    with solver_for(circuit) as solver:
        yield Layer(
            solver, UnknownInstance.of_size(circuit, variables, scope.values), scope, naming
        )
