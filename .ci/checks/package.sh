#!/usr/bin/env bash
# The unpacked .deb does the main job with its own settings, and its unit is sound and confined.
need_debian dpkg-dev lintian systemd mosquitto-clients
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root

package=$(deploy/build-deb.sh "$work")
lintian --allow-root --fail-on error "$package"
dpkg-deb --extract "$package" "$root"
for file in man/man1/roomtwin.1.gz man/man1/roomtwin-run.1.gz bash-completion/completions/roomtwin; do
  test -s "$root/usr/share/$file"
done
grep -q "Mozilla Public License" "$root/usr/share/doc/roomtwin/NOTICES.txt"
grep -qx 'state = "/var/lib/roomtwin/state"' "$root/etc/roomtwin/roomtwin.toml"
"$root/usr/bin/roomtwin" demo --write "$work/office.ifc"
ROOMTWIN_CONFIG=$root/etc/roomtwin/roomtwin.toml tests/tools/main-job.sh "$root/usr/bin/roomtwin" "$work/office.ifc" 101

# `verify` wants the program to exist, and only prints what it finds in a unit that it can still load.
sed "s|/usr/bin/roomtwin|$root&|" "$root/usr/lib/systemd/system/roomtwin.service" >"$work/roomtwin.service"
findings=$(systemd-analyze verify --man=no "$work/roomtwin.service" 2>&1)
[[ -z $findings ]] || { echo "$findings" && exit 1; }
systemd-analyze security --offline=true --threshold=20 "$work/roomtwin.service" >"$work/score"
tail -n 1 "$work/score"
