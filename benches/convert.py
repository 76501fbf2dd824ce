"""Measures `roomtwin convert` to JSON beside IfcOpenShell, and beside itself on ten times the model.

Usage: python3 benches/convert.py ROOMTWIN SHARED [corpus|large|growth|walls]...
SHARED holds corpus/ifc and score/tile.py. It needs ifcopenshell from PyPI.
"""

import argparse
import lzma
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

BUILDINGS = ["kit-institute", "digitalhub-arch", "office-revit2022", "nibs-office-arch"]
RIVAL = Path(__file__).with_name("ifcopenshell_rooms.py")


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.megabytes:.0f} MB"


def median(costs: Iterable[Cost]) -> Cost:
    return Cost(*(statistics.median(column) for column in zip(*costs)))


def measure(command: list[str | Path], runs: int) -> Cost:
    """The median time and peak memory of a whole process."""
    costs = []
    for _ in range(runs):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{command} failed")
        costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss / 1024))
    return median(costs)


def remove_spaces(model: Path, bare: Path) -> None:
    bare.write_bytes(re.sub(rb"#\d+\s*=\s*IFCSPACE\((?:'[^']*'|[^';])*;", b"", model.read_bytes()))


class Bench:
    def __init__(self, roomtwin: Path, shared: Path, folder: Path) -> None:
        self.roomtwin, self.shared, self.folder = roomtwin, shared, folder

    def ours(self, model: Path, runs: int = 5) -> Cost:
        return measure([self.roomtwin, "convert", model, "-o", self.folder / "twin.json"], runs)

    def compare(self, label: str, model: Path, runs: int) -> float:
        ours, theirs = self.ours(model), measure([sys.executable, RIVAL, model], runs)
        ratio = theirs.seconds / ours.seconds
        print(f"{label}: {ratio:.1f} times faster (roomtwin {ours}; IfcOpenShell {theirs})", flush=True)
        return ratio

    def packed(self, name: str) -> Path:
        return self.shared / "corpus" / "ifc" / f"{name}.ifc.xz"

    def unpacked(self, name: str) -> Path:
        model = self.folder / f"{name}.ifc"
        with lzma.open(self.packed(name)) as packed, model.open("wb") as unpacked:
            unpacked.writelines(packed)
        return model

    def copies(self, count: int) -> Path:
        model = self.folder / f"copies-{count}.ifc"
        if not model.exists():
            tile = self.shared / "score" / "tile.py"
            subprocess.run([sys.executable, tile, self.packed("kit-edc"), str(count), "200", model], check=True)
        return model

    def one_floor(self, rooms: int) -> Path:
        model = self.folder / f"floor-{rooms}.ifc"
        options = ["--write", str(model), "--rooms", str(rooms), "--storeys", "1"]
        subprocess.run([self.roomtwin, "demo", *options], check=True, capture_output=True)
        return model

    def beside(self, baseline: Path) -> None:
        for model in [*map(self.unpacked, BUILDINGS), self.copies(10)]:
            for extension, runs in [("json", 21), ("ttl", 3)]:
                arguments: list[str | Path] = ["convert", model, "-o", self.folder / f"twin.{extension}"]
                # They take turns, so that a busy moment costs them alike.
                rounds = [[measure([binary, *arguments], 1) for binary in (self.roomtwin, baseline)] for _ in range(runs)]
                ours, theirs = map(median, zip(*rounds))
                ratio = ours.seconds / theirs.seconds
                print(f"{model.stem} to {extension}: {ratio:.2f} times the baseline's time ({ours}; {theirs})", flush=True)

    def corpus(self) -> None:
        ratios = []
        for name in BUILDINGS:
            ratios.append(self.compare(name, self.unpacked(name), runs=3))
        print(f"geometric mean: {statistics.geometric_mean(ratios):.1f} times faster")

    def large(self) -> None:
        self.compare("5,800 rooms", self.copies(100), runs=1)

    def growth(self) -> None:
        for label, models in [
            ("100 copies against 10", [self.copies(10), self.copies(100)]),
            ("2,000 rooms on one floor against 200", [self.one_floor(200), self.one_floor(2000)]),
        ]:
            small, large = self.in_turns(models)
            slower, larger = large.seconds / small.seconds, large.megabytes / small.megabytes
            print(f"{label}: {slower:.1f} times the time, {larger:.1f} times the memory ({large}; {small})")

    def without_spaces(self, model: Path) -> Path:
        """The relations that named the spaces stay, which costs a few warnings."""
        bare = model.with_stem(f"{model.stem}-bare")
        # In a process of its own, since a child's peak memory is never below that of its parent.
        with ProcessPoolExecutor(1) as worker:
            worker.submit(remove_spaces, model, bare).result()
        return bare

    def in_turns(self, models: list[Path]) -> list[Cost]:
        """They take turns, so that a busy moment costs them alike."""
        rounds = [[self.ours(model, runs=1) for model in models] for _ in range(9)]
        return [median(costs) for costs in zip(*rounds)]

    def walls(self) -> None:
        for model in [*map(self.unpacked, BUILDINGS), self.one_floor(2000)]:
            found, modelled = self.in_turns([self.without_spaces(model), model])
            ratio = found.seconds / modelled.seconds
            print(f"{model.stem} without its spaces: {ratio:.2f} times the time ({found}; {modelled})", flush=True)
        for label, models in [
            ("100 copies against 10", [self.copies(10), self.copies(100)]),
            ("2,000 rooms on one floor against 200", [self.one_floor(200), self.one_floor(2000)]),
        ]:
            small, large = self.in_turns([self.without_spaces(model) for model in models])
            print(f"{label}, without spaces: {large.seconds / small.seconds:.1f} times the time ({large}; {small})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("shared", type=Path)
    parser.add_argument("rows", nargs="*", metavar="ROW")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.binary, arguments.shared, Path(folder))
        rows = {"corpus": bench.corpus, "large": bench.large, "growth": bench.growth, "walls": bench.walls}
        for row in arguments.rows or rows:
            rows[row]()
        if baseline := os.environ.get("BASELINE"):
            bench.beside(Path(baseline))


if __name__ == "__main__":
    main()
