# shellcheck shell=bash
# Installs the package under a real systemd, in a Debian guest with no network. tests/tools/guest-steps.sh has the steps.
need_debian debootstrap dpkg-dev e2fsprogs qemu-system-x86
export PATH=$PATH:/usr/sbin
work=$(mktemp -d -p "$TOOLS")
trap 'rm -rf "$work"' EXIT

base=$TOOLS/guest
packages=systemd-sysv,dbus,mosquitto,mosquitto-clients,ca-certificates,curl,jq,sudo
if ! grep -q -s -x "$packages" "$base/etc/guest-is-whole"; then
  rm -rf "$base"
  # shellcheck disable=SC2016 # apt fills it in
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm' | sed -n 1p)
  unshare --mount debootstrap --variant=minbase --include="$packages" \
    bookworm "$base" "$mirror" >"$work/log" || { tail "$work/log" && exit 1; }
  echo "$packages" >"$base/etc/guest-is-whole"
fi
# The cloud kernel has NVMe and ext4 built in, so it needs no initial RAM disk.
unpack_debian boot "$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends/ { print $2 }')"

cp -a "$base" "$work/root"
echo "127.0.0.1 localhost" >"$work/root/etc/hosts"
echo guest >"$work/root/etc/hostname"
mv "$(deploy/build-deb.sh "$work")" "$work/root/root/roomtwin.deb"
install tests/tools/guest-steps.sh "$work/root/root/steps.sh"
mkdir "$work/root/root/clone"
cp -r docs tests/tools/follow-page.sh "$work/root/root/clone/"
cat >"$work/root/etc/systemd/system/steps.service" <<END
[Unit]
After=multi-user.target
SuccessAction=poweroff-force
FailureAction=poweroff-force
[Service]
Type=oneshot
ExecStart=/root/steps.sh
StandardOutput=file:/dev/ttyS0
END
mkfs.ext4 -q -d "$work/root" "$work/disk" 1G

timeout 1800 qemu-system-x86_64 -accel tcg -m 1024 -nic none -display none -no-reboot -serial "file:$work/console" \
  -drive "file=$work/disk,format=raw,if=none,id=disk,cache=unsafe" -device nvme,drive=disk,serial=disk \
  -kernel "$TOOLS"/debian/boot/vmlinuz-* \
  -append "root=/dev/nvme0n1 rootwait rw console=ttyS0 quiet panic=-1 systemd.wants=steps.service systemd.mask=getty.target"
cat "$work/console"
grep -q "^all steps passed" "$work/console"
