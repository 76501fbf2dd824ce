# shellcheck shell=bash
# The outbox against Debian's InfluxDB 1.6 and VictoriaMetrics. They are only unpacked, so that no service starts.
servers=$TOOLS/debian
if [[ ! -x $servers/usr/bin/influxd || ! -x $servers/usr/bin/victoria-metrics ]]; then
  mkdir -p "$servers"
  apt-get update -qq
  (cd "$servers" && apt-get download -qq influxdb victoria-metrics && for deb in *.deb; do dpkg -x "$deb" .; done)
fi
PATH=$servers/usr/bin:$PATH BINARY_UNDER_TEST=$ROOMTWIN cargo test --locked --test e2e -- --ignored storage::
