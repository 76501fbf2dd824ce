#!/bin/sh
set -e
[ "$1" = remove ] || exit 0

[ ! -d /run/systemd/system ] || deb-systemd-invoke stop roomtwin.service || true
