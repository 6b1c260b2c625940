#!/bin/sh
# On x86-64 Debian: AArch64, 32-bit x86 and a CPU without AVX give the same seeded results as
# this machine, and the 32-bit build passes the suites. Then the long forms of tests/platforms run.
set -eu
cd "$(dirname "$0")/../.."
# shellcheck source=tests/support/packages.sh
. tests/support/packages.sh
# shellcheck source=tests/support/variant.sh
. tests/support/variant.sh
need_packages qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-i686-linux-gnu \
    libc6-dev-i386-cross
top=$PWD

# Unpacks another architecture's libraries, with package lists of its own.
make_sysroot() (
    mkdir -p "$2/lists/partial" "$2/cache" && cd "$2"
    set -- -qq -o APT::Architecture="$1" -o APT::Architectures="$1" -o APT::Sandbox::User="$(id -un)" \
        -o Dir::State::Lists="$2/lists" -o Dir::Cache="$2/cache" -o Dir::State::status=/dev/null
    apt-get "$@" update
    apt-get "$@" download libgsl-dev check libsubunit-dev zlib1g-dev libzstd-dev
    for package in *.deb; do
        dpkg -x "$package" .
    done
    find usr -name '*.so' -exec rm {} +
)

# cross ARCHITECTURE TRIPLET LIBRARY-FOLDER
cross() {
    root=$top/build/sysroot-$1
    [ -d "$root/usr" ] || make_sysroot "$1" "$root"
    enter_variant "$1" --host="$2" --build=x86_64-linux-gnu --disable-shared --without-mpi \
        CC="$2-gcc --static -Wno-psabi" CPPFLAGS="-I$root/usr/include" \
        LDFLAGS="-L$root/usr/lib/$3" \
        GSL_CFLAGS="-I$root/usr/include" GSL_LIBS='-lgsl -lgslcblas -lm' \
        CHECK_CFLAGS=-pthread CHECK_LIBS='-lcheck_pic -lsubunit -lrt -lm'
    make tests/hardening/digest >/dev/null
}

(enter_variant native --without-mpi && make tests/hardening/digest >/dev/null)
build/native/tests/hardening/digest >build/digest.txt

qemu-x86_64 -cpu Nehalem build/native/tests/hardening/digest | diff build/digest.txt -
echo "x86-64 without AVX: the same $(wc -l <build/digest.txt) digests"

(cross arm64 aarch64-linux-gnu aarch64-linux-gnu && make tests/hardening/modes.test >/dev/null)
qemu-aarch64 build/arm64/tests/hardening/digest | diff build/digest.txt -
qemu-aarch64 build/arm64/tests/hardening/modes.test >build/arm64/modes.log
echo "AArch64: the same digests, in every floating-point mode"

(cross i386 i686-linux-gnu i386-linux-gnu && make check-suites >suites.log && grep '^# [TF]' suites.log)
build/i386/tests/hardening/digest | diff build/digest.txt -
echo "32-bit x86: the same digests"

for platform in no-flags unix windows; do
    tests/platforms/$platform.sh all
done
