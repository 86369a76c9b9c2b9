"""Lines for a terminal, in which users' names stay text."""

import os
import re
from collections.abc import Iterator, Sequence
from textwrap import wrap
from typing import Literal, Self, TextIO

Tone = Literal["good", "bad", "doubtful", "heading"]
_MOST_SHOWN = 40
_CODES: dict[Tone, str] = {"good": "32", "bad": "1;31", "doubtful": "33", "heading": "1"}


class Toned(str):
    """A line with a colour. The colour is kept apart so that the text can be escaped."""

    tone: Tone

    def __new__(cls, text: str, tone: Tone) -> Self:
        line = super().__new__(cls, text)
        line.tone = tone
        return line


def harmless(text: str) -> str:
    """The text with its control characters spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def uses_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def painted(line: str, colour: bool, encoding: str | None) -> str:
    encoding = encoding or "utf-8"
    text = harmless(line).encode(encoding, "backslashreplace").decode(encoding)
    return f"\x1b[{_CODES[line.tone]}m{text}\x1b[0m" if colour and isinstance(line, Toned) else text


def assigned(variable: str, value: int | str) -> str:
    """`x=a`, with quotes around a name that would run into its neighbours in a list."""
    names = (str(variable), str(value))
    return "=".join(name if re.fullmatch(r"[^\s='\"]+", name) else repr(name) for name in names)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """The rows as lines, with their cells aligned."""
    cells = [[harmless(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def abridged(words: Sequence[str], separator: str) -> Iterator[str]:
    text = separator.join(words[:_MOST_SHOWN])
    yield from (f"  {line}" for line in wrap(text, 76, break_on_hyphens=False))
    if len(words) > _MOST_SHOWN:
        yield f"  and {len(words) - _MOST_SHOWN:,} more; --json prints them all"
