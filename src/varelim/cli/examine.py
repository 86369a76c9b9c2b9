"""`varelim examine`."""

from argparse import ArgumentParser, Namespace

from varelim.claims.api import check
from varelim.claims.result import save_witnesses
from varelim.cli import claim_options, common, report_option
from varelim.files import check_folder
from varelim.report import examination as report
from varelim.studies.examination import examine, forms


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("rule", metavar="RULE", help=claim_options.RULE)
    claim_options.add_scope(parser)
    claim_options.add_depth_options(parser, effort=True, obligations=False)
    parser.add_argument(
        "--only",
        choices=("covered", "hereditary", "no-growth"),
        help="decide this one claim, and show its witness",
    )
    text = "show every answer with its evidence, and more witnesses"
    parser.add_argument("-v", "--verbose", action="store_true", help=text)
    parser.add_argument("--save", metavar="FOLDER", help="write each witness there as JSON")
    report_option.configure(parser)


def run(arguments: Namespace) -> int:
    check_folder(arguments.save, "witnesses")
    report_option.check(arguments, [arguments.rule])
    if arguments.only:
        return _only(arguments)
    found = examine(arguments.rule, **claim_options.options(arguments))
    lines = report.lines(found) if arguments.verbose else report.brief_lines(found)
    common.emit(arguments, found.to_json(), lines)
    report_option.write(arguments, found)
    if arguments.save:
        found.save_witnesses(arguments.save)
    return 0 if found else 1 if found.faulty else 3


def _only(arguments: Namespace) -> int:
    result = check(arguments.only, forms(arguments.rule)[:1], **claim_options.options(arguments))
    status = claim_options.show(result, arguments)
    report_option.write(arguments, result)
    if arguments.save:
        save_witnesses([(arguments.only, result)], arguments.save)
    return status
