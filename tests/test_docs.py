"""Runs the commands and the Python that the README and the manual show.

In a console block, a line `...` skips any lines, and `...` within a line matches anything. A block
after "Put this in `NAME`:" becomes that file. A page's pycon blocks are one doctest.
"""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

import prefork
import varelim

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?ms)(?:[Pp]ut\sthis\sin\s`([^`]+)`:\s*)?^```(\w*)\n(.*?)^```$")
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if re.search(r"(?m)^```console", page.read_text("utf-8"))
    or "import varelim" in page.read_text("utf-8")
]


def matches(expected, output):
    pattern = "".join(
        r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line).replace(r"\.\.\.", ".*") + r"\n"
        for line in expected.splitlines()
    )
    return re.fullmatch(pattern, output) is not None


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False
    )


@pytest.fixture
def shell(page, tmp_path, monkeypatch, prefork_launcher):
    """Runs a command line. The README's all go through bash and the installed script."""
    monkeypatch.chdir(tmp_path)
    can_fork = prefork_launcher is not subprocess and page.name != "README.md"

    def shell(command):
        if can_fork and re.fullmatch(r"varelim [\w ./-]+", command):
            return prefork.run_varelim(prefork_launcher.address, command.split())
        return run(["bash", "-c", command], tmp_path)

    return shell


def test_the_matcher_can_fail():
    assert matches("a\n...\nd ... f\n", "a\nb\nc\nd e f\n")
    assert not matches("a\n", "a\nb\n") and not matches("a ... c\n", "a b\nc\n")


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", ROOT / "docs" / "rules.md"], ids=["bash", "fork"]
)
def test_a_failing_command_is_seen_to_fail(shell):
    failed, fine = shell("varelim rules triangel"), shell("varelim rules triangle")
    assert (failed.returncode, failed.stdout, fine.returncode) == (2, "", 0)
    assert "did you mean triangle" in failed.stderr and "eliminable" in fine.stdout


@pytest.mark.parametrize(
    "page",
    [pytest.param(p, marks=[pytest.mark.remainder] * ("tutorial" in p.name)) for p in PAGES],
    ids=lambda page: page.name,
)
@pytest.mark.costly
def test_a_page_shows_what_really_happens(page, tmp_path, shell):
    text = page.read_text("utf-8")
    for tool in ("g++", "java"):
        if re.search(rf"(?m)^\$ .*{re.escape(tool)} ", text) and not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
    if "tutorial" not in page.name:
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
        shutil.copytree(ROOT / "verify", tmp_path / "verify")
    ran = 0
    for name, language, body in BLOCK.findall(text):
        if name:
            (tmp_path / name).write_text(body, "utf-8")
        elif language == "python" and "import varelim" in body:
            done = run([sys.executable, "-c", body], tmp_path)
            assert done.returncode == 0, done.stderr
            ran += 1
        elif language == "console":
            for command, expected in re.findall(
                r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", body
            ):
                if not shutil.which("lean"):  # .ci/run comes back to these pages with Lean
                    if command.startswith("lean "):
                        continue
                    expected = expected.replace("was checked by Lean.", "... not on the PATH...")
                    expected = expected.replace("Varelim.claim in ", "")
                done = shell(command)
                messages = "".join(re.findall(r"(?m)^varelim: .*\n", done.stderr))
                output = done.stdout + messages
                assert matches(expected, output), f"$ {command}\n{done.stdout}{done.stderr}"
                assert expected or done.returncode == 0, f"$ {command}\n{done.stderr}"
                ran += 1
    if session := "\n".join(body for _, kind, body in BLOCK.findall(text) if kind == "pycon"):
        examples = doctest.DocTestParser().get_doctest(session, {}, page.name, None, 0)
        failed, attempted = doctest.DocTestRunner(verbose=False).run(examples)
        assert not failed
        ran += attempted
    assert ran


@pytest.mark.parametrize("name", varelim.__all__)
def test_every_public_name_is_described(name):
    """The docstrings are the reference, and pytest runs their examples."""
    subject = getattr(varelim, name)
    assert subject.__doc__
    if name.endswith("Error"):
        return
    prose, _, example = subject.__doc__.partition(">>>")
    assert f"varelim.{name}(" in example
    if ":func:`sound`" in prose:
        prose += varelim.sound.__doc__
    for parameter in inspect.signature(subject).parameters.values():
        keywords = parameter.kind is parameter.VAR_KEYWORD
        for each in (
            get_args(parameter.annotation)[0].__annotations__ if keywords else [parameter.name]
        ):
            assert re.search(rf"\b{each}\b", prose), each


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"
