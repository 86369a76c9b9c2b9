"""Solving an instance by way of its reduction."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from varelim.engine.reducer import loaded_rules, prepare, reduce
from varelim.engine.reduction import Reduction
from varelim.formats.solver_output import SolverOutput, Status
from varelim.jobs import Deadline, Job, progress, reached, run_one
from varelim.model.instance import Assignment, Instance
from varelim.rules import RuleLike
from varelim.solvers import external

_log = logging.getLogger(__name__)

# Neither subsumes the other, and both cost little beside a search.
DEFAULT_RULES = ("de-snake", "triangle")


@dataclass(frozen=True)
class Solved:
    status: Status
    solution: Assignment | None
    """Checked against the original."""
    by: str | None
    """Whose answer it is: "reduction", "PySAT" or the solver's command."""
    reduction: Reduction
    unlifted: bool = False
    """Whether what is left was solved, and the answer is unknown as lifting ran out of time."""


def solve(
    instance: Instance,
    rules: Sequence[RuleLike] | RuleLike = DEFAULT_RULES,
    *,
    solver: str | None = None,
    timeout: float | None = None,
) -> Solved:
    """The work of `varelim.solve`, with users' rules taken on trust."""
    Deadline(timeout)  # refuses a wrong one at the door
    if solver is not None:
        external.words(solver)
    prepare(loaded := loaded_rules(rules), instance if isinstance(instance, Instance) else None)
    deadline = Deadline(timeout)
    # An unfinished reduction is still valid, so the solver keeps half of the time.
    reduction = reduce(instance, loaded, timeout=None if timeout is None else timeout / 2)
    by, found = _decided(reduction, solver, deadline)
    _log.info("the answer of %s about what is left: %s", by, found.status)
    if found.solution is not None:
        # Only past a user's rule can lifting take a search.
        searches = not all(rule.built_in for rule in loaded)
        lifting = Job(partial(reduction.lift, found.solution))
        solution = reached(run_one(lifting, deadline if searches else Deadline(None)), "lifting")
        if solution is None:
            _log.info("lifting stopped: out of time")
            return Solved("unknown", None, None, reduction, unlifted=True)
        found = SolverOutput("sat", solution)
    return Solved(
        found.status, found.solution, None if found.status == "unknown" else by, reduction
    )


def _decided(
    reduction: Reduction, solver: str | None, deadline: Deadline
) -> tuple[str, SolverOutput]:
    left = reduction.instance
    if reduction.status == "unsatisfiable":
        return "reduction", SolverOutput("unsat")
    if not left.variables:
        return "reduction", SolverOutput("sat", {})
    if solver is not None:
        return solver, external.solve(left, solver, deadline.as_timeout())
    found = reached(run_one(Job(partial(_pysat, left)), deadline), "running PySAT")
    return "PySAT", found or SolverOutput("unknown")


def _pysat(instance: Instance) -> SolverOutput:
    from varelim.solvers import sat

    progress("PySAT is solving")
    solution = sat.solve(instance)
    return SolverOutput("unsat" if solution is None else "sat", solution)
