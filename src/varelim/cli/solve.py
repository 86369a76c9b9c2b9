"""`varelim solve`: reduce an instance, solve what is left, and lift the solution."""

from argparse import ArgumentParser, Namespace

from varelim.cli import common, instance_options
from varelim.engine import UnsoundRuleError
from varelim.engine.solving import DEFAULT_RULES
from varelim.jobs import Deadline
from varelim.report import reduction
from varelim.solvers import external
from varelim.studies.applying import solve


def configure(parser: ArgumentParser) -> None:
    text = "as for reduce; repeat it to combine rules (default: de-snake and triangle)"
    instance_options.configure(parser, text)
    parser.add_argument(
        "--solver",
        metavar="COMMAND",
        help="an XCSP3 solver's command line, with {} for the file (default: PySAT)",
    )


def run(arguments: Namespace) -> int:
    deadline = Deadline(arguments.timeout)

    if arguments.solver is not None:
        external.words(arguments.solver)
    instance, rules = instance_options.read(arguments, arguments.rules or DEFAULT_RULES, deadline)
    deadline = instance_options.prepared(rules, deadline, instance)
    try:
        options = {"solver": arguments.solver, "prove": arguments.prove}
        solved = solve(instance, rules, timeout=deadline.as_timeout(), **options)
    except UnsoundRuleError as error:
        common.warn(str(error))
        return 1
    # A solution is checked against the original, so only "unsat" takes a rule on trust.
    trusted = solved.reduction.trusted if solved.status == "unsat" else ()
    data = {
        "format": 1,
        "status": solved.status,
        "by": solved.by,
        "trusted": list(trusted),
        "unlifted": solved.unlifted,
        "solution": solved.solution,
        "reduction": reduction.data(solved.reduction, None),
    }
    common.emit(arguments, data, reduction.solved_lines(solved), instance.objective_dropped)
    return 3 if solved.status == "unknown" else 0
