"""Times three queries on 5,000 rooms and 20,000 points, beside `oxigraph serve` holding the same triples in memory.

Usage: queries.py ROOMTWIN [ROOMS]     (pip install oxigraph paho-mqtt)
"""

import itertools
import json
import multiprocessing
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion
from serving import HOST, Daemon, Endpoint, free_port, running, serve, wait_until

PREFIXES = """PREFIX bot: <https://w3id.org/bot#> PREFIX brick: <https://brickschema.org/schema/Brick#>
PREFIX rt: <urn:roomtwin:ns#>
"""
QUANTITIES = {"temperature": (18, 28), "humidity": (30, 60), "co2": (400, 1400), "illuminance": (0, 900)}
READINGS_PER_SECOND = 10_000
LOAD_SECONDS = 15


@dataclass
class Question:
    name: str
    select: str
    # The most selective first, which is the order that suits Oxigraph.
    patterns: list[str]
    tail: str
    runs: int

    def text(self, number: str, patterns: Sequence[str] | None = None) -> str:
        body = " . ".join(patterns or self.patterns).replace("NUMBER", number)
        return f"{PREFIXES} SELECT {self.select} WHERE {{ {body} }} {self.tail}"


ROOM = '?room rt:number "NUMBER"'
VALUE = ["?point brick:lastKnownValue ?last", "?last brick:value ?value"]
QUESTIONS = [
    Question("one room", "?point ?value", [ROOM, "?room a bot:Space", "?room brick:hasPoint ?point", *VALUE], "", 1000),
    Question(
        "its neighbours",
        "?next ?point ?value",
        [ROOM, "?room bot:adjacentZone ?next", "?next brick:hasPoint ?point", *VALUE],
        "",
        1000,
    ),
    Question(
        "mean of every room",
        "?room (AVG(?value) AS ?mean)",
        ["?point a brick:Zone_Air_Temperature_Sensor", "?point brick:isPointOf ?room", "?room a bot:Space", *VALUE],
        "GROUP BY ?room",
        30,
    ),
]


def reading() -> dict[str, float]:
    return {quantity: round(random.uniform(*span), 2) for quantity, span in QUANTITIES.items()}


def milliseconds(server: Endpoint, query: str) -> float:
    start = time.perf_counter()
    server.csv(query)
    return 1000 * (time.perf_counter() - start)


def medians(runs: int, question: Question, numbers: list[str], *rivals: tuple[Endpoint, Sequence[str]]) -> list[float]:
    """The rivals take turns, so that a busy moment costs them alike."""
    rounds = [
        [milliseconds(server, question.text(number, order)) for server, order in rivals]
        for number in random.choices(numbers, k=runs)
    ]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


@contextmanager
def oxigraph(triples: bytes) -> Iterator[Endpoint]:
    port = free_port()
    with running([str(Path(sys.executable).with_name("oxigraph")), "serve", "--bind", f"{HOST}:{port}"]):
        store = Endpoint(port)
        wait_until("Oxigraph listens", lambda: store.count("") == 1)
        lines = triples.splitlines(keepends=True)
        for start in range(0, len(lines), 100_000):
            part = b"".join(lines[start : start + 100_000])
            store.fetch("/store?default", part, {"Content-Type": "application/n-triples"})
        print(f"{len(lines):,} triples")
        yield store


def beside(name: str, rival: Endpoint, daemon: Daemon, numbers: list[str]) -> None:
    print(f"\n{'median, ms':20}{'roomtwin':>10}{name:>10}{'ratio':>8}")
    for question in QUESTIONS:
        answers = [sorted(server.rows(question.text(numbers[0]))) for server in (daemon, rival)]
        if not answers[0] or answers[0] != answers[1]:
            raise RuntimeError(f"the answers to '{question.name}' differ or are empty")
        ours, theirs = medians(question.runs, question, numbers, (daemon, []), (rival, []))
        print(f"{question.name:20}{ours:10.2f}{theirs:10.2f}{ours / theirs:8.2f}")


