"""Everything that the author of a rule wants to know about it, in one go."""

import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

from varelim.claims import kinds
from varelim.claims.api import DepthOptions, effort_of, refuse_unknown, scope_of
from varelim.claims.decide import decide_all
from varelim.claims.limits import LIMITS
from varelim.claims.policy import Question
from varelim.claims.result import FORMAT, Witness, save_witnesses
from varelim.claims.scope import Scope
from varelim.files import StrPath
from varelim.jobs import Deadline
from varelim.model.consistency import ASSUMPTIONS, satisfies
from varelim.model.notebook import Reported
from varelim.operations import ELIMINATE
from varelim.rules import RuleLike, is_file, load, shipped_rules
from varelim.rules.rule import Rule
from varelim.studies.answers import Answer, answer_all, tried
from varelim.studies.comparison import Standing, subsumptions

# Fewer than `agrees` tries, since an examination is run after every edit.
_SAMPLES = 150
# The share of the effort for each assumption other than the scope's.
_SIDE_EFFORT = 0.2


@dataclass(frozen=True)
class Examination(Reported):
    rule: str
    scope: Scope
    soundness: dict[str, Answer]
    """For each assumption, weakest first."""
    covered: Answer
    """Refuted if the rule applies where no shipped rule does."""
    hereditary: Answer | None
    no_growth: Answer | None
    """These two are asked only of a rule that eliminates."""
    agrees: Answer | None
    """Whether the .lp and the .py agree, if there are both."""
    standings: tuple[Standing, ...]
    seconds: float

    @property
    def sound(self) -> Answer:
        return self.soundness[self.scope.assume]

    @property
    def weakest_assumption(self) -> str | None:
        """The weakest under which soundness is established."""
        return next((name for name, answer in self.soundness.items() if answer.established), None)

    @property
    def applies(self) -> bool | None:
        """Whether it applies anywhere in the scopes searched, if that is known."""
        results = [r for a in (self.sound, self.covered, self.no_growth) if a for r in a.results]
        if any(result.verdict not in ("unknown", "vacuous") for result in results):
            return True
        never = any(result.verdict == "vacuous" and not result.tried for result in results)
        return False if never else None

    @property
    def faulty(self) -> bool:
        """Whether it is unsound under the scope's assumption, or its two forms disagree."""
        return any(answer and answer.verdict == "refuted" for answer in (self.sound, self.agrees))

    def __bool__(self) -> bool:
        """False if it is faulty, never applies, or an essential question is left open."""
        essential = filter(None, (self.sound, self.covered, self.agrees))
        if self.sound.unfinished:
            return False
        return not self.faulty and all(a.verdict not in ("unknown", "vacuous") for a in essential)

    @property
    def answers(self) -> list[Answer]:
        own = (self.covered, *self.soundness.values(), self.agrees, self.hereditary, self.no_growth)
        return [*filter(None, own), *(a for s in self.standings for a in (s.subsumes, s.subsumed))]

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "rule": self.rule,
            "scope": self.scope.to_json(),
            "passed": bool(self),
            "applies": self.applies,
            "weakest_assumption": self.weakest_assumption,
            "covered": self.covered.to_json(),
            "soundness": {name: answer.to_json() for name, answer in self.soundness.items()},
            "agrees": self.agrees and self.agrees.to_json(),
            "hereditary": self.hereditary and self.hereditary.to_json(),
            "no_growth": self.no_growth and self.no_growth.to_json(),
            "standings": [standing.to_json() for standing in self.standings],
            "seconds": round(self.seconds, 3),
        }

    def save_witnesses(self, folder: StrPath) -> None:
        save_witnesses(((answer.name, answer.result) for answer in self.answers), folder)


