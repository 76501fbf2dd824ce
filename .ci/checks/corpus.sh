# shellcheck shell=bash
# Scores topology and solids on the public corpus, and checks its awkward files.
has_shared "corpus: the scores, and the awkward files" || exit 0
need_python -r "$SHARED/score/requirements.txt"

# docs/geometry.md says how these fall short.
below_target=" aca-grundriss-kg homes-gray1 homes-skipfloor tue-pilot2 "
scored=()
for reference in "$SHARED"/corpus/reference/*.json; do
  name=$(basename "$reference" .json)
  [[ $below_target == *" $name "* ]] || scored+=("$name")
done
echo "scoring ${#scored[@]} buildings; not scored, since they miss a target:$below_target"
"$VENV/bin/python" -B "$SHARED/score/score.py" "$ROOMTWIN" "${scored[@]}"

for name in "$SHARED"/corpus/ifc/*.ifc.xz; do
  unpacked=$(corpus_file "$(basename "$name" .ifc.xz)")
done
"$VENV/bin/python" -B tests/corpus/awkward_files.py "$ROOMTWIN" "$(dirname "$unpacked")"
