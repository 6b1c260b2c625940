#!/bin/sh
# The rules of doc/hacking.md: includes run one way, no files call each other, and a function is
# declared in the header of the file that defines it.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"

# From the bottom up. Folders on one line may not include each other.
layers='base
simd
math
kernels
random
weights uniform
keys
stream
tables
designs token
sample
batch
mpi command'

layer_of() {
    echo "$layers" | grep -nw "$1" | cut -d: -f1 | grep . || fail "src/$1 has no layer"
}

(cd "$srcdir/src" && grep -o '^#include "[a-z]*/' ./*/*.[ch]) |
    sed 's|^\./\([a-z]*\)/.*"\(.*\)/|\1 \2|' | sort -u >"$work/includes"
[ -s "$work/includes" ] || fail "found no includes"
while read -r user used; do
    above=$(layer_of "$user") below=$(layer_of "$used")
    [ "$user" = "$used" ] || [ "$above" -gt "$below" ] || fail "src/$user includes from src/$used"
done <"$work/includes"

if grep '^command ' "$work/includes" | grep -vE ' (base|simd|command)$'; then
    fail "the command reaches into the library"
fi

(cd "$srcdir/src" && printf '%s\n' ./*/*.[ch]) | sed 's|.*/||; s/[.].$//' | sort -u >"$work/names"
if sed 's/$/s/' "$work/names" | grep -xFf "$work/names"; then
    fail "these names differ from another only by a plural"
fi

# The bindings take every source that is there, so Automake's lists must name the same.
(cd "$srcdir" && printf '%s\n' src/*/*.[ch]) | sort >"$work/present"
cat "$srcdir"/src/*/local.am | grep -oE 'src/[a-z]+/[a-z0-9-]+\.[ch]( |$)' | tr -d ' ' | sort -u |
    diff "$work/present" - || fail "the files in src are not those that its local.am files list"

# Lines of "module kind symbol", for the objects that were built. macOS puts _ before a name.
for source in "$srcdir"/src/*/*.c; do
    module=${source#"$srcdir"/src/} && module=${module%.c}
    for folder in "src/${module%/*}" "src/${module%/*}/.libs"; do
        for object in "$folder/${module#*/}.o" "$folder"/*_la-"${module#*/}.o"; do
            [ ! -e "$object" ] || nm -g "$object" | awk -v module="$module" \
                '{ sub(/^_/, "", $NF) } $NF ~ /^wrs_/ { print module, $(NF - 1), $NF }'
        done
    done
done | sort -u >"$work/symbols"
grep -q ' T wrs_sample$' "$work/symbols" || fail "found no objects"

awk 'NR == FNR { if ($2 != "U") home[$3] = $1; next } $2 == "U" { print $1, home[$3] }' \
    "$work/symbols" "$work/symbols" >"$work/calls"
tsort "$work/calls" >/dev/null 2>"$work/loops" || true
[ ! -s "$work/loops" ] || fail "files call each other: $(cat "$work/loops")"

if awk '$2 == "U" && $3 ~ /^wrs_by_/ { print $1 }' "$work/symbols" |
    grep -vxE 'sample/(plan|driver|sample)|batch/(single|repeats)'; then
    fail "these files call a route"
fi

awk '$2 == "T" { print $1, $3 }' "$work/symbols" | while read -r module name; do
    grep -Eqs "^[A-Za-z].*[ *]${name}[(;]" "$srcdir"/include/*.h "$srcdir/src/$module.h" ||
        grep -Eq "^wrs_method.* ${name}[,;]" "$srcdir/src/sample/routes.h" ||
        fail "$name is not declared in src/$module.h"
done
