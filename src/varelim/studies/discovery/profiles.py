"""A listed rule's weakest assumption, and how it stands to the shipped rules."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

from varelim.claims import kinds, policy
from varelim.claims.dispatch import Task
from varelim.claims.limits import LIMITS
from varelim.claims.result import Result
from varelim.claims.scope import Scope
from varelim.jobs import Job
from varelim.model.consistency import ASSUMPTIONS
from varelim.rules import load, shipped_rules
from varelim.rules.rule import Rule
from varelim.studies.discovery.findings import Profile
from varelim.studies.discovery.resuming import SavedRun

# They are shown as progress, and saved runs have them in their keys.
_COMPARING = "comparing with shipped rules"
_ALONE = "looking where no shipped rule applies"
_WEAKER = "trying weaker assumptions"
_SMALLEST = "looking for smallest witnesses"


def profiles(rules: Sequence[Rule], assume: str, saved: SavedRun) -> list[Profile]:
    shipped = list(map(load, shipped_rules(rules[0].operation))) if rules else []

    answers: dict[tuple[str, str], Any] = {}

    def run(*calls: tuple[str, partial[Any]]) -> None:
        """As jobs, side by side. Each comes with what it is for."""
        seconds = LIMITS.seconds_a_candidate
        answers.update(saved.done({(why, _key(*c.args)): Job(c, seconds) for why, c in calls}))

    def comparisons(pairs: Iterable[tuple[Rule, Rule]]) -> Iterator[tuple[str, partial[Any]]]:
        return ((_COMPARING, partial(_is_true, "subsumes", assume, *pair)) for pair in pairs)

    def includes(strong: Rule, weak: Rule) -> Any:
        return answers[_COMPARING, _key("subsumes", assume, strong, weak)]

    run(*comparisons(product(shipped, rules)))
    apart = [rule for rule in rules if not any(includes(other, rule) for other in shipped)]
    run(*((_ALONE, partial(_alone, rule, assume)) for rule in apart))
    found = {rule: answers[_ALONE, _key(rule, assume)] for rule in apart}
    weaker = ASSUMPTIONS[: ASSUMPTIONS.index(assume)]
    # The few long jobs start first, so that the many short ones fill the other cores meanwhile.
    run(
        *(
            (_SMALLEST, partial(_smallest, rule, r.scope))
            for rule, r in found.items()
            if r is not None
        ),
        *((_WEAKER, partial(_is_true, "sound", less, rule)) for rule in rules for less in weaker),
        *comparisons(product(rules, shipped)),
    )

    def profile(rule: Rule) -> Profile:
        down = {s.name: includes(rule, s) for s in shipped}
        up = {s.name: includes(s, rule) for s in shipped}
        first = found.get(rule)
        best = None if first is None else answers[_SMALLEST, _key(rule, first.scope)]
        return Profile(
            next((less for less in weaker if answers[_WEAKER, _key("sound", less, rule)]), assume),
            tuple(name for name, true in down.items() if true),
            tuple(name for name, true in up.items() if true),
            tuple(name for name in down if None in (down[name], up[name])),
            best if best is not None and best.witness else first,
        )

    return list(map(profile, rules))


def _key(*arguments: object) -> str:
    return " ".join(one.name if isinstance(one, Rule) else str(one) for one in arguments)


def _is_true(kind: str, assume: str, *rules: Rule) -> bool | None:
    """True by a proof, False by a witness, or None."""
    claim, scope = kinds.named(kind)(*rules), Scope(assume=assume)
    question = policy.Question(kind, claim, scope, prove=True, covers=False)
    if kind == "subsumes":
        question = question._replace(searches=LIMITS.comparison_searches)
    result = policy.settled(question)
    return {"proved": True, "refuted": False}.get(result.verdict)


def _alone(rule: Rule, assume: str) -> Result | None:
    """With a witness on which the rule applies and no shipped rule does."""
    # The scope grows to just hold the witness, which keeps the search for a smallest one short.
    claim, scope = kinds.named("covered")(rule), Scope(variables=Scope.min_variables, assume=assume)
    result = policy.settled(policy.Question(rule.name, claim, scope, covers=False))
    return result if result.witness else None


def _smallest(rule: Rule, scope: Scope) -> Result:
    return Task(kinds.named("covered")(rule), scope).perform()
