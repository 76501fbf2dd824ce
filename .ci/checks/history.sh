# shellcheck shell=bash
# The history under wrong clocks, on a full disk and under kills, and the size of real readings in it.
need_debian libfaketime mosquitto mount util-linux
FAKETIME_LIBRARY=$(dpkg --listfiles libfaketime | grep libfaketimeMT.so.1)
export PATH=$PATH:/usr/sbin BINARY_UNDER_TEST=$ROOMTWIN FAKETIME_LIBRARY
cargo test --locked --test e2e -- --ignored --nocapture clock:: kills::
unshare --mount cargo test --locked --test e2e -- --ignored full_disk::
if has_shared "history: the size of real readings (the rest is checked)"; then
  PYTHONPATH=benches python3 -B tests/corpus/history_size.py "$ROOMTWIN" "$SHARED/standards/readings"
fi
