#!/bin/sh
# The C programs in doc/examples.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"
examples=doc/examples

prints '^20 molecules' $examples/gillespie
prints '^mean reward 3;' $examples/replay
prints '^total 25$' $examples/integerise
grep -q ' 3.000 becomes 3$' "$work/output" || fail "a whole weight changed"

# Each node of a frontier, and no other, follows two of its edges of positive weight, or all it has.
prints '^hop 2' $examples/neighbours
awk 'BEGIN { split("123 024 15 046 5 - 3 26", edges); hop[0] = hop[6] = 1 }
    hop[$3] != $2 + 0 || !index(edges[$3 + 1], $5) || drawn[$3, $5]++ { wrong = 1 }
    { count[$3]++; if (!hop[$5]) hop[$5] = hop[$3] + 1 }
    END {
        for (node in hop)
            if (hop[node] < 3 && count[node] != (node == 5 ? 0 : node == 4 || node == 6 ? 1 : 2))
                wrong = 1
        exit wrong
    }' "$work/output" || fail "not a two-hop sample: $(cat "$work/output")"

prints '^resampled [12][0-9] times in 50 steps$' $examples/particles
awk '$3 == "exact" && ($2 - $4) ^ 2 < ($1 == "place" ? 0.05 : 0.5) ^ 2 { near++ }
    END { exit near != 2 }' "$work/output" || fail "the filters disagree: $(cat "$work/output")"

prints 'instruction set (generic|avx2|avx512)$' $examples/words "$srcdir/COPYING" 7
$examples/words "$srcdir/COPYING" 7 | cmp - "$work/output"
printf 'One, two; TWO\342\200\224three four five six seven eight nine caf\303\251\r\n' >"$work/text"
iconv -f UTF-8 -t UTF-16 "$work/text" >"$work/wide"
prints '^ +2  two$' $examples/words "$work/text"
prints '^ +1  three$' $examples/words "$work/wide"
printf 'caf\351 au lait' >"$work/legacy"
refuses 'neither UTF-8' $examples/words "$work/legacy"
refuses 'fewer than ten' $examples/words /dev/null
refuses 'missing: No such file' $examples/words "$work/missing"
refuses 'seed' $examples/words "$work/text" 12x

awk 'BEGIN { for (i = 0; i < 200000; i++) printf "%07d\n", i }' >"$work/records"
$examples/records "$work/records" 8 500 >"$work/sample"
sort -c -u "$work/sample"
[ "$(grep -c '^0[01][0-9]\{5\}$' "$work/sample")" -eq 500 ] || fail "not 500 records"
refuses 'too few' $examples/records "$work/records" 8 200001
refuses 'whole number of such records' $examples/records "$work/records" 7 1

printf '\357\273\2771e-200 light\r\n0 never\n\n  1e200\theavy\n1 middle' >"$work/lines"
$examples/lines 9 <"$work/lines" >"$work/sample"
printf '  1e200\theavy\n1 middle\n1e-200 light\n' | cmp - "$work/sample"
prints heavy $examples/lines 1 5 <"$work/lines"
printf '1 a\n1,5 b\n' | refuses '^line 2 ' $examples/lines 1
printf '1 a\r2 b\r' | refuses 'CR alone' $examples/lines 1
