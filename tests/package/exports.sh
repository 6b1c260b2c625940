#!/bin/sh
# The headers, the version scripts, the libraries and the manual name the same functions.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"
[ -e .libs/libwrs.so ] || skip "no shared library"

declared() {
    sed -n 's/^WRS_API [^(]*\(wrs_[a-z0-9_]*\)(.*/\1/p' "$@" | sort
}

# agree HEADER VERSION-SCRIPT LIBRARY
agree() {
    declared "$srcdir/include/$1" >"$work/declared"
    [ -s "$work/declared" ] || fail "no functions in $1"
    sed -n 's/^ *\(wrs_[a-z0-9_]*\);/\1/p' "$srcdir/src/$2" | sort | diff "$work/declared" -
    [ ! -e ".libs/$3" ] || nm -D --defined-only ".libs/$3" |
        awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort | diff "$work/declared" -
}

agree wrs.h libwrs.map libwrs.so
agree wrs_mpi.h mpi/libwrs-mpi.map libwrs-mpi.so
if nm -D .libs/libwrs.so | grep MPI_; then
    fail "libwrs uses MPI"
fi
if nm -g --defined-only .libs/libinternal.a | awk 'NF == 3 { print $3 }' | grep -Ev '^(wrs_|__)'; then
    fail "these names could clash with a statically linked program's"
fi

{ echo wrs && declared "$srcdir"/include/*.h; } | sort >"$work/pages"
(cd "$srcdir/man" && printf '%s\n' *.3) | sed 's/\.3$//' | sort | diff "$work/pages" -
grep -o 'man/[a-z0-9_]*\.3' "$srcdir/man/local.am" | sed 's|man/||; s/\.3$//' | sort |
    diff "$work/pages" -

# Each prototype stands in the synopsis of its page, to the letter but for spaces.
awk '/^WRS_API/, /;/' "$srcdir"/include/*.h | tr -d ' \n' | tr ';' '\n' | sed 's/^WRS_API//' |
    while read -r prototype; do
        name=$(echo "$prototype" | sed 's/(.*//; s/.*wrs_/wrs_/')
        page=$srcdir/man/$name.3
        target=$(sed -n 's|^\.so man3/||p' "$page")
        sed 's/^\.BI* //' "$srcdir/man/${target:-$name.3}" | tr -d ' "\n' | grep -qF "$prototype;" ||
            fail "$page does not declare $prototype"
    done
