# shellcheck shell=bash
# The outbox against Debian's InfluxDB 1.6 and VictoriaMetrics.
unpack_debian usr/bin/influxd influxdb victoria-metrics
PATH=$TOOLS/debian/usr/bin:$PATH BINARY_UNDER_TEST=$ROOMTWIN cargo test --locked --test e2e -- --ignored storage::
