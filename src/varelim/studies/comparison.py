"""The order among rules, by where they apply."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from pathlib import Path
from typing import Any, Literal, Unpack

from varelim.claims.api import ScopeOptions, refuse_unknown, scope_of
from varelim.claims.kinds.coverage import Subsumes
from varelim.claims.policy import Question
from varelim.claims.result import FORMAT, save_witnesses
from varelim.claims.scope import Scope
from varelim.errors import InputError
from varelim.files import StrPath
from varelim.jobs import Deadline
from varelim.model.notebook import Reported
from varelim.operations import ELIMINATE
from varelim.rules import RuleLike, load, shipped_rules
from varelim.rules.rule import Rule
from varelim.studies.answers import Answer, answer_all

Relation = Literal["stronger", "weaker", "equal", "incomparable", "unknown"]
_RELATIONS: dict[tuple[bool, bool], Relation] = {
    (True, True): "equal",
    (True, False): "stronger",
    (False, True): "weaker",
    (False, False): "incomparable",
}


@dataclass(frozen=True)
class Standing:
    """How one rule stands to another."""

    rule: str
    other: str
    subsumes: Answer
    subsumed: Answer

    @property
    def relation(self) -> Relation:
        """`unknown` unless each direction is refuted or holds in the whole scope."""
        tested = "tested" in (self.subsumes.verdict, self.subsumed.verdict)
        return "unknown" if tested else self.suggested

    @property
    def suggested(self) -> Relation:
        """The relation, if `tested` is taken for true."""
        if {self.subsumes.verdict, self.subsumed.verdict} & {"unknown", "vacuous"}:
            return "unknown"
        return _RELATIONS[bool(self.subsumes.result), bool(self.subsumed.result)]

    def to_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "other": self.other,
            "relation": self.relation,
            "suggested": self.suggested,
            "subsumes": self.subsumes.to_json(),
            "subsumed": self.subsumed.to_json(),
        }


@dataclass(frozen=True)
class Comparison(Reported):
    rules: tuple[str, ...]
    scope: Scope
    answers: dict[tuple[str, str], Answer]
    """For each (strong, weak): whether the first applies wherever the second does."""
    seconds: float

    def standing(self, rule: str, other: str) -> Standing:
        return Standing(rule, other, self.answers[rule, other], self.answers[other, rule])

    @property
    def standings(self) -> list[Standing]:
        return [self.standing(*pair) for pair in combinations(self.rules, 2)]

    @property
    def classes(self) -> list[tuple[str, ...]]:
        """The rules, with those that are known to be equal together."""
        classes: list[list[str]] = []
        for rule in self.rules:
            equal = (c for c in classes if all(self._is(rule, "equal", other) for other in c))
            if (found := next(equal, None)) is None:
                classes.append([rule])
            else:
                found.append(rule)
        return list(map(tuple, classes))

    @property
    def edges(self) -> list[tuple[str, str]]:
        """The Hasse diagram, as (stronger, weaker). A class goes by its first rule."""
        classes = self.classes
        above = [
            (upper[0], lower[0])
            for upper, lower in permutations(classes, 2)
            if any(self._is(a, "stronger", b) for a in upper for b in lower)
        ]
        return [
            (upper, lower)
            for upper, lower in above
            if not any((upper, c[0]) in above and (c[0], lower) in above for c in classes)
        ]

    def to_json(self) -> dict[str, Any]:
        matrix = {
            a: {b: self.standing(a, b).relation for b in self.rules if b != a} for a in self.rules
        }
        return {
            "format": FORMAT,
            "rules": list(self.rules),
            "scope": self.scope.to_json(),
            "classes": list(map(list, self.classes)),
            "edges": [{"stronger": upper, "weaker": lower} for upper, lower in self.edges],
            "matrix": matrix,
            "claims": [answer.to_json() for answer in self.answers.values()],
            "seconds": round(self.seconds, 3),
        }

    def save_witnesses(self, folder: StrPath) -> None:
        save_witnesses(((answer.name, answer.result) for answer in self.answers.values()), folder)

    def _is(self, rule: str, relation: Relation, other: str) -> bool:
        return self.standing(rule, other).relation == relation


def compare(*rules: RuleLike, **options: Unpack[ScopeOptions]) -> Comparison:
    """Order the `rules` by where they apply. Without any, order the shipped ones that eliminate.

    The scope and `timeout` are as for :func:`sound`.

    Returns:
        A result with the `classes` of equal rules, the Hasse diagram's `edges`,
        `standing(rule, other).relation` and `to_json()`.

    >>> varelim.compare("btp", "ae-btp", variables=4).standing("ae-btp", "btp").relation
    'stronger'
    """
    refuse_unknown("compare", options, ScopeOptions)
    start, scope = time.monotonic(), scope_of(options)
    loaded = {rule.name: rule for rule in map(load, rules or shipped_rules(ELIMINATE))}
    if len(loaded) < 2:
        raise InputError("give two different rules or more; `examine` takes a single one")
    pairs = list(permutations(loaded.values(), 2))
    answers = answer_all(subsumptions(pairs, scope), options, Deadline(options.get("timeout")))
    table = {(a.name, b.name): answer for (a, b), answer in zip(pairs, answers, strict=True)}
    return Comparison(tuple(loaded), scope, table, time.monotonic() - start)


def subsumptions(pairs: Sequence[tuple[Rule, Rule]], scope: Scope) -> list[Question]:
    return [
        Question(f"subsumes/{Path(a.name).name}/{Path(b.name).name}", Subsumes(a, b), scope)
        for a, b in pairs
    ]
