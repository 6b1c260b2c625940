#!/bin/sh
# tests/platforms/no-flags.sh [all]
# The library needs no flags but its include paths: it compiles as plain C11, has its vector kernels,
# and fuses no multiply-add where the CPU could. With `all`, such builds must give the usual digests.
set -eu
cd "$(dirname "$0")/../.."
. tests/support/script.sh
. tests/support/packages.sh
. tests/support/variant.sh
. tests/platforms/sources.sh
need_packages gcc clang libgsl-dev
paths='-Iinclude -Isrc'

# compile_each COMPILER FLAG...: leaves the results in $work/out.
# shellcheck disable=SC2086 # a list of flags
compile_each() {
    rm -rf "$work/out" && mkdir "$work/out"
    library_sources | awk -v out="$work/out" '{ print $0, "-o", out "/" NR ".o" }' |
        xargs -P "$jobs" -n 3 "$@" $paths
}

compile_each gcc -std=c11 -Wall -Werror -fsyntax-only

# Clang marks what may be fused even when it does not optimise, so every file can be read.
compile_each clang -S -emit-llvm -ffp-contract=on
if grep -l 'llvm\.fmuladd' "$work"/out/*; then
    fail "Clang may fuse a multiply-add: some function comes before base/bits.h"
fi

if [ "$(uname -m)" = x86_64 ]; then
    # shellcheck disable=SC2086 # a list of flags
    gcc -O2 $paths -S -o "$work/kernels.s" src/kernels/isa-avx512.c
    grep -q 'vmulpd.*zmm' "$work/kernels.s" || fail "there are no AVX-512 kernels"
    if grep -Em 3 'vfn?m(add|sub)' "$work/kernels.s"; then
        fail "GCC fused a multiply-add"
    fi
fi
echo "No flags: the library compiles, and fuses no multiply-add"

[ "${1:-}" = all ] || exit 0
native_digests >"$work/usual"
for compiler in gcc clang 'gcc -march=native' 'clang -march=native'; do
    # shellcheck disable=SC2086 # a list of words
    compile_each $compiler -O2 -c
    gcc -o "$work/digest" build/default/tests/hardening/digest.o "$work"/out/*.o \
        build/default/tests/.libs/libsupport.a -lgsl -lgslcblas -lm -pthread
    "$work/digest" | diff "$work/usual" -
    echo "$compiler, with no other flags: the same digests"
done
