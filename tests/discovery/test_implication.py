from collections import Counter
from itertools import combinations, count, product
from random import Random

import numpy as np
import pytest
from discovery import near_misses
from discovery.near_misses import parsed

from helpers import WHOLE_SWEEPS, swept
from varelim.jobs import Deadline
from varelim.model.consistency import ASSUMPTIONS, satisfies
from varelim.operations import ELIMINATE, OPERATIONS, REMOVE
from varelim.sampling.generation import random_instance
from varelim.solvers import sat
from varelim.studies.discovery import samples as sampling
from varelim.studies.discovery.bitsliced import LoopNests
from varelim.studies.discovery.chain import Chain, Language
from varelim.studies.discovery.finiteness import Extreme, impossible_blocks
from varelim.studies.discovery.grounding import Grounding
from varelim.studies.discovery.implication import TACTICS, follows, is_contradictory
from varelim.studies.discovery.language import Candidates
from varelim.studies.discovery.writing import rule_of

NEAR_MISSES = list(near_misses.stored())
# Each way to use finiteness has several tactics, which differ only in the order of the work.
DISTINCT = [*TACTICS[:3], *{one.extreme: one for one in reversed(TACTICS)}.values()]
SHORTENED = [tactic._replace(rounds=12) for tactic in DISTINCT]
NOWHERE = Chain.nowhere(ELIMINATE)
each_operation = pytest.mark.parametrize("operation", OPERATIONS, ids=lambda one: one.name)


def can_be_true(grounding, instance, operation):
    """Whether the constants can be given meanings in the instance that satisfy every clause.

    A wrong clause shows here long before it happens to complete a wrong proof.
    """
    atoms, clauses = count(grounding.atoms + 1), list(grounding.clauses)

    def meaning(options):
        means = {option: next(atoms) for option in options}
        clauses.append(list(means.values()))
        clauses.extend([-one, -other] for one, other in combinations(means.values(), 2))
        return means

    target, *others = instance.variables
    variables = [meaning([target]), *(meaning(others) for _ in grounding.variables[1:])]
    everywhere = [(y, a) for y in instance.variables for a in instance.domain(y)]
    unnamed = [point for point in everywhere if not (operation.loses and point == (target, 0))]
    points = [meaning([(target, a)]) for a in range(len(operation.operands))]
    points += [meaning(unnamed) for _ in grounding.points[len(points) :]]
    for (y, z), same in grounding.sames.items():
        for one, other in product(others, repeat=2):
            clauses.append(
                [-variables[y][one], -variables[z][other], same if one == other else -same]
            )
    for means, constant, owner in zip(points, grounding.points, grounding.owners, strict=True):
        for (y, _), atom in means.items():
            clauses.append([-constant.guard, -atom, variables[owner].get(y, -atom)])
    allowed = {
        (p, q): p[0] != q[0] and instance.compatible(*p, *q)
        for p, q in product(everywhere, repeat=2)
    }
    for (p, q), clash in grounding.clashes.items():
        for (one, atom), sign in product(points[p].items(), (1, -1)):
            fitting = (a for other, a in points[q].items() if allowed[one, other] == (sign < 0))
            clauses.append([-atom, -sign * clash, *fitting])
    with sat.incremental() as solver:
        solver.append_formula(clauses)
        return solver.solve()


def test_there_are_hundreds_of_near_misses_for_every_operation_and_assumption():
    kinds = Counter((one.weak.skeleton.operation, one.assume) for one in NEAR_MISSES)
    assert min(kinds[kind] for kind in product(OPERATIONS, ASSUMPTIONS)) >= 30


@pytest.mark.parametrize("assume", ASSUMPTIONS)
@each_operation
@pytest.mark.costly
def test_no_inclusion_that_clingo_refutes_is_proved(operation, assume):
    """Each gets the first rounds of one real tactic. A whole sweep lets that one run to its end,
    and adds the first rounds of all the others."""
    for line, (own, strong, weak, instance) in enumerate(NEAR_MISSES, 1):
        if (weak.skeleton.operation, own) != (operation, assume):
            continue
        turn = line % len(DISTINCT)
        for tactic in [DISTINCT[turn], *SHORTENED] if WHOLE_SWEEPS else [SHORTENED[turn]]:
            grounding = Grounding(strong, weak, assume, tactic)
            assert not is_contradictory(grounding), f"line {line} was proved by {tactic}"
            assert can_be_true(grounding, instance, operation), f"line {line}, {tactic}"


def test_clingo_refutes_each_near_miss_on_its_instance():
    for assume, strong, weak, instance in swept(NEAR_MISSES, 0.15):
        values = range(len(weak.skeleton.operation.operands))
        assert satisfies(instance, assume) and len(instance.variables) >= 3
        assert [rule_of(c).holds(instance, "x1", *values) for c in (weak, strong)] == [True, False]


