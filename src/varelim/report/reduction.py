"""A reduction, its check and its answer, as JSON and as lines for a terminal."""

import shlex
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from varelim.engine import Check, Reduction
from varelim.engine.solving import Solved
from varelim.model.instance import Assignment, Instance
from varelim.report.text import Toned, abridged, assigned, columns, counted, listed

if TYPE_CHECKING:
    from varelim.claims.result import Witness


def data(reduction: Reduction, check: Check | None) -> dict[str, object]:
    counts = reduction.counts
    result: dict[str, object] = {
        "format": 1,
        "status": reduction.status,
        "complete": reduction.complete,
        "variables": len(reduction.original.variables),
        "left": len(reduction.instance.variables),
        "values": _size(reduction.original),
        "values_left": _size(reduction.instance),
        "trusted": list(reduction.trusted),
        "counts": {
            "unsupported": counts.unsupported,
            "singletons": counts.singletons,
            "eliminated": counts.eliminated,
            **({} if counts.substituted is None else {"substituted": counts.substituted}),
            **{key: some for key in ("removed", "merged") if (some := getattr(counts, key))},
        },
    }
    if reduction.soundness:
        result["soundness"] = {name: found.to_json() for name, found in reduction.soundness.items()}
    if check is not None:
        result["check"] = {"original": check.original, "reduced": check.reduced}
        result["solution"] = check.solution
        if check.unsound is not None:
            values = {"values": list(check.unsound.values)} if check.unsound.values else {}
            result["unsound"] = {
                "rule": check.unsound.rule,
                "variable": check.unsound.variable,
                **values,
            }
    return result


def lines(
    reduction: Reduction,
    check: Check | None,
    written: Sequence[str] = (),
    answer: str | None = None,
) -> Iterator[str]:
    """`answer` is that of `solve`, if one follows."""
    counts = reduction.counts
    rows = [("arc consistency", f"{counted(counts.unsupported, 'value')} removed")]
    rows += [(rule, f"{counted(n, 'value')} removed") for rule, n in counts.removed.items()]
    rows += [(rule, f"{counted(n, 'value')} merged away") for rule, n in counts.merged.items()]
    if reduction.emptied is None:
        if counts.substituted is not None:
            rows.append(("substitution", f"{counted(counts.substituted, 'value')} removed"))
        before = counted(len(reduction.original.variables), "variable")
        yield Toned(f"reduced: {len(reduction.instance.variables):,} of {before} left", "heading")
        causes = [("singleton domains", counts.singletons), *counts.eliminated.items()]
        rows += [(cause, f"{counted(number, 'variable')} eliminated") for cause, number in causes]
    else:
        yield Toned(f"unsatisfiable: {reduction.emptied} has no value left", "heading")
    yield from (f"  {line}" for line in columns(rows))
    if not reduction.complete:
        yield Toned("out of time: these steps are valid, but more may apply", "doubtful")
    if check is not None and check.complete and check.unsound is None:
        needed: Sequence[str] = ()
    else:
        needed = _needed(reduction, "unsat" if reduction.emptied is not None else answer)
    for name in reduction.trusted:
        yield from _trust_lines(reduction, name, name in needed)
    yield from (f"written to {path}" for path in written)
    if check is not None:
        yield from _check_lines(check)


def solved_lines(solved: Solved) -> Iterator[str]:
    reduction = solved.reduction
    yield from lines(reduction, None, answer=solved.status)
    needed = _needed(reduction, "unsat") if solved.status == "unsat" else []
    if unsound := [name for name in needed if _witness(reduction, name)]:
        steps = f"steps by {listed(unsound)}"
        yield Toned(f"unsat only after {steps}, which may have lost every solution", "bad")
        return
    by = None if reduction.status == "unsatisfiable" else solved.by
    unproved = [name for name in needed if name not in reduction.proved]
    yield from answer_lines(solved.status, solved.solution, by, unproved, solved.unlifted)


def _needed(reduction: Reduction, answer: str | None) -> list[str]:
    """The users' rules without whose soundness the answer, or else what is left, may be wrong.

    A solution has been checked. Eliminations and merges lose no solution, whatever the rule.
    """
    own = [rule for rule in reduction.rules if rule.name in reduction.trusted and answer != "sat"]
    return [rule.name for rule in own if rule.operation.loses or answer != "unsat"]


def _witness(reduction: Reduction, name: str) -> "Witness | None":
    return reduction.soundness[name].witness if name in reduction.soundness else None


def _trust_lines(reduction: Reduction, name: str, needed: bool) -> Iterator[str]:
    if name in reduction.proved:
        yield Toned(f"proved: {name} is sound on all arc-consistent instances", "good")
    elif witness := _witness(reduction, name):
        from varelim.report.verdict import witness_lines  # which shipped rules need not load

        effect = "so this result may be wrong" if needed else "though this result is right"
        yield Toned(f"refuted: {name} is unsound, {effect}", "bad")
        yield from (f"  {line}" for line in witness_lines(witness))
    elif needed:
        path = shlex.quote(f"./{name}" if name.startswith("-") else name)
        command = f"varelim sound {path} --prove --min-variables 1"
        yield Toned(
            f"this result rests on the soundness of {name}; `{command}` checks that", "doubtful"
        )


def _check_lines(check: Check) -> Iterator[str]:
    answers = f"check: original {check.original}, reduced {check.reduced}"
    if check.unsound is not None:
        yield Toned(answers, "bad")
        yield Toned(str(check.unsound), "bad")
    elif check.complete:
        yield Toned(answers, "good")
    else:
        yield Toned(f"{answers} (out of time)", "doubtful")
    if check.solution is not None:
        yield from _values(check.solution)


def answer_lines(
    status: str,
    solution: Assignment | None,
    by: str | None,
    trusted: Sequence[str] = (),
    unlifted: bool = False,
) -> Iterator[str]:
    """`by` says whose word an "unsat" is, or None the reduction's. It rests on `trusted` rules."""
    proviso = f", provided that {listed(trusted)} {'are' if trusted[1:] else 'is'} sound"
    unsat = "unsat" + proviso * bool(trusted)
    if solution is not None:
        yield Toned("sat", "good")
        yield from _values(solution)
    elif unlifted:
        yield Toned("unknown: what is left has a solution, but time ran out lifting it", "doubtful")
    elif status == "unknown":
        yield Toned("unknown: the solver ran out of time or gave up", "doubtful")
    elif by is None:
        yield Toned(f"{unsat}: the reduction empties a domain", "heading")
    else:
        yield Toned(
            f"{unsat}: the reduced instance has no solution, on the word of {by}", "heading"
        )


def _values(solution: Assignment) -> Iterator[str]:
    yield "solution, lifted from the reduced instance and checked against the original:"
    yield from abridged([assigned(x, a) for x, a in solution.items()], " ")


def _size(instance: Instance) -> int:
    return sum(len(instance.domain(x)) for x in instance.variables)
