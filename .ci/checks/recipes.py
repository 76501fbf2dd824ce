"""Runs the recipes of docs/recipes.md against a daemon on loopback. Usage: recipes.py ROOMTWIN NODE_RED"""

import subprocess
import sys
import tempfile
from pathlib import Path

from serving import Daemon, serve, wait_until

# Node-RED runs the flow, with no editor, no port and no reports of its use.
NODE_RED_SETTINGS = """module.exports = {
  flowFile: "flows.json", httpAdminRoot: false, httpNodeRoot: false, uiHost: "127.0.0.1",
  telemetry: { enabled: false, updateNotification: false },
};"""


def block(page: str, language: str, containing: str = "") -> str:
    """The page's first block of code in that language that holds the text."""
    for rest in Path(page).read_text().split(f"```{language}\n")[1:]:
        code = rest.split("```")[0]
        if containing in code:
            return code
    raise LookupError(f"{page} has no such block of {language}")


def run_python(daemon: Daemon) -> None:
    code = block("docs/recipes.md", "python").replace("http://localhost:8470", daemon.url)
    printed = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert printed == ["room 31 has 21.5 °C", "room 34 has 29.0 °C", "the warmest room of the day was 34"], printed
    print("the recipe for Python works")


def run_node_red(daemon: Daemon, program: str, folder: Path) -> None:
    folder.mkdir()
    (folder / "settings.js").write_text(NODE_RED_SETTINGS)
    (folder / "flows.json").write_text(block("docs/recipes.md", "json").replace('"1883"', f'"{daemon.mqtt_port}"'))
    log = folder / "log"
    with log.open("w") as output, subprocess.Popen([program, "--userDir", folder], stdout=output, stderr=output) as server:
        try:
            wait_until("Node-RED shows the alert", lambda: "warning: too-warm in room 34" in log.read_text())
        except TimeoutError:
            print(log.read_text())
            raise
        finally:
            server.terminate()
    print("the recipe for Node-RED works")


def main(binary: str, node_red: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        models = Path(scratch, "models")
        models.mkdir()
        subprocess.run([binary, "demo", "--storeys", "1", "--write", models / "office.ifc"], check=True)
        subprocess.run(["sh", "-c", block("docs/tutorial.md", "sh", "too-warm.rq")], cwd=scratch, check=True)
        with serve(binary, models) as daemon:
            daemon.publish([("31/temperature", 21.5), ("34/temperature", 29)])
            wait_until("both readings are there", lambda: daemon.count("[] brick:lastKnownValue []") == 2)
            run_python(daemon)
            run_node_red(daemon, node_red, Path(scratch, "node-red"))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
