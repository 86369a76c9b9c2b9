"""`varelim suite`."""

from argparse import ArgumentParser, Namespace

from varelim.cli import claim_options, common
from varelim.report.conformance import suite_lines


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "rule", metavar="RULE", help="a built-in name, a .lp file, or a .py file that has a formula"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write the suite as JSON")
    parser.add_argument(
        "--per-mutant",
        type=common.seconds,
        metavar="SECONDS",
        help="time for each mutant's search (10)",
    )
    claim_options.add_scope(parser, (5, 4), samples=False)


def run(arguments: Namespace) -> int:
    from varelim.conformance.suite import suite  # which loads clingo

    if arguments.output:
        common.check_output(arguments.output, inputs=[arguments.rule])
    built = suite(
        arguments.rule, per_mutant=arguments.per_mutant, **claim_options.options(arguments)
    )
    if arguments.output:
        built.save(arguments.output)
    common.emit(arguments, built.to_json(), suite_lines(built))
    return 3 if built.out_of_time else 0
