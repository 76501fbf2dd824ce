# shellcheck shell=bash
# Scores topology and solids on the public corpus, and checks its awkward files and the small faulty models.
has_shared "corpus: the scores, and the awkward files" || exit 0
need_python -r "$SHARED/score/requirements.txt"

"$VENV/bin/python" -B "$SHARED/score/score.py" "$ROOMTWIN"
"$VENV/bin/python" -B "$SHARED/cases/models/check.py" "$ROOMTWIN"

for name in "$SHARED"/corpus/ifc/*.ifc.xz; do
  unpacked=$(corpus_file "$(basename "$name" .ifc.xz)")
done
"$VENV/bin/python" -B tests/corpus/awkward_files.py "$ROOMTWIN" "$(dirname "$unpacked")"
