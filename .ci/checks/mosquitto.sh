#!/usr/bin/env bash
# The main job on Debian's Mosquitto, with kills and restarts, and a real building fed by mosquitto_pub.
need_debian mosquitto mosquitto-clients
export PATH=$PATH:/usr/sbin
BINARY_UNDER_TEST=$ROOMTWIN cargo test --locked --test e2e -- --ignored mosquitto::
if has_shared "mosquitto: the main job on a real building (the rest is checked)"; then
  tests/tools/main-job.sh "$ROOMTWIN" "$(corpus_file kit-institute)" 101
fi
