"""The options that say where a command's jobs run, and where their verdicts are kept."""

from argparse import ArgumentParser, Namespace
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from varelim import files
from varelim.jobs import running

_KEEPING = ("verify", "sound", "subsumes", "agrees", "examine", "compare")
_PARALLEL = (*_KEEPING, "survey", "discover", "suite", "crosscheck")
# These have verdicts only about a user's rules.
_APPLYING = ("reduce", "solve")


def configure(parser: ArgumentParser, command: str) -> None:
    if command not in (*_PARALLEL, *_APPLYING):
        return
    group = parser.add_argument_group("running")
    if command in _APPLYING:
        text = "do not try to prove that your own rules are sound"
        group.add_argument("--no-prove", action="store_false", dest="prove", help=text)
    else:
        add = group.add_mutually_exclusive_group().add_argument
        add("--jobs", type=int, metavar="N", help="local processes (default: one for each core)")
        add("--scheduler", metavar="ADDRESS", help="run the jobs on this Dask cluster")
    if command in (*_KEEPING, *_APPLYING):
        add = group.add_mutually_exclusive_group().add_argument
        add("--cache", metavar="DIR", help="keep verdicts there (default: ~/.cache/varelim)")
        add("--no-cache", action="store_true", help="neither reuse nor keep verdicts")


def chosen(arguments: Namespace) -> AbstractContextManager[None]:
    if "scheduler" in arguments:
        return running(jobs=arguments.jobs, scheduler=arguments.scheduler, cache=_cache(arguments))
    if "cache" in arguments:
        from varelim.rules import is_file

        if any(map(is_file, arguments.rules or ())):
            return running(cache=_cache(arguments))
    return nullcontext()


def _cache(arguments: Namespace) -> Path | None:
    if "cache" not in arguments or arguments.no_cache:
        return None
    if arguments.cache:
        return Path(arguments.cache)
    return files.cache_folder()
