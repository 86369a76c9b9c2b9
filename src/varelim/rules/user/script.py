"""A user's Python file. It travels as text, and its faults are reported with their line."""

from __future__ import annotations

import dis
import inspect
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, redirect_stdout
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property, lru_cache
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any

from varelim import files
from varelim.errors import InputError
from varelim.model.instance import Instance, Variable
from varelim.pycode import Code
from varelim.rules.rule import RuleFailedError
from varelim.rules.user.helpers import Helpers

_NOT_TEXT = "this is not valid UTF-8 text; save the file as UTF-8"
# On an instance with so few values, even trying every assignment takes far fewer lines.
_TINY, _MOST_LINES = 24, 3_000_000
_USUAL = ("variables", "domain", "neighbours", "compatible", "supports", "others", "consistent")
_counting = ContextVar("counting", default=False)


@dataclass(frozen=True)
class Script:
    name: str
    text: str
    working_folder: str = field(default_factory=os.getcwd)

    def __reduce__(self) -> tuple[type[Script], tuple[str, str, str]]:
        return Script, (self.name, self.text, self.working_folder)

    @classmethod
    def read(cls, path: files.StrPath) -> Script:
        return cls(os.fspath(path), files.read_text(path, errors="replace"))

    @cached_property
    def path(self) -> Path:
        return Path(self.working_folder, self.name).resolve()

    @cached_property
    def helpers(self) -> Helpers:
        return Helpers(str(self.path.parent))

    @cached_property
    def module(self) -> ModuleType:
        module = ModuleType(f"_varelim_script_{abs(hash(self))}")
        module.__file__ = str(self.path)
        sys.modules[module.__name__] = module  # dataclasses look their module up
        code = _compiled(self)
        try:
            with self.helpers.visible(), redirect_stdout(sys.stderr):
                exec(code, module.__dict__)
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(cause, self.name, _line_of(error, self.name)) from None
        return module

    def code(self, function: str, anew: bool = True) -> Code:
        """One of its functions, for reading. Unless `anew`, nothing may have been called yet."""
        fresh = replace(self) if anew else self
        return Code(
            getattr(fresh.module, function),
            texts=lambda: {self.name: self.text, **fresh.helpers.sources},
            visible=fresh.helpers.visible,
        )

    def require(self, name: str, *parameters: str) -> None:
        """Refuse the file unless it defines a function that takes these parameters."""
        wanted = f"{name}({', '.join(parameters)})"
        function = getattr(self.module, name, None)
        if not callable(function):
            others = ", removable(instance, variable, b) or mergeable(...)" * (name == "holds")
            raise InputError(f"defines no function {wanted}{others}", self.name)
        if not inspect.isfunction(function):
            return  # other callables need not have a signature; a wrong one shows when called
        signature = inspect.signature(function, follow_wrapped=False)
        try:
            signature.bind(*parameters)
        except TypeError:
            code = function.__code__
            place = f"line {code.co_firstlineno}" if code.co_filename == self.name else None
            count = ("one argument", "two arguments", "three arguments", "four arguments")[
                len(parameters) - 1
            ]
            cause = f"{name}{signature} must take {count}: {wanted}"
            raise InputError(cause, self.name, place) from None

    def run(
        self, call: Callable[[Any], object], instance: Instance, target: Variable | None
    ) -> object:
        """`call(module)`. If it raises, the error names the line, the instance and the target."""
        module = self.module
        try:
            # A stray print() must not spoil --json.
            with self.helpers.visible(), redirect_stdout(sys.stderr), self._limited(instance):
                return call(module)
        except _Endless as stop:
            what = f"{stop}: no end after {_MOST_LINES:,} lines were run"
            raise RuleFailedError(self.name, what, instance, target, hung=True) from None
        except (Exception, SystemExit) as error:
            parts = (_line_of(error, self.name), type(error).__name__, str(error))
            what = ": ".join(part for part in parts if part) + _hint(error)
            raise RuleFailedError(self.name, what, instance, target) from None

    def _limited(self, instance: Instance) -> AbstractContextManager[None]:
        """Counting slows code down, so it is only for tiny instances, and code that may not end."""
        texts = [self.text.encode(errors="replace"), *self.helpers.sources.values()]
        if not _counting.get() and (sys.gettrace() or not any(map(_may_not_end, texts))):
            return nullcontext()
        if (
            len(instance.variables) > _TINY
            or sum(map(len, map(instance.domain, instance.variables))) > _TINY
        ):
            return nullcontext()
        return _line_limit({self.name, *self.helpers.sources})


class _Endless(BaseException):
    """Not an `Exception`, which the code might catch."""


@contextmanager
def counting_lines(wanted: bool) -> Iterator[None]:
    """Meanwhile any user's code is stopped after so many lines, whatever its loops look like."""
    token = _counting.set(wanted)
    try:
        yield
    finally:
        _counting.reset(token)


@lru_cache(maxsize=64)
def _may_not_end(text: bytes) -> bool:
    return (
        re.search(rb"(?m)^\s*while\b|(?<![\w.])(itertools\.)?(count|cycle|repeat)\(", text)
        is not None
    )


@contextmanager
def _line_limit(filenames: set[str]) -> Iterator[None]:
    left, before = _MOST_LINES, sys.gettrace()

    def on_line(frame: FrameType, *_: object) -> Any:
        nonlocal left
        if (left := left - 1) < 0:
            raise _Endless(f"line {frame.f_lineno}")
        return on_line

    def on_call(frame: FrameType, *_: object) -> Any:
        if frame.f_code.co_filename not in filenames:
            return None
        frame.f_trace_opcodes = _jumps_to_itself(frame.f_code)
        return on_line

    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(before)


@lru_cache(maxsize=1024)
def _jumps_to_itself(code: CodeType) -> bool:
    """As `while True: pass` does, on one line. Python then reports no line as run."""
    return any(i.opcode in dis.hasjrel and i.argval == i.offset for i in dis.get_instructions(code))


def _compiled(script: Script) -> CodeType:
    if "\0" in script.text:
        line = script.text.partition("\0")[0].count("\n") + 1
        raise InputError("unexpected NUL character (U+0000)", script.name, f"line {line}")
    try:
        return compile(script.text, script.name, "exec", dont_inherit=True)
    except SyntaxError as error:
        cause = _NOT_TEXT if "U+FFFD" in error.msg else f"{type(error).__name__}: {error.msg}"
        raise InputError(cause, script.name, f"line {error.lineno or 1}") from None
    except (RecursionError, MemoryError):
        raise InputError("is nested too deeply for Python to compile", script.name) from None


def _hint(error: BaseException) -> str:
    """For a name that an instance lacks: the nearest that it has, or else the usual ones."""
    if not (isinstance(error, AttributeError) and isinstance(error.obj, Instance)):
        return ""
    if near := get_close_matches(error.name or "", _USUAL, n=1):
        return f" (did you mean `{near[0]}`?)"
    return f" (it has {', '.join(_USUAL)})"


def _line_of(error: BaseException, filename: str) -> str | None:
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == filename]
    return f"line {frames[-1].lineno}" if frames else None
