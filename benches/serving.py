"""Starts roomtwin on loopback and talks to it, for the benchmarks and checks of the graph. Needs paho-mqtt."""

import csv
import http.client
import json
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

PATIENCE_SECONDS = 180
HOST = "127.0.0.1"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


def wait_until(what: str, condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            if condition():
                return
        except ConnectionError:
            pass
        time.sleep(0.1)
    raise TimeoutError(f"gave up waiting until {what}")


@dataclass
class Reply:
    status: int
    media_type: str
    body: bytes


class Endpoint:
    """An HTTP server, over one connection that is kept open."""

    def __init__(self, port: int) -> None:
        self.url = f"http://{HOST}:{port}"
        self.connection = http.client.HTTPConnection(HOST, port, timeout=PATIENCE_SECONDS)

    def send(self, method: str, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> Reply:
        try:
            return self.exchange(method, path, body, headers or {})
        except ConnectionError:
            # Servers close connections that have been idle.
            return self.exchange(method, path, body, headers or {})

    def exchange(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> Reply:
        try:
            self.connection.request(method, path, body, headers)
            reply = self.connection.getresponse()
        except ConnectionError:
            self.connection.close()
            raise
        return Reply(reply.status, reply.headers.get_content_type(), reply.read())

    def fetch(self, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> bytes:
        reply = self.send("GET" if body is None else "POST", path, body, headers)
        if reply.status >= 300:
            raise RuntimeError(f"{path} answered {reply.status}: {reply.body.decode()}")
        return reply.body

    def csv(self, query: str) -> bytes:
        return self.fetch("/sparql", query.encode(), {"Content-Type": "application/sparql-query", "Accept": "text/csv"})

    def rows(self, query: str) -> list[list[str]]:
        return list(csv.reader(self.csv(query).decode().splitlines()))[1:]

    def count(self, pattern: str) -> int:
        return int(self.rows(f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")[0][0])


class Daemon(Endpoint):
    def __init__(self, http_port: int, mqtt_port: int) -> None:
        super().__init__(http_port)
        self.mqtt_port = mqtt_port

    def publish(self, readings: Iterable[tuple[str, object]]) -> None:
        """Sends each payload to roomtwin/sensors/<id>."""
        client = Client(CallbackAPIVersion.VERSION2)
        client.connect(HOST, self.mqtt_port)
        client.loop_start()
        wait_until("the broker accepts us", client.is_connected)
        sent = [client.publish(f"roomtwin/sensors/{name}", json.dumps(payload), qos=1) for name, payload in readings]
        for message in sent:
            message.wait_for_publish(PATIENCE_SECONDS)
        client.disconnect()
        client.loop_stop()


@contextmanager
def running(command: list[str]) -> Iterator[None]:
    """Runs a server, and shows its log if the work with it fails."""
    with tempfile.TemporaryFile("w+") as log, subprocess.Popen(command, stdout=log, stderr=log) as server:
        try:
            yield
        except Exception:
            log.seek(0)
            print(log.read()[-4000:])
            raise
        finally:
            server.terminate()


@contextmanager
def serve(binary: str, models: Path, config: str = "") -> Iterator[Daemon]:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "roomtwin.toml").write_text(config)
        http_port, mqtt_port = free_port(), free_port()
        places = ["--config", f"{scratch}/roomtwin.toml", "--models", str(models), "--state", f"{scratch}/state"]
        addresses = ["--http", f"{HOST}:{http_port}", "--mqtt-listen", f"{HOST}:{mqtt_port}"]
        with running([binary, "run", *places, *addresses]):
            daemon = Daemon(http_port, mqtt_port)
            wait_until("roomtwin is ready", lambda: daemon.send("GET", "/readyz").status == 200)
            yield daemon
