"""One discovery, from its options to its files. The four steps themselves are in `method`."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from varelim import files, operations
from varelim.claims.scope import Scope
from varelim.errors import InputError
from varelim.files import StrPath
from varelim.jobs import Deadline
from varelim.rules import SHIPPED, RuleLike, load
from varelim.studies.discovery import saving
from varelim.studies.discovery.chain import MOST_VARIABLES, Language
from varelim.studies.discovery.classification import Classification
from varelim.studies.discovery.findings import Discovery, Found, Trial, Undecided
from varelim.studies.discovery.gains import RankingFolder, RuleToRank
from varelim.studies.discovery.method import classify
from varelim.studies.discovery.profiles import profiles
from varelim.studies.discovery.reading import chain_of
from varelim.studies.discovery.resuming import SavedRun
from varelim.studies.discovery.sieve import Status
from varelim.studies.discovery.writing import rule_of

_MOST_POINTS = 8
_OPEN_SHOWN = 20
# Of a time limit. The rest is for what is said of the listed rules.
_SHARE_FOR_CLASSIFYING = 0.75


def discover(
    output: StrPath,
    *,
    operation: str | None = None,
    points: int = 4,
    pattern_variables: int = 3,
    patterns: bool = False,
    start: RuleLike | None = None,
    assume: str = "arc-consistent",
    instances: StrPath | None = None,
    colors: int | None = None,
    colors_from: StrPath | None = None,
    ignore_objective: bool = False,
    timeout: float | None = None,
) -> Discovery:
    """Find the maximal sound rules of a :doc:`class <discoveries>`.

    Args:
        output: The folder that gets the rules. A second call goes on from the first.
        operation, points, pattern_variables, patterns, assume: The class, as in the command.
        start: Keep to the generalisations of this rule, as `--from` does.
        instances: A folder of instances to rank the rules on.
        colors, colors_from, ignore_objective: How to read that folder, as for :func:`survey`.
        timeout: A limit for the whole.

    Returns:
        A result with the counts `candidates`, `refuted` and `covered`, and with `complete`,
        `rules`, `undecided` and `to_json()`. Each of the rules has a `file`, and a `witness` if it
        applies where no shipped rule does.

    >>> discovery = varelim.discover("found", operation="merge", points=1)
    >>> discovery.complete, discovery.to_json()["rules"][0]["verdict"]
    (True, 'proved')
    """
    began, deadline, folder = time.monotonic(), Deadline(timeout), Path(output)
    Scope(assume=assume)  # refuses a wrong one
    language = _language(operation, points, pattern_variables, patterns, start, assume, deadline)
    if instances is not None and assume == "path-consistent" and language.operation.loses:
        raise InputError("--instances cannot rank these rules: a removal can end path consistency")
    ranking = None
    if instances is not None:
        ranking = RankingFolder(instances, folder, colors, colors_from, ignore_objective)
    files.writable_folder(folder)
    saved = SavedRun(folder, f"{language} {assume}", deadline)

    classifying = deadline.within(_SHARE_FOR_CLASSIFYING * timeout) if timeout else deadline
    state = classify(language, assume, folder, saved, classifying)
    sieve, found, trial = state.sieve, _described(state, saved), None
    if ranking and found and deadline.left():
        trial, found = _with_gains(found, ranking, saved)

    discovery = Discovery(
        language,
        assume,
        candidates=sieve.total,
        refuted=sieve.refuted,
        covered=int(np.sum(sieve.covered())),
        rules=tuple(sorted(found, key=_rank)),
        undecided=_undecided(state, folder),
        trial=trial,
        out_of_time=len(sieve.frontier()) > 0 or not deadline.left(),
        seconds=time.monotonic() - began,
    )
    saving.save(discovery, folder)
    saved.supersede(one.file for one in discovery.undecided)
    return discovery


def _language(
    operation: str | None,
    points: int,
    variables: int,
    patterns: bool,
    start: RuleLike | None,
    assume: str,
    deadline: Deadline,
) -> Language:
    for name, number, least, most in (
        ("points", points, 1, _MOST_POINTS),
        ("pattern-variables", variables, 2, MOST_VARIABLES),
    ):
        if type(number) is not int or not least <= number <= most:
            raise InputError(
                f"{name} must be a whole number from {least} to {most}, not {number!r}"
            )
    if start is None:
        return Language(operations.named(operation or "eliminate"), points, variables, patterns)
    rule = load(start)
    if patterns:
        raise InputError("give --patterns or --from, not both")
    if operation is not None and operations.named(operation) != rule.operation:
        raise InputError(f"{rule.name} is about {rule.operation.doing}, unlike --operation")
    base = chain_of(rule, assume, deadline)
    own = len(base.skeleton.quantified), len(base.skeleton.variables)
    if own[0] > points or own[1] > variables:
        raise InputError(
            f"{rule.name} itself needs --points {own[0]} --pattern-variables {own[1]}; "
            "give at least that many"
        )
    return Language(rule.operation, points, variables, base=base)


def _described(state: Classification, saved: SavedRun) -> list[Found]:
    rules = {i: state.rule(i) for i in state.listed}
    described = profiles(list(rules.values()), state.sieve.assume, saved)
    return [
        Found(
            Path(rule.name),
            rule.chain,
            state.sieve.proofs[i],
            profile,
            state.samples.trivial(rule.chain),
            state.doubts.get(i),
        )
        for (i, rule), profile in zip(rules.items(), described, strict=True)
    ]


def _with_gains(
    found: list[Found], ranking: RankingFolder, saved: SavedRun
) -> tuple[Trial, list[Found]]:
    rules = [
        RuleToRank(
            rule_of(one.chain, one.file.parent), one.profile.weakest_assumption == "path-consistent"
        )
        for one in found
    ]
    trial, gains = ranking.gains(rules, list(map(load, SHIPPED)), saved)
    return trial, [replace(one, gain=gain) for one, gain in zip(found, gains, strict=True)]


def _rank(found: Found) -> tuple[int, ...]:
    """Ties stay as they are, with the widest first."""
    gain = found.gain
    gained = (-len(gain.refuted), -gain.variables, -gain.values) if gain else ()
    return bool(found.trivial), *gained


def _undecided(state: Classification, folder: Path) -> tuple[Undecided, ...]:
    sieve = state.sieve
    given_up = np.flatnonzero(sieve.having(Status.UNDECIDED) & ~sieve.covered()).tolist()
    reasons = {i: state.doubts[i] for i in given_up}
    reasons |= dict.fromkeys(state.widest_open(_OPEN_SHOWN), "time ran out")
    return tuple(
        Undecided(folder / "undecided" / f"{state.chain(i).name}.lp", state.chain(i), reason)
        for i, reason in reasons.items()
    )
