#!/bin/sh
# tests/platforms/windows.sh [all]
# On x86-64 Debian: builds for Windows with MinGW-w64, and runs the result under Wine. Without
# `all`, only the suites for threads and floating-point modes run, and a part of the command's tests.
set -eu
cd "$(dirname "$0")/../.."
export srcdir="$PWD"
. tests/support/script.sh
. tests/support/packages.sh
. tests/support/variant.sh
. tests/platforms/sources.sh
# Without its preloader, Wine exits silently with status 1 about once in 4,000 starts: whenever Linux
# puts the heap, at random, on the page at 0x7ffe0000 that every Windows process needs.
need_packages gcc-mingw-w64-x86-64-posix libz-mingw-w64-dev wine wine64 wine64-preloader \
    python3-venv r-base-core
scope=${1:-}
host=x86_64-w64-mingw32
cc=$host-gcc-posix
root=$srcdir/build/windows-root

export WINEPREFIX="$srcdir/build/wine" WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
export WINEPATH="$root/bin;/usr/$host/lib" LC_ALL=C.UTF-8
unset DISPLAY
trap 'wineserver -k || true; rm -rf "$work"' EXIT

# One server for all the programs, or each would wait for its own to start.
start_wine() {
    mkdir -p "$WINEPREFIX"
    wineserver -k || true # one that an earlier run has left
    wineserver -w
    wineserver -p
    wine wineboot
}

# module NAME VERSION CFLAGS LIBS
module() {
    printf 'Name: %s\nDescription: %s\nVersion: %s\nCflags: %s\nLibs: %s\n' "$1" "$1" "$2" "$3" "$4" \
        >"$root/lib/pkgconfig/$1.pc"
}

build_gsl() {
    link_gsl "$GSL_FOR_TESTS" $cc -shared -o "$root/bin/libgsl.dll" \
        -Wl,--out-implib,"$root/lib/libgsl.dll.a"
    module gsl "$(sed -n 's/^#define GSL_VERSION "\(.*\)"/\1/p' build/sources/gsl/gsl_version.h)" \
        "-isystem $srcdir/build/sources/include" "-L$root/lib -lgsl"
}

