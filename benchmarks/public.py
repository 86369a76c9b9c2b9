"""Checks a folder against instances.tsv, the list of the public instances behind our figures.

For each file that is missing or differs, this says where to get it, and then exits with status 1.
A file may be plain or compressed: the checksums are of the unpacked content. The benchmarks run on
any folder, but first say how it stands to the list.
"""

import argparse
import csv
import hashlib
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import varelim
from varelim import Instance, files

LIST = Path(__file__).with_name("instances.tsv")
Row = dict[str, str]


def table(path: Path) -> list[Row]:
    return list(csv.DictReader(files.read_text(path).splitlines(), delimiter="\t"))


def plain(name: str) -> str:
    return re.sub(r"\.(xz|lzma|bz2|gz)$", "", name)


def checksum(path: Path) -> str | None:
    try:
        return hashlib.sha256(files.read_bytes(path)).hexdigest()
    except varelim.InputError:
        return None


def source(row: Row) -> str:
    place = f"{row['path']} in https://github.com/{row['repository']}"
    if row["member"]:
        return f"{row['member']} in the archive {place}"
    return f"{place}, by `git cat-file blob {row['blob']}`" if row["blob"] else place


class Folder:
    """`rows` has what is known of each file: its row in the list, or else in `expected.tsv`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        paths = sorted(file for file in path.rglob("*") if file.is_file())
        self.names = [file.relative_to(path).as_posix() for file in paths]
        self.listed = {plain(row["file"]): row for row in table(LIST)}
        self.faults = dict.fromkeys(self.listed, "is missing")
        self.unlisted = [name for name in self.names if plain(name) not in self.listed]
        own = path / "expected.tsv"
        self.rows = {row["file"]: row for row in table(own)} if own.exists() else {}
        for name in self.names:
            if (row := self.listed.get(plain(name))) is None:
                continue
            if self.faults.get(plain(name)) != "is missing":
                self.faults[plain(name)] = "is there twice"
            elif checksum(path / name) != row["sha256"]:
                self.faults[plain(name)] = "differs"
            else:
                del self.faults[plain(name)]
                self.rows[name] = row

    def known(self, name: str, column: str) -> str:
        return self.rows.get(name, {}).get(column) or ""

    def summary(self) -> str:
        right, total = len(self.listed) - len(self.faults), len(self.listed)
        text = f"{self.path} has {right} of the {total} public instances"
        text += f" and {len(self.unlisted)} other files" if self.unlisted else ""
        return text + (", so its figures will not be the manual's" if self.faults else "")

    def instances(
        self, colors: int | None = None, every: int = 1
    ) -> Iterator[tuple[str, Instance, float]]:
        """Each readable file's name, its instance, and the seconds that reading took."""
        for name in self.names[::every]:
            default = colors if ".col" in Path(name).suffixes else None
            count = int(self.known(name, "colors") or 0) or default
            start = time.perf_counter()
            try:
                instance = varelim.read(self.path / name, colors=count)
            except varelim.InputError as error:
                print(f"skipped {name}: {error.cause[:60]}", file=sys.stderr)
            else:
                yield name, instance, time.perf_counter() - start


def checked(text: str) -> Folder:
    """The type of every benchmark's folder argument."""
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    folder = Folder(Path(text))
    print(folder.summary(), file=sys.stderr)
    return folder


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=checked)
    folder = parser.parse_args().folder
    for name in folder.unlisted:
        print(f"{name} is not in the list")
    for name, fault in folder.faults.items():
        print(f"{name} {fault}; it is {source(folder.listed[name])}")
    return int(bool(folder.faults))


if __name__ == "__main__":
    sys.exit(main())
