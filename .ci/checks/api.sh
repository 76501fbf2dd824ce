# shellcheck shell=bash
# Schemathesis holds a daemon on loopback to the OpenAPI document that it serves.
need_python paho-mqtt schemathesis==4.32.5

export PYTHONPATH=$PWD/benches:$PWD/.ci/checks PYTHONDONTWRITEBYTECODE=1
"$VENV/bin/python" .ci/checks/api.py "$ROOMTWIN" "$VENV/bin/schemathesis"
