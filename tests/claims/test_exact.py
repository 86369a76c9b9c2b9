"""Claims about Python code, decided through its circuits."""

import sys
from pathlib import Path

import pytest

import slips
import varelim
from helpers import swept
from varelim import rules
from varelim.claims import kinds
from varelim.claims.dispatch import Task
from varelim.claims.scope import Scope
from varelim.claims.search import exact
from varelim.errors import InternalError
from varelim.jobs import listening
from varelim.rules import btp
from varelim.rules.registry import Definition
from varelim.rules.user import EncodedRule, PythonRule

SHORTCUT = Path(__file__).parents[1] / "cases" / "python" / "shortcut.py"
# The `while` keeps it from having a formula.
LEAF = """
def holds(instance, x):
    left = list(instance.neighbours(x))
    while len(left) > {}:
        return False
    return True
"""


def by_circuit(claim, scope):
    """Even where the code has a formula."""
    return exact.decide(claim, scope, Task(claim, scope).blank)


def outcome(result):
    return result.verdict, result.witness and (
        result.witness.instance.size(),
        result.witness.smallest,
    )


@pytest.mark.parametrize(
    ("kind", "name", "scope"),
    [
        ("sound", "exists-snake", Scope(3, 3, 2, "none")),
        ("sound", "triangle", Scope(3, 3, 3)),
        ("sound", "exists-2snake", Scope(3, 3, 2, "none")),
        ("sound", "btp-merging", Scope(3, 3, 3)),
        ("applies", "substitution", Scope(3, 3, 2)),
        ("covered", "triangle", Scope(3, 3, 2)),
        ("extends", "de-snake", Scope(3, 3, 2)),
        ("extends", "btp", Scope(3, 3, 2, "path-consistent")),
        ("hereditary", "triangle", Scope(3, 3, 3)),
        ("hereditary", "exists-snake", Scope(3, 3, 2, "none")),
        ("hereditary", "btp", Scope(3, 3, 2)),
        ("no-growth", "de-snake", Scope(3, 3, 2)),
        ("order-independent", "btp", Scope(3, 3, 2)),
        ("class-greedy", "triangle", Scope(3, 3, 2)),
        ("class-satisfiable", "btp", Scope(3, 3, 2, "none")),
    ],
    ids=str,
)
@pytest.mark.costly
def test_a_circuit_takes_the_place_of_an_encoding(kind, name, scope):
    rule = rules.load(name)
    expected = Task(kinds.named(kind)(rule), scope).perform()
    assert outcome(by_circuit(kinds.named(kind)(Definition(name, rule)), scope)) == outcome(
        expected
    )


def test_against_an_encoding_that_has_no_formula():
    most = "eliminable(X) :- target(X), #sum {{ 1,Y : incompatible(X,_,Y,_) }} <= {}."
    for limit, verdict in ((1, "holds"), (0, "refuted")):
        pair = EncodedRule("sum.lp", most.format(limit)), PythonRule("leaf.py", LEAF.format(1))
        assert varelim.agrees(*pair, exact=True, variables=3, values=2).verdict == verdict


@pytest.mark.parametrize("options", [{}, {"exact": True}], ids=str)
@pytest.mark.costly
def test_a_shortcut_that_samples_miss(options):
    result = varelim.agrees("triangle", SHORTCUT, **options or {"samples": 20})
    assert (result.verdict, result.witness.instance.size()) == ("refuted", (4, 12, 24))
    assert result.witness.smallest and result.scope.bounds == "4x3"


def test_the_options_decide_what_a_pass_is_called(write):
    leaf = PythonRule("leaf.py", LEAF.format(1))
    refused = PythonRule(
        "try.py",
        LEAF.format(1).replace(
            "    left =", "    with open('x') if 0 else memoryview(b''): left ="
        ),
    )
    small = {"variables": 3, "values": 2}
    for rule, verdicts in ((leaf, "tested holds holds"), (refused, "tested tested unknown")):
        options = ({"samples": 20}, {"prove": True, "samples": 20}, {"exact": True})
        found = [varelim.sound(rule, **small, **given) for given in options]
        assert [result.verdict for result in found] == verdicts.split()
    assert all("try.py, line 3: `with`" in " ".join(result.notes) for result in found)
    assert varelim.agrees("btp", leaf, exact=True).scope == Scope()
    never = PythonRule("never.py", LEAF.format(-1))
    assert varelim.sound(never, exact=True, **small).verdict == "vacuous"
    write("leaf.py", leaf.text)
    claim = 'format = 1\n[[claim]]\nkind = "sound"\nrule = "leaf.py"\nvariables = 3\nexact = true\n'
    assert varelim.verify(write("c.toml", claim + 'expect = "holds"'))


