#!/bin/sh
# Measures how much of src/ the tests reach, and lists the lines that they do not.
set -eu
cd "$(dirname "$0")/../.."
# shellcheck source=tests/support/packages.sh
. tests/support/packages.sh
# shellcheck source=tests/support/variant.sh
. tests/support/variant.sh
need_packages gcovr
enter_variant coverage --disable-shared CFLAGS='-O1 -g --coverage'
find . -name '*.gcda' -exec rm {} +
# One test limits the size of the command's files, and reads its messages; libgcov must add none.
GCOV_ERROR_FILE=/dev/null make check
gcovr --root ../.. --filter ../../src/ --gcov-ignore-parse-errors --print-summary src
