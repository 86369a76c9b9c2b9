"""`varelim.reduce` and `varelim.solve`: the engine's work, then a check of users' rules.

The check comes last and gets only the time that is left, so it changes no reduction and no answer.
"""

from collections.abc import Sequence
from dataclasses import replace

from varelim.engine import Reduction, reducer, solving
from varelim.jobs import Deadline
from varelim.model.instance import Instance
from varelim.rules import RuleLike
from varelim.rules.rule import Rule


def reduce(
    instance: Instance,
    rules: Sequence[RuleLike] | RuleLike,
    *,
    timeout: float | None = None,
    prove: bool = True,
) -> Reduction:
    """Enforce arc consistency, drop one-value variables, and apply rules until none applies.

    Args:
        instance: What to :doc:`reduce <reducing>`.
        rules: One rule or several. "best" is the combination that removes most at a small cost.
        timeout: When it runs out, the result holds the steps found so far.
        prove: Whether to make a short attempt to prove each of your rules that took a step.

    Returns:
        A reduction.

        - `instance`, `steps`: what is left, and how it came to that.
        - `status`: `reduced`, or `unsatisfiable` if a domain was emptied.
        - `complete`: false if time ran out. The steps are valid all the same.
        - `trusted`: your own rules that took a step. The result is right only if they are sound.
        - `soundness`: for each of those, the result of the attempt, as `sound` gives it.
        - `proved`: those that were proved sound.
        - `lift(solution)`: a checked solution of the original, from one of `instance`.

    >>> edge = varelim.Instance({"x": [0, 1], "y": [0, 1]}, forbidden=[("x", 0, "y", 0)])
    >>> varelim.reduce(edge, ["de-snake"]).lift({})
    {'x': 0, 'y': 1}
    """
    deadline, loaded = Deadline(timeout), reducer.loaded_rules(rules)
    own = OwnRules(loaded if prove else ())
    return own.judged(reducer.reduce(instance, loaded, timeout=timeout), deadline)


def solve(
    instance: Instance,
    rules: Sequence[RuleLike] | RuleLike = solving.DEFAULT_RULES,
    *,
    solver: str | None = None,
    timeout: float | None = None,
    prove: bool = True,
) -> solving.Solved:
    """Reduce the `instance` by the `rules`, solve what is left, and lift the solution.

    Args:
        solver: An XCSP3 solver's command, with `{}` for the file. The default is PySAT.
        timeout: A limit for the whole.
        prove: As for `reduce`.

    Returns:
        A result with a `status`, the checked `solution`, whose answer it is (`by`) and the
        `reduction`. An `unsat` may be wrong if a rule of yours removed values, and is not in
        `reduction.proved`.

    >>> varelim.solve(varelim.read("examples/instances/wheel.col", colors=3)).status
    'unsat'
    """
    deadline, loaded = Deadline(timeout), reducer.loaded_rules(rules)
    own = OwnRules(loaded if prove else ())
    solved = solving.solve(instance, loaded, solver=solver, timeout=timeout)
    return replace(solved, reduction=own.judged(solved.reduction, deadline))


class OwnRules:
    """Users' rules as their files are before a reduction. Shipped ones cost nothing here."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._keys = {rule.name: _key(rule) for rule in rules if not rule.built_in}

    def judged(self, reduction: Reduction, deadline: Deadline) -> Reduction:
        """The reduction, with its `soundness`."""
        if not self._keys or not reduction.trusted:
            return reduction
        from varelim.claims.trust import soundness

        used = (rule for rule in reduction.rules if rule.name in reduction.trusted)
        results = {rule.name: soundness(rule, self._keys[rule.name], deadline) for rule in used}
        return replace(reduction, soundness=results)


def _key(rule: Rule) -> str | None:
    from varelim.rules.user.fingerprint import Inputs

    return Inputs(rule).key
