#!/usr/bin/env bash
# Has axe-core check each view of the viewer, in Debian's Chromium.
need_debian chromium mosquitto-clients
need_npm playwright-core@1 axe-core@4
node --test --test-reporter=spec tests/viewer/accessibility.mjs
