"""CPU time and memory on generated instances at the paper's extremes, and at ten times those."""

import argparse
import resource
import sys
from functools import partial
from itertools import combinations, pairwise
from random import Random
from time import process_time

import numpy as np

import varelim
from varelim.engine.reducer import loaded_rules, prepare
from varelim.jobs import Deadline, Job, run_one
from varelim.model.instance import Instance, Network
from varelim.model.relation import Relation

RULES = ("exists-snake", "de-snake", "triangle", "bt-degree")
COMPARISONS = {"different": np.not_equal, "ordered": np.less_equal, "equal": np.equal}
KINDS = (*COMPARISONS, "random")


def relation(kind: str, size: int, seed: int) -> Relation:
    """Built in slabs, since a whole matrix of the largest size would not fit."""
    generator, b, slabs = np.random.default_rng(seed), np.arange(size, dtype=np.int32), []
    for start in range(0, size, 1000):
        a = b[start : start + 1000, None]
        if kind == "random":
            slab = generator.integers(0, 10, (len(a), size), np.uint8) > 0
        else:
            slab = COMPARISONS[kind](a, b)
        slabs.append(Relation.from_matrix(slab).bits)
    return Relation(size, size, b"".join(slabs))


def generated(extreme: str, kind: str, scale: int) -> Instance:
    random = Random(0)
    if extreme == "variables":
        n, size = 5000 * scale, 10
        pairs = [random.sample(range(n), 2) for _ in range(4 * n)]
    elif extreme == "constraints":
        n, size = round(500 * scale**0.5), 20
        pairs = list(combinations(range(n), 2))
    else:  # ten times the size of the relations
        n, size = 8, round(10_000 * scale**0.5)
        pairs = [*pairwise(range(n)), (0, n - 1), (0, 4), (2, 6)]
    pool = [
        relation(kind, size, seed)
        for seed in range(1 if kind != "random" else 3 if size > 99 else 500)
    ]
    constraints = ((f"x{min(pair)}", f"x{max(pair)}", random.choice(pool)) for pair in pairs)
    values = tuple(range(size))
    return Instance.over(Network({f"x{i}": values for i in range(n)}, constraints))


def measure(extreme: str, kind: str, scale: int, rule: str, limit: float) -> str:
    instance = generated(extreme, kind, scale)
    prepare(loaded_rules(rule), instance)
    start = process_time()
    reduction = varelim.reduce(instance, [rule], timeout=limit, prove=False)
    seconds = f"{process_time() - start:.2f} s" if reduction.complete else f"over {limit:.0f} s"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    return f"{seconds}, {peak:,.0f} MB"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=int, default=1)
    parser.add_argument("--limit", type=float, default=300, help="seconds for each reduction")
    parser.add_argument("--only", choices=("variables", "constraints", "values"))
    parser.add_argument("--rule", action="append", help="the paper's four by default")
    parser.add_argument(
        "--kind", action="append", choices=KINDS, help="of relation; all by default"
    )
    arguments = parser.parse_args()
    rules = arguments.rule or RULES
    from extremes import measure  # under a name that the child process can import

    print(f"| extreme | relations | {' | '.join(rules)} |")
    missed = False
    for extreme in [arguments.only] if arguments.only else ("variables", "constraints", "values"):
        for kind in arguments.kind or KINDS:
            cells = []
            for rule in rules:
                call = partial(measure, extreme, kind, arguments.scale, rule, arguments.limit)
                outcome = run_one(Job(call, memory=4 * 10**9), Deadline(None))
                cells.append(outcome.value or outcome.status)
                missed |= outcome.status != "done" or cells[-1].startswith("over")
            print(f"| {extreme} | {kind} | {' | '.join(cells)} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
