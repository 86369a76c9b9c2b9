"""A discovery in words."""

from collections.abc import Iterator
from textwrap import wrap

from varelim.model.instance import OBJECTIVE_DROPPED
from varelim.report import pictures
from varelim.report.pictures import pattern
from varelim.report.text import Toned, counted
from varelim.studies.discovery.findings import Discovery, Found
from varelim.studies.discovery.writing import LEGEND

_WIDTH, _ITEMS_SHOWN, _FILES_SHOWN = 100, 5, 3


def lines(discovery: Discovery) -> Iterator[str]:
    first, *rest = headlines(discovery)
    yield first
    for line in rest:
        yield from [line] if len(line) <= _WIDTH else _wrapped(line, "")
    if discovery.rules:
        yield from ("", *_wrapped(f'{LEGEND} "a of x" is a value a of the variable x.', ""))
    for number, found in enumerate(discovery.rules, 1):
        yield ""
        yield Toned(f"{number}. {found.file}", "heading")
        yield from (f"     {clause}" for clause in found.chain.clauses())
        for remark in remarks(found):
            yield from _wrapped(remark, "   ")
    undecided = [f"{one.file}: {one.reason}" for one in discovery.undecided]
    yield from _some("Undecided", undecided, discovery.undecided_count)
    skipped = discovery.trial.skipped if discovery.trial else {}
    causes = [f"{name}: {cause}" for name, cause in skipped.items()]
    yield from _some("Left out of the ranking", causes, len(causes))


def _some(heading: str, items: list[str], total: int) -> Iterator[str]:
    if shown := items[:_ITEMS_SHOWN]:
        yield from ("", Toned(heading, "heading"), *(f"  {item}" for item in shown))
    if shown and total > len(shown):
        yield f"  and {total - len(shown):,} more"


def _wrapped(text: str, indent: str) -> list[str]:
    return wrap(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def headlines(discovery: Discovery) -> Iterator[str]:
    rules, left = discovery.rules, discovery.undecided_count
    new = sum(found.witness is not None for found in rules)
    state = "complete" if discovery.complete else "incomplete"
    yield Toned(
        f"{state}: {counted(len(rules), 'rule')} proved sound and listed, "
        f"{new} seen to apply where no shipped rule does",
        "good" if discovery.complete else "doubtful",
    )
    yield f"class: {described(discovery)}"
    yield (
        f"{counted(discovery.candidates, 'candidate')}: {discovery.refuted:,} refuted, "
        f"{discovery.covered:,} covered by a listed rule, {len(rules)} listed, {left:,} undecided"
    )
    if trial := discovery.trial:
        yield f"ranked on {counted(len(trial.measured), 'file')}; {len(trial.skipped):,} left out"
        if trial.objective_dropped:
            yield f"in {counted(len(trial.objective_dropped), 'file')} {OBJECTIVE_DROPPED}"
    if discovery.out_of_time:
        yield Toned("Time ran out. The same command goes on from here.", "doubtful")


def described(discovery: Discovery) -> str:
    language, which = discovery.language, discovery.assume.replace("none", "all")
    kind = "forbidden patterns" if language.patterns else "chains"
    size = f"up to {counted(language.points, 'value')} on {counted(language.variables, 'variable')}"
    base = f" that generalise “{language.base}”," if language.base else ""
    return f"{kind} of {size}{base} for {language.operation.doing} in {which} instances"


def remarks(found: Found) -> Iterator[str]:
    yield from found.remarks()
    if (gain := found.gain) is None:
        return
    if gain.by_file:
        best = sorted(gain.by_file, key=gain.by_file.__getitem__, reverse=True)[:_FILES_SHOWN]
        yield (
            f"Beyond the shipped rules it removes {counted(gain.variables, 'variable')} and "
            f"{counted(gain.values, 'value')} from {counted(len(gain.by_file), 'file')}, "
            f"most from {', '.join(best)}."
        )
    if gain.refuted:
        files = counted(len(gain.refuted), "file")
        yield f"It empties a domain in {files} where the shipped rules do not."
    if not gain.by_file and not gain.refuted:
        yield "Beyond the shipped rules it removed nothing from the files."
    if gain.unfinished:
        yield f"It may remove more, as time ran out on {counted(gain.unfinished, 'file')}."


def draw_patterns(discovery: Discovery) -> None:
    for found in discovery.rules:
        pictures.write(pattern.scene(found.chain), found.file.with_suffix(".svg"))
