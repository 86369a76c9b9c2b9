"""Having PySAT decide an instance before and after its reduction."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import partial

from varelim.engine.lifting import UnsoundRuleError
from varelim.engine.reduction import Reduction
from varelim.errors import InputError, InternalError
from varelim.formats.solver_output import Status
from varelim.jobs import Deadline, Job, checkpoint, progress, reached, run_one, run_together
from varelim.model.instance import Assignment, Instance
from varelim.model.steps import Removed, remainder


@dataclass(frozen=True)
class Check:
    original: Status = "unknown"
    reduced: Status = "unknown"
    solution: Assignment | None = None
    """Lifted from the reduced instance's solution, and checked against the original."""
    unsound: UnsoundRuleError | None = None
    """Which user's rule changed satisfiability, and where."""

    @property
    def complete(self) -> bool:
        lifting = self.reduced == "sat" and self.solution is None and self.unsound is None
        return "unknown" not in (self.original, self.reduced) and not lifting


def check(reduction: Reduction, *, timeout: float | None = None) -> Check:
    """Have PySAT decide the instance before and after a `reduction`, within `timeout`.

    Returns:
        A result with `original` and `reduced`, each `sat`, `unsat` or `unknown`, and the lifted
        `solution`. If your rule changed satisfiability, `unsound` names the step. A fault of
        varelim's own is raised.

    >>> timetable = varelim.read("examples/instances/timetable.json")
    >>> checked = varelim.check(varelim.reduce(timetable, ["triangle"]))
    >>> checked.original, checked.reduced, checked.unsound
    ('sat', 'sat', None)
    """
    deadline = Deadline(timeout)
    if not isinstance(reduction, Reduction):
        raise InputError(f"expected a reduction, as varelim.reduce gives, not {reduction!r:.60}")
    jobs = [Job(partial(_after, reduction)), Job(partial(_before, reduction.original))]
    outcomes = run_together(jobs, deadline)
    after, before = (reached(outcomes[i], "running PySAT") or Check() for i in range(len(jobs)))

    lost = before.original == "sat" and (after.reduced == "unsat" or after.unsound is not None)
    # A lifted solution has been checked, and only a user's removal can lose the last one.
    removes = any(r.operation.loses and r.name in reduction.trusted for r in reduction.rules)
    if (lost and not removes) or (before.original == "unsat" and after.solution is not None):
        but = after.unsound or f"the reduced one {after.reduced}"
        raise InternalError(f"PySAT finds the original instance {before.original}, but {but}")
    unsound = after.unsound
    if lost and not unsound:
        unsound = reached(run_one(Job(partial(_loss, reduction)), deadline), "running PySAT")
        if unsound is None:  # out of time, so it is one of these
            names = (r.name for r in reduction.rules if r.operation.loses and not r.built_in)
            unsound = UnlocatedLossError(" or ".join(names), "")
    return Check(before.original, after.reduced, after.solution, unsound)


class UnlocatedLossError(UnsoundRuleError):
    def __str__(self) -> str:
        return f"{self.rule} is unsound: the last solution was lost, but time ran out finding where"


def _loss(reduction: Reduction) -> UnsoundRuleError:
    """A step before which there was a solution, and after which there is none."""
    original, steps = reduction.original, reduction.steps

    def unsolvable(i: int) -> bool:
        return _solve(remainder(original, steps[: i + 1]), "partly reduced") is None

    step = steps[bisect_left(range(len(steps)), True, key=unsolvable)]
    if not isinstance(step, Removed) or step.rule not in reduction.trusted:
        raise InternalError(f"PySAT finds that the step {step} loses the last solution")
    return UnsoundRuleError(step.rule, step.variable, step.values)


def _before(original: Instance) -> Check:
    return Check(original="unsat" if _solve(original, "original") is None else "sat")


def _after(reduction: Reduction) -> Check:
    solution = _solve(reduction.instance, "reduced")
    if solution is None:
        return Check(reduced="unsat")
    checkpoint(Check(reduced="sat"))  # lifting past a user's rule may call PySAT again
    try:
        return Check(reduced="sat", solution=reduction.lift(solution))
    except UnsoundRuleError as error:
        return Check(reduced="sat", unsound=error)


def _solve(instance: Instance, which: str) -> Assignment | None:
    from varelim.solvers import sat

    progress(f"PySAT is deciding the {which} instance")
    return sat.solve(instance)
