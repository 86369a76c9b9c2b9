"""The first things that a newcomer meets: the list of commands, and the shell's completion."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import argcomplete
import pytest

from varelim.cli import COMMANDS, GROUPS
from varelim.report.text import listed

# What bash does when Tab is pressed at the end of the line in $1.
TAB = """
COMP_LINE=$1 COMP_POINT=${#1} COMP_TYPE=9
hook=$(complete -p varelim); hook=${hook##*-F }
${hook%% *} varelim
printf '%s\\n' "${COMPREPLY[@]}"
"""


def test_no_command_gives_the_help(cli, capfd):
    bare = cli()
    with pytest.raises(SystemExit):
        cli("--help")
    assert (bare.status, bare.err, bare.out) == (0, "", capfd.readouterr().out)
    assert max(map(len, bare.out.splitlines())) <= 80
    assert sorted(name for names in GROUPS.values() for name in names) == sorted(COMMANDS)
    assert all(bare.out.count(f"\n  {name} ") == 1 for name in COMMANDS)
    assert cli("--json").status == 2


def test_lists_read_as_english():
    assert [listed(list("abc"[:n])) for n in (1, 2, 3)] == ["a", "a and b", "a, b and c"]


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("su", "subsumes suite survey"),
        ("sound btp --pr", "--prove"),
        ("sound btp --assume p", "path-consistent"),
        ("subsumes btp tr", "trial.lp triangle tricks/"),
        ("reduce tr", "trial.lp trial.xml tricks/"),
        ("reduce trial.xml --rule be", "best"),
        ("sound be", ""),
        ("sound btp --values t", ""),
    ],
)
def test_bash_completes(write, line, offered):
    for name in ("trial.lp", "trial.xml", "tricks/a.py"):
        write(name, "")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    words = ["bash", "-c", argcomplete.shellcode(["varelim"]) + TAB, "-", f"varelim {line}"]
    done = subprocess.run(words, env={**os.environ, "PATH": path}, capture_output=True, text=True)
    assert sorted(done.stdout.split()) == offered.split(), done.stderr
