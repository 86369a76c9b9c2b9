"""Holds compiled kernels against clingo and the Python definitions, and times compiling.

Each step that a kernel takes must be one that its judges allow, and they must allow none at its
fixed point. The shipped rules have both judges. Mutants and random rules have clingo alone, and
count only if their generated code differs from all before. Each rule's program for wide domains
must take the same steps as its narrow one, on those instances and on some with full, wide domains.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from itertools import count, cycle, islice
from pathlib import Path
from random import Random

from varelim import Instance, rules
from varelim.asp.mutation import mutants
from varelim.engine import compiled
from varelim.operations import OPERATIONS
from varelim.rules.registry import shipped_rules
from varelim.rules.rule import Rule
from varelim.rules.user import EncodedRule

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from auditing import audit, by_both_programs, filled, patterned, stretched, varied, widened

from random_rules import random_rule

SIZES = (63, 64, 65, 130)
WIDE = 330


def altered(random: Random) -> Iterator[EncodedRule]:
    """The operations in turn, with two mutants of a shipped rule for each random rule."""
    kept = {name: mutants(rules.load(name).encoding).kept for name in rules.SHIPPED}
    for number, operation in zip(count(), cycle(OPERATIONS)):
        yield EncodedRule(f"random-{number}.lp", random_rule(random, operation.name).encoding.text)
        for name in random.choices(shipped_rules(operation), k=2):
            i = random.randrange(len(kept[name]))
            yield EncodedRule(f"{name}-mutant-{i}.lp", kept[name][i].text)


def trials(random: Random, rounds: int) -> Iterator[Instance]:
    for size in SIZES * rounds:
        yield from (varied(random, most=6) for _ in range(3))
        yield stretched(random)
        yield widened(varied(random, most=5), size, random)


class Record:
    def __init__(self, seed: int) -> None:
        self.random, self.tally = Random(seed), Counter[str]()
        self.seconds: dict[str, dict[str, float]] = {"narrow": {}, "wide": {}}
        self._sources: set[str] = set()

    def is_new(self, rule: Rule) -> bool:
        """Compile it if that can be done. Whether that gave code which was not seen before."""
        if compiled.obstacle(rule):
            self.tally["not compilable"] += 1
            return False
        start = time.process_time()
        source = compiled.kernel_of(rule).program.source
        if source in self._sources:
            self.tally["with the code of another"] += 1
            return False
        self._sources.add(source)
        self.seconds["narrow"][rule.name] = time.process_time() - start
        start = time.process_time()
        compiled.kernel_of(rule, wide=True)
        self.seconds["wide"][rule.name] = time.process_time() - start
        return True

    def judge(self, rule: Rule, rounds: int, definition: Rule | None = None) -> None:
        judges = [rule.encoding.choices, *([definition.choices] if definition else [])]
        steps = 0
        for instance in trials(self.random, rounds):
            steps += audit(rule, instance, *judges)
            by_both_programs(rule, instance)
            self.tally["instances"] += 1
        for size in SIZES if definition else [self.random.choice(SIZES)]:
            steps += audit(rule, instance := filled(self.random, size), judges[-1], every=40)
            by_both_programs(rule, instance)
            self.tally["instances"] += 1
        for _ in range(4 * rounds):
            taken = by_both_programs(rule, patterned(self.random, WIDE), seconds=0.5)
            outcome = "wide, out of time" if taken is None else "wide instances"
            self.tally.update({outcome: 1, "wide steps": len(taken or ())})
        self.tally.update({rule.operation.name: 1, "steps": steps, "that never applied": not steps})
        print(f"{rule.name}: {steps} steps, {time.process_time():.0f} s so far", file=sys.stderr)

    def __str__(self) -> str:
        lines = [str(dict(self.tally))]
        for program, seconds in self.seconds.items():
            slowest = max(seconds, key=seconds.__getitem__)
            lines.append(
                f"compiling the {program} program: median {statistics.median(seconds.values()):.1f}"
                f" s of CPU, at most {seconds[slowest]:.1f} s ({slowest})"
            )
        return "\n  ".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="of mutants and random rules")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-shipped", action="store_true")
    arguments = parser.parse_args()
    compiled.load()
    if not arguments.no_shipped:
        record = Record(arguments.seed)
        for definition in map(rules.load, rules.SHIPPED):
            rule = EncodedRule(f"{definition.name}.lp", definition.encoding.text)
            record.is_new(rule)
            record.judge(rule, 3, definition)
        print(f"{len(rules.SHIPPED)} shipped rules agree: {record}", flush=True)
    if arguments.count > 0:
        record = Record(arguments.seed)
        for rule in islice(filter(record.is_new, altered(Random(arguments.seed))), arguments.count):
            record.judge(rule, 1)
        print(f"{arguments.count} mutants and random rules agree: {record}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["VARELIM_KERNEL_CACHE"]:  # to compile all
        main()
