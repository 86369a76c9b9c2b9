"""What a run has found out so far, kept in its folder so that the next one goes on from there.

Candidates are not stored. A run lists them again, and takes the saved statuses only if a checksum
shows that it has numbered them in the same way, and every listed rule's proof can be read. Anything
missing or damaged only costs the work of finding it out again.
"""

import base64
import hashlib
import json
import logging
import time
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from varelim.claims import cache
from varelim.claims.result import Result
from varelim.jobs import Deadline, Job, listening, progress, run_all, versions
from varelim.jobs.store import Store
from varelim.studies.discovery.batches import Batch
from varelim.studies.discovery.classification import Classification

_log = logging.getLogger(__name__)

_SECONDS_BETWEEN_SAVES = 20


class _ReleasedStore(Store):
    """Reads what release e0d7981 saved, under keys that name its code.

    Its statuses and proofs still stand: chains have no arithmetic, which it translated wrongly.
    """

    _CODE = "6b870e95b0a145a89579aeca32e481be"

    def get(self, inputs: str) -> Any:
        def digest(*parts: object) -> str:
            return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

        now = versions.loaded()
        solvers = {name: now[name] for name in ("clingo", "python-sat", "z3-solver", "cvc5")}
        key = digest(1, {"code": self._CODE, "python": now["python"], **solvers}, inputs)
        try:
            entry = json.loads((self.folder / key[:2] / f"{key[2:]}.json").read_bytes())
            return entry["value"] if entry["check"] == digest(key, entry["value"]) else None
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            return None


class SavedRun:
    def __init__(self, folder: Path, question: str, deadline: Deadline) -> None:
        """`question` tells apart runs that share the folder."""
        self._store, self._released = Store(folder / "jobs"), _ReleasedStore(folder / "jobs")
        self._prefix, self._deadline = f"{folder}: {question}", deadline
        self._saved_at = time.monotonic()
        self._saved_proofs: set[int] = set()

    def restore(self, state: Classification) -> bool:
        """Whether there was an earlier run to go on from."""
        if (stored := self._get("state")) is None:
            return False
        proofs = {i: self._get(f"sound {i}") for i in stored["listed"]}
        if None in proofs.values() or stored["codes"] != _checksum(state):
            _log.info("starting afresh, as the saved run lacks a proof or has other candidates")
            return False
        state.sieve.statuses = _unpacked(stored["fates"])
        state.sieve.proofs, state.doubts = proofs, dict(stored["doubts"])
        for present, allowed in stored["separators"]:
            state.samples.add(Batch(_unpacked(present), _unpacked(allowed)))
        return True

    @contextmanager
    def keeping(self, state: Classification) -> Iterator[None]:
        """Saves at the end, even after Ctrl-C."""
        try:
            yield
        finally:
            self._save(state)

    def save_now_and_then(self, state: Classification) -> None:
        if time.monotonic() - self._saved_at > _SECONDS_BETWEEN_SAVES:
            self._save(state)

    def _save(self, state: Classification) -> None:
        sieve, separators = state.sieve, state.samples.separators
        for i in sieve.proofs.keys() - self._saved_proofs:
            self._put(f"sound {i}", sieve.proofs[i])
        stored = {
            "codes": _checksum(state),
            "fates": _packed(sieve.statuses),
            "listed": list(sieve.proofs),
            "doubts": list(state.doubts.items()),
            "separators": [[_packed(one.present), _packed(one.allowed)] for one in separators],
        }
        self._put("state", stored)
        self._saved_at, self._saved_proofs = time.monotonic(), set(sieve.proofs)

    def supersede(self, written: Iterable[Path]) -> None:
        """Deletes the last run's files that were not written again, unless they were edited."""
        now = {str(path): _digest(path) for path in written}
        for name, digest in (self._get("files") or {}).items():
            if name not in now and digest and _digest(Path(name)) == digest:
                Path(name).unlink()
        self._put("files", now)

    def done(self, jobs: Mapping[tuple[str, str], Job[Any]]) -> dict[tuple[str, str], Any]:
        """Each job's value, a `Result` or JSON, from an earlier run if it ended there.

        A key says what the job does, and to what. A job that is cut short gives its last
        checkpoint or None, and is not saved.
        """
        found = {key: self._get(" ".join(key)) for key in jobs}
        missing = [key for key, value in found.items() if value is None]
        with closing(run_all([jobs[key] for key in missing], self._deadline)) as outcomes:
            for number, (doing, _) in enumerate(missing):
                progress(f"{doing}: {len(jobs) - len(missing) + number} of {len(jobs)}")
                with listening("progress", None):
                    position, outcome = next(outcomes)
                found[missing[position]] = outcome.value
                if outcome.status == "done":
                    self._put(" ".join(missing[position]), outcome.value)
        return found

    def _put(self, key: str, value: object) -> None:
        if isinstance(value, Result):
            cache.keep(self._store, f"{self._prefix} result {key}", value)
        else:
            self._store.put(f"{self._prefix} {key}", value)

    def _get(self, key: str) -> Any:
        for store in (self._store, self._released):
            found = cache.fetched(store, f"{self._prefix} result {key}")
            found = store.get(f"{self._prefix} {key}") if found is None else found
            if found is not None:
                return found
        return None


def _digest(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def _checksum(state: Classification) -> int:
    """Of the candidates that the sieve's first pass left, which are those that have a status."""
    return zlib.crc32(state.sieve.candidates.codes.tobytes())


def _packed(array: NDArray[Any]) -> list[Any]:
    return [
        array.dtype.str,
        array.shape,
        base64.b64encode(zlib.compress(array.tobytes(), 1)).decode(),
    ]


def _unpacked(stored: list[Any]) -> NDArray[Any]:
    kind, shape, text = stored
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), kind).reshape(shape).copy()
