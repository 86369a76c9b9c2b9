"""The manual's `sh` blocks, which show commands without their output.

Those that are quick on a small stand-in are run. The others install something, need other machines
or take minutes, so only their programs, targets and flags are checked.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
TEXT = "".join(p.read_text("utf-8") for p in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]))
COMMANDS = {
    shlex.join(shlex.split(command, comments=True)): None
    for block in re.findall(r"(?ms)^```sh\n(.*?)^```", TEXT)
    for command in re.split(r"\n| && | \| ", block.replace("\\\n", " "))
    if shlex.split(command, comments=True)
}
QUICK = re.compile(r"varelim (survey|suite mine)|python benchmarks/(gains|keeping|public|speed)\.")
SHELL = {"cd", "echo", "eval", "export", "mkdir", "source", "tar"}


def run(words, folder=ROOT):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path}
    return subprocess.run(
        words, cwd=folder, env=environment, capture_output=True, text=True, check=False
    )


def check(command):
    program, *rest = shlex.split(command)
    if program in SHELL:
        return
    if program == "make":
        assert run(["make", "--dry-run", *rest]).returncode == 0
        return
    if program in ("git", "micromamba") and not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    start = [program, *rest[:1]]
    if program in ("dask", "pip"):
        start = [sys.executable, "-m", *start]
    if program == "pip":
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        for extras in re.findall(r"\.\[(.*?)\]", command):
            assert set(extras.split(",")) <= project["optional-dependencies"].keys()
    if program == "python":
        assert (ROOT / rest[0]).is_file()
        if len(rest) == 1:
            return
    done = run([*start, "-h" if program == "git" else "--help"])
    assert done.returncode == (129 if program == "git" else 0), done.stderr
    for flag in (word for word in rest if re.fullmatch(r"--?[a-z][\w-]*", word)):
        assert re.search(rf"(?<![\w-]){flag}(?![\w-])", done.stdout), flag


@pytest.mark.parametrize("command", [c for c in COMMANDS if not QUICK.match(c)])
@pytest.mark.remainder
def test_a_long_commands_program_and_flags_exist(command):
    check(command)


@pytest.mark.parametrize(
    "command",
    [
        "make tset",
        "varelim souond btp",
        "varelim sound btp --prov",
        "python benchmarks/gone.py",
        "python benchmarks/public.py instances --all",
        "pip install '.[desk]'",
    ],
)
@pytest.mark.remainder
def test_a_wrong_command_is_caught(command):
    with pytest.raises(AssertionError):
        check(command)


@pytest.mark.parametrize("command", [c for c in COMMANDS if QUICK.match(c)])
@pytest.mark.remainder
def test_a_quick_command_runs_on_a_stand_in(command, tmp_path, request):
    if "speed.py" in command and not shutil.which("g++"):
        pytest.skip("g++ is not installed")
    for jar in re.findall(r"ACE\S*\.jar", command):
        (tmp_path / jar).symlink_to(request.getfixturevalue("ace")[-1])
    (tmp_path / "benchmarks").symlink_to(ROOT / "benchmarks")
    shutil.copy(ROOT / "examples/rules/universal_value.lp", tmp_path / "mine.lp")
    for name in ("instances", "FOLDER"):
        (tmp_path / name).mkdir()
        shutil.copy(ROOT / "examples/instances/timetable.json", tmp_path / name)
        (tmp_path / name / "expected.tsv").write_text("file\tstatus\ntimetable.json\tsat\n")
    done = run(shlex.split(command), tmp_path)
    # The stand-in is not the public set, and is too small to meet the targets for speed.
    allowed = {0, 1} if re.search(r"(public|speed)\.py", command) else {0}
    assert done.returncode in allowed and done.stdout, done.stderr
    assert "Traceback" not in done.stderr


def test_the_blocks_are_found():
    assert {"pip install .", "make test"} <= COMMANDS.keys()
    assert sum(bool(QUICK.match(command)) for command in COMMANDS) >= 5


def test_the_lean_to_install_is_the_supported_one():
    version = (ROOT / "lean/lean-toolchain").read_text().strip().partition(":v")[2]
    assert set(re.findall(r"(?:lean4=|lean4:v|Lean )(4\.[\d.]*\d)", TEXT)) == {version}
