# shellcheck shell=bash
# Our graphs under Brick's SHACL shapes and BOT's disjointness rules, real devices, and real Brick models.
has_shared "brick: SHACL shapes, real devices and real Brick models" || exit 0
need_python paho-mqtt pyshifty rdflib

models=$(mktemp -d)
trap 'rm -r "$models"' EXIT
mkdir "$models/demo"
"$ROOMTWIN" demo --write "$models/demo/office.ifc"
for name in kit-fzk-haus duplex-arch openmetrics-102-tuc-controls dds-ac-components eneff-boiler-radiator; do
  mkdir "$models/$name"
  cp "$(corpus_file "$name")" "$models/$name"
done
PYTHONPATH=benches "$VENV/bin/python" .ci/checks/brick.py "$ROOMTWIN" "$models" "$SHARED/standards"
