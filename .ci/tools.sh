# shellcheck shell=bash
# Places and installers that the checks share. Sourced from the root of the checkout.

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-/var/tmp/roomtwin-target}
export TOOLS=${TOOLS:-/var/tmp/roomtwin-tools}
export VENV=$TOOLS/venv
# The binary under test, and the folder with the public corpus, standards and scorer.
export ROOMTWIN=${ROOMTWIN:-$CARGO_TARGET_DIR/release/roomtwin}
export SHARED=${SHARED:-$PWD/../shared}

# Whether the public data is there. If not, `has_shared "what needs it"` notes that for the end of `.ci/run`.
# Only the whole folder may be missing: a file that is missing in it fails its check.
has_shared() {
  [[ -d $SHARED ]] && return
  echo "left out, for lack of data: $1" | tee -a "${LEFT_OUT:-/dev/null}"
  return 1
}

need_debian() {
  dpkg --status "$@" >/dev/null 2>&1 && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

# Unpacks packages into $TOOLS/debian without installing them, so that no service starts: `unpack_debian PROGRAM PACKAGE...`
unpack_debian() {
  [[ -e $TOOLS/debian/$1 ]] && return
  mkdir -p "$TOOLS/debian"
  apt-get update -qq
  (cd "$TOOLS/debian" && apt-get download -qq "${@:2}" && for deb in *.deb; do dpkg -x "$deb" . && rm "$deb"; done)
}

need_python() {
  python3 -c 'import ensurepip' 2>/dev/null || need_debian python3-venv
  [[ -x $VENV/bin/pip ]] || python3 -m venv "$VENV"
  "$VENV/bin/pip" install --quiet "$@"
}

# Installs into $TOOLS/node_modules.
need_npm() {
  command -v npm >/dev/null || need_debian npm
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

export -f has_shared need_debian unpack_debian need_python need_npm corpus_file
