"""Step 4: where the samples suggest that a listed rule covers a candidate, settle whether it does.

A proof makes the candidate covered. An instance on which only the candidate applies joins the
samples, so that the guess is not made again, and the candidate may then go to step 3. With neither,
it is undecided.

Most inclusions are easy, so each gets one quick try. Those that resist wait until all have had it,
since an instance that is found for one of them often settles many others.

Listed rules are candidates here too: one that a later, wider rule covers leaves the list. Only a
rule that is earlier in the list, and still listed, may cover one, or two equal rules could each
cover the other and both be lost.
"""

import logging
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from varelim.claims import kinds, policy
from varelim.claims.limits import LIMITS
from varelim.claims.scope import Scope
from varelim.errors import InternalError
from varelim.jobs import Job, Outcome, checkpoint
from varelim.studies.discovery.batches import Batch
from varelim.studies.discovery.bitsliced import Words
from varelim.studies.discovery.chain import Chain
from varelim.studies.discovery.classification import NOWHERE, Classification
from varelim.studies.discovery.grounding import Tactic
from varelim.studies.discovery.implication import (
    BRIEF_TACTICS,
    FIRST_TACTIC,
    FULL_TACTICS,
    SECOND_TACTIC,
    TACTICS,
    follows,
)
from varelim.studies.discovery.job_queue import JobQueue
from varelim.studies.discovery.samples import count, within
from varelim.studies.discovery.searching import separator
from varelim.studies.discovery.sieve import Status
from varelim.studies.discovery.writing import rule_of

_log = logging.getLogger(__name__)

_INCLUSIONS_A_JOB, _SEPARATORS_A_JOB = 150, 4
_HARD_ONES_A_JOB = 8
_MOST_COVERS = 3
_TACTICS_TO_PROVE = {"briefly": BRIEF_TACTICS, "fully": FULL_TACTICS}


class Cover(NamedTuple):
    """A listed rule that applies on every sample on which some candidate does."""

    listed: int
    reading: Chain
    """Its chain, which for a merge may have the two values exchanged."""


class Inclusion(NamedTuple):
    candidate: int
    chain: Chain
    covers: Sequence[Cover]
    is_hard: bool = False
    """Whether it has had its quick try."""


Settled = Cover | Batch | None
"""A cover that is proved, an instance on which the first cover fails, or neither."""


