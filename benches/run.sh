#!/usr/bin/env bash
# Runs every comparison of docs/performance.md, or those that are named: `benches/run.sh convert queries`.
# With BASELINE naming another build of roomtwin, `convert`, `daemon`, `footprint`, `ingest` and `queries` also run beside that.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=.ci/tools.sh
source .ci/tools.sh

(($# > 0)) || set -- convert daemon footprint history ingest properties queries spatial viewer
cargo build --locked --release
for name in "$@"; do
  echo "== $name"
  case $name in
    convert)
      need_python ifcopenshell
      "$VENV/bin/python" -B benches/convert.py "$ROOMTWIN" "$SHARED"
      ;;
    daemon)
      need_debian mosquitto mosquitto-clients
      python3 -B benches/daemon.py "$ROOMTWIN"
      ;;
    ingest)
      need_debian mosquitto
      python3 -B benches/ingest.py "$ROOMTWIN"
      ;;
    footprint)
      need_python ifcopenshell paho-mqtt
      "$VENV/bin/python" -B benches/footprint.py "$ROOMTWIN" "$SHARED"
      ;;
    history)
      cargo bench --locked --bench history
      ;;
    properties)
      need_python ifcopenshell
      "$VENV/bin/python" -B benches/properties.py "$ROOMTWIN" "$SHARED"
      ;;
    queries)
      need_python oxigraph paho-mqtt
      "$VENV/bin/python" -B benches/queries.py "$ROOMTWIN"
      ;;
    spatial)
      cargo bench --locked --bench spatial
      ;;
    viewer)
      need_debian chromium
      need_npm playwright-core@1
      node benches/viewer.mjs
      ;;
    *)
      echo "there is no benchmark $name" >&2
      exit 2
      ;;
  esac
done
