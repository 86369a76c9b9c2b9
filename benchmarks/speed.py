"""Times `varelim.reduce` beside the C++ baseline on every instance in a folder.

Times are CPU seconds, without reading and compiling. public.py checks the folder, and gives the
public graphs their numbers of colours. For other graphs, put a file expected.tsv in the folder,
with the columns `file` and `colors`. A rule whose name ends in .lp is the paper's rule, compiled
from its encoding as a user's file is.
"""

import argparse
import json
import math
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from public import checked

import varelim
from varelim import Instance
from varelim.engine.reducer import prepare
from varelim.rules import load
from varelim.rules.rule import Rule

ENCODINGS = Path(__file__).resolve().parents[1] / "encodings" / "rules"
PAPER = {"exists-snake": 1, "de-snake": 2, "triangle": 10, "bt-degree": 30}
BEYOND = (
    "conditioned-snake",
    "snake-substitution",
    "conditioned-substitution",
    "snake-conditioned-substitution",
    "btp-merging",
)
# How many times faster than the baseline each rule should be.
TARGETS = PAPER | {f"{rule}.lp": 1 for rule in PAPER} | dict.fromkeys(BEYOND, 10)
# How many times slower than its hand-written kernel a compiled rule may be.
SLOWDOWNS = {f"{rule}.lp": 5 for rule in PAPER}
# What the other rules leave depends on the order of their steps.
CONFLUENT = {"exists-snake", "de-snake", "bt-degree"}
# Short runs are repeated on both sides, and the best time counts.
REPEATS, REPEAT_BELOW = 3, 0.2


class Run(NamedTuple):
    seconds: float
    left: int | None  # variables, unless the run was capped or emptied a domain
    capped: bool = False


class Row(NamedTuple):
    theirs: float
    ours: float
    file: str
    theirs_capped: bool
    ours_capped: bool


def write_for_baseline(instance: Instance, path: Path) -> None:
    number = {x: i for i, x in enumerate(instance.variables)}
    constraints, texts = list(instance.constraints()), {}
    with path.open("wb") as out:
        sizes = " ".join(str(len(instance.domain(x))) for x in number)
        out.write(f"{len(number)}\n{sizes}\n{len(constraints)}\n".encode())
        for x, y, relation in constraints:
            if relation not in texts:
                cells = relation.matrix().astype(np.uint8) + ord("0")
                texts[relation] = np.pad(cells, ((0, 0), (0, 1)), constant_values=10).tobytes()
            out.write(f"{number[x]} {number[y]}\n".encode() + texts[relation])


def time_baseline(program: Path, rule: str, data: Path, cap: float) -> Run:
    # The allowance covers its reading, so that a capped run has really used up the cap.
    allowance = 1 + data.stat().st_size / 5e7
    limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (math.ceil(cap + allowance),) * 2)
    with data.open("rb") as source:
        done = subprocess.run(
            [program, rule], stdin=source, capture_output=True, check=False, preexec_fn=limit
        )
    if -done.returncode in (signal.SIGKILL, signal.SIGXCPU):
        return Run(cap, None, capped=True)
    done.check_returncode()
    result = json.loads(done.stdout)
    if result["seconds"] > cap:
        return Run(cap, None, capped=True)
    return Run(result["seconds"], result["left"] if result["arc_consistent"] else None)


@cache
def loaded(rule: str) -> Rule:
    return load(ENCODINGS / rule if rule.endswith(".lp") else rule)


def time_varelim(instance: Instance, rule: str, cap: float) -> Run:
    start = time.process_time()
    reduction = varelim.reduce(instance, [loaded(rule)], timeout=cap, prove=False)
    left = len(reduction.instance.variables)
    seconds = time.process_time() - start
    if not reduction.complete:
        return Run(seconds, None, capped=True)
    return Run(seconds, left if reduction.status == "reduced" else None)


