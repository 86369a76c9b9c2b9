"""The list of public instances, and the check of a folder against it."""

import hashlib
import lzma
import re
import shutil
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

from helpers import BENCHMARKS, needs_benchmarks

ROOT = Path(__file__).parents[1]
PATH = b"p edge 3 2\ne 1 2\ne 2 3\n"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return import_module


@pytest.fixture
def run(script, monkeypatch, capsys):
    def run(name, *words):
        monkeypatch.setattr("sys.argv", [name, *map(str, words)])
        return script(name).main(), *capsys.readouterr()

    return run


@pytest.fixture
def folder(script, tmp_path, monkeypatch):
    """A folder of one graph, and a list of just that graph."""
    header = script("public").LIST.read_text().splitlines()[0]
    row = f"g/path.col\tpaths\t2\tsat\to/r\tall.tar\tpath.col\t\t{hashlib.sha256(PATH).hexdigest()}"
    (tmp_path / "list.tsv").write_text(f"{header}\n{row}\n")
    monkeypatch.setattr(script("public"), "LIST", tmp_path / "list.tsv")
    (tmp_path / "in/g").mkdir(parents=True)
    (tmp_path / "in/g/path.col").write_bytes(PATH)
    return tmp_path / "in"


def test_a_file_is_known_whether_plain_or_compressed(folder, run, script):
    assert run("public", folder) == (0, "", f"{folder} has 1 of the 1 public instances\n")
    (folder / "g/path.col.xz").write_bytes(lzma.compress(PATH))
    assert "g/path.col is there twice" in run("public", folder)[1]
    (folder / "g/path.col").unlink()
    assert run("public", folder)[0] == 0
    [(name, instance, _)] = script("public").Folder(folder).instances()
    assert (name, instance.size()) == ("g/path.col.xz", (3, 6, 4))


@pytest.mark.parametrize("content", [None, PATH + b"e 1 3\n", lzma.compress(PATH)[:20]])
def test_a_missing_or_changed_file_is_named_with_its_source(folder, run, script, content):
    path = folder / "g/path.col"
    path.write_bytes(content) if content else path.unlink()
    status, out, err = run("public", folder)
    fault = "differs" if content else "is missing"
    where = "path.col in the archive all.tar in https://github.com/o/r"
    assert (status, out) == (1, f"g/path.col {fault}; it is {where}\n")
    assert "0 of the 1" in err and "will not be the manual's" in err
    assert not script("public").Folder(folder).known("g/path.col", "status")


def test_other_files_are_named_and_take_their_colours_from_the_folder(folder, run, script):
    (folder / "mine.col").write_bytes(PATH)
    (folder / "expected.tsv").write_text("file\tcolors\nmine.col\t3\n")
    status, out, err = run("public", folder)
    assert status == 0 and "mine.col is not in the list" in out and "2 other files" in err
    sizes = {
        name: found.size()[1] for name, found, _ in script("public").Folder(folder).instances()
    }
    assert sizes == {"g/path.col": 6, "mine.col": 9}


@pytest.mark.parametrize("name", ["speed", "gains", "keeping", "discoveries", "releases"])
def test_each_benchmark_checks_its_folder_first(folder, run, capsys, name):
    (folder / "g/path.col").unlink()
    with pytest.raises(SystemExit):
        run(name, folder, "--no-such-option")
    assert capsys.readouterr().err.startswith(f"{folder} has 0 of the 1 public instances")


@pytest.mark.remainder  # it loads every rule's kernel
def test_gains_are_summed_by_family(folder, run):
    shutil.copy(ROOT / "examples/instances/timetable.json", folder)
    rows = [
        re.findall(r"[^| ][^|]*(?= \|)", line)
        for line in run("gains", folder, "--families")[1].splitlines()
    ]
    assert [row[:3] for row in rows[1:]] == [
        ["not listed", "1", "6"],
        ["paths", "1", "3"],
        ["all", "2", "9"],
    ]
    assert rows[2][3:] == ["3", "0", "6", "6", "0", "0", "0"]  # the paper's rules solve a path


def test_the_list_has_the_counts_that_the_manual_explains(script):
    rows = script("public").table(script("public").LIST)
    assert len({row["sha256"] for row in rows}) == len(rows) == 96
    assert Counter(row["status"] for row in rows)["unknown"] == 96 - 87
    assert all(row["repository"] and row["path"] and row["family"] for row in rows)


@needs_benchmarks
def test_the_list_is_of_the_public_folder(run):
    assert run("public", BENCHMARKS)[0] == 0
