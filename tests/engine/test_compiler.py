import dataclasses
import logging
from itertools import pairwise
from random import Random

import pytest
from auditing import audit, filled, patterned, stretched, varied, widened

import varelim
from random_rules import random_rule
from varelim import Instance, rules
from varelim.engine import compiled
from varelim.files import shipped
from varelim.operations import OPERATIONS

# These have hand-written kernels, so they are compiled only as a user's files.
AS_FILES = ["exists-snake", "de-snake", "triangle", "btp", "ae-btp", "bt-degree", "substitution"]


def as_file(name):
    return rules.load(shipped("encodings", "rules", f"{name}.lp"))


def chain(length):
    names = [f"v{i}" for i in range(length)]
    pairs = pairwise(names)
    return Instance(
        dict.fromkeys(names, range(3)), [(x, a, y, a) for x, y in pairs for a in range(3)]
    )


@pytest.mark.parametrize("name", rules.SHIPPED)
@pytest.mark.costly
def test_a_shipped_encoding_compiles_to_its_definition(name):
    definition, random = rules.load(name), Random(name)
    rule = as_file(name) if name in AS_FILES else definition
    taken = 0
    for i in range(40):
        instance = varied(random, most=5 if "-3" in name or name[-1] == "2" else 7)
        if i % 4 == 0:
            instance = widened(instance, (63, 64, 65, 130)[i // 4 % 4], random)
        by_clingo = [definition.encoding.choices] * (i < 8)
        taken += audit(rule, instance, definition.choices, *by_clingo)
    assert taken > 10


@pytest.mark.parametrize("name", ["de-snake", "triangle", "substitution", "btp-merging"])
def test_domains_that_fill_several_words(name):
    definition, random = rules.load(name), Random(name)
    rule = as_file(name) if name in AS_FILES else definition
    instances = [filled(random, size) for size in (63, 64, 65, 130, 65, 65)]
    assert sum(audit(rule, each, definition.choices, every=12) for each in instances) > 0


@pytest.mark.parametrize("name", ["de-snake", "snake-substitution", "btp-merging", "bt-degree"])
def test_domains_so_wide_that_a_loop_starts_at_its_last_witness(name):
    definition, random = rules.load(name), Random(name)
    rule = as_file(name) if name in AS_FILES else definition
    instances = [widened(varied(random, most=5), 400, random) for _ in range(25)]
    assert sum(audit(rule, each, definition.choices) for each in instances) > 10


@pytest.mark.parametrize(
    "name",
    ["triangle", "conditioned-snake", "conditioned-substitution", "snake-conditioned-substitution"],
)
def test_variables_that_are_out_of_sight(name):
    definition, random = rules.load(name), Random(name)
    rule = as_file(name) if name in AS_FILES else definition
    assert sum(audit(rule, stretched(random), definition.choices) for _ in range(40)) > 40


UNUSUAL_RANGES = {
    "two centres": """
        large(Z) :- var(Z), #count { C : value(Z,C) } >= 3.
        close(Y,Z) :- next(Y,Z).
        close(Y,Z) :- var(Y), target(X), next(X,Z).
        spoilt(X) :- target(X), next(X,Y), close(Y,Z), Z != X, large(Z).
        eliminable(X) :- target(X), not spoilt(X).""",
    "far variables of different sizes": """
        small(Y) :- var(Y), #count { B : value(Y,B) } = 2.
        eliminable(X) :- target(X), small(Y), Y != X, not next(X,Y).""",
    "the last far variable goes": """
        large(X) :- target(X), #count { A : value(X,A) } >= 3.
        eliminable(X) :- large(X).
        eliminable(X) :- target(X), next(X,Y) : var(Y), Y != X.""",
}


@pytest.mark.parametrize("name", UNUSUAL_RANGES)
@pytest.mark.costly
def test_ranges_that_no_shipped_rule_has(name, write):
    text = "next(Y,Z) :- incompatible(Y,_,Z,_)." + UNUSUAL_RANGES[name]
    rule, random = rules.load(write("unusual.lp", text)), Random(name)
    assert sum(audit(rule, stretched(random), rule.encoding.choices) for _ in range(10)) > 10


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
@pytest.mark.costly
def test_random_rules_compile_to_what_clingo_says(operation):
    random, steps = Random(13), []
    # A rule that seldom applies is still compared, but does not count.
    while len(steps) < 8 and sum(count >= 5 for count in steps) < 2:
        rule = random_rule(random, operation.name)
        if compiled.obstacle(rule) is None:
            instances = [varied(random, most=5) for _ in range(12)]
            steps.append(sum(audit(rule, each, rule.encoding.choices) for each in instances))
    assert sum(count >= 5 for count in steps) >= 2, steps


def test_a_symmetric_rule_skips_reversed_pairs_and_takes_the_same_steps(monkeypatch):
    rule, random = rules.load("btp-merging"), Random(0)
    instances = [varied(random, sizes=(4, 5, 6)) for _ in range(60)]
    instances += [patterned(random, 130) for _ in range(10)]
    program = compiled.program_of(rule)
    assert program.symmetric
    steps = [varelim.reduce(instance, rule).steps for instance in instances]
    monkeypatch.setattr(
        compiled, "program_of", lambda *_: dataclasses.replace(program, symmetric=False)
    )
    assert steps == [varelim.reduce(instance, rule).steps for instance in instances]


def test_a_merge_that_depends_on_the_order_is_tried_both_ways(write):
    text = """mergeable(X,A,B) :- target(X), value(X,A), value(X,B), A != B,
        compatible(X,A,Y,C) : compatible(X,B,Y,C)."""
    rule, random = rules.load(write("one-way.lp", text)), Random(0)
    assert not compiled.program_of(rule).symmetric
    assert sum(audit(rule, varied(random, most=5), rule.encoding.choices) for _ in range(10)) > 5


def test_no_text_of_the_file_reaches_the_code(write):
    text = shipped("encodings", "rules", "de-snake.lp").read_text()
    renamed = rules.load(write("odd.lp", text.replace("replaceable", "import_os") + "% __x__\n"))
    source = compiled.kernel_of(renamed).program.source
    assert source == compiled.kernel_of(as_file("de-snake")).program.source
    assert "import_os" not in source


@pytest.mark.parametrize(
    ("name", "reach"),
    [
        ("btp", 1),
        ("de-snake", 2),
        ("substitution", 1),
        ("triangle", 2),
        ("conditioned-substitution", 1),
        ("exists-2triangle", None),
    ],
)
def test_how_far_a_rule_sees_is_read_from_its_formula(name, reach):
    assert compiled.program_of(as_file(name)).reach == reach


def test_a_users_rule_runs_on_thousands_of_values_and_is_lifted():
    instance = chain(1500)
    reduction = varelim.reduce(instance, [as_file("btp")])
    assert reduction.instance.variables == ()
    assert instance.fault(reduction.lift({})) is None


def test_a_rule_that_cannot_be_compiled_runs_and_says_why(cli, write):
    write("first.lp", "eliminable(X) :- target(X), var(Y), X < Y, #false : incompatible(X,_,_,_).")
    varelim.write(Instance({f"v{i}": range(30) for i in range(2)}), "free.json")
    ran = cli("reduce", "free.json", "--rule", "first.lp", "--json")
    assert "first.lp is not compiled" in ran.err and "order of names" in ran.err
    assert ran.data["counts"]["eliminated"] == {"first.lp": 1}


def test_the_printed_kernel_is_the_code_that_is_compiled(cli):
    program = compiled.kernel_of(rules.load("conditioned-snake")).program
    assert cli("rules", "conditioned-snake", "--kernel", "--json").data == {
        "name": "conditioned-snake",
        "kernel": program.source,
        "reach": program.reach,
        "hand_written": False,
    }
    text = cli("rules", "conditioned-snake", "--kernel").out
    assert text.endswith(program.source) and "hand-written" not in text
    compile(text, "printed", "exec")
    assert "hand-written kernel instead" in cli("rules", "btp", "--kernel").out


def test_a_rule_without_a_kernel_says_why(cli, write):
    write("first.lp", "eliminable(X) :- target(X), var(Y), X < Y.")
    ran = cli("rules", "first.lp", "--kernel")
    assert ran.status == 2 and "first.lp" in ran.err and "order of names" in ran.err
    ran = cli("rules", "--kernel")
    assert ran.status == 2 and "needs a rule" in ran.err


def test_the_log_says_how_each_rule_ran_and_why_the_reduction_stopped(caplog, write):
    def logged(*arguments, **options):
        caplog.clear()
        with caplog.at_level(logging.INFO, "varelim.engine"):
            varelim.reduce(*arguments, **options)
        return caplog.text

    text = logged(chain(3), ["btp", "btp-merging"])
    assert "btp runs as a hand-written" in text and "btp-merging runs as a kernel compiled" in text
    assert "0 variables left: no rule applies" in text
    assert "a domain is empty" in logged(Instance({"x": []}), ["btp"])
    assert "out of time" in logged(chain(3), ["btp"], timeout=1e-9)
    text = logged(chain(3), [write("first.lp", "eliminable(X) :- target(X), var(Y), X < Y.")])
    assert "refused by the compiler" in text and "order of names" in text
