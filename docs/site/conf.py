"""Sphinx's settings. build.py lays out the pages that they apply to."""

import tomllib
from pathlib import Path

from pygments.lexer import RegexLexer
from pygments.token import Comment, Keyword, Name, Number, Operator, Text

project = "varelim"
# An editable install keeps the version that it was made with.
_PROJECT = Path(__file__).parents[2] / "pyproject.toml"
release = tomllib.loads(_PROJECT.read_text("utf-8"))["project"]["version"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_heading_anchors = 4  # the same anchors as in the repository
smartquotes_action = "D"  # only dashes: quotes and dots stay as they are typed
nitpicky = True
default_role = "code"
autodoc_typehints = "none"  # they name private classes, which the docstrings describe instead
napoleon_use_param = napoleon_use_keyword = False

html_theme = "furo"
html_title = f"varelim {release}"
html_show_copyright = html_copy_source = html_use_index = html_domain_indices = False
# An excerpt has to be fetched, which a browser refuses to do for a page opened as a file.
html_show_search_summary = False


class ASP(RegexLexer):
    """The pages mark ASP as Prolog, the nearest language that most viewers know."""

    tokens = {  # noqa: RUF012
        "root": [
            (r"%.*", Comment),
            (r"#\w+|not\b", Keyword),
            (r"[A-Z_]\w*", Name.Variable),
            (r"\d+", Number),
            (r"\w+", Name),
            (r":-|[<>!=]+", Operator),
            (r"\s+|.", Text),
        ]
    }


def setup(app):
    app.add_lexer("prolog", ASP)
