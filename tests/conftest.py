import compileall
import gc
import json
import math
import os
import shutil
import subprocess
import sys
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

import prefork
import varelim
from helpers import WHOLE_SWEEPS
from varelim.cli import main
from varelim.engine import compiled
from varelim.engine.kernels import cache
from varelim.jobs import local

# Set on import, so that it reaches fixtures of every scope and their child processes.
# No verdict is reused, but kernels are, or each child process would spend seconds compiling them.
os.environ.setdefault(
    "VARELIM_KERNEL_CACHE", str(cache.folder() or Path(".pytest_cache").resolve())
)
os.environ["VARELIM_CACHE"] = "off"


def pytest_sessionstart(session):
    """Compile once, and before any test that expects a quiet stderr."""
    if not hasattr(session.config, "workerinput"):
        # Under PYTHONDONTWRITEBYTECODE, each of hundreds of child processes would parse it anew.
        compileall.compile_dir(varelim.__path__[0], quiet=2)
        compiled.load()


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in a fresh working folder, and gives its name."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
        return name

    return write


@pytest.fixture
def cli(capfd):
    """Runs a command line, and gives its status, its output and the JSON in it."""

    def run(*words):
        status = main([str(word) for word in words])
        out, err = capfd.readouterr()
        data = json.loads(out) if "--json" in words and out else None
        return SimpleNamespace(status=status, out=out, err=err, data=data)

    return run


@pytest.fixture
def ace():
    package = find_spec("pycsp3")  # importing it would read sys.argv
    jars = sorted(Path(package.origin).parent.glob("solvers/ace/*.jar")) if package else []
    if not jars or not shutil.which("java"):
        pytest.skip("ACE needs java, and the jar in pycsp3's wheel")
    return ["java", "-jar", str(jars[-1])]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("there is no chromium on the PATH; .ci/run installs it")
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with playwright.sync_playwright() as driver:
        # Chromium's sandbox refuses to run as root.
        yield driver.chromium.launch(executable_path=chromium, chromium_sandbox=os.geteuid() != 0)


@pytest.fixture(scope="session")
def prefork_launcher():
    if sys.platform != "linux" or WHOLE_SWEEPS:
        yield subprocess
    else:
        with prefork.server() as launcher:
            yield launcher


@pytest.fixture(autouse=True)
def quick_workers(request, prefork_launcher):
    """Not undone after the test, so that fixtures of a wider scope have them too."""
    fresh = request.node.nodeid.startswith(prefork.FRESH)
    local.subprocess = subprocess if fresh else prefork_launcher


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    # The manual's pages take longest. Run last, one would keep a core busy after all else.
    items.sort(key=lambda item: item.path.name != "test_docs.py")
    # `make test` runs a seeded quarter of a costly test's cases, and `make remainder` the others.
    cases = defaultdict(list)
    for item in items:
        if item.get_closest_marker("costly"):
            cases[item.path, item.originalname].append(item)
    for own in cases.values():
        for item in Random(0).sample(own, len(own))[math.ceil(len(own) / 4) :]:
            item.add_marker("remainder")


def pytest_collection_finish():
    gc.freeze()  # what is loaded by now stays, so no collection need go through it
