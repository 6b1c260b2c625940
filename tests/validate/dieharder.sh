#!/bin/sh
# Runs dieharder on the built-in generator, from the build folder. By default it leaves out the
# tests that dieharder calls suspect, and the slowest; TESTS=-a runs them all, for hours.
set -eu
# shellcheck source=tests/support/packages.sh
. "$(dirname "$0")/../support/packages.sh"
need_packages dieharder
make -s tests/validate/words
mkdir -p results

failed=0
for source in lanes seeds streams; do
    for test in ${TESTS:--d0 -d1 -d3 -d4 -d8 -d9 -d10 -d11 -d12 -d13 -d15 -d16 -d100 -d101 -d102 \
        -d202 -d203 -d204 -d205 -d206 -d207 -d208 -d209}; do
        tests/validate/words $source | dieharder -g 200 "$test"
    done >results/dieharder-$source.txt
    awk -v source=$source '$NF ~ /^(PASSED|WEAK|FAILED)$/ { count[$NF]++ }
        END { printf "%s: %d passed, %d weak, %d failed\n", source, count["PASSED"], count["WEAK"],
                     count["FAILED"]
              exit count["FAILED"] > 0 || count["PASSED"] == 0 }' results/dieharder-$source.txt ||
        failed=1
done
exit $failed
