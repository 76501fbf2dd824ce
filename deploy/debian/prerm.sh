#!/bin/sh
set -e
[ "$1" = remove ] || exit 0

# The models and the history in /var/lib/roomtwin stay, even on purge.
[ ! -d /run/systemd/system ] || deb-systemd-invoke stop roomtwin.service || true
systemctl disable roomtwin.service || true
