"""`reduce` and `solve` try to prove a user's rule. Above all, `proved` must never be false."""

import subprocess
import sys
import time

import pytest

import varelim
from varelim.claims import cache, trust
from varelim.claims.limits import LIMITS
from varelim.engine import reducer
from varelim.files import shipped
from varelim.jobs import Deadline
from varelim.rules.user.fingerprint import Inputs

TIMETABLE = shipped("examples", "instances", "timetable.json")
LEAF = "eliminable(X) :- target(X), #count { Y : incompatible(X,_,Y,_) } <= 1."
# Sound on path-consistent instances, which the engine does not make.
TWO_VALUES = "eliminable(X) :- target(X), #count { A : value(X,A) } <= 2."
CARELESS = "removable(X,B) :- target(X), value(X,B), value(X,A), A != B."
IMPORTING = {
    "at the top": "import bound\ndef holds(i, x):\n    return len(i.neighbours(x)) <= bound.MOST\n",
    "when called": "def holds(i, x):\n import bound\n return len(i.neighbours(x)) <= bound.MOST\n",
}


@pytest.fixture(autouse=True)
def attempts(monkeypatch, write):
    """No busy machine may cut an attempt short, and none is known from another test."""
    monkeypatch.setattr(LIMITS, "seconds_at_use", 600)
    monkeypatch.setattr(trust, "_without_a_store", {})


def judged(rule, instance=None, **options):
    return varelim.reduce(instance or varelim.read(TIMETABLE), rule, **options).soundness[rule]


def test_a_proof_is_reused_until_the_file_is_edited(cli, write):
    words = ("reduce", TIMETABLE, "--rule", write("r.lp", LEAF), "--cache", "kept")
    first = cli(*words)
    assert "proved: r.lp is sound" in first.out and "rests on" not in first.out
    again = cli(*words, "--json").data
    found = again["soundness"]["r.lp"]
    assert (found["verdict"], found["reused"], again["trusted"]) == ("proved", True, ["r.lp"])
    assert (found["scope"]["min_variables"], found["scope"]["assume"]) == (1, "arc-consistent")
    write("r.lp", LEAF.replace("<= 1", "<= 2"))
    edited = cli(*words)
    assert edited.status == 0 and "proved" not in edited.out
    assert "r.lp is unsound, so this result may be wrong" in edited.out
    assert "<- target" in edited.out


@pytest.mark.costly
@pytest.mark.parametrize("cached", ["kept", None])
def test_a_key_without_the_rules_text_would_be_noticed(write, monkeypatch, cached):
    """The fault that the test above is there to catch."""
    monkeypatch.setattr(cache, "inputs", lambda claim, *rest: Inputs(claim.statement, *rest))
    with varelim.running(cache=cached):
        assert judged(write("r.lp", LEAF)).verdict == "proved"
        assert judged(write("r.lp", LEAF.replace("<= 1", "<= 2"))).verdict == "proved"


@pytest.mark.costly
@pytest.mark.parametrize("cached", ["kept", None])
@pytest.mark.parametrize("where", IMPORTING)
def test_a_changed_helper_changes_the_steps_and_the_verdict(write, where, cached):
    rule, instance, seen = write("r.py", IMPORTING[where]), varelim.read(TIMETABLE), []
    with varelim.running(cache=cached):
        for most in (3, 1, 3):
            write("bound.py", f"MOST = {most}\n")
            done = varelim.reduce(instance, rule)
            seen.append((len(done.instance.variables), done.soundness[rule].verdict))
    # Code that imports when it is called has no formula, and so is only searched.
    mended = "proved" if where == "at the top" else "holds"
    assert seen == [(0, "refuted"), (3, mended), (0, "refuted")]


