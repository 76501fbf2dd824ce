#!/usr/bin/env bash
# `cargo install` of the last commit does the main job. It shares CARGO_TARGET_DIR, so no dependency is built again.
need_debian mosquitto-clients
work=$(mktemp -d)
# It moves the binary out of the target folder, where the other checks need it.
cp -p "$ROOMTWIN" "$work/under-test"
trap 'mv -f "$work/under-test" "$ROOMTWIN"; rm -rf "$work"' EXIT

# Else cargo would use our own crates as they were built from the checkout, and miss a file that was never committed.
cargo clean --quiet --release --package roomtwin-core --package roomtwin-viewer
cargo install --quiet --locked --git "file://$PWD" --rev "$(git rev-parse HEAD)" --root "$work" roomtwin
"$work/bin/roomtwin" demo --write "$work/office.ifc"
tests/tools/main-job.sh "$work/bin/roomtwin" "$work/office.ifc" 101
