"""What each further rule removes beyond the paper's rules, and what that does to solving times.

public.py checks the folder. Times are CPU seconds. A solver's time includes encoding or writing
the instance, and counts as the limit if there is no answer. Equal instances are solved once.
With --families, it gives instead what the rules remove in each family of instances.
"""

import argparse
import hashlib
import json
import multiprocessing
import os
import resource
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from public import Folder, checked

import varelim
from varelim import Instance, rules
from varelim.engine.reducer import BEST_RULES, loaded_rules, prepare
from varelim.formats import solver_output
from varelim.solvers import sat

PAPER = ("de-snake", "triangle", "bt-degree", "exists-snake")
FURTHER = [name for name in rules.SHIPPED if name not in rules.STANDARD]
METHODS = {
    "none": (),
    "paper": PAPER,
    **{f"+ {name}": (*PAPER, name) for name in FURTHER},
    "+ all": (*PAPER, *FURTHER),
    "best": BEST_RULES,
    "best + conditioned-snake": (*BEST_RULES, "conditioned-snake"),
}
COUNTS = {
    "variables": lambda instance: len(instance.variables),
    "values": lambda instance: sum(len(instance.domain(x)) for x in instance.variables),
}
ANSWERS = {10: "sat", 20: "unsat"}


class Result(NamedTuple):
    variables: int
    values: int
    seconds: float
    complete: bool
    solved: dict[str, tuple[str | None, float]]
    """For each solver, its answer and its seconds."""


def answer(instance: Instance, solver: str, limit: int) -> None:
    """Exits with the answer's code. A solution has been checked."""
    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
    if solver == "PySAT":
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # so that it searches in this process
        sys.exit(20 if sat.solve(instance) is None else 10)
    # The solver runs in a scratch folder, so a jar needs its full path.
    words = [os.path.abspath(w) if os.path.isfile(w) else w for w in shlex.split(solver)]
    with tempfile.TemporaryDirectory() as folder:
        varelim.write(instance, path := Path(folder, "instance.xml"))
        done = subprocess.run(
            [*words, path], capture_output=True, text=True, cwd=folder, check=False
        )
    if done.returncode >= 0:
        status = solver_output.parse(done.stdout, instance, "the solver's output").status
        sys.exit({"sat": 10, "unsat": 20}.get(status, 0))


def solved(instance: Instance, solver: str, limit: int) -> tuple[str | None, float]:
    if not instance.variables or not all(map(instance.domain, instance.variables)):
        return "unsat" if instance.variables else "sat", 0
    start = sum(os.times()[2:4])
    child = multiprocessing.get_context("fork").Process(
        target=answer, args=(instance, solver, limit)
    )
    child.start()
    child.join()
    seconds = sum(os.times()[2:4]) - start
    if child.exitcode == 1:
        raise RuntimeError(f"{solver} failed")
    found = ANSWERS.get(child.exitcode)
    return (found, seconds) if found and seconds < limit else (None, limit)


def digest(instance: Instance) -> str:
    network = instance.network
    found = hashlib.sha256(repr([(x, instance.domain(x)) for x in instance.variables]).encode())
    for part in (network.scopes, *(relation.bits for relation in network.relations)):
        found.update(part)
    return found.hexdigest()


def measure(
    instance: Instance, method: str, options: argparse.Namespace, known: dict[str, list]
) -> Result:
    start, left, complete = time.process_time(), instance, True
    if METHODS[method]:
        reduction = varelim.reduce(instance, METHODS[method], timeout=options.cap)
        left, complete = reduction.instance, reduction.complete
    seconds, content, answers = time.process_time() - start, digest(left), {}
    for solver in options.solver:
        if (key := f"{content} {options.limit} {solver}") not in known:
            known[key] = solved(left, solver, options.limit)
        answers[solver] = known[key]
    return Result(len(left.variables), COUNTS["values"](left), seconds, complete, answers)


def report(results: dict[str, list[Result]], solvers: list[str]) -> None:
    print(
        "| rules | variables left | fewer | values left | fewer | smaller, larger | capped", end=""
    )
    print(" | reducing |", *(f"{solver}: answers | seconds |" for solver in solvers))
    for method, rows in results.items():
        pairs = list(zip(rows, results["paper"], strict=True))
        cells = [
            f"{sum(row.variables for row in rows):,}",
            f"{sum(old.variables - row.variables for row, old in pairs):,}",
            f"{sum(row.values for row in rows):,}",
            f"{sum(old.values - row.values for row, old in pairs):,}",
            f"{sum(row.values < old.values for row, old in pairs)}, "
            f"{sum(row.values > old.values for row, old in pairs)}",
            sum(not row.complete for row in rows),
            f"{sum(row.seconds for row in rows):.1f} s",
        ]
        for solver in solvers:
            answers, seconds = zip(*(row.solved[solver] for row in rows), strict=True)
            cells += [sum(map(bool, answers)), f"{sum(seconds):.1f} s"]
        print(f"| {method} |", *(f"{cell} |" for cell in cells))


def by_family(folder: Folder, cap: float) -> None:
    """Each stage is a reduction of its own from the start, and counts what it adds to the last."""
    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for name, instance, _ in folder.instances():
        if (start := varelim.reduce(instance, [])).status == "unsatisfiable":
            continue
        stages = [varelim.reduce(instance, METHODS[m], timeout=cap) for m in ("paper", "+ all")]
        row = {"files": 1}
        for unit, count in COUNTS.items():
            left, paper, further = (count(each.instance) for each in (start, *stages))
            row[unit] = left
            row[f"{unit}: paper"], row[f"{unit}: further"] = left - paper, paper - further
        row["refuted"] = any(each.status == "unsatisfiable" for each in stages)
        row["capped"] = not all(each.complete for each in stages)
        print(name, *row.values(), file=sys.stderr)
        for family in (folder.known(name, "family") or "not listed", "all"):
            totals[family].update({column: int(cell) for column, cell in row.items()})
    print("| family |", *(f"{column} |" for column in totals["all"]))
    for family in sorted(totals, key=lambda family: (family == "all", family)):
        print(f"| {family} |", *(f"{cell:,} |" for cell in totals[family].values()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=checked)
    parser.add_argument("--solver", action="append", default=[], help="PySAT, or a command")
    parser.add_argument("--cap", type=float, default=20, help="seconds for one reduction")
    parser.add_argument("--limit", type=int, default=5, help="CPU seconds for one answer")
    parser.add_argument("--keep", type=Path, help="a file of solvers' results, to add to and reuse")
    parser.add_argument("--details", type=Path, help="write each file's results here, as JSON")
    parser.add_argument("--families", action="store_true", help="only reduce, and sum by family")
    options = parser.parse_args()
    known = json.loads(options.keep.read_text()) if options.keep and options.keep.exists() else {}
    prepare(loaded_rules(METHODS["+ all"]))
    if options.families:
        by_family(options.folder, options.cap)
        return 0
    results: dict[str, dict[str, Result]] = {}
    disagreements = 0
    for name, instance, _ in options.folder.instances():
        if varelim.reduce(instance, []).status == "unsatisfiable":
            continue
        row = results[name] = {each: measure(instance, each, options, known) for each in METHODS}
        answers = {found for result in row.values() for found, _ in result.solved.values() if found}
        disagreements += len(answers) > 1
        print(name, *answers, file=sys.stderr)
        if options.keep:
            options.keep.write_text(json.dumps(known))
    if options.details:
        options.details.write_text(json.dumps(results))
    report({each: [row[each] for row in results.values()] for each in METHODS}, options.solver)
    print(f"{len(results)} instances, with disagreeing answers on {disagreements}")
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
