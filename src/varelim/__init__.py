"""Verify and apply reduction rules for binary constraint satisfaction problems.

The names below are the public interface. docs/architecture.md describes the private layers under
them. A name is imported when it is first used, to keep start-up short.
"""

import logging
import sys
from importlib import import_module
from typing import TYPE_CHECKING

from varelim import moved
from varelim.model import notebook

if TYPE_CHECKING:
    from varelim.claims.api import agrees, sound, subsumes
    from varelim.conformance.replay import replay
    from varelim.conformance.suite import suite
    from varelim.engine import UnsoundRuleError, check
    from varelim.engine.classification import classify
    from varelim.errors import InputError, InternalError, VarelimError
    from varelim.formats import read, write
    from varelim.jobs import running
    from varelim.model.instance import Instance
    from varelim.report.export import draw, write_report
    from varelim.studies.applying import reduce, solve
    from varelim.studies.audit import verify
    from varelim.studies.comparison import compare
    from varelim.studies.discovery.running import discover
    from varelim.studies.examination import examine
    from varelim.studies.surveys import survey

__all__ = [
    "InputError", "Instance", "InternalError", "UnsoundRuleError", "VarelimError", "agrees",
    "check", "classify", "compare", "discover", "draw", "examine", "read", "reduce", "replay",
    "running", "solve", "sound", "subsumes", "suite", "survey", "verify", "write", "write_report",
]  # fmt: skip

_HOMES = {
    "claims.api": ("agrees", "sound", "subsumes"),
    "conformance.replay": ("replay",),
    "conformance.suite": ("suite",),
    "engine": ("UnsoundRuleError", "check"),
    "engine.classification": ("classify",),
    "errors": ("InputError", "InternalError", "VarelimError"),
    "formats": ("read", "write"),
    "jobs": ("running",),
    "model.instance": ("Instance",),
    "report.export": ("draw", "write_report"),
    "studies.applying": ("reduce", "solve"),
    "studies.audit": ("verify",),
    "studies.comparison": ("compare",),
    "studies.discovery.running": ("discover",),
    "studies.examination": ("examine",),
    "studies.surveys": ("survey",),
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    if f"{__name__}.{name}" in moved.MODULES:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


logging.getLogger(__name__).addHandler(logging.NullHandler())  # silent unless asked
sys.meta_path.append(moved.Finder())
notebook.renderer = lambda: import_module(f"{__name__}.report.export")
