"""What rules remove from real instances once no shipped rule removes any more."""

import hashlib
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple, NotRequired, TypedDict

from varelim import files
from varelim.engine import reducer
from varelim.engine.path_consistency import strongly_path_consistent
from varelim.errors import InputError
from varelim.files import StrPath
from varelim.jobs import Job, checkpoint
from varelim.model.instance import Instance
from varelim.rules.rule import Rule
from varelim.studies.discovery.findings import Gain, Trial
from varelim.studies.discovery.resuming import SavedRun
from varelim.studies.surveys import folder as scanning
from varelim.studies.surveys.colors import colors_for
from varelim.studies.surveys.measuring import parsed

_SECONDS_FOR_SHIPPED, _SECONDS_A_RULE, _SECONDS_TO_READ = 20, 5, 60
_MEMORY = 4 * 1024**3
_TOO_SLOW = f"the shipped rules did not end within {_SECONDS_FOR_SHIPPED} s"


class RuleToRank(NamedTuple):
    rule: Rule
    needs_path_consistency: bool
    """Whether it is only known to be sound on path-consistent instances."""


class _Effect(NamedTuple):
    variables: int = 0
    values: int = 0
    refuted: bool = False
    ended: bool = False


class _Measured(TypedDict):
    cause: str | None
    effects: list[_Effect]
    """One for each rule to rank."""
    objective_dropped: NotRequired[bool]


class RankingFolder:
    """A folder, listed before the search so that a mistake in it shows at once."""

    def __init__(
        self,
        folder: StrPath,
        output: Path,
        colors: int | None,
        colors_from: StrPath | None,
        ignore_objective: bool = False,
    ) -> None:
        self._folder, self._listing = Path(folder), scanning.listed(Path(folder), output)
        self._ignore_objective = ignore_objective
        names = self._listing.instances
        per_file = {} if colors_from is None else colors_for(colors_from, folder, names)
        self._colors = {name: per_file.get(name, colors) for name in self._listing.instances}

    def gains(
        self, ranked: Sequence[RuleToRank], shipped: Sequence[Rule], saved: SavedRun
    ) -> tuple[Trial, list[Gain]]:
        reducer.prepare([*shipped, *(one.rule for one in ranked)])
        skipped, jobs, names = dict(self._listing.unreadable), {}, {}
        seconds = _SECONDS_TO_READ + 2 * (_SECONDS_FOR_SHIPPED + 2 * _SECONDS_A_RULE * len(ranked))
        for name, colors in sorted(self._colors.items()):
            try:
                content = files.read_bytes(self._folder / name)
            except InputError as error:
                skipped[name] = error.cause
                continue
            digest = hashlib.sha256(content).hexdigest()
            names[name] = str(
                [digest, colors, [(e.rule.name, e.needs_path_consistency) for e in ranked]]
            )
            names[name] += " without objective" * self._ignore_objective
            call = partial(
                _measure, self._folder / name, colors, self._ignore_objective, ranked, shipped
            )
            jobs[names[name]] = Job(call, seconds, _MEMORY, portable=False)
        keyed = saved.done({("reducing instances", key): job for key, job in jobs.items()})
        done, measured = {key: value for (_, key), value in keyed.items()}, {}
        for name, key in names.items():
            if done[key] is None or done[key]["cause"]:
                skipped[name] = done[key]["cause"] if done[key] else "out of time or memory"
            else:
                measured[name] = [_Effect(*stored) for stored in done[key]["effects"]]
        columns = ({name: row[i] for name, row in measured.items()} for i in range(len(ranked)))
        dropped = tuple(name for name in measured if done[names[name]].get("objective_dropped"))
        return Trial(tuple(measured), skipped, dropped), list(map(_summed, columns))


def _summed(effects: dict[str, _Effect]) -> Gain:
    return Gain(
        {name: (e.variables, e.values) for name, e in effects.items() if e.values},
        tuple(name for name, effect in effects.items() if effect.refuted),
        sum(not effect.ended for effect in effects.values()),
    )


def _measure(
    path: Path,
    colors: int | None,
    ignore_objective: bool,
    ranked: Sequence[RuleToRank],
    shipped: Sequence[Rule],
) -> _Measured:
    try:
        instance, _ = parsed(files.read_bytes(path), colors, ignore_objective)
    except InputError as error:
        return {"cause": error.cause, "effects": []}
    if (rest := _fully_reduced(instance, shipped)) is None:
        return {"cause": _TOO_SLOW, "effects": []}
    found: _Measured = {"cause": None, "effects": [_Effect()] * len(ranked)}
    found["objective_dropped"] = instance.objective_dropped
    path_consistent = cache(partial(_also_path_consistent, rest, shipped))
    for i, one in sorted(enumerate(ranked), key=lambda pair: pair[1].needs_path_consistency):
        checkpoint(found)
        if (start := path_consistent() if one.needs_path_consistency else rest) is not None:
            found["effects"][i] = _effect(start, one, shipped)
    return found


def _fully_reduced(instance: Instance, shipped: Sequence[Rule]) -> Instance | None:
    reduction = reducer.reduce(instance, shipped, timeout=_SECONDS_FOR_SHIPPED)
    return reduction.instance if reduction.complete else None


def _also_path_consistent(instance: Instance, shipped: Sequence[Rule]) -> Instance | None:
    """Reduced by the shipped rules and by path consistency, so that no rule is credited with it."""
    while (narrower := strongly_path_consistent(instance)) != instance:
        if (rest := _fully_reduced(narrower, shipped)) is None:
            return None
        instance = rest
    return instance


def _effect(start: Instance, one: RuleToRank, shipped: Sequence[Rule]) -> _Effect:
    if not all(map(start.domain, start.variables)):
        return _Effect(ended=True)
    reduction = reducer.reduce(start, [one.rule], timeout=_SECONDS_A_RULE)
    # A shipped rule's step could destroy path consistency.
    if reduction.steps and reduction.status == "reduced" and not one.needs_path_consistency:
        both = [one.rule, *shipped]
        reduction = reducer.reduce(reduction.instance, both, timeout=_SECONDS_A_RULE)
    if reduction.status == "unsatisfiable":
        return _Effect(refuted=True, ended=True)
    (variables, values), (fewer, less) = map(_size, (start, reduction.instance))
    return _Effect(variables - fewer, values - less, ended=reduction.complete)


def _size(instance: Instance) -> tuple[int, int]:
    return len(instance.variables), sum(len(instance.domain(x)) for x in instance.variables)
