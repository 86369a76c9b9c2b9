"""Reducing an instance within a time limit."""

import logging
import os
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import chain

from varelim.engine import compiled
from varelim.engine.interpreted import Recorder, apply_rules, made_consistent
from varelim.engine.reduction import Reduction
from varelim.errors import InputError
from varelim.jobs import Deadline, Job, notice, reached, run_one
from varelim.model.instance import Instance
from varelim.model.steps import Step
from varelim.rules import RuleLike, load
from varelim.rules.rule import Rule

BEST = "best"
# What removes most within a small share of the solving time; docs/experiments.md has the figures.
BEST_RULES = ("de-snake", "triangle", "bt-degree", "snake-substitution", "btp-merging")

_log = logging.getLogger(__name__)
_say_once = cache(notice)


def reduce(
    instance: Instance, rules: Sequence[RuleLike] | RuleLike, *, timeout: float | None = None
) -> Reduction:
    """The work of `varelim.reduce`, with users' rules taken on trust."""
    Deadline(timeout)  # refuses a wrong one at the door
    if not isinstance(instance, Instance):
        raise InputError(f"expected an instance, as varelim.read gives, not {instance!r:.60}")
    loaded = loaded_rules(rules)
    prepare(loaded, instance)
    for rule in loaded:
        _log.info("%s %s", rule.name, _how_it_runs(rule))
    deadline = Deadline(timeout)
    if all(map(compiled.can_run, loaded)):
        log = compiled.run(instance, loaded, deadline)
        return Reduction(instance, loaded, log, log.complete)
    outcome = run_one(Job(partial(_mixed, instance, loaded)), deadline)
    steps = reached(outcome, "reducing") or ()
    complete = outcome.status == "done"
    _log.info(
        "stopped after %d steps: %s", len(steps), "none is left" if complete else "out of time"
    )
    return Reduction(instance, loaded, steps, complete)


def _how_it_runs(rule: Rule) -> str:
    if compiled.has_kernel(rule):
        return "runs as a hand-written kernel"
    if obstacle := compiled.obstacle(rule):
        return f"is refused by the compiler, and is asked about each variable: {obstacle}"
    return "runs as a kernel compiled from its formula"


def prepare(rules: Sequence[Rule], instance: Instance | None = None) -> None:
    """Load the kernels that will be needed. Under a time limit, compiling might never end.

    Without an `instance`, those are all that any could need. With one that is small enough to be
    reduced without compiling, there are none.
    """
    fast = list(filter(compiled.can_run, rules))
    if instance and len(fast) == len(rules) and compiled.without_compiling(instance, rules):
        return
    if fast or not rules:
        compiled.load()
    for rule in rules:
        if rule in fast and not compiled.has_kernel(rule):
            for wide in [compiled.is_wide(instance)] if instance else [False, True]:
                compiled.kernel_of(rule, wide)
        elif rule not in fast and rule.encoding:
            _say_once(f"{rule.name} is not compiled, and may be slow: {compiled.obstacle(rule)}")


def _mixed(instance: Instance, rules: Sequence[Rule]) -> tuple[Step, ...]:
    """The kernels and the other rules' definitions take turns, until neither finds a step."""
    fast = list(filter(compiled.can_run, rules))
    slow = [rule for rule in rules if rule not in fast]
    recorder = Recorder()
    if not fast:
        apply_rules(made_consistent(instance, recorder), slow, recorder)
        return tuple(recorder.steps)
    while True:
        log = compiled.run(instance, fast, Deadline(None))
        recorder.steps += log.steps()
        before = len(recorder.steps)
        instance = apply_rules(log.remainder, slow, recorder)
        if len(recorder.steps) == before:
            return tuple(recorder.steps)


def loaded_rules(rules: Sequence[RuleLike] | RuleLike) -> tuple[Rule, ...]:
    return tuple(dict.fromkeys(chain.from_iterable(grouped_rules(rules).values())))


def grouped_rules(rules: Sequence[RuleLike] | RuleLike) -> dict[str, tuple[Rule, ...]]:
    """The rules that each name stands for: one, unless it is `best`."""
    if isinstance(rules, set | frozenset):
        raise InputError("the rules' order matters, so they must be a list and not a set")
    listed = rules if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]
    by_name: dict[str, tuple[Rule, ...]] = {}
    for given in listed:
        if not isinstance(given, str | os.PathLike | Rule):
            raise InputError(f"a rule is a built-in name or a file's path, not {given!r:.60}")
        group = tuple(map(load, BEST_RULES if given == BEST else [given]))
        name = BEST if given == BEST else group[0].name
        if by_name.setdefault(name, group) != group:
            raise InputError(f"two different rules are named {name!r}")
    return by_name
