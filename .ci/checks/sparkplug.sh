# shellcheck shell=bash
# Sparkplug B from another encoder. It gets an environment of its own, as it needs an old paho-mqtt.
VENV=$TOOLS/sparkplug need_python pysparkplug
PATH=$TOOLS/sparkplug/bin:$PATH BINARY_UNDER_TEST=$ROOMTWIN cargo test --locked --test e2e -- --ignored payloads::
