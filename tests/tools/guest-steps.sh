#!/usr/bin/env bash
# What an administrator does with the package. It runs as root in the guest of .ci/checks/guest.sh, and nowhere else.
[[ -e /etc/guest-is-whole ]] || { echo "this is not the guest" && exit 2; }
settings=/etc/roomtwin/roomtwin.toml
failed=0

step() {
  if output=$(eval "$2" 2>&1); then
    echo "ok: $1"
  else
    printf 'FAILED: %s\n%s\n' "$1" "$output"
    journalctl --no-pager -n 8 -u roomtwin
    failed=$((failed + 1))
  fi
}
soon() {
  for _ in {1..60}; do
    eval "$1" && return
    sleep 1
  done
  return 1
}
property() { systemctl show --property "$1" --value roomtwin; }
is_warm() { roomtwin query --format csv "${@:2}" "SELECT ?v { [] brick:lastKnownValue/brick:value ?v }" | grep -q "^$1"; }

step "beside Mosquitto, the install names the line to set" \
  'dpkg -i /root/roomtwin.deb 2>&1 | tee /dev/stderr | grep -q "url = \"mqtt://localhost:1883\""'
# shellcheck disable=SC2016 # `step` evaluates it
step "it does not restart for ever" 'sleep 8; [[ $(property ActiveState) == failed && $(property NRestarts) == 0 ]]'
cp "$settings" /root/shipped.toml
printf '[mqtt]\nurl = "mqtt://localhost:1883"\n' >>"$settings"
step "with that line it starts" 'systemctl start roomtwin'
step "a model and a reading give a value" 'roomtwin demo --storeys 1 --write /var/lib/roomtwin/models/office.ifc &&
  mosquitto_pub -q 1 -t roomtwin/sensors/34/temperature -m 21.5 && soon "is_warm 21.5"'
step "a killed daemon comes back with its reading" 'systemctl kill --signal KILL roomtwin && sleep 6 && soon "is_warm 21.5"'
step "root exports the history" "roomtwin history export --config $settings | grep -q ,21.5"

systemctl disable --now mosquitto >/dev/null 2>&1
(umask 077 && echo first-token >/root/token)
mkdir /etc/systemd/system/roomtwin.service.d
printf '[Service]\nLoadCredential=http-token:/root/token\n' >/etc/systemd/system/roomtwin.service.d/token.conf
printf '[http]\ntoken_file = "http-token"\n' | cat /root/shipped.toml - >"$settings"
systemctl daemon-reload
step "it starts with a credential and its own broker" 'systemctl restart roomtwin && is_warm 21.5 --token-file /root/token'
step "a reload with a credential works" 'systemctl reload roomtwin'
cp "$settings" /root/good.toml
echo 'listen = "127.0.0.1:9000"' >>"$settings"
step "a reload that needs a restart fails" '! systemctl reload roomtwin'
echo 'nonsense' >>"$settings"
step "a reload of broken settings fails, and it goes on" '! systemctl reload roomtwin && is_warm 21.5 --token-file /root/token'
cp /root/good.toml "$settings"
step "the journal has priorities" 'journalctl -u roomtwin -p warning | grep -q "keeping the old settings" &&
  ! journalctl -u roomtwin -p warning | grep -q "HTTP listens"'

step "an upgrade keeps it running" 'dpkg -i /root/roomtwin.deb && systemctl is-active roomtwin'
step "a removal stops it" 'dpkg -r roomtwin && ! systemctl is-active roomtwin'
step "installed again, it is enabled and has its reading" \
  'dpkg -i /root/roomtwin.deb && systemctl is-enabled roomtwin && is_warm 21.5 --token-file /root/token'
step "an upgrade leaves a disabled service off" 'systemctl disable --now roomtwin && dpkg -i /root/roomtwin.deb &&
  ! systemctl is-enabled roomtwin && ! systemctl is-active roomtwin'
step "a purge keeps the history" 'dpkg -P roomtwin && test -s /var/lib/roomtwin/state/history.db'
step "an install after a purge starts it" 'dpkg -i /root/roomtwin.deb && systemctl is-enabled roomtwin && is_warm 21.5'

# The tutorial starts on a machine with no package. The guest has no compiler, so it gets the binary and the package ready-made.
dpkg -P roomtwin >/dev/null 2>&1
rm -r /var/lib/roomtwin /etc/systemd/system/roomtwin.service.d
dpkg-deb --extract /root/roomtwin.deb /root/installed
cp /root/roomtwin.deb /root/clone/docs/tutorial/roomtwin_built.deb
# shellcheck disable=SC2016 # `step` evaluates it
step "the tutorial can be followed to its end" 'cd /root/clone &&
  PATH=/root/installed/usr/bin:$PATH ./follow-page.sh docs/tutorial.md "cargo install|build-deb"'
tail -n 1 <<<"$output"

((failed > 0)) || echo "all steps passed"
