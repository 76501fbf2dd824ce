# shellcheck shell=bash
# Follows docs/tutorial.md in a copy of the tracked files. The steps that need root are left to `.ci/run guest`.
need_debian curl dpkg-dev jq mosquitto-clients
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/bin" "$work/clone" "$work/config"
git ls-files -z | xargs -0 cp --parents --target-directory "$work/clone"
ln -s "$(realpath "$ROOMTWIN")" "$work/bin/roomtwin"

# The usual ports may be in use, so each program's own settings move it to free ones. The commands stay as they are.
read -r http mqtt < <(python3 -c 'import socket
held = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*[it.getsockname()[1] for it in held])')
export ROOMTWIN_HTTP=127.0.0.1:$http ROOMTWIN_URL=http://127.0.0.1:$http ROOMTWIN_MQTT_LISTEN=127.0.0.1:$mqtt
export XDG_CONFIG_HOME=$work/config CURL_HOME=$work/config
echo "-p $mqtt" | tee "$work/config/mosquitto_pub" >"$work/config/mosquitto_sub"
printf 'connect-to = "localhost:8470:127.0.0.1:%s"\nnoproxy = "*"\n' "$http" >"$work/config/.curlrc"

cd "$work/clone" || exit
PATH=$work/bin:$PATH tests/tools/follow-page.sh docs/tutorial.md '^(sudo|cargo|systemctl) '
