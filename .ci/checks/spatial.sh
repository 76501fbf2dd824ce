# shellcheck shell=bash
# Distances and connected elements beside an independent computation: IfcOpenShell's meshes, measured by FCL.
need_python ifcopenshell numpy python-fcl

"$VENV/bin/python" .ci/checks/spatial.py "$ROOMTWIN" "$(corpus_file kit-institute)" "$(corpus_file duplex-arch)"
