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
maintainer="${DEBFULLNAME:-Local build} <${DEBEMAIL:-local-build@example.org}>"

place() { install -D -m "${3:-644}" "$1" "$root/$2"; }

place "$binary" usr/bin/roomtwin 755
strip --strip-unneeded --remove-section=.comment "$root/usr/bin/roomtwin"
place deploy/roomtwin.service usr/lib/systemd/system/roomtwin.service
place deploy/roomtwin.sysusers usr/lib/sysusers.d/roomtwin.conf
place deploy/debian/postinst.sh DEBIAN/postinst 755
place deploy/debian/prerm.sh DEBIAN/prerm 755
place deploy/debian/postrm.sh DEBIAN/postrm 755
place deploy/debian/lintian-overrides usr/share/lintian/overrides/roomtwin
place deploy/prometheus/alerts.yml usr/share/doc/roomtwin/examples/alerts.yml
place deploy/mosquitto.conf usr/share/doc/roomtwin/examples/mosquitto.conf
cp -r README.md CONTRIBUTING.md docs config "$root/usr/share/doc/roomtwin/"
cat deploy/debian/copyright LICENSE-MIT >"$root/usr/share/doc/roomtwin/copyright"
"$binary" licenses >"$root/usr/share/doc/roomtwin/NOTICES.txt"
gzip -9n >"$root/usr/share/doc/roomtwin/changelog.gz" <<END
roomtwin ($version) unstable; urgency=medium

  * Built from source. The changes are in its git history.

 -- $maintainer  $(date --rfc-email --date "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END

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
Maintainer: $maintainer
Installed-Size: $(du -sk "$root" | cut -f1)
Depends: ${libraries#shlibs:Depends=}, systemd
Recommends: ca-certificates
Suggests: mosquitto-clients
Section: net
Priority: optional
Description: digital-twin daemon for building automation
 Turns IFC models into rooms, joins live MQTT readings to them,
 and answers SPARQL over both.
END
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

package=$output/roomtwin_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zgzip --build "$root" "$package" >/dev/null
echo "$package"
