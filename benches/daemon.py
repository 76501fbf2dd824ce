"""Measures the running daemon: reload latency, readings through Mosquitto, and memory over time.

Usage: python3 benches/daemon.py ROOMTWIN [reload|readings|wear|memory]... [--scale FRACTION]
It needs mosquitto and mosquitto_sub on the PATH. Each row takes a minute or two; --scale shortens all but the first.
With BASELINE naming another build of roomtwin, each row is measured on that too.
"""

import argparse
import contextlib
import json
import os
import random
import re
import shutil
import socket
import statistics
import struct
import subprocess
import tempfile
import threading
import time
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

QUANTITIES = ["temperature", "humidity", "co2", "illuminance", "pm25", "voc", "pressure", "power", "energy", "setpoint"]
# How many readings of each point a burst has. Each then takes some seconds.
ROUNDS = {"QoS 0": 50, "QoS 1": 10, "JSON of 10": 100}
Message = tuple[str, str]


class Rate(NamedTuple):
    """Readings a second, and the daemon's time for each."""

    per_second: float
    cpu_microseconds: float


def wait_for(condition: Callable[[], Any], what: str, pause: float = 0.02) -> Any:
    deadline = time.monotonic() + 180
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if found := condition():
                return found
        time.sleep(pause)
    raise SystemExit(f"waited in vain for {what}")


@contextlib.contextmanager
def running(command: list[str], **options: Any) -> Iterator[subprocess.Popen]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def packet(kind: int, body: bytes) -> bytes:
    header, length = bytearray([kind]), len(body)
    while length > 127:
        header.append(length & 127 | 128)
        length >>= 7
    return bytes(header) + bytes([length]) + body


def text(value: str) -> bytes:
    return struct.pack(">H", len(value.encode())) + value.encode()


def encode(messages: Iterable[Message], qos: int = 0) -> bytes:
    """Encoded ahead of time, so that the publisher is never what limits a rate."""
    return b"".join(
        packet(0x30 | qos << 1, text(topic) + (struct.pack(">H", index % 65535 + 1) if qos else b"") + payload.encode())
        for index, (topic, payload) in enumerate(messages)
    )


def publish(port: int, stream: bytes) -> None:
    """Returns when the broker has read all of it."""
    with socket.create_connection(("127.0.0.1", port)) as broker:

        def drain() -> None:
            while broker.recv(1 << 16):
                pass

        broker.sendall(packet(0x10, text("MQTT") + b"\x04\x02\x00\x00" + text("bench")))
        broker.recv(4)
        reader = threading.Thread(target=drain)
        reader.start()
        broker.sendall(stream + packet(0xC0, b""))
        broker.shutdown(socket.SHUT_WR)
        reader.join()


@contextlib.contextmanager
def mosquitto(folder: Path) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings = f"listener {port} 127.0.0.1\nallow_anonymous true\nmax_queued_messages 0\nmax_inflight_messages 2000\n"
    (folder / "mosquitto.conf").write_text(settings)
    program = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
    with running([program, "-c", str(folder / "mosquitto.conf")], stderr=subprocess.DEVNULL):
        wait_for(lambda: socket.create_connection(("127.0.0.1", port)), "Mosquitto").close()
        yield port


@contextlib.contextmanager
def subscriber(port: int, topic: str, *flags: str, output: Any = subprocess.PIPE) -> Iterator[subprocess.Popen]:
    with running(["mosquitto_sub", "-h", "127.0.0.1", "-p", str(port), "-t", topic, *flags], stdout=output) as process:
        time.sleep(0.5)
        yield process


