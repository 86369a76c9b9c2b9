"""The outcome of `examine`: on one screen, or in full with commands for the other witnesses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import wrap

from varelim.claims.scope import Scope
from varelim.report import verdict
from varelim.report.evidence import answered, cleared, evidence, legend, relation, unfinished
from varelim.report.text import Toned, columns
from varelim.rules import SHIPPED
from varelim.studies.answers import Answer
from varelim.studies.comparison import Standing
from varelim.studies.examination import Examination

# One screen, less a line for the note on reused results.
_WIDTH, _HEIGHT = 80, 23
_RELATIONS = {
    "equal": "equal to",
    "stronger": "stronger than",
    "weaker": "weaker than",
    "incomparable": "incomparable with",
    "unknown": "not settled against",
}
_INSTANCES = {
    "none": "without an assumption",
    "arc-consistent": "if arc consistent",
    "path-consistent": "if path consistent",
}


def headlines(found: Examination) -> Iterator[str]:
    yield _soundness(found)
    yield _novelty(found)
    if found.agrees and found.agrees.verdict == "refuted":
        yield Toned(f"Its two forms disagree. The other answers are about {found.rule}.", "bad")


def brief_lines(found: Examination) -> list[str]:
    """A fault with its witness if there is one, and otherwise the answers."""
    faults = (answer.result.witness for answer in (found.sound, found.agrees) if answer)
    witness = next(filter(None, faults), None)
    top = [*headlines(found), f"scope: {found.scope}", legend(found.scope), ""]
    if found.sound.verdict == "refuted":  # and so its novelty is of no interest
        weakest = found.weakest_assumption
        top[1:2] = [f"It is sound {_sound_if(found, weakest)}."] if weakest else []
    more = "-v adds the evidence for each answer, and the other witnesses."
    if witness is None:
        # The headlines have said the first, and imply the second.
        _, *rows = (row for row in summary(found) if row[:2] != ("ever applies", "yes"))
        return [*top, *columns(rows), "", *_grouped(found.standings), *_advice(found), more]
    whole = [*top, *verdict.witness_lines(witness), more]
    if sum(len(line) // _WIDTH + 1 for line in whole) <= _HEIGHT:
        return whole
    outline = replace(witness, reasons=tuple(r for r in witness.reasons if not r.detail))
    return [*top, *verdict.witness_lines(outline), more]


def _advice(found: Examination) -> Iterator[str]:
    if found.sound.verdict == "tested" and found.rule.endswith(".py"):
        yield "Python is only sampled: --exact searches it, and --prove tries for proofs."


def _grouped(standings: Sequence[Standing]) -> Iterator[str]:
    """The shipped rules by relation, under a heading that is true of every search beneath it."""
    answers = (answer for s in standings for answer in (s.subsumes, s.subsumed))
    # The first result is in the scope that was asked for. Only some went further.
    searched = (answer.results[0].scope for answer in answers if answer.verdict == "holds")
    bounds = next((scope.bounds for scope in searched if isinstance(scope, Scope)), None)
    extent = f", as far as searched ({bounds})" if bounds else ""
    yield Toned(f"Among the shipped rules{extent}, it is", "heading")
    for name, words in _RELATIONS.items():
        for sure in (True, False):
            group = [
                s.other
                for s in standings
                if (s.suggested, s.relation == s.suggested) == (name, sure)
            ]
            if group:
                text = f"{words if sure else f'perhaps (only tested) {words}'} {', '.join(group)}"
                yield from wrap(
                    text,
                    _WIDTH,
                    initial_indent="  ",
                    subsequent_indent="    ",
                    break_on_hyphens=False,
                )


def lines(found: Examination) -> Iterator[str]:
    yield from headlines(found)
    yield from (f"scope: {found.scope}", legend(found.scope), "")
    yield from columns(list(summary(found)))
    yield ""
    rows = [("against", "it is", "it subsumes that rule", "that rule subsumes it")]
    rows += [
        (s.other, relation(s), answered(s.subsumes), answered(s.subsumed)) for s in found.standings
    ]
    heading, *table = columns(rows)
    yield from (Toned(heading, "heading"), *table)
    yield from _advice(found)
    yield from _witnesses(found)


def _soundness(found: Examination) -> str:
    rule, sound, where = found.rule, found.sound, _INSTANCES[found.scope.assume]
    if sound.verdict == "refuted":
        how = where if found.scope.assume == "none" else f"even {where}"
        return Toned(f"{rule} is unsound, {how}: {evidence(sound)}.", "bad")
    if found.applies is False:
        return Toned(
            f"{rule} never applies in {cleared(sound)}, so nothing was checked.", "doubtful"
        )
    if not sound.established or sound.unfinished or not found.weakest_assumption:
        return Toned(f"{rule} is not known to be sound {where}: {evidence(sound)}.", "doubtful")
    weakest = found.soundness[found.weakest_assumption]
    weaker = _sound_if(found, found.weakest_assumption)
    if _extent(weakest) == _extent(sound):
        return Toned(f"{rule} is sound {weaker}.", "good")
    return Toned(f"{rule} is sound {where} {_extent(sound)}, and {weaker}.", "good")


def _sound_if(found: Examination, assumption: str) -> str:
    return f"{_INSTANCES[assumption]} {_extent(found.soundness[assumption])}"


def _extent(sound: Answer) -> str:
    return "at all sizes" if sound.result.proof else f"as far as searched ({cleared(sound)})"


def _novelty(found: Examination) -> str:
    covered, alone = found.covered, f"applies where no {_rivals(found)} does"
    if covered.verdict == "refuted" and found.sound.verdict == "refuted":
        return f"It {alone}, but so may any unsound rule."
    if covered.verdict == "refuted":
        return Toned(f"It {alone}: {evidence(covered)}.", "good" if found else "doubtful")
    if not covered.established:
        return Toned(f"Whether it {alone} is not known: {evidence(covered)}.", "doubtful")
    settled = f"In {cleared(covered)}, some {_rivals(found)} applies wherever it does."
    if covered.unfinished:
        return Toned(f"{settled} Time ran out in {unfinished(covered)}.", "doubtful")
    return settled


def _rivals(found: Examination) -> str:
    return "other shipped rule" if found.rule in SHIPPED else "shipped rule"


def summary(found: Examination) -> Iterator[tuple[str, str, str]]:
    def row(
        question: str, answer: Answer, yes: str = "yes", no: str = "no"
    ) -> tuple[str, str, str]:
        word = yes if answer.established else no if answer.verdict == "refuted" else answer.verdict
        if word == "tested" and yes == "no":  # which would read as a yes
            word = "not seen"
        if answer.established and answer.result.proof:
            return question, word, "proved at all sizes"
        return (
            question,
            "unknown" if answer.established and answer.unfinished else word,
            evidence(answer, holds="throughout"),
        )

    yield row(f"applies where no {_rivals(found)} does", found.covered, yes="no", no="yes")
    for assumption, answer in found.soundness.items():
        yield row(f"sound {_INSTANCES[assumption]}", answer)
    applies = {True: "yes", False: "no", None: "unknown"}[found.applies]
    yield "ever applies", applies, "in the scopes searched"
    if found.hereditary and found.no_growth:
        yield row("hereditary", found.hereditary)
        yield row("solutions can grow", found.no_growth, yes="no", no="yes")
    if found.agrees:
        yield row(".lp and .py agree", found.agrees)


def _witnesses(found: Examination) -> Iterator[str]:
    key = [("It is unsound", found.sound), ("Its two forms disagree", found.agrees)]
    # An unsound rule's novelty is not worth a page.
    if found.sound.verdict != "refuted":
        key.insert(0, (f"It applies where no {_rivals(found)} does", found.covered))
    shown = []
    for title, answer in key:
        if answer and answer.result.witness:
            shown.append(answer)
            yield from ("", Toned(f"{title}: {answer.command}", "heading"))
            yield f"scope: {answer.result.scope}"
            yield from verdict.witness_lines(answer.result.witness)
    if others := [a for a in found.answers if a.result.witness and a not in shown]:
        yield from ("", Toned("To see the other witnesses (or use --save FOLDER):", "heading"))
        separations = [a for a in others if a.result.claim["kind"] == "subsumes"]
        yield from (f"  {answer.command}" for answer in others if answer not in separations)
        yield from (f"  {answer.command}" for answer in separations[:2])
        if separations[2:]:
            yield "  and likewise for the other rules"
