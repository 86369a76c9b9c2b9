"""Shell completion, by argcomplete. Only a request from the shell imports this module.

The shell runs `varelim` with the line so far in its environment, and argcomplete answers from the
parser: commands, options and choices. What is added here is where rules and files are offered.
"""

import os
from argparse import ArgumentParser
from collections.abc import Callable, Collection
from typing import Any

import argcomplete
from argcomplete.completers import FilesCompleter

# The `metavar` of the arguments that take a rule, and of those that take no path.
_RULES = ("RULE", "OTHER", "STRONG", "WEAK")
_NO_PATHS = ("N", "K", "X", "SECONDS", "SIZE", "NAME", "ADDRESS")
# Where `best` may stand for a rule.
_COMBINING = ("reduce", "solve", "survey")


def answer(parser_for: Callable[[str | None], ArgumentParser], commands: Collection[str]) -> None:
    """Write the completions, and end the process."""
    # A parser has the options of one command only, so that has to be known first.
    words = os.environ.get("COMP_LINE", "").split()
    command = next((word for word in words[1:] if word in commands), None)

    def complete(prefix: str, action: Any, **_: object) -> list[str]:
        kind = action.metavar or action.dest.upper()
        if kind in _RULES:
            best = ["best"] * (command in _COMBINING)
            return [*_built_in(), *best, *_files(prefix, "lp", "py")]
        if kind == "PATH":  # `replay` takes a rule's name for its suite
            return [*_built_in(), *_files(prefix, "json")]
        return [] if kind in _NO_PATHS else _files(prefix)

    argcomplete.autocomplete(
        parser_for(command),
        always_complete_options=False,
        default_completer=complete,  # type: ignore[arg-type]
    )


def _built_in() -> tuple[str, ...]:
    from varelim.rules import SHIPPED

    return tuple(SHIPPED)


def _files(prefix: str, *endings: str) -> list[str]:
    """Folders are always among them."""
    return list(FilesCompleter(endings)(prefix=prefix))
