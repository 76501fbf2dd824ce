"""Measures how soon the daemon is ready, and how much memory it holds.

Usage: python3 benches/footprint.py ROOMTWIN SHARED [start|rest|many|growth|reloads|touch]...
With BASELINE naming another build, `start` runs beside that. It needs ifcopenshell and paho-mqtt from PyPI.
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from convert import Bench, measure
from serving import HOST, PATIENCE_SECONDS, Endpoint, free_port

RIVAL = Path(__file__).with_name("ifcopenshell_elements.py")
SMALL_MODELS = ["digitalhub-arch", "office-revit2022"]
REST_SECONDS = 15
POLL_SECONDS = 0.005
MEGABYTE = 1e6
BUILDINGS = 200
RELOADS = 200
# Each element is asked for its distance to what it touches, in so many parts that no query reaches its time limit.
LAST_LETTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
TOUCH = """SELECT (COUNT(?metres) AS ?n) {{
  {{ SELECT ?a (SAMPLE(?other) AS ?b) {{ ?a a bot:Element ; rt:globalId ?id . FILTER (STRENDS(?id, "{letter}"))
     OPTIONAL {{ ?a rt:connectedTo ?other }} }} GROUP BY ?a }}
  BIND (rt:distance(?a, COALESCE(?b, ?a)) AS ?metres) }}"""


def wait_for(condition: Callable[[], bool]) -> float:
    start = time.perf_counter()
    while time.perf_counter() - start < PATIENCE_SECONDS:
        try:
            if condition():
                return time.perf_counter() - start
        except ConnectionError:
            pass
        time.sleep(POLL_SECONDS)
    raise TimeoutError("the daemon did not get there")


class Running(Endpoint):
    def __init__(self, port: int, process_id: int) -> None:
        super().__init__(port)
        self.process_id = process_id
        self.ready_seconds = wait_for(self.is_ready)

    def is_ready(self) -> bool:
        return self.send("GET", "/readyz").status == 200

    def megabytes(self, field: str = "VmRSS") -> float:
        status = Path(f"/proc/{self.process_id}/status").read_text()
        return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) * 1024 / MEGABYTE

    def at_rest(self) -> float:
        time.sleep(REST_SECONDS)
        return self.megabytes()

    def change(self, model: Path) -> float:
        """Saves a model with one more blank line, and gives the time until its next revision is announced."""
        staged = model.with_suffix(".part")
        staged.write_bytes(model.read_bytes() + b"\n")
        with urllib.request.urlopen(f"{self.url}/api/v1/events", timeout=PATIENCE_SECONDS) as events:
            start = time.perf_counter()
            staged.rename(model)
            while b'"loaded"' not in events.readline():
                pass
            seconds = time.perf_counter() - start
        wait_for(self.is_ready)
        return seconds


@contextmanager
def daemon(binary: Path, folder: Path) -> Iterator[Running]:
    port = free_port()
    addresses = ["--http", f"{HOST}:{port}", "--mqtt-listen", f"{HOST}:{free_port()}"]
    command = [str(binary.absolute()), "run", "--models", "models", "--state", "state", *addresses]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield Running(port, process.pid)
        finally:
            process.terminate()


class Footprint(Bench):
    def detailed(self) -> Path:
        model = self.folder / "detailed.ifc"
        if not model.exists():
            tile = self.shared / "score" / "tile.py"
            subprocess.run([sys.executable, tile, self.packed("digitalhub-arch"), "12", "200", model], check=True)
        return model

    def four_models(self) -> list[Path]:
        return [*map(self.unpacked, SMALL_MODELS), self.detailed(), self.copies(100)]

    def site(self, model: Path, buildings: int = 1) -> Path:
        """A new folder with an empty state, and a model in each of the buildings b0, b1 and so on."""
        folder = self.folder / "site"
        shutil.rmtree(folder, ignore_errors=True)
        for number in range(buildings):
            (folder / "models" / f"b{number}").mkdir(parents=True)
            # No two files are the same, as on a real campus.
            (folder / "models" / f"b{number}" / "model.ifc").write_bytes(model.read_bytes() + b" " * number)
        os.sync()
        return folder

    def ready_after(self, binary: Path, folder: Path) -> float:
        with daemon(binary, folder) as running:
            return running.ready_seconds

    def start(self) -> None:
        baseline = os.environ.get("BASELINE")
        for model in self.four_models():
            is_small = model.stem in SMALL_MODELS
            firsts, restarts, olds = [], [], []
            for _ in range(5 if is_small else 2):
                folder = self.site(model)
                firsts.append(self.ready_after(self.roomtwin, folder))
                restarts.append(self.ready_after(self.roomtwin, folder))
                if baseline:
                    olds.append(self.ready_after(Path(baseline), self.site(model)))
            first, restart = statistics.median(firsts), statistics.median(restarts)
            line = f"{model.stem}: first start {first:.2f} s; restart {restart:.2f} s, {restart / first:.2f} of that"
            if olds:
                line += f"; the first start takes {first / statistics.median(olds):.2f} times the baseline's"
            if is_small:
                theirs = measure([sys.executable, RIVAL, model], runs=1)
                line += f"; {theirs.seconds / first:.1f} times faster than IfcOpenShell ({theirs})"
            print(line, flush=True)

    def rest(self) -> None:
        for model in self.four_models():
            with daemon(self.roomtwin, self.site(model)) as running:
                connections = running.count("?a rt:connectedTo ?b")
                held, peak = running.at_rest(), running.megabytes("VmHWM")
            size = model.stat().st_size / MEGABYTE
            print(f"{model.stem}, {size:.0f} MB, {connections} connections: {held:.0f} MB at rest, {peak:.0f} MB at the peak", flush=True)

    def many(self) -> None:
        model, seconds = self.folder / "small.ifc", []
        subprocess.run([self.roomtwin, "demo", "--write", model, "--storeys", "1"], check=True, capture_output=True)
        for buildings in (1, BUILDINGS):
            folder = self.site(model, buildings)
            with daemon(self.roomtwin, folder) as running:
                changes = [running.change(folder / "models" / "b0" / "model.ifc") for _ in range(9)]
                seconds.append(statistics.median(changes))
                print(f"{buildings} offices of one storey: {running.at_rest():.0f} MB; a change takes {seconds[-1]:.3f} s")
        print(f"among {BUILDINGS}, a change takes {seconds[1] / seconds[0]:.2f} times as long as alone")

    def growth(self) -> None:
        costs = []
        for model in (self.copies(10), self.copies(100)):
            with daemon(self.roomtwin, self.site(model)) as running:
                costs.append([running.ready_seconds, running.at_rest(), running.megabytes("VmHWM")])
        slower, larger, higher = (large / small for small, large in zip(*costs))
        print(f"100 copies against 10: {slower:.1f} times the time, {larger:.1f} times the memory, {higher:.1f} times the peak")

    def reloads(self) -> None:
        folder = self.site(self.unpacked("kit-edc"))
        with daemon(self.roomtwin, folder) as running:
            held = []
            for count in (RELOADS // 10, RELOADS - RELOADS // 10):
                for _ in range(count):
                    running.change(folder / "models" / "b0" / "model.ifc")
                held.append(running.at_rest())
        print(f"after {RELOADS // 10} reloads {held[0]:.0f} MB, and after {RELOADS} {held[1]:.0f} MB")

    def touch(self) -> None:
        with daemon(self.roomtwin, self.site(self.detailed())) as running:
            before, held, elements = running.at_rest(), [], 0
            for letter in LAST_LETTERS:
                elements += int(running.rows(TOUCH.format(letter=letter))[0][0])
                held.append(running.megabytes())
            half = len(held) // 2
            print(
                f"distances of {elements} elements: {before:.0f} MB before, at most {max(held[:half]):.0f} MB in the first half "
                f"and {max(held[half:]):.0f} MB in the second, {running.at_rest():.0f} MB afterwards"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("shared", type=Path)
    parser.add_argument("rows", nargs="*", metavar="ROW")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Footprint(arguments.binary, arguments.shared, Path(folder))
        rows = {row.__name__: row for row in (bench.start, bench.rest, bench.many, bench.growth, bench.reloads, bench.touch)}
        for row in arguments.rows or rows:
            rows[row]()


if __name__ == "__main__":
    main()
