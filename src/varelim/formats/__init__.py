"""Instances as files: our JSON, XCSP 2.x, XCSP3, DIMACS graphs, Model RB, ASP facts and CNF.

A reader is chosen by the file's content and a writer by its ending. A writer has a function
`lines(instance)` that yields the text, and `listed(instance)` that counts its pairs of values.
"""

import gc
import warnings
from pathlib import Path
from types import ModuleType

from varelim import files
from varelim.errors import InputError, InputWarning
from varelim.files import StrPath
from varelim.formats import (
    asp_facts,
    cnf,
    dimacs,
    json_instance,
    limits,
    model_rb,
    recognition,
    xcsp3_writer,
)
from varelim.model.instance import Instance

__all__ = ["check_writable_format", "parse", "read", "write"]

_MANY_PAIRS = 10_000_000
_WRITERS = {".json": json_instance, ".xml": xcsp3_writer, ".lp": asp_facts, ".cnf": cnf}


def read(path: StrPath, *, colors: int | None = None, ignore_objective: bool = False) -> Instance:
    """The instance in a file.

    Args:
        path: A plain or compressed file, in any of the :doc:`formats <formats>`.
        colors: The number of colours, which a DIMACS graph needs.
        ignore_objective: Read just the constraints of an optimisation problem. The instance's
            `objective_dropped` is then true.

    >>> len(varelim.read("examples/instances/timetable.json").variables)
    6
    """
    content = files.stored_bytes(path)
    return parse(content, path, colors=colors, ignore_objective=ignore_objective)


def parse(
    content: bytes, name: StrPath, *, colors: int | None = None, ignore_objective: bool = False
) -> Instance:
    """As `read`, for a file's content. The name is only for messages."""
    # Parsing makes millions of objects and no garbage, and collecting would double its time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return _parse(files.unpacked(content, name), name, colors, ignore_objective)
    finally:
        if collecting:
            gc.enable()


def _parse(data: bytes, path: StrPath, colors: int | None, ignore_objective: bool) -> Instance:
    # Lenient, because the encoding depends on the format, and a graph's comments may be in any.
    kind = recognition.readable_kind(files.decode(data, path, errors="replace"), path)
    if kind == "DIMACS":
        return dimacs.parse(data, path, colors)
    if colors is not None:
        raise InputError(f"--colors is only for DIMACS graphs, and this file is {kind}", path)
    if kind == "XML":
        from varelim.formats import xcsp  # which needs numpy

        return xcsp.parse(data, path, ignore_objective)
    reader = json_instance if kind == "JSON" else model_rb
    instance: Instance = reader.parse(files.decode(data, path), path)
    return instance


def write(instance: Instance, path: StrPath) -> None:
    """Write the `instance` in the format that `path` ends in: .json, .xml (XCSP3), .lp or .cnf.

    >>> edge = varelim.Instance({"x": [0, 1], "y": [0, 1]}, forbidden=[("x", 0, "y", 0)])
    >>> varelim.write(edge, "edge.json")
    >>> varelim.read("edge.json") == edge
    True
    """
    writer = check_writable_format(path)
    pairs = writer.listed(instance)
    hint = "" if writer is xcsp3_writer else "; .xml is the most compact format"
    try:
        limits.WRITTEN_PAIRS.check(pairs)
    except InputError as error:
        raise InputError(error.cause + hint, path) from None
    if pairs > _MANY_PAIRS:
        message = f"{path}: listing {pairs:,} pairs of values makes a large file{hint}"
        warnings.warn(message, InputWarning, stacklevel=2)
    files.write_text(path, writer.lines(instance))


def check_writable_format(path: StrPath) -> ModuleType:
    """The writer for the path's ending, so that a wrong one can be refused before any long work."""
    writer = _WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError("the name must end in .json, .xml (XCSP3), .lp or .cnf", path)
    return writer
