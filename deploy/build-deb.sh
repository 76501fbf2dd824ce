#!/usr/bin/env bash
# Builds a Debian package and prints its path: deploy/build-deb.sh [FOLDER]
# It needs cargo and dpkg-dev. With ROOMTWIN set, it packs that binary and builds none.
set -euo pipefail
umask 022
output=$(realpath "${1:-.}")
binary=${ROOMTWIN:+$(realpath "$ROOMTWIN")}
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root
if [[ -z $binary ]]; then
  cargo install --locked --path . --root "$work/built"
  binary=$work/built/bin/roomtwin
fi
version=$("$binary" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)

place() { install -D -m "${3:-644}" "$1" "$root/$2"; }

place "$binary" usr/bin/roomtwin 755
place deploy/roomtwin.service usr/lib/systemd/system/roomtwin.service
place deploy/roomtwin.sysusers usr/lib/sysusers.d/roomtwin.conf
place deploy/debian/postinst.sh DEBIAN/postinst 755
place deploy/debian/prerm.sh DEBIAN/prerm 755
place deploy/mosquitto.conf usr/share/doc/roomtwin/examples/mosquitto.conf
cp -r README.md CONTRIBUTING.md docs config "$root/usr/share/doc/roomtwin/"
"$binary" licenses >"$root/usr/share/doc/roomtwin/copyright"

sed -E 's|^# (models\|state) = ".*"|\1 = "/var/lib/roomtwin/\1"|' config/roomtwin.toml >"$work/roomtwin.toml"
place "$work/roomtwin.toml" etc/roomtwin/roomtwin.toml
echo /etc/roomtwin/roomtwin.toml >"$root/DEBIAN/conffiles"

for entry in bash:bash-completion/completions/roomtwin zsh:zsh/vendor-completions/_roomtwin \
  fish:fish/vendor_completions.d/roomtwin.fish; do
  "$binary" completions "${entry%%:*}" >"$work/completions"
  place "$work/completions" "usr/share/${entry#*:}"
done
"$binary" manual "$root/usr/share/man/man1"
gzip -9n "$root"/usr/share/man/man1/*

mkdir "$work/debian"
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O root/usr/bin/roomtwin 2>/dev/null)
cat >"$root/DEBIAN/control" <<END
Package: roomtwin
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-Local build} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$root" | cut -f1)
Depends: ${libraries#shlibs:Depends=}, systemd, procps
Recommends: ca-certificates
Suggests: mosquitto-clients
Section: net
Priority: optional
Description: digital-twin daemon for building automation
 Turns IFC models into rooms, joins live MQTT readings to them,
 and answers SPARQL over both.
END

package=$output/roomtwin_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip --build "$root" "$package" >/dev/null
echo "$package"
