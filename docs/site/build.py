"""Builds the manual as a site, and fails on any broken link or anchor.

The pages are plain Markdown, written to be read in the repository. This script copies them into a
scratch folder with the same layout, adds what only the site has, and runs Sphinx on that:

- The README becomes the home page, and its list under "Manual" becomes the menu.
- Each other file or folder that a page links to gets a page, so the site needs no checkout.
- commands.md gets each command's help, and functions.md gets the docstrings.
"""

import argparse
import io
import json
import os
import re
import shutil
import sys
import tempfile
from contextlib import redirect_stdout, suppress
from pathlib import Path

from sphinx.cmd.build import build_main

import varelim
from varelim import cli

ROOT = Path(__file__).resolve().parents[2]
LINK = re.compile(r"(?<=\]\()(?!https?:)[^)#\s]+")
LANGUAGES = {".json": "json", ".lean": "lean4", ".lp": "prolog", ".py": "python", ".toml": "toml"}
INSTANCE_MEMBERS = "variables, domain, compatible, neighbours, others, supports, consistent, size"


def fenced(language: str, text: str) -> str:
    return f"\n````{language}\n{text.rstrip()}\n````\n"


def menu(readme: str) -> str:
    groups = re.findall(r"(?m)^- \*\*(\w+):\*\*(.*(?:\n  .*)*)", readme.partition("## Manual")[2])
    return "".join(
        fenced("{toctree}", "\n".join([":hidden:", f":caption: {name}", *LINK.findall(links)]))
        for name, links in groups
    )


def help_text(*command: str) -> str:
    os.environ["COLUMNS"] = "80"
    with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
        status = cli.main([*command, "--help"])
        raise RuntimeError(f"the help of {command} ended with status {status}")
    return fenced("text", text.getvalue())


def commands() -> str:
    return help_text() + "".join(f"\n## {name}\n{help_text(name)}" for name in cli.COMMANDS)


def functions() -> str:
    entries = [f".. autoclass:: Instance\n   :members: {INSTANCE_MEMBERS}"]
    for name in sorted(set(varelim.__all__) - {"Instance"}, key=lambda n: (n[0].isupper(), n)):
        entries.append(f".. auto{'exception' if name[0].isupper() else 'function'}:: {name}")
    return fenced("{eval-rst}", "\n\n".join([".. currentmodule:: varelim", *entries]))


def shown(path: Path) -> str:
    """The body of the page for a file or folder that is not itself a page."""
    if path.is_dir():
        names = sorted(p.name for p in path.iterdir() if not p.name.startswith((".", "__")))
        return "".join(f"- [{name}]({path.name}/{name})\n" for name in names)
    text, download = path.read_text("utf-8"), f"{{download}}`Download <{path.name}>`\n"
    if path.suffix != ".ipynb":
        return download + fenced(LANGUAGES.get(path.suffix, "text"), text)
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
    return download + "".join(
        fenced("python", source) if kind == "code" else "\n" + re.sub("^#", "##", source) + "\n"
        for kind, source in cells
    )


class Layout:
    def __init__(self, root: Path, scratch: Path) -> None:
        self.root, self.scratch = root, scratch
        self.pages = {page: page.relative_to(root) for page in root.glob("docs/*.md")}
        self.pages[root / "CONTRIBUTING.md"] = Path("CONTRIBUTING.md")
        self.pages[root / "README.md"] = Path("index.md")

    def write_all(self) -> None:
        generated = {"commands.md": commands, "functions.md": functions}
        for page in list(self.pages):
            text = page.read_text("utf-8")
            extra = menu(text) if page.name == "README.md" else generated.get(page.name, str)()
            self.write(page, text + extra)

    def write(self, source: Path, text: str) -> None:
        target = self.scratch / self.pages[source]
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(LINK.sub(lambda link: self.linked(source, link[0]), text), "utf-8")

    def linked(self, source: Path, link: str) -> str:
        """The link as the site needs it. One that leads nowhere is left for Sphinx to report."""
        path = (source.parent / link).resolve()
        if not path.exists() or not path.is_relative_to(self.root):
            return link
        name = path.relative_to(self.root)
        if path not in self.pages:
            if path.is_file():
                (self.scratch / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, self.scratch / name)
            if path.suffix == ".svg":
                return link
            self.pages[path] = Path(f"{name}.md")
            self.write(path, f"---\norphan: true\nnosearch: true\n---\n# `{name}`\n{shown(path)}")
        return Path(os.path.relpath(self.pages[path], self.pages[source].parent)).as_posix()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("output", type=Path, help="the folder for the site")
    parser.add_argument("--root", type=Path, default=ROOT, help="the folder with the README")
    options = parser.parse_args()
    if (options.output / "searchindex.js").exists():  # an earlier site may have pages that are gone
        shutil.rmtree(options.output)
    with tempfile.TemporaryDirectory() as scratch:
        pages = Path(scratch, "pages")
        Layout(options.root.resolve(), pages).write_all()
        folders = ["-c", Path(__file__).parent, "-d", Path(scratch, "trees"), pages, options.output]
        status = build_main(["--quiet", "--fail-on-warning", *map(str, folders)])
    if not status:
        print(f"The site is at {options.output / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
