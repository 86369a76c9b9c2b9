import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import varelim
from varelim.claims.oracle import Oracle
from varelim.claims.stored import witness_file
from varelim.report import examination as report
from varelim.report.evidence import evidence
from varelim.studies import answers

TINY = ("--variables", 3, "--values", 2, "--samples", 20)
ALWAYS = "eliminable(X) :- target(X).\n"


def test_new_files_pass_as_they_are(cli, write):
    assert "varelim examine mine.lp" in cli("new", "mine").out
    write("mine.toml", Path("mine.toml").read_text().replace("samples = 150", "samples = 20"))
    assert cli("verify", "mine.toml").status == 0
    done = cli("examine", "mine.py", *TINY, "--json")
    assert done.status == 0
    assert (done.data["rule"], done.data["weakest_assumption"]) == ("mine.lp", "none")
    assert (done.data["agrees"]["verdict"], done.data["covered"]["verdict"]) == ("tested", "holds")


@pytest.mark.parametrize("name", ["mine", "mine.lp", 'a"b', "", "nowhere/mine"])
def test_new_writes_nothing_unless_it_can_write_everything(cli, write, name):
    write("mine.toml", "kept")
    assert cli("new", name).status == 2
    assert [path.read_text() for path in Path().iterdir()] == ["kept"]


def test_a_faulty_rule_exits_1_with_witnesses_that_reproduce(cli, write):
    write("r.py", "def holds(instance, variable):\n    return False\n")
    done = cli("examine", write("r.lp", ALWAYS), *TINY, "--save", "out", "-v")
    assert done.status == 1
    assert "r.lp is unsound" in done.out and "forms disagree" in done.out
    assert "but so may any unsound rule" in done.out
    commands = [line for line in done.out.splitlines() if line.startswith("  varelim ")]
    assert "--only covered" in commands[0]
    for command in (commands[0], commands[1], commands[-1]):
        assert cli(*shlex.split(command)[1:]).status == 1
    witness = witness_file.read("out/covered.json")
    assert witness.claim.refuted_by(witness.instance, witness.target, Oracle())


