"""Running a survey: a job for each file and method, unless its result was kept."""

import hashlib
import json
import math
import os
import platform
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path

from varelim import files, schema
from varelim.engine.reducer import grouped_rules, prepare
from varelim.errors import InputError
from varelim.files import StrPath
from varelim.jobs import Deadline, Job, progress, run_all, versions
from varelim.jobs.store import Store
from varelim.rules import RuleLike
from varelim.rules.rule import Rule
from varelim.rules.user.fingerprint import Inputs
from varelim.solvers import external
from varelim.studies.surveys import folder as scanning
from varelim.studies.surveys import saving
from varelim.studies.surveys.colors import colors_for
from varelim.studies.surveys.results import Entry, Run, Settings, Survey

_PAPERS_RULES = ("bt-degree", "exists-snake", "de-snake", "triangle")
_PACKAGES = ("varelim", "clingo", "numba", "numpy", "python-sat")
# Jobs carry their files, and a whole benchmark need not fit in memory.
_BYTES_AT_ONCE = 2**29


def survey(
    folder: StrPath,
    rules: Sequence[RuleLike] | RuleLike = _PAPERS_RULES,
    *,
    output: StrPath | None = None,
    solve: bool = True,
    solver: str | None = None,
    colors: int | None = None,
    colors_from: StrPath | None = None,
    ignore_objective: bool = False,
    time_limit: float = 60,
    solve_limit: float | None = None,
    memory_limit: int = 4 * 2**30,
    jobs: int | None = None,
    timeout: float | None = None,
) -> Survey:
    """Apply each of the `rules` by itself to every instance below the `folder`.

    Args:
        output: A folder for the results. What it holds already is not run again.
        solve, solver: Whether to time solving too, and with what. The default is PySAT.
        colors, colors_from: The number of colours for graphs, or a file that lists them.
        ignore_objective: Read just the constraints of optimisation problems.
        time_limit, solve_limit, memory_limit: For each instance and rule, in seconds and bytes.
        jobs: The number of processes.
        timeout: A limit for the whole.

    Returns:
        A result whose `instances` each have a `file`, a `status` and their `runs` by rule, as in
        the :doc:`saved results <experiments>`.

    >>> found = varelim.survey("examples/instances", ["triangle"], colors=4, solve=False)
    >>> [e.runs["triangle"].eliminated for e in found.instances if e.file == "timetable.json"]
    [3]
    """
    if not hasattr(os, "fork"):
        raise InputError("a survey needs a system with fork, such as Linux, macOS or WSL")
    Deadline(timeout)  # refuses a wrong one at the door
    _check_numbers(float, time_limit=time_limit, solve_limit=solve_limit)
    _check_numbers(int, memory_limit=memory_limit, colors=colors, jobs=jobs)
    loaded = _rules(rules)
    _check_solver(solver, solve)
    limits = float(time_limit), float(solve_limit or 2 * time_limit), memory_limit
    settings = Settings(list(loaded), solve, solver, *limits, ignore_objective)
    target = None if output is None else Path(output)
    found = scanning.listed(Path(folder), target)
    per_file = {} if colors_from is None else colors_for(colors_from, folder, found.instances)
    store = Store(files.writable_folder(files.writable_folder(target) / "jobs")) if target else None

    progress("loading the kernels")
    for group in loaded.values():
        prepare(group)  # compiled once here, and not by every worker
    work = _Scheduler(settings, loaded, store, Deadline(timeout), jobs)
    entries = [Entry(name, "unreadable", cause) for name, cause in found.unreadable.items()]
    entries += work.entries(
        Path(folder), {name: per_file.get(name, colors) for name in sorted(found.instances)}
    )
    entries.sort(key=lambda entry: entry.file)
    result = Survey(settings, work.versions, entries, sorted(found.skipped))
    if target is not None:
        saving.save(result, target)
    return result


