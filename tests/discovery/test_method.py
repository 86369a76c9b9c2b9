from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from discovery.near_misses import parsed

import varelim
from varelim import InternalError
from varelim.claims import kinds, policy
from varelim.claims.limits import ShortSearch
from varelim.claims.scope import Scope
from varelim.claims.search.symbolic import Space, any_violation
from varelim.jobs import Deadline
from varelim.operations import ELIMINATE
from varelim.studies.discovery.batches import Batch
from varelim.studies.discovery.chain import Language
from varelim.studies.discovery.classification import Classification
from varelim.studies.discovery.covering import Cover, Inclusion, settle
from varelim.studies.discovery.language import Candidates
from varelim.studies.discovery.method import classify
from varelim.studies.discovery.resuming import SavedRun
from varelim.studies.discovery.sieve import Sieve, Status
from varelim.studies.discovery.writing import rule_of

NEVER = Deadline(None)


def classified(language, folder):
    """With little help from random instances, so that steps 3 and 4 have work to do."""
    with patch.object(Sieve, "sift_at_random"):
        return classify(language, "arc-consistent", folder, SavedRun(folder, "", NEVER), NEVER)


def refuted(kind, *chains):
    space = Space(kinds.named(kind)(*map(rule_of, chains)), Scope())
    return any(next(space.violations(size), None) for size in (3, 4))


def test_a_small_class_comes_out_as_by_plain_enumeration(tmp_path):
    language = Language(ELIMINATE, 3, 3, patterns=True)
    sieve = (state := classified(language, tmp_path)).sieve
    listed = list(map(state.chain, state.listed))
    covered = set(map(state.chain, np.flatnonzero(sieve.covered())))

    everything = Candidates(language, NEVER)
    chains = [everything[i] for i in range(len(everything))]
    sound = {chain for chain in chains if not refuted("sound", chain)}
    assert len(chains) > len(sound) > len(listed) > 1
    assert sound == covered | set(listed)
    for chain in sound:
        above = [wide for wide in listed if not refuted("subsumes", wide, chain)]
        assert above == [chain] if chain in listed else above


def test_a_cover_counts_only_with_a_proof():
    wide = parsed(ELIMINATE, "some a of x; no y, c of y with a-c")
    narrow = parsed(ELIMINATE, "no y, a of x, c of y with a-c")
    false, true = Cover(1, narrow), Cover(2, wide)
    assert settle(Inclusion(0, narrow, [true]), "none") == true
    assert settle(Inclusion(0, wide, [false]), "none") is None
    assert isinstance(settle(Inclusion(0, wide, [false], is_hard=True), "none"), Batch)


def test_a_false_covering_is_noticed_on_the_samples(tmp_path):
    sieve = Sieve(Candidates(Language(ELIMINATE, 3, 3, patterns=True), NEVER), "none", NEVER)
    state = Classification(sieve, tmp_path)
    state.check_coverings()
    sieve.statuses[state.widest_open(1)] = Status.COVERED
    with pytest.raises(InternalError, match="no listed rule covers"):
        state.check_coverings()


def test_those_below_a_fallen_candidate_come_back():
    sieve = Sieve(
        Candidates(Language(ELIMINATE, 4, 3, patterns=True), NEVER), "arc-consistent", NEVER
    )
    before = sieve.frontier()
    below = sieve.narrower(before)
    sieve.statuses[before] = Status.UNDECIDED
    assert set(sieve.frontier()) <= set(below) and len(sieve.frontier())
    assert not sieve.covered().any()


def test_a_counterexample_is_checked_and_may_not_hit_a_proved_rule():
    sieve = Sieve(
        Candidates(Language(ELIMINATE, 4, 3, patterns=True), NEVER), "arc-consistent", NEVER
    )
    claims = ((i, kinds.named("sound")(rule_of(sieve.candidates[i]))) for i in sieve.frontier())
    i, found = next(
        (int(i), Batch.of(found.instance, found.target, found.values))
        for i, claim in claims
        if (found := any_violation(claim, ShortSearch(((4, 3),), 1000), "arc-consistent"))
    )
    with pytest.raises(InternalError, match="is no counterexample"):
        sieve.refute_by(i, replace(found, allowed=np.ones_like(found.allowed)))
    sieve.statuses[i], sieve.proofs[i] = Status.LISTED, None
    with pytest.raises(InternalError, match="a proved rule has a counterexample"):
        sieve.refute_by(i, found)


def test_a_candidate_without_a_proof_is_undecided_and_covers_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(policy, "attempts", lambda _: iter(()))
    sieve = (state := classified(Language(ELIMINATE, 3, 3, patterns=True), tmp_path)).sieve
    applying = [i for i in range(len(sieve.statuses)) if state.samples.where(state.chain(i)).any()]
    assert (state.listed, set(sieve.statuses[applying])) == ([], {Status.UNDECIDED})
    assert "it is not proved, and short searches found no counterexample" in state.doubts.values()


def test_a_rule_that_spells_out_a_solution_is_proved(write):
    text = """
        bad(X,A,B,Y,C) :- target(X), compatible(X,A,Z,D), compatible(X,B,Z,D),
            incompatible(Y,C,Z,D), Y != X.
        good(X,A,B,Y) :- target(X), compatible(X,A,Y,C), compatible(X,B,Y,C), not bad(X,A,B,Y,C).
        eliminable(X) :- target(X), value(X,A), value(X,B), good(X,A,B,Y) : var(Y), Y != X.
    """
    right = write("right.lp", text)
    assert varelim.sound(right, prove=True, variables=3).verdict == "proved"
