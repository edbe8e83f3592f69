#!/usr/bin/env bash
# Installs the package in three ways, each into a new virtual environment far from the clone, and runs the manual's examples.
# The first argument names a wheel of the clone. The git URL installs the clone's last commit.
# NumPy and the other libraries are the system's, so this needs no download.
set -euo pipefail
clone=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
wheel=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset FLOWD_BINARY FLOWD_LIBRARY PYTHONPATH
sdist=$work/$(PYTHONPATH=$clone/python /usr/bin/python3 -c 'import backend; print(backend.build_sdist("."))')

install_and_use() {
  local name=$1 source=$2
  /usr/bin/python3 -m venv --system-site-packages --without-pip "$name"
  "$name/bin/python" -m pip install --quiet --no-index --no-cache-dir "$source"
  PATH=/nowhere "$name/bin/flowd" version
  PATH=/nowhere "$name/bin/python" "$clone/python/tests/manual.py" "$clone"/{README,docs/python,docs/tutorial}.md
}

install_and_use wheel "$wheel"
install_and_use sdist "$sdist" &
from_sdist=$!
install_and_use git "git+file://$clone"
wait "$from_sdist"
