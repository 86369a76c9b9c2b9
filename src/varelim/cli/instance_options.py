"""Reading the files of the commands that work on an instance."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial

from varelim import formats
from varelim.engine.reducer import loaded_rules, prepare
from varelim.errors import OutOfTimeError
from varelim.jobs import Deadline, Job, progress, reached, run_one
from varelim.model.instance import Instance
from varelim.rules import RuleLike
from varelim.rules.rule import Rule


def configure(parser: ArgumentParser, rules: str, required: bool = False) -> None:
    add_rules(parser, rules, required)
    text = "JSON, XCSP 2.x, XCSP3, a DIMACS graph or Model RB, plain or compressed"
    parser.add_argument("file", metavar="FILE", help=text)
    add_reading(parser)


def add_reading(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--colors", type=int, metavar="K", help="how many colours a DIMACS graph gets"
    )
    parser.add_argument(
        "--ignore-objective",
        action="store_true",
        help="read the constraints of an optimisation problem, and drop its objective",
    )


def reader(arguments: Namespace) -> Callable[[str], Instance]:
    """What reads a file as the options of `add_reading` say."""
    return partial(
        formats.read, colors=arguments.colors, ignore_objective=arguments.ignore_objective
    )


def add_rules(parser: ArgumentParser, text: str, required: bool = False) -> None:
    parser.add_argument(
        "--rule", action="append", dest="rules", metavar="RULE", required=required, help=text
    )


def read(
    arguments: Namespace, names: Sequence[str], deadline: Deadline
) -> tuple[Instance, list[Rule]]:
    """The instance and the rules, within the time limit."""
    reading = Job(partial(_read, arguments.file, reader(arguments), names))
    inputs = reached(run_one(reading, deadline), "reading")
    if inputs is None:
        raise OutOfTimeError(f"{arguments.file}: out of time before it and the rules were read")
    return inputs


def prepared(
    rules: Sequence[RuleLike], deadline: Deadline, instance: Instance | None = None
) -> Deadline:
    """Load the kernels with the clock stopped, and give the deadline that then holds."""
    left = deadline.as_timeout()

    progress("loading the kernels")
    prepare(loaded_rules(rules), instance)
    return Deadline(left)


def _read(
    file: str, read_file: Callable[[str], Instance], names: Sequence[str]
) -> tuple[Instance, list[Rule]]:
    # First, so that a typo costs no waiting.
    loaded = list(loaded_rules(names))
    progress(f"reading {file}")
    return read_file(file), loaded


def add_colors_from(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--colors-from",
        metavar="FILE.tsv",
        help="colours for each graph, in the columns file and colors; overrides --colors",
    )
