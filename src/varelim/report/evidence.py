"""What the reports of `examine` and `compare` share: the evidence for an answer, in brief."""

from collections.abc import Sequence

from varelim.claims.scope import Scope
from varelim.report.text import counted
from varelim.studies.answers import Answer
from varelim.studies.comparison import Standing


def evidence(answer: Answer, holds: str = "holds in") -> str:
    """The verdict and its scopes, such as "holds in 4x3, 5x3 (4x4 unfinished)"."""
    result = answer.result
    if not isinstance(result.scope, Scope):
        return "proved at all sizes"
    if result.witness:
        return f"witness in {result.scope.bounds}"
    if result.tried and result.verdict in ("tested", "vacuous"):
        word = "only tested" if result else "never applied"
        return f"{word} on {counted(result.tried, 'instance')} in {result.scope.bounds}"
    if result.verdict == "unknown":
        return f"{result.scope.bounds} unfinished"
    word = holds if answer.established else f"{result.verdict} in"
    left = f" ({unfinished(answer)} unfinished)" if answer.unfinished else ""
    return f"{word} {cleared(answer)}{left}"


def answered(answer: Answer) -> str:
    """The evidence after a yes or a no, for a cell that stands alone."""
    word = "yes: " if answer.established else "no: " if answer.result.witness else ""
    return word + evidence(answer, holds="throughout")


def cleared(answer: Answer) -> str:
    return _bounds(answer.cleared or [answer.result.scope])


def unfinished(answer: Answer) -> str:
    return _bounds([result.scope for result in answer.unfinished])


def relation(standing: Standing) -> str:
    if standing.relation == standing.suggested:
        return standing.relation
    return f"unknown, perhaps {standing.suggested}"


def legend(scope: Scope) -> str:
    return f"NxD means {scope.min_variables} to N variables with 1 to D values each."


def _bounds(scopes: Sequence[object]) -> str:
    return ", ".join(scope.bounds for scope in scopes if isinstance(scope, Scope))
