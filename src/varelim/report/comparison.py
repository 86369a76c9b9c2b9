"""The outcome of `compare`: equal rules, the edges of the Hasse diagram, and a matrix."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from varelim.report.evidence import evidence, legend, relation
from varelim.report.text import Toned, columns
from varelim.studies.comparison import Comparison

SIGNS = {"stronger": ">", "weaker": "<", "equal": "=", "incomparable": "|", "unknown": "?"}


def lines(found: Comparison) -> Iterator[str]:
    yield f"scope: {found.scope}"
    yield legend(found.scope)
    equal = [
        (f"{a} >= {b}", evidence(found.answers[a, b]))
        for members in found.classes
        for a, b in permutations(members, 2)
    ]
    classes = "; ".join(" = ".join(members) for members in found.classes if len(members) > 1)
    yield from _section(f"Equal as far as searched: {classes}", equal)
    edges = [(f"{a} > {b}", evidence(found.answers[a, b])) for a, b in found.edges]
    yield from _section("Stronger, with no rule in between:", edges)
    unsettled = [
        (
            f"{s.rule} ? {s.other}",
            relation(s),
            f">= {evidence(s.subsumes)}; <= {evidence(s.subsumed)}",
        )
        for s in found.standings
        if s.relation == "unknown"
    ]
    yield from _section("Not established:", unsettled)
    yield ""
    yield "The row's rule is stronger (>), weaker (<), equal (=), incomparable (|) or unknown (?):"
    yield from columns(_matrix(found))
    if refuted := [answer for answer in found.answers.values() if answer.result.witness]:
        yield ""
        yield f"--save FOLDER writes the witnesses. To see one: {refuted[0].command}"


def _section(title: str, rows: Sequence[Sequence[str]]) -> Iterator[str]:
    if rows:
        yield from ("", Toned(title, "heading"))
        yield from (f"  {line}" for line in columns(rows))


def _matrix(found: Comparison) -> list[list[str]]:
    numbers = [str(i) for i, _ in enumerate(found.rules, 1)]
    rows = [["", "", *numbers]]
    for number, a in zip(numbers, found.rules, strict=True):
        signs = ("." if a == b else SIGNS[found.standing(a, b).relation] for b in found.rules)
        rows.append([number, a, *signs])
    return rows
