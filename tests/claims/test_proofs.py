"""Proofs for all sizes, and above all that nothing false gets one."""

import json
from itertools import islice
from pathlib import Path
from random import Random

import pytest
import z3

import varelim
from random_rules import random_rule
from varelim import rules
from varelim.asp.mutation import mutants
from varelim.claims.scope import Scope
from varelim.claims.stored import claims_file
from varelim.errors import InputError, InternalError
from varelim.files import shipped
from varelim.proofs import portfolio, proving, repairs
from varelim.proofs.proof import PROVABLE, Unbounded
from varelim.proofs.proving import Theorem
from varelim.rules.user import EncodedRule
from varelim.solvers import smt

USUAL = Unbounded(3, "arc-consistent")
EXAMPLES = shipped("examples", "rules")
CASES = Path(__file__).parents[1] / "cases"
HINTS = """
repair_value(X,V) :- target(X), value(X,V), replaceable(X,V,Y,A) : incompatible(X,V,Y,A).
repair_change(X,V,Y,A,B) :- solution(Y,A), compatible(X,V,Y,B), not lossy_change(X,Y,A,B).
"""


def provable(rule, scope=USUAL):
    """By any strategy, with no search in front of the provers."""
    return proving.closed_plans(Theorem("sound", (rule,)), scope)


def is_refuted(rule):
    return varelim.sound(rule, variables=4).verdict == "refuted"


def refuted_claims():
    return [
        (
            Theorem(entry.claim.kind, entry.claim.rules),
            Unbounded(entry.scope.min_variables, entry.scope.assume),
        )
        for entry in claims_file.read(claims_file.shipped())
        if entry.expected == "refuted"
        and entry.claim.kind in PROVABLE
        and isinstance(entry.scope, Scope)
    ]


@pytest.mark.parametrize("path", sorted((CASES / "proofs").glob("*.lp")), ids=lambda p: p.stem)
@pytest.mark.costly
def test_ordinary_rules_are_proved_by_both_provers(path):
    needs_paths = path.stem in ("two-values", "row-convex", "at-most-one-broken-pair")
    result = varelim.sound(path, prove=True, assume="path-consistent" if needs_paths else None)
    assert (result.verdict, result.proof.provers) == ("proved", ("z3", "cvc5"))


def test_agreement_is_proved_both_ways():
    result = varelim.agrees("btp", "rank-1", prove=True)
    assert (result.verdict, result.proof.strategy) == ("proved", "both ways")
    assert len(result.proof.lemmas) == 2


@pytest.mark.parametrize("names", [("btp", "ae-btp"), ("ae-btp", "btp")])
def test_one_way_is_no_agreement(names):
    with pytest.raises(proving.NotProvedError):
        proving.prove(Theorem("agrees", tuple(map(rules.load, names))), USUAL, brief=True)


def test_no_refuted_claim_is_provable():
    for claim, scope in Random(0).sample(refuted_claims(), 6):
        assert not proving.closed_plans(claim, scope), claim.statement


@pytest.mark.parametrize("name", ["never-a-base", "new-but-unsound"])
@pytest.mark.costly
def test_no_rule_that_fails_late_is_provable(name):
    assert not provable(rules.load(CASES / "verdicts" / f"{name}.lp"))


@pytest.mark.parametrize("name", ["de-snake", "ae-btp"])
@pytest.mark.costly
def test_no_unsound_mutant_is_provable(name):
    kept = mutants(rules.load(name).encoding).kept
    shuffled = (EncodedRule("mutant.lp", m.text) for m in Random(0).sample(kept, len(kept)))
    assert not provable(next(filter(is_refuted, shuffled)))


def test_no_unsound_random_rule_is_provable():
    random = Random(0)
    for rule in islice(filter(is_refuted, iter(lambda: random_rule(random), None)), 3):
        assert not provable(rule), rule.text


@pytest.mark.parametrize(
    "body",
    [
        # Unsound only on 3 variables.
        "#count { Y : var(Y) } = 3",
        # Sound below 7 variables.
        "#count { Y : var(Y) } > 6",
    ],
)
def test_rules_that_fail_only_at_some_sizes(body):
    assert not provable(EncodedRule("mine.lp", f"eliminable(X) :- target(X), {body}."))


def test_a_proof_keeps_to_its_assumption():
    assert not provable(rules.load("exists-snake"), Unbounded(3, "none"))
    assert not provable(rules.load(EXAMPLES / "two_values.lp"))


@pytest.fixture
def only_hints(monkeypatch):
    monkeypatch.setattr(repairs, "guessed", lambda *_: [])
    monkeypatch.setattr("varelim.proofs.strategies.extensions", lambda *_: [])
    return lambda hints: EncodedRule("mine.lp", rules.load("de-snake").encoding.text + hints)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (", not lossy_change(X,Y,A,B).", "."),
        ("repair_value(X,V) :- ", "repair_value(X,V) :- #false, "),
        ("repair_change(X,V,Y,A,B) :-", "repair_change(X,V,Y,A,B) :- #false,"),
    ],
)
def test_a_wrong_hint_proves_nothing(only_hints, old, new):
    assert not provable(
        only_hints(HINTS.replace(old, new).replace("solution", "target(X), solution"))
    )


def test_hints_are_for_proofs_alone(only_hints):
    rule = only_hints(HINTS)
    assert provable(rule) == ["repair"] and "repair" not in rule.encoding.embedded("r1")
    with pytest.raises(InputError, match="solution/2 is neither an input"):
        _ = EncodedRule("mine.lp", "eliminable(X) :- target(X), solution(_,_).").encoding


