#!/usr/bin/env bash
# Runs a binary on a model in a scratch folder, publishes a temperature with mosquitto_pub, and asks for it.
# Usage: main-job.sh BINARY MODEL ROOM_NUMBER
set -euo pipefail
binary=$(realpath "$1")
work=$(mktemp -d)
mkdir "$work/models"
cp "$2" "$work/models/"
cd "$work"
"$binary" run --models models --state state --http 127.0.0.1:0 --mqtt-listen 127.0.0.1:0 2>log &
daemon=$!
trap 'kill "$daemon"; wait "$daemon"; rm -rf "$work"' EXIT

query='SELECT ?number ?celsius WHERE {
  ?point a brick:Zone_Air_Temperature_Sensor ; brick:isPointOf ?room ; brick:lastKnownValue/brick:value ?celsius .
  ?room a bot:Space ; rt:number ?number . }'
for _ in {1..300}; do
  sleep 0.2
  url=$(sed -n 's/.*HTTP listens on //p' log)
  [[ -n $url ]] || continue
  mosquitto_pub -h 127.0.0.1 -p "$(sed -n 's/.*MQTT goes through .*://p' log)" -t "roomtwin/sensors/$3/temperature" -m 21.5
  if "$binary" query --url "$url" --format csv "$query" | tr -d '\r' | grep -x "$3,21.5"; then
    exit 0
  fi
done
cat log
exit 1
