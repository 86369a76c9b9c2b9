"""Builds a rule's conformance suite: a few cases that tell it from all of its mutants."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from varelim.asp import mutation
from varelim.asp.mutation import Mutant
from varelim.claims.confirm import disagreement
from varelim.claims.scope import Scope
from varelim.claims.stored.suite_file import Case, Suite, Survivor
from varelim.errors import OutOfTimeError
from varelim.files import shipped
from varelim.jobs import Deadline, Job, checkpoint, progress, run_all, run_one
from varelim.rules import RuleLike, declared, load
from varelim.rules.rule import Rule
from varelim.solvers import answer_sets

DEFAULT_SCOPE = Scope(variables=5, values=4)
SECONDS_PER_MUTANT = 10.0


@dataclass(frozen=True)
class Hunt:
    killers: tuple[Case, ...] = ()
    """Those of the known cases that kill the mutant."""
    found: Case | None = None
    finished: tuple[tuple[int, int], ...] = ()
    """The steps that were searched to the end and hold no difference."""


def suite(
    rule: RuleLike,
    *,
    min_variables: int | None = None,
    variables: int | None = None,
    values: int | None = None,
    assume: str | None = None,
    per_mutant: float | None = None,
    timeout: float | None = None,
) -> Suite:
    """Build a :doc:`conformance suite <suites>` for a `rule` with an encoding or a formula.

    Args:
        min_variables, variables, values, assume: The :doc:`scope <claims>`.
        per_mutant: The seconds for each mutant's search.
        timeout: A limit for the whole.

    Returns:
        A suite with `cases`, the counts `mutants` and `killed`, the `survivors`, and `save(path)`.

    >>> varelim.suite("examples/rules/universal_value.lp", variables=3, values=2).killed > 0
    True
    """
    deadline = Deadline(timeout)
    Deadline(per_mutant)  # refuses what is no time limit
    limit = per_mutant or SECONDS_PER_MUTANT
    scope = DEFAULT_SCOPE.changed(
        min_variables=min_variables, variables=variables, values=values, assume=assume
    )
    loaded = load(rule)
    encoding = declared(loaded, "a suite is made by mutating an encoding, and there is none")
    _ = encoding.sorts  # refuses a rule that depends on names
    progress(f"{loaded.name}: making mutants")
    made = run_one(Job(partial(mutation.mutants, encoding)), deadline).value
    if made is None:
        raise OutOfTimeError("out of time before the mutants were made")
    builder = _Builder(loaded, made.kept, scope, limit, deadline)
    builder.hunt()
    builder.review()
    return replace(builder.suite(), ill_formed=made.ill_formed, duplicates=made.duplicates)


class _Builder:
    def __init__(
        self, rule: Rule, mutants: Sequence[Mutant], scope: Scope, limit: float, deadline: Deadline
    ) -> None:
        self.rule, self.mutants, self.scope = rule, mutants, scope
        self.limit, self.deadline = limit, deadline
        # A job is pickled as it starts, so it sees every case that is in this list by then.
        self.cases: list[Case] = []
        self.inside: list[bool] = []
        self.killers: list[set[int]] = [set() for _ in mutants]
        self.finished: list[tuple[tuple[int, int], ...]] = [() for _ in mutants]

    def hunt(self) -> None:
        calls = {
            i: partial(hunt_down, self.rule, mutant, self.scope, self.cases)
            for i, mutant in enumerate(self.mutants)
        }
        for i, hunt in self.run("searching", calls):
            self.finished[i] = hunt.finished

    def review(self) -> None:
        """Show the later cases to the survivors, and to the mutants that hang on one small case."""
        wider = replace(self.scope, min_variables=1, assume="none")
        outside = None if wider == self.scope else wider
        calls = {
            i: partial(review, self.rule, mutant, self.cases, outside)
            for i, mutant in enumerate(self.mutants)
            if len(self.killers[i]) <= 1 and not any(map(self.is_large, self.killers[i]))
        }
        for i, _ in self.run("reviewing", calls):
            for case in self.killers_inside(i) if self.is_equivalent(i) else ():
                what = f"a case kills “{self.mutants[i].description}”, which the search cleared"
                raise disagreement(what, self.cases[case].instance)

    def run(self, doing: str, calls: "dict[int, partial[Hunt]]") -> Iterator[tuple[int, Hunt]]:
        which = list(calls)
        outcomes = run_all([Job(call, self.limit) for call in calls.values()], self.deadline)
        for done, (position, outcome) in enumerate(outcomes, 1):
            i, hunt = which[position], outcome.value or Hunt()
            if hunt.found and hunt.found not in self.cases:
                self.cases.append(hunt.found)
                self.inside.append(hunt.found.instance in self.scope)
            self.killers[i] |= {self.cases.index(c) for c in (*hunt.killers, hunt.found) if c}
            progress(f"{self.rule.name}: {doing}, {done} of {len(which)} mutants")
            yield i, hunt

    def is_large(self, case: int) -> bool:
        return self.inside[case] and len(self.cases[case].instance.variables) > SMALL

    def is_equivalent(self, mutant: int) -> bool:
        return all((size, self.scope.values) in self.finished[mutant] for size in self.scope.sizes)

    def killers_inside(self, mutant: int) -> set[int]:
        return {case for case in self.killers[mutant] if self.inside[case]}

    def suite(self) -> Suite:
        everyone = range(len(self.mutants))
        # A comparison within the scope skips the cases outside it, so they must not stand in.
        needs = [self.killers_inside(i) or self.killers[i] for i in everyone]
        kept = _cover(needs, {case for case in range(len(self.cases)) if self.is_large(case)})
        order = sorted(kept, key=lambda c: (not self.inside[c], self.cases[c].instance.size(), c))
        survivors = tuple(self.survivor(i) for i in everyone if not self.killers_inside(i))
        cases = tuple(self.cases[case] for case in order)
        return Suite(self.rule.name, self.scope, cases, len(everyone) - len(survivors), survivors)

    def survivor(self, i: int) -> Survivor:
        equivalent, done = self.is_equivalent(i), self.finished[i]
        # Steps take the sizes in order, so each one finished stands for those below it too.
        largest = [
            s for s in done if not any(t != s and t[0] >= s[0] and t[1] >= s[1] for t in done)
        ]
        parts = tuple(replace(self.scope, variables=n, values=d) for n, d in largest)
        description = self.mutants[i].description
        return Survivor(description, equivalent, () if equivalent else parts, bool(self.killers[i]))


def _cover(needs: Sequence[set[int]], kept: set[int]) -> set[int]:
    """`kept`, and greedily enough more to hold a member of each set that has one."""
    while needs := [need for need in needs if need and not need & kept]:
        counts = Counter(case for need in needs for case in sorted(need))
        kept = kept | {counts.most_common(1)[0][0]}
    return kept


# Slips that need more variables than this are the ones that sampling misses.
SMALL = 3

_QUESTION = """
ask(r1,whole,X) :- candidate(X).
:- target(X), not applies(r1,whole,X).
"""


def steps(scope: Scope) -> list[tuple[int, int]]:
    """Exact numbers of variables, each with a most number of values, that cover the scope.

    A fourth value seldom matters and costs much, so every size is first tried with three.
    """
    first = [(scope.min_variables, 2)] if scope.values > 2 else []
    widths = range(min(3, scope.values), scope.values + 1)
    return first + [(size, values) for values in widths for size in scope.sizes]


def hunt_down(rule: Rule, mutant: Mutant, scope: Scope, known: Sequence[Case]) -> Hunt:
    """Try the known cases, then search. A mutant that no small case kills gets one of its own."""
    small = [case for case in known if len(case.instance.variables) <= SMALL]
    if killers := killing(mutant, small):
        return Hunt(killers)
    return _searched(rule, mutant, scope, steps(scope), Hunt())


def review(rule: Rule, mutant: Mutant, known: Sequence[Case], outside: Scope | None) -> Hunt:
    """Try all the cases, and if none kills the mutant, a few small instances of `outside`."""
    if (killers := killing(mutant, known)) or outside is None:
        return Hunt(killers)
    sizes = [(n, min(outside.values, 3 if n <= SMALL else 2)) for n in outside.sizes]
    return _searched(rule, mutant, outside, sizes[: SMALL + 1], Hunt())


def killing(mutant: Mutant, cases: Sequence[Case]) -> tuple[Case, ...]:
    answers = mutant.encoding.steps([case.instance for case in cases]) if cases else []
    pairs = zip(cases, answers, strict=True)
    return tuple(
        case for case, answer in pairs if ((case.variable, case.values) in answer) != case.answer
    )


def _searched(
    rule: Rule, mutant: Mutant, scope: Scope, sizes: Sequence[tuple[int, int]], state: Hunt
) -> Hunt:
    encoding = rule.declarative
    assert encoding is not None
    space = shipped("encodings", "space.lp").read_text("utf-8")
    program = space + _QUESTION + mutation.difference(encoding, mutant).embedded("r1")
    # Where no inner predicate differs, that is far quicker to show than that the answers don't.
    inner = mutation.bottleneck(encoding, mutant)
    relaxed = inner and mutation.difference(encoding, mutant, inner).embedded("r1")
    ordered = mutant.ordered or encoding.sorts.ordered
    for variables, values in sizes:
        constants: dict[str, int | str] = {
            "variables": variables,
            "values": values,
            "operands": len(rule.operation.operands),
            "symmetric": "no" if ordered else "yes",
            "assume": scope.assume.replace("-", "_"),
        }
        cleared = (
            relaxed
            and variables > SMALL
            and not any(answer_sets.instances(space + _QUESTION + relaxed, constants))
        )
        for found in () if cleared else answer_sets.instances(program, constants):
            return replace(state, found=_confirmed(rule, mutant, scope, found))
        state = replace(state, finished=(*state.finished, (variables, values)))
        checkpoint(state)
    return state


def _confirmed(rule: Rule, mutant: Mutant, scope: Scope, found: answer_sets.Found) -> Case:
    instance, target, values = found.instance, found.target, found.values
    answer = rule.holds(instance, target, *values)
    encoding = rule.declarative
    if encoding is None or answer != encoding.holds(instance, target, *values):
        raise disagreement(f"the two forms of {rule.name} differ at {target}", instance)
    if instance not in scope or mutant.encoding.holds(instance, target, *values) == answer:
        what = f"a case against the mutant “{mutant.description}” at {target} is not confirmed"
        raise disagreement(what, instance)
    return Case(instance, target, answer, values)
