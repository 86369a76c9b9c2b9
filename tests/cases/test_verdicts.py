"""Verdicts that were once wrong or misleading."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import varelim
from varelim import rules
from varelim.claims import deepening, kinds
from varelim.claims.limits import LIMITS
from varelim.claims.scope import Scope
from varelim.files import shipped
from varelim.proofs import proving
from varelim.report.examination import headlines
from varelim.report.verdict import lines
from varelim.studies import answers

CASES = Path(__file__).parent / "verdicts"
SAME = CASES / "same-helper"
WHEEL = shipped("examples", "instances", "wheel.col")
UNPROVABLE = "eliminable(X) :- target(X), #sum { 1,A : value(X,A) } = 1.\n"
RULE = "{}\ndef holds(instance, x):\n    {}\n    return len(instance.domain(x)) <= util.MOST\n"


def verdict(rule):
    return varelim.sound(rule, variables=3, values=2, samples=20).verdict


def test_each_statement_has_its_own_helper():
    audit = varelim.verify(SAME / "lemmas.toml")
    assert [claim.result.verdict for claim in audit.claims] == ["holds", "refuted"]


def test_each_rule_has_its_own_helper():
    assert varelim.agrees(SAME / "v1/rule.py", SAME / "v2/rule.py").verdict == "refuted"
    with varelim.running(jobs=1):
        audit = varelim.verify(SAME / "claims.toml")
    assert [claim.result.verdict for claim in audit.claims] == ["tested", "refuted"]


@pytest.mark.parametrize(
    ("helper", "at_the_top", "when_asked"),
    [
        ("util.py", "import util", ""),
        ("util.py", "", "import util"),
        ("util.py", "import importlib", "util = importlib.import_module('util')"),
        ("util/__init__.py", "import util", ""),
        ("tools/util.py", "from tools import util", ""),
        ("tools/util.py", "", "import tools.util as util"),
        ("lib/util.py", "import sys; sys.path.insert(0, __file__[:-7] + 'lib')", "import util"),
    ],
)
@pytest.mark.costly
def test_helpers_stay_apart_and_fresh(write, helper, at_the_top, when_asked):
    path = list(sys.path)
    for folder, most in (("a", 1), ("b", 2)):
        write(f"{folder}/rule.py", RULE.format(at_the_top, when_asked))
        write(f"{folder}/{helper}", f"MOST = {most}\n")
    assert [verdict("a/rule.py"), verdict("b/rule.py")] == ["tested", "refuted"]
    before = os.stat(f"a/{helper}")
    write(f"a/{helper}", "MOST = 2\n")
    os.utime(f"a/{helper}", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert verdict("a/rule.py") == "refuted"
    assert sys.path == path and not {"util", "tools"} & sys.modules.keys()


def test_the_callers_own_module_is_no_helper(write, monkeypatch):
    write("util.py", "MOST = 1\n")
    monkeypatch.setitem(sys.modules, "util", ours := type(sys)("util"))
    ours.MOST = 2
    assert verdict(write("rule.py", RULE.format("import util", ""))) == "tested"
    assert sys.modules["util"] is ours


def test_an_edited_helper_spoils_no_kept_verdict(write):
    write("util.py", "MOST = 1\n")
    loaded = rules.load(write("rule.py", RULE.format("import util", "")))
    with varelim.running(cache="kept"):
        assert verdict("rule.py") == "tested"
        write("util.py", "MOST = 2\n")
        verdict(loaded)  # which still has the old helper
        assert verdict("rule.py") == "refuted"


def test_arithmetic_on_a_name_is_refused(cli):
    done = cli("sound", CASES / "arithmetic-on-a-name.lp")
    assert done.status == 2 and "line 3: it computes with A" in done.err


@pytest.mark.parametrize("term", ["A+1", "-A", "|A|", "f(A*0)", "(1,1..A)"])
@pytest.mark.parametrize(
    "place",
    [
        *(f"{f} {{ 1,@ : value(X,A) }} < 1" for f in ("#max", "#min", "#sum", "#sum+", "#count")),
        "N = #max { 1,2,@ : value(X,A) }, N < 1",
        "value(X,A), #max { 1,@ : var(Y) } < 1",
        "value(X,A), #min { } > @",
        "value(X,A), #count { 1 : empty(@) } = 0",
        "value(X,A), not empty(@)",
        "value(X,A), not tagged(other,@)",
        "value(X,A), not 1 = @",
        "value(X,A), _ = @",
        "value(X,A), not empty(@) : empty(_)",
        "not empty(@) : value(X,A)",
        "#false : value(X,A), not empty(@)",
        "{ not empty(@) : value(X,A) } = 0",
        "made(_). made(@) :- value(_,A)",
    ],
)
def test_every_place_where_a_term_is_evaluated(write, place, term):
    text = f"eliminable(X) :- target(X), {place}. tagged(tag,1). #defined empty/1."
    with pytest.raises(varelim.InputError, match=r"it (computes|compares)"):
        _ = rules.load(write("r.lp", text.replace("@", term))).encoding.sorts


def test_soundness_is_searched_past_the_default_scope(cli, monkeypatch):
    monkeypatch.setattr(LIMITS, "most_values", 3)  # spares the test the other direction
    done = cli("sound", CASES / "never-a-base.lp", "--effort", 1200)
    assert done.status == 1
    assert "Smallest witness: 7 variables, 20 values, 42 forbidden pairs" in done.out
    assert done.out.splitlines()[0].endswith("can make an unsatisfiable instance satisfiable")


def test_a_size_means_what_it_says(cli, write):
    rule = CASES / "new-but-unsound.lp"
    assert varelim.sound(rule, effort=1200).scope == Scope(3, 3, 4)
    for options in ({"variables": 4}, {"values": 3}, {"min_variables": 3}, {"effort": 0}):
        result = varelim.sound(rule, **options)
        assert (result.verdict, result.scope, result.frontier) == ("holds", Scope(), ())
    claims = f'format = 1\n[[claim]]\nkind = "sound"\nrule = "{rule}"\nexpect = "holds"\n'
    assert varelim.verify(write("claims.toml", claims))
    assert cli("sound", rule, "--values", 3, "--effort", 5).status == 2


def test_the_frontier_is_what_was_finished(write, cli, monkeypatch):
    monkeypatch.setattr(LIMITS, "most_variables", 5)
    monkeypatch.setattr(LIMITS, "most_values", 4)
    done = cli("sound", write("r.lp", UNPROVABLE), "--effort", 1200)
    assert done.status == 0 and "(variables x values): 5x4." in done.out
    assert varelim.sound("r.lp", effort=1e-6).frontier == (Scope(),)


def test_a_rule_for_large_domains_is_not_left_vacuous(write):
    encoded = write("r.lp", "eliminable(X) :- target(X), 4 { value(X,_) }.")
    defined = write("s.py", "def holds(instance, x):\n    return len(instance.domain(x)) > 3\n")
    assert varelim.sound(encoded, effort=1200).verdict == "refuted"
    assert varelim.sound(defined, effort=1200, samples=300).verdict == "refuted"


def test_a_rule_for_large_domains_is_proved_once_it_applies(write):
    text = "eliminable(X) :- target(X), 4 { value(X,_) }, not incompatible(X,_,_,_)."
    result = varelim.sound(write("r.lp", text), effort=1200)
    assert (result.verdict, result.scope.values, result.frontier) == ("holds", 4, ())
    assert result.proof and varelim.sound("r.lp", prove=True, effort=1200).verdict == "proved"


def test_a_proof_ends_the_search_early(monkeypatch):
    monkeypatch.setattr(deepening, "deepened", None)
    result = varelim.sound("triangle")
    assert (result.verdict, result.scope) == ("holds", Scope()) and result.proof


def test_larger_scopes_come_before_a_long_proof(monkeypatch):
    def prove(*_, brief):
        assert brief
        raise proving.NotProvedError

    monkeypatch.setattr(proving, "prove", prove)
    result = varelim.sound(CASES / "new-but-unsound.lp", prove=True, effort=1200)
    assert result.verdict == "refuted"


@pytest.fixture
def one_rival(monkeypatch):
    """Comparing with every shipped rule would only take time."""
    monkeypatch.setattr("varelim.studies.examination.shipped_rules", lambda _: ("btp",))


@pytest.mark.parametrize("effort", [0, 1200])
@pytest.mark.costly
def test_examine_sees_what_is_wrong_with_a_novel_rule(cli, monkeypatch, one_rival, effort):
    monkeypatch.setattr(answers, "_SECONDS_AT_LEAST", 600)
    # test_proofs.py shows that it has no proof, and failing thrice more would only take time.
    monkeypatch.setattr("varelim.claims.policy._may_be_proved", lambda *_: False)
    done = cli("examine", CASES / "new-but-unsound.lp", "--effort", effort, "-v")
    assert done.status == 1 and "is unsound, even if arc consistent" in done.out
    assert "Smallest witness: 3 variables, 8 values" in done.out
    assert "no: witness in 4x3" in done.out and " new " not in done.out


def test_examine_says_where_time_ran_out(monkeypatch, one_rival):
    monkeypatch.setattr(answers, "_SECONDS_AT_LEAST", 1e-9)
    monkeypatch.setattr(answers, "_SECONDS_ON_AVERAGE", 0)
    found = varelim.examine("btp", effort=0)
    assert list(headlines(found)) == [
        "btp is sound without an assumption as far as searched (4x3).",
        "In 4x3, some other shipped rule applies wherever it does. Time ran out in 5x3, 4x4.",
    ]
    late = replace(found.sound.result, verdict="unknown", scope=Scope(values=4))
    found.soundness["arc-consistent"] = answers.Answer("", (*found.sound.results, late))
    assert not found and "not known to be sound" in next(headlines(found))


def test_examine_proves(cli, write, one_rival):
    rule = write("one.lp", "eliminable(X) :- target(X), #count { A : value(X,A) } = 1.")
    done = cli("examine", rule, "--prove", "--variables", 3, "--json")
    assert done.data["soundness"]["arc-consistent"]["verdict"] == "proved"
    assert done.data["standings"][0]["subsumed"]["command"].endswith("btp one.lp --prove")


@pytest.mark.parametrize("kind", kinds.names())
def test_a_refutation_does_not_repeat_the_claim(kind):
    assert kinds.named(kind).denies not in ("", kinds.named(kind).says)


def test_a_reduction_says_which_rules_it_trusts(cli, write):
    words = ("reduce", WHEEL, "--colors", 3, "--rule")
    always = write("always.lp", "eliminable(X) :- target(X).")
    assert "rests on the soundness of always.lp" in cli(*words, always, "--no-prove").out
    assert cli(*words, always, "--json").data["trusted"] == ["always.lp"]
    assert "soundness" not in cli(*words, "btp").out
    assert cli(*words, "btp", "--json").data["trusted"] == []


def test_an_unsat_answer_names_the_rule_that_it_rests_on(cli, write):
    careless = write("careless.py", "def removable(instance, x, b):\n    return True\n")
    words = ("solve", shipped("examples", "instances", "queens.xml"), "--rule")
    last = cli(*words, careless, "--no-prove").out.splitlines()[-1]
    assert last.startswith("unsat, provided that careless.py is sound: ")
    answer = cli(*words, careless, "--json").data
    assert (answer["status"], answer["trusted"]) == ("unsat", ["careless.py"])
    answer = cli(*words, "btp", "--json").data
    assert (answer["status"], answer["trusted"]) == ("sat", [])
    out = cli("solve", WHEEL, "--colors", 4, "--rule", careless, "--no-prove").out
    assert "checked against the original" in out and "sound" not in out


def test_proving_is_timed_apart(monkeypatch, write, cli):
    result = varelim.sound(write("r.lp", UNPROVABLE), prove=True, variables=3)
    assert 0 < result.proving_seconds < result.seconds
    shown = lines(replace(result, seconds=9, proving_seconds=7))
    assert "The whole scope was searched (clingo; 2.0 s; 7.0 s more on proofs)." in shown


@pytest.mark.parametrize("size", [(), ("--variables", 5)])
def test_ctrl_c_during_a_proof_keeps_the_search(cli, monkeypatch, size):
    def prove(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(proving, "prove", prove)
    done = cli("sound", "btp", "--prove", *size, "--json")
    assert (done.status, done.data["verdict"]) == (130, "holds")
    assert done.data["scope"] == Scope().to_json()


def test_a_compilation_is_announced_once_even_to_a_pipe():
    code = """
import types, varelim.cli.rules
from varelim.engine.kernels import cache
cache.folder = lambda: None
def run(arguments):
    for _ in range(2):
        cache.address_of("it", "source", lambda: types.SimpleNamespace(address=0))
    return 0
varelim.cli.rules.run = run
varelim.cli.main(["rules"])"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stderr.startswith("compiling it, ") and done.stderr.count("\n") == 1
