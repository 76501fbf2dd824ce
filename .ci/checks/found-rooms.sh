# shellcheck shell=bash
# Takes the spaces out of the public corpus, and scores the rooms that are found from its walls.
has_shared "found-rooms: the scores" || exit 0
need_python -r "$SHARED/score/requirements.txt"
"$VENV/bin/python" -B "$SHARED/score/enclosed.py" "$ROOMTWIN"