def height(text):
    """In lines of a terminal that is 80 columns wide."""
    return sum(max(1, -(-len(line) // 80)) for line in text.splitlines())


@pytest.fixture(scope="module")
def examined():
    return varelim.examine("substitution", variables=3, values=2)


def test_a_faulty_rule_fits_one_screen_with_its_witness(cli, write):
    rule = write("r.lp", "removable(X,B) :- target(X), value(X,B), value(X,A), A != B.")
    done = cli("examine", rule, *TINY)
    assert done.status == 1 and height(done.out) <= 24
    assert "r.lp is unsound" in done.out and "<- target" in done.out and "stronger" not in done.out
    assert "Checked again on this instance with r.lp and PySAT." in done.out


def test_the_screen_names_each_shipped_rule_once_under_the_scope_searched(examined):
    text = "\n".join(report.brief_lines(examined))
    assert height(text) <= 24 and text.index("NxD means") < text.index("throughout 3x2")
    groups = text.partition("as far as searched (3x2), it is")[2].replace(",", "").split()
    assert [groups.count(s.other) for s in examined.standings] == [1] * len(examined.standings)


@pytest.mark.parametrize(
    ("verdict", "said"),
    [("holds", "weaker than"), ("tested", "perhaps (only tested) weaker than"),
     ("unknown", "not settled against")],
)  # fmt: skip
def test_the_screen_says_no_more_than_the_searches(examined, verdict, said):
    one = next(s for s in examined.standings if s.relation == "weaker")
    results = (replace(one.subsumed.result, verdict=verdict),)
    one = replace(one, subsumed=replace(one.subsumed, results=results))
    assert f"  {said} {one.other}" in report.brief_lines(replace(examined, standings=(one,)))


def test_a_rule_that_never_applies_establishes_nothing(cli, write):
    rule = write("never.lp", "eliminable(X) :- target(X), not var(X).")
    done = cli("examine", rule, *TINY, "--json")
    assert (done.status, done.data["applies"], done.data["weakest_assumption"]) == (3, False, None)
    assert {standing["relation"] for standing in done.data["standings"]} == {"unknown"}


def test_out_of_time_establishes_nothing(cli):
    done = cli("examine", "btp", "--timeout", 0.001)
    assert done.status == 3
    assert "not known to be sound" in done.out and "yes" not in done.out.split()
    assert "ever applies unknown" in " ".join(done.out.split())


def test_a_built_in_rule_is_not_its_own_rival(cli):
    assert cli("examine", "de-snake", "--only", "covered").status == 1
    assert cli("examine", "btp", "--only", "covered", "--variables", 3).status == 0


def test_compare_gives_classes_and_hasse_edges(cli, write):
    rules = ("btp", "ae-btp", "polyhedron-2", write("always.lp", ALWAYS))
    data = cli("compare", *rules, "--variables", 3, "--json", "--save", "out").data
    assert data["classes"] == [["btp"], ["ae-btp", "polyhedron-2"], ["always.lp"]]
    edges = [(edge["stronger"], edge["weaker"]) for edge in data["edges"]]
    assert edges == [("ae-btp", "btp"), ("always.lp", "ae-btp")]
    assert data["matrix"]["btp"]["always.lp"] == "weaker"
    assert Path("out/subsumes/btp/ae-btp.json").is_file()


def test_samples_establish_no_relation(cli, write):
    script = write("always.py", "def holds(instance, variable):\n    return True\n")
    done = cli("compare", script, write("always.lp", ALWAYS), *TINY)
    assert "unknown, perhaps equal" in done.out and "Equal" not in done.out


def test_only_the_default_scope_is_widened(monkeypatch, write):
    monkeypatch.setitem(answers._SECONDS_EACH, "subsumes", None)
    monkeypatch.setattr(answers, "_SECONDS_AT_LEAST", 600)
    rules = [write("always.lp", ALWAYS)]
    for name, counted in (("few.lp", "Y : var(Y) } <= 4"), ("small.lp", "A : value(X,A) } <= 3")):
        rules.append(write(name, f"eliminable(X) :- target(X), #count {{ {counted}."))
    assert len(varelim.compare(*rules, values=3).classes) == 1
    order = varelim.compare(*rules)
    assert order.edges == [("always.lp", "few.lp"), ("always.lp", "small.lp")]
    assert order.answers["small.lp", "few.lp"].command.endswith("--values 4")


def test_known_witnesses_stand_in_for_unfinished_searches(monkeypatch):
    monkeypatch.setattr(answers, "_SECONDS_AT_LEAST", 1e-9)
    monkeypatch.setattr(answers, "_SECONDS_ON_AVERAGE", 0)
    order = varelim.compare("fbtp-1", "fbtp-2")
    assert order.edges == [("fbtp-2", "fbtp-1")]
    assert not order.answers["fbtp-1", "fbtp-2"].result.witness.smallest
    assert evidence(order.answers["fbtp-2", "fbtp-1"]) == "holds in 4x3 (5x3, 4x4 unfinished)"


@pytest.mark.parametrize("command", [("examine",), ("compare", "btp")])
@pytest.mark.parametrize(
    "mistake",
    [
        "eliminable(X) :- target(X) var(X).",
        "eliminable(X) :- target(X), not value(X,A).",
        "eliminable(X) :- target(X), valeu(X,_).",
        "eliminable(X) :- target(X), compatible(X,_,_).",
        "eliminabel(X) :- target(X).",
        "eliminable(X) :- target(X), value(X,0).",
    ],
)
def test_a_mistake_is_reported_with_file_and_line(cli, write, command, mistake):
    done = cli(*command, write("r.lp", f"% A comment.\n{mistake}\n"))
    assert done.status == 2
    assert "r.lp: line 2" in done.err


def test_a_sampled_rule_is_told_how_to_get_more(cli, write):
    rule = write("r.py", "def holds(I, x):\n    return not I.neighbours(x)\n")
    done = cli("examine", rule, *TINY, "--samples", "5")
    assert "--exact searches it" in done.out
    assert "solutions can grow not seen" in " ".join(done.out.split())
