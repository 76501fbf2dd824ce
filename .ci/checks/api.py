"""Starts a daemon that has an entry in each of its lists, and runs Schemathesis on it. Usage: api.py ROOMTWIN SCHEMATHESIS"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from paho.mqtt import publish
from serving import HOST, Daemon, Endpoint, serve, wait_until

POINT_LIST = """topic,room,quantity,equipment,equipment_class
bms/ahu/sat,,Supply_Air_Temperature_Sensor,AHU 1,AHU
bms/silent,102,co2,,
bms/lost,999,co2,,
"""
WARM_ROOMS = "SELECT ?point { ?point brick:lastKnownValue/brick:value ?celsius FILTER (?celsius > 28) }"
MESSAGES = [
    ("roomtwin/sensors/101", '{"temperature": 30, "occupancy": true, "mode": "eco"}'),
    ("roomtwin/sensors/no-such-room/temperature", "20"),
    ("roomtwin/sensors/102/temperature", "not a number"),
    ("bms/ahu/sat", "17"),
    ("bms/RM103.ZN-T", "21.5"),
    ("homeassistant/light/lamp/config", '{"name": "Lamp", "state_topic": "lamp/state"}'),
]
# The schema of a list's entries is only checked if the list has some.
FILLED_LISTS = {
    "points": ["points"],
    "refusals": ["refusals"],
    "unbound": ["topics", "announcements"],
    "alerts": ["alerts", "pending"],
}


def write_models(binary: str, models: Path) -> None:
    models.mkdir()
    subprocess.run([binary, "demo", "--storeys", "2", "--write", models / "office.ifc"], check=True)
    (models / "points.csv").write_text(POINT_LIST)
    (models / "raised.rq").write_text(f"# roomtwin: alert=warning\n{WARM_ROOMS}")
    (models / "pending.rq").write_text(f"# roomtwin: alert=info for=1d\n{WARM_ROOMS}")


def has_filled_lists(daemon: Daemon) -> bool:
    for route, keys in FILLED_LISTS.items():
        reply = json.loads(daemon.fetch(f"/api/v1/{route}"))
        if not all(reply[key] for key in keys):
            return False
    return True


def forbid_other_fields(node: Any) -> None:
    """The served schemas let later releases add fields. Here, a field that they do not describe is a fault."""
    if isinstance(node, dict):
        if node.get("type") in ("object", ["object", "null"]) and "properties" in node:
            node.setdefault("additionalProperties", False)
        for key, child in node.items():
            if key != "requestBody":
                forbid_other_fields(child)
    elif isinstance(node, list):
        for child in node:
            forbid_other_fields(child)


def check_events(daemon: Endpoint, document: Any) -> None:
    daemon.connection.close()
    daemon.connection.request("GET", "/api/v1/events?building=main")
    reply = daemon.connection.getresponse()
    documented = document["paths"]["/api/v1/events"]["get"]["responses"]["200"]["content"]
    assert reply.status == 200 and reply.headers.get_content_type() in documented
    assert reply.readline() == b"event: hello\n"
    daemon.connection.close()


def check_exports(daemon: Endpoint, document: Any) -> None:
    """Schemathesis mostly adds a storey that is not there, so each format is asked for once without."""
    operation = document["paths"]["/api/v1/buildings/{building}/{file}"]["get"]
    files = next(parameter["schema"]["enum"] for parameter in operation["parameters"] if parameter["name"] == "file")
    media_types = set()
    for file in files:
        reply = daemon.send("GET", f"/api/v1/buildings/main/{file}")
        assert reply.status == 200, file
        media_types.add(reply.media_type)
    assert media_types == set(operation["responses"]["200"]["content"]), media_types


def main(binary: str, schemathesis: str) -> int:
    settings = Path(__file__).resolve().with_suffix(".toml")
    with tempfile.TemporaryDirectory() as scratch:
        write_models(binary, Path(scratch, "models"))
        with serve(binary, Path(scratch, "models"), 'sensors.watch = ["bms/#"]') as daemon:
            publish.multiple([(topic, payload, 1, True) for topic, payload in MESSAGES], HOST, daemon.mqtt_port)
            wait_until("each list has an entry", lambda: has_filled_lists(daemon))
            document = json.loads(daemon.fetch("/api/v1/openapi.json"))
            check_events(daemon, document)
            check_exports(daemon, document)
            forbid_other_fields(document)
            Path(scratch, "openapi.json").write_text(json.dumps(document))
            command = [schemathesis, "--config-file", str(settings), "run", "openapi.json", "--url", daemon.url]
            return subprocess.run([*command, "--checks", "all"], cwd=scratch, check=False).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2]))
