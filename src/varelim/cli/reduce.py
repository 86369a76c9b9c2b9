"""`varelim reduce`: eliminate variables from an instance."""

import os
from argparse import ArgumentParser, Namespace

from varelim import engine, formats, rules
from varelim.cli import common, instance_options
from varelim.errors import InputError, InternalError
from varelim.jobs import Deadline
from varelim.report import reduction as report
from varelim.studies.applying import OwnRules


def configure(parser: ArgumentParser) -> None:
    text = "a built-in name, best, or a .lp or .py file; repeat it to combine rules"
    instance_options.configure(parser, text, required=True)
    parser.add_argument(
        "--check",
        action="store_true",
        help="have PySAT decide the instance before and after, and recover a solution",
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="write what is left, as .json, .xml, .lp or .cnf"
    )
    parser.add_argument(
        "--trace", metavar="TRACE", help="record every step as JSON, for lift and check-trace"
    )


def run(arguments: Namespace) -> int:
    deadline = Deadline(arguments.timeout)

    written = _destinations(arguments)
    instance, rules = instance_options.read(arguments, arguments.rules, deadline)
    own = OwnRules(rules if arguments.prove else ())
    deadline = instance_options.prepared(rules, deadline, instance)
    reduction = engine.reduce(instance, rules, timeout=deadline.as_timeout())
    if arguments.output is not None:
        formats.write(reduction.instance, arguments.output)
    if arguments.trace is not None:
        from varelim.engine.tracing import traced
        from varelim.traces.trace import Source, write

        write(traced(reduction), arguments.trace, Source(arguments.file, arguments.colors))
    check = engine.check(reduction, timeout=deadline.as_timeout()) if arguments.check else None
    reduction = own.judged(reduction, deadline)
    if check and check.unsound and check.unsound.rule in reduction.proved:
        raise InternalError(f"{check.unsound}, and yet it was proved sound")

    lines = report.lines(reduction, check, written)
    common.emit(arguments, report.data(reduction, check), lines, instance.objective_dropped)
    if check is not None and check.unsound is not None:
        return 1
    return 0 if reduction.complete and (check is None or check.complete) else 3


def _destinations(arguments: Namespace) -> list[str]:
    """The files to be written. Whatever would go wrong with them is refused before the work."""
    if arguments.output is not None:
        formats.check_writable_format(arguments.output)
    if arguments.trace is not None and any(map(rules.is_command, arguments.rules)):
        raise InputError("--trace records built-in rules and files, but not a command")
    paths = [path for path in (arguments.output, arguments.trace) if path is not None]
    for path in paths:
        common.check_output(path, [arguments.file, *arguments.rules])
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("is named by both -o and --trace", arguments.trace)
    return paths