class Daemon:
    def __init__(self, pid: int, url: str) -> None:
        self.pid, self.url = pid, url

    def get(self, path: str) -> str:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(self.url + path) as reply:
            return reply.read().decode()

    def metric(self, name: str) -> int:
        lines = self.get("/metrics").splitlines()
        return next(int(line.split()[-1]) for line in lines if line.startswith(f"roomtwin_{name} "))

    def column(self, query: str) -> list[str]:
        rows = json.loads(self.get("/sparql?" + urllib.parse.urlencode({"query": query})))["results"]["bindings"]
        return [row["x"]["value"] for row in rows]

    def wait_for_count(self, name: str, least: int) -> None:
        wait_for(lambda: self.metric(name) >= least, f"{name} to reach {least}")

    def resident_mb(self) -> float:
        return int(Path(f"/proc/{self.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6

    def written_mb(self) -> float:
        """What it has had written to the disk, in whole pages of the kernel."""
        return int(Path(f"/proc/{self.pid}/io").read_text().split("write_bytes:")[1].split()[0]) / 1e6

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().split()
        return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


@contextlib.contextmanager
def daemon(binary: str, folder: Path, port: int) -> Iterator[Daemon]:
    command = [binary, "run", "--http", "127.0.0.1:0", "--mqtt-url", f"mqtt://127.0.0.1:{port}"]
    if (folder / "roomtwin.toml").exists():
        command += ["--config", "roomtwin.toml"]
    with (folder / "log").open("w") as log, running(command, cwd=folder, stderr=log) as process:
        url = wait_for(lambda: re.search(r"HTTP listens on (\S+)\n", (folder / "log").read_text()), "the daemon")[1]
        started = Daemon(process.pid, url)
        wait_for(lambda: started.get("/readyz"), "/readyz")
        yield started


def office(binary: str, folder: Path, rooms: int, moved_wall: float = 0.0) -> bytes:
    flags = ["--rooms", str(rooms), "--storeys", str(max(3, rooms // 200)), "--move-wall", str(moved_wall)]
    subprocess.run([binary, "demo", "--write", "office.ifc", *flags], cwd=folder, check=True)
    return (folder / "office.ifc").read_bytes()


def save(folder: Path, model: bytes) -> None:
    (folder / "models").mkdir(exist_ok=True)
    (folder / "models/office.ifc").write_bytes(model)


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def reload(binary: str, folder: Path, _scale: float) -> None:
    versions = [office(binary, folder, 100, moved) for moved in (0.0, 0.5)]
    command = [binary, "convert", "office.ifc", "-o", "office.json"]
    converts = [timed(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True)) for _ in range(7)]
    save(folder, versions[0])
    with (
        mosquitto(folder) as port,
        daemon(binary, folder, port) as twin,
        subscriber(port, "roomtwin/geometry/main") as listener,
    ):
        assert listener.stdout
        listener.stdout.readline()
        delays = []
        for turn in range(1, 8):
            began = time.perf_counter()
            save(folder, versions[turn % 2])
            listener.stdout.readline()
            delays.append(time.perf_counter() - began)
            wait_for(lambda: twin.get("/readyz"), "/readyz")
    convert, delay = statistics.median(converts), statistics.median(delays)
    print(f"reload of 100 rooms: {delay:.3f} s, convert {convert:.3f} s, so {delay - convert:.3f} s more (target 0.5)")


def rounds_of(burst: str, scale: float) -> int:
    return max(1, round(ROUNDS[burst] * scale))


class Sensors:
    """Ten sensors in each of 2,000 rooms, already known to the daemon in both forms of message."""

    def __init__(self, twin: Daemon, port: int) -> None:
        self.twin, self.port, self.stored = twin, port, 0
        rooms = twin.column("SELECT ?x { [] a bot:Space ; rt:number ?x } LIMIT 2000")
        self.bare = [(f"roomtwin/sensors/{room}/{quantity}", "21.5") for room in rooms for quantity in QUANTITIES]
        self.joined = [(f"roomtwin/sensors/{room}", json.dumps(dict.fromkeys(QUANTITIES, 22.5))) for room in rooms]
        self.rate(encode(self.bare), 1)
        self.rate(encode(self.joined), 1)

    def rate(self, stream: bytes, rounds: int) -> Rate:
        """Sends a stream with so many readings of each point, and waits until the last is committed."""
        count = rounds * len(self.bare)
        self.stored += count
        began, cpu = time.perf_counter(), self.twin.cpu_seconds()
        publish(self.port, stream)
        self.twin.wait_for_count("readings_total", self.stored)
        assert self.twin.metric("history_dropped_total") == 0, "the history dropped readings"
        self.twin.wait_for_count("history_stored_total", self.stored)
        return Rate(count / (time.perf_counter() - began), (self.twin.cpu_seconds() - cpu) / count * 1e6)

    def bursts(self, scale: float) -> dict[str, Rate]:
        bare_rounds, acknowledged_rounds = rounds_of("QoS 0", scale), rounds_of("QoS 1", scale)
        joined_rounds = rounds_of("JSON of 10", scale)
        rates = {
            "QoS 0": self.rate(encode(self.bare) * bare_rounds, bare_rounds),
            "QoS 1": self.rate(encode(self.bare * acknowledged_rounds, qos=1), acknowledged_rounds),
            "JSON of 10": self.rate(encode(self.joined) * joined_rounds, joined_rounds),
        }
        seen = self.twin.column("SELECT (COUNT(*) AS ?x) { [] brick:lastKnownValue/brick:value ?v FILTER (?v = 22.5) }")
        assert seen == [str(len(self.bare))], "readings went astray"
        assert self.twin.metric("history_stored_total") == self.stored, "readings were stored twice"
        return rates


@contextlib.contextmanager
def sensors_in_office(binary: str, folder: Path) -> Iterator[Sensors]:
    save(folder, office(binary, folder, 2100))
    with mosquitto(folder) as port, daemon(binary, folder, port) as twin:
        yield Sensors(twin, port)


def readings(binary: str, folder: Path, scale: float) -> None:
    with sensors_in_office(binary, folder) as sensors:
        rates = sensors.bursts(scale)
    # A new broker, so that it queues nothing for the daemon's session.
    rounds = rounds_of("QoS 0", scale)
    count, stream = len(sensors.bare) * rounds, encode(sensors.bare) * rounds
    with (
        mosquitto(folder) as port,
        subscriber(port, "roomtwin/sensors/#", "-C", str(count), output=subprocess.DEVNULL) as listener,
    ):
        began = time.perf_counter()
        publish(port, stream)
        listener.wait()
        plain = count / (time.perf_counter() - began)
    single, acknowledged, tens = rates["QoS 0"], rates["QoS 1"], rates["JSON of 10"]
    print(f"{len(sensors.bare):,} points, none dropped")
    print(f"QoS 0: {single.per_second:,.0f}/s at {single.cpu_microseconds:.1f} µs of CPU", end="")
    print(f"; mosquitto_sub {plain:,.0f}/s, so {single.per_second / plain:.0%} (target 70%)")
    print(f"JSON of 10: {tens.per_second:,.0f} readings/s at {tens.cpu_microseconds:.1f} µs of CPU (target 100,000)")
    print(f"QoS 1: {acknowledged.per_second:,.0f}/s at {acknowledged.cpu_microseconds:.1f} µs of CPU")


def wear(binary: str, folder: Path, scale: float) -> None:
    """5,000 points that each send a reading a minute. A restart packs them, so its cost is given too."""
    points, seconds, chance = 5000, round(180 * scale), random.Random(1)
    topics = [f"roomtwin/sensors/p{point}/temperature" for point in range(points)]
    with mosquitto(folder) as port:
        with daemon(binary, folder, port) as twin:
            publish(port, encode((topic, "21") for topic in topics))
            twin.wait_for_count("history_stored_total", points)
        with daemon(binary, folder, port) as twin:
            time.sleep(5)
            # Sensors do not take turns in the order in which they were first heard.
            chance.shuffle(topics)
            began, before, sent = time.monotonic(), twin.written_mb(), 0
            while (elapsed := time.monotonic() - began) < seconds:
                due = range(sent, round(elapsed * points / 60))
                publish(port, encode((topics[index % points], f"{chance.gauss(21, 0.2):.2f}") for index in due))
                sent += len(due)
                time.sleep(0.05)
            twin.wait_for_count("history_stored_total", sent)
            running_mb = twin.written_mb() - before
        with daemon(binary, folder, port) as twin:
            time.sleep(5)
            restart_mb = twin.written_mb()
    per_minute = running_mb * 60 / seconds
    print(f"at {sent / seconds:.0f} readings a second, QoS 0: {per_minute:.2f} MB a minute; a restart {restart_mb:.1f} MB")


def memory(binary: str, folder: Path, scale: float) -> None:
    versions = [office(binary, folder, 45, moved) for moved in (0.0, 0.5)]
    save(folder, versions[0])
    tenth, sizes = max(2, round(20 * scale)), []
    with mosquitto(folder) as port, daemon(binary, folder, port) as twin:
        rooms = twin.column("SELECT ?x { [] a bot:Space ; rt:number ?x } LIMIT 40")
        groups = [json.dumps({f"q{group}x{index}": 20.5 for index in range(10)}) for group in range(50)]
        messages = [(f"roomtwin/sensors/{room}", payload) for room in rooms for payload in groups]
        stream = encode(messages[index % len(messages)] for index in range(5000))
        for turn in range(1, 10 * tenth + 1):
            save(folder, versions[turn % 2])
            publish(port, stream)
            twin.wait_for_count("history_stored_total", turn * 50_000)
            twin.wait_for_count("loads_total", turn + 1)
            twin.wait_for_count("ready", 1)
            twin.column("SELECT (AVG(?v) AS ?x) { [] brick:lastKnownValue/brick:value ?v }")
            sizes.append(twin.resident_mb())
        points = twin.metric("points")
    # Single samples swing with the allocator, so each figure is the median of the second half of its tenth.
    tenths = [statistics.median(sizes[end - tenth // 2 : end]) for end in range(tenth, len(sizes) + 1, tenth)]
    print(f"memory over {len(sizes) * 50_000:,} readings of {points:,} points and {len(sizes)} reloads, in MB:")
    print(" ".join(f"{size:.0f}" for size in tenths) + f", so {tenths[-1] / tenths[0] - 1:+.1%} (target +10%)")


def main() -> None:
    rows = {"reload": reload, "readings": readings, "wear": wear, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("rows", nargs="*", metavar="ROW")
    parser.add_argument("--scale", type=float, default=1.0)
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(rows):
        parser.error(f"there is no row {', '.join(unknown)}")
    for name in arguments.rows or rows:
        for label, binary in [("", arguments.binary), ("baseline:\n", os.environ.get("BASELINE"))]:
            if binary:
                print(label, end="")
                with tempfile.TemporaryDirectory() as folder:
                    rows[name](os.path.abspath(binary), Path(folder), arguments.scale)


if __name__ == "__main__":
    main()
