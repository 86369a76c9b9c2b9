"""The docstrings' examples run as a user's would: in a folder of their own, with `examples/`."""

import shutil
from pathlib import Path

import pytest

import varelim
from varelim.files import shipped


@pytest.fixture(autouse=True)
def as_a_user(
    doctest_namespace: dict[str, object], tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    doctest_namespace["varelim"] = varelim
    shutil.copytree(shipped("examples"), tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if item.name.startswith("varelim.studies."):  # a whole study takes seconds
            item.add_marker("remainder")
