#!/bin/sh
set -e

# The models and the history in /var/lib/roomtwin stay, even on purge.
if [ "$1" = purge ] && command -v deb-systemd-helper >/dev/null; then
  deb-systemd-helper purge roomtwin.service >/dev/null || true
fi
if [ "$1" = remove ] && [ -d /run/systemd/system ]; then
  systemctl --system daemon-reload || true
fi
