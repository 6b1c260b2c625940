#!/bin/sh
# python/wheel.sh [FOLDER]
# Puts the sdist in FOLDER (by default dist), and a wheel made from it that carries GSL inside.
# The wheel runs on Linux systems whose C library is about as new as this one's, or newer.
set -eu
top=$(cd "$(dirname "$0")/.." && pwd)
out=${1:-dist}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"${PYTHON:-python3}" -m venv "$work/venv"
PATH=$work/venv/bin:$PATH
pip install -q --no-compile build auditwheel patchelf
python -m build --outdir "$work/plain" "$top"
auditwheel repair --wheel-dir "$out" "$work"/plain/*.whl
cp "$work"/plain/*.tar.gz "$out"
