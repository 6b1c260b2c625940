#!/bin/sh
# For make installcheck: builds programs against the installed copy, shared and static,
# through pkg-config and CMake.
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
# macOS links no program statically.
if [ -e "$libdir/libwrs.a" ] && [ "$(uname)" != Darwin ]; then
    build gillespie --static wrs
    prints '^20 molecules' env LD_LIBRARY_PATH= "$work/gillespie"
fi
[ "${with_mpi:?}" = no ] || build cluster '' wrs-mpi
grep -q '^\.TH WRS_SAMPLE' "${mandir:?}/man3/wrs_sample.3"

if ! command -v cmake >/dev/null || ! command -v c++ >/dev/null; then
    echo "Without cmake and c++, the CMake package is not tested"
    exit
fi

# The package must find a copy in another place, and not the original.
moved=$(cd "$work" && pwd -P)/moved
mkdir -p "$moved$libdir/cmake" "$moved${includedir:?}"
cp -RP "$libdir"/libwrs.* "$moved$libdir"
cp -R "$libdir/cmake/wrs" "$moved$libdir/cmake"
cp "$includedir/wrs.h" "$moved$includedir"
unset LD_LIBRARY_PATH MAKEFLAGS

configure_user() {
    cmake -S "$srcdir/tests/package/cmake" -B "$work/user" -Dwrs_DIR="$moved$libdir/cmake/wrs" "$@"
}

# builds_with FILE-NAME-PATTERN
builds_with() {
    configure_user -DWANTED=0.3 -DCMAKE_VERBOSE_MAKEFILE=ON >/dev/null
    prints "$moved$libdir/$1" cmake --build "$work/user" --clean-first
    grep -qF "$moved$includedir" "$work/output" || fail "CMake did not take the header that was moved"
    prints '^item 2, from the generator wrs$' "$work/user/user"
}

builds_with 'libwrs\.'
if [ -e "$libdir/libwrs.a" ]; then
    rm -f "$moved$libdir"/libwrs.so* "$moved$libdir"/libwrs.*dylib
    builds_with 'libwrs\.a'
fi
refuses 'not accepted' configure_user -DWANTED=99
