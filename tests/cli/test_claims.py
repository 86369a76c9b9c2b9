import json
import subprocess
import sys
from pathlib import Path

import pytest

import varelim
from varelim.cli import COMMANDS
from varelim.files import shipped

CLAIM = 'format = 1\n[[claim]]\nkind = "sound"\nrule = "btp"\n'


def test_a_refutation_shows_its_witness_and_reason(cli):
    done = cli("sound", "exists-snake", "--assume", "none")
    assert done.status == 1
    for part in ("refuted", "scope: all instances", "3 variables, 4 values", "<- target", "snake"):
        assert part in done.out


def test_json_has_the_documented_keys(cli):
    done = cli("subsumes", "btp", "triangle", "--json")
    assert done.data["verdict"] == "refuted"
    assert done.data["scope"] == {
        "min_variables": 3,
        "variables": 4,
        "values": 3,
        "assume": "arc-consistent",
    }
    assert done.data["witness"]["variable"] in done.data["witness"]["instance"]["variables"]


@pytest.mark.parametrize(
    ("words", "verdict", "status"),
    [
        ("agrees ae-btp polyhedron-2 --values 2", "holds", 0),
        ("agrees btp ae-btp", "refuted", 1),
        ("sound polyhedron-4 --variables 3", "vacuous", 3),
        ("sound bt-degree --variables 20 --values 6 --timeout 0.3", "unknown", 3),
    ],
)
def test_each_verdict_has_its_status_and_scope(cli, words, verdict, status):
    done = cli(*words.split())
    assert (done.status, done.out.partition(":")[0]) == (status, verdict)
    assert "scope: arc-consistent instances" in done.out


def test_a_saved_witness_opens_as_an_instance_and_names_its_rule_relatively(cli, write):
    rule = write("rules/two.lp", shipped("examples", "rules", "two_values.lp").read_text())
    Path("out").mkdir()
    assert cli("sound", rule, "--save", "out/w.json").status == 1
    assert varelim.read("out/w.json").size() == (3, 6, 6)
    assert json.loads(Path("out/w.json").read_text())["claim"]["rule"] == "../rules/two.lp"
    assert cli("sound", rule, "--save", rule).status == 2


def test_what_a_rule_prints_stays_out_of_the_json(cli, write):
    rule = write("noisy.py", "def holds(i, x):\n    print('hello')\n    return True\n")
    done = cli("sound", rule, "--json")
    assert done.data["verdict"] == "refuted" and "hello" in done.err


def test_control_characters_in_a_name_are_spelled_out(cli, write):
    done = cli("sound", write("a\x1b[31m.lp", "eliminable(X) :- target(X)."))
    assert "\x1b" not in done.out and "a\\x1b[31m.lp" in done.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("sound triangel", "did you mean triangle?"),
        ("sond btp", "did you mean sound?"),
        ("sound missing.lp", "missing.lp: cannot be read"),
        ("sound btp --variables 2", "the scope is empty"),
        ("sound btp --timeout 0", "positive number"),
        ("sound btp --save no/where.json", "there is no folder"),
        ("subsumes btp", "WEAK"),
        ("--", "COMMAND"),
    ],
)
def test_wrong_usage_exits_2_with_one_line(cli, words, message):
    done = cli(*words.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def test_verify_compares_with_the_expected_verdict(cli, write):
    assert cli("verify", write("c.toml", CLAIM + 'expect = "holds"')).status == 0
    done = cli("verify", write("c.toml", CLAIM + 'expect = "refuted"'), "--json")
    assert done.status == 1
    assert [(c["name"], c["expected"], c["verdict"]) for c in done.data["claims"]] == [
        ("sound/btp", "refuted", "holds")
    ]


def test_verify_never_passes_on_unknown(cli, write):
    slow = write("c.toml", CLAIM + 'expect = "holds"\nvariables = 30\nvalues = 9')
    done = cli("verify", slow, "--timeout", "0.5")
    assert done.status == 3 and "expected holds, got unknown" in done.out


def test_verify_saves_witnesses_under_the_claims_names(cli, write):
    text = CLAIM.replace("btp", "exists-snake")
    text += 'name = "../up/w"\nexpect = "refuted"\nassume = "none"'
    assert cli("verify", write("c.toml", text), "--save", "out").status == 0
    assert varelim.read("out/_/up/w.json").variables


def test_rules_lists_every_family(cli):
    assert "polyhedron-K" in cli("rules").out
    assert "eliminable" in cli("rules", "fbtp-2").out


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.costly
def test_help_has_an_example_and_loads_no_solver(command):
    words = [sys.executable, "-X", "importtime", "-m", "varelim", command, "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert f"varelim {command}" in done.stdout.partition("example:")[2]
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert not imported & {"clingo", "pysat", "numpy", "numba", "z3", "jinja2", "argcomplete"}


def test_every_public_name_resolves():
    assert all(callable(getattr(varelim, name)) for name in varelim.__all__)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("sound btp --report r.html", "see `varelim sound --help`"),
        ("verify --report r.txt", "r.txt: a report's name must end in .html"),
        ("solve trace.json", "this is a trace"),
        ("draw plain.json -o p.svg --reason 1", "no reason to highlight"),
    ],
)
def test_a_mix_up_is_named(cli, write, words, message):
    write("trace.json", '{"format": 1, "kind": "trace"}')
    write("plain.json", '{"format": 1, "variables": {"x": [0]}}')
    done = cli(*words.split())
    assert done.status == 2 and message in done.err


def test_code_that_is_not_followed_is_unknown_in_the_scope_that_was_asked_for(cli, write):
    rule = write("r.py", "import os\ndef holds(instance, x):\n    return os.getpid() < 0\n")
    done = cli("sound", rule, "--exact", "--prove", "--variables", 5, "--values", 4, "--json")
    assert (done.status, done.data["method"]) == (3, "not followed")
    assert (done.data["scope"]["variables"], done.data["scope"]["values"]) == (5, 4)
