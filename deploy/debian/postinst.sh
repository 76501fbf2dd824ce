#!/bin/sh
set -e
[ "$1" = configure ] || exit 0

systemd-sysusers roomtwin.conf
[ -d /var/lib/roomtwin ] || install -d -o roomtwin -g roomtwin /var/lib/roomtwin
[ -e /var/lib/roomtwin/models ] || install -d -o roomtwin -g roomtwin -m 2775 /var/lib/roomtwin/models

# A first install enables the service. An upgrade keeps the administrator's choice.
[ -n "${2:-}" ] || systemctl enable roomtwin.service || true
if [ -d /run/systemd/system ]; then
  systemctl daemon-reload
  if [ -n "${2:-}" ]; then action=try-restart; else action=start; fi
  deb-systemd-invoke "$action" roomtwin.service || true
fi
