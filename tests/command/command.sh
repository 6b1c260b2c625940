#!/bin/sh
# The wrs command, as a process. Arguments go to unittest: -k NAME picks tests.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"
command -v python3 >/dev/null || skip "no python3"
python3 -B -m unittest discover -v -s "$srcdir/tests/command" "$@"
