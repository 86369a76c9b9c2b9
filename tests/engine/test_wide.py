"""The programs for wide domains, against the meaning of a condition and the narrow programs."""

from collections import Counter
from itertools import combinations, product
from random import Random

import pytest
from auditing import by_both_programs, patterned
from worlds import World, differ

from varelim import Instance, rules
from varelim.engine import compiled, kernels
from varelim.engine.compiler import emitting, loading
from varelim.engine.compiler.conditions import Name, X, exists, joined, literal, signed
from varelim.engine.kernels import bits, uncompiled
from varelim.engine.kernels.layout import Memory, RuleEntry
from varelim.engine.reducer import prepare
from varelim.model.banded import Banded
from varelim.model.instance import Network

A, B = Name(X), Name(X)
_ALLOWANCE = 10**9


@pytest.fixture(autouse=True)
def _no_limit_on_python(monkeypatch):
    monkeypatch.setattr(bits.Uncompiled, "allowance", _ALLOWANCE)


def answers(program, wide, instance, operands=2):
    """Each (x, a, b) for which the program's test holds. It runs as Python, and takes no step."""
    test, found = loading.as_python(program.source), set()

    def spy(s, x, a, k, lanes):
        holding = test(s, x, a, k, lanes)
        found.update((x, a, b) for b in range(63) if holding >> b & 1)
        return 0

    entry = RuleEntry(kernels.COMPILED, operands, uncompiled.address_of(spy))
    memory = Memory(instance, [entry], False, 1, program.lists, program.memoises, wide)
    assert uncompiled.run(memory.address)
    return found


def dense_world(random):
    while True:
        domains = {x: [(x, a) for a in range(random.randint(3, 6))] for x in range(4)}
        edges = [edge for edge in combinations(domains, 2) if random.random() < 0.7]
        tightness = random.choice([0.15, 0.3, 0.5])
        pairs = [p for x, y in edges for p in product(domains[x], domains[y])]
        pairs = [pair for pair in pairs if random.random() < tightness]
        world = World(domains, {*pairs, *(pair[::-1] for pair in pairs)}, edges)
        if world.consistent():
            values = {f"v{x}": range(len(domain)) for x, domain in domains.items()}
            return world, Instance(values, [(f"v{x}", a, f"v{y}", b) for (x, a), (y, b) in pairs])


def about_two_values(random):
    """Some c is linked to B, and has a nest of quantifiers that may or may not mention B."""

    def link(left, right):
        return signed(literal("allowed", left, right), random.random() < 0.5)

    y, z, w = Name(), Name(), Name()
    c, d, e, f = Name(y), Name(z), Name(y), Name(w)
    outer = random.random() < 0.4  # whether w is chosen outside the loop over c
    tests = [link(c, d), link(A, d), differ(z, w if outer else y)]
    if random.random() < 0.5:
        tests.append(link(B, d))
    elif random.random() < 0.7:
        tests[1] = link(e, d)
    nest = signed(exists(z, exists(d, joined(tests))), random.random() < 0.6)
    if e in nest.free:
        nest = signed(exists(e, joined([differ(c, e), link(A, e), nest])), random.random() < 0.3)
    condition = exists(y, exists(c, joined([link(A, c), link(B, c), nest])))
    if outer:
        return exists(w, exists(f, joined([link(B, f), signed(condition, False)])))
    return signed(condition, False)


def test_both_programs_answer_as_their_condition_means():
    random, seen = Random(0), Counter()
    for _ in range(60):
        condition = about_two_values(random)
        programs = {wide: emitting.program(condition, [A, B], wide) for wide in (False, True)}
        seen.update(word for word in ("sure_entry", "has_value") if word in programs[True].source)
        for world, instance in (dense_world(random) for _ in range(2)):
            meant = set()
            for x, domain in world.domains.items():
                for a, b in product(domain, domain):
                    if a != b and world.holds(condition, {X: x, A: a, B: b}):
                        meant.add((x, a[1], b[1]))
            seen[bool(meant)] += 1
            for wide, program in programs.items():
                assert answers(program, wide, instance) == meant, program.source
    assert min(seen[key] for key in ("sure_entry", "has_value", True)) > 10, seen


@pytest.mark.parametrize("name", ["snake-substitution", "btp-merging"])
def test_the_same_steps_where_every_word_is_full(name):
    rule, random = rules.load(name), Random(name)
    assert sum(bool(by_both_programs(rule, patterned(random, 330))) for _ in range(30)) > 10


@pytest.mark.parametrize("name", ["snake-substitution", "btp-merging"])
def test_equalities_do_not_cost_a_search_for_each_pair_of_values(name):
    rule, size, work = rules.load(name), 40, {}
    unequal = [(a, b) for a, b in product(range(size), repeat=2) if a != b]
    cycle = [(x, a, y, b) for x, y in ("ab", "bc", "cd", "ad") for a, b in unequal]
    instance = Instance(dict.fromkeys("abcd", range(size)), cycle)
    for wide in (False, True):
        before = bits.Uncompiled.allowance
        program = compiled.program_of(rule, wide)
        assert not answers(program, wide, instance, len(rule.operation.operands))
        work[wide] = before - bits.Uncompiled.allowance
    assert 3 * work[True] < work[False], work


def test_only_the_program_that_an_instance_needs_is_compiled(monkeypatch):
    def asked(*domains, relations=()):
        calls = []
        monkeypatch.setattr(compiled, "kernel_of", lambda rule, wide: calls.append(wide))
        network = Network(dict(zip("xy", map(range, domains), strict=False)), relations)
        prepare([rules.load("btp-merging")], Instance.over(network) if domains else None)
        return calls

    assert asked(256, 2) == [False] and asked(2, 257) == [True] and asked() == [False, True]
    assert asked(256, 256, relations=[("x", "y", Banded(256, 256, (1 << 256) - 1))]) == [True]
