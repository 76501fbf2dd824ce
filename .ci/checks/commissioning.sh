#!/usr/bin/env bash
# Commissions a building in the viewer, in Debian's Chromium and in its Firefox.
need_debian chromium firefox-esr mosquitto-clients
need_npm playwright-core@1 puppeteer-core@24
node --test --test-concurrency=1 --test-reporter=spec tests/viewer/commissioning/*.test.mjs