def test_the_steps_of_an_earlier_helper_are_not_reused(write):
    """In a fresh process, whose kernels run uncompiled and remember their last run."""
    write("r.py", IMPORTING["at the top"])
    script = f"""import pathlib, varelim
instance = varelim.read({str(TIMETABLE)!r})
for most in (3, 1):
    pathlib.Path("bound.py").write_text(f"MOST = {{most}}")
    print(len(varelim.reduce(instance, "r.py", prove=False).instance.variables))"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["0", "3"], done.stderr


def test_a_helper_that_is_mended_after_the_steps_proves_nothing(write, monkeypatch):
    rule, reduce = write("r.py", IMPORTING["at the top"]), reducer.reduce
    write("bound.py", "MOST = 3\n")

    def then_mended(*given, **options):
        return (reduce(*given, **options), write("bound.py", "MOST = 1\n"))[0]

    monkeypatch.setattr(reducer, "reduce", then_mended)
    assert (found := judged(rule)).verdict == "unknown" and "edited" in found.notes[0]


def test_a_rule_that_reads_its_surroundings_is_not_proved(cli, write):
    text = "import os\nMOST = int(os.environ.get('MOST', 1))\n"
    rule = write("r.py", text + "def holds(i, x):\n    return len(i.neighbours(x)) <= MOST\n")
    out = cli("reduce", TIMETABLE, "--rule", rule).out
    assert "rests on the soundness of r.py; `varelim sound r.py --prove --min-variables 1`" in out


@pytest.mark.costly
@pytest.mark.parametrize(
    ("text", "elsewhere"),
    [
        (TWO_VALUES, {"assume": "path-consistent"}),
        # It never applies on 3 variables or more, but takes the last value of a last variable.
        ("removable(X,B) :- target(X), value(X,B), #count { Y : var(Y) } <= 2.", {}),
    ],
)
def test_a_proof_for_other_instances_does_not_count(write, text, elsewhere):
    rule, pair = write("r.lp", text), varelim.Instance({"x": [0, 1], "y": [0, 1]})
    with varelim.running(cache="kept"):
        assert varelim.sound(rule, prove=True, effort=0, **elsewhere).verdict in (
            "proved",
            "vacuous",
        )
        assert judged(rule, pair).verdict == "refuted"


@pytest.mark.costly
def test_each_rule_of_a_mix_has_its_own_verdict(write):
    rules = [write("leaf.lp", LEAF), write("careless.lp", CARELESS), "btp"]
    done = varelim.reduce(varelim.read(TIMETABLE), rules)
    verdicts = {name: result.verdict for name, result in done.soundness.items()}
    assert verdicts == {"leaf.lp": "proved", "careless.lp": "refuted"}
    assert done.proved == ("leaf.lp",)


def test_what_solve_says_after_an_unsound_rule(cli, write):
    queens, wheel = (shipped("examples", "instances", name) for name in ("queens.xml", "wheel.col"))
    lost = cli("solve", queens, "--rule", write("careless.lp", CARELESS))
    assert lost.status == 0 and "so this result may be wrong" in lost.out
    assert lost.out.splitlines()[-1].startswith("unsat only after steps by careless.lp")
    data = cli("solve", queens, "--rule", "careless.lp", "--json").data
    assert (data["status"], data["trusted"]) == ("unsat", ["careless.lp"])
    assert data["reduction"]["soundness"]["careless.lp"]["witness"]["values"]
    solved = cli("solve", wheel, "--colors", 4, "--rule", "careless.lp").out
    assert "unsound, though this result is right" in solved and "\nsat\n" in solved


def test_an_elimination_cannot_make_unsat_wrong(cli, write):
    names = dict.fromkeys("abcd", (0, 1, 2))
    clashes = [(x, v, y, v) for x in names for y in names if x < y for v in range(3)]
    varelim.write(varelim.Instance({**names, "e": [0, 1]}, forbidden=clashes), "k4.json")
    words = ("solve", "k4.json", "--rule", write("r.lp", TWO_VALUES))
    assert "though this result is right" in (out := cli(*words).out)
    assert out.splitlines()[-1].startswith("unsat: ")


def test_an_attempt_that_ran_out_of_time(write, monkeypatch):
    rule, now = write("r.lp", LEAF), time.time()
    with varelim.running(cache="kept"):
        with monkeypatch.context() as short:
            short.setattr(LIMITS, "seconds_at_use", 1e-9)
            assert judged(rule).verdict == "unknown"
        assert (found := judged(rule)).verdict == "unknown" and found.reused
        with monkeypatch.context() as later:
            later.setattr(cache.time, "time", lambda: now + 2 * LIMITS.seconds_between_attempts)
            assert judged(rule).verdict == "proved"
        # Back in the same day: the proof in the store outweighs the note.
        assert judged(rule).verdict == "proved"


def test_the_suggested_command_ends_the_caveat(write, monkeypatch):
    monkeypatch.setattr(LIMITS, "seconds_at_use", 1e-9)
    with varelim.running(cache="kept"):
        rule = write("r.lp", LEAF)
        assert judged(rule).verdict == "unknown"
        varelim.sound(rule, prove=True, min_variables=1)
        assert judged(rule).verdict == "proved"


def test_an_attempt_that_the_users_limit_cut_short_is_not_remembered(write):
    rule = varelim.rules.load(write("r.lp", TWO_VALUES))
    with varelim.running(cache="kept"):
        found = [trust.soundness(rule, Inputs(rule).key, Deadline(t)) for t in (1e-9, None)]
    assert [result.verdict for result in found] == ["unknown", "refuted"]


def test_code_that_fails_on_small_instances_still_reduces(write):
    text = "def holds(i, x):\n    return 1 // (len(i.variables) > 2) > 0 and x == 'seminar'\n"
    found = judged(write("r.py", text))
    assert found.verdict == "unknown" and "ZeroDivisionError" in found.notes[0]


def test_nothing_is_tried_where_nothing_rests_on_it(cli, write, monkeypatch):
    monkeypatch.setattr(trust, "soundness", None)
    idle = write("idle.lp", "eliminable(X) :- target(X), not var(X).")
    assert varelim.solve(varelim.read(TIMETABLE), [idle, "btp"]).reduction.soundness == {}
    for command in ("reduce", "solve"):
        assert cli(command, TIMETABLE, "--rule", write("r.lp", LEAF), "--no-prove").status == 0


def test_shipped_rules_load_nothing_for_it():
    words = [sys.executable, "-X", "importtime", "-m", "varelim", "solve", TIMETABLE]
    loaded = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    assert "varelim.engine.solving" in loaded
    assert not any(name in loaded for name in ("varelim.claims", "jobs.store", "fingerprint"))