def examine(rule: RuleLike, **options: Unpack[DepthOptions]) -> Examination:
    """Whether the `rule` is sound and hereditary, and how it stands to the shipped rules.

    The scope, `prove`, `exact`, `effort` and `timeout` are as for :func:`sound`.

    Returns:
        A result that is true if the rule is sound, applies somewhere, agrees with its other form,
        and leaves none of that open.

        - `sound`, `covered`, `hereditary`, `no_growth`, `agrees`: an answer with a `verdict` and a
          `result`, or None if the question was not asked.
        - `weakest_assumption`: the weakest under which the rule is sound, or None.
        - `standings`: for each shipped rule, its name as `other` and the `relation` to it.
        - `to_json()`: all of it.

    >>> found = varelim.examine("substitution", variables=3, values=2)
    >>> found.sound.verdict, found.weakest_assumption
    ('holds', 'none')
    """
    refuse_unknown("examine", options, DepthOptions)
    start, deadline = time.monotonic(), Deadline(options.get("timeout"))
    scope, effort, prove = scope_of(options), effort_of(options), options.get("prove", False)
    (subject, twin), exact = forms(rule), options.get("exact", False)

    def about(kind: str, name: str = "", within: Scope = scope) -> Question:
        return Question(name or kind, kinds.named(kind).about([subject]), within)

    # What matters most comes first, in case time runs out.
    assumptions = sorted(ASSUMPTIONS, key=lambda name: name != scope.assume)
    own = [about("sound", f"sound/{name}", replace(scope, assume=name)) for name in assumptions]
    own = [
        question._replace(prove=prove, effort=effort * (_SIDE_EFFORT if i else 1))
        for i, question in enumerate(own)
    ]
    soundness = dict(zip(assumptions, own, strict=True))
    own.insert(1, about("covered"))
    if twin:
        claim = kinds.named("agrees").about([subject, twin])
        brief = Scope() if exact else replace(claim.default_scope, samples=_SAMPLES)
        own.insert(2, Question("agrees", claim, scope_of(options, brief)))
    if subject.operation == ELIMINATE:
        own += [about("hereditary"), about("no-growth")]
    others = [load(name) for name in shipped_rules(subject.operation) if name != subject.name]
    pairs = [pair for other in others for pair in ((subject, other), (other, subject))]
    ranking = [question._replace(prove=prove) for question in subsumptions(pairs, scope)]
    for question in own + ranking:
        question.claim.exact = exact
    answers = answer_all(own + ranking, options, deadline)
    named, rest = {answer.name: answer for answer in answers[: len(own)]}, answers[len(own) :]
    main = soundness[scope.assume]
    named[main.name] = _where_it_stands_out(main, named[main.name], named["covered"], deadline)
    found = [w for answer in (*named.values(), *rest) if (w := answer.result.witness)]
    for question in soundness.values():
        named[question.name] = _against(question, named[question.name], found)
    return Examination(
        rule=subject.name,
        scope=scope,
        soundness={name: named[f"sound/{name}"] for name in ASSUMPTIONS},
        covered=named["covered"],
        hereditary=named.get("hereditary"),
        no_growth=named.get("no-growth"),
        agrees=named.get("agrees"),
        standings=tuple(
            Standing(subject.name, other.name, *rest[2 * i : 2 * i + 2])
            for i, other in enumerate(others)
        ),
        seconds=time.monotonic() - start,
    )


def _where_it_stands_out(
    question: Question, sound: Answer, covered: Answer, deadline: Deadline
) -> Answer:
    """Soundness in the scope where the rule was seen to apply alone, if that is a larger one."""
    scope = covered.result.scope
    if sound.verdict not in ("holds", "vacuous") or sound.result.proof or sound.result.tried:
        return sound
    if covered.verdict != "refuted" or not isinstance(scope, Scope):
        return sound
    if any(s.variables >= scope.variables and s.values >= scope.values for s in sound.cleared):
        return sound
    more = decide_all([Question(question.name, question.claim, scope, LIMITS.effort)], deadline)
    return Answer(sound.name, (*sound.results, *more))


def _against(question: Question, sound: Answer, witnesses: list[Witness]) -> Answer:
    """Any question's witness may also show that the rule is unsound."""
    if sound.verdict in ("refuted", "proved") or not isinstance(question.scope, Scope):
        return sound
    cases = [
        (witness.instance, witness.variable)
        for witness in sorted(witnesses, key=lambda witness: witness.instance.size())
        if witness.variable and satisfies(witness.instance, question.scope.assume)
    ]
    result = tried(question.claim, sound.results[0], cases)
    return Answer(sound.name, (*sound.results, result)) if result.witness else sound


def forms(rule: RuleLike) -> tuple[Rule, Rule | None]:
    """The form to search with, and the .py if there is a .lp with the same stem."""
    named = load(rule)
    if isinstance(rule, Rule) or not is_file(named.name):
        return named, None
    beside = Path(named.name).with_suffix(".py" if named.encoding else ".lp")
    if not beside.is_file():
        return named, None
    return (named, load(beside)) if named.encoding else (load(beside), named)
