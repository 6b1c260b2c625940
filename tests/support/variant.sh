# shellcheck shell=sh
# Sourced, from the top of the source tree, by scripts that need builds with other flags.

jobs=$(getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)
export MAKEFLAGS="-s -j$jobs"

# enter_variant NAME CONFIGURE-ARGUMENT...: configures build/NAME, and changes to it.
enter_variant() {
    [ -x configure ] || ./bootstrap
    mkdir -p "build/$1" && cd "build/$1" && shift && ../../configure -q "$@"
}

# The digests of the build of ./bootstrap, which other systems and CPUs must match.
native_digests() (
    [ -f build/default/Makefile ] || ./bootstrap demo >/dev/null
    make -C build/default tests/hardening/digest >/dev/null && build/default/tests/hardening/digest
)
