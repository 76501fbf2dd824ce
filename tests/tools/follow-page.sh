#!/usr/bin/env bash
# Runs the `sh` blocks of a Markdown page in one shell, as a reader would, and leaves out those that match a pattern.
# A `text` block after one holds lines that it must print. Since the daemon may need a moment to get there, such a block
# is repeated until it does, in a shell of its own.
# Usage: follow-page.sh PAGE PATTERN
set -euo pipefail
readonly PATIENCE_SECONDS=90
blocks=$(mktemp -d)

clean_up() {
  local job
  for job in $(jobs -p); do
    kill "$job" 2>/dev/null || true
  done
  wait
  rm -r "$blocks"
}
trap clean_up EXIT

repeat_until_printed() {
  local commands=$1 expected=$2 deadline=$((SECONDS + PATIENCE_SECONDS))
  while ((SECONDS < deadline)); do
    if bash -e "$commands" >"$blocks/printed" 2>&1; then
      tr -d '\r' <"$blocks/printed" | sed 's/ *$//' >"$blocks/lines"
      if ! grep -q -v -x -F -f "$blocks/lines" "$expected"; then
        cat "$blocks/printed"
        return
      fi
    fi
    sleep 0.5
  done
  printf 'It printed:\n%s\nThe page says:\n%s\n' "$(cat "$blocks/printed")" "$(cat "$expected")"
  return 1
}

awk -v folder="$blocks" '
  /^```sh$/ { file = sprintf("%s/%03d.sh", folder, ++count); next }
  /^```text$/ { file = sprintf("%s/%03d.text", folder, count); next }
  /^```/ { file = ""; next }
  file { print > file }' "$1"

pattern=$2
for block in "$blocks"/*.sh; do
  if grep -q -E "$pattern" "$block"; then
    sed 's/^/not run: /' "$block"
    continue
  fi
  sed 's/^/$ /' "$block"
  if [[ -e ${block%.sh}.text ]]; then
    repeat_until_printed "$block" "${block%.sh}.text"
  else
    # shellcheck source=/dev/null
    source "$block"
  fi
done
echo "the page was followed to its end, in $SECONDS s"
