"""Measures what a model's properties cost: each model beside a copy that has no property sets, materials or classes.

Usage: properties.py ROOMTWIN SHARED
`query --model` loads a building as the daemon does before it serves it, and so stands for the daemon's start.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from convert import BUILDINGS, Bench, measure

RUNS = 5
RECORD = re.compile(rb"#\d+ ?= ?IFC(RELDEFINESBYPROPERTIES|RELASSOCIATES\w+|PROPERTYSET|ELEMENTQUANTITY)\(.*;\s*$")
COUNT = "SELECT (COUNT(*) AS ?n) { [] rt:hasProperty [] }"


def without_properties(model: Path) -> Path:
    bare = model.with_stem(f"{model.stem}-bare")
    with model.open("rb") as lines, bare.open("wb") as kept:
        kept.writelines(line for line in lines if not RECORD.match(line))
    return bare


def main() -> None:
    roomtwin, shared = map(Path, sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(roomtwin, shared, Path(folder))
        for model in [*map(bench.unpacked, BUILDINGS), bench.copies(100)]:
            bare = without_properties(model)
            count = subprocess.check_output([roomtwin, "query", "--model", model, "--format", "csv", COUNT], text=True)
            full, plain = (measure([roomtwin, "query", "--model", it, "ASK {}"], RUNS) for it in (model, bare))
            json = bench.ours(model, RUNS).seconds / bench.ours(bare, RUNS).seconds
            print(
                f"{model.stem}: {count.split()[1]} values. Loading: {full} against {plain}, "
                f"{full.seconds / plain.seconds:.2f} times the time and {full.megabytes / plain.megabytes:.2f} times the memory. "
                f"To JSON: {json:.2f} times the time",
                flush=True,
            )


if __name__ == "__main__":
    main()
