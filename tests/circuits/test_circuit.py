"""Circuits, the unknown instance and grounding, against concrete instances."""

from itertools import product
from random import Random

import pytest

from helpers import brute_force
from varelim import rules
from varelim.circuits import sweeping
from varelim.circuits.circuit import TRUE, Circuit, Simulation
from varelim.circuits.instance import UnknownInstance
from varelim.circuits.solving import solver_for
from varelim.claims.scope import Scope
from varelim.claims.search.layers import Mismatch, layer_of
from varelim.model.consistency import ASSUMPTIONS, satisfies
from varelim.operations import OPERATIONS
from varelim.sampling.generation import random_instance

INPUTS = 5
ALL = (1 << 2**INPUTS) - 1


def random_gates(random, c, count):
    """Literals, each with the truth table that it should have, and a simulation of all inputs."""
    inputs = [c.input() for _ in range(INPUTS)]
    rows = [
        [p for p, on in zip(inputs, row, strict=True) if on]
        for row in product((0, 1), repeat=INPUTS)
    ]
    tables = [(TRUE, ALL)] + [
        (p, sum(1 << i for i, row in enumerate(rows) if p in row)) for p in inputs
    ]
    for _ in range(count):
        picked = random.choices(tables[-12:] + tables[:6], k=3)
        (p, a), (q, b), (r, d) = (
            (-p, ALL ^ t) if random.random() < 0.5 else (p, t) for p, t in picked
        )
        tables.append(
            random.choice(
                [
                    (c.both(p, q), a & b),
                    (c.any([p, q, r]), a | b | d),
                    (c.choose(p, q, r), a & b | ~a & d),
                    (c.differ(p, q), a ^ b),
                    (c.at_least(2, [p, q, r]), a & b | a & d | b & d),
                ]
            )
        )
    return tables, Simulation(c, rows)


@pytest.mark.parametrize("seed", range(20))
def test_simplifying_and_sweeping_keep_the_meaning(seed):
    tables, simulation = random_gates(Random(seed), c := Circuit(), 60)
    literals, expected = zip(*tables, strict=True)
    assert [simulation[p] for p in literals] == list(expected)
    with solver_for(c) as solver:
        swept = sweeping.swept(c, solver, literals, TRUE)
        assert [simulation[p] for p in swept] == list(expected)
        assert [solver.model(p) is not None for p in literals] == [t != 0 for t in expected]


def test_sweeping_does_not_trust_its_patterns():
    c = Circuit()
    common, rare = c.input(), c.all(-c.input() for _ in range(40))
    assert not sweeping.is_impossible(c, c.differ(common, c.either(common, rare)), TRUE)
    assert sweeping.is_impossible(c, c.differ(common, c.either(common, rare)), -rare)


def test_the_unknown_instance_is_each_concrete_one():
    random, whole = Random(0), UnknownInstance.of_size(Circuit(), 4, 3)
    seen = set()
    for _ in range(60):
        instance = random_instance(random, 4, 3, random.choice(ASSUMPTIONS))
        true = Simulation(whole.circuit, [whole.encoded(instance)]).__getitem__
        assert whole.decoded(true) == instance
        for assume in ASSUMPTIONS:
            assert true(whole.meets(assume)) == satisfies(instance, assume)
            seen.add((assume, satisfies(instance, assume)))
        for operation in OPERATIONS:
            for values in operation.candidates(instance, "x2"):
                after, real = whole.after(1, values), operation.applied(instance, "x2", values)
                assert after.decoded(true) == real.compacted()
                assert true(after.satisfiable()) == bool(brute_force(real))
                seen.add(bool(brute_force(real)))
    assert len(seen) == 7


@pytest.mark.parametrize("name", rules.SHIPPED)
@pytest.mark.costly
def test_a_grounded_formula_is_compared_with_clingo(name):
    with layer_of(Scope(assume="none"), 3) as layer:
        layer.compare(rule := rules.load(name), answers := layer.answers(rule))
        assert any(layer.simulation[answer.applies] for answer in answers.values())


def test_a_fault_in_grounding_is_caught(monkeypatch):
    monkeypatch.setattr(UnknownInstance, "incompatible", UnknownInstance.compatible)
    with layer_of(Scope(), 3) as layer, pytest.raises(Mismatch):
        layer.compare(btp := rules.load("btp"), layer.answers(btp))
