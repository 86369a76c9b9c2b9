"""What is known of the candidates so far. Steps 3 and 4 both read it and add to it.

A candidate is a number, its position in `Candidates`. Its *row* has a bit for each sample instance,
set where it applies. Rows only suggest what to try: one row within another is a guess at an
inclusion, and a status changes only by a counterexample, by a proof, or to "undecided".
"""

import logging
from functools import cache
from pathlib import Path

import numpy as np

from varelim.errors import InternalError
from varelim.studies.discovery.bitsliced import Words, first_including
from varelim.studies.discovery.chain import Chain
from varelim.studies.discovery.language import Numbers
from varelim.studies.discovery.samples import CandidateRows, Samples, count
from varelim.studies.discovery.sieve import Sieve, Status
from varelim.studies.discovery.writing import ChainRule, rule_of

_log = logging.getLogger(__name__)

NOWHERE = -1
"""The number of a chain that never applies. It covers its like in a class with no rule to list."""


class Classification:
    def __init__(self, sieve: Sieve, folder: Path) -> None:
        self.sieve, self._folder = sieve, folder
        nowhere = Chain.nowhere(sieve.operation)
        self.chain = cache(lambda i: nowhere if i == NOWHERE else sieve.candidates[i])
        self.samples = Samples(sieve.operation, sieve.assume)
        self.rows = CandidateRows(self.samples.sliced, sieve.candidates, sieve.loops)
        self.doubts: dict[int, str] = {}
        """Why a candidate is undecided, or why it is open whether a listed one is maximal."""
        self.being_proved: list[int] = []
        """Those that step 3 is at work on."""

    @property
    def listed(self) -> list[int]:
        """The widest first."""
        listed = np.flatnonzero(self.sieve.having(Status.LISTED)).tolist()
        return sorted(listed, key=lambda i: (-count(self.row(i)), self.sieve.complexity[i]))

    def rule(self, i: int) -> ChainRule:
        return rule_of(self.chain(i), self._folder)

    def row(self, i: int) -> Words:
        return self.samples.where(self.chain(i))

    def frontier(self) -> tuple[Numbers, Words]:
        """The candidates that are next in line, and their rows."""
        frontier = self.sieve.frontier()
        return frontier, self.rows.of(frontier)

    def widest_open(self, most: int) -> list[int]:
        frontier, rows = self.frontier()
        return list(frontier[np.argsort(-count(rows), kind="stable")[:most]].tolist())

    def seem_covered(self, rows: Words, wide: list[int]) -> Numbers:
        """The positions of the rows that lie within the row of one of these candidates."""
        readings = [self.samples.where(r) for i in wide for r in self.chain(i).readings]
        stacked = np.array(readings, np.uint64).reshape(-1, rows.shape[1])
        return np.flatnonzero(first_including(rows, stacked) >= 0)

    def with_row(self, row: Words) -> Numbers:
        """The open candidates, on the frontier or reached from it, that have exactly this row."""
        frontier, rows = self.frontier()
        found: Numbers = frontier[(rows == row).all(axis=1)]
        seen = fresh = found
        while len(fresh):
            below = np.setdiff1d(self.sieve.narrower(fresh), seen)
            fresh = below[(self.rows.evaluated(below) == row).all(axis=1)]
            seen, found = np.union1d(seen, below), np.union1d(found, fresh)
        return found

    def check_coverings(self) -> None:
        """Samples that were added after a covering was proved are a test of the prover."""
        covered = np.flatnonzero(self.sieve.having(Status.COVERED))
        agreeing = self.seem_covered(self.rows.evaluated(covered), [*self.listed, NOWHERE])
        for i in np.delete(covered, agreeing).tolist():
            raise InternalError(f"a sample shows that no listed rule covers “{self.chain(i)}”")

    def give_up(self, i: int, why: str) -> None:
        """An open candidate becomes undecided. A listed one stays listed, with this doubt."""
        _log.debug("%s: %s", self.chain(i).name, why)
        self.doubts[i] = why
        if self.sieve.statuses[i] == Status.OPEN:
            self.sieve.statuses[i] = Status.UNDECIDED

    def summary(self) -> str:
        sieve = self.sieve
        return (
            f"{sieve.refuted:,} of {sieve.total:,} candidates refuted; {len(self.listed)} listed, "
            f"{np.sum(sieve.having(Status.UNDECIDED))} undecided, {len(sieve.frontier()):,} in line"
        )
