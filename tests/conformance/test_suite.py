import json
import re
from random import Random

import pytest

import varelim
from helpers import uniform
from varelim import files, rules
from varelim.asp.encoding import Encoding
from varelim.asp.mutation import bottleneck, difference, mutants
from varelim.claims.scope import Scope
from varelim.claims.stored import suite_file
from varelim.conformance.suite import _Builder
from varelim.conformance.suite import steps as search_steps
from varelim.errors import InputError
from varelim.jobs import Deadline
from varelim.report.conformance import suite_lines

# `var(Y)` is redundant, and so is `supported` under arc consistency.
RULE = """clash(Y) :- target(X), var(Y), incompatible(X,V,Y,A).
supported(Y,A) :- target(X), compatible(X,V,Y,A).
eliminable(X) :- target(X), #count{ Y : clash(Y) } <= 1, supported(Y,A) : value(Y,A), Y != X.
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("suite") / "rule.lp"
    path.write_text(RULE)
    return varelim.suite(path, variables=3, values=2, per_mutant=600)


def test_a_suite_kills_exactly_the_mutants_that_it_says(built):
    survivors = {survivor.mutant: survivor for survivor in built.survivors}
    made = mutants(Encoding("rule.lp", RULE)).kept
    assert built.mutants == len(made) and built.killed > len(built.cases) > 1
    for mutant in made:
        encoding = Encoding("mutant.lp", mutant.text)
        killers = [c for c in built.cases if encoding.holds(c.instance, c.variable) != c.answer]
        survivor = survivors.get(mutant.description)
        assert any(case.instance in built.scope for case in killers) == (survivor is None)
        assert survivor is None or survivor.killed_outside == bool(killers)


def test_equivalent_mutants_are_listed(built):
    equivalent = {survivor.mutant: survivor.killed_outside for survivor in built.equivalent}
    assert equivalent["line 1: drop a literal: var(Y) -> nothing"] is False
    assert equivalent["line 3: drop a literal: supported(Y,A) : value(Y,A), Y != X -> nothing"]
    assert not built.out_of_time
    assert "killed outside the scope" in "\n".join(suite_lines(built))


def test_a_plain_comparison_agrees_on_which_mutants_are_equivalent(built):
    from varelim.claims import kinds
    from varelim.claims.search import symbolic

    equivalent = {survivor.mutant for survivor in built.equivalent}
    rule = rules.load(built.rule)
    for mutant in mutants(rule.encoding).kept:
        if mutant.description in equivalent:
            claim = kinds.named("agrees")(rule, rules.EncodedRule("mutant.lp", mutant.text))
            assert not list(symbolic.Space(claim, built.scope).violations(3))


@pytest.mark.parametrize("name", ["de-snake", "snake-substitution"])
def test_a_mutant_with_another_answer_differs_at_its_bottleneck(name):
    encoding, random = rules.load(name).encoding, Random(1)
    asked = [uniform(random, [3, 2, 3], random.uniform(0.2, 0.6)) for _ in range(12)]
    answers, differing, cleared = encoding.steps(asked), 0, 0
    for mutant in mutants(encoding).kept:
        if inner := bottleneck(encoding, mutant):
            relaxed = difference(encoding, mutant, inner).steps(asked)
            for old, new, flagged in zip(
                answers, mutant.encoding.steps(asked), relaxed, strict=True
            ):
                assert old ^ new <= flagged, mutant.description
                differing, cleared = differing + (old != new), cleared + (not flagged)
    assert differing >= 20 and cleared >= 20


def test_an_unfinished_search_is_never_called_equivalent():
    rule, scope = rules.load("btp"), Scope(variables=5, values=4)
    builder = _Builder(rule, mutants(rule.encoding).kept[:2], scope, 1, Deadline(None))
    steps = tuple(search_steps(scope))
    builder.finished = [steps[:-1], steps]
    stopped, complete = builder.suite().survivors
    assert complete.equivalent and not stopped.equivalent
    assert stopped.finished == (Scope(variables=5, values=3), Scope(variables=4, values=4))


def test_the_slips_of_procedural_code_are_among_the_mutants():
    made = mutants(rules.load("bt-degree").encoding)
    assert made.ill_formed and made.duplicates
    assert len({mutant.text for mutant in made.kept}) == len(made.kept)
    assert {mutant.change for mutant in made.kept} >= {
        *("drop a clause", "drop a literal", "negate a literal", "use another predicate"),
        *("swap arguments", "replace a variable", "change a comparison", "change a threshold"),
        *("some for all", "all for some", "and for or", "or for and"),
        *("count values for variables", "only the target's neighbours"),
    }


def test_the_command_saves_what_it_prints(cli, write):
    rule = write("rules/one.lp", "eliminable(X) :- target(X), #count{ A : value(X,A) } = 1.")
    run = cli("suite", rule, "--variables", 3, "--values", 2, "--json", "-o", "rules/one.json")
    assert run.status == 0 and run.data["killed"]
    assert suite_file.read("rules/one.json").to_json() == run.data
    assert json.loads(files.read_text("rules/one.json"))["rule"] == "one.lp"


def test_a_python_rule_without_a_formula_is_refused(cli, write):
    run = cli("suite", write("mine.py", "def holds(instance, x):\n    return x == 'x1'\n"))
    assert run.status == 2 and "mine.py, line 2: it compares the name" in run.err


@pytest.mark.parametrize("name", rules.SHIPPED)
def test_shipped_answers_match_both_forms(name):
    suite, rule = suite_file.shipped(name), rules.load(name)
    assert suite.rule == name and {case.answer for case in suite.cases} == {True, False}
    encoded = rule.encoding.steps([case.instance for case in suite.cases])
    for case, steps in zip(suite.cases, encoded, strict=True):
        assert rule.holds(case.instance, case.variable, *case.values) == case.answer
        assert ((case.variable, case.values) in steps) == case.answer


@pytest.mark.parametrize("name", rules.SHIPPED)
def test_the_docs_give_the_shipped_score(name):
    suite = suite_file.shipped(name)
    page = (files.shipped() / "docs" / "suites.md").read_text("utf-8")
    outside = sum(survivor.killed_outside for survivor in suite.survivors)
    scope = suite.scope.bounds
    assert not suite.out_of_time
    assert suite.killed + len(suite.equivalent) == suite.mutants
    counts = (suite.mutants, suite.killed, outside)
    assert f"| `{name}` | {scope} | {' | '.join(map(str, counts))} | {len(suite.cases)} |" in page


def test_only_standard_rules_have_a_shipped_suite():
    assert suite_file.shipped("rank-9") is None and suite_file.shipped("../suites/btp") is None


CASE = {"variable": "x", "answer": True, "instance": {"format": 1, "variables": {"x": [0]}}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "needs a newer varelim"),
        ({"rule": None}, "rule: expected a string"),
        ({"scope": {"values": 0}}, "scope: values must be"),
        ({"scope": {"valeus": 3}}, 'scope: unknown key "valeus"'),
        ({"cases": {}}, "cases: expected a list"),
        ({"cases": [CASE, 3]}, "cases[1]: expected an object"),
        ({"cases": [{**CASE, "answer": 1}]}, "cases[0].answer: expected true or false"),
        ({"cases": [{**CASE, "variable": "y"}]}, "cases[0].variable: the instance has no"),
        ({"cases": [{**CASE, "instance": {"format": 1}}]}, "cases[0].instance"),
        ({"survivors": [{"mutant": "m", "status": "fine"}]}, "survivors[0].status"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(write, change, message):
    data = {"format": 1, "rule": "btp", "scope": {}, "cases": [CASE], **change}
    with pytest.raises(InputError, match=f"^bad.json: .*{re.escape(message)}"):
        suite_file.read(write("bad.json", json.dumps(data)))