class _Scheduler:
    def __init__(
        self,
        settings: Settings,
        rules: dict[str, tuple[Rule, ...]],
        store: Store | None,
        deadline: Deadline,
        workers: int | None,
    ) -> None:
        self.settings, self.rules, self.store = settings, rules, store
        self.deadline, self.workers = deadline, workers
        self.versions = {name: version(name) for name in _PACKAGES}
        self.versions["python"] = platform.python_version()
        self.versions["code"] = versions.loaded()["code"]
        self.inputs = {method: Inputs(rules.get(method, method)) for method in settings.methods}
        self.ended: dict[str, Entry] = {}

    def entries(self, folder: Path, colors: dict[str, int | None]) -> list[Entry]:
        from varelim.studies.surveys.measuring import measure

        entries: list[Entry] = []
        keys: dict[str, dict[str, str]] = {}
        batch: dict[str, tuple[str, Job[Entry]]] = {}
        held = 0
        for number, name in enumerate(colors, 1):
            try:
                content = (folder / name).read_bytes()
            except OSError as error:
                entries.append(Entry(name, "unreadable", f"cannot be read: {error.strerror}"))
                continue
            keys[name] = self._keys(content, colors[name])
            before = len(batch)
            for method, key in keys[name].items():
                if self.store and (kept := self.store.get(key)):
                    self.ended[key] = schema.checked(kept, Entry, self.store.folder, text_keys=True)
                elif key not in self.ended:
                    rules = self.rules.get(method, ())
                    call = partial(measure, content, colors[name], method, rules, self.settings)
                    portable = self.inputs[method].portable and self.settings.solver is None
                    batch[key] = method, Job(call, portable=portable, name=f"{method} on {name}")
            held += len(content) if len(batch) > before else 0
            if held > _BYTES_AT_ONCE:
                self._run(batch, f", up to file {number:,} of {len(colors):,}")
                batch, held = {}, 0
        self._run(batch, "")
        return entries + [self._joined(name, by_method) for name, by_method in keys.items()]

    def _keys(self, content: bytes, colors: int | None) -> dict[str, str]:
        """All that a result depends on."""
        settings = replace(self.settings, rules=[])
        common = (
            hashlib.sha256(content).hexdigest(),
            colors,
            settings,
            self.versions,
            versions.loaded(),
        )
        return {
            method: ascii((common, method, self.inputs[method].key))
            for method in self.settings.methods
        }

    def _run(self, batch: dict[str, tuple[str, Job[Entry]]], where: str) -> None:
        waiting, ended = list(batch), 0
        for last_try in (False, True):
            keys, waiting = waiting, []
            jobs = [batch[key][1] for key in keys]
            for position, outcome in run_all(jobs, self.deadline, self.workers):
                key = keys[position]
                # The jobs keep their own limits, so only the deadline makes one run out of time.
                stopped = Run("not run" if outcome.status == "out of time" else "lost")
                entry = outcome.value or Entry("", "not run", runs={batch[key][0]: stopped})
                runs = entry.runs.values()
                # The executor reruns a job that it loses, but not one that loses its own child.
                lost = any("lost" in (run.status, run.solving) for run in runs)
                if lost and outcome.status == "done" and not last_try:
                    waiting.append(key)
                    continue
                self.ended[key] = entry
                if self.store and all(r.is_result for r in runs) and self._is_keyed(batch[key][0]):
                    self.store.put(key, json.loads(json.dumps(asdict(entry))))
                ended += 1
                progress(f"surveying: {ended:,} of {len(batch):,} jobs{where}")

    def _is_keyed(self, method: str) -> bool:
        """Whether the key covers all the code that ran, and none of that was edited meanwhile."""
        key = Inputs(self.rules.get(method, method)).key
        return key is not None and key == self.inputs[method].key and versions.unchanged()

    def _joined(self, name: str, keys: dict[str, str]) -> Entry:
        """One entry from those of a file's jobs, each of which has one run or could not read it."""
        parts = {m: self.ended[k] for m, k in keys.items()}
        order = ["surveyed", "refuted", "unreadable", "not run"]
        best = min(parts.values(), key=lambda part: order.index(part.status))
        if best.status == "unreadable":
            return replace(best, file=name)
        runs = {m: p.runs.get(m, Run("failed", reason=p.reason)) for m, p in parts.items()}
        return replace(best, file=name, runs=runs)


def _rules(rules: Sequence[RuleLike] | RuleLike) -> dict[str, tuple[Rule, ...]]:
    loaded = grouped_rules(rules)
    if not loaded:
        raise InputError("a survey needs at least one rule")
    return loaded


def _check_numbers(kind: type, **numbers: float | None) -> None:
    for name, number in numbers.items():
        valid = type(number) in (int, kind) and number is not None and 0 < number < math.inf
        if not valid and (number is not None or name in ("time_limit", "memory_limit")):
            wanted = "a whole number from 1 up" if kind is int else "a positive number of seconds"
            raise InputError(f"{name} must be {wanted}, not {number!r}")


def _check_solver(solver: str | None, solve: bool) -> None:
    if solver is None:
        return
    if not solve:
        raise InputError("a solver was given, but nothing is to be solved")
    external.words(solver)