def best(timer: Callable[[], Run]) -> Run:
    runs: list[Run] = []
    while len(runs) < REPEATS and sum(run.seconds for run in runs) < REPEAT_BELOW:
        runs.append(timer())
    return min(runs, key=lambda run: run.seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=checked)
    parser.add_argument("--cap", type=float, default=40, help="each side's seconds a file")
    parser.add_argument("--colors", type=int, help="for graphs that no list names")
    parser.add_argument("--rule", action="append", choices=TARGETS, help="all by default")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every N-th file")
    parser.add_argument("--details", type=Path, help="write each file's times here, as JSON")
    arguments = parser.parse_args()
    if arguments.every < 1 or not arguments.cap > 0:
        parser.error("--every and --cap must be positive")
    rules = list(dict.fromkeys(arguments.rule or TARGETS))
    # A compiled rule is also compared with its hand-written kernel.
    timed = list(dict.fromkeys([*(rule.removesuffix(".lp") for rule in rules), *rules]))

    prepare([*map(loaded, timed)])
    times: dict[str, list[Row]] = {rule: [] for rule in timed}
    reading, differences = [], 0
    with tempfile.TemporaryDirectory() as folder:
        program, data = Path(folder, "baseline"), Path(folder, "instance.txt")
        source = Path(__file__).with_name("baseline.cpp")
        subprocess.run(
            ["g++", "-O3", "-march=native", "-std=c++17", source, "-o", program], check=True
        )
        for name, instance, seconds in arguments.folder.instances(
            arguments.colors, arguments.every
        ):
            reading.append((seconds, name))
            write_for_baseline(instance, data)
            baseline: dict[str, Run] = {}
            for rule in timed:
                base = rule.removesuffix(".lp")
                if base not in baseline:
                    baseline[base] = best(
                        partial(time_baseline, program, base, data, arguments.cap)
                    )
                theirs = baseline[base]
                ours = best(partial(time_varelim, instance, rule, arguments.cap))
                times[rule].append(
                    Row(theirs.seconds, ours.seconds, name, theirs.capped, ours.capped)
                )
                # The last two variables are a matter of convention.
                lefts = theirs.left, ours.left
                if base in CONFLUENT and None not in lefts and len({max(n, 2) for n in lefts}) > 1:
                    print(f"{name}: {rule} leaves {lefts[1]}, and the baseline {lefts[0]}")
                    differences += 1
    if not reading:
        parser.error(f"there is no instance in {arguments.folder.path}")
    if arguments.details:
        arguments.details.write_text(json.dumps(times))
    print(f"reading {len(reading)} files: {sum(t for t, _ in reading):.1f} s", end=", ")
    print("the slowest {:.2f} s ({})".format(*max(reading)))
    missed = report({rule: times[rule] for rule in rules})
    missed |= report_slowdowns(times)
    if any(row.theirs_capped or row.ours_capped for rows in times.values() for row in rows):
        print("The baseline's caps make a ratio a lower bound, and varelim's an upper bound.")
        print("With caps on both sides it is neither.")
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    print(f"peak memory of this process: {peak / 2**20:,.0f} MB")
    return int(missed or differences > 0)


def report(times: dict[str, list[Row]]) -> bool:
    """Print the table. Whether a target was missed."""
    print(
        "| rule | baseline | varelim | ratio | without its 3 slowest | without ours | target "
        "| baseline capped | varelim capped |"
    )
    missed = False
    for rule, rows in times.items():
        parts = rows, sorted(rows)[:-3] or rows, sorted(rows, key=lambda row: row[1])[:-3] or rows
        sums = [(sum(row[0] for row in part), sum(row[1] for row in part)) for part in parts]
        ratios = [theirs / ours for theirs, ours in sums]
        missed |= min(ratios) < TARGETS[rule]
        shown = " | ".join(f"{ratio:,.1f}x" for ratio in ratios)
        print(
            f"| {rule} | {sums[0][0]:.2f} s | {sums[0][1]:.3f} s | {shown} | {TARGETS[rule]}x "
            f"| {sum(row.theirs_capped for row in rows)} | {sum(row.ours_capped for row in rows)} |"
        )
    return missed


def report_slowdowns(times: dict[str, list[Row]]) -> bool:
    """Print the compiled rules beside their hand-written kernels. Whether one is too slow."""
    compiled = [rule for rule in times if rule.endswith(".lp")]
    if compiled:
        print("\n| rule | hand-written | compiled | slower by | at most | capped, of each |")
    missed = False
    for rule in compiled:
        sides = times[rule.removesuffix(".lp")], times[rule]
        by_hand, ours = (sum(row.ours for row in rows) for rows in sides)
        capped = ", ".join(str(sum(row.ours_capped for row in rows)) for rows in sides)
        limit = SLOWDOWNS.get(rule)
        missed |= limit is not None and ours > limit * by_hand
        print(
            f"| {rule} | {by_hand:.3f} s | {ours:.3f} s | {ours / by_hand:,.1f}x "
            f"| {f'{limit}x' if limit else 'no target'} | {capped} |"
        )
    return missed


if __name__ == "__main__":
    sys.exit(main())
