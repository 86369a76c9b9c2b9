"""The command line: one module a command, each with `configure(parser)` and `run(arguments)`.

Only the chosen command's module is imported, which keeps start-up short.
"""

import argparse
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, nullcontext, suppress
from difflib import get_close_matches
from importlib import import_module
from typing import NoReturn

from varelim.errors import InputError, InternalError, OutOfTimeError, VarelimError, unexpected

# name: (what it does, an example)
COMMANDS = {
    "verify": ("check that every claim gets its expected verdict", "verify claims.toml"),
    "sound": ("check that a rule never changes satisfiability", "sound triangle --variables 5"),
    "subsumes": ("check that one rule applies wherever another does", "subsumes ae-btp btp"),
    "agrees": ("check that your code or program answers as a rule does", "agrees triangle mine.py"),
    "replay": ("run saved witnesses and suites again", "replay triangle --command ./mine"),
    "suite": ("build a conformance suite by mutating an encoding", "suite mine.lp -o suite.json"),
    "new": ("start a rule of your own: an encoding, a definition and claims", "new mine"),
    "examine": ("check a rule, and compare it with the shipped ones", "examine mine.lp"),
    "compare": ("order rules by where they apply", "compare btp triangle mine.lp"),
    "discover": ("find, prove and rank the rules of a class", "discover --patterns -o found"),
    "reduce": ("make an instance smaller by rules", "reduce in.xml --rule triangle --check"),
    "solve": ("reduce an instance, solve it and check the solution", "solve in.xml"),
    "lift": ("turn a reduced instance's solution into the original's", "lift trace.json out.txt"),
    "check-trace": ("check a reduction's trace by the definitions", "check-trace trace.json"),
    "survey": ("run the paper's experiments on a folder", "survey instances -o results"),
    "classify": ("find an instance's tractable classes, and solve it", "classify in.xml"),
    "draw": ("draw an instance or a witness, as SVG or TikZ", "draw witness.json -o witness.svg"),
    "rules": ("list the built-in rules, or print one as ASP or mathematics", "rules polyhedron-3"),
    "example": ("copy shipped examples into a folder", "example adapter"),
    "crosscheck": ("compare the built-in rules' Python and ASP forms", "crosscheck btp"),
}
# The three ways in, and the rest. Each lists its commands in the order in which they are needed.
GROUPS = {
    "You have a rule (start with `varelim sound mine.py`, or `varelim new mine`)": (
        *("new", "examine", "sound", "subsumes", "compare", "verify"),
    ),
    "You have an implementation (start with `varelim agrees triangle mine.py`)": (
        *("agrees", "replay", "suite"),
    ),
    "You have an instance (start with `varelim solve in.xml`)": (
        *("solve", "reduce", "lift", "check-trace", "classify", "survey"),
    ),
    "Other commands": ("rules", "example", "discover", "draw", "crosscheck"),
}
_EPILOG = """\
`varelim COMMAND --help` gives a command's options and an example.
Exit status: 0 true, 1 refuted, 2 bad input, 3 unknown or vacuous,
4 internal error."""

_EXIT_STATUSES: list[tuple[type[VarelimError], int]] = [(InternalError, 4), (OutOfTimeError, 3)]


def main(argv: Sequence[str] | None = None) -> int:
    """The exit status. Python's own for an exception is 1, "refuted", so none may get past here."""
    with ExitStack() as until_reported:
        return _reporting(argv, until_reported)


def _reporting(argv: Sequence[str] | None, until_reported: ExitStack) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        from varelim.cli import interrupts

        with interrupts.heeded() if argv is None else nullcontext():
            return _run(words, until_reported)
    except KeyboardInterrupt:
        _complain("interrupted")
        if argv is None and any(thread.name == "grounding" for thread in threading.enumerate()):
            os._exit(130)  # an orderly exit would wait for clingo's grounder
        return 130
    except BrokenPipeError:
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except MemoryError:
        _complain("out of memory")
        return 3
    except _HelpShown:
        raise
    except BaseException as error:
        failure = error if isinstance(error, VarelimError) else unexpected(error)
        _complain(f"internal error: {failure}" if isinstance(failure, InternalError) else failure)
        return next((status for kind, status in _EXIT_STATUSES if isinstance(failure, kind)), 2)


def _complain(message: object) -> None:
    """The status must stand even if stderr is closed or full, or varelim is half installed."""
    with suppress(Exception):
        try:
            from varelim.cli.common import warn
        except Exception:
            print(f"varelim: {message}", file=sys.stderr)
        else:
            warn(str(message))


def _run(words: list[str], until_reported: ExitStack) -> int:
    if "_ARGCOMPLETE" in os.environ:  # the shell asks for completions, and runs no command
        from varelim.cli import completion

        completion.answer(_parser, COMMANDS)
    if not words:
        print(_parser(None).format_help(), end="", flush=True)
        return 0
    from varelim.cli import common, executor_options

    arguments, extra = _parser(words[0]).parse_known_args(words)
    if extra:
        command = f"varelim {words[0]}" if words[0] in COMMANDS else "varelim"
        raise InputError(f"unrecognized arguments: {' '.join(extra)}; see `{command} --help`")
    arguments.words = ["varelim", *words]
    if arguments.log:  # it stays on for the traceback of an unexpected exception
        until_reported.enter_context(common.showing_log())
    with common.showing_progress(arguments), executor_options.chosen(arguments):
        status: int = arguments.run(arguments)
    sys.stdout.flush()
    return status


class _HelpShown(SystemExit):
    """The one orderly exit by exception, after --help or --version."""


class _CommandParser(argparse.ArgumentParser):
    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        raise _HelpShown(status)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def _overview() -> str:
    lines = ["Verify and apply rules that make binary CSPs smaller."]
    for title, names in GROUPS.items():
        lines += ["", f"{title}:", *(f"  {name:<13}{COMMANDS[name][0]}" for name in names)]
    return "\n".join(lines)


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    if chosen and not chosen.startswith("-") and chosen not in COMMANDS:
        close = get_close_matches(chosen, COMMANDS, n=1)
        hint = f"did you mean {close[0]}?" if close else "see `varelim --help`"
        raise InputError(f"there is no command {chosen!r}; {hint}")
    parser = _CommandParser(
        prog="varelim",
        usage="varelim COMMAND ...",
        description=_overview(),
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    if chosen == "--version":
        from importlib.metadata import version

        parser.add_argument("--version", action="version", version=f"varelim {version('varelim')}")
    else:
        parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(
        prog="varelim", metavar="COMMAND", required=True, help=argparse.SUPPRESS
    )
    for name, (summary, example) in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"example:\n  varelim {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if name == chosen:
            from varelim.cli import common, executor_options

            module = import_module(f"{__name__}.{name.replace('-', '_')}")
            module.configure(command)
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.add_argument(
                "--timeout", type=common.seconds, metavar="SECONDS", help="stop after this long"
            )
            command.add_argument(
                "--log", action="store_true", help="say on stderr what is tried, and why it stops"
            )
            executor_options.configure(command, name)
            command.set_defaults(run=module.run)
    return parser
