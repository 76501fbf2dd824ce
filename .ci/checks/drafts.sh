# shellcheck shell=bash
# Scores drafted point lists on real point names, and plays the messages of commercial gateways.
has_shared "drafts: the scores of drafted lists, and the gateways' messages" || exit 0

python3 -B "$SHARED/score/drafts.py" "$ROOMTWIN"
python3 -B "$SHARED/cases/messages/check.py" "$ROOMTWIN" "$SHARED/cases/messages/cases.json" | grep -v '^right '

# Each building again, without the abbreviations that came from it. These scores have no target.
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
for names in "$SHARED"/corpus/point-names/*.tsv; do
  building=$(basename "$names" .tsv)
  [[ $building != sources ]] || continue
  mkdir "$scratch/$building"
  cp "$names" "$scratch/$building"
  awk -F '\t' -v building="$building" 'NR == 1 { print "abbreviation\tmeans" } $3 == building { print $2 "\t" }' \
    ontologies/abbreviations.tsv > "$scratch/without.tsv"
  printf '#!/bin/sh\nexec "%s" "$@" --abbreviations "%s"\n' "$ROOMTWIN" "$scratch/without.tsv" > "$scratch/roomtwin"
  chmod +x "$scratch/roomtwin"
  python3 -B "$SHARED/score/drafts.py" "$scratch/roomtwin" --names "$scratch/$building" > "$scratch/scores" || true
  grep "^$building:" "$scratch/scores" | sed 's/^/without its own entries, /'
done
