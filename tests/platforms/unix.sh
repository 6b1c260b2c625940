#!/bin/sh
# tests/platforms/unix.sh [all]
# Compiles and links the library and the command for macOS and FreeBSD, on x86-64 and AArch64, with
# Zig's Clang, headers and linker. Nothing is run. With `all`, each goes through configure, libtool
# and make install. TARGETS may name fewer.
set -eu
cd "$(dirname "$0")/../.."
. tests/support/script.sh
. tests/support/packages.sh
. tests/support/variant.sh
. tests/platforms/sources.sh
need_packages python3-venv llvm
top=$PWD
scope=${1:-}

if [ ! -e build/zig/installed ]; then
    python3 -m venv build/zig
    build/zig/bin/pip install -q --no-compile 'ziglang==0.17.*'
    touch build/zig/installed
fi
zig=$(build/zig/bin/python -c 'import ziglang; print(ziglang.__path__[0])')/zig
export ZIG_GLOBAL_CACHE_DIR="$top/build/zig/cache" ZIG_LOCAL_CACHE_DIR="$top/build/zig/cache"
unpack_gsl

# compile FOLDER: the sources that standard input names.
compile() {
    mkdir "$1"
    awk -v folder="$1" '{ print $0, "-o", folder "/" NR ".o" }' | xargs -P "$jobs" -n 3 "$zig" cc \
        -target "$target" -c -O0 -g0 -fno-sanitize=undefined -fPIC -fvisibility=hidden -Wall -Wextra \
        -Werror -Iinclude -Isrc -isystem build/sources/include
}

build_directly() {
    library_sources | compile "$root/library"
    printf '%s\n' src/command/*.c | compile "$root/command"
    set -- "$root"/library/*.o -L"$root/lib" -lgsl -lm -pthread
    $cc -shared -o "$library" "$@"
    $cc -o "$root/bin/wrs" "$root"/command/*.o "$@"
}

build_by_configure() (
    enter_variant "$target" --host="$host" --build="$(build-aux/config.guess)" --prefix="$root" \
        CC="$cc" CFLAGS='-O0 -g0 -Werror' AR=llvm-ar RANLIB=llvm-ranlib NM=llvm-nm LD="$zig ld.lld" \
        STRIP=: DSYMUTIL=: PKG_CONFIG=false --disable-static \
        GSL_CFLAGS="-isystem $top/build/sources/include" GSL_LIBS="-L$root/lib -lgsl"
    make install >/dev/null
)

check_library() {
    case $target in
    *macos) llvm-nm --extern-only --defined-only "$library" ;;
    *) llvm-nm --dynamic --defined-only "$library" ;;
    esac | sed -n 's/.* _*\(wrs_[a-z0-9_]*\).*/\1/p' | sort >"$work/exported"
    public_names | diff - "$work/exported"
    case $target in
    x86_64*) prints 'wrs_kernels_avx512' llvm-nm "$library" ;;
    esac
}

[ -x configure ] || [ "$scope" != all ] || ./bootstrap
for target in ${TARGETS:-aarch64-macos x86_64-macos aarch64-freebsd x86_64-freebsd}; do
    # Zig's own runtime is slow to build, and macOS has what is needed of it.
    case $target in
    *macos) host=${target%-*}-apple-darwin22 suffix=dylib runtime=-rtlib=none ;;
    *) host=${target%-*}-unknown-freebsd14 suffix=so runtime= ;;
    esac
    root=$top/build/$target-root
    library=$root/lib/libwrs.$suffix
    cc="$zig cc -target $target -fno-sanitize=undefined $runtime"
    rm -rf "$root"
    mkdir -p "$root/bin" "$root/lib"
    # shellcheck disable=SC2086 # a list of words
    link_gsl '' $cc -g0 -shared -o "$root/lib/libgsl.$suffix" -lm
    if [ "$scope" = all ]; then
        build_by_configure
    else
        build_directly
    fi
    check_library
    [ -s "$root/bin/wrs" ] || fail "there is no command for $target"
    echo "$target: the library and the command compile and link"
done
