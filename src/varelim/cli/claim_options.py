"""What the commands that decide one claim share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

from varelim.claims.api import check
from varelim.claims.decide import Interrupted
from varelim.claims.result import Result
from varelim.cli import common
from varelim.model.consistency import ASSUMPTIONS
from varelim.report import verdict

RULE = "a built-in name (see `varelim rules`), or a .lp or .py file"
PLAIN = "search without the cuts that make it fast, as a check on them"
EXACT = "decide Python code for the whole scope, instead of sampling it"
_SAMPLES = "random instances for what cannot be searched; a given number has no time limit"
_EXIT_STATUSES = {"refuted": 1, "unknown": 3, "vacuous": 3}


def add_scope(parser: ArgumentParser, most: tuple[int, int] = (4, 3), samples: bool = True) -> None:
    add = parser.add_argument_group("scope").add_argument
    add("--min-variables", type=int, metavar="N", help="fewest variables (3)")
    add("--variables", type=int, metavar="N", help=f"most variables ({most[0]})")
    add("--values", type=int, metavar="N", help=f"most values in a domain ({most[1]})")
    add("--assume", choices=ASSUMPTIONS, help="which instances (arc-consistent)")
    if samples:
        add("--samples", type=int, metavar="N", help=_SAMPLES)


def add_options(parser: ArgumentParser) -> None:
    add_scope(parser)
    parser.add_argument(
        "--all",
        dest="witnesses",
        type=int,
        metavar="N",
        help="list up to N witnesses, no two isomorphic",
    )
    parser.add_argument("--plain", action="store_true", help=PLAIN)
    parser.add_argument("--save", metavar="FILE", help="write the result and its witness as JSON")


def add_depth_options(parser: ArgumentParser, *, effort: bool, obligations: bool) -> None:
    add = parser.add_argument
    add("--prove", action="store_true", help="try to prove it for all sizes; otherwise search")
    add("--exact", action="store_true", help=EXACT)
    if obligations:
        add("--obligations", metavar="DIR", help="prove, and write the proof there as SMT-LIB")
        add("--lean", metavar="FILE.lean", help="prove or refute, and write that as a Lean theorem")
    if effort:
        text = "if no size is given, how long to search for unsoundness in larger scopes (20)"
        add("--effort", type=float, metavar="SECONDS", help=text)


def options(arguments: Namespace) -> Any:
    """Those that the command has, as keywords of its function."""
    keys = (
        "min_variables variables values assume samples timeout witnesses plain prove exact effort"
    )
    given = vars(arguments)
    return {key: given[key] for key in (*keys.split(), "obligations", "lean") if key in given}


def decide(kind: str, subjects: list[str], arguments: Namespace) -> int:
    if arguments.save:
        common.check_output(arguments.save, inputs=subjects)
    try:
        return conclude(check(kind, subjects, **options(arguments)), arguments)
    except Interrupted as stop:
        show(stop.result, arguments)
        raise


def conclude(result: Result, arguments: Namespace) -> int:
    status = show(result, arguments)
    if arguments.save:
        result.save(arguments.save)
    return status


def show(result: Result, arguments: Namespace) -> int:
    """Print the result, and give its exit status."""
    common.emit(arguments, result.to_json(), verdict.lines(result))
    return status_of_lean([result]) or _EXIT_STATUSES.get(result.verdict, 0)


def status_of_lean(results: Sequence[Result]) -> int:
    """4 if Lean rejected a theorem, and 3 if a proof was not exported or not checked to its end."""
    exports = [(result.verdict, result.lean) for result in results if result.lean]
    if any(lean.status == "rejected" for _, lean in exports):
        return 4
    return 3 * any(verdict == "proved" and lean.fell_short for verdict, lean in exports)
