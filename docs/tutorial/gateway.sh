#!/usr/bin/env bash
# Stands in for a BACnet gateway: every two seconds it publishes each value of names.csv on bms/<name>.
# Usage: bash gateway.sh
names=$(dirname "$0")/names.csv

while true; do
  tail -n +2 "$names" | while IFS=, read -r name _ _ value; do
    mosquitto_pub -t "bms/$name" -m "$value" 2>/dev/null
  done
  # A sensor that was fitted after the names were exported.
  mosquitto_pub -t bms/wireless/7F3A/co2 -m 780 2>/dev/null
  sleep 2
done
