#!/usr/bin/env bash
# Commissions a building in the viewer, in Debian's Chromium and in its Firefox.
need_debian chromium firefox-esr
need_npm puppeteer-core@24
node --test --test-reporter=spec tests/viewer/both-browsers/*.test.mjs
