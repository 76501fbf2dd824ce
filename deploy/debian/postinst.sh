#!/bin/sh
set -e
[ "$1" = configure ] || exit 0

systemd-sysusers roomtwin.conf
[ -d /var/lib/roomtwin ] || install -d -o roomtwin -g roomtwin /var/lib/roomtwin
[ -e /var/lib/roomtwin/models ] || install -d -o roomtwin -g roomtwin -m 2775 /var/lib/roomtwin/models

# A first install enables the service. An upgrade, or an install after a removal, keeps the administrator's choice.
if [ -z "${2:-}" ]; then
  deb-systemd-helper enable roomtwin.service >/dev/null || true
else
  deb-systemd-helper update-state roomtwin.service >/dev/null || true
fi
if [ -d /run/systemd/system ]; then
  systemctl --system daemon-reload || true
  # It starts only a service that is enabled or running.
  if ! deb-systemd-invoke restart roomtwin.service; then
    echo "roomtwin did not start: $(systemctl show --property StatusText --value roomtwin.service)" >&2
    echo "Its settings are in /etc/roomtwin/roomtwin.toml, and 'journalctl -u roomtwin' tells more." >&2
  fi
fi
