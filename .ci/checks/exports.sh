# shellcheck shell=bash
# Outside programs read what `convert` writes: OpenCASCADE the STEP and IGES, Khronos's validator the glTF.
need_python cadquery-ocp-novtk numpy
need_npm gltf-validator

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$ROOMTWIN" demo --write "$work/demo.ifc"
models=("$work/demo.ifc")
if has_shared "exports: six real buildings (the demo is checked)"; then
  for name in kit-fzk-haus kit-institute duplex-arch digitalhub-arch archicad-niedriha revit-grethes-hus; do
    models+=("$(corpus_file "$name")")
  done
fi

"$VENV/bin/python" .ci/checks/exports.py "$ROOMTWIN" "${models[@]}"

for model in "${models[@]}"; do
  "$ROOMTWIN" convert "$model" --elements -o "$work/$(basename "$model" .ifc).glb"
done
NODE_PATH=$TOOLS/node_modules node .ci/checks/exports.cjs "$work"/*.glb
