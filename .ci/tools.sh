# shellcheck shell=bash
# Places and installers that the checks share. Sourced from the root of the checkout.

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-/var/tmp/roomtwin-target}
export TOOLS=${TOOLS:-/var/tmp/roomtwin-tools}
export VENV=$TOOLS/venv
# The binary under test, and the folder with the public corpus, standards and scorer.
export ROOMTWIN=${ROOMTWIN:-$CARGO_TARGET_DIR/release/roomtwin}
export SHARED=${SHARED:-$PWD/../shared}

need_debian() {
  dpkg --status "$@" >/dev/null 2>&1 && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

need_python() {
  [[ -x $VENV/bin/pip ]] || python3 -m venv "$VENV"
  "$VENV/bin/pip" install --quiet "$@"
}

# Installs into $TOOLS/node_modules.
need_npm() {
  npm install --silent --no-audit --no-fund --prefix "$TOOLS" "$@"
}

# Prints the path of a corpus model, unpacked: `corpus_file kit-institute`.
corpus_file() {
  local unpacked=$TOOLS/corpus/$1.ifc
  if [[ ! -s $unpacked ]]; then
    mkdir -p "$TOOLS/corpus"
    xz --decompress --stdout "$SHARED/corpus/ifc/$1.ifc.xz" >"$unpacked.part" && mv "$unpacked.part" "$unpacked"
  fi
  echo "$unpacked"
}

export -f need_debian need_python need_npm corpus_file
