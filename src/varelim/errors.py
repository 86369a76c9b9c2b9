"""The errors that varelim raises on purpose."""

import logging
import traceback
from os import PathLike
from os.path import basename


class VarelimError(Exception):
    """Base class of the errors whose message is meant for the user."""


class InputError(VarelimError):
    """Wrong usage or bad input. The message names the `file`, the `place` and the `cause`.

    >>> try:
    ...     varelim.sound("triangel")
    ... except varelim.InputError as error:
    ...     print("did you mean triangle" in str(error))
    True
    """

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, place: str | None = None
    ) -> None:
        super().__init__(cause, file, place)
        self.cause, self.file, self.place = cause, file, place

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.file, self.place, self.cause) if part)


class InputWarning(UserWarning):
    """Something about a file that the user should know, though the work goes on."""


class InternalError(VarelimError):
    """Two parts of varelim that must agree did not, or one failed. There is no verdict."""


class OutOfTimeError(VarelimError):
    """The time limit passed before there was anything to return."""


def unexpected(error: BaseException) -> InternalError:
    """What to report for an exception that nobody meant. Its traceback is logged, and is a note."""
    frames = traceback.extract_tb(error.__traceback__)
    where = f" ({basename(frames[-1].filename)}, line {frames[-1].lineno})" if frames else ""
    what = f"{type(error).__name__}: {error}".removesuffix(": ")
    failure = InternalError(f"unexpected {what}{where}; --log shows the traceback")
    failure.add_note("".join(traceback.format_exception(error)))
    logging.getLogger(__name__).error("%s", failure.__notes__[0].rstrip())
    return failure