class Covering:
    def __init__(self, state: Classification, jobs: JobQueue) -> None:
        self._state, self._jobs = state, jobs
        self._in_progress: set[int] = set()
        self._hard: set[int] = set()
        """Those that have had their first try."""

    def start_next(self) -> bool:
        """Starts one job of many inclusions, if the samples suggest any."""
        state = self._state
        if not (inclusions := [one for one in self._suggested() if one.covers]):
            return False
        self._in_progress.update(one.candidate for one in inclusions)
        job = Job(partial(settle_some, inclusions, state.sieve.assume))
        self._jobs.submit(job, partial(self._record, inclusions))
        return True

    def _suggested(self) -> list[Inclusion]:
        """Listed rules come first, so that no work goes into a cover that is itself covered."""
        state = self._state
        listed, busy = state.listed, [*self._in_progress, *state.being_proved]
        found = [
            self._inclusion(i, state.row(i), listed[:rank])
            for rank, i in enumerate(listed)
            if i not in state.doubts and i not in busy
        ]
        frontier, rows = state.frontier()
        wide = listed if listed or state.being_proved else [NOWHERE]
        ready = state.seem_covered(rows, wide)
        ready = ready[~np.isin(frontier[ready], busy)]
        ready = ready[np.argsort(-count(rows)[ready], kind="stable")]
        fresh = ready[~np.isin(frontier[ready], list(self._hard))]
        widest = fresh[:_INCLUSIONS_A_JOB] if len(fresh) else ready[:_HARD_ONES_A_JOB]
        return found + [self._inclusion(int(frontier[k]), rows[k], wide) for k in widest]

    def _inclusion(self, i: int, row: Words, wide: list[int]) -> Inclusion:
        state = self._state
        covers = (Cover(j, reading) for j in wide for reading in state.chain(j).readings)
        including = (cover for cover in covers if within(row, state.samples.where(cover.reading)))
        chain = state.sieve.candidates[i]
        return Inclusion(i, chain, list(islice(including, _MOST_COVERS)), i in self._hard)

    def _record(self, inclusions: list[Inclusion], outcome: Outcome[list[Settled]]) -> None:
        """Those that the job did not reach stay open, and are suggested again."""
        state, sieve = self._state, self._state.sieve
        self._in_progress.difference_update(one.candidate for one in inclusions)
        # With no answer at all, the first inclusion ended its process, and counts as tried.
        answers = outcome.value or [None]
        _log.info(
            "of %d inclusions, %d proved, %d refuted, %d resist; the rest wait",
            len(inclusions),
            *(sum(isinstance(a, kind) for a in answers) for kind in (Cover, Batch, type(None))),
        )
        for (i, chain, covers, is_hard), answer in zip(inclusions, answers, strict=False):
            if isinstance(answer, Batch):
                self._add_separator(answer, chain, covers[0].reading)
            elif sieve.statuses[i] not in (Status.OPEN, Status.LISTED):
                continue
            elif answer is None and not is_hard:
                self._hard.add(i)
            elif answer is None:
                wide = covers[0].listed
                guess = f"{state.chain(wide).name} covers it"
                guess = "it never applies" if wide == NOWHERE else guess
                state.give_up(i, f"it seems that {guess}, but that is not proved")
            elif i not in sieve.proofs or sieve.statuses[answer.listed] == Status.LISTED:
                sieve.statuses[i] = Status.COVERED

    def _add_separator(self, one: Batch, weak: Chain, strong: Chain) -> None:
        """The instance is from a search. That the samples now tell the chains apart confirms it."""
        samples = self._state.samples
        if within(samples.where(weak), samples.where(strong)):  # an earlier one may have done so
            samples.add(one)
        if within(samples.where(weak), samples.where(strong)):
            raise InternalError(f"{one.instance(0)} does not tell “{weak}” from “{strong}”")


def settle_some(inclusions: Sequence[Inclusion], assume: str) -> list[Settled]:
    """Answers for the first few. It stops once it has some instances, which may refute the rest."""
    answers: list[Settled] = []
    for inclusion in inclusions:
        answers.append(settle(inclusion, assume))
        if sum(isinstance(one, Batch) for one in answers) == _SEPARATORS_A_JOB:
            break
        checkpoint(answers)
    return answers


def settle(inclusion: Inclusion, assume: str) -> Settled:
    """By the common policy, with `searching` and `implication` in the place of its solvers."""
    _, weak, covers, is_hard = inclusion

    def proved(tactics: Iterable[Tactic], cover: Cover) -> Cover | None:
        for tactic in tactics:
            if follows(cover.reading, weak, assume, tactic):
                if is_hard:
                    _log.debug("%s: covered by %s, with %s", weak.name, cover.reading.name, tactic)
                return cover
        return None

    # Most inclusions are true and easy, and these tactics are quicker than a search.
    cover = proved([SECOND_TACTIC if is_hard else FIRST_TACTIC], covers[0])
    if cover or not is_hard:
        return cover
    claim = kinds.named("subsumes")(rule_of(covers[0].reading), rule_of(weak))
    question = policy.Question(weak.name, claim, Scope(assume=assume), prove=True, covers=False)
    for task in policy.attempts(question._replace(searches=LIMITS.inclusion_searches)):
        if task.short and (found := separator(weak, covers[0].reading, task.short, assume)):
            return found
        if task.proving and (cover := proved(_TACTICS_TO_PROVE[task.proving], covers[0])):
            return cover
    # The widest cover is nearly always the one that works, so the others come last.
    plain = [tactic for tactic in TACTICS if not tactic.extreme]
    return next(filter(None, (proved(plain, other) for other in covers[1:])), None)
