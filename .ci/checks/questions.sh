# shellcheck shell=bash
# The graph's answers beside those of Oxigraph, IfcOpenShell and pandas.
has_shared "questions: Brick queries, IFC properties and history functions beside other tools" || exit 0
need_python ifcopenshell paho-mqtt pandas pyoxigraph
export PYTHONPATH=benches PYTHONDONTWRITEBYTECODE=1

python3 "$SHARED/cases/graph/check.py" "$ROOMTWIN" | tail -n 1
"$VENV/bin/python" tests/corpus/brick_idioms.py "$ROOMTWIN" "$SHARED/standards"
models=()
for name in kit-fzk-haus duplex-arch aca-grundriss-kg renga-house dds-ac-components bonsai-simple-house nospace-aalseth-feet office-revit2022; do
  models+=("$(corpus_file "$name")")
done
"$VENV/bin/python" tests/corpus/ifc_properties.py "$ROOMTWIN" "${models[@]}"
"$VENV/bin/python" tests/corpus/history_functions.py "$ROOMTWIN" "$SHARED/standards/readings"
