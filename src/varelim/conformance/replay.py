"""Runs saved witnesses and suites again, with no search."""

import os
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from varelim import files, rules
from varelim.claims import kinds
from varelim.claims.confirm import confirmed
from varelim.claims.oracle import Oracle
from varelim.claims.result import FORMAT, Witness
from varelim.claims.stored import suite_file, witness_file
from varelim.claims.stored.suite_file import Suite
from varelim.claims.stored.witness_file import Saved
from varelim.errors import InputError
from varelim.files import StrPath
from varelim.formats.json_instance import read_json
from varelim.jobs import Deadline, Job, checkpoint, progress, run_one
from varelim.model.reason import Reason
from varelim.operations import OPERATIONS, Operation
from varelim.rules import RuleLike
from varelim.rules.rule import RuleFailedError
from varelim.rules.user.command import CommandRule


@dataclass(frozen=True)
class Replayed:
    """What became of one file."""

    file: str
    status: Literal["passed", "failed", "unknown"]
    summary: str
    witness: Witness | None = None
    """The first failing instance."""

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "witness": self.witness and self.witness.to_json()}


@dataclass(frozen=True)
class Replay:
    files: tuple[Replayed, ...]
    seconds: float

    def __bool__(self) -> bool:
        return all(file.status == "passed" for file in self.files)

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, "passed": bool(self), "files": [f.to_json() for f in self.files]}


def replay(*paths: StrPath, rule: RuleLike | None = None, timeout: float | None = None) -> Replay:
    """Run saved witnesses and suites again.

    Args:
        paths: Files, folders of them, or the names of rules that have a shipped suite.
        rule: Takes the place of the implementation or rule that each file was saved for.
        timeout: A limit for the whole.

    Returns:
        A result that is true if all pass. Each of its `files` has a `status` and a `summary`.

    >>> [varelim.replay("btp", rule=rule).files[0].status for rule in ("btp", "exists-snake")]
    ['passed', 'failed']
    """
    start, deadline = time.monotonic(), Deadline(timeout)
    if not paths:
        raise InputError("name a saved witness, a suite or a folder to replay")
    stored = [entry for path in paths for entry in _stored(os.fspath(path))]
    done = run_one(Job(partial(_replay_all, stored, rule)), deadline)
    results = list(done.value or ())
    results += [Replayed(name, "unknown", done.status) for name, _ in stored[len(results) :]]
    return Replay(tuple(results), time.monotonic() - start)


def is_replayable(path: Path) -> bool:
    """Whether a file met in a folder is a witness or a suite, even a damaged one."""
    try:
        text = files.read_text(path, errors="replace")
    except InputError:
        return False
    if '"witness": null' in text:
        return False
    return (
        '"format"' in text
        and any(
            all(f'"{key}"' in text for key in keys)
            for keys in (("claim", "witness"), ("rule", "cases"))
        )
        and '"claims":' not in text
    )


def _stored(name: str) -> Iterator[tuple[str, Saved | Suite]]:
    path = Path(name)
    if path.is_dir():
        found = [file for file in sorted(path.rglob("*.json")) if is_replayable(file)]
        if not found:
            raise InputError("holds no saved witness and no suite", name)
        for file in found:
            yield from _stored(os.fspath(file))
    elif not path.exists() and name in rules.SHIPPED and (suite := suite_file.shipped(name)):
        yield name, suite
    else:
        data = read_json(name)
        is_suite = isinstance(data, dict) and "cases" in data
        yield name, (suite_file.from_json if is_suite else witness_file.from_json)(data, name)


def _replay_all(
    stored: list[tuple[str, Saved | Suite]], subject: RuleLike | None
) -> list[Replayed]:
    results: list[Replayed] = []
    for name, content in stored:
        progress(f"replaying {name}")
        if isinstance(content, Suite):
            results.append(_suite(name, content, subject))
        else:
            results.append(_witness(name, content, subject))
        checkpoint(results)
    return results


def _suite(name: str, suite: Suite, subject: RuleLike | None) -> Replayed:
    rule = rules.load(subject or suite.rule)
    operations = {OPERATIONS[min(len(case.values), 2)] for case in suite.cases} or {rule.operation}
    if isinstance(rule, CommandRule):
        rule = replace(rule, implements=Path(suite.rule).name, answers_for=next(iter(operations)))
    if operations != {rule.operation}:
        raise InputError(
            f"{rule.name} is about {rule.operation.doing}, but this suite is not", name
        )
    failures = []
    for case in suite.cases:
        answer: bool | RuleFailedError
        try:
            answer = rule.holds(case.instance, case.variable, *case.values)
        except RuleFailedError as error:
            answer = error
        if answer != case.answer:
            wanted = "applies" if case.answer else "does not apply"
            got = "says otherwise" if isinstance(answer, bool) else f"gave no answer: {answer.what}"
            what = rule.operation.spelled(case.variable, case.values)
            text = f"{suite.rule} {wanted} to {what}, but {rule.name} {got}"
            reasons = tuple(map(Reason, text.split("\n")))
            failures.append(Witness(case.instance, case.variable, reasons, (), values=case.values))
            if not isinstance(answer, bool) and answer.hung:
                return Replayed(name, "failed", f"{rule.name} hung", failures[-1])
    cases = f"{len(suite.cases)} case{'s' * (len(suite.cases) != 1)}"
    if not failures:
        status: Literal["passed", "unknown"] = "passed" if suite.cases else "unknown"
        return Replayed(name, status, f"{rule.name} is right on {cases}")
    summary = f"{rule.name} is wrong on {len(failures)} of {cases}"
    return Replayed(name, "failed", summary, min(failures, key=lambda w: w.instance.size()))


def _asked_about(new: RuleLike, operation: Operation) -> RuleLike:
    """A program is asked the questions that the witness is about."""
    if isinstance(new, str) and rules.is_command(new):
        new = rules.load(new)
    return replace(new, answers_for=operation) if isinstance(new, CommandRule) else new


def _witness(name: str, stored: Saved, subject: RuleLike | None) -> Replayed:
    own = [
        role
        for role, rule in stored.subjects.items()
        if rules.is_file(rule) or rules.is_command(rule)
    ]
    subjects: dict[str, RuleLike] = dict(stored.subjects)
    if subject is not None:
        role = (own or list(subjects))[-1]
        subjects[role] = _asked_about(subject, stored.operation)
    try:
        claim = kinds.named(stored.kind).stored(list(subjects.values()), stored.table)
    except InputError as error:
        hint = "" if subject else "; name another with --rule or --command, or delete this witness"
        raise InputError(f"{error}{hint}", name) from None
    # A bug in a user's rule or code should be gone. Any other witness records a fact.
    is_bug = claim.finds_faults and (subject is not None or (bool(own) and not stored.expected))
    if not claim.refuted_by(stored.instance, stored.target, Oracle()):
        return Replayed(
            name,
            "passed" if is_bug else "failed",
            f"no longer refutes the claim that {claim.statement}",
        )
    witness = confirmed(claim, stored.scope, stored.instance, stored.target)
    summary = f"still refutes: {claim.statement}"
    return (
        Replayed(name, "failed", summary, witness) if is_bug else Replayed(name, "passed", summary)
    )