def test_hints_that_are_not_translated_block_nothing():
    text = rules.load("de-snake").encoding.text + "repair_value(X,V+1) :- value(X,V)."
    assert varelim.sound(EncodedRule("mine.lp", text), prove=True).verdict == "proved"


def test_each_reason_to_apply_gets_its_own_argument():
    text = "".join(rules.load(name).encoding.text for name in ("btp", "de-snake"))
    proof = varelim.sound(EncodedRule("mine.lp", text), prove=True).proof
    assert proof.lemmas == ("case 1 of 2 (conflict)", "case 2 of 2 (repair)")


@pytest.mark.parametrize(
    ("name", "strategy"), [("triangle", "direct"), ("btp", "conflict"), ("de-snake", "repair")]
)
def test_obligations_stand_alone(name, strategy, tmp_path):
    result = varelim.sound(name, obligations=tmp_path / "proof")
    data = json.loads(json.dumps(result.to_json()))
    assert (data["verdict"], data["proof"]["strategy"]) == ("proved", strategy)
    bounds = {"min_variables": 3, "variables": None, "values": None}
    assert data["scope"] == {**bounds, "assume": "arc-consistent"}
    paths = sorted((tmp_path / "proof").iterdir())
    for path, obligation in zip(paths, result.proof.obligations, strict=True):
        solver = z3.SimpleSolver(ctx=z3.Context())
        solver.from_file(str(path))
        solver.set(**obligation.options)
        assert solver.check() == z3.unsat
    assert data["proof"]["provers"] == ["z3", "cvc5"]
    assert varelim.sound(name, prove=True).proof == result.proof


def test_chaining(monkeypatch):
    plans = proving._plans
    mine = EncodedRule("mine.lp", rules.load("btp").encoding.text)
    direct = Theorem("sound", (mine,))
    monkeypatch.setattr(proving, "_plans", lambda c, *rest: [] if c == direct else plans(c, *rest))
    proof = proving.prove(direct, USUAL, lambda link: rules.load("ae-btp") in link.rules)
    assert proof.strategy == "chaining" and "ae-btp never changes" in proof.lemmas[1]


def test_a_failure_says_what_is_open_and_what_to_try():
    with pytest.raises(proving.NotProvedError, match=r"closed conflict-.*stronger --assume"):
        proving.prove(Theorem("sound", (rules.load(EXAMPLES / "two_values.lp"),)), USUAL, rounds=1)


@pytest.mark.parametrize("second", ["unknown", "sat"])
def test_one_prover_alone(second):
    [plan, *_] = proving._plans(Theorem("sound", (rules.load("triangle"),)), USUAL)
    judge = portfolio.Portfolio(
        lambda _, attempt: "unsat" if attempt.prover == "z3" else second, ""
    )
    judge.start_round(0)
    assert judge.first_closed([plan])
    if second == "sat":
        with pytest.raises(InternalError, match="contradict"):
            judge.with_second_opinion(plan.goals[0])
    else:
        assert judge.with_second_opinion(plan.goals[0]).provers == ("z3",)


def test_a_prover_that_hangs_is_ended(monkeypatch):
    monkeypatch.setattr(smt, "_SECONDS", 0)
    monkeypatch.setattr(smt, "_SECONDS_PER_UNIT", 1e-12)
    endless = "(declare-fun f (Int) Int)(assert (forall ((x Int)) (< (f (+ x 1)) (f x) (* x x x))))"
    with smt.provers() as check:
        assert check(endless + "(check-sat)", smt.Attempt("cvc5", 10**9)) == "unknown"
        monkeypatch.undo()
        assert check("(set-logic UF)(assert false)(check-sat)", smt.Attempt("cvc5")) == "unsat"


def test_a_false_claim_is_refuted():
    result = varelim.sound(EXAMPLES / "two_values.lp", prove=True, variables=5)
    assert result.verdict == "refuted"
    assert result.witness.smallest


def test_a_rule_that_never_applies_is_not_proved():
    never = EncodedRule("never.lp", "eliminable(X) :- target(X), not var(X).")
    assert varelim.sound(never, prove=True, variables=4).verdict == "vacuous"


def test_the_search_takes_over_and_says_why():
    text = "eliminable(X) :- target(X), #sum { 1,A : value(X,A) } = 1."
    result = varelim.sound(EncodedRule("sum.lp", text), prove=True, effort=0)
    assert (result.verdict, result.scope, result.proof) == ("holds", Scope(), None)
    assert result.notes == ("not proved for all sizes: sum.lp, line 1: #sum is not translated",)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('kind = "sound"\nexpect = "proved"', "needs `prove = true`"),
        ('kind = "extends"\nexpect = "holds"\nprove = true', "is for the kinds"),
        ('kind = "sound"\nexpect = "holds"\nprove = 1', "true or false"),
    ],
)
def test_claims_files(keys, message, tmp_path):
    (tmp_path / "c.toml").write_text(f'format = 1\n[[claim]]\nrule = "btp"\n{keys}\n')
    with pytest.raises(InputError, match=message):
        claims_file.read([tmp_path / "c.toml"])


def test_a_brief_attempt_goes_a_little_way_into_the_second_round():
    rule = rules.load(shipped("verify", "discovered", "default-triangle.lp"))
    theorem, scope = Theorem("sound", (rule,)), Unbounded(3, "none")
    with pytest.raises(proving.NotProvedError):
        proving.prove(theorem, scope, rounds=1)
    assert proving.prove(theorem, scope, brief=True).strategy == "direct"
