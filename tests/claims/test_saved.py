"""The shipped witnesses, checked again with no search."""

import json

import pytest

import varelim
from varelim import InputError, rules
from varelim.claims.confirm import confirmed
from varelim.claims.oracle import Oracle
from varelim.claims.stored import claims_file, witness_file
from varelim.files import shipped
from varelim.solvers import answer_sets

FOLDER = shipped("verify", "witnesses")
FILES = sorted(FOLDER.rglob("*.json"))


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    monkeypatch.delattr(answer_sets, "instances")


def name_of(path):
    return path.relative_to(FOLDER).with_suffix("").as_posix()


@pytest.mark.parametrize("path", FILES, ids=name_of)
@pytest.mark.costly
def test_a_saved_witness_still_refutes_its_claim(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    witness = witness_file.read(path)
    assert confirmed(witness.claim, witness.scope, witness.instance, witness.target).reasons


def test_each_refuted_claim_has_its_witness_and_no_other_is_kept():
    refuted = {
        e.name: e for e in claims_file.read(claims_file.shipped()) if e.expected == "refuted"
    }
    assert sorted(map(name_of, FILES)) == sorted(refuted)
    for path in FILES:
        witness, entry = witness_file.read(path), refuted[name_of(path)]
        assert witness.kind == entry.claim.kind and witness.instance in entry.scope
        assert entry.claim.refuted_by(witness.instance, witness.target, Oracle())
        size = dict(zip(("variables", "values", "forbidden"), witness.instance.size(), strict=True))
        assert entry.smallest.items() <= size.items()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "needs a newer varelim"),
        ({"witness": None}, "witness: expected an object"),
        ({"claim": {"kind": "snd"}}, "no kind of claim"),
        ({"claim": {"kind": "sound"}}, "claim.rule"),
        ({"scope": {"values": 0}}, "scope: values must be"),
    ],
)
def test_a_damaged_file_is_refused_with_its_place(write, change, message):
    data = json.loads((FOLDER / "sound-without-ac" / "exists-snake.json").read_text())
    with pytest.raises(InputError, match=rf"w\.json: .*{message}"):
        witness_file.read(write("w.json", json.dumps({**data, **change})))


def test_a_covered_claim_keeps_its_rivals(write):
    text = 'format = 1\n[[claim]]\nkind = "covered"\nrule = "mine.lp"\nvariables = 3\n'
    write("mine.lp", rules.load("conditioned-snake").encoding.text)
    audit = varelim.verify(write("old.toml", text + 'expect = "refuted"'))
    assert audit and audit.claims[0].result.claim["rivals"] == rules.STANDARD
    assert varelim.verify(
        write("new.toml", text + 'expect = "holds"\nrivals = ["conditioned-snake"]')
    )
    data = audit.claims[0].result.to_json()
    for rivals, refutes in ((None, True), (["btp"], True), (["conditioned-snake"], False)):
        claim = {"kind": "covered", "rule": "mine.lp", **({"rivals": rivals} if rivals else {})}
        assert (
            bool(varelim.replay(write("w.json", json.dumps({**data, "claim": claim})))) == refutes
        )


def test_a_rules_path_takes_no_detour_unless_through_a_link(tmp_path):
    data = json.loads(FILES[0].read_text("utf-8"))
    data["claim"] = {"kind": "sound", "rule": "../mine.py"}
    (tmp_path / "far" / "kept").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "far" / "kept")
    for folder, expected in (("far", "mine.py"), ("link", "link/../mine.py")):
        saved = witness_file.from_json(data, tmp_path / folder / "w.json")
        assert saved.subjects["rule"] == str(tmp_path / expected)
