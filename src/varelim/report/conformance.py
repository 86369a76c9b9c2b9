"""The outcome of `replay`, and a suite's mutation score and survivors."""

from collections.abc import Iterator

from varelim.claims.stored.suite_file import Suite, Survivor
from varelim.conformance.replay import Replay
from varelim.report.text import Toned, columns, counted
from varelim.report.verdict import witness_lines

_MARKS = {"passed": "ok", "failed": "FAILED", "unknown": "unknown"}


def replay_lines(replay: Replay) -> Iterator[str]:
    rows = [(_MARKS[file.status], file.file, file.summary) for file in replay.files]
    for row, line in zip(rows, columns(rows), strict=True):
        yield line if row[0] == "ok" else Toned(line, "bad")
    for file in replay.files:
        if file.witness:
            yield from ("", Toned(file.file, "heading"), *witness_lines(file.witness))
    passed = sum(file.status == "passed" for file in replay.files)
    yield ""
    yield Toned(f"{passed} of {counted(len(rows), 'file')} passed", "good" if replay else "bad")


def suite_lines(suite: Suite) -> Iterator[str]:
    score = f"{suite.rule}: {suite.killed:,} of {counted(suite.mutants, 'mutant')} killed"
    yield Toned(score, "doubtful" if suite.out_of_time else "good")
    yield f"scope: {suite.scope}"
    applies = sum(case.answer for case in suite.cases)
    outside = sum(case.instance not in suite.scope for case in suite.cases)
    yield (
        f"The suite has {counted(len(suite.cases), 'case')}: {applies} where the rule applies, "
        f"and {outside} outside the scope."
    )
    yield f"Mutants not counted: {suite.ill_formed:,} ill-formed, {suite.duplicates:,} repeated."
    groups = (
        ("No difference in the whole scope", suite.equivalent),
        ("Out of time, so they may still differ", suite.out_of_time),
    )
    for heading, survivors in groups:
        if survivors:
            yield ""
            yield Toned(f"{heading} ({len(survivors):,}):", "heading")
        for survivor in survivors:
            yield f"  {survivor.mutant}{_remarks(survivor)}"


def _remarks(survivor: Survivor) -> str:
    remarks = [
        f"none up to {counted(part.variables, 'variable')} and {counted(part.values, 'value')}"
        for part in survivor.finished
    ]
    remarks += ["killed outside the scope"] * survivor.killed_outside
    return f"  [{'; '.join(remarks)}]" if remarks else ""
