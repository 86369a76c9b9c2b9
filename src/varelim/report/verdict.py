"""One claim's verdict, with a witness that can be checked by eye."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from varelim.claims.result import Result, Verdict, Witness
from varelim.model.instance import Instance, Value, Variable
from varelim.proofs.proof import Obligation
from varelim.report.text import Tone, Toned, columns, counted, listed
from varelim.solvers.smt import PROVERS

TONES: dict[Verdict, Tone] = {
    "proved": "good",
    "holds": "good",
    "tested": "good",
    "refuted": "bad",
    "unknown": "doubtful",
    "vacuous": "doubtful",
}
# `confirmed_by` is a stored format, whose phrases do not fit into a sentence.
_JUDGES = {
    "the encodings run on it alone": "the ASP encodings",
    "the program, asked again in a fresh process": "a fresh run of the program",
}


def lines(result: Result) -> Iterator[str]:
    yield Toned(f"{result.verdict}: {result.finding}", TONES[result.verdict])
    yield f"scope: {result.scope}"
    if meaning := _meaning(result):
        yield meaning
    if result.frontier:
        corners = ", ".join(scope.bounds for scope in result.frontier)
        yield f"Also finished, without a counterexample (variables x values): {corners}."
    if result.proof and result.verdict != "proved":
        yield "A proof for all sizes was found, so the search stopped here; --prove prints it."
    elif result.proof:
        yield from columns(
            [(f"  {o.name}", o.statement, _alone(o)) for o in result.proof.obligations]
        )
        yield from (f"rests on: {lemma}" for lemma in result.proof.lemmas)
    yield from (f"note: {note}" for note in result.notes)
    if lean := result.lean:
        yield Toned(str(lean), "bad") if lean.status == "rejected" else str(lean)
    if result.witness and result.exhaustive is not None:
        extent = "the scope has no other" if result.exhaustive else "the list is not exhaustive"
        yield f"Witnesses up to isomorphism: {len(result.witnesses)}; {extent}."
    for number, witness in enumerate(result.witnesses, 1):
        yield ""
        yield from witness_lines(witness, f"Witness {number}" if number > 1 else None)


def witness_lines(witness: Witness, title: str | None = None) -> Iterator[str]:
    quality = "Smallest witness" if witness.smallest else "Witness (it may not be smallest)"
    yield Toned(f"{title or quality}: {size_of(witness.instance)}", "heading")
    yield from (f"  {line}" for line in instance_lines(witness.instance, witness.variable))
    yield Toned("Why:", "heading")
    yield from (f"  {'  - ' * reason.detail}{reason.text}" for reason in witness.reasons)
    if witness.confirmed_by:
        yield confirmation(witness)


def confirmation(witness: Witness) -> str:
    judges = [_JUDGES.get(j) or j.removesuffix(" run on it alone") for j in witness.confirmed_by]
    return f"Checked again on this instance with {listed(judges)}."


def tally(claims: Iterable[Any]) -> str:
    """The verdicts of anything that has a `result`."""
    counts = Counter(claim.result.verdict for claim in claims)
    return ", ".join(f"{counts[name]} {name}" for name in TONES if counts[name])


def size_of(instance: Instance) -> str:
    nouns = ("variable", "value", "forbidden pair")
    return ", ".join(map(counted, instance.size(), nouns))


def instance_lines(instance: Instance, target: Variable | None) -> Iterator[str]:
    yield from columns(
        [
            (x, f"in {{{', '.join(map(_shown, instance.domain(x)))}}}", "<- target" * (x == target))
            for x in instance.variables
        ]
    )
    rows = [
        (f"({x}, {y}) cannot be", "  ".join(f"({_shown(p[1])}, {_shown(p[3])})" for p in pairs))
        for (x, y), pairs in groupby(instance.forbidden(), lambda pair: (pair[0], pair[2]))
    ]
    yield from columns(sorted(rows))
    yield f"All {'other ' * bool(rows)}pairs are compatible."


def _alone(obligation: Obligation) -> str:
    return f"({PROVERS[obligation.provers[0]]} alone)" if len(obligation.provers) == 1 else ""


def _shown(value: Value) -> str:
    """Quoted where it could be taken for a number or for punctuation."""
    return str(value) if isinstance(value, int) or value.isidentifier() else repr(value)


def _meaning(result: Result) -> str | None:
    tried = "" if result.tried is None else counted(result.tried, "instance")
    match result.verdict:
        case "proved" if proof := result.proof:
            who = " and ".join(PROVERS[name] for name in proof.provers) or "Z3 and cvc5 together"
            closed = "each " * (len(proof.provers) > 1) + "closed "
            closed += counted(len(proof.obligations), "obligation")
            return f"Strategy: {proof.strategy}. {who} {closed} ({result.proving_seconds:.1f} s):"
        case "holds":
            how = f"{result.method}, {tried}" if tried else result.method
            took = f"{result.seconds - result.proving_seconds:.1f} s"
            proving = f"; {result.proving_seconds:.1f} s more on proofs" * bool(
                result.proving_seconds
            )
            return f"The whole scope was searched ({how}; {took}{proving})."
        case "tested":
            return f"No counterexample among {tried} tried. This is not the whole scope."
        case "vacuous" if tried:
            return f"The rule applies to none of the {tried} tried, so nothing was checked."
        case "vacuous":
            return "The rule never applies there, so nothing was checked."
        case "unknown" if result.finished:
            return f"Finished, without a counterexample: {result.finished}."
        case "unknown":
            return "No part of the scope was finished."
    return None
