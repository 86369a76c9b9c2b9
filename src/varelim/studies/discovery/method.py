"""The four steps that find the maximal sound rules of a class, and account for all the others."""

import logging
from pathlib import Path

from varelim.jobs import Deadline, notice, progress
from varelim.studies.discovery.chain import Language
from varelim.studies.discovery.classification import Classification
from varelim.studies.discovery.covering import Covering
from varelim.studies.discovery.job_queue import JobQueue
from varelim.studies.discovery.language import Candidates
from varelim.studies.discovery.resuming import SavedRun
from varelim.studies.discovery.sieve import Sieve
from varelim.studies.discovery.soundness import Soundness

_log = logging.getLogger(__name__)


def classify(
    language: Language, assume: str, folder: Path, saved: SavedRun, deadline: Deadline
) -> Classification:
    # 1. List the candidates, one for each renaming.
    candidates = Candidates(language, deadline)

    # 2. Refute most of them on random instances where the step is wrong.
    state = Classification(Sieve(candidates, assume, deadline), folder)
    if saved.restore(state):
        notice(f"going on from the earlier run in {folder}")
    else:
        state.sieve.sift_at_random()

    # 3. Prove or refute the widest candidate that no listed rule seems to cover.
    # 4. When there is none, prove the coverings that the samples suggest.
    # An instance that either step finds gives the other new work, so they take turns.
    with JobQueue(deadline) as jobs, saved.keeping(state):
        soundness, covering = Soundness(state, jobs), Covering(state, jobs)
        while jobs.fill(lambda: soundness.start_next() or covering.start_next()):
            progress(state.summary())
            jobs.finish_one()
            saved.save_now_and_then(state)
    state.check_coverings()

    why = "time ran out" if len(state.sieve.frontier()) else "no candidate is left in line"
    _log.info("stopped as %s: %s", why, state.summary())
    return state
