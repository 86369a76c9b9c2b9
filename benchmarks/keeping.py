"""Checks all shipped rules together on each instance whose status is known beforehand.

The reduced instance must have that status, its solution must lift to one of the original, and the
trace must be valid. Each stage has a time limit, and the tally says how often that was reached.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from functools import partial

from public import checked

import varelim
from varelim import Instance, rules
from varelim.engine.reducer import loaded_rules, prepare
from varelim.engine.tracing import traced
from varelim.jobs import Deadline, Job, reached, run_one
from varelim.solvers import sat
from varelim.traces.validation import Validation, validate


def decided(instance: Instance) -> tuple[dict | None]:
    return (sat.solve(instance),)


def findings(instance: Instance, status: str, limits: argparse.Namespace) -> Iterator[str]:
    reduction = varelim.reduce(instance, rules.SHIPPED, timeout=limits.reducing)
    yield "reducing: done" if reduction.complete else "reducing: out of time"
    solving = run_one(Job(partial(decided, reduction.instance)), Deadline(limits.solving))
    if (found := reached(solving, "solving")) is None:
        yield "status: out of time"
    else:
        [solution] = found
        yield "status: kept" if (solution is None) == (status == "unsat") else "status: WRONG"
        if solution is not None:
            yield "lifted: WRONG" if instance.fault(reduction.lift(solution)) else "lifted: solves"
    checking = run_one(Job(partial(validate, traced(reduction))), Deadline(limits.checking))
    result = reached(checking, "checking") or Validation()
    yield f"steps: {result.steps}"
    yield f"fixed point: {result.fixed_point}"
    if result.fault:
        yield f"trace: WRONG, {result.fault}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=checked)
    for stage in ("reducing", "solving", "checking"):
        parser.add_argument(f"--{stage}", type=float, default=10, metavar="SECONDS")
    options = parser.parse_args()
    prepare(loaded_rules(rules.SHIPPED))
    tally = Counter[str]()
    for name, instance, _ in options.folder.instances():
        if (status := options.folder.known(name, "status")) in ("sat", "unsat"):
            tally.update(found := list(findings(instance, status, options)))
            print(name, *found, sep="; ", file=sys.stderr)
    for finding, count in sorted(tally.items()):
        print(f"{count:4} {finding}")
    return int(any("WRONG" in finding for finding in tally))


if __name__ == "__main__":
    from keeping import main  # under a name that the child processes can import

    sys.exit(main())
