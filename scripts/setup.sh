# What the scripts share. Each function installs only what is missing, and prints to standard error.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export CARGO_TARGET_DIR=$root/target
tools=$CARGO_TARGET_DIR/python

fail() {
  echo "error: $*" >&2
  exit 2
}

has() {
  command -v "$1" > /dev/null
}

install_packages() {
  (($#)) || return 0
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  has apt-get || fail "install the equivalent of these Debian packages: $*"
  echo "Installing $*" >&2
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  # One source that is out of reach fails the update, though the others may be enough.
  "${apt[@]}" update < /dev/null >&2 || true
  "${apt[@]}" install -y --no-install-recommends "$@" < /dev/null > /dev/null ||
    fail "could not install these packages: $*"
}

# Takes commands that Debian has in packages of the same names.
need_commands() {
  local missing=() name
  for name; do has "$name" || missing+=("$name"); done
  install_packages "${missing[@]}"
}

# Rust, a C preprocessor with 32-bit headers, and pip, with which build.rs fetches Z3.
need_build_tools() {
  has cargo || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
  has cargo || fail "Rust is missing: see https://rustup.rs"
  local missing=()
  gcc -m32 -E -x c - <<< $'#include <errno.h>\n#include <stdlib.h>' &> /dev/null ||
    missing+=(gcc gcc-multilib)
  # CaDiCaL is compiled from C++, and Z3 needs that standard library too.
  has g++ || missing+=(g++)
  python3 -c 'import pip' &> /dev/null || missing+=(python3-pip)
  install_packages "${missing[@]}"
}

# Cargo reads .cargo/config.toml only from within the checkout.
in_checkout() {
  (cd "$root" && "$@")
}

build_release() {
  need_build_tools
  local quiet=(--quiet)
  [[ -x $CARGO_TARGET_DIR/release/farreach ]] || quiet=()
  in_checkout cargo build --release --locked "${quiet[@]}" >&2 || fail "the build failed"
}

# Takes names of files in scripts/requirements, and puts their tools on the PATH.
need_python_tools() {
  if ! "$tools/bin/python" -c 'import pip' &> /dev/null; then
    python3 -c 'import ensurepip' &> /dev/null || install_packages python3-venv
    python3 -m venv --clear "$tools" >&2
  fi
  local name wanted
  for name; do
    wanted=$root/scripts/requirements/$name.txt
    cmp -s "$wanted" "$tools/$name.txt" && continue
    echo "Installing the Python packages for $name" >&2
    "$tools/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile \
      --requirement "$wanted" >&2 || fail "pip could not install $wanted"
    cp "$wanted" "$tools/$name.txt"
  done
  export PATH=$tools/bin:$PATH PYTHONPATH=$root${PYTHONPATH:+:$PYTHONPATH}
}

# Sets FARREACH to the release build, unless it already names an executable.
need_farreach() {
  [[ -n ${FARREACH:-} ]] || build_release
  export FARREACH=${FARREACH:-$CARGO_TARGET_DIR/release/farreach}
}

# Takes a folder for those of the crates in the binary. Some crates name one and ship no text.
copy_licences_of_crates() {
  need_commands jq
  local crates name licence manifest
  crates=$(in_checkout cargo metadata --locked --format-version 1 --filter-platform host-tuple)
  jq -r '.packages[] | select(.source) | [.name, .license, .manifest_path] | @tsv' <<< "$crates" |
    while IFS=$'\t' read -r name licence manifest; do
      echo "$name: $licence" >> "$1/crates.txt"
      find "$(dirname "$manifest")" -maxdepth 1 -type f -iregex '.*/\(licen[cs]e\|copying\|notice\)[^/]*' \
        -exec install -D -m 644 -t "$1/crates/$name" {} +
      # The solver itself is bundled in its crate.
      [[ $name != cadical ]] ||
        install -D -m 644 -t "$1/cadical" "$(dirname "$manifest")/cadical/LICENSE"
    done
}
