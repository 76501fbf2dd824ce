# shellcheck shell=bash
# Distances and connected elements beside an independent computation: IfcOpenShell's meshes, measured by FCL.
has_shared "spatial: distances and joints in real buildings" || exit 0
need_python ifcopenshell numpy python-fcl

"$VENV/bin/python" .ci/checks/spatial.py "$ROOMTWIN" "$(corpus_file kit-institute)" "$(corpus_file duplex-arch)"
