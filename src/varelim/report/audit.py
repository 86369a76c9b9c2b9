"""The outcome of `verify`: a line for each group of claims, and the surprises in full."""

from collections import Counter
from collections.abc import Iterator, Sequence

from varelim.claims.scope import Given, Scope
from varelim.proofs.proof import Unbounded
from varelim.report import verdict
from varelim.report.text import Toned, columns, counted
from varelim.studies.audit import Audit, Checked

# Up to this many claims get a line each.
_FEW = 40


def lines(audit: Audit, verbose: bool) -> Iterator[str]:
    groups: dict[str, list[Checked]] = {}
    each = verbose or len(audit.claims) <= _FEW
    for claim in audit.claims:
        name = claim.entry.name
        groups.setdefault(name if each else name.partition("/")[0], []).append(claim)
    rows = [_row(name, claims, each) for name, claims in groups.items()]
    for row, line in zip(rows, columns(rows), strict=True):
        yield line if row[0] == "ok" else Toned(line, "bad")
    for claim in audit.unexpected or audit.claims[: len(audit.claims) == 1]:
        yield ""
        if claim.surprise:
            where = f"{claim.entry.file}, {claim.entry.place}"
            yield Toned(f"{claim.entry.name}: {claim.surprise} ({where})", "heading")
        yield from verdict.lines(claim.result)
    yield ""
    yield from _exports(audit)
    total, failed = counted(len(audit.claims), "claim"), len(audit.unexpected)
    every = "all " * (len(audit.claims) != 1)
    outcome = f"{failed} of {total} not as expected" if failed else f"{total}, {every}as expected"
    summary = f"{outcome} ({verdict.tally(audit.claims)}) in {audit.seconds:.1f} s"
    yield Toned(summary, "bad" if failed else "good")


def _exports(audit: Audit) -> Iterator[str]:
    statuses = Counter(claim.result.lean.status for claim in audit.claims if claim.result.lean)
    words = {
        "checked": "checked by Lean",
        "no lean": "unchecked, as `lean` is not on the PATH (run `lean FILE` on each)",
    }
    if statuses:
        counts = (f"{number} {words.get(status, status)}" for status, number in statuses.items())
        yield f"Lean files: {', '.join(counts)}."


def _row(name: str, claims: Sequence[Checked], each: bool) -> tuple[str, ...]:
    mark = "FAILED" if any(claim.surprise for claim in claims) else "ok"
    if not each:
        scopes = [claim.result.scope for claim in claims]
        return mark, name, verdict.tally(claims), span(scopes)
    result = claims[0].result
    witness = f"; witness: {verdict.size_of(result.witness.instance)}" if result.witness else ""
    return mark, name, result.verdict, f"{result.scope}{witness}"


def span(scopes: Sequence[Scope | Given | Unbounded]) -> str:
    """The range of the scopes' upper bounds."""

    def between(numbers: list[int], noun: str) -> str:
        return f"{min(numbers)}-" * (min(numbers) < max(numbers)) + counted(max(numbers), noun)

    bounded = [scope for scope in scopes if isinstance(scope, Scope)]
    if not bounded:
        return "all sizes" if any(isinstance(s, Unbounded) for s in scopes) else "given instances"
    variables, values = [s.variables for s in bounded], [s.values for s in bounded]
    return f"up to {between(variables, 'variable')} and {between(values, 'value')}"
