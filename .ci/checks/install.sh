#!/usr/bin/env bash
# `cargo install` of the last commit does the main job. It shares CARGO_TARGET_DIR, so no dependency is built again.
need_debian mosquitto-clients
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cargo install --quiet --locked --git "file://$PWD" --rev "$(git rev-parse HEAD)" --root "$work" roomtwin
"$work/bin/roomtwin" demo --write "$work/office.ifc"
tests/tools/main-job.sh "$work/bin/roomtwin" "$work/office.ifc" 101
