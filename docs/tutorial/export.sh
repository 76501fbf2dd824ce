#!/usr/bin/env bash
# Stands in for an architect who forgot the rooms: writes one storey of the sample office, without its spaces.
# Usage: bash export.sh FILE
set -euo pipefail
whole=$(mktemp)
trap 'rm -f "$whole"' EXIT
roomtwin demo --storeys 1 --write "$whole"

# The numbers of the spaces' records, as in "#748|#895". Each line that is or names one of them is left out.
spaces=$(grep '=IFCSPACE(' "$whole" | cut -d= -f1 | paste -s -d'|')
grep -E -v "($spaces)[=,)]|=IFCZONE\(" "$whole" >"$1"
