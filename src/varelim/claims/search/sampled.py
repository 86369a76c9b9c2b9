"""Tries instances one by one, for claims that clingo cannot search."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from random import Random

from varelim.claims.claim import Claim
from varelim.claims.confirm import confirmed
from varelim.claims.oracle import Oracle, Scout
from varelim.claims.result import Result
from varelim.claims.scope import Given, Scope
from varelim.claims.search import probes
from varelim.jobs import checkpoint, progress
from varelim.model.instance import Instance, Variable
from varelim.rules.user import EncodedRule
from varelim.sampling import enumeration, variations

Case = tuple[Instance, Variable]

_BATCH = 50
_TINY = 40
_NO_ANSWER_YET = f"fewer than {_BATCH} instances were tried; is the code very slow, or hanging?"
_SAMPLES = 4000
# Slow code is tried on fewer instances, so that an answer still comes soon.
_SECONDS = 20
_MOST_TO_RULE_OUT = 12_000


class Trial:
    """Runs a claim on instances, and counts."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.oracle = claim, Scout()
        self.tried = 0
        self.premise_met = False
        self.on_the_way: Callable[[], None] = lambda: None

    def first(self, instances: Iterable[Instance | Case]) -> Case | None:
        """The first violation. Of a case, only its own variable is asked about."""
        stream = map(self._questions, instances)
        # Only an encoding gains from batches, and slow code must not hold up a time limit.
        size = _BATCH if any(isinstance(rule, EncodedRule) for rule in self.claim.rules) else 1
        while batch := list(islice(stream, size)):
            self.oracle.expect([instance for instance, _ in batch])
            for instance, targets in batch:
                self.tried += 1
                for target in targets:
                    if self.violates(instance, target):
                        return instance, target
                if self.tried % _BATCH == 0:
                    progress(
                        f"{self.tried:,} instances tried, to see whether {self.claim.statement}"
                    )
                    self.on_the_way()
        return None

    def _questions(self, entry: Instance | Case) -> tuple[Instance, tuple[Variable, ...]]:
        if isinstance(entry, Instance):
            return entry, entry.variables[: None if self.claim.targeted else 1]
        return entry[0], entry[1:]

    def violates(self, instance: Instance, target: Variable) -> bool:
        if not self.claim.premise(instance, target, self.oracle):
            return False
        self.premise_met = True
        return bool(self.claim.violation(instance, target, self.oracle))

    def shrunk(self, case: Case, scope: Scope) -> Case:
        """A violation from which no variable, value or forbidden pair can be taken."""
        instance, target = case
        while True:
            options = (i for i in variations.smaller(instance, target) if i in scope)
            smaller = next((i for i in options if self.violates(i, target)), None)
            if smaller is None:
                break
            instance = smaller
            if self.claim.stalled:
                return instance, target
        tidy, names = variations.tidied(instance)
        return (tidy, names[target]) if self.violates(tidy, names[target]) else (instance, target)


def decide(claim: Claim, scope: Scope, blank: Result) -> Result:
    """`blank` is the claim's result with the verdict `unknown`."""
    shapes = [shape for size in scope.sizes for shape in probes.shapes(size, scope)]
    if claim.ignores_names and all(map(enumeration.is_enumerable, shapes)):
        return _exhaust(claim, scope, replace(blank, method="enumeration"))
    if claim.exact:
        return blank.noted("this claim can only be sampled in so large a scope")
    return _sample(claim, scope, replace(blank, method="enumeration and sampling"))


def _exhaust(claim: Claim, scope: Scope, blank: Result) -> Result:
    trial, random = Trial(claim), Random(0)
    checkpoint(blank)
    for size in scope.sizes:
        if case := trial.first(probes.classes(probes.shapes(size, scope), scope, random)):
            witness = replace(confirmed(claim, scope, *trial.shrunk(case, scope)), smallest=True)
            return replace(blank, verdict="refuted", witness=witness, tried=trial.tried)
        checkpoint(replace(blank, finished=replace(scope, variables=size), tried=trial.tried))
    return replace(blank, verdict="holds" if trial.premise_met else "vacuous", tried=trial.tried)


def _sample(claim: Claim, scope: Scope, blank: Result) -> Result:
    trial, random = Trial(claim), Random(0)

    def unfinished() -> None:
        done = f"no counterexample among the first {trial.tried:,} instances"
        hint = f"{done}; fewer --samples would finish" if trial.tried else _NO_ANSWER_YET
        checkpoint(replace(blank, tried=trial.tried, notes=(hint,)))

    trial.on_the_way = unfinished
    unfinished()
    count = scope.samples or _SAMPLES * (3 if claim.reference else 1)
    start, seconds = time.monotonic(), math.inf if scope.samples else _SECONDS
    most = min(count, _SAMPLES) // 4
    most *= most > _TINY or not claim.reference  # the first stage has tried those
    # Each with the share of the time at which it gives way to the next.
    stages = (
        (islice(probes.small(scope, _TINY, random), count), 0.1),
        (islice(probes.conformance(claim, scope, random), count), 0.4),
        (probes.small(scope, most, random), 0.2 if claim.reference else 0.5),
        (islice(probes.samples(claim, scope, random), count), 1),
    )
    case = None
    for instances, share in stages[0 if claim.reference else 2 :]:
        case = case or trial.first(_until(start + share * seconds, instances))
    blank = replace(blank, tried=trial.tried)
    if case is None:
        return replace(blank, verdict="tested" if trial.premise_met else "vacuous")

    trial.on_the_way = lambda: None

    def refuted(case: Case, smallest: bool = False) -> Result:
        witness = replace(confirmed(claim, scope, *case), smallest=smallest)
        result = replace(blank, verdict="refuted", witness=witness)
        checkpoint(result)
        return result

    first = refuted(case)
    if claim.stalled:
        return first  # each step of shrinking would wait for the same time limit
    case = trial.shrunk(case, scope)
    refuted(case)
    # Code may depend on the order of variables and values, so "smallest" has to try every order.
    below = list(islice(probes.below(case[0], scope), _MOST_TO_RULE_OUT + 1))
    end = time.monotonic() + seconds / 8
    instances = (enumeration.decode(*entry) for entry in below)
    smaller = trial.first(_until(end, (i for i in instances if i in scope)))
    complete = smaller is not None or (len(below) <= _MOST_TO_RULE_OUT and time.monotonic() < end)
    return refuted(smaller or case, complete)


def decide_given(claim: Claim, given: Given, blank: Result) -> Result:
    instance, oracle = given.instance, Oracle()
    everyone = instance.variables[: None if claim.targeted else 1]
    targets = everyone if given.variable is None else (given.variable,)
    blank = replace(blank, method="evaluation", tried=1)
    relevant = [target for target in targets if claim.premise(instance, target, oracle)]
    for target in relevant:
        if claim.violation(instance, target, oracle):
            witness = confirmed(claim, given, instance, target)
            return replace(blank, verdict="refuted", witness=witness)
    return replace(blank, verdict="holds" if relevant else "vacuous")


def _until(end: float, instances: Iterator[Instance | Case]) -> Iterator[Instance | Case]:
    while time.monotonic() < end and (instance := next(instances, None)):
        yield instance
