# shellcheck shell=bash
# Runs the recipes of docs/recipes.md for Python and Node-RED, as the page has them.
need_python paho-mqtt pandas requests
TOOLS=$TOOLS/node-red need_npm node-red@4

PYTHONPATH=benches "$VENV/bin/python" -B .ci/checks/recipes.py "$ROOMTWIN" "$TOOLS/node-red/node_modules/.bin/node-red"
