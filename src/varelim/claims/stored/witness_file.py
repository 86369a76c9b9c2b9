"""Reads a saved result, so that its witness can be checked again without any search."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from varelim import files, rules, schema
from varelim.claims import kinds
from varelim.claims.claim import Claim
from varelim.claims.result import FORMAT
from varelim.claims.scope import Given, Scope, read_scope
from varelim.errors import InputError
from varelim.formats import json_instance
from varelim.model.instance import Instance, Variable
from varelim.operations import ELIMINATE, OPERATIONS, Operation


@dataclass(frozen=True)
class Saved:
    kind: str
    subjects: dict[str, str]
    """Each role's rule, with paths taken from where the file is."""
    scope: Scope | Given
    instance: Instance
    variable: Variable | None
    expected: bool
    """Whether a claims file expected the refutation."""
    table: dict[str, Any]
    operation: Operation = ELIMINATE
    """That of the witness's step, if it is about one."""

    @property
    def claim(self) -> Claim:
        return kinds.named(self.kind).stored(list(self.subjects.values()), self.table)

    @property
    def target(self) -> Variable:
        return self.instance.variables[0] if self.variable is None else self.variable


@dataclass(frozen=True)
class _StoredWitness:
    instance: dict[str, Any]
    variable: Variable | None = None
    values: tuple[Any, ...] = ()


@dataclass(frozen=True)
class _StoredRefutation:
    claim: dict[str, Any]
    witness: _StoredWitness
    scope: dict[str, Any]
    expected: str | None = None


def read(path: files.StrPath) -> Saved:
    return from_json(json_instance.read_json(path), path)


def _beside(path: files.StrPath, name: str) -> str:
    """Without a detour through `..`, unless a link makes that lead elsewhere."""
    long = str(Path(path).parent / name)
    short = os.path.normpath(long)
    return short if os.path.realpath(short) == os.path.realpath(long) else long


def from_json(data: object, path: files.StrPath) -> Saved:
    schema.check_format(data, FORMAT, path)
    saved = schema.checked(data, _StoredRefutation, path)
    if (kind := saved.claim.get("kind")) not in kinds.names():
        raise InputError(f"there is no kind of claim {kind!r}", path, "claim.kind")
    subjects = {}
    for role in kinds.named(str(kind)).roles:
        name = schema.checked(saved.claim.get(role), str, path, f"claim.{role}")
        subjects[role] = _beside(path, name) if rules.is_file(name) else name
    instance = json_instance.from_json(saved.witness.instance, path, "witness.instance")
    variable = saved.witness.variable
    if not instance.variables or variable not in (None, *instance.variables):
        raise InputError(f"the instance has no variable {variable!r}", path, "witness.variable")
    scope: Scope | Given
    if "instance" in saved.scope:
        title = schema.checked(saved.scope.get("name"), str, path, "scope.name")
        scope = Given(instance, title, variable)
    else:
        scope = read_scope(
            {k: v for k, v in saved.scope.items() if k in vars(Scope())}, path, "scope"
        )
    expected, operation = saved.expected == "refuted", OPERATIONS[min(len(saved.witness.values), 2)]
    return Saved(str(kind), subjects, scope, instance, variable, expected, saved.claim, operation)
