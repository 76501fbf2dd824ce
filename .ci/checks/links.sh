# shellcheck shell=bash
# Each relative link in the docs leads to a file, and to a heading that is there.
git ls-files -z '*.md' | xargs -0 python3 -B .ci/checks/links.py