@pytest.mark.parametrize("assume", ASSUMPTIONS)
@each_operation
@pytest.mark.costly
def test_many_inclusions_that_the_samples_suggest_are_proved(operation, assume):
    random, samples = np.random.default_rng(0), sampling.Samples(operation, assume)
    candidates = Candidates(Language(operation, 4 - len(operation.operands), 3), Deadline(None))
    ids = np.sort(random.permutation(len(candidates))[:300])
    loops = LoopNests(candidates.skeletons)
    rows = sampling.CandidateRows(samples.sliced, candidates, loops).evaluated(ids)
    proved = []
    for k in random.permutation(len(ids))[:16]:
        strong = candidates[ids[random.choice(np.flatnonzero(sampling.within(rows[k], rows)))]]
        proved.append(follows(strong, candidates[ids[k]], assume, TACTICS[0]))
    assert sum(proved) > len(proved) / 3


@pytest.mark.parametrize(
    ("operation", "text", "never_applies"),
    [
        (ELIMINATE, "some y; no c of y", [True, True, True]),
        (ELIMINATE, "some y; no a of x, c of y with a+c", [False, True, True]),
        (
            ELIMINATE,
            "some y, z, c of y, d of z with c+d; no a of x with c+a, d+a",
            [False, False, True],
        ),
        # Three variables are assumed, and not four.
        (ELIMINATE, "no y, z", [True, True, True]),
        (ELIMINATE, "no y, z, w", [False, False, False]),
        # The removed value may be the only support, and the only value.
        (REMOVE, "some y, c of y; no a of x with a!=b, c+a", [False, False, False]),
        (REMOVE, "some y, c of y with b-c; no a of x with a!=b, c+a", [False, True, True]),
        (REMOVE, "no a of x with a!=b", [False, False, False]),
    ],
)
def test_the_assumption_is_used_and_no_more(operation, text, never_applies):
    nowhere, chain = Chain.nowhere(operation), parsed(operation, text)
    for assume, expected in zip(ASSUMPTIONS, never_applies, strict=True):
        assert any(follows(nowhere, chain, assume, tactic) for tactic in SHORTENED) == expected


@pytest.mark.parametrize(
    ("text", "assume", "extreme"),
    [
        (
            "some y; every a of x; some b of x, c of y with a-c, b+c; no e of y with a+e, b-e",
            "none",
            Extreme("most", "x at y"),
        ),
        (
            "every y, z, c of y, d of z with c+d; some e of y with d-e; no f of z with c-f, e+f",
            "arc-consistent",
            Extreme("fewest", "y at z"),
        ),
        (
            "every y, c of y; some z; every d of z; some a of x with d-a; no b of x with c+b, d-b",
            "arc-consistent",
            Extreme("most", "all at x"),
        ),
        (
            "every y, a of x; some z; every d of z; some c of y with a-c; no b of x with d-b, c+b",
            "arc-consistent",
            Extreme("fewest", "variables at x"),
        ),
    ],
)
def test_an_endless_ascent_is_ruled_out_only_by_finiteness(text, assume, extreme):
    ascent = parsed(ELIMINATE, text)
    assert not follows(NOWHERE, ascent, assume, TACTICS[0])
    assert any(follows(NOWHERE, ascent, assume, t) for t in TACTICS if t.extreme == extreme)


def is_true(block, instance, variables, points):
    """Straight from the meaning of a block. The removed value is the target's first."""
    if block is None:
        return False
    choices = [(variables, points)]
    for _ in range(block.variables):
        choices = [
            ((*chosen, y), points)
            for chosen, _ in choices
            for y in instance.variables
            if y not in chosen[: block.distinct_from]
        ]
    for point in block.points:
        choices = [
            (chosen, (*earlier, (y, a)))
            for chosen, earlier in choices
            for y in [chosen[point.variable]]
            for a in instance.domain(y)[point.avoids_removed :]
            if all(instance.compatible(*earlier[p], y, a) == sign for p, sign in point.edges)
        ]
    return any(not is_true(block.following, instance, *choice) for choice in choices)


@pytest.mark.parametrize("removes", [False, True])
def test_what_is_assumed_of_finite_instances_is_true(removes):
    random = Random(0)
    instances = [random_instance(random, random.choice((3, 4)), 3, "none") for _ in range(150)]
    extremes = {tactic.extreme for tactic in TACTICS} - {None}
    assert len(extremes) == 16
    for extreme, instance in product(extremes, instances):
        for block in impossible_blocks(extreme, removes):
            assert not is_true(block, instance, instance.variables[:1], ()), (extreme, instance)


def test_equality_of_variables_is_transitive():
    """A variable cannot be both of two that differ."""
    grounding = Grounding(NOWHERE, parsed(ELIMINATE, "some y, z, w"), "none", TACTICS[0])
    extra = grounding._new_variable(1, 0)
    grounding.clauses += [[grounding._same(extra, y)] for y in (1, 2)]
    assert is_contradictory(grounding)