def test_a_program_is_never_decided():
    result = varelim.agrees("btp", f"command:{sys.executable}", exact=True)
    assert result.verdict == "unknown" and "is a program" in result.notes[0]


def test_the_order_of_names_is_not_that_of_code():
    first = EncodedRule("first.lp", "eliminable(X) :- target(X), X <= Y : var(Y).")
    code = PythonRule("first.py", "def holds(instance, x):\n    return x == instance.variables[0]")
    assert varelim.agrees(first, code, exact=True).verdict == "unknown"


def test_an_exception_on_a_view_is_a_finding():
    text = LEAF.format(1).replace(
        "    left =", "    assert len(instance.variables) > 2\n    left ="
    )
    claim = kinds.named("hereditary")(PythonRule("leaf.py", text))
    with pytest.raises(varelim.VarelimError, match="line 3: AssertionError"):
        by_circuit(claim, Scope(3, 3, 2))
    assert by_circuit(claim, Scope(4, 4, 2)).verdict == "holds"


def test_examine(monkeypatch):
    monkeypatch.setattr("varelim.studies.examination.shipped_rules", lambda _: ("btp",))
    found = varelim.examine(
        PythonRule("leaf.py", LEAF.format(1)), exact=True, variables=3, values=2
    )
    assert {answer.verdict for answer in found.answers} == {"holds", "refuted"} and found


def test_crosscheck(cli):
    done = cli("crosscheck", "substitution", "--exact", "--json")
    assert (done.status, [r["verdict"] for r in done.data["results"]]) == (0, ["holds"] * 2)
    assert cli("crosscheck", "btp", "--exact", "--timeout", 1e-9).status == 3
    assert cli("crosscheck", "btp", "--exact", "--share", 0.5).status == 2


def test_crosscheck_notices_a_wrong_definition(monkeypatch, write):
    monkeypatch.setattr(btp, "holds", rules.load("ae-btp").facts.module.holds)
    claim = kinds.named("crosscheck").about(["btp"])
    assert Task(claim, Scope(3, 3, 3)).perform().verdict == "refuted"


def test_a_wrong_claim_circuit_is_never_a_witness(monkeypatch, write):
    monkeypatch.setattr(kinds.named("sound"), "circuit", lambda *given: (given[-1][0],) * 2)
    with pytest.raises(InternalError, match="do not confirm"):
        by_circuit(kinds.named("sound")(PythonRule("leaf.py", LEAF.format(1))), Scope())


@pytest.mark.parametrize("slip", swept(slips.EDITS["slip"], 0.08), ids=slips.label)
@pytest.mark.costly
def test_a_slip_is_refuted_by_its_circuit(slip):
    claim = kinds.named("agrees").about([slip["rule"], PythonRule("wrong.py", slips.source(slip))])
    result = by_circuit(claim, slips.scope(slip))
    assert result.verdict == "refuted" and result.witness.smallest != bool(result.notes)


@pytest.mark.parametrize("option", ["exact", "prove"])
def test_a_search_does_not_pass_what_sampling_soon_refutes(option):
    wrong = LEAF.format(1).replace("return True", "return len(instance.domain(x)) < 4")
    right = EncodedRule(
        "leaf.lp", "eliminable(X) :- target(X), #count { Y : incompatible(X,_,Y,_) } < 2."
    )
    rule = PythonRule("wrong.py", wrong)
    result = varelim.agrees(right, rule, **{option: True})
    assert result.verdict == "refuted" and result.witness.instance in result.scope
    assert len(result.witness.instance.domain(result.witness.variable)) == 4
    assert varelim.agrees(right, rule, variables=3, **{option: True}).verdict == "holds"


def test_progress_does_not_read_as_a_verdict():
    said = []
    with listening("progress", said.append):
        varelim.sound(PythonRule("leaf.py", LEAF.format(1)), exact=True, variables=3, values=2)
    assert said and all(", to see whether " in line for line in said)