build_check() (
    cd build/sources/check
    version=$(sed -n 's/^AC_INIT([^,]*, *\[\([0-9.]*\)\].*/\1/p' configure.ac)
    sed 's/@HAVE_FORK@/0/; s/@ENABLE_SUBUNIT@/0/' src/check.h.in |
        sed 's/@CHECK_M[A-Z]*_VERSION@/0/; s/(printf,/(gnu_printf,/' >src/check.h
    echo '#include <stdint.h>' >src/check_stdint.h
    printf '#define HAVE_%s 1\n' DECL_ALARM DECL_STRDUP GETPID GETTIMEOFDAY MALLOC REALLOC PTHREAD \
        SNPRINTF VSNPRINTF STDINT_H SYS_TIME_H UNISTD_H WINDOWS_H >src/config.h
    echo 'typedef int timer_t;' >>src/config.h
    $cc -c -w -DHAVE_CONFIG_H -Isrc src/*.c lib/getline.c lib/localtime_r.c \
        lib/timer_create.c lib/timer_delete.c
    $host-ar rcs "$root/lib/libcheck.a" ./*.o
    module check "$version" "-isystem $PWD/src" "-L$root/lib -lcheck"
)

check_installation() {
    public_names >"$work/declared"
    $host-objdump -p "$root"/bin/libwrs-*.dll |
        awk '/Name Pointer\] Table/, /^$/ { if (/^\t\[/) print $NF }' | sort | diff "$work/declared" -
    # shellcheck disable=SC2046 # a list of flags
    $cc -o "$work/example.exe" "$srcdir/doc/examples/gillespie.c" $(pkg-config --cflags --libs wrs)
    $host-objdump -p "$work/example.exe" | grep -q 'DLL Name: libwrs'
    prints '^20 molecules' wine "$work/example.exe"
    prints '^wrs \(libwrs\)' wine "$root/bin/wrs.exe" --version
    echo "Windows: the DLL exports the $(wc -l <"$work/declared") public names, and a program runs on it"
}

# No run would show a move that needs an aligned stack, since Debian's GCC for Windows is patched to
# avoid nearly all. The one for Linux is not, so its code is read too.
check_moves() {
    gcc -D_WIN64 -O1 -I"$srcdir/include" -I"$srcdir/src" -c -o "$work/unpatched.o" \
        "$srcdir/src/kernels/isa-avx512.c"
    objdump -d "$work/unpatched.o" "$root"/bin/libwrs-*.dll "$root/bin/wrs.exe" >"$work/code"
    $host-objdump -d "$root"/bin/libwrs-*.dll | grep -q zmm || fail "the DLL has no AVX-512 kernels"
    if grep -E 'vmov(ap[sd]|dqa).*[yz]mm' "$work/code" | grep -m 3 '('; then
        fail "these moves need an aligned stack"
    fi
}

check_digests() {
    make tests/hardening/digest.exe >/dev/null
    (cd "$srcdir" && native_digests) >"$work/linux" &
    wine tests/hardening/digest.exe >"$work/windows"
    wait $!
    tr -d '\r' <"$work/windows" | diff "$work/linux" -
    echo "Windows: the same $(wc -l <"$work/linux") digests as Linux"
}

check_suites() {
    set -- SUITES='tests/sample/threads.test tests/batch/threads.test tests/hardening/modes.test'
    [ "$scope" != all ] || set --
    make check-suites TEST_LOG_COMPILER=wine "$@" >suites.log || fail "$(grep -Ev '^(ok|PASS)' test-suite.log)"
    echo "Windows: $(grep -c '^PASS:' suites.log) tests of the suites pass"
}

check_command() {
    set -- -k Options -k Output
    if [ "$scope" = all ]; then
        set --
        make tests/command/keyed.exe tests/command/bytewise.exe >/dev/null
    fi
    WRS_UNDER_WINE=1 sh "$srcdir/tests/command/command.sh" "$@"
}

# Against the headers and the import library of a Python for Windows. It is not run.
link_python_binding() {
    [ -d build/windows-python ] || micromamba create -q -y -p "$PWD/build/windows-python" \
        --platform win-64 --no-deps -c conda-forge python=3.11 >/dev/null
    [ -x build/cython/bin/cython ] ||
        { python3 -m venv build/cython && build/cython/bin/pip install -q --no-compile 'Cython>=3.1,<4'; }
    build/cython/bin/cython --module-name libwrs._core -o "$work/core.c" python/core/core.pyx
    $cc -shared -o build/windows/_core.pyd -Werror -DMS_WIN64 -DPy_LIMITED_API=0x030b0000 -Iinclude \
        -Isrc -isystem build/windows-python/include -isystem build/sources/include "$work/core.c" \
        build/windows/.libs/libinternal.a build/windows-python/libs/python3.lib -L"$root/lib" -lgsl -pthread
    echo "Windows: the Python binding compiles and links"
}

# With the headers of the R on this system, which serve Windows too.
compile_r_binding() {
    headers=$(Rscript -e 'cat(R.home("include"))')
    for source in r/src/*.c; do
        $cc -c -o "$work/r.o" -Wall -Werror -Iinclude -Isrc -isystem "$headers" \
            -isystem build/sources/include "$source"
    done
    echo "Windows: the R binding compiles"
}

mkdir -p build
start_wine >build/wine.log 2>&1 &
mkdir -p "$root/bin" "$root/lib/pkgconfig"
if [ ! -e "$root/lib/pkgconfig/gsl.pc" ]; then
    unpack_gsl
    build_gsl
fi
if [ ! -e "$root/lib/pkgconfig/check.pc" ]; then
    unpack_source check
    build_check
fi
wait $! || fail "$(cat build/wine.log)"

(
    export PKG_CONFIG_LIBDIR="$root/lib/pkgconfig:/usr/$host/lib/pkgconfig"
    enter_variant windows --host=$host --build=x86_64-linux-gnu --prefix="$root" --disable-static \
        CC=$cc CFLAGS='-O2 -Werror'
    make install >/dev/null
    check_installation
)
link_python_binding
compile_r_binding
cd build/windows
check_moves
check_digests
check_suites
check_command
