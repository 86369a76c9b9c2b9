"""Proves that one chain applies wherever another does, on instances of all sizes.

A discovery asks this tens of thousands of times, and Z3 and cvc5 are slow and erratic on such
questions. So this is a small prover of its own, by model-based quantifier instantiation. Suppose
that on some instance the weak chain applies and the strong one does not. Then repeat:

1. `grounding` holds what is known of that instance, as clauses without quantifiers.
2. A SAT solver looks for a model of them. If it has none, there is no such instance.
3. Otherwise `selection` finds quantified statements that the model violates. Their instantiations
   join the clauses.

For example, on arc-consistent instances "some y; every c of y; some a of x with c+a" applies
wherever "some y" does. The weak chain gives a variable y1. The strong one fails, so it fails at y1,
which gives a value c1 of y1 that suits no a. Arc consistency gives c1 a support a1 at x. "No a" at
a1 contradicts that.

Only `grounding` and `finiteness` can make a proof wrong. A poor tactic can only miss one.
"""

from typing import get_args

from varelim.solvers import sat
from varelim.studies.discovery.chain import Chain
from varelim.studies.discovery.finiteness import Extreme, Rivals
from varelim.studies.discovery.grounding import Grounding, Tactic
from varelim.studies.discovery.selection import Model

_INSTANTIATIONS_A_ROUND = 5
_STEPS_A_ROUND = 1_500
_HIGHEST_COST = 60
_EXTREMES = [
    Extreme(supports, among) for among in get_args(Rivals) for supports in ("fewest", "most")
]
_OF_VARIABLES = [one for one in _EXTREMES if one.among == "variables at x"]
_WEAK_FIRST = Tactic(0, strong_delay=20, idle_delay=5, reuse_penalty=2)

# Each round is slower than the last, so many short runs beat a long one.
FIRST_TACTIC = Tactic(35, idle_delay=5, reuse_penalty=1, spare_variables=6)
SECOND_TACTIC = Tactic(70, strong_delay=9, reuse_penalty=2, spare_variables=2)
BRIEF_TACTICS = (
    Tactic(60, strong_delay=1, idle_delay=5, reuse_penalty=1),
    *(_WEAK_FIRST._replace(rounds=45, extreme=one) for one in _EXTREMES[:8]),
)
FULL_TACTICS = (
    Tactic(60, idle_delay=20, reuse_penalty=2, spare_variables=30),
    Tactic(200, strong_delay=40, reuse_penalty=1, spare_variables=2),
    *(_WEAK_FIRST._replace(rounds=45, extreme=one) for one in _EXTREMES[8:]),
    Tactic(100, strong_delay=1, idle_delay=5),
    Tactic(120, strong_delay=2, reuse_penalty=2),
    *(Tactic(60, strong_delay=9, reuse_penalty=3, extreme=one) for one in _EXTREMES),
    *(_WEAK_FIRST._replace(rounds=60, extreme=one, spare_variables=30) for one in _EXTREMES),
    *(
        Tactic(160, 20, idle_delay=20, reuse_penalty=penalty, extreme=one, spare_variables=-2)
        for penalty in (2, 1, 3)
        for one in _OF_VARIABLES
    ),
    *(_WEAK_FIRST._replace(rounds=100, extreme=one) for one in _EXTREMES),
    Tactic(120, strong_delay=2, reuse_penalty=1, spare_variables=6),
)
TACTICS = (FIRST_TACTIC, SECOND_TACTIC, *BRIEF_TACTICS, *FULL_TACTICS)


def follows(strong: Chain, weak: Chain, assume: str, tactic: Tactic) -> bool:
    """True if `strong` is proved to apply wherever `weak` does. False shows nothing."""
    return is_contradictory(Grounding(strong, weak, assume, tactic))


def is_contradictory(grounding: Grounding) -> bool:
    """Instantiates until the clauses have no model, or the tactic's rounds are used up."""
    tactic, passed_on, most = grounding.tactic, 0, 0
    steps = tactic.rounds * _STEPS_A_ROUND
    with sat.incremental() as solver:
        for _ in range(tactic.rounds):
            solver.append_formula(grounding.clauses[passed_on:])
            passed_on = len(grounding.clauses)
            if not solver.solve():
                return True
            model = Model(grounding, solver.get_model(), steps)
            if not (chosen := model.free_instantiations()):
                # Listing only what is about as cheap as the last choice saves most of the time.
                while not (found := list(model.violated(most))) and most < _HIGHEST_COST:
                    most += 1
                chosen = sorted(found, key=lambda one: one.cost)[:_INSTANTIATIONS_A_ROUND]
            if not chosen or not (steps := model.steps):
                break
            for instantiation in chosen:
                instantiation.add()
    return False
