#!/bin/sh
# For make installcheck: builds programs against the installed copy, shared and static.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"
export PKG_CONFIG_PATH="${libdir:?}/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}"
export LD_LIBRARY_PATH="$libdir${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"

# shellcheck disable=SC2046,SC2086 # lists of flags
build() {
    ${CC:?} $2 -o "$work/$1" "$srcdir/doc/examples/$1.c" $(pkg-config $2 --cflags --libs $3)
}

build gillespie '' wrs
prints '^20 molecules' "$work/gillespie"
if [ -e "$libdir/libwrs.a" ]; then
    build gillespie --static wrs
    prints '^20 molecules' env LD_LIBRARY_PATH= "$work/gillespie"
fi
[ "${with_mpi:?}" = no ] || build cluster '' wrs-mpi
grep -q '^\.TH WRS_SAMPLE' "${mandir:?}/man3/wrs_sample.3"
