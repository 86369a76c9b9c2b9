"""Loading users' rules from files, and the examples that we ship."""

import pickle
from random import Random

import pytest

from varelim import rules
from varelim.errors import InputError
from varelim.files import shipped
from varelim.model.instance import Instance
from varelim.rules.rule import RuleFailedError
from varelim.sampling.generation import random_instance

INSTANCE = Instance({"x": [0, 1], "y": [0, 1, 2]}, [("x", 0, "y", 0)])
HEADER = "def holds(instance, variable):\n"


@pytest.fixture
def load(tmp_path):
    def written(text, name="rule.py", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return rules.load(tmp_path / name)

    return written


def has_universal_value(instance, x):
    points = [(y, b) for y in instance.others(x) for b in instance.domain(y)]
    return any(all(instance.compatible(x, a, *p) for p in points) for a in instance.domain(x))


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("two_values.lp", lambda instance, x: len(instance.domain(x)) <= 2),
        ("two_values.py", lambda instance, x: len(instance.domain(x)) <= 2),
        ("one_neighbour.lp", lambda instance, x: len(instance.neighbours(x)) <= 1),
        ("one_neighbour.py", lambda instance, x: len(instance.neighbours(x)) <= 1),
        ("singleton.lp", lambda instance, x: len(instance.domain(x)) == 1),
        ("universal_value.lp", has_universal_value),
    ],
)
def test_example_means_what_it_says(name, meaning):
    random = Random(0)
    instances = [random_instance(random, 4, 3, "none") for _ in range(20)]
    expected = [{x for x in i.variables if meaning(i, x)} for i in instances]
    rule = pickle.loads(pickle.dumps(rules.load(shipped("examples", "rules", name))))
    assert rule.answers(instances) == expected
    assert 0 < sum(map(len, expected)) < 80
    assert rule.encoding is None if name.endswith(".py") else not rule.encoding.sorts.ordered


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("rule.lp", "% café\r\neliminable(X) :- target(X), { value(X,_) } 2.\r\n"),
        ("rule.py", "# café\r\ndef holds(i, x):\r\n\treturn len(i.domain(x)) <= 2"),
    ],
)
def test_files_saved_on_windows(load, name, text, encoding):
    assert load(text, name, encoding).answers([INSTANCE]) == [{"x"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "    return (", "line 2: SyntaxError"),
        (HEADER + "return True", "line 2: IndentationError"),
        ("\nimport no_such_module", "line 2: ModuleNotFoundError"),
        ("\nraise SystemExit(0)", "line 2: SystemExit"),
        ("pass\n\0", "line 2: unexpected NUL"),
        ("\ncaf\ufffd = 1", "line 2: this is not valid UTF-8"),
        ("", "defines no function holds"),
        ("holds = True", "defines no function holds"),
        ("\ndef holds(instance): return True", r"line 2: holds\(instance\) must take two"),
    ],
)
def test_faulty_python_is_refused_on_loading(load, text, message):
    with pytest.raises(InputError, match=rf"rule\.py: {message}"):
        load(text)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("return 1 / 0", "line 2: ZeroDivisionError"),
        ("return instance.domain('z')", "line 2: KeyError"),
        ("return holds(instance, variable)", "line 2: RecursionError"),
        ("raise SystemExit", "line 2: SystemExit"),
        ("pass", "returned NoneType"),
        ("return 1", "returned int"),
        ("return (False for _ in instance.variables)", "returned generator"),
    ],
)
def test_failure_to_answer_keeps_the_instance(load, statement, message):
    with pytest.raises(RuleFailedError, match=rf"rule\.py: .*{message}") as caught:
        load(f"{HEADER}    {statement}").holds(INSTANCE, "x")
    assert (caught.value.instance, caught.value.target) == (INSTANCE, "x")


def test_numpy_truth_value_is_an_answer(load):
    rule = load(f"import numpy\n{HEADER}    return numpy.all([True])")
    assert rule.holds(INSTANCE, "x") is True


def test_printing_stays_off_standard_output(load, capsys):
    load(f"print('loading')\n{HEADER}    print('asked')\n    return True").holds(INSTANCE, "x")
    assert capsys.readouterr() == ("", "loading\nasked\n")


def test_rule_is_an_ordinary_module_but_not_the_main_one(load, tmp_path):
    (tmp_path / "beside_the_rule.py").write_text("LIMIT = 2\n")
    rule = load(
        "import dataclasses, beside_the_rule\n"
        "@dataclasses.dataclass\n"
        "class Limit:\n    most: 'int' = beside_the_rule.LIMIT\n"
        f"{HEADER}    return len(instance.domain(variable)) <= Limit().most\n"
        "if __name__ == '__main__':\n    raise SystemExit\n"
    )
    assert rule.answers([INSTANCE]) == [{"x"}]


def test_edited_file_is_read_again(load):
    before, after = (load(f"{HEADER}    return {answer}") for answer in (True, False))
    assert (before.holds(INSTANCE, "x"), after.holds(INSTANCE, "x")) == (True, False)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("return not I.neighbors(x)", "(did you mean `neighbours`?)"),
        ("return not I.arcs", "(it has variables, domain, "),
        ("return x.size", "attribute 'size', when"),
        ("pass", "(is a `return` missing?), when asked about the variable '8' in"),
    ],
)
def test_a_common_slip_gets_a_hint(load, body, said):
    with pytest.raises(RuleFailedError) as error:
        load(f"def holds(I, x):\n    {body}\n").holds(Instance({"8": [0]}), "8")
    assert said in str(error.value)
