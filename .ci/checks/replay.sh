# shellcheck shell=bash
# Real readings go through a point list into a real building, and give the values that their files have.
has_shared "replay: real readings in a real building" || exit 0
MODEL=$(corpus_file kit-institute) READINGS=$SHARED/standards/readings BINARY_UNDER_TEST=$ROOMTWIN \
  cargo test --locked --test e2e -- --ignored --nocapture replay::
