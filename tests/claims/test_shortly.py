from itertools import permutations

import pytest

from helpers import swept
from varelim import rules
from varelim.claims import kinds
from varelim.claims.dispatch import Task
from varelim.claims.limits import LIMITS, ShortSearch
from varelim.claims.scope import Scope
from varelim.claims.search.symbolic import any_violation
from varelim.files import shipped
from varelim.operations import OPERATIONS

TO_THE_END = ShortSearch(((3, 3), (3, 2, 4)), 10**6)


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda one: one.name)
def test_circuits_find_a_witness_just_where_clingo_does(operation):
    pairs = list(permutations(rules.shipped_rules(operation), 2))
    verdicts = set()
    for pair in swept(pairs, min(1, 8 / len(pairs))):
        claim = kinds.named("subsumes").about(pair)
        result = Task(claim, Scope(), short=TO_THE_END).perform()
        expected = any_violation(claim, TO_THE_END, "arc-consistent")
        assert (result.verdict, result.method) == (
            ("refuted", "circuit") if expected else ("unknown", "none")
        )
        verdicts.add(result.verdict)
    assert verdicts == {"refuted", "unknown"}


def test_a_witness_beyond_the_small_scopes_is_found():
    rule = shipped("verify", "discovered", "conditioned-default.lp")
    claim = kinds.named("subsumes").about([rule, "btp"])
    near, far = (Task(claim, Scope(), short=one).perform() for one in LIMITS.comparison_searches)
    assert (near.verdict, far.verdict) == ("unknown", "refuted")
    assert far.witness.instance in far.scope and not far.witness.smallest
