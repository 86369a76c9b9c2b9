"""Pictures and pages of Python objects, for scripts and notebooks."""

from typing import TYPE_CHECKING

from varelim.claims.result import Result, Witness
from varelim.engine import Reduction
from varelim.errors import InputError
from varelim.files import StrPath
from varelim.model.instance import Instance
from varelim.report import pictures
from varelim.report.pictures import pattern
from varelim.report.pictures.scene import Scene
from varelim.studies.discovery.findings import Found
from varelim.studies.highlights import of_reduction

if TYPE_CHECKING:
    from varelim.report.pages.rendering import Shown

Drawable = Instance | Witness | Result | Reduction | Found


def draw(subject: Drawable, path: StrPath) -> None:
    """Draw an instance, a witness, a refuted result, a reduction or a discovered rule.

    The :doc:`picture <reports>` goes to `path`, which ends in .svg or .tex. In Jupyter, any such
    `subject` shows by itself.

    >>> varelim.draw(varelim.sound("exists-snake", assume="none"), "witness.svg")
    """
    pictures.write(_scene(subject), path)


def write_report(subject: "Shown", path: StrPath) -> None:
    """Write an :doc:`HTML page <reports>` to `path`.

    `subject` is one claim's result, or that of :func:`verify`, :func:`examine`, :func:`compare`,
    :func:`survey` or :func:`discover`. In Jupyter, it shows by itself.

    >>> varelim.write_report(varelim.sound("exists-snake", assume="none"), "witness.html")
    """
    from varelim.report.pages import rendering

    rendering.write(subject, path)


def notebook_page(subject: "Shown") -> str:
    """HTML whose styles and ids leave the rest of a notebook alone."""
    from varelim.report.pages import rendering

    return rendering.render(subject, (), whole=False)


def notebook_picture(subject: Drawable) -> str | None:
    """None leaves it to the notebook to print the text."""
    try:
        return pictures.svg.text(_scene(subject))
    except InputError:  # too large to draw
        return None


def _scene(subject: Drawable) -> Scene:
    match subject:
        case Result(witness=None):
            raise InputError(f"there is no witness to draw: the verdict is {subject.verdict}")
        case Result(witness=Witness() as witness) | (Witness() as witness):
            reasons = pictures.decisive(witness.reasons)
            return pictures.scene(witness.instance, witness.variable, reasons)
        case Reduction():
            shown = of_reduction(subject)
            return pictures.scene(shown.instance, None, shown.reasons, shown.eliminated)
        case Found():
            return pattern.scene(subject.chain)
        case Instance():
            return pictures.scene(subject)
    raise InputError(f"expected an instance, witness, result or reduction, not {subject!r:.60}")
