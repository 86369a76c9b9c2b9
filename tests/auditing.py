"""Holds a compiled kernel against other forms of its rule, step by step and at the fixed point."""

from itertools import combinations, product
from unittest import mock

import numpy as np

from varelim import Instance
from varelim.engine import compiled
from varelim.jobs import Deadline
from varelim.model.instance import Network
from varelim.model.relation import Relation
from varelim.model.steps import RuleStep, operands, remainder


def varied(random, sizes=(2, 2, 3, 3, 4), most=7):
    """Sparse, dense or in two parts, with constraints from very loose to tight."""
    names = [f"v{i}" for i in range(random.randint(2, most))]
    domains = {x: range(random.choice(sizes)) for x in names}
    density, tightness = random.choice([0.25, 0.5, 1]), random.choice([0.08, 0.2, 0.35])
    part = {x: random.randrange(random.choice([1, 1, 2])) for x in names}
    forbidden = [
        (x, a, y, b)
        for x, y in combinations(names, 2)
        if part[x] == part[y] and random.random() < density
        for a, b in product(domains[x], domains[y])
        if random.random() < tightness
    ]
    return Instance(domains, forbidden)


def stretched(random):
    """A long, thin graph, so that some variables are out of any rule's sight."""
    names = [f"v{i}" for i in range(random.randint(8, 12))]
    domains = {x: range(random.choice([2, 3, 3])) for x in names}
    forbidden = [
        (x, random.choice(domains[x]), y, random.choice(domains[y]))
        for (i, x), (j, y) in combinations(enumerate(names), 2)
        if random.random() < {1: 0.9, 2: 0.4, len(names) - 1: 0.5}.get(j - i, 0)
        for _ in range(random.randint(1, 3))
    ]
    random.shuffle(names)
    return Instance({x: domains[x] for x in names}, forbidden)


def filled(random, size):
    """Four variables, one of which keeps all of its many values after arc consistency."""
    names = random.sample(["wide", "y", "z", "w"], 4)
    clashing = range(size - random.randrange(2))  # or the last value suits everything
    forbidden = [("wide", a, y, random.randrange(3)) for a in clashing for y in "yzw"]
    forbidden += [(y, a, z, a) for y, z in ("yz", "zw") for a in range(3)]
    return Instance({x: range(size if x == "wide" else 3) for x in names}, forbidden)


def widened(instance, size, random):
    """The same with the values of two variables scattered over domains of this size.

    The others are ruled out by a further variable, so that the kernel meets every word.
    """
    domains = {x: instance.domain(x) for x in instance.variables}
    place, barred = {}, []
    for x in random.sample(instance.variables, 2):
        spots = [size - 1, *random.sample(range(size - 1), len(domains[x]) - 1)]
        place |= {(x, a): spot for a, spot in zip(domains[x], spots, strict=True)}
        barred += [(x, a, "gate", 0) for a in range(size) if a not in spots]
        domains[x] = range(size)
    forbidden = [
        (y, place.get((y, a), a), z, place.get((z, b), b)) for y, a, z, b in instance.forbidden()
    ]
    return Instance({**domains, "gate": [0]}, forbidden + barred)


def audit(rule, instance, *judges, every=1):
    """How many of the kernel's steps were judged. Each judge is a `choices` function."""
    log = compiled.run(instance, [rule], Deadline(None))
    steps = list(log.steps())
    judged = [(i, step) for i, step in enumerate(steps) if isinstance(step, RuleStep)][::-every]
    for i, step in judged:
        before = remainder(instance, steps[:i])
        for choices in judges:
            assert operands(step) in choices(before, step.variable), (rule.name, step, before)
        if rule.has_justification:
            assert rule.justified(before, step.variable, step.because)
    left = remainder(instance, steps)
    assert left == log.remainder
    if all(map(left.domain, left.variables)):
        for choices, x in product(judges, left.variables):
            assert not list(choices(left, x)), (rule.name, x, left)
    return len(judged)


def patterned(random, size):
    """Full domains under shifted comparisons and random relations, with a few cells changed."""
    names = [f"v{i}" for i in range(random.randint(3, 5))]
    sizes = {x: size - random.choice([0, 0, 0, 70]) for x in names}
    generator, constraints = np.random.default_rng(random.getrandbits(32)), []
    kinds = random.choices([np.equal, np.not_equal, np.less_equal, np.greater_equal, None], k=2)
    for x, y in combinations(names, 2):
        if random.random() < 0.7:
            a, b = np.indices((sizes[x], sizes[y]))
            compare, block = random.choice(kinds), random.choice([1, 1, 3])
            b = (b + random.choice([0, 0, 1, 64])) % size
            cells = compare(a // block, b // block) if compare else generator.random(a.shape) < 0.9
            cells ^= generator.random(a.shape) < random.choice([0, 0.1, 1]) / size
            constraints.append((x, y, Relation.from_matrix(cells)))
    return Instance.over(Network({x: range(sizes[x]) for x in names}, constraints))


def by_both_programs(rule, instance, seconds=None):
    """The steps of the rule's wide program, which must be those of its narrow one.

    If either runs out of time, they are compared as far as both got, and the result is None.
    """
    logs = []
    for wide in (False, True):
        with mock.patch.multiple(compiled, is_wide=lambda _, wide=wide: wide, _last_uncompiled=[]):
            logs.append(compiled.run(instance, [rule], Deadline(seconds)))
    complete = all(log.complete for log in logs)
    common = None if complete else min(len(log.entries) for log in logs)
    narrow, wide = (log.entries[:common].tolist() for log in logs)
    assert narrow == wide, (rule.name, instance)
    return [step for step in logs[1].steps() if isinstance(step, RuleStep)] if complete else None
