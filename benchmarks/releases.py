"""Reduces each instance of a folder with this version and with another: steps and CPU time.

Each version runs in a process of its own, and they take turns file by file, so that both meet the
same load. Times leave out reading and compiling. The exit status is 1 if any steps differ.
"""

import argparse
import hashlib
import json
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from public import Folder, checked
from speed import TARGETS, loaded

from varelim.engine.reducer import prepare, reduce

RULES = (*TARGETS, "substitution")


def work(folder: Folder, rules: list[str], cap: float) -> None:
    """For each line of input, print the next file's times and a hash of its steps."""
    sys.stdin.readline()
    prepare([*map(loaded, rules)])
    for name, instance, _ in folder.instances():
        row = {}
        for rule in rules:
            start = time.process_time()
            reduction = reduce(instance, [loaded(rule)], timeout=cap)
            seconds = time.process_time() - start
            steps = hashlib.sha256(repr(reduction.steps).encode()).hexdigest()
            row[rule] = seconds, steps if reduction.complete else None
        print(json.dumps([name, row]), flush=True)
        sys.stdin.readline()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=checked)
    parser.add_argument("release", type=Path, help="a folder with another version's source")
    parser.add_argument("--rule", action="append", choices=RULES, help="all by default")
    parser.add_argument("--cap", type=float, default=10, help="seconds on the clock a reduction")
    parser.add_argument("--worker", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    rules = arguments.rule or list(RULES)
    if arguments.worker:
        work(arguments.folder, rules, arguments.cap)
        return 0
    workers = [
        subprocess.Popen(
            [sys.executable, *sys.argv, "--worker"],
            env=os.environ | source,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for source in ({"PYTHONPATH": str(arguments.release / "src")}, {})
    ]

    def turn(worker: subprocess.Popen[str]) -> str:
        print(file=worker.stdin, flush=True)
        return worker.stdout.readline()

    tally = {rule: Counter[str]() for rule in rules}
    while all(lines := [*map(turn, workers)]):
        (name, theirs), (same_name, ours) = map(json.loads, lines)
        if name != same_name:
            parser.error(f"only one version reads {min(name, same_name)}")
        for rule in rules:
            (before, old), (now, new) = theirs[rule], ours[rule]
            ending = "capped" if None in (old, new) else "same" if old == new else "different"
            tally[rule].update({"before": before, "now": now, ending: 1})
    print("| rule | release | varelim | the same steps | different | capped |")
    for rule, row in tally.items():
        counts = " | ".join(str(row[ending]) for ending in ("same", "different", "capped"))
        print(f"| {rule} | {row['before']:.2f} s | {row['now']:.2f} s | {counts} |")
    for worker in workers:
        worker.stdin.close()
    failed = any([worker.wait() for worker in workers])  # noqa: C419
    return int(failed or any(row["different"] for row in tally.values()))


if __name__ == "__main__":
    sys.exit(main())