def fill(daemon: Daemon, readings: dict[str, dict[str, float]]) -> None:
    daemon.publish(readings.items())
    points = len(readings) * len(QUANTITIES)
    wait_until("every point has a value", lambda: daemon.count("[] brick:value []") == points)


def in_every_order(daemon: Daemon, numbers: list[str]) -> None:
    """Tries each order, then times the fastest and slowest few again, since one run is mostly noise."""
    print(f"\n{'order, ms':20}{'worst':>10}{'best':>10}{'ratio':>8}")
    for question in QUESTIONS:
        orders = list(itertools.permutations(question.patterns))
        orders.sort(key=lambda order: milliseconds(daemon, question.text(numbers[0], order)))
        times = medians(question.runs // 5, question, numbers, *((daemon, order) for order in orders[:3] + orders[-3:]))
        print(f"{question.name:20}{max(times):10.2f}{min(times):10.2f}{max(times) / min(times):8.2f}")


def stream(port: int, numbers: list[str]) -> None:
    client = Client(CallbackAPIVersion.VERSION2)
    client.connect(HOST, port)
    payloads = itertools.cycle([json.dumps(reading()) for _ in range(997)])
    start = time.monotonic()
    for sent, number in enumerate(itertools.cycle(numbers)):
        if sent % 25 == 0:
            time.sleep(max(0.0, start + sent * len(QUANTITIES) / READINGS_PER_SECOND - time.monotonic()))
            client.loop(timeout=0)
        client.publish(f"roomtwin/sensors/{number}", next(payloads))


def readings_taken(daemon: Daemon) -> float:
    lines = daemon.fetch("/metrics").decode().splitlines()
    return next(float(line.split()[1]) for line in lines if line.startswith("roomtwin_readings_total "))


def under_load(daemon: Daemon, numbers: list[str]) -> None:
    sender = multiprocessing.Process(target=stream, args=(daemon.mqtt_port, numbers))
    before, start = readings_taken(daemon), time.monotonic()
    sender.start()
    try:
        times: list[list[float]] = [[] for _ in QUESTIONS]
        while time.monotonic() - start < LOAD_SECONDS:
            for question, taken in zip(QUESTIONS, times, strict=True):
                taken.append(milliseconds(daemon, question.text(random.choice(numbers))))
        rate = (readings_taken(daemon) - before) / (time.monotonic() - start)
    finally:
        sender.terminate()
    print(f"\nwith {rate:,.0f} readings a second\n{'ms':20}{'median':>10}{'99th':>10}{'runs':>8}")
    for question, taken in zip(QUESTIONS, times, strict=True):
        slowest = statistics.quantiles(taken, n=100, method="inclusive")[-1]
        print(f"{question.name:20}{statistics.median(taken):10.2f}{slowest:10.2f}{len(taken):8}")


def main() -> None:
    binary, rooms = sys.argv[1], sys.argv[2] if len(sys.argv) > 2 else "5000"
    random.seed(1)
    with tempfile.TemporaryDirectory() as models:
        size = ["--rooms", rooms, "--storeys", "20"]
        subprocess.run([binary, "demo", "--write", f"{models}/office.ifc", *size], check=True)
        with serve(binary, Path(models)) as daemon:
            numbers = [row[0] for row in daemon.rows("SELECT ?number { [] a bot:Space ; rt:number ?number }")]
            readings = {number: reading() for number in numbers}
            fill(daemon, readings)
            print(f"{len(numbers):,} rooms, {len(numbers) * len(QUANTITIES):,} points")
            with oxigraph(daemon.fetch("/api/v1/buildings/main/twin.nt")) as store:
                beside("oxigraph", store, daemon, numbers)
            if baseline := os.environ.get("BASELINE"):
                with serve(baseline, Path(models)) as other:
                    fill(other, readings)
                    beside("baseline", other, daemon, numbers)
            in_every_order(daemon, numbers)
            under_load(daemon, numbers)


if __name__ == "__main__":
    main()
