"""A user's rule is explained from its formula, and never against clingo's answer."""

import re
from pathlib import Path
from random import Random

import pytest

from helpers import uniform
from random_rules import HEADS, random_rule
from varelim.logic.evaluation import Evaluator
from varelim.logic.explanation import MOST_CASES, explained
from varelim.logic.formula import TARGET, operands_of
from varelim.logic.translation import formula_of
from varelim.model.instance import Instance
from varelim.rules.user import EncodedRule, PythonRule

ROOT = Path(__file__).parents[2]
FILES = sorted([*ROOT.glob("encodings/rules/*.lp"), *ROOT.glob("examples/rules/*.lp")])
TRIANGLE = Instance(
    {x: [0, 1] for x in "xyz"}, [(p, a, q, a) for p, q in ("xy", "xz", "yz") for a in (0, 1)]
)
FIRST = EncodedRule(
    "first.lp",
    "later(X) :- target(X), var(Y), Y < X.\n"
    "lower(X,B) :- target(X), value(X,A), value(X,B), A < B.\n"
    "removable(X,B) :- target(X), value(X,B), not later(X), not lower(X,B).",
)


def from_file(path):
    return EncodedRule(Path(path).name, (ROOT / path).read_text("utf-8"))


def instances(random, count):
    sizes = ([random.randint(1, 3) for _ in range(random.randint(1, 4))] for _ in range(count))
    found = [uniform(random, row, random.uniform(0.05, 0.6)) for row in sizes]
    part = uniform(random, [3, 3, 2, 2], 0.3).without("x4")
    return [*found, part.restricted({"x1": [0, 2]}), part.restricted({"x2": []})]


def check(rule, asked):
    formula, operands = formula_of(rule.encoding), operands_of(rule.operation)
    for instance, steps in zip(asked, rule.steps(asked), strict=True):
        for x in instance.variables:
            for values in rule.operation.candidates(instance, x):
                binding = {TARGET: x, **dict(zip(operands, values, strict=True))}
                true = Evaluator(instance, x).true(formula, binding)
                assert true == ((x, values) in steps), (rule.text, instance, x, values)
                reasons = rule.explain(instance, x, *values)
                assert 1 <= len(reasons) <= MOST_CASES + 1, (rule.text, instance, x, values)
                for reason in reasons:
                    check_cited(instance, reason)


def check_cited(instance, reason):
    stated = re.findall(r"(x\d)=(\d) (suits|clashes with) (x\d)=(\d)", reason.text)
    for y, a, verb, z, b in stated:
        assert (y, int(a), z, int(b)) in reason.pairs
        assert instance.compatible(y, int(a), z, int(b)) == (verb == "suits")
    ends = [end for pair in reason.pairs for end in (pair[:2], pair[2:])]
    assert all(a in instance.domain(y) for y, a in [*reason.points, *ends])
    assert all(y != z for y, _, z, _ in reason.pairs)
    assert set(reason.variables) <= set(instance.variables)


@pytest.mark.parametrize("operation", HEADS)
@pytest.mark.costly
def test_random_rules_agree_with_clingo(operation):
    random = Random(operation)
    for _ in range(30):
        check(random_rule(random, operation), instances(random, 4))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
@pytest.mark.costly
def test_shipped_encodings_agree_with_clingo(path):
    check(from_file(path), instances(Random(path.stem), 10))


def test_a_count_lists_its_members():
    [reason] = from_file("examples/rules/two_values.lp").explain(TRIANGLE, "x")
    assert (
        reason.text == "there are only 2 choices of A such that A is a value of x, namely x=0, x=1"
    )
    assert reason.points == (("x", 0), ("x", 1))


def test_a_denied_predicate_says_what_is_missing():
    [reason] = from_file("examples/rules/singleton.lp").explain(Instance({"x": [0]}), "x")
    assert "not several_values (there is no A, B such that A is a value of x" in reason.text


def test_a_condition_within_a_count_is_spelled_out():
    code = """def holds(I, x):
        near = lambda a: [y for y in I.others(x) if I.supports(x, a, y) != set(I.domain(y))]
        return any(len(near(a)) <= 2 for a in I.domain(x))"""
    rule = PythonRule("r.py", code)
    [reason] = explained(rule.formula, rule.operation, TRIANGLE, "x")
    assert reason.text.endswith("Y != x and (x=0 clashes with Y=B for some B), namely y, z")


def test_a_broken_pattern_has_the_users_name_and_all_its_pairs():
    first, second = from_file("encodings/rules/exists-snake.lp").explain(TRIANGLE, "x")
    assert first.text.startswith("snake_head(x=0): x=0 clashes with y=0, x=0 suits y=1")
    assert len(first.pairs) == len(second.pairs) == 4


def test_further_cases_are_counted():
    wide = Instance({"x": range(9), "y": range(9)}, [("x", a, "y", a) for a in range(9)])
    reasons = from_file("examples/rules/universal_value.lp").explain(wide, "x")
    assert [reason.text for reason in reasons[3:]] == ["x=3 clashes with y=3", "and 5 more cases"]


def test_names_are_ordered_as_by_clingo():
    mixed = Instance({"é": [10, "10", -3, "B", "a"], "x10": ["b", 9, 10], "x9": ["é", "z"]})
    formula, [b] = formula_of(FIRST.encoding), operands_of(FIRST.operation)
    for instance in (mixed, mixed.without("x10"), mixed.without("x10", "x9")):
        for x in instance.variables:
            for a in instance.domain(x):
                true = Evaluator(instance, x).true(formula, {TARGET: x, b: a})
                assert true == FIRST.holds(instance, x, a)


def test_nothing_is_said_without_a_sure_answer():
    assert FIRST.explain(Instance({"x": [2**40, "a"]}), "x", "a") == []
    assert FIRST.explain(TRIANGLE, "x", 7) == []
    recursive = "r(X) :- target(X).\nr(Y) :- r(X), incompatible(X,_,Y,_).\n"
    rule = EncodedRule("r.lp", recursive + "eliminable(X) :- target(X), r(Y) : var(Y).")
    assert rule.holds(TRIANGLE, "x") and rule.explain(TRIANGLE, "x") == []
    rule = from_file("encodings/rules/triangle.lp")
    assert explained(formula_of(rule.encoding), rule.operation, TRIANGLE, "x", steps=20) == []
