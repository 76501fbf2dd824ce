#!/usr/bin/env bash
# Lints all JavaScript, checks the viewer's types, and drives the viewer in Debian's Chromium.
need_debian chromium mosquitto-clients
need_npm playwright-core@1 eslint@9 @eslint/js@9 globals typescript@5 prettier@3
export PATH=$TOOLS/node_modules/.bin:$PATH
git ls-files -z '*.js' '*.mjs' '*.cjs' ':!*/vendor/*' | xargs -0 eslint --max-warnings 0
prettier --print-width 120 --log-level warn --check src/viewer '!src/viewer/web/vendor' tests/viewer benches/viewer.mjs docs/images/make.mjs
tsc --project src/viewer
node --test --test-concurrency=1 --test-reporter=spec tests/viewer/*.test.mjs
