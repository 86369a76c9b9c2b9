"""Decides the claims of some files side by side, and compares each with what was expected."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from varelim.claims import decide, policy
from varelim.claims.result import FORMAT, Result, path_for, save_witnesses
from varelim.claims.scope import Scope
from varelim.claims.stored import claims_file
from varelim.claims.stored.claims_file import ListedClaim
from varelim.files import StrPath, check_folder
from varelim.jobs import Deadline
from varelim.model.notebook import Reported


@dataclass(frozen=True)
class Checked:
    entry: ListedClaim
    result: Result

    @property
    def surprise(self) -> str | None:
        """How the result differs from what the claims file expects."""
        expected, witness = self.entry.expected, self.result.witness
        if self.result.verdict != expected:
            return f"expected {expected}, got {self.result.verdict}"
        lean = self.result.lean
        # A refutation stands without Lean, and a rule with no formula cannot be printed.
        if lean and lean.fell_short and (lean.file or expected == "proved"):
            return f"its export to Lean ended as: {lean.status}"
        if witness and self.entry.smallest:
            if not witness.smallest and isinstance(self.entry.scope, Scope):
                return "the witness is not known to be smallest, so its size was not checked"
            keys = ("variables", "values", "forbidden")
            found = dict(zip(keys, witness.instance.size(), strict=True))
            for key, size in self.entry.smallest.items():
                if found[key] != size:
                    return f"expected a smallest witness with {key} = {size}, got {found[key]}"
        return None

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.entry.name,
            "source": self.entry.source,
            "expected": self.entry.expected,
            "passed": self.surprise is None,
            "surprise": self.surprise,
            **self.result.to_json(),
        }


@dataclass(frozen=True)
class Audit(Reported):
    claims: tuple[Checked, ...]
    seconds: float
    deep: bool = False

    @property
    def unexpected(self) -> list[Checked]:
        return [claim for claim in self.claims if claim.surprise]

    def __bool__(self) -> bool:
        return not self.unexpected

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "passed": bool(self),
            "seconds": round(self.seconds, 3),
            "claims": [claim.to_json() for claim in self.claims],
        }

    def save_witnesses(self, folder: StrPath) -> None:
        """One file for each refuted claim, with a subfolder for each `/` in its name."""
        expected = {claim.entry.name: claim.entry.expected for claim in self.claims}
        save_witnesses(((c.entry.name, c.result) for c in self.claims), folder, expected)


def verify(
    *paths: StrPath,
    only: Sequence[str] = (),
    deep: bool = False,
    plain: bool = False,
    timeout: float | None = None,
    lean: StrPath | None = None,
) -> Audit:
    """Decide the claims in :doc:`claims files <claims>`.

    Args:
        paths: The files. Without any, the shipped claims are decided.
        only: Selects claims by name, group, source or pattern.
        deep: Use the claims' larger scopes.
        plain: Search without the cuts.
        timeout: A limit for the whole.
        lean: A folder, which gets a Lean file for each theorem among the verdicts.

    Returns:
        A result that is true if every verdict is the expected one. It has `claims`, `unexpected`
        and `to_json()`. Each claim has a `result` and, if it failed, a `surprise`.

    >>> audit = varelim.verify(only=["sound/triangle"])
    >>> bool(audit), [claim.result.verdict for claim in audit.claims]
    (True, ['holds'])
    """
    check_folder(lean, "Lean files")
    start, deadline = time.monotonic(), Deadline(timeout)
    patterns = [only] if isinstance(only, str) else only
    entries = claims_file.selected(
        claims_file.read(paths or claims_file.shipped(), deep=deep), patterns
    )
    for entry in entries:
        entry.claim.plain = plain
    claims = check_all(entries, deadline)
    if lean is not None:
        claims = _exported(claims, lean, deadline)
    return Audit(tuple(claims), time.monotonic() - start, deep)


def _exported(claims: Sequence[Checked], folder: StrPath, deadline: Deadline) -> list[Checked]:
    from varelim.claims.exporting import exported, is_theorem

    taken: set[str] = set()
    theorems = {
        i: (claim.entry.claim, claim.result, path_for(claim.entry.name, folder, ".lean", taken))
        for i, claim in enumerate(claims)
        if is_theorem(claim.entry.claim, claim.result)
    }
    results = dict(zip(theorems, exported(list(theorems.values()), deadline), strict=True))
    return [Checked(claim.entry, results.get(i, claim.result)) for i, claim in enumerate(claims)]


def check_all(
    entries: Sequence[ListedClaim], deadline: Deadline, alone: bool = False
) -> list[Checked]:
    questions = [policy.Question(e.name, e.claim, e.scope, prove=e.prove) for e in entries]
    return list(map(Checked, entries, decide.decide_all(questions, deadline, alone)))
