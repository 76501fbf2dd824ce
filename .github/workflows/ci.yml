name: CI

on:
  push:
    branches: [main]
  pull_request:
  # New advisories come without a push.
  schedule:
    - cron: "0 4 * * 1"

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # .ci/run installs Debian's packages, as root.
    container: rust:1.95-bookworm
    timeout-minutes: 90
    env:
      ADVISORIES: "1"
    steps:
      - uses: actions/checkout@v4
        with:
          # One check installs from this repository, which cargo cannot do from a shallow clone.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: git config --global --add safe.directory "$PWD"
      - run: rustup component add clippy rustfmt
      - run: bash .ci/run
