#!/bin/sh
# The ctypes example.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"
[ -e .libs/libwrs.so ] || skip "no shared library"
for python in python3 /usr/bin/python3; do
    if $python -c 'import numpy' 2>/dev/null; then
        prints '^\[0, 250000, 500000, 750000\]$' \
            $python "$srcdir/doc/examples/from_python.py" .libs/libwrs.so
        exit 0
    fi
done
skip "no Python with NumPy"
