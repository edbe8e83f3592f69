#!/usr/bin/env bash
# Installs the package from the clone's last commit, by its git URL, and uses it far from the clone.
# pip builds the wheel on the way. NumPy is the system's, so this needs no download.
set -euo pipefail
clone=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset FLOWD_BINARY PYTHONPATH
CGO_ENABLED=$(go env CGO_ENABLED) # With the same setting as the other stages, most of the build is cached.
export CGO_ENABLED

/usr/bin/python3 -m venv --system-site-packages env
env/bin/pip install --quiet --no-index "git+file://$clone"
PATH=/nowhere env/bin/flowd version
PATH=/nowhere env/bin/python -c '
import flowd
assert flowd.linear_sum_assignment([[4, 1], [2, 3]])[1].tolist() == [1, 0]'
