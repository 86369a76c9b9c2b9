"""`varelim classify`: which tractable classes an instance is in."""

from argparse import ArgumentParser, Namespace

from varelim.cli import common, instance_options
from varelim.engine.classification import CLASSES, classify
from varelim.jobs import Deadline
from varelim.report import classification as report


def configure(parser: ArgumentParser) -> None:
    text = f"a built-in name, or a .lp or .py file; each is a class (default: {', '.join(CLASSES)})"
    instance_options.configure(parser, text)


def run(arguments: Namespace) -> int:
    deadline = Deadline(arguments.timeout)

    names = arguments.rules or list(CLASSES)
    instance, rules = instance_options.read(arguments, names, deadline)
    result = classify(instance, rules, timeout=deadline.as_timeout())
    common.emit(arguments, report.data(result), report.lines(result), instance.objective_dropped)
    return 3 if any(found.answer == "unknown" for found in result.classes.values()) else 0
