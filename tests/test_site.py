"""Builds the manual's site, opens it in Chromium, and runs the example notebook."""

import re
import subprocess
import sys
from html import unescape
from pathlib import Path
from urllib.parse import unquote

import nbclient
import nbformat
import pytest

import varelim
from varelim.cli import COMMANDS

ROOT = Path(__file__).parents[1]
pytestmark = [pytest.mark.remainder]


def build(output, root=ROOT):
    command = [sys.executable, ROOT / "docs/site/build.py", output, "--root", root]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    done = build(folder := tmp_path_factory.mktemp("site"))
    assert done.returncode == 0, done.stderr
    return folder


def test_the_site_is_whole_and_needs_nothing_else(site):
    pages = {page: page.read_text("utf-8") for page in site.rglob("*.html")}
    for page, text in pages.items():
        assert str(ROOT) not in text
        for tag, link in re.findall(r'<(\w+)[^<>]* (?:href|src)="([^"]*)"', text):
            if tag == "a" and link.startswith("https://"):
                continue
            name, _, anchor = unquote(unescape(link)).partition("#")
            target = (page.parent / name.partition("?")[0]).resolve() if name else page
            assert target.is_file() and target.is_relative_to(site), (page, link)
            assert not anchor or f'id="{anchor}"' in pages[target], (page, link)
    assert all(f'id="varelim.{n}"' in pages[site / "docs/functions.html"] for n in varelim.__all__)
    assert all(f"usage: varelim {name} " in pages[site / "docs/commands.html"] for name in COMMANDS)
    assert "SoundElimination" in pages[site / "lean/Statement.lean.html"]


def test_a_reader_searches_the_site_from_its_files(site, browser):
    page, faults, requests = browser.new_page(viewport={"width": 1400, "height": 900}), [], []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((site / "index.html").as_uri())
    groups = page.locator(".sidebar-tree .caption-text").all_text_contents()
    assert groups == ["Learning", "Tasks", "Reference", "Background"]

    for words, title, text in [
        ("sorry axioms", "Proofs for all sizes", "native_decide"),
        ("write_report", "varelim.write_report", "Write an HTML page"),
    ]:
        page.get_by_placeholder("Search").fill(words)
        page.keyboard.press("Enter")
        page.locator("#search-results").get_by_role("link", name=title).first.click()
        page.locator("article", has_text=text).wait_for()
    assert not faults
    assert all(url.startswith(site.as_uri()) for url in requests)


def test_broken_links_fail_the_build(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "CONTRIBUTING.md").write_text("# Contributing\n")
    (tmp_path / "README.md").write_text(
        "# Home\n\n## Manual\n\n- **Tasks:** [a](docs/a.md), [c](CONTRIBUTING.md)\n"
    )
    (tmp_path / "docs/a.md").write_text("# A\n\n[home](../README.md#manual)\n")
    assert build(tmp_path / "site", tmp_path).returncode == 0

    links = ["no-page.md", "../README.md#no-anchor", "#no-heading", "../verify/no-file.json"]
    planted = "".join(f"[link]({link})\n" for link in links)
    (tmp_path / "docs/a.md").write_text(f"# A\n\n{planted}![picture](no-picture.svg)\n")
    (tmp_path / "docs/not-in-the-menu.md").write_text("# B\n")
    done = build(tmp_path / "site", tmp_path)
    assert done.returncode == 1
    for name in ("page", "anchor", "heading", "file", "picture"):
        assert f"no-{name}" in done.stderr
    assert "not-in-the-menu" in done.stderr


def test_the_notebook_runs_in_a_kernel(tmp_path):
    notebook = nbformat.read(ROOT / "examples/notebook/first-rule.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    refuted, status, proved, plan, _, solution = (cell.outputs[-1].data for cell in code)
    assert "refuted" in refuted["text/html"] and "<svg" in refuted["text/html"]
    assert status["text/plain"] == "'unsat'" and "proved" in proved["text/html"]
    assert "<svg" in str(plan) and "'first': 'east'" in solution["text/plain"]
