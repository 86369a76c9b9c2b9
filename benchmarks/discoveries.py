"""What each discovered rule removes: alone, and once all shipped rules have ended.

public.py checks the folder. A file counts only if the shipped rules end on it in time. The
columns "beyond" are those of `varelim discover --instances`.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from public import checked

import varelim
from varelim import Instance, rules
from varelim.files import shipped
from varelim.jobs import Deadline, listening
from varelim.studies.discovery.gains import RankingFolder, RuleToRank
from varelim.studies.discovery.resuming import SavedRun


def left(instance: Instance, chosen: list, seconds: float) -> tuple[int, int, bool]:
    """Variables and values, of which a refuted instance has none, and whether the rules ended."""
    reduction = varelim.reduce(instance, chosen, timeout=seconds, prove=False)
    rest = reduction.instance
    if reduction.status == "unsatisfiable":
        return 0, 0, True
    return len(rest.variables), sum(len(rest.domain(x)) for x in rest.variables), reduction.complete


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=checked)
    parser.add_argument("rules", nargs="*", help="by default, those in verify/discovered")
    parser.add_argument("--alone", action="append", default=[], metavar="RULE")
    parser.add_argument("--seconds", type=float, default=20, help="for rules alone, on one file")
    options = parser.parse_args()
    names = options.rules or sorted(map(str, shipped("verify", "discovered").glob("*.lp")))
    ranked = [RuleToRank(rules.load(name), needs_path_consistency=False) for name in names]
    with (
        tempfile.TemporaryDirectory() as scratch,
        listening("progress", lambda text: print(text, file=sys.stderr)),
    ):
        colors = Path(scratch, "colors.tsv")
        rows = [f"{n}\t{options.folder.known(n, 'colors')}\n" for n in options.folder.rows]
        colors.write_text("".join(["file\tcolors\n", *rows]), "utf-8")
        folder = RankingFolder(options.folder.path, Path(scratch), None, colors if rows else None)
        saved = SavedRun(Path(scratch), "", Deadline(None))
        trial, gains = folder.gains(ranked, list(map(rules.load, rules.SHIPPED)), saved)
    print(f"{len(trial.measured)} files; left out:", *trial.skipped.items(), sep="\n  ")
    print("| beyond | files refuted | files made smaller | variables | values | capped |")
    for name, gain in zip(names, gains, strict=True):
        cells = len(gain.refuted), len(gain.by_file), gain.variables, gain.values, gain.unfinished
        print(f"| {Path(name).stem} |", *(f"{cell:,} |" for cell in cells))
        print("   ", gain.refuted, gain.by_file, file=sys.stderr)
    if not options.alone:
        return
    methods = {"none": [], "all shipped": list(rules.SHIPPED), **{n: [n] for n in options.alone}}
    rows = [
        [left(instance, chosen, options.seconds) for chosen in methods.values()]
        for name, instance, _ in options.folder.instances()
        if name in trial.measured
    ]
    print("| alone | variables left | values left | capped |")
    for name, column in zip(methods, zip(*rows, strict=True), strict=True):
        variables, values, ended = map(sum, zip(*column, strict=True))
        print(f"| {Path(name).stem} | {variables:,} | {values:,} | {len(rows) - ended} |")


if __name__ == "__main__":
    main()
