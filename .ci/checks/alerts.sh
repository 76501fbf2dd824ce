# shellcheck shell=bash
# The alert rules fire when they should.
unpack_debian usr/bin/promtool prometheus
"$TOOLS/debian/usr/bin/promtool" check rules deploy/prometheus/alerts.yml
"$TOOLS/debian/usr/bin/promtool" test rules deploy/prometheus/alerts.test.yml
